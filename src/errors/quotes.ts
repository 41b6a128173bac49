// Strings in the wrong quotes, and quotes that do not pair up, in any format.
import type { Fix } from "./parse-error.js";
import { fixOf, inAscii, type Site } from "./site.js";

/** What word processors and keyboards of other scripts put for `"` and for `'`. */
const DOUBLE = "“”„‟«»″＂";
const SINGLE = "‘’‚‛′＇";

/** A text that starts with one of those. */
export const TYPOGRAPHIC = /* @__PURE__ */ new RegExp(`^[${DOUBLE}${SINGLE}]`);

const APOSTROPHE = String.raw`(?<=\p{L})['’](?=\p{L})`;

const LONGEST_STRING = 30_000;

/** What may follow a string: punctuation, a comment, another string or a field. */
const AFTER_STRING = String.raw` *(?:$|[,;:={[}\]>#]|/[/*])| +(?:["'${DOUBLE}${SINGLE}]|\w+ *(?:$|[:={<[#/])|\w+ +[-\w"'${DOUBLE}${SINGLE}])| *[-\d]\S* *[,}]`;

/** A string between any forms of one quote. Other forms may stand inside it, if they pair up. */
function stringIn(quotes: string, apostrophe: string): RegExp {
  const plain = `[^${quotes}\\\\]`;
  const pair = `(?<![:,[] *|\\w)[${quotes}](?! )${plain}*[${quotes}]`;
  const body = `(?:${plain}|\\\\.|${apostrophe}|${pair})*?`;
  return new RegExp(`^[${quotes}]${body}(?!${apostrophe})[${quotes}](?=${AFTER_STRING})`, "u");
}

const SINGLE_QUOTED = /* @__PURE__ */ stringIn(`'${SINGLE}`, APOSTROPHE);
const DOUBLE_QUOTED = /* @__PURE__ */ stringIn(`"${DOUBLE}`, "(?!)");

/**
 * The fix that gives the string at a site straight quotes. It is safe if there is no doubt where the
 * string ends. `single` is what single quotes become.
 */
export function straighten(site: Site, single: "'" | '"'): Fix | undefined {
  const isSingle = `'${SINGLE}`.includes(site.rest[0]);
  const pattern = isSingle ? SINGLE_QUOTED : DOUBLE_QUOTED;
  const [line] = site.ahead(/[\r\n]/, LONGEST_STRING).split(/[\r\n]/, 1);
  // Most strings are short, though their line may be long.
  const sureIn = (text: string) => pattern.exec(inAscii(text) + (text === line ? "" : "\0"));
  const sure = sureIn(line.slice(0, 200)) ?? sureIn(line.slice(0, LONGEST_STRING - 1));
  const [found] = sure ?? new RegExp(`^..*?[${DOUBLE}${SINGLE}](?!\\w)`).exec(line) ?? [];
  if (found === undefined) return undefined;

  const quote = isSingle ? single : '"';
  const body = line.slice(1, found.length - 1);
  // JSON has no escape for a single quote.
  const content = quote === '"' && isSingle ? body.replace(/\\(')|(\\.)/g, "$1$2") : body;
  const label = `use ${quote === '"' && isSingle ? "double" : "straight"} quotes`;
  const span = { start: site.start, end: site.start + found.length };
  return fixOf(label, span, inQuotes(content, quote), sure !== null);
}

/** The text of a string between quotes, with those inside it escaped if they are not yet. */
export function inQuotes(text: string, quote = '"'): string {
  return (
    quote + text.replace(/\\.|["']/g, (found) => (found === quote ? "\\" : "") + found) + quote
  );
}

/**
 * Whether the last quote before a site lacks a partner in the rest of the line, as in
 * `a: "one b: "‸//two"`. The site may then be inside what was meant as a string.
 */
export function mayBeInString({ before, rest, isCut }: Site): boolean {
  const [, quote] = /(["'])[^"'\r\n]*$/.exec(before) ?? [];
  return quote !== undefined && !isCut && isUnpaired(quote, rest);
}

/** Whether the rest of a line opens a string that may have been meant to go on over later lines. */
export function mayOpenLongString(site: Site): boolean {
  if (site.isCut) return false;
  const closed = /["“„](?:[^"\\]|\\.)*["”“]|(?<!\w)['‘](?:[^'\\]|\\.)*['’]|(?:#|\/[/*]).*/g;
  const bare = site.rest.replace(closed, "");
  const quote = [..."\"'`"].find((quote) => isUnpaired(quote, bare));
  if (!quote) return false;
  const later = site.ahead(/(?!)/, LONGEST_STRING);
  const lines = later.split(/[\r\n]/).slice(1);
  return later.length === LONGEST_STRING || lines.some((line) => isUnpaired(quote, line));
}

/** Whether a line has an odd number of a quote, in any of its forms. */
function isUnpaired(quote: string, line: string): boolean {
  const forms = quote + (quote === '"' ? DOUBLE : quote === "'" ? SINGLE : "");
  const bare = line.replace(new RegExp(`\\\\.|${APOSTROPHE}`, "gu"), "");
  return bare.split(new RegExp(`[${forms}]`)).length % 2 === 0;
}
