import { isProblem, type Problem } from "../../errors/problem.js";
import { found, foundComment, skip, skipLine, textOf } from "../chars.js";
import type { Cursor, Dialect, Found, Literals } from "../dialect.js";
import { literals as textLiterals } from "../protobuf/literals.js";
import { problem as textProblem } from "../protobuf/problems.js";
import { type ProtobufToken, protobuf } from "../protobuf/protobuf.js";
import { scan as scanText } from "../protobuf/scan.js";
import { scanString, stringProblem, stringValue } from "./strings.js";

const SPACE = /[ \t-\r]*/y;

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
  boolean,
  string: stringValue,
  bytes: stringValue,
};

/** The language of `.proto` files, as protoc reads it. Its kinds are those of text format. */
export const proto: Dialect<ProtobufToken> = {
  scan,
  value: (token) => stringValue(token) ?? protobuf.value(token),
  literals,
  problem,
  label: (kind) => LABELS[kind],
  lineEnd: "\n",
};

// Names, numbers and symbols are those of text format.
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

function identifier(token: Cursor): string | undefined {
  return token.kind === "IDENTIFIER" ? textOf(token) : undefined;
}

// Unlike in text format, an integer in any radix will do.
function float(token: Cursor): number | undefined {
  if (token.kind === "IDENTIFIER") {
    const name = textOf(token);
    return name === "inf" ? Infinity : name === "nan" ? NaN : undefined;
  }
  const value = textLiterals.float(token) ?? textLiterals.integer(token);
  return value === undefined || isProblem(value) ? undefined : Number(value);
}

function boolean(token: Cursor): boolean | undefined {
  const name = identifier(token);
  return name === "true" ? true : name === "false" ? false : undefined;
}

function problem(token: Cursor): Problem | undefined {
  const { kind, text, start } = token;
  if (kind !== "INVALID") return undefined;
  if (text[start] === '"' || text[start] === "'") return stringProblem(token);
  if (text[start] !== "/") return textProblem(token);
  return { code: "UNCLOSED_COMMENT", reason: 'expected "*/" to close the comment', end: start + 2 };
}
