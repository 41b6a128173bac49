import { quote } from "../../errors/printable.js";
import type { Problem } from "../../errors/problem.js";
import { found, foundComment, needMore, skip, skipChar, textOf } from "../../tokenizer/chars.js";
import type { Cursor, Dialect, Found, Literals, TokenType } from "../../tokenizer/dialect.js";
import { plainLiterals } from "../../tokenizer/literals.js";
import { badNumber } from "../../tokenizer/problems.js";
import {
  BEFORE_DOLLAR,
  BEFORE_PARENTHESIS,
  CONSTRUCTORS,
  kindIn,
  label,
  OPERATORS,
  SYMBOLS,
  TWO_WORDS,
  type XPathKind,
} from "./kinds.js";

/**
 * The tokens of XPath and XQuery. Their values are as in Saxon, where a symbol's value is empty.
 */
export type XPathToken = TokenType<XPathKind, string>;

/** The cursor's `context`: what is expected next, going by the previous token. */
const enum Expected {
  Operand,
  Operator,
  VariableName,
}

const ENDS_OPERAND =
  /^(NAME|STRING_LITERAL|NUMBER|RPAR|RSQB|RCURLY|DOT|DOTDOT|STAR|PREFIX|QMARK|FOR|LET|COPY|DEFAULT|TAG|PRAGMA)$/;
