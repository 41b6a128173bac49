// Strings in the wrong quotes, and quotes that do not pair up, in any format.

import { fixOf } from "../../core/errors/fix.js";
import type { Advice, Fix } from "../../core/errors/parse-error.js";
import { inAscii, type Site } from "./site.js";

/** What word processors and keyboards of other scripts put for `"` and for `'`. */
const DOUBLE = "“”„‟«»″＂「」";
const SINGLE = "‘’‚‛′＇";

/** A text that starts with one of those. */
export const TYPOGRAPHIC = /* @__PURE__ */ new RegExp(`^[${DOUBLE}${SINGLE}]`);

/** What is written with a quote but is none: an escape, or the apostrophe of `it's`. */
const NO_QUOTE = String.raw`\\.|(?<=\p{L})['’](?=\p{L})`;

const LONGEST_STRING = 30_000;

/** How much is looked at on each side of a quote, to tell whether it opens or closes a string. */
const AROUND_QUOTE = 200;

/** How much of a line is searched for a quote that has no partner. */
const LONGEST_REST = 500;

/** Past this many, a string is taken to end, since each of them could start the search again. */
const MOST_INNER_QUOTES = 40;

const ANY_QUOTE = `["'${DOUBLE}${SINGLE}]`;

/** What may follow a string. */
const AFTER_STRING = /* @__PURE__ */ new RegExp(
  /* @__PURE__ */ [
    // Punctuation or the end of the line
    "^ *[\r\n,;:={[}\\]>]",
    // A comment. One that touches it must hold no quote, or it is as in `“issue “#12” is open”`.
    `^(?: +|(?!.*${ANY_QUOTE}))(?:#|/[/*])`,
    // Another string
    `^ +${ANY_QUOTE}`,
    // Another field, which may lack its colon
    `^ +\\w+(?: *[\r\n:={<[#/]| +(?:[-\\w]|${ANY_QUOTE}))`,
    // A number, where the string is a key that lacks its colon
    "^ *[-\\d]\\S* *[,}]",
  ].join("|"),
);

/** How long a string is with its quotes, and whether there is no doubt that it ends there. */
interface Extent {
  readonly length: number;
  readonly isSure: boolean;
}

/**
 * Finds the end of the string that starts a text, on its first line. It may be between any forms of
 * one quote, and others may stand inside it if they pair up, as in `“say "hi"”`.
 */
export function stringExtent(text: string): Extent | undefined {
  const forms = formsOf(text[0]);
  let inner = 0;
  for (const match of text.matchAll(new RegExp(`${NO_QUOTE}|(?!^)([${forms}])|([\r\n])`, "gu"))) {
    const { 1: quote, 2: lineEnd, index } = match;
    if (lineEnd) break;
    if (!quote) continue;
    if (inner === MOST_INNER_QUOTES) return { length: index + 1, isSure: false };
    const isInPair = inner++ % 2 === 1;
    const before = inAscii(text.slice(Math.max(index - AROUND_QUOTE, 0), index));
    const after = inAscii(text.slice(index + 1, index + AROUND_QUOTE));
    if (!isInPair && AFTER_STRING.test(after)) {
      const [rest] = text.slice(index + 1, index + LONGEST_REST).split(/[\r\n]/, 1);
      // In `“a “ „ b”`, the second quote has the form and the place of an opening one.
      const mayOpen = before.endsWith(" ") && /[“„«「‘‚]/.test(quote);
      return { length: index + 1, isSure: !mayOpen && !mayGoOn(text[0], quote, rest) };
    }
    // The quotes of a pair face its words, as they do not in `“a b: “c d: “e”` and `“a” ?`.
    if (isInPair ? before.endsWith(" ") : /\w$/.test(before) || after.startsWith(" ")) break;
  }
  // The likeliest end is a typographic quote of the same kind, then the straight one, then any.
  for (const closers of [forms.slice(1), forms[0], DOUBLE + SINGLE]) {
    const [found] = new RegExp(`^..*?[${closers}](?!\\w)`).exec(text) ?? [];
    if (found) return { length: found.length, isSure: false };
  }
  return undefined;
}

