import { quote } from "../errors/printable.js";
import type { Problem } from "../errors/problem.js";
import { lowBytes } from "../source/utf8.js";
import {
  Char,
  codesOf,
  isDigit,
  isLetter,
  skip,
  skipChar,
  skipUntil,
  textOf,
} from "../tokenizer/chars.js";
import type { Cursor, Dialect, Found, Literals, TokenType } from "../tokenizer/dialect.js";
import { exactInteger, orThrow, plainBoolean, shortDecimal } from "../tokenizer/literals.js";
import { badEscape, badNumber, unclosedOnLine } from "../tokenizer/problems.js";

/** The tokens of JSON. `true`, `false` and `null` are its only identifiers. */
export type JsonToken =
  | TokenType<"IDENTIFIER", string>
  | TokenType<"INTEGER", number | bigint>
  | TokenType<"FLOAT", number>
  | TokenType<"STRING", string>
  | TokenType<"SYMBOL", string>;

/**
 * How a string is written, which a `STRING` token has as its `detail`. A malformed string has
 * another `detail`: the index of its first fault, or 0 if it only lacks its closing quote.
 */
export const enum Spelling {
  Plain,
  Escaped,
  /** The string has a lone surrogate or a `\u` escape, so its value may not be valid Unicode. */
  Suspect,
}

const WORD = /[\w.+-]*/y;
const ESCAPE = /\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/y;
const KEYWORD = /(?:true|false|null)(?![\w.+-])/y;
const ESCAPE_LIKE = /\\(?:u[\da-fA-F]{0,3}|[^\r\n])?/uy;
const INTEGER = /^-?(?:0|[1-9]\d*)$/;
const NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/;

// As in ProtoJSON, numbers and names may be quoted, and bytes are base64.
const literals: Literals = {
  minus: "never",
  joinsStrings: false,
  identifier(token) {
    const text = contentOf(token);
    return /^[A-Za-z_]\w*$/.test(text) ? text : undefined;
  },
  integer(token) {
    const text = contentOf(token);
    return INTEGER.test(text) ? exactInteger(text, token) : undefined;
  },
  float(token) {
    const text = contentOf(token);
    return NUMBER.test(text) || /^(?:NaN|-?Infinity)$/.test(text) ? Number(text) : undefined;
  },
  boolean: (token) => plainBoolean(textOf(token)),
  string: (token) => (token.kind === "STRING" ? contentOf(token) : undefined),
  bytes(token) {
    if (token.kind !== "STRING") return undefined;
    // MIME and PEM break base64 into lines, so line breaks are removed. JSON writes them as
    // escapes, so a plain string has none.
    const text = contentOf(token);
    const isPlain = token.detail === Spelling.Plain;
    const bytes = decodeBase64(isPlain ? text : text.replace(/[\r\n]/g, ""));
    return (
      bytes ?? { code: "INVALID_VALUE", reason: `expected base64, found ${quote(textOf(token))}` }
    );
  },
};

/** JSON, exactly as RFC 8259 has it. Integers of any size are exact. */
export const json: Dialect<JsonToken> = { scan, value, literals, problem };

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
    cursor.end = i + 1;
  } else if (isDigit(code) || code === Char.Minus) scanNumber(cursor, codes);
  else scanRare(cursor, code);
  return "token";
}

/** Whether a character code is whitespace in JSON. */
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

function scanString(cursor: Cursor, codes: Uint16Array): void {
  const { text, start } = cursor;
  let spelling = Spelling.Plain;
  let fault = 0;
  for (let i = start + 1; ; ) {
    i = skipUntil(codes, i, ENDS_RUN, 1);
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

/** The text of a token. For a string, the quotes are removed and the escapes are decoded. */
export function contentOf(token: Cursor): string {
  const { kind, text, start, end } = token;
  if (kind !== "STRING") return kind === "INVALID" ? "" : textOf(token);
  const isPlain = token.detail === Spelling.Plain;
  return isPlain ? text.slice(start + 1, end - 1) : JSON.parse(textOf(token));
}

/** The nearest double to a number token. */
export function numberOf(token: Cursor): number {
  const isNegative = codesOf(token)[token.start] === Char.Minus;
  const size = shortDecimal(codesOf(token), token.start + (isNegative ? 1 : 0), token.end);
  return size === undefined ? Number(textOf(token)) : isNegative ? -size : size;
}

function value(token: Cursor): JsonToken["value"] {
  if (token.kind === "INTEGER") return orThrow(exactInteger(textOf(token), token));
  return token.kind === "FLOAT" ? numberOf(token) : contentOf(token);
}

function problem(token: Cursor): Problem | undefined {
  if (token.kind !== "INVALID") return undefined;
  const text = textOf(token);
  if (/^[\d.+-]/.test(text)) return badNumber(text);
  if (/^\w/.test(text)) {
    const reason = `expected true, false, null or a string in quotes, found ${quote(text)}`;
    return { code: "UNEXPECTED_TOKEN", reason };
  }
  if (text[0] !== '"') return undefined;
  if (token.detail === 0) return unclosedOnLine('"');
  const start = token.start + token.detail;
  const end = Math.max(skip(ESCAPE_LIKE, token.text, start), start + 1);
  const fault = token.text.slice(start, end);
  if (fault[0] === "\\") return badEscape(fault, start);
  const reason = `${quote(fault)} must be written as an escape`;
  return { code: "INVALID_CHARACTER", reason, start, end };
}

/** The bytes of standard or URL-safe base64, padded or not; `undefined` if it is neither. */
function decodeBase64(text: string): Uint8Array | undefined {
  const padding = text.endsWith("==") ? 2 : text.endsWith("=") ? 1 : 0;
  const digits = text.slice(0, text.length - padding);
  const badLength = padding > 0 ? text.length % 4 !== 0 : text.length % 4 === 1;
  if (badLength || /[^\w+/-]/.test(digits)) return undefined;
  return lowBytes(atob(digits.replaceAll("-", "+").replaceAll("_", "/")));
}
