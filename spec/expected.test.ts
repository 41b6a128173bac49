import { Tokenizer } from "lookingat";
import { cmake, xpath } from "lookingat/dialects";
import { expect, test } from "vitest";
import { errorOf } from "./support/helpers.js";

/** The reason that a parser fails with: its own, or else that of `unexpected()`. */
function reasonOf(text, parse, options?) {
  const t = new Tokenizer(text, options);
  return errorOf(() => {
    parse(t);
    throw t.unexpected();
  }).reason;
}

test.each([
  ["x", (t) => t.tryConsume(",") || t.consume(")"), 'expected "," or ")", found "x"'],
  ["x", (t) => t.lookingAt("a") || t.tryConsume("a"), 'expected "a", found "x"'],
  ["x", (t) => t.atEnd() || t.lookingAtComment(), 'did not expect "x"'],
  ["", () => {}, "did not expect the end of the input"],
  [
    "x",
    (t) => t.tryConsume(";") || t.consumeKind("END"),
    'expected ";" or the end of the input, found "x"',
  ],
  ["x", (t) => t.lookingAtKind("INVALID") || t.consume("y"), 'expected "y", found "x"'],
  [
    "(",
    (t) => [
      t.lookingAtString(),
      t.tryConsumeDouble(),
      t.tryConsumeBoolean(),
      t.consumeIdentifier(),
    ],
    'expected a string, a number, a bool or an identifier, found "("',
  ],
  [
    "x",
    (t) => t.lookingAtInteger() || t.consumeUInt32(),
    'expected an integer (uint32), found "x"',
  ],
  ["x", (t) => t.tryConsume("[") || t.consumeInt32(), 'expected "[" or an integer, found "x"'],
  ["x", (t) => t.tryConsume("[") || t.consumeString(), 'expected "[" or a string, found "x"'],
  ["(", (t) => t.tryConsume("[") || t.consumeEnum({}), 'expected "[" or an enum value, found "("'],
  ["-x", (t) => t.tryConsume("[") || t.consumeDouble(), 'expected a double, found "x"'],
  [
    "-x",
    (t) => t.tryConsume("[") || t.tryConsumeInteger(),
    'expected "[" or an integer, found "-"',
  ],
  ['"\\q"', (t) => t.tryConsume("["), '"\\q" is not a valid escape'],
])("case %#, at %j, lists what was tried there", (text, parse, reason) => {
  expect(reasonOf(text, parse)).toBe(reason);
});

test("moving forgets what was tried, and looking ahead does not", () => {
  const parse = (t) => {
    t.tryConsume("gone");
    t.consume("a");
    t.tryConsume("1");
    t.peek(2);
    const mark = t.mark();
    t.tryConsume("2");
    t.consume("b");
    t.tryConsume("later");
    t.reset(mark);
    for (let i = 0; i < 999; i++) t.tryConsume("3");
    t.consume("4");
  };
  expect(reasonOf("a b c", parse)).toBe('expected "1", "2", "3" or "4", found "b"');
});

test("what the parser says that it wants replaces the list", () => {
  const t = new Tokenizer("x");
  t.tryConsume("[");
  expect(t.unexpected("a value", { code: "NO_VALUE", hint: "add one" })).toMatchObject({
    reason: 'expected a value, found "x"',
    code: "NO_VALUE",
    hint: "add one",
  });
});

test.each([
  [cmake, ["RPAREN", "QUOTED"], '")" or a quoted argument'],
  [xpath, ["RPAR", "INSTANCE_OF", "NUMBER"], '")", "instance of" or a number'],
])("built-in dialect %# names its kinds", (dialect, kinds, wanted) => {
  const parse = (t) => kinds.map((kind) => t.tryConsumeKind(kind));
  expect(reasonOf("x", parse, { dialect })).toBe(`expected ${wanted}, found "x"`);
});
