import { quote } from "../../errors/printable.js";
import type { Problem } from "../../errors/problem.js";
import { Char, skip, textOf } from "../chars.js";
import type { Cursor, Dialect, Literals, TokenType } from "../dialect.js";
import { exactInteger, orThrow } from "../integers.js";
import { plainBoolean } from "../plain-literals.js";
import { badEscape, badNumber, unclosedOnLine } from "../problems.js";
import { codesOf } from "../protobuf/codes.js";
import { shortDecimal } from "../protobuf/literals.js";
import { decodeBase64 } from "./base64.js";
import { Spelling, scan } from "./scan.js";

/** The tokens of JSON. `true`, `false` and `null` are its only identifiers. */
export type JsonToken =
  | TokenType<"IDENTIFIER", string>
  | TokenType<"INTEGER", number | bigint>
  | TokenType<"FLOAT", number>
  | TokenType<"STRING", string>
  | TokenType<"SYMBOL", string>;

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
    const bytes = decodeBase64(contentOf(token));
    return (
      bytes ?? { code: "INVALID_VALUE", reason: `expected base64, found ${quote(textOf(token))}` }
    );
  },
};

/** JSON, exactly as RFC 8259 has it. Integers of any size are exact. */
export const json: Dialect<JsonToken> = { scan, value, literals, problem };

/** What a token says, with any quotes and escapes undone. */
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