const NUMBER = /(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?/y;
const NUMBER_TAIL = /[eE][+-]|\.\d+/y;
// XML's name characters. Those past U+FFFF are matched as two surrogates, without the u flag. With
// that flag, a very long name would overflow the stack of the RegExp engine.
const NAME =
  /[A-Za-z_\xc0-\xd6\xd8-\xf6\xf8-\u02ff\u0370-\u037d\u037f-\u1fff\u200c-\u200d\u2070-\u218f\u2c00-\u2fef\u3001-\udb7f\uf900-\ufdcf\ufdf0-\ufffd][\w.\xb7\xc0-\xd6\xd8-\xf6\xf8-\u037d\u037f-\u1fff\u200c-\u200d\u203f\u2040\u2070-\u218f\u2c00-\u2fef\u3001-\udb7f\udc00-\udfff\uf900-\ufdcf\ufdf0-\ufffd-]*/y;
const SPACE = /[ \t\r\n]*/y;
const COMMENT_MARK = /\(:|:\)/g;
const PRAGMA_MARK = /\(#|#\)/g;
const LOOKAHEAD = 3;

/**
 * XPath 2.0 and XQuery, cut as Saxon-B cuts them. A name usually merges with what follows it into
 * one token, as in `count(` or `instance of`. A parser can set these states:
 *
 * - `DEFAULT`: the current token is read as an operand. A `;` returns to this state.
 * - `OPERATOR`: the current token is read as an operator.
 * - `BARE_NAME`: names do not merge.
 * - `SEQUENCE_TYPE`: names do not merge with `{`.
 *
 * For embedded XML, consume the `TAG` or `RCURLY` and go on with `nextChar` or `readUntil`.
 */
export const xpath: Dialect<XPathToken, "DEFAULT" | "BARE_NAME" | "SEQUENCE_TYPE" | "OPERATOR"> = {
  scan,
  value,
  literals: /* @__PURE__ */ xpathLiterals(),
  problem,
  label,
  lookahead: LOOKAHEAD,
  states: ["DEFAULT", "BARE_NAME", "SEQUENCE_TYPE", "OPERATOR"],
  enterState: (name, expected) =>
    name === "DEFAULT" ? Expected.Operand : name === "OPERATOR" ? Expected.Operator : expected,
};

function scan(cursor: Cursor): Found {
  const result = scanToken(cursor);
  const { kind, state } = cursor;
  if (result === "comment") return result;
  if (kind === "DOLLAR") cursor.context = Expected.VariableName;
  else cursor.context = ENDS_OPERAND.test(kind) ? Expected.Operator : Expected.Operand;
  if (kind === "SEMICOLON") cursor.state = { name: "DEFAULT", below: state.below };
  return result;
}

function scanToken(cursor: Cursor): Found {
  const { text } = cursor;
  const start = skipSpace(text, cursor.end);
  const pair = text.slice(start, start + 2);
  cursor.start = start;
  if (pair === "") return found(cursor, "END", start);
  if (pair === "(:" || pair === "(#" || pair[0] === '"' || pair[0] === "'") {
    const end = pair[0] === "(" ? skipNested(text, start) : skipString(text, start);
    if (end < 0) return found(cursor, "INVALID", text.length);
    if (pair === "(:") return foundComment(cursor, end);
    return found(cursor, pair === "(#" ? "PRAGMA" : "STRING_LITERAL", end);
  }
  const numberEnd = skip(NUMBER, text, start);
  if (numberEnd > start) return scanNumber(cursor, numberEnd);
  const nameEnd = skipName(text, start);
  return nameEnd > start ? scanName(cursor, nameEnd) : scanSymbol(cursor, pair);
}

// A number is invalid if a name touches it, as in `1div`, or if a fraction follows its exponent, as
// in `1e3.5`. But `1.2.3` is the two numbers `1.2` and `.3`.
function scanNumber(cursor: Cursor, end: number): Found {
  const { text, start } = cursor;
  const dotMayFollow = text[end] === "." && !/e/i.test(text.slice(start, end));
  const tail = dotMayFollow
    ? end
    : Math.max(skip(NUMBER_TAIL, text, end), skipLocalName(text, end));
  return found(cursor, tail > end ? "INVALID" : "NUMBER", tail);
}

function scanName(cursor: Cursor, end: number): Found {
  const { text, context, state } = cursor;
  const name = text.slice(cursor.start, end);
  if (text.startsWith("::", end)) return found(cursor, "AXIS", end + 2);
  if (text.startsWith(":*", end) && !name.includes(":")) return found(cursor, "PREFIX", end + 2);
  const operator = context === Expected.Operator && kindIn(OPERATORS, name);
  if (operator) return found(cursor, operator, end);
  if (context === Expected.VariableName || state.name === "BARE_NAME") {
    return found(cursor, "NAME", end);
  }
  const [kind, tokenEnd, readTo] = merge(text, name, end, state.name !== "SEQUENCE_TYPE");
  if (!cursor.final && readTo + LOOKAHEAD > text.length) return needMore(cursor);
  return found(cursor, kind, tokenEnd);
}

/**
 * The kind and the end of a token that starts with a name, and how far ahead `merge` has looked.
 */
type Merged = [kind: string, end: number, readTo: number];

/** Joins the name that ends at `end` to what follows it, as in `count(` or `instance of`. */
function merge(text: string, name: string, end: number, takesBrace: boolean): Merged {
  const next = skipGap(text, end);
  if (text[next] === "(" && text[next + 1] !== "#") {
    return [kindIn(BEFORE_PARENTHESIS, name) ?? "FUNCTION", next + 1, next];
  }
  if (text.startsWith("::", next)) return ["AXIS", next + 2, next];
  if (text[next] === "{" && takesBrace) return ["KEYWORD_CURLY", next + 1, next];
  if (text[next] === "$") return [kindIn(BEFORE_DOLLAR, name) ?? "NAME", end, next];

  const secondEnd = skipName(text, next);
  if (secondEnd === next) return ["NAME", end, next];
  const constructed = takesBrace && kindIn(CONSTRUCTORS, name);
  if (constructed) {
    const brace = skipGap(text, secondEnd);
    return text[brace] === "{" ? [constructed, brace + 1, brace] : ["NAME", end, brace];
  }
  const keyword = kindIn(TWO_WORDS, `${name} ${text.slice(next, secondEnd)}`);
  if (keyword !== "REPLACE_VALUE") return [keyword ?? "NAME", keyword ? secondEnd : end, secondEnd];

  let readTo = secondEnd;
  for (const word of ["of", "node"]) {
    const start = skipGap(text, readTo);
    readTo = skipName(text, start);
    if (text.slice(start, readTo) !== word) return ["INVALID", secondEnd, readTo];
  }
  return [keyword, readTo, readTo];
}

function scanSymbol(cursor: Cursor, pair: string): Found {
  const { text, start } = cursor;
  const symbol = kindIn(SYMBOLS, pair) ? pair : pair[0];
  const kind = kindIn(SYMBOLS, symbol);
  const end = start + symbol.length;
  if (kind === undefined) return found(cursor, "INVALID", skipChar(text, start));
  if (kind === "SUFFIX" && skipLocalName(text, end) === end) return found(cursor, "INVALID", end);
  if (cursor.context === Expected.Operator) return found(cursor, kind, end);
  return found(cursor, kind === "MULT" ? "STAR" : kind === "LT" ? "TAG" : kind, end);
}

function value(token: Cursor): string {
  const { kind } = token;
  const text = textOf(token);
  if (kind === "NUMBER") return text;
  if (kind === "STRING_LITERAL") return text.slice(1, -1).replaceAll(text[0] + text[0], text[0]);
  if (kind === "PRAGMA" || kind === "COMMENT") return text.slice(2, -2);
  const first = text.slice(0, skipName(text, 0));
  if (first === "") return "";
  const next = skipGap(text, first.length);
  const second = text.slice(next, skipName(text, next));
  if (kindIn(CONSTRUCTORS, first) === kind) return second;
  return kindIn(TWO_WORDS, `${first} ${second}`) ? `${first} ${second}` : first;
}

function xpathLiterals(): Literals {
  const ofKind = (kind: string) => (token: Cursor) =>
    token.kind === kind ? value(token) : undefined;
  return {
    ...plainLiterals(ofKind("NUMBER"), ofKind("STRING_LITERAL")),
    identifier: ofKind("NAME"),
  };
}

function problem(token: Cursor): Problem | undefined {
  if (token.kind !== "INVALID") return undefined;
  const text = textOf(token);
  const { start } = token;
  if (text[0] === "(") {
    const reason = `expected "${text[1]})" to close this "(${text[1]}"`;
    const code = text[1] === ":" ? "UNCLOSED_COMMENT" : "UNCLOSED_BRACKET";
    return { code, reason, end: start + 2 };
  }
  if (/^["']/.test(text)) {
    const reason = `expected ${text[0]} to close the string`;
    return { code: "UNCLOSED_STRING", reason, end: start + 1 };
  }
  if (/^[\d.]/.test(text)) return badNumber(text);
  const wanted = { "*": "a name", "!": '"="', r: '"of node"' }[text[0]];
  if (wanted === undefined) return undefined;
  return { code: "UNEXPECTED_TOKEN", reason: `expected ${wanted} after ${quote(text)}` };
}

/** The end of the whitespace at `from`. */
function skipSpace(text: string, from: number): number {
  return skip(SPACE, text, from);
}

/** The end of a name with no prefix at `from`, or `from`. */
function skipLocalName(text: string, from: number): number {
  return skip(NAME, text, from);
}

/** The end of `local` or `prefix:local` at `from`, or `from`. */
function skipName(text: string, from: number): number {
  const end = skipLocalName(text, from);
  const localEnd = end > from && text[end] === ":" ? skipLocalName(text, end + 1) : end;
  return localEnd > end + 1 ? localEnd : end;
}

/** The end of the comment or pragma that opens at `from`, or -1. Each nests within its own kind. */
function skipNested(text: string, from: number): number {
  const mark = text[from + 1] === ":" ? COMMENT_MARK : PRAGMA_MARK;
  mark.lastIndex = from + 2;
  for (let depth = 1; mark.test(text); ) {
    depth += text[mark.lastIndex - 1] === ")" ? -1 : 1;
    if (depth === 0) return mark.lastIndex;
  }
  return -1;
}

/** The end of the whitespace and comments at `from`. An unclosed comment runs to the end. */
function skipGap(text: string, from: number): number {
  let i = skipSpace(text, from);
  while (text.startsWith("(:", i)) {
    const end = skipNested(text, i);
    i = end < 0 ? text.length : skipSpace(text, end);
  }
  return i;
}

/** The end of the string that opens at `from`, or -1. A doubled quote does not close it. */
function skipString(text: string, from: number): number {
  let end = text.indexOf(text[from], from + 1);
  while (end >= 0 && text[end + 1] === text[from]) end = text.indexOf(text[from], end + 2);
  return end < 0 ? end : end + 1;
}
