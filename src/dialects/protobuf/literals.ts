import type { Problem } from "../../errors/problem.js";
import { decodeUtf8, findInvalidUtf8 } from "../../source/utf8.js";
import { Char, digitValue, textOf } from "../chars.js";
import type { Cursor, Literals } from "../dialect.js";
import { exactInteger } from "../integers.js";
import { codesOf } from "./codes.js";
import { unescapeBytes, unescapeText } from "./escapes.js";
import { nameOf } from "./names.js";
import { Spelling } from "./scan.js";

/** Up to this many characters, the digits of a number are exact as a double in any radix. */
export const SHORT_NUMBER = 15;

/** The literals of protobuf text format. */
export const literals: Literals = {
  minus: "spaced",
  joinsStrings: true,
  identifier: (token) => (token.kind === "IDENTIFIER" ? nameOf(token) : undefined),
  integer,
  float,
  boolean,
  string,
  bytes,
};

function integer(token: Cursor): number | bigint | Problem | undefined {
  if (token.kind !== "INTEGER") return undefined;
  const { start, end, detail: radix } = token;
  if (end - start > SHORT_NUMBER) {
    return exactInteger(radix === 8 ? `0o${textOf(token)}` : textOf(token), token);
  }
  const codes = codesOf(token);
  let value = 0;
  for (let i = radix === 16 ? start + 2 : start; i < end; i++) {
    value = value * radix + digitValue(codes[i]);
  }
  return value;
}

// The specification allows no octal or hexadecimal here.
function float(token: Cursor): number | undefined {
  const { kind } = token;
  if (kind === "FLOAT" || (kind === "INTEGER" && token.detail === 10)) {
    return shortDecimal(codesOf(token), token.start, token.end) ?? Number.parseFloat(textOf(token));
  }
  return kind === "IDENTIFIER" ? namedFloat(nameOf(token)) : undefined;
}

/** The value of `inf`, `infinity` or `nan`, in any case. */
export function namedFloat(name: string): number | undefined {
  const lower = name.toLowerCase();
  return lower === "inf" || lower === "infinity" ? Infinity : lower === "nan" ? NaN : undefined;
}

/**
 * The value of digits with or without a point, if they are few. Then both they and the power of ten
 * are exact doubles, so one division rounds correctly, several times faster than converting a string.
 */
export function shortDecimal(codes: Uint16Array, start: number, end: number): number | undefined {
  let digits = 0;
  let divisor = 0;
  for (let i = start; i < end; i++) {
    const code = codes[i];
    if (code > Char.Nine || i - start >= SHORT_NUMBER) return undefined;
    if (code === Char.Dot) divisor = 1;
    else {
      digits = digits * 10 + (code - Char.Zero);
      divisor *= 10;
    }
  }
  return digits / (divisor || 1);
}

function boolean(token: Cursor): boolean | undefined {
  const value = token.kind === "IDENTIFIER" ? nameOf(token) : integer(token);
  if (value === "true" || value === "True" || value === "t" || value === 1) return true;
  if (value === "false" || value === "False" || value === "f" || value === 0) return false;
  return undefined;
}

function string(token: Cursor): string | Uint8Array | undefined {
  // Past this length, building text piece by piece takes too much memory.
  const shortString = 4096;
  if (token.kind !== "STRING") return undefined;
  const body = token.text.slice(token.start + 1, token.end - 1);
  if (token.detail === Spelling.Plain) return body;
  const text = body.length < shortString ? unescapeText(body) : undefined;
  if (text !== undefined) return text;
  const value = unescapeBytes(body);
  return findInvalidUtf8(value) < 0 ? decodeUtf8(value) : value;
}

function bytes(token: Cursor): Uint8Array | undefined {
  if (token.kind !== "STRING") return undefined;
  return unescapeBytes(token.text.slice(token.start + 1, token.end - 1));
}
