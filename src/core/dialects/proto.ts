import { isProblem, type Problem } from "../errors/problem.js";
import { BAD_BYTE } from "../source/decoder.js";
import { decodeUtf8, findInvalidUtf8 } from "../source/utf8.js";
import { beforeLineEnd, found, foundComment, skip, skipLine, textOf } from "../tokenizer/chars.js";
import { unescapeBytes } from "../tokenizer/default-dialect/escapes.js";
import {
  type ProtobufToken,
  protobuf,
  literals as textLiterals,
  problem as textProblem,
} from "../tokenizer/default-dialect/protobuf.js";
import { scan as scanText } from "../tokenizer/default-dialect/scan.js";
import type { Cursor, Dialect, Found, Literals } from "../tokenizer/dialect.js";
import { plainBoolean } from "../tokenizer/literals.js";
import { badEscape, unclosedOnLine, unescapedNul } from "../tokenizer/problems.js";

const SPACE = /[ \t-\r]*/y;
const PLAIN_RUN = /[^"'\\\r\n\0]*/y;
const ESCAPE =
  /\\(?:[abfnrtv?\\'"]|[0-7]{1,3}|[xX][\da-fA-F]{1,2}|(?:u|U00[01][\da-fA-F])[\da-fA-F]{4})/y;
const ESCAPE_LIKE = /\\(?:[uU][\da-fA-F]{0,8}|[^\r\n])?/uy;
const ESCAPE_OR_BAD_BYTE = /\\(?:[0-7]{3}|u.{4}|U.{8}|.)|[\udc80-\udcff]/gu;

const LABELS: Record<string, string> = {
  IDENTIFIER: "a name",
  INTEGER: "an integer",
  FLOAT: "a number",
  STRING: "a string",
  SYMBOL: "a symbol",
  COMMENT: "a comment",
};

const literals: Literals = {
  minus: "spaced",
  joinsStrings: true,
  identifier,
  integer: (token) => textLiterals.integer(token),
  float,
  boolean: (token) => plainBoolean(textOf(token)),
  string: stringValue,
  bytes: stringValue,
};

/**
 * The language of `.proto` files, as protoc reads it. It has the same token kinds as text format.
 */
export const proto: Dialect<ProtobufToken> = {
  scan,
  value: (token) => stringValue(token) ?? protobuf.value(token),
  literals,
  problem,
  label: (kind) => LABELS[kind],
};

// Strings, comments and `#` are scanned here. All else is left to the scanner of text format.
function scan(cursor: Cursor): Found {
  const { text } = cursor;
  const start = skip(SPACE, text, cursor.end);
  const char = text[start];
  cursor.start = cursor.end = start;
  if (char === '"' || char === "'") return scanString(cursor);
  if (char === "#") return found(cursor, "SYMBOL", start + 1);
  if (char === "/" && text[start + 1] === "/") return foundComment(cursor, skipLine(cursor, start));
  if (char === "/" && text[start + 1] === "*") {
    const close = text.indexOf("*/", start + 2);
    return close < 0 ? found(cursor, "INVALID", text.length) : foundComment(cursor, close + 2);
  }
  scanText(cursor);
  if (cursor.kind === "FLOAT" && /f/i.test(text[cursor.end - 1])) cursor.kind = "INVALID";
  return "token";
}

/**
 * Scans the string at `cursor.start`. Beyond the escapes of text format, protoc takes a few more,
 * such as `\X41` and `\777`. The token's `detail` is the index in it of its first bad escape or
 * NUL, or 0 if it has none.
 *
 *     STRING = quote, { escape | char - quote - newline - "\" }, quote
 */
function scanString(cursor: Cursor): Found {
  const { text, start, lineEnd } = cursor;
  cursor.detail = 0;
  for (let i = start + 1; ; ) {
    i = skip(PLAIN_RUN, text, i);
    if (text[i] === text[start]) return found(cursor, cursor.detail ? "INVALID" : "STRING", i + 1);
    if (text[i] === "\n" || text[i] === lineEnd || i === text.length) {
      return found(cursor, "INVALID", beforeLineEnd(text, i));
    }
    const end = `"'\r`.includes(text[i]) ? i + 1 : skip(ESCAPE, text, i);
    if (end === i) cursor.detail ||= i - start;
    i = Math.max(end, i + 1);
  }
}

function identifier(token: Cursor): string | undefined {
  return token.kind === "IDENTIFIER" ? textOf(token) : undefined;
}

// Unlike in text format, a hex or an octal integer such as `0x10` is a valid float.
function float(token: Cursor): number | undefined {
  if (token.kind === "IDENTIFIER") {
    const name = textOf(token);
    return name === "inf" ? Infinity : name === "nan" ? NaN : undefined;
  }
  const value = textLiterals.float(token) ?? textLiterals.integer(token);
  return value === undefined || isProblem(value) ? undefined : Number(value);
}

/** The value of a string: text, or bytes if it is not UTF-8. */
function stringValue({ kind, text, start, end }: Cursor): string | Uint8Array | undefined {
  if (kind !== "STRING") return undefined;
  const body = text.slice(start + 1, end - 1);
  if (!/[\\\p{Cs}]/u.test(body)) return body;
  const bytes = unescapeBytes(body.replace(ESCAPE_OR_BAD_BYTE, asInTextFormat));
  return findInvalidUtf8(bytes) < 0 ? decodeUtf8(bytes) : bytes;
}

function asInTextFormat(written: string): string {
  if (written.length === 1) return byteEscape(written.charCodeAt(0) - BAD_BYTE);
  if (written === "\\X") return "\\x";
  if (/^\\[4-7]../.test(written)) return byteEscape(Number.parseInt(written.slice(1), 8) & 0xff);
  if (!/^\\u/i.test(written)) return written;
  const code = Number.parseInt(written.slice(2), 16);
  // protoc keeps an escape past the end of Unicode, such as `\U00110000`, as literal text. The
  // escape of a surrogate is replaced by the surrogate, so that `\ud83d\ude00` joins into one
  // character.
  if (code > 0x10ffff) return `\\\\U${written.slice(2).toLowerCase()}`;
  return code >= 0xd800 ? String.fromCodePoint(code) : written;
}

function byteEscape(byte: number): string {
  return `\\${byte.toString(8).padStart(3, "0")}`;
}

function problem(token: Cursor): Problem | undefined {
  const { kind, text, start } = token;
  if (kind !== "INVALID") return undefined;
  if (text[start] === '"' || text[start] === "'") return stringProblem(token);
  if (text[start] !== "/") return textProblem(token);
  return { code: "UNCLOSED_COMMENT", reason: 'expected "*/" to close the comment', end: start + 2 };
}

/** What is wrong with a malformed string. */
function stringProblem({ text, start, detail }: Cursor): Problem {
  if (detail === 0) return unclosedOnLine(text[start]);
  const at = start + detail;
  if (text[at] === "\\") return badEscape(text.slice(at, skip(ESCAPE_LIKE, text, at)), at);
  return unescapedNul(at);
}
