import { quote } from "../../errors/printable.js";
import type { Problem } from "../../errors/problem.js";
import { found, foundComment, needMore, skip, skipChar, textOf } from "../chars.js";
import type { Cursor, Dialect, Found, Literals, TokenType } from "../dialect.js";
import { plainLiterals } from "../plain-literals.js";
import { badNumber } from "../problems.js";
import {
  CONSTRUCTORS,
  kindIn,
  label,
  OPERATORS,
  SYMBOLS,
  TWO_WORDS,
  type XPathKind,
} from "./kinds.js";
import { skipGap, skipLocalName, skipName, skipNested, skipSpace, skipString } from "./lexemes.js";
import { merge } from "./merge.js";

/** The tokens of XPath and XQuery, with Saxon's values: that of a symbol is empty. */
export type XPathToken = TokenType<XPathKind, string>;

/** The cursor's `context`: what the token before leads one to expect. */
const enum Due {
  Operand,
  Operator,
  VariableName,
}

const ENDS_OPERAND =
  /^(NAME|STRING_LITERAL|NUMBER|RPAR|RSQB|RCURLY|DOT|DOTDOT|STAR|PREFIX|QMARK|FOR|LET|COPY|DEFAULT|TAG|PRAGMA)$/;
const NUMBER = /(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?/y;
const NUMBER_TAIL = /[eE][+-]|\.\d+/y;
const LOOKAHEAD = 3;

/**
 * XPath 2.0 and XQuery, cut as Saxon-B cuts them. Its states are `DEFAULT`, `BARE_NAME` (names do
 * not merge), `SEQUENCE_TYPE` (nor with `{`) and `OPERATOR` (the current token is an operator).
 */
export const xpath: Dialect<XPathToken, "DEFAULT" | "BARE_NAME" | "SEQUENCE_TYPE" | "OPERATOR"> = {
  scan,
  value,
  literals: /* @__PURE__ */ xpathLiterals(),
  problem,
  label,
  lookahead: LOOKAHEAD,
  states: ["DEFAULT", "BARE_NAME", "SEQUENCE_TYPE", "OPERATOR"],
  enterState: (name, due) =>
    name === "DEFAULT" ? Due.Operand : name === "OPERATOR" ? Due.Operator : due,
};

function scan(cursor: Cursor): Found {
  const result = scanToken(cursor);
  const { kind, state } = cursor;
  if (result === "comment") return result;
  if (kind === "DOLLAR") cursor.context = Due.VariableName;
  else cursor.context = ENDS_OPERAND.test(kind) ? Due.Operator : Due.Operand;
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

// A number may not touch a name, and nothing may follow its exponent. But 1.2.3 is 1.2 and .3.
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
  const operator = context === Due.Operator && kindIn(OPERATORS, name);
  if (operator) return found(cursor, operator, end);
  if (context === Due.VariableName || state.name === "BARE_NAME") return found(cursor, "NAME", end);
  const [kind, tokenEnd, reach] = merge(text, name, end, state.name !== "SEQUENCE_TYPE");
  if (!cursor.final && reach + LOOKAHEAD > text.length) return needMore(cursor);
  return found(cursor, kind, tokenEnd);
}

function scanSymbol(cursor: Cursor, pair: string): Found {
  const { text, start } = cursor;
  const symbol = kindIn(SYMBOLS, pair) ? pair : pair[0];
  const kind = kindIn(SYMBOLS, symbol);
  const end = start + symbol.length;
  if (kind === undefined) return found(cursor, "INVALID", skipChar(text, start));
  if (kind === "SUFFIX" && skipLocalName(text, end) === end) return found(cursor, "INVALID", end);
  if (cursor.context === Due.Operator) return found(cursor, kind, end);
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
    return {
      code: text[1] === ":" ? "UNCLOSED_COMMENT" : "UNCLOSED_BRACKET",
      reason,
      end: start + 2,
    };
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
