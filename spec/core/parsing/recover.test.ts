// biome-ignore-all lint/suspicious/noTemplateCurlyInString: the language has holes in its strings
import { consumeList, defineDialect, nested, recover, Tokenizer, unescaper } from "lookingat";
import { indented, protobuf } from "lookingat/dialects";
import { describe, expect, test } from "vitest";
import { chunkSizes, cut, forAll, soup } from "../../support/helpers.js";

const rules = [
  { kind: "SPACE", match: /\s+/, skip: true },
  { kind: "NAME", match: /[a-z]+/ },
  { kind: "NUMBER", match: /\d+/ },
  { kind: "MARK", match: [..."=;,()[]"] },
  { kind: "MARK", match: "}", pop: true },
  { kind: "MARK", match: '"', push: "STRING", unclosed: "this string never ends" },
  { kind: "MARK", match: '"', in: "STRING", pop: true },
  { kind: "MARK", match: "${", in: "STRING", push: "DEFAULT" },
  { kind: "TEXT", match: /(?:[^"\\$]|\\.)+/, in: "STRING", string: unescaper({ quotes: 0 }) },
];
const plain = defineDialect([...rules, { kind: "MARK", match: "{" }], { lookahead: 1 });
const pushing = defineDialect([...rules, { kind: "MARK", match: "{", push: "DEFAULT" }]);

// statement = [ "if", value ], "{", { statement }, "}" | name, "=", value, ";"
// value     = number | name | string | "(", values, ")" | "[", { value, ";" }, "]"
function read(text, dialect = plain) {
  const t = new Tokenizer(text, { dialect });
  const names = [];
  const options = { errors: [], after: [";"], before: ["}"] };
  function statement() {
    if (t.tryConsume("if")) value();
    else if (!t.lookingAt("{")) return assignment();
    t.consume("{");
    while (!t.tryConsume("}")) recover(t, statement, options);
  }
  function assignment() {
    const name = t.consumeIdentifier();
    t.consume("=");
    value();
    t.consume(";");
    names.push(name);
  }
  function value() {
    if (t.lookingAt("(")) consumeList(t, value, { open: "(", close: ")" });
    else if (t.lookingAt("[")) consumeList(t, value, { open: "[", close: "]", separator: ";" });
    else if (t.tryConsume('"')) string();
    else t.tryConsumeKind("NUMBER") ?? t.consumeKind("NAME");
  }
  function string() {
    while (!t.tryConsume('"')) {
      if (t.tryConsumeKind("TEXT")) continue;
      t.consume("${");
      value();
      t.consume("}");
    }
  }
  while (!t.atEnd()) recover(t, statement, options);
  return [names.join(""), options.errors.map(({ start }) => start)];
}

/** Reads a text in which each place of an error is marked. */
function expectErrors(marked, names, dialect?) {
  const starts = Array.from(marked.matchAll(/«/g), ({ index }, i) => index - i);
  expect(read(marked.replaceAll("«", ""), dialect)).toEqual([names, starts]);
}

describe.each([
  ["is a bracket", plain],
  ["pushes a state", pushing],
])("where a brace %s", (_, dialect) => {
  test.each([
    ["a = 1; b = «; c «2; d = 3;", "ad"],
    ["«1; «2; «3;", ""],
    ["{ a = «} b = 1;", "b"],
    ["a = «{ b = 1; } ; c = 1;", "c"],
    ["«} a = 1;", "a"],
    ["a = «; «} b = 1;", "b"],
    ["a = «; { { b = 1;«", "b"],
    ["{ a =«", ""],
    // States
    ['{ a = "«\\q ${y} z"; b = 2; }', "b"],
    ['a = 1 «2 ";"; b = 2;', "b"],
    ['{ a = "${ «; "}" } ;"; b = «; c = 1; }', "c"],
    ['a = ("(" «1); b = «; c = (1);', "c"],
    ['{ a = 1; b = «"x; c = 1; }', "a"],
    // Brackets that the rule has opened
    ["a = [1 «2; 3; (4)]; b = 1;", "b"],
    ["a = 1 «[2; 3]; b = 1;", "b"],
    // Brackets that are never closed
    ["a = (1«; b = 2; c = (3«; d = (4);", "bd"],
    ["{ a = ([1 «2; b = 2; } c = «;", "b"],
    ["a = (1«]; b = 2;", "b"],
    // A block that has lost or gained a brace
    ["if a «b = 1; c = 1; } d = «; e = 1;", "ce"],
    ["{ a = «} } b = 1;", "b"],
    ["{ a = «{ 1; b = 2; }", ""],
  ])("%s reads on", (marked, names) => expectErrors(marked, names, dialect));
});

test("an opener that is never closed does not swallow the file", () => {
  expectErrors("a = «{ 1; b = «; c = 1;", "c");
});

test("many such openers are looked past only once", () => {
  let scans = 0;
  const scan = (cursor) => ++scans && plain.scan(cursor);
  expect(read("a=(1;".repeat(500), { ...plain, scan })[1]).toHaveLength(500);
  expect(scans).toBeLessThan(500 * 5 * 4);
});

test("it ends on any text, with the same errors in order wherever chunks are cut", () => {
  forAll([soup([...'{}()[]"a=1;§ ', "${", "a="]), chunkSizes], (text, sizes) => {
    const result = read(text);
    expect(result[1]).toEqual([...new Set(result[1])]);
    expect(read(cut(text, sizes))).toEqual(result);
  });
});

test("a state that the rule pushed by hand is left", () => {
  const dialect = defineDialect([
    { kind: "KEY", match: /\w/ },
    { kind: "MARK", match: ";" },
    { kind: "VALUE", match: /\d/, in: "VALUE" },
  ]);
  const t = new Tokenizer("a1;bx;c3;", { dialect });
  const [values, errors] = [[], []];
  function pair() {
    t.consumeKind("KEY");
    t.pushState("VALUE");
    values.push(t.consumeKind("VALUE").text);
    t.popState();
    t.consume(";");
  }
  while (!t.atEnd()) recover(t, pair, { errors, after: [";"] });
  expect([values, errors.length, t.state]).toEqual([["1", "3"], 1, "DEFAULT"]);
});

test("brackets of an attempt that was undone do not count", () => {
  const t = new Tokenizer("( a; b ); c");
  function attempt() {
    const mark = t.mark();
    t.consume("(");
    t.reset(mark);
    t.consume("(");
    t.consume("x");
  }
  recover(t, attempt, { errors: [], after: [";"] });
  expect(t.text).toBe("c");
});

test("an indented block that the rule has entered is skipped whole", () => {
  const t = new Tokenizer("a\n  1\n  b\nc\n", { dialect: indented(protobuf) });
  const rule = () =>
    ["IDENTIFIER", "NEWLINE", "INDENT", "IDENTIFIER"].map((kind) => t.consumeKind(kind));
  recover(t, rule, { errors: [], after: [{ kind: "NEWLINE" }, { kind: "DEDENT" }] });
  expect(t.text).toBe("c");
});

describe("with blocks of keywords and no terminators", () => {
  const dialect = defineDialect([
    { kind: "SPACE", match: /\s+/, skip: true },
    { kind: "NAME", match: /\w+/, keywords: ["if", "then", "do", "end"], ignoreCase: true },
    { kind: "MARK", match: [..."=+()"] },
  ]);

  test.each([
    ["if a «= 1 then b = c end d = e\nf = g", "f"],
    ["IF a «b THEN\nDO c = d END\nEND\nf = g", "f"],
    ["do if «then a = b end end f = g", "f"],
    ["x = «= 1\ny = «= 2\nz = «= 3\nf = g", "f"],
    ["do\n  x = «= a +\n    b + (\n  c)\n  f = g\nend", "f"],
    ["x = (a\n«f = g", "f"],
    ["fi «a then\nend\nf = g", "f"],
  ])("%j reads on", (marked, expected) => {
    const t = new Tokenizer(marked.replaceAll("«", ""), { dialect });
    const brackets = { if: "end", do: "end" };
    const options = { errors: [], before: ["end"], atNewLine: true, brackets };
    let names = "";
    function value() {
      if (t.tryConsume("(")) consumeList(t, value, { close: ")" });
      else t.consumeIdentifier();
    }
    function statement() {
      if (t.tryConsume("if")) {
        value();
        t.consume("then");
      } else if (!t.tryConsume("do")) {
        const name = t.consumeIdentifier();
        t.consume("=");
        consumeList(t, value, { separator: "+" });
        names += name;
        return;
      }
      while (!t.tryConsume("end")) recover(t, statement, options);
    }
    while (!t.atEnd()) recover(t, statement, options);
    const starts = Array.from(marked.matchAll(/«/g), ({ index }, i) => index - i);
    expect([names, options.errors.map(({ start }) => start)]).toEqual([expected, starts]);
  });
});

test("a limit and a bug pass through", () => {
  const options = { errors: [] };
  const at = (parse) => () => recover(new Tokenizer("a"), parse, options);
  expect(at((t) => nested(t, () => {}, 0))).toThrow("deeply");
  expect(at((t) => t.popState())).toThrow(RangeError);
  expect(options.errors).toEqual([]);
});

test("after going back, an error of the abandoned attempt is found again", () => {
  const t = new Tokenizer("x; a; 1;");
  const number = () => [t.consumeInt32(), t.consume(";")];
  const errors = [];
  recover(t, number, { errors, after: [";"] });
  const mark = t.mark();
  recover(t, number, { errors: [], after: [";"] });
  t.reset(mark);
  while (!t.atEnd()) recover(t, number, { errors, after: [";"] });
  expect(errors.map(({ start }) => start)).toEqual([0, 3]);
});

test("raw text after an INDENT opens no block", () => {
  const t = new Tokenizer("a\n  b 1\n  c\nd\n", { dialect: indented(protobuf) });
  for (const kind of ["IDENTIFIER", "NEWLINE", "INDENT"]) t.consumeKind(kind);
  recover(t, () => [t.readUntil("b"), t.consume("z")], {
    errors: [],
    after: [{ kind: "NEWLINE" }],
  });
  expect(t.text).toBe("c");
});
