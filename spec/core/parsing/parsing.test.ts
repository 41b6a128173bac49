import {
  commentsBefore,
  consumeList,
  consumeOneOf,
  consumePrefix,
  defineDialect,
  lookingAtOneOf,
  nested,
  readMatch,
  Tokenizer,
  tokenize,
  tryConsumeOneOf,
  tryConsumePrefix,
} from "lookingat";
import { indented, protobuf } from "lookingat/dialects";
import { describe, expect, test } from "vitest";
import { bytes, chunkSizes, cut, errorOf, forAll, soup } from "../../support/helpers.js";

const at = (text, options?) => new Tokenizer(text, options);
const integer = (t) => t.consumeInt32();

describe("one of several", () => {
  const choices = ["+", "-", { kind: "STRING" }];

  test("gives the text, or the token of a kind", () => {
    const t = at('- "a" x');
    expect([lookingAtOneOf(t, choices), consumeOneOf(t, choices)]).toEqual([true, "-"]);
    expect(tryConsumeOneOf(t, choices)).toMatchObject({ kind: "STRING", value: "a", start: 2 });
    expect([lookingAtOneOf(t, choices), tryConsumeOneOf(t, choices)]).toEqual([false, undefined]);
    expect(errorOf(() => consumeOneOf(t, choices)).reason).toBe(
      'expected "+", "-" or STRING, found "x"',
    );
  });
});

describe("a list", () => {
  const square = { open: "[", close: "]" };

  test.each([
    ["[] x", square, []],
    ["[1, -2] x", square, [1, -2]],
    ["[1, 2,] x", { ...square, trailing: true }, [1, 2]],
    ["1; 2 x", { separator: ";" }, [1, 2]],
    ["1 'and' 2) x", { separator: { kind: "STRING" }, close: ")" }, [1, 2]],
    ["[1, 2; 3;] x", { ...square, separator: [",", ";"], trailing: true }, [1, 2, 3]],
    ["[1 2] x", { ...square, separator: null }, [1, 2]],
    ["[] x", { ...square, separator: null }, []],
    ["[1] x", { ...square, nonEmpty: true }, [1]],
    ["| 1 | 2 x", { separator: "|", leading: true }, [1, 2]],
    ["is 1 & 2 x", { open: "is", separator: "&", leading: true, optional: true }, [1, 2]],
    ["x", { ...square, nonEmpty: true, optional: true }, []],
  ])("reads %j", (text, options, items) => {
    const t = at(text);
    expect([consumeList(t, integer, options), t.text]).toEqual([items, "x"]);
  });

  test.each([
    ["1", square, '1:1: expected "[", found "1"'],
    ["[,]", { ...square, trailing: true }, '1:2: expected "]" or an integer, found ","'],
    ["[1 2]", square, '1:4: expected "," or "]", found "2"'],
    ["[1, x", square, '1:5: expected an integer (int32), found "x"'],
    ["[1, x", { ...square, trailing: true }, '1:5: expected "]" or an integer, found "x"'],
    ["", {}, "1:1: expected an integer (int32), found the end of the input"],
    ["[]", { ...square, nonEmpty: true }, '1:2: expected an integer (int32), found "]"'],
    ["[1, 2]", { ...square, separator: null }, '1:3: expected "]" or an integer, found ","'],
    ["[,]", { ...square, leading: true }, '1:3: expected an integer (int32), found "]"'],
    ["1 x", { separator: null }, '1:3: expected the end of the input or an integer, found "x"'],
  ])("refuses %j", (text, options, message) => {
    expect(errorOf(() => consumeList(at(text), integer, options)).message).toBe(message);
  });

  test("names a trailing comma, and points back to an opener however far away", () => {
    expect(errorOf(() => consumeList(at("[1,]"), integer, square)).hint).toMatch("trailing comma");
    const chunks = cut(` [${"1,\n".repeat(9999)}1`, [100]);
    expect(errorOf(() => consumeList(at(chunks), integer, square)).related).toMatchObject([
      { line: 1, column: 2, start: 1, end: 2, label: "opened here" },
    ]);
  });

  test("with no separator, ends with the input or points back to its opener", () => {
    expect(consumeList(at("1 2"), integer, { separator: null })).toEqual([1, 2]);
    const read = (text, item) =>
      errorOf(() => consumeList(at(text), item, { ...square, separator: null }));
    expect(read(" [1 2", integer)).toMatchObject({
      code: "UNEXPECTED_END",
      related: [{ column: 2 }],
    });
    expect(read("[1 x]", (t) => t.tryConsumeInteger()).column).toBe(4);
  });

  test("cannot trail without a closer, or be absent without an opener", () => {
    expect(() => consumeList(at("1"), integer, { optional: true })).toThrow(TypeError);
    expect(() => consumeList(at("1,"), integer, { trailing: true })).toThrow(TypeError);
  });
});

test("nesting has a limit, which counts only what is still open", () => {
  const group = (t) => nested(t, () => consumeList(t, group, { open: "(", close: ")" }), 3);
  expect(group(at("((()), (()))"))).toEqual([[[]], [[]]]);
  const t = at("(".repeat(1e5));
  const mark = t.mark();
  for (const _ of [1, 2]) {
    expect(errorOf(() => group(t))).toMatchObject({ code: "LIMIT_EXCEEDED", column: 4 });
    t.reset(mark);
  }
});

