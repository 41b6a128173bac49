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
  if (kind === "FLOAT" || (kind === "INTEGER" && token.detail === 10)) return decimal(token);
  return kind === "IDENTIFIER" ? namedFloat(nameOf(token)) : undefined;
}

/** The value of `inf`, `infinity` or `nan`, in any case. */
export function namedFloat(name: string): number | undefined {
  if (name.length !== 3 && name.length !== 8) return undefined;
  const lower = name.toLowerCase();
  return lower === "inf" || lower === "infinity" ? Infinity : lower === "nan" ? NaN : undefined;
}

// With at most 15 digits, both the digits and the power of ten are exact doubles, so one division
// rounds correctly. That is several times faster than making a string to convert.
function decimal(token: Cursor): number {
  const { start, end } = token;
  const codes = codesOf(token);
  let digits = 0;
  let divisor = 1;
  let inFraction = false;
  for (let i = start; i < end; i++) {
    const code = codes[i];
    if (code > Char.Nine || i - start >= SHORT_NUMBER) return Number.parseFloat(textOf(token));
    if (code === Char.Dot) inFraction = true;
    else {
      digits = digits * 10 + (code - Char.Zero);
      if (inFraction) divisor *= 10;
    }
  }
  return digits / divisor;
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
