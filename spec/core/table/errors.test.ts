import { defineDialect, rejectToken, Tokenizer } from "lookingat";
import { describe, expect, test } from "vitest";
import { cut, errorOf, spelt, valued } from "../../support/helpers.js";

const SPACE = { kind: "SPACE", match: /\s+/, skip: true };
const NAME = { kind: "NAME", match: /\w+/ };
const table = (...rules) => ({ dialect: defineDialect([...rules, NAME, SPACE]) });

/** The error at the first malformed token, with the text that it blames. */
function firstError(text, options, input = text) {
  const t = new Tokenizer(input, options);
  while (!t.atEnd() && t.kind !== "INVALID") t.nextToken();
  const { code, reason, start, end } = t.unexpected("a name");
  return [code, reason, text.slice(start, end), start];
}

test("a kind is called by its label, or by its only text", () => {
  const options = table(
    { kind: "RPAREN", match: ")" },
    { kind: "NUMBER", match: /\d+/, label: "a number" },
    { kind: "SIGN", match: "+" },
    { kind: "SIGN", match: "-" },
    { kind: "WORD", match: /[a-z]+/, keywords: { IF: "if", BOOL: ["yes", "no"] } },
  );
  const wanted = (kind) => errorOf(() => new Tokenizer("X", options).consumeKind(kind)).reason;
  expect(["RPAREN", "NUMBER", "SIGN", "IF", "BOOL"].map(wanted)).toEqual(
    ['")"', "a number", "SIGN", '"if"', "BOOL"].map((label) => `expected ${label}, found "X"`),
  );
});

test("a rule can be an error", () => {
  const options = table({ kind: "OCTAL", match: /0\d+/, error: "write 0o before octal digits" });
  expect(spelt("a 017 b", options)).toEqual(["NAME a", "INVALID 017", "NAME b"]);
  expect(firstError("a 017", options)).toEqual(["OCTAL", "write 0o before octal digits", "017", 2]);
});

describe.each(["value", "string"])("a %s that rejects its token", (property) => {
  function read(text) {
    const start = text.indexOf("\\");
    return start < 0 ? text.slice(1, -1) : rejectToken("no such escape", { start, end: start + 2 });
  }
  const options = table({ kind: "STRING", match: /"[^"]*"/, [property]: read });

  test("does not end tokenize", () => {
    expect(valued('"ab\\qcd" "e"', options)).toEqual([
      ["INVALID", '"ab\\qcd"'],
      ["STRING", "e"],
    ]);
  });

  test("gives every consumer its reason and range", () => {
    for (const consume of [(t) => t.consumeString(), (t) => t.consumeKind("STRING")]) {
      const error = errorOf(() => consume(new Tokenizer(' "ab\\qcd"', options)));
      expect(error).toMatchObject({
        code: "INVALID_VALUE",
        reason: "no such escape",
        start: 4,
        end: 6,
      });
    }
  });
});

test("a rejection has its own code, and stays inside its token", () => {
  const value = () => rejectToken("too big", { code: "OUT_OF_RANGE", start: -5, end: 99 });
  const options = table({ kind: "BYTE", match: /\d+/, value });
  expect(firstError("a 256 b", options)).toEqual(["OUT_OF_RANGE", "too big", "256", 2]);
});

test("what a value throws is an error for whoever asks for the value", () => {
  const cause = new RangeError("too big");
  function value() {
    throw cause;
  }
  const t = new Tokenizer("256", table({ kind: "BYTE", match: /\d+/, value }));
  const reason = '"256" is not valid: too big';
  expect(t.kind).toBe("BYTE");
  expect(errorOf(() => t.value)).toMatchObject({ reason, cause });
  expect(errorOf(() => t.consumeInt32()).reason).toBe(reason);
});

describe("a state that must be closed", () => {
  const options = table(
    { kind: "OPEN", match: "/*", in: "*", push: "NOTE", skip: true, unclosed: "expected */" },
    { kind: "CLOSE", match: "*/", in: "NOTE", pop: true, skip: true },
    { kind: "TEXT", match: /./s, in: "NOTE", skip: true },
  );

  test("is blamed on its opener", () => {
    expect(spelt("a /* /* */ */ b", options)).toEqual(["NAME a", "NAME b"]);
    expect(spelt("a /* /* b", options)).toEqual(["NAME a", "INVALID "]);
    expect(firstError("a /* /* */ b", options)).toEqual(["UNEXPECTED_END", "expected */", "/*", 2]);
  });

  test("is blamed on the end when chunks have left the opener behind", () => {
    const text = `/*${"* ".repeat(2_500_000)}`;
    expect(firstError(text, options, cut(text, [65_536]))[3]).toBe(text.length);
  });
});

test.each([
  ['"a\tb" c', "INVALID_CHARACTER", "\t"],
  ['"\\\\\tb"', "INVALID_CHARACTER", "\t"],
  ['"a😀b"', "INVALID_CHARACTER", "😀"],
  ['"a\\qb"', "INVALID_ESCAPE", "\\q"],
  ['"\\u12g4"', "INVALID_ESCAPE", "\\u12g"],
  ['"\\u12"', "INVALID_ESCAPE", "\\u12"],
  ['"ab\nc"', "UNCLOSED_STRING", '"'],
  ['"ab', "UNCLOSED_STRING", '"'],
  ["«a b»", "INVALID_CHARACTER", " "],
])("the string %j is an %s at %j", (text, code, blamed) => {
  const options = table(
    { kind: "TEXT", match: /"(?:[^"\\\t\n😀]|\\[n\\]|\\u[\da-f]{4})*"/u },
    { kind: "STRING", match: /«\w*»/ },
  );
  expect(firstError(text, options)).toEqual([
    code,
    expect.any(String),
    blamed,
    text.indexOf(blamed),
  ]);
});

test("a string that is closed too early is not well formed, and one letter opens no string", () => {
  const rules = [{ kind: "STRING", match: /'[a-z]'|b"[a-z]*"/ }];
  const problemOf = (text) => firstError(text, { dialect: defineDialect(rules) }).slice(0, 3);
  expect(problemOf("''")).toEqual(["INVALID_VALUE", "this string is not well formed", "''"]);
  expect(problemOf("b+")).toEqual(["INVALID_CHARACTER", 'expected a name, found "b"', "b"]);
});

test("to word an error, no function of a rule is called on text that is not in the input", () => {
  const seen = new Set();
  const note = (text) => (seen.add(text) ? text : "");
  const dialect = defineDialect([
    { kind: "WORD", label: "a name", match: /[a-z$]+/i, value: note, accept: note },
    { kind: "DIGITS", label: "an amount", match: /[\d.]+/, value: note },
    { kind: "QUOTED", label: "a title", match: /["'].*/, string: note },
    { kind: "MARK", match: /[(;]/, value: note },
  ]);
  const t = new Tokenizer(";", { dialect });
  for (const type of ["Identifier", "Float", "Integer", "String"]) t[`lookingAt${type}`]();
  expect(t.unexpected().reason).toBe(
    'expected a name, an amount, an integer or a title, found ";"',
  );
  expect([...seen]).toEqual([";"]);
});