test("the recursionLimit is the default limit", () => {
  const group = (t) => nested(t, () => consumeList(t, group, { open: "(", close: ")" }));
  const deep = "(".repeat(300) + ")".repeat(300);
  expect(errorOf(() => group(at(deep))).column).toBe(101);
  expect(errorOf(() => group(at(deep, { recursionLimit: 7 }))).column).toBe(8);
  expect(group(at(deep, { recursionLimit: 300 })).flat(Infinity)).toEqual([]);
});

describe("the comments before a token", () => {
  const table = defineDialect(
    [
      { kind: "SPACE", match: /\s+/, skip: true },
      { kind: "NOTE", match: /#.*/, comment: true, value: (text) => text.slice(1) },
      { kind: "NAME", match: /\w+/ },
      { kind: "QUOTE", match: '"', push: "STRING" },
      { kind: "QUOTE", match: '"', in: "STRING", pop: true },
      { kind: "TEXT", match: /[^"]+/, in: "STRING" },
    ],
    { lookahead: 1 },
  );

  test.each([protobuf, table, indented(table)])("are those that dialect %# can keep", (dialect) => {
    forAll([soup([...'a" \n\n', "# b", "#"]), chunkSizes], (text, sizes) => {
      const t = at(cut(text, sizes), { dialect });
      const all = [];
      for (; !t.atEnd(); t.nextToken()) all.push(...commentsBefore(t), t.peek(0));
      all.push(...commentsBefore(t));
      expect(all).toEqual([...tokenize(text, { dialect, comments: "keep" })]);
    });
  });

  test("stay in reach in long chunked input, and leave errors as they were", () => {
    const t = at(cut(`${"a ".repeat(9999)}\n${"# note\n".repeat(9999)}b`, [100]));
    while (t.tryConsume("a"));
    const comments = commentsBefore(t);
    expect([comments.length, comments[0].line, t.previousEnd]).toEqual([9999, 2, 19997]);
    expect(t.unexpected().message).toBe('10001:1: expected "a", found "b"');
    expect(commentsBefore(at("# a", { comments: "keep" }))).toEqual([]);
  });
});

test("a prefix comes off a token, and the rest is scanned again", () => {
  const dialect = defineDialect([
    { kind: "OP", match: [">", ">>", ">=", ">>=", "="] },
    { kind: "NAME", match: /\w+/ },
  ]);
  const t = at(">>=a", { dialect });
  const mark = t.mark();
  consumePrefix(t, ">");
  expect([t.previousEnd, t.text, tryConsumePrefix(t, ">"), t.text]).toEqual([1, ">=", true, "="]);
  expect(errorOf(() => consumePrefix(t, ">")).message).toBe('1:3: expected ">", found "="');
  t.reset(mark);
  expect(t.text).toBe(">>=");
});

describe("readMatch", () => {
  test("reads from the end of the last token, and moves nothing if it fails", () => {
    const t = at("x /a b/gi ;");
    t.consume("x");
    expect([t.text, readMatch(t, /\//), t.text]).toEqual(["/", undefined, "/"]);
    expect([...readMatch(t, /^ *\/(.*?)\/(\w*)/g)]).toEqual([" /a b/gi", "a b", "gi"]);
    expect(t.parseErrorPreviousToken("why")).toMatchObject({ start: 1, end: 9 });
    expect(t.text).toBe(";");
  });

  test("gives what the pattern gives on the whole text, wherever chunks are cut", () => {
    const patterns = [/a*/, /a.*?b/s, /(?:ab)+$/, /a(?!ab)/, /(a+)b\1/, /\w+\b/, /.{0,9}/u];
    forAll([soup([..."aab \n😀"]), chunkSizes], (text, sizes) => {
      for (const pattern of patterns) {
        const expected = new RegExp(pattern, `${pattern.flags}y`).exec(text)?.[0];
        expect(readMatch(at(cut(text, sizes)), pattern)?.[0]).toBe(expected);
      }
    });
  });

  test("keeps to the limit on tokens, and refuses bad bytes", () => {
    const codeOf = (t, pattern) => errorOf(() => readMatch(t, pattern)).code;
    const long = "a".repeat(99);
    expect(codeOf(at(long, { maxTokenLength: 9 }), /a*/)).toBe("LIMIT_EXCEEDED");
    expect(codeOf(at(cut(long, [1]), { maxTokenLength: 9 }), /a*b/)).toBe("LIMIT_EXCEEDED");
    expect(codeOf(at("ab".repeat(2e7)), /(a|(b))*c/)).toBe("LIMIT_EXCEEDED");
    expect(codeOf(at(bytes([0x61, 0xe9])), /.*/)).toBe("INVALID_ENCODING");
  });

  test("is what readUntil names for a pattern", () => {
    expect(() => at("axb").readUntil(/x/)).toThrow(/must be a string.*readMatch/);
  });
});

test("a prefix may be the whole token, and cannot be empty", () => {
  const t = new Tokenizer("> a");
  expect([tryConsumePrefix(t, ">"), t.text]).toEqual([true, "a"]);
  expect(() => tryConsumePrefix(t, "")).toThrow(TypeError);
});
