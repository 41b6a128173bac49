import { consumeOneOf, defineDialect, expecting, Tokenizer } from "lookingat";
import { cmake, xpath } from "lookingat/dialects";
import { expect, test } from "vitest";
import { errorOf } from "../../support/helpers.js";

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

test("a long list is cut short, and a near miss among all of it is offered", () => {
  const words = "a b c d e f g h i j k l m type ==".split(" ");
  const errorAt = (text) => errorOf(() => consumeOneOf(new Tokenizer(text), words));
  expect(errorAt(" tpye A {}")).toMatchObject({
    reason: 'expected "k", "l", "m", "type", "==" or one of 10 others, found "tpye"',
    hint: 'did you mean "type"?',
    fix: { edits: [{ start: 1, end: 5, text: "type" }], safe: false },
  });
  for (const text of ["z", "=", '"type"', "tapir"]) expect(errorAt(text).hint).toBeUndefined();
});

test("a hint of the parser's own replaces a near miss and its fix", () => {
  const t = new Tokenizer("tpye");
  t.tryConsume("type");
  expect(t.unexpected(undefined, { hint: "no" })).toMatchObject({ hint: "no", fix: undefined });
});

const value = (t) =>
  expecting(t, "a value", () =>
    t.tryConsume("[") ? t.consume("]") : t.tryConsume("null") || t.consumeInt32(),
  );

test.each([
  ["x", value, 'expected a value, found "x"'],
  ["x", (t) => t.tryConsume(")") || value(t), 'expected ")" or a value, found "x"'],
  ["x", (t) => expecting(t, "a line", value), 'expected a line, found "x"'],
  ["[x", value, 'expected "]", found "x"'],
  ["[]x", (t) => [value(t), t.consume(";")], 'expected ";", found "x"'],
  ["1e", value, '"1e" is not a valid number'],
  [
    "x",
    (t) => expecting(t, "a sign", () => t.tryConsume("-")) || t.consume("1"),
    'expected a sign or "1", found "x"',
  ],
])("rule %#, at %j, is named only at its first token", (text, parse, reason) => {
  expect(reasonOf(text, parse)).toBe(reason);
});

test("a named rule still offers a near miss", () => {
  expect(errorOf(() => value(new Tokenizer("nul"))).hint).toBe('did you mean "null"?');
});

test.each([
  ['"a"', (t) => t.consumeIdentifier(), 'expected a name, found the string "a"'],
  ["1", (t) => t.lookingAtKind("WORD") || t.consumeIdentifier(), 'expected a name, found "1"'],
  ["a", (t) => t.consumeString(), 'expected a title, found "a"'],
  ["a", (t) => t.consumeDouble(), 'expected an amount, found "a"'],
  ["1.5", (t) => t.consumeInt32(), 'expected an integer (int32), found "1.5"'],
])("at %s, a typed consumer uses the dialect's label where that fits", (text, parse, reason) => {
  const dialect = defineDialect([
    { kind: "WORD", label: "a name", match: /[a-z]+/ },
    { kind: "DIGITS", label: "an amount", match: /[\d.]+/ },
    { kind: "QUOTED", label: "a title", match: /".*"/ },
  ]);
  expect(reasonOf(text, parse, { dialect })).toBe(reason);
});

test("a string does not read like a name in the default dialect either", () => {
  expect(reasonOf('"a"', (t) => t.consume("a"))).toBe('expected "a", found the string "a"');
});

test("a long list shows what was tried last, even if it was also tried first", () => {
  const parse = (t) => [[..."abcdefgh"].some((text) => t.tryConsume(text)), t.consume("a")];
  expect(reasonOf("x", parse)).toBe(
    'expected "e", "f", "g", "h", "a" or one of 3 others, found "x"',
  );
});

test.each([[["and", "end"]], [{ AND: "and", STOP: "end" }]])(
  "a keyword of %j is no typo",
  (keywords) => {
    const dialect = defineDialect([{ kind: "NAME", match: /\w+/, keywords }]);
    const hintAt = (text) => errorOf(() => new Tokenizer(text, { dialect }).consume("and")).hint;
    expect([hintAt("end"), hintAt("amd")]).toEqual([undefined, 'did you mean "and"?']);
  },
);
