import { Char, isDigit, isLetter, skip, skipChar } from "../chars.js";
import type { Cursor, Found } from "../dialect.js";
import { codesOf } from "../protobuf/codes.js";

/**
 * The `detail` of a string. That of a symbol is its code, and that of a malformed string the index
 * of its first fault, or 0 if it is only unclosed.
 */
export const enum Spelling {
  Plain,
  Escaped,
  /** It may hold half of a surrogate pair, raw or as an escape. */
  Suspect,
}

const WORD = /[\w.+-]*/y;
const ESCAPE = /\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/y;
const KEYWORD = /(?:true|false|null)(?![\w.+-])/y;

/** 1 for each code that ends a run of plain characters in a string. */
const ENDS_RUN = /* @__PURE__ */ runEnds();

function runEnds(): Uint8Array {
  const table = new Uint8Array(0x10000).fill(1, 0, Char.Space).fill(1, 0xd800, 0xe000);
  table[Char.Quote] = table[Char.Backslash] = 1;
  return table;
}

/** Finds the next token of JSON. */
export function scan(cursor: Cursor): Found {
  const codes = codesOf(cursor);
  let i = cursor.end;
  let code = codes[i];
  while (code <= Char.Space && isSpace(code)) code = codes[++i];
  cursor.start = i;
  if (code === Char.Quote) scanString(cursor, codes);
  else if (isSymbol(code)) {
    cursor.kind = "SYMBOL";
    cursor.detail = code;
    cursor.end = i + 1;
  } else if (isDigit(code) || code === Char.Minus) scanNumber(cursor, codes);
  else scanRare(cursor, code);
  return "token";
}

/** Whether JSON passes over a code. */
export function isSpace(code: number): boolean {
  return code === Char.Space || code === Char.LineFeed || code === Char.Return || code === Char.Tab;
}

/** Whether a code starts an object or an array. */
export function isOpener(code: number): boolean {
  return code === Char.OpenBrace || code === Char.OpenBracket;
}

/** Whether a code ends an object or an array. */
export function isCloser(code: number): boolean {
  return code === Char.CloseBrace || code === Char.CloseBracket;
}

function isSymbol(code: number): boolean {
  return code === Char.Comma || code === Char.Colon || isOpener(code) || isCloser(code);
}

function inWord(code: number): boolean {
  return (
    isLetter(code) ||
    isDigit(code) ||
    code === Char.Dot ||
    code === Char.Plus ||
    code === Char.Minus
  );
}

function scanRare(cursor: Cursor, code: number): void {
  const { text, start } = cursor;
  cursor.end = skip(KEYWORD, text, start);
  cursor.kind = cursor.end > start ? "IDENTIFIER" : start === text.length ? "END" : "INVALID";
  if (cursor.kind !== "INVALID") return;
  cursor.end = inWord(code) ? skip(WORD, text, start) : skipChar(text, start);
}

// NUMBER = [ "-" ], ( "0" | nonzero, { dec } ), [ ".", dec, { dec } ], [ exponent ]
function scanNumber(cursor: Cursor, codes: Uint16Array): void {
  const first = cursor.start + (codes[cursor.start] === Char.Minus ? 1 : 0);
  let i = codes[first] === Char.Zero ? first + 1 : skipDigits(codes, first);
  let kind = "INTEGER";
  if (codes[i] === Char.Dot && isDigit(codes[i + 1])) {
    kind = "FLOAT";
    i = skipDigits(codes, i + 1);
  }
  if ((codes[i] | Char.Lower) === Char.E) {
    const digits = codes[i + 1] === Char.Plus || codes[i + 1] === Char.Minus ? i + 2 : i + 1;
    kind = "FLOAT";
    if (isDigit(codes[digits])) i = skipDigits(codes, digits);
  }
  const isWhole = isDigit(codes[first]) && !inWord(codes[i]);
  cursor.kind = isWhole ? kind : "INVALID";
  cursor.end = isWhole ? i : skip(WORD, cursor.text, cursor.start);
}

function skipDigits(codes: Uint16Array, from: number): number {
  let i = from;
  while (isDigit(codes[i])) i++;
  return i;
}

// Four at a time, long strings are read half as fast again.
function skipPlain(codes: Uint16Array, from: number): number {
  for (let i = from; ; i += 4) {
    if (ENDS_RUN[codes[i]]) return i;
    if (ENDS_RUN[codes[i + 1]]) return i + 1;
    if (ENDS_RUN[codes[i + 2]]) return i + 2;
    if (ENDS_RUN[codes[i + 3]]) return i + 3;
  }
}

function scanString(cursor: Cursor, codes: Uint16Array): void {
  const { text, start } = cursor;
  let spelling = Spelling.Plain;
  let fault = 0;
  for (let i = start + 1; ; ) {
    i = skipPlain(codes, i);
    const code = codes[i];
    const isClosed = code === Char.Quote;
    if (isClosed || code === Char.LineFeed || code === Char.Return || i === text.length) {
      const isValid = isClosed && fault === 0;
      cursor.kind = isValid ? "STRING" : "INVALID";
      cursor.detail = isValid ? spelling : fault;
      cursor.end = isClosed ? i + 1 : i;
      return;
    }
    if (code >= 0xd800) {
      const isPair = code < 0xdc00 && codes[i + 1] >> 10 === 0xdc00 >> 10;
      if (!isPair) spelling = Spelling.Suspect;
      i += isPair ? 2 : 1;
      continue;
    }
    const isNewline = code === Char.Backslash && codes[i + 1] === Char.N;
    const end = isNewline ? i + 2 : skip(ESCAPE, text, i);
    spelling = Math.max(spelling, codes[i + 1] === Char.U ? Spelling.Suspect : Spelling.Escaped);
    if (end === i) fault ||= i - start;
    i = Math.max(end, i + 1);
  }
}
