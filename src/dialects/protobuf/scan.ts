import {
  Char,
  codeAt,
  found,
  foundComment,
  isDigit,
  isLetter,
  isSpace,
  skip,
  skipChar,
  skipDigits,
  skipLine,
} from "../chars.js";
import type { Cursor, Found } from "../dialect.js";
import { skipEscape } from "./escapes.js";

/** The `detail` of a string. That of a name is its hash, and that of a number its radix. */
export const enum Spelling {
  Plain,
  Escaped,
}

/** Finds the next token of protobuf text format. */
export function scan(cursor: Cursor): Found {
  const { text } = cursor;
  let i = cursor.end;
  let code = codeAt(text, i);
  while (isSpace(code)) code = codeAt(text, ++i);
  cursor.start = i;

  // IDENT = letter, { letter | dec }
  if (isLetter(code)) {
    let hash = 0;
    do {
      hash = (hash * 31 + code) & 0xffffff;
      code = codeAt(text, ++i);
    } while (isLetter(code) || isDigit(code));
    cursor.detail = hash;
    return found(cursor, "IDENTIFIER", i);
  }
  if (code === Char.Quote || code === Char.Apostrophe) return scanString(cursor, code);
  if (isDigit(code) || (code === Char.Dot && isDigit(codeAt(text, i + 1)))) {
    return scanNumber(cursor, code);
  }
  if (code === Char.Hash) return foundComment(cursor, skipLine(cursor, i));
  if (code > Char.Space && code < Char.Delete) return found(cursor, "SYMBOL", i + 1);
  if (code === Char.None) return found(cursor, "END", i);
  return found(cursor, "INVALID", skipChar(text, i));
}

const NUMBER_TAIL = /[\w.]*/y;

// INTEGER = "0x", hex, { hex } | "0", { oct } | decimal
// FLOAT   = ( decimal, [ ".", { dec } ] | ".", dec, { dec } ), [ exponent ], [ "f" ]
function scanNumber(cursor: Cursor, first: number): Found {
  const { text, start } = cursor;
  const second = first === Char.Zero ? codeAt(text, start + 1) : Char.None;
  const radix = (second | Char.Lower) === Char.X ? 16 : isDigit(second) ? 8 : 10;
  let i = skipDigits(text, radix === 16 ? start + 2 : start, radix);
  let kind = radix === 16 && i === start + 2 ? "INVALID" : "INTEGER";
  let next = codeAt(text, i);
  if (radix === 10) {
    const integerEnd = i;
    if (next === Char.Dot) {
      i = skipDigits(text, i + 1);
      next = codeAt(text, i);
    }
    if ((next | Char.Lower) === Char.E) {
      const sign = codeAt(text, ++i);
      if (sign === Char.Plus || sign === Char.Minus) i++;
      if (!isDigit(codeAt(text, i))) kind = "INVALID";
      i = skipDigits(text, i);
      next = codeAt(text, i);
    }
    if ((next | Char.Lower) === Char.F) next = codeAt(text, ++i);
    if (i > integerEnd && kind === "INTEGER") kind = "FLOAT";
  }
  // A number may not touch a name or another number.
  if (isLetter(next) || isDigit(next) || next === Char.Dot) {
    return found(cursor, "INVALID", skip(NUMBER_TAIL, text, i));
  }
  cursor.detail = radix;
  return found(cursor, kind, i);
}

const PLAIN_RUN = /[^"'\\\n\0\ud800-\udfff]*/y;

/** A pattern is slower to start than a loop but faster to run, so it takes over after this many. */
const SHORT_RUN = 12;

// STRING = quote, { escape | char - quote - newline - "\" }, quote
function scanString(cursor: Cursor, quote: number): Found {
  const { text } = cursor;
  let kind = "STRING";
  let i = cursor.start + 1;
  cursor.detail = Spelling.Plain;
  for (let run = 0; ; run++) {
    if (run === SHORT_RUN) {
      i = skip(PLAIN_RUN, text, i);
      run = 0;
    }
    const code = codeAt(text, i);
    if (code === quote) return found(cursor, kind, i + 1);
    if (code > Char.LineFeed && code < 0xd800 && code !== Char.Backslash) {
      i++;
    } else if (code === Char.LineFeed || code === Char.None) {
      return found(cursor, "INVALID", i);
    } else if (code === Char.Backslash) {
      const end = skipEscape(text, i);
      if (end === i) kind = "INVALID";
      i = Math.max(end, i + 1);
      cursor.detail = Spelling.Escaped;
      run = 0;
    } else if (code >> 10 === 0xd800 >> 10 && codeAt(text, i + 1) >> 10 === 0xdc00 >> 10) {
      i += 2;
      run = 0;
    } else {
      if (code === Char.Nul || code >> 11 === 0xd800 >> 11) kind = "INVALID";
      i++;
    }
  }
}
