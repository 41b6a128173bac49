import type { Span } from "../../core/source/page.js";
import type { Input, InputOptions } from "../../core/source/source.js";
import { Tokenizer } from "../../core/tokenizer/tokenizer.js";
import type { Token } from "../../core/tokenizer/types.js";

/** A comment such as `# proto-file: a.proto`. */
export interface HeaderLine {
  readonly key: "proto-file" | "proto-message" | "proto-import" | "txtpbfmt";
  readonly value: string;
  readonly token: Token;
}

/** Matches a comment that speaks of the whole file, capturing its key and its value. */
export const HEADER_LINE = /^#\s*(proto-file|proto-message|proto-import|txtpbfmt)\s*:(.*)/s;

/** The comments before the first field that speak of the whole file. */
export function readHeader(input: Input, options: InputOptions): HeaderLine[] {
  const t = new Tokenizer(input, { encoding: options.encoding, comments: "keep" });
  const lines: HeaderLine[] = [];
  for (; t.lookingAtComment(); t.nextToken()) {
    const [, key, value] = HEADER_LINE.exec(t.text) ?? [];
    if (key) lines.push({ key: key as HeaderLine["key"], value: value.trim(), token: t.peek(0) });
  }
  return lines;
}

/** The name of the file or the type that a header line gives, without quotes or a remark after it. */
export function nameIn({ value }: HeaderLine): string {
  return value
    .split(/\s#/)[0]
    .trimEnd()
    .replace(/^"(.*)"$/, "$1");
}

/** Where that name stands. */
export function placeOfName(line: HeaderLine): Span {
  const { text, start } = line.token;
  const name = nameIn(line);
  const at = start + text.indexOf(name, text.indexOf(":"));
  return { start: at, end: at + name.length };
}
