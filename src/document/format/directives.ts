import { quote } from "../../errors/printable.js";
import { closest, didYouMean } from "../../errors/suggest.js";
import type { Span } from "../../source/page.js";
import { readHeader } from "../../textproto/header.js";
import type { ReadOptions } from "../../textproto/options.js";
import { Tokenizer } from "../../tokenizer/tokenizer.js";
import type { Token } from "../../tokenizer/types.js";
import { OFF } from "./gap.js";
import { nesting } from "./one-line.js";

/** The comment that turns formatting on again. */
export const ON = "# txtpbfmt: on";
const ON_LINE = /# txtpbfmt: on(?=[\r\n]|$)/g;

/** What a file's header asks of the formatter. */
export interface Directives {
  readonly isDisabled: boolean;
  readonly expands: boolean;
  readonly skipsColons: boolean;
  readonly sorts: boolean;
  readonly wraps: boolean;
}

const NAMES: Record<keyof Directives, string> = {
  isDisabled: "disable",
  expands: "expand_all_children",
  skipsColons: "skip_all_colons",
  sorts: "sort_repeated_fields_by_content",
  wraps: "wrap_strings_after_newlines",
};

/** The names of the file-wide directives. */
export const DIRECTIVES: readonly string[] = /* @__PURE__ */ Object.values(NAMES);

/** Reads the file-wide directives. Unless the file is disabled, an unknown one is a ParseError. */
export function readDirectives(text: string, { fileName }: ReadOptions): Directives {
  const given = readHeader(text, {})
    .filter(({ key }) => key === "txtpbfmt")
    .flatMap(({ token }) => directivesIn(token));
  const flags = Object.entries(NAMES).map(([key, known]) => [
    key,
    given.some(({ name }) => name === known),
  ]);
  const directives: Directives = Object.fromEntries(flags);
  const known = [...DIRECTIVES, "off", "on"];
  const unknown = given.find(({ name }) => !known.includes(name));
  if (!unknown || directives.isDisabled) return directives;
  const { start, end } = unknown.token;
  const reason = `the txtpbfmt directive ${quote(unknown.name)} is not supported`;
  const advice = didYouMean(closest(unknown.name, known), unknown) ?? {
    hint: 'remove it, or use "# txtpbfmt: disable" to leave this file as it is',
  };
  const t = new Tokenizer(text, { fileName });
  throw t.parseError(reason, { code: "INVALID_DIRECTIVE", start, end, ...advice });
}

/** The names after the colon of a `txtpbfmt` comment, each with its offsets. */
function directivesIn(token: Token): (Span & { name: string; token: Token })[] {
  const colon = token.text.indexOf(":");
  let next = token.start + colon + 1;
  return token.text
    .slice(colon + 1)
    .split(",")
    .map((part) => {
      const name = part.trim();
      const start = next + part.indexOf(name);
      next += part.length + 1;
      return { name, start, end: start + name.length, token };
    });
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
