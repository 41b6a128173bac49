import { quote } from "../../errors/printable.js";
import { Tokenizer } from "../../tokenizer/tokenizer.js";
import { readHeader } from "../header.js";
import type { ReadOptions } from "../options.js";
import { OFF } from "./gap.js";
import { nesting } from "./one-line.js";

const ON = "# txtpbfmt: on";
const ON_LINE = /# txtpbfmt: on(?=[\r\n]|$)/g;

/** Whether the file's header says `disable`. Any other file-wide directive is a ParseError. */
export function isDisabled(text: string, { fileName }: ReadOptions): boolean {
  const directives = readHeader(text, {})
    .filter(({ key }) => key === "txtpbfmt")
    .flatMap(({ value, token }) => value.split(",").map((name) => ({ name: name.trim(), token })));
  if (directives.some(({ name }) => name === "disable")) return true;
  const unknown = directives.find(({ name }) => name !== "off" && name !== "on");
  if (!unknown) return false;
  const { start, end } = unknown.token;
  const reason = `the txtpbfmt directive ${quote(unknown.name)} is not supported`;
  const hint = 'remove it, or use "# txtpbfmt: disable" to leave this file as it is';
  const t = new Tokenizer(text, { fileName });
  throw t.parseError(reason, { code: "INVALID_DIRECTIVE", start, end, hint });
}

/** Moves past the text that the `off` comment at an offset protects, and returns its end. */
export function skipProtected(t: Tokenizer, text: string, off: number): number {
  const details = { code: "INVALID_DIRECTIVE", start: off, end: off + OFF.length } as const;
  ON_LINE.lastIndex = off;
  if (!ON_LINE.test(text)) throw t.parseError(`expected "${ON}" somewhere after this`, details);
  const end = ON_LINE.lastIndex;
  let depth = 0;
  let inField = false;
  for (; t.start < end && depth >= 0; t.nextToken()) {
    depth += nesting(t);
    inField = t.lookingAt(":") || t.lookingAt("-");
  }
  if (inField) throw t.parseError(`the "${ON}" for this stands inside a field`, details);
  if (depth !== 0) throw t.parseError(`the brackets from here to "${ON}" do not balance`, details);
  return end;
}
