// What scanners share: character codes, passing over text, and finishing a scan.
import type { Cursor, Found } from "./dialect.js";

/** Character codes. The compiler writes them in as numbers. */
export const enum Char {
  /** What `codeAt` gives past the end. */
  None = -1,
  Nul = 0,
  Tab = 9,
  LineFeed = 10,
  Return = 13,
  Space = 32,
  Quote = 34,
  Hash = 35,
  Apostrophe = 39,
  Plus = 43,
  Comma = 44,
  Minus = 45,
  Dot = 46,
  Zero = 48,
  Seven = 55,
  Nine = 57,
  Colon = 58,
  Semicolon = 59,
  Less = 60,
  UpperU = 85,
  OpenBracket = 91,
  Backslash = 92,
  CloseBracket = 93,
  Underscore = 95,
  Backtick = 96,
  A = 97,
  E = 101,
  F = 102,
  N = 110,
  U = 117,
  X = 120,
  Z = 122,
  OpenBrace = 123,
  CloseBrace = 125,
  Delete = 127,
  /** The bit that makes an ASCII letter lower case. */
  Lower = 1 << 5,
}

const { charCodeAt } = String.prototype;

/**
 * The character code at an index, or `Char.None` past the end. This avoids two things that V8 makes
 * slow: looking up `charCodeAt` on strings of many internal representations, and calling it with an
 * index past the end.
 */
export function codeAt(text: string, index: number): number {
  return index < text.length ? charCodeAt.call(text, index) : Char.None;
}

/** Whether a code is 0 to 9. */
export function isDigit(code: number): boolean {
  return code >= Char.Zero && code <= Char.Nine;
}

/** Whether a code is an ASCII letter or `_`. */
export function isLetter(code: number): boolean {
  const lower = code | Char.Lower;
  return (lower >= Char.A && lower <= Char.Z) || code === Char.Underscore;
}

/** Whether a code is `"` or `'`. */
export function isQuote(code: number): boolean {
  return code === Char.Quote || code === Char.Apostrophe;
}

/** The value of a hexadecimal digit, or 16 for any other code. */
export function digitValue(code: number): number {
  if (isDigit(code)) return code - Char.Zero;
  const lower = code | Char.Lower;
  return lower >= Char.A && lower <= Char.F ? lower - Char.A + 10 : 16;
}

/** The end of what a sticky pattern matches at `from`, or `from` if it does not match. */
export function skip(pattern: RegExp, text: string, from: number): number {
  pattern.lastIndex = from;
  return pattern.test(text) ? pattern.lastIndex : from;
}

/**
 * The index of the first code, from `from` on, whose entry in `table` has one of the bits `stops`.
 * The loop tests four codes in each round, which reads long strings about 1.5 times as fast.
 */
export function skipUntil(
  codes: Uint16Array,
  from: number,
  table: Uint8Array,
  stops: number,
): number {
  for (let i = from; ; i++) {
    if (table[codes[i]] & stops) return i;
    if (table[codes[++i]] & stops) return i;
    if (table[codes[++i]] & stops) return i;
    if (table[codes[++i]] & stops) return i;
  }
}

/** The end of the character at an index. A surrogate pair counts as one character. */
export function skipChar(text: string, index: number): number {
  return index + ((text.codePointAt(index) as number) > 0xffff ? 2 : 1);
}

// A NUL ends a comment as a line end does. NULs are a sign of a damaged file, and would go
// unreported if they could be part of a comment.
const LINE = /[^\n\0]*/y;
const CR_LINE = /[^\n\r\0]*/y;

/** The end of a comment that runs from `from` to the end of its line. */
export function skipLine({ text, lineEnd, final }: Cursor, from: number): number {
  let end = skip(lineEnd === "\n" ? LINE : CR_LINE, text, from);
  if (end < text.length || final) while (end > from && codeAt(text, end - 1) === Char.Return) end--;
  return end;
}

/**
 * The cursor's text as an array of character codes, with a NUL after the last. Reading the array is
 * twice as fast as calling `charCodeAt`, which must work out each time how V8 stores the string.
 */
export function codesOf(cursor: Cursor): Uint16Array {
  cursor.memo ??= toCodes(cursor.text);
  return cursor.memo as Uint16Array;
}

/**
 * The size in bytes of a block of memory for `toCodes`. The arrays of short texts are cut from one
 * shared block, since allocating a buffer takes longer than scanning a short text.
 */
const BLOCK = 1 << 16;
let block: { bytes: Buffer; memory: ArrayBufferLike } | undefined;
let used = 0;

/**
 * Whether Node's `Buffer` exists and the machine is little-endian. If so, writing a string as
 * "utf16le" fills a `Uint16Array` with its codes, much faster than a loop does.
 */
export const hasBuffer = /* @__PURE__ */ (() =>
  globalThis.Buffer && new Uint8Array(Uint16Array.of(1).buffer)[0] === 1)();

function toCodes(text: string): Uint16Array {
  const { length } = text;
  const size = 2 * length + 2;
  if (!hasBuffer) {
    const codes = new Uint16Array(length + 1);
    for (let i = 0; i < length; i++) codes[i] = codeAt(text, i);
    return codes;
  }
  if (!block || used + size > BLOCK) {
    const bytes = Buffer.allocUnsafeSlow(Math.max(size, BLOCK));
    block = { bytes, memory: bytes.buffer };
    used = 0;
  }
  const codes = new Uint16Array(block.memory, used, length + 1);
  block.bytes.write(text, used, "utf16le");
  codes[length] = 0;
  used += size;
  // A text that is too long to share a block got one of its own. Forget that block here, so that it
  // is freed along with the text.
  if (used > BLOCK) block = undefined;
  return codes;
}

/**
 * The end of a token that runs up to `index`, such as an unclosed string. If `index` is at the LF
 * of a CRLF, the token ends before the CR.
 */
export function beforeLineEnd(text: string, index: number): number {
  return index - +(text[index] === "\n" && text[index - 1] === "\r");
}

/** The text of the token. */
export function textOf({ text, start, end }: Cursor): string {
  return text.slice(start, end);
}

/** Finishes a scan with a token that ends at `end`. */
export function found<Kind extends string>(
  cursor: Cursor<Kind>,
  kind: Cursor<Kind>["kind"],
  end: number,
): Found {
  cursor.kind = kind;
  cursor.end = end;
  return "token";
}

/** Finishes a scan with a comment that ends at `end`. */
export function foundComment(cursor: Cursor, end: number): Found {
  found(cursor, "COMMENT", end);
  return "comment";
}

/** Finishes a scan that cannot decide without the text that follows. */
export function needMore(cursor: Cursor): Found {
  return found(cursor, "INVALID", cursor.text.length);
}
