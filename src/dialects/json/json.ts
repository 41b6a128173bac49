import { quote } from "../../errors/printable.js";
import type { Problem } from "../../errors/problem.js";
import { Char, codeAt, found, isDigit, isLetter, skip, skipChar, textOf } from "../chars.js";
import type { Cursor, Dialect, Found, Literals, TokenType } from "../dialect.js";
import { exactInteger, orThrow } from "../integers.js";
import { plainBoolean } from "../plain-literals.js";
import { badEscape, badNumber, unclosedOnLine } from "../problems.js";
import { decodeBase64 } from "./base64.js";

/** The tokens of JSON. `true`, `false` and `null` are its only identifiers. */
export type JsonToken =
  | TokenType<"IDENTIFIER", string>
  | TokenType<"INTEGER", number | bigint>
  | TokenType<"FLOAT", number>
  | TokenType<"STRING", string>
  | TokenType<"SYMBOL", string>;

const SPACE = /[ \t\n\r]*/y;
const WORD = /[\w.+-]*/y;
const PLAIN_RUN = /[^"\\\0-\x1f]*/y;
const ESCAPE = /\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/y;
const ESCAPE_LIKE = /\\(?:u[\da-fA-F]{0,3}|[^\r\n])?/uy;
const INTEGER = /^-?(?:0|[1-9]\d*)$/;
const NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/;

// As in ProtoJSON, numbers and names may be quoted, and bytes are base64.
const literals: Literals = {
  minus: "never",
  joinsStrings: false,
  identifier(token) {
    const text = content(token);
    return /^[A-Za-z_]\w*$/.test(text) ? text : undefined;
  },
  integer(token) {
    const text = content(token);
    return INTEGER.test(text) ? exactInteger(text, token) : undefined;
  },
  float(token) {
    const text = content(token);
    return NUMBER.test(text) || /^(?:NaN|-?Infinity)$/.test(text) ? Number(text) : undefined;
  },
  boolean: (token) => plainBoolean(textOf(token)),
  string: (token) => (token.kind === "STRING" ? content(token) : undefined),
  bytes(token) {
    if (token.kind !== "STRING") return undefined;
    const bytes = decodeBase64(content(token));
    return (
      bytes ?? { code: "INVALID_VALUE", reason: `expected base64, found ${quote(textOf(token))}` }
    );
  },
};

/** JSON, exactly as RFC 8259 has it. Integers of any size are exact. */
export const json: Dialect<JsonToken> = { scan, value, literals, problem };

function scan(cursor: Cursor): Found {
  const { text } = cursor;
  const start = skip(SPACE, text, cursor.end);
  const code = codeAt(text, start);
  cursor.start = start;
  if (code === Char.None) return found(cursor, "END", start);
  if (code === Char.Quote) return scanString(cursor);
  if ("{}[]:,".includes(text[start])) return found(cursor, "SYMBOL", start + 1);
  if (!isLetter(code) && !isDigit(code) && !"+-.".includes(text[start])) {
    return found(cursor, "INVALID", skipChar(text, start));
  }
  const end = skip(WORD, text, start);
  const word = text.slice(start, end);
  if (word === "true" || word === "false" || word === "null") {
    return found(cursor, "IDENTIFIER", end);
  }
  return found(
    cursor,
    INTEGER.test(word) ? "INTEGER" : NUMBER.test(word) ? "FLOAT" : "INVALID",
    end,
  );
}

// The `detail` of a malformed string is the index of its first fault, or 0 if it is only unclosed.
function scanString(cursor: Cursor): Found {
  const { text, start } = cursor;
  cursor.detail = 0;
  for (let i = start + 1; ; ) {
    i = skip(PLAIN_RUN, text, i);
    const code = codeAt(text, i);
    if (code === Char.Quote) return found(cursor, cursor.detail ? "INVALID" : "STRING", i + 1);
    if (code === Char.None || code === Char.LineFeed || code === Char.Return) {
      return found(cursor, "INVALID", i);
    }
    const end = skip(ESCAPE, text, i);
    if (end === i) cursor.detail ||= i - start;
    i = Math.max(end, i + 1);
  }
}

/** What a token says, with any quotes and escapes undone. */
function content(token: Cursor): string {
  if (token.kind === "INVALID") return "";
  const text = textOf(token);
  if (token.kind !== "STRING") return text;
  return text.includes("\\") ? JSON.parse(text) : text.slice(1, -1);
}

function value(token: Cursor): JsonToken["value"] {
  if (token.kind === "INTEGER") return orThrow(exactInteger(textOf(token), token));
  return token.kind === "FLOAT" ? Number(textOf(token)) : content(token);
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
