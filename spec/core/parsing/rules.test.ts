import {
  consumeBetween,
  consumeList,
  defineDialect,
  lookingAtOneOf,
  nested,
  spanned,
  Tokenizer,
  tryConsumeOneOf,
} from "lookingat";
import { indented, protobuf } from "lookingat/dialects";
import { describe, expect, test } from "vitest";
import { cut, errorOf } from "../../support/helpers.js";

describe("spanned", () => {
  // statement = name, ( NEWLINE | ":", NEWLINE, INDENT, { statement }, DEDENT )
  const statement = (t) =>
    spanned(t, () => {
      t.consumeIdentifier();
      const hasBlock = t.tryConsume(":");
      t.consumeKind("NEWLINE");
      const block = { open: { kind: "INDENT" }, close: { kind: "DEDENT" }, separator: null };
      return { body: hasBlock ? consumeList(t, statement, block) : [] };
    });

  test("leaves out the layout and the comments at the end of a rule", () => {
    const text = "# top\na:\n  b:\n    c  # note\n\n  # more\nd";
    const texts = ({ start, end, body }) => [text.slice(start, end), ...body.flatMap(texts)];
    for (const input of [text, cut(text, [1])]) {
      const t = new Tokenizer(input, { dialect: indented(protobuf) });
      expect(consumeList(t, statement, { separator: null }).flatMap(texts)).toEqual([
        "a:\n  b:\n    c",
        "b:\n    c",
        "c",
        "d",
      ]);
    }
  });

  test("is right after going back, and after raw text", () => {
    const t = new Tokenizer("a\nb\nraw!", { dialect: indented(protobuf) });
    const first = spanned(t, () => {
      t.nextToken();
      t.nextToken();
      const mark = t.mark();
      t.nextToken();
      t.nextToken();
      t.reset(mark);
      return {};
    });
    const second = spanned(t, () => ({
      parts: [t.consume("b"), t.consumeKind("NEWLINE"), t.readUntil("!")],
    }));
    expect([first, second]).toMatchObject([
      { start: 0, end: 1 },
      { start: 2, end: 8 },
    ]);
  });

  test("gives the rule's own object, an empty span if nothing was consumed, and no object for none", () => {
    const t = new Tokenizer("  a");
    const node = {};
    expect(spanned(t, () => node)).toBe(node);
    expect([node, spanned(t, () => undefined)]).toEqual([{ start: 2, end: 2 }, undefined]);
  });
});

describe("consumeBetween", () => {
  const number = (t) => t.consumeInt32();

  test("gives what its rule gives", () => {
    const t = new Tokenizer("(1) a 2");
    expect(consumeBetween(t, "(", ")", number)).toBe(1);
    expect(consumeBetween(t, { kind: "IDENTIFIER" }, { kind: "END" }, number)).toBe(2);
  });

  test("points back to the opener, however far chunks have moved on", () => {
    const text = `\n (${"1 ".repeat(50_000)}]`;
    const numbers = (t) => {
      while (t.tryConsumeInteger());
    };
    for (const input of [text, cut(text, [1000])]) {
      expect(errorOf(() => consumeBetween(new Tokenizer(input), "(", ")", numbers))).toMatchObject({
        reason: 'expected an integer or ")", found "]"',
        related: [{ start: 2, end: 3, line: 2, column: 2, label: "opened here" }],
      });
    }
  });

  test("blames no opener for other errors", () => {
    for (const text of ["1", "(a"]) {
      expect(errorOf(() => consumeBetween(new Tokenizer(text), "(", ")", number)).related).toEqual(
        [],
      );
    }
  });
});

test("a list with no opener shows none that is not its closer's", () => {
  const t = new Tokenizer("(a b");
  t.consume("(");
  expect(errorOf(() => consumeList(t, () => t.nextToken(), { close: "]" })).related).toEqual([]);
});

