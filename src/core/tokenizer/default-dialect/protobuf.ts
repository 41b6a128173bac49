// The dialect of text format: what its tokens mean, and what is wrong with a malformed one.

import type { Problem } from "../../errors/problem.js";
import { decodeUtf8, findInvalidUtf8 } from "../../source/utf8.js";
import { codesOf, digitValue, skip, textOf } from "../chars.js";
import type { Cursor, Dialect, Literals, TokenType } from "../dialect.js";
import { exactInteger, orThrow, SHORT_NUMBER, shortDecimal } from "../literals.js";
import { badEscape, badNumber, unclosedOnLine, unescapedNul } from "../problems.js";
import { skipEscape, unescapeBytes, unescapeText } from "./escapes.js";
import { nameOf, Spelling, scan } from "./scan.js";

/** The tokens of protobuf text format. */
export type ProtobufToken =
  | TokenType<"IDENTIFIER", string>
  | TokenType<"INTEGER", number | bigint>
  | TokenType<"FLOAT", number>
  | TokenType<"STRING", string | Uint8Array>
  | TokenType<"SYMBOL", string>
  | TokenType<"COMMENT", string>;

const ESCAPE_LIKE = /\\(?:u[\da-fA-F]{0,4}|U[\da-fA-F]{0,8}|[0-7]{3}|[^\r\n])?/uy;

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

/**
 * Protobuf text format, the default dialect. Any ASCII punctuation is a `SYMBOL` of its own.
 *
 * A minus counts even across spaces, and unsigned types refuse `-0`. A float is also a decimal
 * integer, or `inf`, `infinity` or `nan` in any case. Booleans are `true`, `True`, `t`, `1` and
 * their opposites. Escapes are C's, with bytes as `\377` or `\xFF` and code points as `\u20AC` or
 * `\U0001F600`.
 */
export const protobuf: Dialect<ProtobufToken> = { scan, value, literals, problem, escapeAt };

function value(token: Cursor): ProtobufToken["value"] {
  switch (token.kind) {
    case "IDENTIFIER":
      return nameOf(token);
    case "INTEGER":
      return orThrow(literals.integer(token));
    case "FLOAT":
      return literals.float(token) as number;
    case "STRING":
      return orThrow(literals.string(token));
    default:
      return textOf(token);
  }
}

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

// A decimal integer is a valid float too, but the specification does not allow `010` or `0x10` as
// one.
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

function boolean(token: Cursor): boolean | undefined {
  const value = token.kind === "IDENTIFIER" ? nameOf(token) : integer(token);
  if (value === "true" || value === "True" || value === "t" || value === 1) return true;
  if (value === "false" || value === "False" || value === "f" || value === 0) return false;
  return undefined;
}

function string(token: Cursor): string | Uint8Array | undefined {
  // `unescapeText` builds its result by concatenation, which takes too much memory for a string of
  // this length or more. Those go through `unescapeBytes`.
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

/** What is wrong with a malformed string or number. */
export function problem(token: Cursor): Problem | undefined {
  if (token.kind !== "INVALID") return undefined;
  const text = textOf(token);
  if (/^["']/.test(text)) return stringProblem(token);
  if (!/^[\d.]/.test(text)) return undefined;
  const hint = /^0\d/.test(text) ? "a leading 0 makes a number octal" : undefined;
  return badNumber(text, hint);
}

function stringProblem({ text, start, end }: Cursor): Problem {
  for (let i = start + 1; i < end; i++) {
    if (text[i] === "\0") return unescapedNul(i);
    if (text[i] !== "\\") continue;
    if (skipEscape(text, i) === i) return badEscape(text.slice(i, skip(ESCAPE_LIKE, text, i)), i);
    i++;
  }
  return unclosedOnLine(text[start]);
}

function escapeAt({ text, start, end }: Cursor, index: number): [number, number] {
  let range: [number, number] = [start, end];
  unescapeBytes(text.slice(start + 1, end - 1), (from, to, byte) => {
    if (byte === index) range = [start + 1 + from, start + 1 + to];
  });
  return range;
}
