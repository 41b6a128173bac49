// Strings in the wrong quotes, and quotes that do not pair up, in any format.

import { fixOf } from "../../core/errors/fix.js";
import type { Fix } from "../../core/errors/parse-error.js";
import { inAscii, type Site } from "./site.js";

/** What word processors and keyboards of other scripts put for `"` and for `'`. */
const DOUBLE = "“”„‟«»″＂「」";
const SINGLE = "‘’‚‛′＇";

/** A text that starts with one of those. */
export const TYPOGRAPHIC = /* @__PURE__ */ new RegExp(`^[${DOUBLE}${SINGLE}]`);

/**
 * Matches a quote character that neither opens nor closes a string: an escaped one, or the
 * apostrophe of `it's`.
 */
const NO_QUOTE = String.raw`\\.|(?<=\p{L})['’](?=\p{L})`;

const LONGEST_STRING = 30_000;

/** How much is looked at on each side of a quote, to tell whether it opens or closes a string. */
const AROUND_QUOTE = 200;

/**
 * A string is taken to end after this many inner quotes. Each of them may be the start of another
 * error and another search, which would make a line of quotes quadratic.
 */
const MOST_INNER_QUOTES = 40;

const ANY_QUOTE = `["'${DOUBLE}${SINGLE}]`;

/** What may follow a string. */
const AFTER_STRING = /* @__PURE__ */ new RegExp(
  /* @__PURE__ */ [
    // Punctuation or the end of the line
    "^ *[\r\n,;:={[}\\]>]",
    // A comment. If it touches the quote, it must hold no other, since the `#` of
    // `“issue “#12” is open”` starts none.
    `^(?: +|(?!.*${ANY_QUOTE}))(?:#|/[/*])`,
    // Another string
    `^ +${ANY_QUOTE}`,
    // Another field, which may lack its colon
    `^ +\\w+(?: *[\r\n:={<[#/]| +(?:[-\\w]|${ANY_QUOTE}))`,
    // A number, where the string is a key that lacks its colon
    "^ *[-\\d]\\S* *[,}]",
  ].join("|"),
);

/**
 * The length, with its quotes, of the string that starts a text and ends on its first line. Its two
 * quotes may be different forms of one quote, as in `“a"`. More of them may stand inside it if they
 * pair up, as in `“say "hi"”`.
 */
export function stringLength(text: string): number | undefined {
  const forms = formsOf(text[0]);
  let inner = 0;
  for (const match of text.matchAll(new RegExp(`${NO_QUOTE}|(?!^)([${forms}])|([\r\n])`, "gu"))) {
    const { 1: quote, 2: lineEnd, index } = match;
    if (lineEnd) break;
    if (!quote) continue;
    if (inner === MOST_INNER_QUOTES) return index + 1;
    const isInPair = inner++ % 2 === 1;
    const before = inAscii(text.slice(Math.max(index - AROUND_QUOTE, 0), index));
    const after = inAscii(text.slice(index + 1, index + AROUND_QUOTE));
    if (!isInPair && AFTER_STRING.test(after)) return index + 1;
    // An inner pair hugs its words, as in `“say “hi” now”`. A quote that does not, as in
    // `“a b: “c d: “e”` and `“a” ?`, shows that the quotes do not pair up, so the search stops.
    if (isInPair ? before.endsWith(" ") : /\w$/.test(before) || after.startsWith(" ")) break;
  }
  // The likeliest end is a typographic quote of the same kind, then the straight one, then any.
  for (const closers of [forms.slice(1), forms[0], DOUBLE + SINGLE]) {
    const [found] = new RegExp(`^..*?[${closers}](?!\\w)`).exec(text) ?? [];
    if (found) return found.length;
  }
  return undefined;
}

/** The fix that gives the string at a site straight quotes. `single` is what single quotes become. */
export function straighten(site: Site, single: "'" | '"'): Fix | undefined {
  const line = site.restOfLine(LONGEST_STRING);
  const length = stringLength(line.length < LONGEST_STRING ? `${line}\n` : line);
  if (length === undefined) return undefined;

  const isSingle = formsOf(line[0]).includes("'");
  const quote = isSingle ? single : '"';
  const body = line.slice(1, length - 1);
  // JSON has no escape for a single quote.
  const content = quote === '"' && isSingle ? body.replace(/\\(')|(\\.)/g, "$1$2") : body;
  const label = `use ${quote === '"' && isSingle ? "double" : "straight"} quotes`;
  const span = { start: site.start, end: site.start + length };
  return fixOf(label, span, inQuotes(content, quote));
}

/** The text of a string between quotes, with those inside it escaped if they are not yet. */
export function inQuotes(text: string, quote = '"'): string {
  return (
    quote + text.replace(/\\.|["']/g, (found) => (found === quote ? "\\" : "") + found) + quote
  );
}

/** A quote in all its forms, with the straight one first. It is empty for any other character. */
export function formsOf(quote: string): string {
  if (!quote) return "";
  return [`"${DOUBLE}`, `'${SINGLE}`].find((forms) => forms.includes(quote)) ?? "";
}
