// The scanner of text format, and the cache of the names that it finds.

import { asKey } from "../../util/objects.js";
import {
  beforeLineEnd,
  Char,
  codesOf,
  isQuote,
  skip,
  skipChar,
  skipLine,
  skipUntil,
  textOf,
} from "../chars.js";
import type { Cursor, Found } from "../dialect.js";
import { skipEscape } from "./escapes.js";

/**
 * What `Cursor.detail` holds for a string token: whether the string has escapes. For a name,
 * `detail` is its hash, and for a number it is the radix.
 */
export const enum Spelling {
  Plain,
  Escaped,
}

/** The classes of characters, as bits. */
export const enum Class {
  Space = 1,
  Letter = 2,
  Octal = 4,
  Decimal = 8,
  Hex = 16,
  Symbol = 32,
  SpecialInString = 64,
  Word = Letter | Decimal,
}

/** The limits of the cache in `nameOf`. A name's `Cursor.detail` is its index in that cache. */
export const enum NameCache {
  Size = 2048,
  LongestName = 64,
}

// The characters of each `Class`, from its lowest bit to its highest. `Class.Symbol` leaves out the
// quotes and "#", which start strings and comments, and ".", which may start a number such as `.5`.
const MEMBERS = [/\s/, /[a-z_]/i, /[0-7]/, /\d/, /[\da-f]/i, /[^\w\0- "'#.\x7f]/, /["'\\\n\0]/];

/** The classes of each character code. */
export const CLASSES = /* @__PURE__ */ classTable();

// The table has an entry for every UTF-16 code, so a look-up needs no check that the code is ASCII.
function classTable(): Uint8Array {
  const table = new Uint8Array(0x10000);
  for (let code = 0; code < 128; code++) {
    const char = String.fromCharCode(code);
    table[code] = MEMBERS.reduce((bits, members, bit) => bits | (+members.test(char) << bit), 0);
  }
  return table.fill(Class.SpecialInString, 0xd800, 0xe000);
}

/** Finds the next token of protobuf text format. */
export function scan(cursor: Cursor): Found {
  const codes = codesOf(cursor);
  let i = cursor.end;
  let code = codes[i];
  while (CLASSES[code] & Class.Space) code = codes[++i];
  cursor.start = i;

  if (CLASSES[code] & Class.Letter) {
    // IDENT = letter, { letter | dec }
    let hash = 0;
    do {
      hash = ((hash << 5) - hash + code) | 0;
      code = codes[++i];
    } while (CLASSES[code] & Class.Word);
    cursor.detail = hash & (NameCache.Size - 1);
    cursor.kind = "IDENTIFIER";
    cursor.end = i;
  } else if (CLASSES[code] & Class.Symbol) {
    cursor.kind = "SYMBOL";
    cursor.end = i + 1;
  } else if (isQuote(code)) {
    cursor.end = scanString(cursor, codes);
  } else if (CLASSES[code === Char.Dot ? codes[i + 1] : code] & Class.Decimal) {
    scanNumber(cursor, codes);
  } else {
    return scanRare(cursor, code);
  }
  return "token";
}

function scanRare(cursor: Cursor, code: number): Found {
  const { text, start } = cursor;
  if (code === Char.Hash) {
    cursor.kind = "COMMENT";
    cursor.end = skipLine(cursor, start);
    return "comment";
  }
  cursor.kind = start === text.length ? "END" : code === Char.Dot ? "SYMBOL" : "INVALID";
  cursor.end = Math.min(skipChar(text, start), text.length);
  return "token";
}

const NUMBER_TAIL = /[\w.]*/y;

// INTEGER = "0x", hex, { hex } | "0", { oct } | decimal
// FLOAT   = ( decimal, [ ".", { dec } ] | ".", dec, { dec } ), [ exponent ], [ "f" ]
function scanNumber(cursor: Cursor, codes: Uint16Array): void {
  let i = cursor.start;
  let kind = "INTEGER";
  const second = codes[i] === Char.Zero ? codes[i + 1] : Char.Nul;
  if ((second | Char.Lower) === Char.X) {
    cursor.detail = 16;
    i += 2;
    if (!(CLASSES[codes[i]] & Class.Hex)) kind = "INVALID";
    while (CLASSES[codes[i]] & Class.Hex) i++;
  } else if (CLASSES[second] & Class.Decimal) {
    cursor.detail = 8;
    while (CLASSES[codes[i]] & Class.Octal) i++;
  } else {
    cursor.detail = 10;
    while (CLASSES[codes[i]] & Class.Decimal) i++;
    if (codes[i] === Char.Dot) {
      kind = "FLOAT";
      do i++;
      while (CLASSES[codes[i]] & Class.Decimal);
    }
    if ((codes[i] | Char.Lower) === Char.E) {
      i += codes[i + 1] === Char.Plus || codes[i + 1] === Char.Minus ? 2 : 1;
      kind = CLASSES[codes[i]] & Class.Decimal ? "FLOAT" : "INVALID";
      while (CLASSES[codes[i]] & Class.Decimal) i++;
    }
    if ((codes[i] | Char.Lower) === Char.F && kind !== "INVALID") {
      kind = "FLOAT";
      i++;
    }
  }
  // A number may not be followed directly by a letter, a digit or a point. So `1x`, `09` and
  // `1.2.3` are each one INVALID token.
  const touches = CLASSES[codes[i]] & Class.Word || codes[i] === Char.Dot;
  cursor.kind = touches ? "INVALID" : kind;
  cursor.end = touches ? skip(NUMBER_TAIL, cursor.text, i) : i;
}

// STRING = quote, { escape | char - quote - newline - "\" }, quote
function scanString(cursor: Cursor, codes: Uint16Array): number {
  const { text, start } = cursor;
  cursor.kind = "STRING";
  cursor.detail = Spelling.Plain;
  for (let i = start + 1; ; ) {
    i = skipUntil(codes, i, CLASSES, Class.SpecialInString);
    const code = codes[i];
    if (code === codes[start]) return i + 1;
    if (code === Char.LineFeed || i === text.length) {
      cursor.kind = "INVALID";
      return beforeLineEnd(text, i);
    }
    let end = i;
    if (code === Char.Backslash) {
      cursor.detail = Spelling.Escaped;
      end = skipEscape(text, i);
    } else if (isQuote(code)) end++;
    else if (code >> 10 === 0xd800 >> 10 && codes[i + 1] >> 10 === 0xdc00 >> 10) end += 2;
    // If `end` has not moved, the character is a bad escape, a NUL or a lone surrogate.
    if (end === i) cursor.kind = "INVALID";
    i = end === i ? i + 1 : end;
  }
}

const cache: { name: string; spelling: Uint16Array }[] = /* @__PURE__ */ Array(NameCache.Size);

/**
 * The text of an identifier. A file uses few names many times, and a string that has been a key
 * before is much faster to look up again than a new slice, so names are cached by their hash.
 */
export function nameOf(token: Cursor): string {
  const codes = codesOf(token);
  const { start, end, detail: index } = token;
  const known = cache[index];
  let i = start;
  if (known?.spelling.length === end - start) {
    while (i < end && known.spelling[i - start] === codes[i]) i++;
  }
  if (i === end) return known.name;
  if (end - start > NameCache.LongestName) return textOf(token);
  // `asKey` makes a copy of the name. A plain slice in the cache would keep the whole input alive.
  cache[index] = { name: asKey(textOf(token)), spelling: codes.slice(start, end) };
  return cache[index].name;
}
