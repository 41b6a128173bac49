import fc from "fast-check";
import {
  consumeBetween,
  consumeExpression,
  consumeList,
  defineDialect,
  Tokenizer,
} from "lookingat";
import ts from "typescript";
import { describe, expect, test } from "vitest";
import { cut, errorOf, forAll } from "../../support/helpers.js";

const dialect = defineDialect([
  { kind: "SPACE", match: /\s+/, skip: true },
  { kind: "NAME", label: "a name", match: /\w+/, keywords: ["and", "not"], ignoreCase: true },
  { kind: "USER", match: /%\w+%/ },
  { kind: "MARK", match: [..."=<+-*!?:,;()[]", "**", "<="] },
]);

const infix = (left, { text }, right) => `(${left} ${text} ${right})`;
const prefix = ({ text }, operand) => `(${text} ${operand})`;
const operators = [
  { infix: ["="], associativity: "right", build: infix },
  {
    postfix: ["?"],
    build(test, _, t) {
      const then = expression(t);
      t.consume(":");
      return `(${test} ? ${then} : ${expression(t)})`;
    },
  },
  { infix: ["and"], build: infix },
  { prefix: ["not"], build: prefix },
  { infix: ["<", "<="], associativity: "none", build: infix },
  { infix: ["+", "-"], build: infix },
  { infix: ["*", { kind: "USER" }], build: infix },
  { prefix: ["-"], build: prefix },
  { infix: ["**"], associativity: "right", build: infix },
  { postfix: ["!"], build: (operand) => `(${operand} !)` },
  { postfix: ["("], build: (f, _, t) => `${f}(${consumeList(t, expression, { close: ")" })})` },
  { postfix: ["["], build: (a, _, t) => `${a}[${consumeList(t, expression, { close: "]" })}]` },
];

function expression(t) {
  return consumeExpression(t, operand, operators);
}

function operand(t) {
  if (!t.tryConsume("(")) return t.consumeKind("NAME").text;
  const inside = expression(t);
  t.consume(")");
  return inside;
}

function read(text, options?) {
  const t = new Tokenizer(text, { dialect, ...options });
  const result = expression(t);
  t.consumeKind("END");
  return result;
}

test.each([
  ["a - b - c * d", "((a - b) - (c * d))"],
  ["a = b = c ** d ** e", "(a = (b = (c ** (d ** e))))"],
  ["- - a ** - b * c", "((- (- (a ** (- b)))) * c)"],
  ["NOT a < b AND c", "((NOT (a < b)) AND c)"],
  ["a * not b + c and d", "((a * (not (b + c))) and d)"],
  ["-f(a, b + c)[d]!() ** e", "(- ((f(a,(b + c))[d] !)() ** e))"],
  ["(a < b) < c and d <= e", "(((a < b) < c) and (d <= e))"],
  ["x = a + b ? c : d ? e : f", "(x = ((a + b) ? c : (d ? e : f)))"],
  ["a + b %mod% c", "(a + (b %mod% c))"],
])("%s groups as %s", (text, grouped) => {
  expect(read(text)).toBe(grouped);
});

test("operators group as TypeScript's parser groups them", () => {
  const print = (node) =>
    ts.isBinaryExpression(node)
      ? infix(print(node.left), { text: node.operatorToken.getText() }, print(node.right))
      : node.text;
  const chain = fc.array(fc.constantFrom("+", "-", "*", "**"), { maxLength: 12, size: "max" });
  forAll([chain], (marks) => {
    const text = `a${marks.map((mark, i) => ` ${mark} b${i}`).join("")}`;
    const [statement] = ts.createSourceFile("a.ts", text, ts.ScriptTarget.Latest, true).statements;
    expect(read(text)).toBe(print(statement.expression));
  });
});

test.each([
  ["a + ;", '1:5: expected an expression, found ";"', undefined],
  ["f(,", '1:3: expected ")" or an expression, found ","', undefined],
  ["(a b", '1:4: expected an operator or ")", found "b"', undefined],
  ["(a adn b", '1:4: expected an operator or ")", found "adn"', 'did you mean "and"?'],
  ["a < b + c <= d", '1:11: "<=" cannot follow "<" without parentheses', undefined],
])("%s is refused", (text, message, hint) => {
  expect(errorOf(() => read(text))).toMatchObject({ message, hint });
});

test("long chains need no stack, and brackets have the recursionLimit", () => {
  for (const link of ["a ** ", "a = ", "- ", "a + not "]) {
    expect(read(`${link.repeat(20_000)}a`).length).toBeGreaterThan(60_000);
  }
  for (const opener of ["(", "f(", "a ? "]) {
    expect(errorOf(() => read(opener.repeat(1e5))).code).toBe("LIMIT_EXCEEDED");
  }
  expect(read("((a))", { recursionLimit: 3 })).toBe("a");
  expect(errorOf(() => read("(((a)))", { recursionLimit: 3 })).reason).toMatch("than 3 levels");
});

