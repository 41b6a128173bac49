import { Char, skip, skipChar, skipLine } from "../chars.js";
import type { Cursor, Found } from "../dialect.js";
import { codesOf } from "./codes.js";
import { skipEscape } from "./escapes.js";

/** The `detail` of a string. That of a name is its hash, and that of a number its radix. */
export const enum Spelling {
  Plain,
  Escaped,
}

/** The classes of ASCII characters, as bits. */
const enum Class {
  Space = 1,
  Letter = 2,
  Octal = 4,
  Decimal = 8,
  Hex = 16,
  Symbol = 32,
  Word = Letter | Decimal,
}

// In the order of the bits. Quotes and "#" start tokens of their own, and "." may.
const MEMBERS = [/\s/, /[a-z_]/i, /[0-7]/, /\d/, /[\da-f]/i, /[^\w\0- "'#.\x7f]/];
const CLASSES = /* @__PURE__ */ classTable();

// It covers every code, so that no look-up needs a test first.
function classTable(): Uint8Array {
  const table = new Uint8Array(0x10000);
  for (let code = 0; code < 128; code++) {
    const char = String.fromCharCode(code);
    table[code] = MEMBERS.reduce((bits, members, bit) => bits | (+members.test(char) << bit), 0);
  }
  return table;
}

/** Finds the next token of protobuf text format. */
export function scan(cursor: Cursor): Found {
  const codes = codesOf(cursor);
  let i = cursor.end;
  let code = codes[i];
  while (CLASSES[code] === Class.Space) code = codes[++i];
  cursor.start = i;

  if (CLASSES[code] & Class.Letter) {
    // IDENT = letter, { letter | dec }
    let hash = 0;
    do {
      hash = ((hash << 5) - hash + code) | 0;
      code = codes[++i];
    } while (CLASSES[code] & Class.Word);
    cursor.detail = hash & 0xffffff;
    cursor.kind = "IDENTIFIER";
    cursor.end = i;
  } else if (CLASSES[code] === Class.Symbol) {
    cursor.kind = "SYMBOL";
    cursor.end = i + 1;
  } else if (code === Char.Quote || code === Char.Apostrophe) {
    scanString(cursor, codes);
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
  // A number may not touch a name or another number.
  const touches = CLASSES[codes[i]] & Class.Word || codes[i] === Char.Dot;
  cursor.kind = touches ? "INVALID" : kind;
  cursor.end = touches ? skip(NUMBER_TAIL, cursor.text, i) : i;
}

const PLAIN_RUN = /[^"'\\\n\0\ud800-\udfff]*/y;
// With spaces, a text in a script past U+FFFF is one run. The bound spares the stack.
const PAIRS_RUN = /(?:[\ud800-\udbff][\udc00-\udfff]| ){0,4096}/y;

/** A pattern is slower to start than a loop but faster to run, so it takes over after this many. */
const SHORT_RUN = 24;

// STRING = quote, { escape | char - quote - newline - "\" }, quote
function scanString(cursor: Cursor, codes: Uint16Array): void {
  const quote = codes[cursor.start];
  const limit = cursor.start + SHORT_RUN;
  let i = cursor.start + 1;
  let code = codes[i];
  while (code !== quote && isPlain(code) && i < limit) code = codes[++i];
  cursor.kind = "STRING";
  cursor.detail = Spelling.Plain;
  cursor.end = code === quote ? i + 1 : skipRestOfString(cursor, codes, i);
}

function isPlain(code: number): boolean {
  return code > Char.LineFeed && code < 0xd800 && code !== Char.Backslash;
}

function skipRestOfString(cursor: Cursor, codes: Uint16Array, from: number): number {
  const { text, start } = cursor;
  for (let i = from; ; ) {
    if (codes[i] !== Char.Backslash) i = skip(PLAIN_RUN, text, i);
    const code = codes[i];
    if (code === codes[start]) return i + 1;
    if (code === Char.LineFeed || i === text.length) {
      cursor.kind = "INVALID";
      return i;
    }
    let end = i + 1;
    if (code === Char.Backslash) {
      cursor.detail = Spelling.Escaped;
      end = skipEscape(text, i);
    } else if (code !== Char.Quote && code !== Char.Apostrophe) end = skip(PAIRS_RUN, text, i);
    // What is left is a bad escape, a NUL or a lone surrogate.
    if (end === i) cursor.kind = "INVALID";
    i = end === i ? i + 1 : end;
  }
}
