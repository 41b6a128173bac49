// The spellings of names, numbers and strings that several dialects share.
import { isProblem, type Problem, pastLimit } from "../errors/problem.js";
import { Char, isDigit, textOf } from "./chars.js";
import type { Cursor, Literals } from "./dialect.js";
import { badEscape } from "./problems.js";

/** An optional sign and decimal digits. */
export const DECIMAL_INTEGER = /^[+-]?\d+$/;

/** An optional sign, digits with or without a point, and an optional exponent. */
export const DECIMAL_FLOAT = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;

const INTEGER = /^[+-]?(?:\d+|0x[\da-f]+|0o[0-7]+|0b[01]+)$/i;
const NAME_START = /^[\p{ID_Start}_$]/u;
const NOT_IN_NAME = /[^\p{ID_Continue}$.-]/u;

/**
 * Makes the `Literals` of a dialect with the usual names, numbers and booleans. `word` gives the
 * text to read those from, or `undefined` for a token that cannot be one, such as a string.
 */
export function plainLiterals(
  word: (token: Cursor) => string | undefined,
  string: Literals["string"],
): Literals {
  return {
    minus: "touching",
    joinsStrings: false,
    identifier: (token) => plainIdentifier(word(token) ?? ""),
    integer: (token) => plainInteger(word(token) ?? "", token),
    float: (token) => plainFloat(word(token) ?? ""),
    boolean: (token) => plainBoolean(word(token) ?? ""),
    string,
    bytes: string,
  };
}

/** The text if it is a name: a letter, `_` or `$`, then also digits, `.` and `-`. */
export function plainIdentifier(text: string): string | undefined {
  return NAME_START.test(text) && !NOT_IN_NAME.test(text) ? text : undefined;
}

/** The value of an integer that is decimal, or starts with `0x`, `0o` or `0b`. */
export function plainInteger(text: string, token: Cursor): number | bigint | Problem | undefined {
  return INTEGER.test(text) ? exactInteger(text, token) : undefined;
}

/** The value of a decimal number. */
export function plainFloat(text: string): number | undefined {
  return DECIMAL_FLOAT.test(text) ? Number(text) : undefined;
}

/** The value of `true` or `false`. */
export function plainBoolean(text: string): boolean | undefined {
  return text === "true" ? true : text === "false" ? false : undefined;
}

/**
 * A number with at most this many characters, decimal or hexadecimal, can be added up digit by
 * digit in a double with no rounding.
 */
export const SHORT_NUMBER = 15;

/**
 * Reads the decimal number at `start`, which may have a point, and gives its value. It sets
 * `token.kind` to `INTEGER` or `FLOAT`, and `token.end`.
 *
 * The value is right only for a number of at most `SHORT_NUMBER` characters. `12.5` is computed as
 * 125 / 10, where both sides are exact doubles, so the division rounds correctly. That is several
 * times faster than converting a string.
 */
export function sumDecimal(
  token: Pick<Cursor, "kind" | "end">,
  codes: Uint16Array,
  start: number,
): number {
  let at = start;
  let digits = 0;
  let divisor = 1;
  for (; isDigit(codes[at]); at++) digits = digits * 10 + (codes[at] - Char.Zero);
  token.kind = "INTEGER";
  if (codes[at] === Char.Dot) {
    token.kind = "FLOAT";
    for (at++; isDigit(codes[at]); at++, divisor *= 10) {
      digits = digits * 10 + (codes[at] - Char.Zero);
    }
  }
  token.end = at;
  return digits / divisor;
}

const summed = { kind: "", end: 0 };

/** The value of a number with no sign, if it is short and has only digits and a point. */
export function shortDecimal(codes: Uint16Array, start: number, end: number): number | undefined {
  if (end - start > SHORT_NUMBER) return undefined;
  const value = sumDecimal(summed, codes, start);
  return summed.end === end ? value : undefined;
}

/** The exact value of an optional sign and digits, which are decimal or start with `0x` or `0o`. */
export function exactInteger(text: string, token: Cursor): number | bigint | Problem {
  const negative = text[0] === "-";
  const digits = negative || text[0] === "+" ? text.slice(1) : text;
  const limit = token.maxIntegerDigits;
  if (digits.length - (/^0[xo]/i.test(digits) ? 2 : 0) > limit) {
    return pastLimit("digits in an integer", limit, "maxIntegerDigits");
  }
  const rounded = Number(digits);
  const value = Number.isSafeInteger(rounded) ? rounded : BigInt(digits);
  return negative ? -value : value;
}

/**
 * Throws `result` if it is a `Problem`, and otherwise returns it. It is for `Dialect.value`, which
 * can report a problem only by throwing.
 */
export function orThrow<Value>(result: Value | Problem | undefined): Value {
  if (isProblem(result)) throw result;
  return result as Value;
}

/**
 * The inside of a quoted token, with each escape replaced. `pattern` is a sticky pattern for one
 * escape, and is tried at every backslash. `meaning` gives what the matched escape stands for, or
 * `undefined` if it is not valid. `width` is the length of each quote, such as 3 for `"""`.
 * `doubled` is as in `replaceEscapes`.
 */
export function unquote(
  token: Cursor,
  pattern: RegExp,
  meaning: (written: string) => string | undefined,
  { width = 1, doubled }: { width?: number; doubled?: string | undefined } = {},
): string | Problem {
  const body = textOf(token).slice(width, -width);
  function decode(at: number): Decoded | Problem {
    pattern.lastIndex = at;
    const written = pattern.exec(body)?.[0] ?? "\\";
    const char = meaning(written);
    return char === undefined
      ? badEscape(written, token.start + width + at)
      : [char, at + written.length];
  }
  return replaceEscapes(body, decode, doubled);
}

/** What an escape stands for, and the index where it ends. */
export type Decoded = [text: string, end: number];

/**
 * Replaces each backslash escape in the inside of a string with what `decode` gives for its index.
 * If `decode` gives a problem, that problem is returned instead. If `doubled` is a quote character,
 * each pair of that quote becomes one, as in SQL's `'it''s'`.
 */
export function replaceEscapes(
  body: string,
  decode: (at: number) => Decoded | Problem,
  doubled?: string,
): string | Problem {
  let result = "";
  let parts: string[] = [];
  let from = 0;
  for (let at = body.indexOf("\\"); at >= 0; at = body.indexOf("\\", from)) {
    const decoded = decode(at);
    if (isProblem(decoded)) return decoded;
    parts.push(undouble(body.slice(from, at), doubled), decoded[0]);
    from = decoded[1];
    // Join the parts in batches, since a huge string can have more escapes than an array can hold.
    if (parts.length > 4096) [result, parts] = [result + parts.join(""), []];
  }
  return result + parts.join("") + undouble(body.slice(from), doubled);
}

/** Replaces each pair of `quote` with one, so `it''s` becomes `it's`. */
export function undouble(text: string, quote: string | undefined): string {
  return quote ? text.replaceAll(quote + quote, quote) : text;
}