test("a node knows its range", () => {
  const t = new Tokenizer(" -(a) * b! + c ", { dialect });
  const ranges = [];
  const note = (start) => ranges.push(t.slice(start, t.previousEnd));
  consumeExpression(t, operand, [
    { infix: ["+"], build: (_a, _op, _b, _t, start) => note(start) },
    { infix: ["*"], build: (_a, _op, _b, _t, start) => note(start) },
    { prefix: ["-"], build: ({ start }) => note(start) },
    { postfix: ["!"], build: (_a, _op, _t, start) => note(start) },
  ]);
  expect(ranges).toEqual(["-(a)", "b!", "-(a) * b!", "-(a) * b! + c"]);
});

describe("operators of several tokens", () => {
  const dialect = defineDialect([
    { kind: "SPACE", match: /\s+/, skip: true },
    { kind: "COMMENT", match: /#.*/, comment: true },
    {
      kind: "NAME",
      match: /\w+/,
      ignoreCase: true,
      keywords: "and not in is null between exists".split(" "),
    },
    { kind: "MARK", match: [..."+-(),[]"] },
    { kind: "TAG", match: /@\w+/ },
  ]);
  const postfix = (operand, { text }) => `(${operand} ${text})`;
  const operators = [
    { infix: ["and"], build: infix },
    { prefix: ["not"], needsParentheses: true, build: prefix },
    { infix: ["is", "in", ["is", "not"], ["not", "in"]], associativity: "none", build: infix },
    {
      postfix: [
        ["is", "null"],
        ["is", "not", "null"],
        ["is", { kind: "TAG" }],
      ],
      build: postfix,
    },
    {
      postfix: ["between", ["not", "between"]],
      build(operand, { text }, t, _start, tighter) {
        const low = tighter();
        t.consume("and");
        return `(${operand} ${text} ${low} ${tighter()})`;
      },
    },
    { infix: ["+"], build: infix },
    { prefix: ["-", ["not", "exists"]], build: prefix },
    { postfix: ["("], build: (f, _, t) => `${f}(${consumeList(t, expression, { close: ")" })})` },
    { postfix: ["["], build: (a, open, t) => `${a}[${consumeBetween(t, open, "]", expression)}]` },
  ];
  const expression = (t) => consumeExpression(t, operand, operators);
  const operand = (t) =>
    t.lookingAt("(") ? consumeBetween(t, "(", ")", expression) : t.consumeIdentifier();
  function read(input) {
    const t = new Tokenizer(input, { dialect });
    const result = expression(t);
    t.consumeKind("END");
    return result;
  }

  test.each([
    ["a not in b and c", "((a not in b) and c)"],
    ["a NOT # why\n In b", "(a NOT In b)"],
    ["a is not b + c", "(a is not (b + c))"],
    ["a is not null and b is null", "((a is not null) and (b is null))"],
    ["a is @b", "(a is @b)"],
    ["not a not in b", "(not (a not in b))"],
    ["not exists a + b", "((not exists a) + b)"],
    ["a between b + c and -d and e", "((a between (b + c) (- d)) and e)"],
    ["not a + b not between (c and d) and e[f]", "(not ((a + b) not between (c and d) e[f]))"],
    ["a and not not b", "(a and (not (not b)))"],
    ["a + (not b)", "(a + (not b))"],
  ])("%j groups as %s", (text, grouped) => {
    expect([read(text), read(cut(text, [1]))]).toEqual([grouped, grouped]);
  });

  test.each([
    ["a in b not in c", '"not in" cannot follow "in" without parentheses', "not in"],
    ["a not  in b is c", '"is" cannot follow "not in" without parentheses', "is"],
    ["a + not b", '"not" cannot follow "+" without parentheses', "not"],
    ["- not b", '"not" cannot follow "-" without parentheses', "not"],
    ["a between not b and c", '"not" cannot follow "between" without parentheses', "not"],
    ["a between b in c and d", 'expected "and", found "in"', "in"],
    ["a between b is c", 'expected "and", found "is"', "is"],
    ["a not b", 'expected "in" or "between", found "b"', "b"],
  ])("%j is refused", (text, reason, blamed) => {
    const error = errorOf(() => read(text));
    expect([error.reason, text.slice(error.start, error.end)]).toEqual([reason, blamed]);
  });

  test("such an operator is one token, with the range of all its parts", () => {
    const t = new Tokenizer("a not\n in b", { dialect });
    const operators = [{ infix: [["not", "in"]], build: (_, operator) => operator }];
    expect(consumeExpression(t, operand, operators)).toEqual({
      kind: "KEYWORD",
      text: "not in",
      value: "not in",
      start: 2,
      end: 9,
      line: 1,
      column: 3,
    });
  });

  test("an operator that fits only in part is left for the caller", () => {
    const t = new Tokenizer("a not null", { dialect });
    expect([expression(t), t.text]).toEqual(["a", "not"]);
  });

  test.each(["f(a, g(b) c", "a[b c", "(a c"])("in %j, the error shows the opener", (text) => {
    const opener = { start: text.search(/[([]/), label: "opened here" };
    expect(errorOf(() => read(text)).related).toMatchObject([opener]);
  });

  test("bounds that nest have the recursionLimit", () => {
    expect(errorOf(() => read("a between (".repeat(1e4))).code).toBe("LIMIT_EXCEEDED");
  });
});
