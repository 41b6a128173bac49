import { Tokenizer, tokenize } from "lookingat";
import { xpath } from "lookingat/dialects";
import { describe, expect, test } from "vitest";
import { errorOf } from "../../support/helpers.js";

const at = (text, options?) => new Tokenizer(text, { dialect: xpath, ...options });

function rest(t) {
  const tokens = [];
  for (; !t.atEnd(); t.nextToken()) tokens.push(t.value ? `${t.kind}(${t.value})` : t.kind);
  return tokens.join(" ");
}

test.each([
  ["div div div", "NAME(div) DIV(div) NAME(div)"],
  ["* * *", "STAR MULT STAR"],
  ["/ * 5", "SLASH STAR NUMBER(5)"],
  ["a and(b)", "NAME(a) AND(and) LPAR NAME(b) RPAR"],
  ["and(b)", "FUNCTION(and) NAME(b) RPAR"],
  ["a-b, p:q, a -b", "NAME(a-b) COMMA NAME(p:q) COMMA NAME(a) MINUS NAME(b)"],
  ["1.2.3 -1E+2", "NUMBER(1.2) NUMBER(.3) MINUS NUMBER(1E+2)"],
  ["'it''s\n\\'", "STRING_LITERAL(it's\n\\)"],
  ["(::) f (: ' (: b :) :) ()", "FUNCTION(f) RPAR"],
  ["child::p:*/up :: *:a", "AXIS(child) PREFIX(p) SLASH AXIS(up) SUFFIX NAME(a)"],
  ["if (text())", "IF(if) NODEKIND(text) RPAR RPAR"],
  ["let $a:=1", "LET(let) DOLLAR NAME(a) ASSIGN NUMBER(1)"],
  ["element e {}, ordered {", "ELEMENT_QNAME(e) RCURLY COMMA KEYWORD_CURLY(ordered)"],
  ["1 cast (: c :)\n as a?", "NUMBER(1) CAST_AS(cast as) NAME(a) QMARK"],
  [
    "declare variable; replace value of node",
    "DECLARE_VARIABLE(declare variable) SEMICOLON REPLACE_VALUE(replace value)",
  ],
  ["(# a (# b #) #)", "PRAGMA( a (# b #) )"],
  ["1 < <a", "NUMBER(1) LT TAG NAME(a)"],
  [
    "1 instance of xs:int+ and 2",
    "NUMBER(1) INSTANCE_OF(instance of) NAME(xs:int) PLUS NAME(and) NUMBER(2)",
  ],
  ["$x (1)", "DOLLAR NAME(x) LPAR NUMBER(1) RPAR"],
])("%j", (text, tokens) => expect(rest(at(text))).toBe(tokens));

// biome-ignore format: a table
test.each([
  ["(:)", "UNCLOSED_COMMENT"], ["(# a", "UNCLOSED_BRACKET"], ["'a", "UNCLOSED_STRING"],
  ["1div 2", "INVALID_NUMBER"], ["1e", "INVALID_NUMBER"], ["1e+", "INVALID_NUMBER"],
  ["1e2.5", "INVALID_NUMBER"], ["1D", "INVALID_NUMBER"], ["*: a", "UNEXPECTED_TOKEN"],
  ["! a", "UNEXPECTED_TOKEN"], ["replace value x", "UNEXPECTED_TOKEN"], ["#", "INVALID_CHARACTER"],
  ["a:", "INVALID_CHARACTER"], ["a:b:c", "INVALID_CHARACTER"], ["a\u00a0", "INVALID_CHARACTER"],
  ["a×b", "INVALID_CHARACTER"],
])("%j is malformed", (text, code) => {
  const t = at(text);
  t.tryConsumeKind("NAME");
  expect([t.kind, errorOf(() => t.consumeKind("NUMBER")).code]).toEqual(["INVALID", code]);
});

test("positions are right where Saxon's are not", () => {
  const tokens = [...tokenize("'a''\n' (:\n:) + attribute return 1", { dialect: xpath })];
  expect(tokens.map(({ start, line, column }) => `${start} ${line}:${column}`)).toEqual([
    "0 1:1",
    "13 3:4",
    "15 3:6",
    "25 3:16",
    "32 3:23",
  ]);
});

describe("states", () => {
  test.each([
    [
      "BARE_NAME",
      "f( cast as a::p:*; g(",
      "NAME(f) LPAR NAME(cast) AS(as) AXIS(a) PREFIX(p) SEMICOLON FUNCTION(g)",
    ],
    ["SEQUENCE_TYPE", "a { f(", "NAME(a) LCURLY FUNCTION(f)"],
    ["OPERATOR", "and and", "AND(and) NAME(and)"],
  ])("%s", (state, text, tokens) => {
    const t = at(text);
    t.state = state;
    expect(rest(t)).toBe(tokens);
  });

  test("OPERATOR treats the current token as an operator, and DEFAULT as an operand", () => {
    const t = at("+ * div");
    t.consume("+");
    expect(t.kind).toBe("STAR");
    t.state = "OPERATOR";
    expect(t.kind).toBe("MULT");
    t.state = "DEFAULT";
    t.consumeKind("STAR");
    t.state = "DEFAULT";
    expect(t.kind).toBe("NAME");
  });
});

test("character mode reads embedded XML", () => {
  const t = at("<a>it's\n{1}</a> + 2");
  t.consumeKind("TAG");
  expect([t.nextChar(), t.readUntil("{"), t.consumeInt32()]).toEqual(["a", ">it's\n", 1]);
  t.consumeKind("RCURLY");
  expect(t.nextChar()).toBe("<");
  t.unreadChar();
  expect([t.readUntil(">"), t.line, rest(t)]).toEqual(["</a", 2, "PLUS NUMBER(2)"]);
});

test("a sub-range keeps its offsets, takes its line, and is never read past", () => {
  const t = at("x\n{a 'b}'", { start: 3, end: 7, line: 40 });
  expect(t.consumeKind("NAME")).toMatchObject({ start: 3, line: 40 });
  expect([t.kind, t.readUntil("b")]).toEqual(["INVALID", " '"]);
  expect(errorOf(() => t.nextChar()).code).toBe("UNEXPECTED_END");
  expect(rest(at("a + b", { start: 2, end: -1 }))).toBe("PLUS NAME(b)");
});
