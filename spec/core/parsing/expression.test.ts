import fc from "fast-check";
import { consumeExpression, consumeList, defineDialect, Tokenizer } from "lookingat";
import ts from "typescript";
import { expect, test } from "vitest";
import { errorOf, forAll } from "../../support/helpers.js";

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