describe("splitClose", () => {
  const dialect = defineDialect([
    { kind: "NAME", match: /\w+/ },
    { kind: "MARK", match: ["<", ">", ">>", ">>>", ">=", "=", ","] },
  ]);
  function read(text, options = {}) {
    const t = new Tokenizer(text, { dialect });
    const list = { open: "<", close: ">", optional: true, splitClose: true, ...options };
    const type = () => [t.consumeIdentifier(), ...consumeList(t, type, list)];
    return [type(), t.remainder()];
  }

  test.each([
    ["Box<Set<b>>", ["Box", ["Set", ["b"]]], ""],
    ["A<b,C<D<e>>>=x", ["A", ["b"], ["C", ["D", ["e"]]]], "=x"],
    ["A<B<>>>", ["A", ["B"]], ">"],
    ["A<b>=", ["A", ["b"]], "="],
  ])("reads %s", (text, tree, rest) => expect(read(text)).toEqual([tree, rest]));

  test("goes with a trailing separator, and with its error", () => {
    expect(read("A<B<c,>>", { trailing: true })).toEqual([["A", ["B", ["c"]]], ""]);
    expect(errorOf(() => read("A<B<c,>>")).hint).toBe("remove the trailing comma");
  });

  test("is needed, and needs a text", () => {
    expect(errorOf(() => read("A<B<c>>", { splitClose: false })).reason).toMatch('found ">>"');
    expect(() => read("A<b>", { close: { kind: "MARK" } })).toThrow(TypeError);
  });
});

test("left recursion is named, and deep nesting is not taken for it", () => {
  const sum = (t) => [nested(t, sum), t.consume("+")];
  const group = (t) => (t.tryConsume("(") ? nested(t, group) : sum(t));
  expect(errorOf(() => group(new Tokenizer("(((1")))).toMatchObject({
    code: "LIMIT_EXCEEDED",
    reason: "this nests too deeply: more than 100 levels, and nothing was consumed in the last 98",
    hint: expect.stringContaining("left recursion"),
  });
  expect(errorOf(() => group(new Tokenizer("(".repeat(200))))).toMatchObject({
    reason: "this nests too deeply: more than 100 levels",
    hint: undefined,
  });
});

describe("a choice of several texts", () => {
  const JOINS = ["join", ["left", "join"], ["left", "outer", "join"], "left"];

  test.each([
    ["join a", "join"],
    ["left a", "left"],
    ["left  join a", "left join"],
    ["left outer # why\n join a", "left outer join"],
    ["a", undefined],
  ])("in %j, the longest that fits is %j", (text, chosen) => {
    const t = new Tokenizer(cut(text, [1]));
    expect(lookingAtOneOf(t, JOINS)).toBe(chosen !== undefined);
    expect([tryConsumeOneOf(t, JOINS), t.text]).toEqual([chosen, "a"]);
  });

  test.each([
    ["not nul", 'expected "in", "null" or "like", found "nul"', 4, 'did you mean "null"?'],
    ["not like a", 'expected "any", found "a"', 9, undefined],
    ["nor null", 'expected "not" or ";", found "nor"', 0, 'did you mean "not"?'],
  ])("%j is blamed where the longest breaks off", (text, reason, start, hint) => {
    const t = new Tokenizer(text);
    expect(
      tryConsumeOneOf(t, [
        ["not", "null"],
        ["not", "like", "any"],
      ]),
    ).toBeUndefined();
    expect(tryConsumeOneOf(t, [["not", "in"]])).toBeUndefined();
    expect(errorOf(() => t.consume(";"))).toMatchObject({ reason, start, hint });
    expect(t.start).toBe(0);
  });

  test.each(["Int32", "Double", "String"])("consume%s blames that token too", (type) => {
    const t = new Tokenizer("group bt");
    tryConsumeOneOf(t, [["group", "by"]]);
    expect(errorOf(() => t[`consume${type}`]()).reason).toBe('expected "by", found "bt"');
  });

  test("is read anew after a change of state", () => {
    const dialect = defineDialect([
      { kind: "SPACE", match: " ", skip: true, in: "*" },
      { kind: "WORD", match: /\w+/ },
      { kind: "LETTER", match: /\w/, in: "LETTERS" },
    ]);
    const t = new Tokenizer("a bc", { dialect });
    lookingAtOneOf(t, [["a", "z"]]);
    t.pushState("LETTERS");
    expect([
      tryConsumeOneOf(t, [
        ["a", "bc"],
        ["a", "b"],
      ]),
      t.text,
    ]).toEqual(["a b", "c"]);
  });

  test("cannot be empty", () => {
    expect(() => lookingAtOneOf(new Tokenizer("a"), [[]])).toThrow("is empty");
  });

  test("leaves no trace once its first token has been consumed", () => {
    const t = new Tokenizer("not a b");
    tryConsumeOneOf(t, [["not", "null"]]);
    t.consume("not");
    t.consume("a");
    expect(errorOf(() => t.consume(";")).reason).toBe('expected ";", found "b"');
  });
});