/** Whether a string between two quotes may have been meant to take in the rest of its line. */
function mayGoOn(opener: string, closer: string, rest: string): boolean {
  if (rest.length === LONGEST_REST - 1) return false;
  const isMixed = TYPOGRAPHIC.test(opener) !== TYPOGRAPHIC.test(closer);
  return (
    // ‘the users’ port 80’
    strayQuoteIn(rest) !== undefined ||
    // “a" # b”     "a 5” disk
    (isMixed && (isUnpaired(closer, rest) || /^ +\w+(?: *$| +[A-Za-z])/.test(rest)))
  );
}

/**
 * The fix that gives the string at a site straight quotes. It is safe if there is no doubt where the
 * string ends. `single` is what single quotes become.
 */
export function straighten(site: Site, single: "'" | '"'): Fix | undefined {
  const line = site.restOfLine(LONGEST_STRING);
  const extent = stringExtent(line.length < LONGEST_STRING ? `${line}\n` : line);
  if (!extent) return undefined;

  const isSingle = formsOf(line[0]).includes("'");
  const quote = isSingle ? single : '"';
  const body = line.slice(1, extent.length - 1);
  // JSON has no escape for a single quote.
  const content = quote === '"' && isSingle ? body.replace(/\\(')|(\\.)/g, "$1$2") : body;
  const label = `use ${quote === '"' && isSingle ? "double" : "straight"} quotes`;
  const span = { start: site.start, end: site.start + extent.length };
  return fixOf(label, span, inQuotes(content, quote), extent.isSure);
}

/** The text of a string between quotes, with those inside it escaped if they are not yet. */
export function inQuotes(text: string, quote = '"'): string {
  return (
    quote + text.replace(/\\.|["']/g, (found) => (found === quote ? "\\" : "") + found) + quote
  );
}

/** Whether the last quote before a site lacks a partner after it on its line, as in `"a b: "‸//c"`. */
export function mayBeInString({ before, rest, isCut }: Site): boolean {
  const [, quote] = /(["'])[^"'\r\n]*$/.exec(before) ?? [];
  return quote !== undefined && !isCut && isUnpaired(quote, rest);
}

/** Marks a fix as not safe if its site may be inside what was meant as a string. */
export function doubtIfInString(advice: Advice, site: Site): Advice {
  const { fix } = advice;
  return fix?.safe && mayBeInString(site) ? { ...advice, fix: { ...fix, safe: false } } : advice;
}

/** Whether the rest of a line opens a string that may have been meant to go on over later lines. */
export function mayOpenLongString(site: Site): boolean {
  // A heredoc or a block of YAML: `a = <<EOF`, `a: |`
  if (/(?:<<[-~]?["']?\w+["']?|: *[|>][-+]?)\s*$/.test(site.before.slice(-4) + site.rest)) {
    return true;
  }
  const quote = !site.isCut && strayQuoteIn(site.rest);
  if (!quote) return false;
  const later = site.following(LONGEST_STRING);
  const lines = later.split(/[\r\n]/).slice(1);
  return later.length === LONGEST_STRING || lines.some((line) => isUnpaired(quote, line));
}

const STRING_OR_COMMENT = /* @__PURE__ */ new RegExp(
  /* @__PURE__ */ [
    NO_QUOTE,
    `["${DOUBLE}](?:\\\\.|[^"${DOUBLE}\\\\])*["${DOUBLE}]`,
    `['${SINGLE}](?:${NO_QUOTE}|[^'${SINGLE}\\\\])*['${SINGLE}]`,
    "(?:#|/[/*]).*",
  ].join("|"),
  "gu",
);

/** The quote that is left without a partner in the rest of a line, if there is one. */
function strayQuoteIn(rest: string): string | undefined {
  const bare = rest.replace(STRING_OR_COMMENT, "");
  return [..."\"'`"].find((quote) => isUnpaired(quote, bare));
}

/** Whether a line has an odd number of a quote, in any of its forms. */
function isUnpaired(quote: string, line: string): boolean {
  const bare = line.replace(new RegExp(NO_QUOTE, "gu"), "");
  return bare.split(new RegExp(`[${formsOf(quote)}]`)).length % 2 === 0;
}

/** A quote in all its forms, with the straight one first. */
function formsOf(quote: string): string {
  return [`"${DOUBLE}`, `'${SINGLE}`].find((forms) => forms.includes(quote)) ?? quote;
}
