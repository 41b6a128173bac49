import type { Problem } from "../errors/problem.js";
import { found, foundComment, needMore, skip, skipLine, textOf } from "../tokenizer/chars.js";
import type { Cursor, Dialect, Found, TokenType } from "../tokenizer/dialect.js";
import { plainLiterals } from "../tokenizer/literals.js";

/**
 * The tokens of CMake. A token's value leaves out its quotes or brackets, but keeps variables and
 * escapes as they are written.
 */
export type CmakeToken = TokenType<
  | "LPAREN"
  | "RPAREN"
  | "SEMICOLON"
  | "RAW"
  | "QUOTED"
  | "BRACKETED"
  | "COMMENT"
  | "UNMATCHED_BRACKET"
  | "UNPARSEABLE",
  string
>;

const SPACE = /[\s\x1c-\x1f\x85]*/y;
const RAW_RUN = /[^()"#; \t\r\n\\]*/y;
const QUOTED_RUN = /[^"\\]*/y;
const OPENER = /\[=*\[/y;
const PUNCTUATION: Record<string, string> = { "(": "LPAREN", ")": "RPAREN", ";": "SEMICOLON" };
const LABELS: Record<string, string> = {
  LPAREN: '"("',
  RPAREN: '")"',
  SEMICOLON: '";"',
  RAW: "a word",
  QUOTED: "a quoted argument",
  BRACKETED: "a bracket argument",
  COMMENT: "a comment",
};

/**
 * CMake's lists files, cut as Python's cmake_parser cuts them.
 *
 * `UNMATCHED_BRACKET` is a word that starts with a bracket that never closes. `UNPARSEABLE` is all
 * that follows an unclosed quote or bracket comment, or a final backslash. A lone CR never ends a
 * line. Three bugs of that library are left out: `#[not a bracket` is a line comment, a comment
 * does not hold the CR of a CRLF, and an escaped backslash does not continue a line.
 */
export const cmake: Dialect<CmakeToken> = {
  scan,
  value,
  literals: /* @__PURE__ */ plainLiterals(
    (token) => (token.kind === "RAW" ? textOf(token) : undefined),
    (token) => (token.kind === "QUOTED" || token.kind === "BRACKETED" ? value(token) : undefined),
  ),
  problem,
  label: (kind) => LABELS[kind],
  // Whether a word goes on can depend on the next two characters: a backslash and what it escapes.
  lookahead: 2,
  lineEnd: "\n",
};

// For a token that starts with a bracket, such as `[==[a]==]` or `#[==[a]==]`, `detail` is the
// length of that bracket, here 4. For any other token it is 0.
function scan(cursor: Cursor): Found {
  const { text } = cursor;
  const start = skip(SPACE, text, cursor.end);
  cursor.start = start;
  cursor.detail = 0;
  if (start === text.length) return found(cursor, "END", start);
  const char = text[start];
  if (char in PUNCTUATION) return found(cursor, PUNCTUATION[char], start + 1);
  if (char === '"') {
    const end = skipEscaped(QUOTED_RUN, text, start + 1);
    return text[end] === '"' ? found(cursor, "QUOTED", end + 1) : unparseable(cursor);
  }

  const isComment = char === "#";
  const opener = isComment ? start + 1 : start;
  cursor.detail = skip(OPENER, text, opener) - opener;
  if (cursor.detail > 0) {
    const end = bracketEnd(cursor, opener + cursor.detail);
    if (end >= 0) return isComment ? foundComment(cursor, end) : found(cursor, "BRACKETED", end);
    if (!cursor.final) return needMore(cursor);
    if (isComment) return unparseable(cursor);
  }
  if (isComment) return foundComment(cursor, skipLine(cursor, start));
  const end = skipEscaped(RAW_RUN, text, start);
  if (end === start) return unparseable(cursor);
  return found(cursor, cursor.detail > 0 ? "UNMATCHED_BRACKET" : "RAW", end);
}

function unparseable(cursor: Cursor): Found {
  return found(cursor, "UNPARSEABLE", cursor.text.length);
}

/** Skips the text that `run` matches and any escapes such as `\"` in it, and returns the end. */
function skipEscaped(run: RegExp, text: string, from: number): number {
  let i = skip(run, text, from);
  while (text[i] === "\\" && i + 1 < text.length) i = skip(run, text, i + 2);
  return i;
}

/** The end of the closer that matches the opener just read, or -1. */
function bracketEnd(cursor: Cursor, from: number): number {
  const { text, detail: length } = cursor;
  const lastClosers = cursor.memo as Map<number, number> | undefined;
  if (lastClosers && (lastClosers.get(length) ?? -1) < from) return -1;
  const at = text.indexOf(`]${"=".repeat(length - 2)}]`, from);
  if (at >= 0) return at + length;
  // This opener has no closer. Noting where the last closer of each length lies lets later unclosed
  // openers fail at once, without each searching the rest of the text.
  const closers = new Map<number, number>();
  for (const closer of text.matchAll(/\]=*(?=\])/g)) {
    closers.set(closer[0].length + 1, closer.index);
  }
  cursor.memo = closers;
  return -1;
}

function value(token: Cursor): string {
  const text = textOf(token);
  if (token.kind === "QUOTED") {
    // A backslash before a line end continues the line, and both are removed. `\\` is matched first
    // and kept, so that its second backslash is not taken for a continuation.
    return text.slice(1, -1).replace(/(\\\\)|\\\r?\n/g, "$1");
  }
  if (token.kind !== "COMMENT" && token.kind !== "BRACKETED") return text;
  const form = token.kind === "COMMENT" ? text.slice(1) : text;
  return token.detail ? form.slice(token.detail, -token.detail).replace(/^\r?\n/, "") : form;
}

function problem(token: Cursor): Problem | undefined {
  const { kind, text, start, detail } = token;
  if (kind !== "UNMATCHED_BRACKET" && kind !== "UNPARSEABLE") return undefined;
  if (text[start] === "\\") {
    return { code: "INVALID_ESCAPE", reason: "expected a character after the backslash" };
  }
  if (text[start] === '"') {
    return { code: "UNCLOSED_STRING", reason: 'expected " to close the string', end: start + 1 };
  }
  const code = kind === "UNPARSEABLE" ? "UNCLOSED_COMMENT" : "UNCLOSED_BRACKET";
  const reason = `expected a closing bracket with ${detail - 2} "=" to match this one`;
  return { code, reason, end: start + detail + (kind === "UNPARSEABLE" ? 1 : 0) };
}
