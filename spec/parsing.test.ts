import {
  consumeList,
  consumeOneOf,
  consumePrefix,
  defineDialect,
  lookingAtOneOf,
  nested,
  readMatch,
  recover,
  Tokenizer,
  tryConsumeOneOf,
  tryConsumePrefix,
} from "lookingat";
import { describe, expect, test } from "vitest";
import { bytes, chunkSizes, cut, errorOf, forAll, soup } from "./support/helpers.js";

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

  test("cannot trail without a closer", () => {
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

describe("recovery", () => {
  // statement = "{", { statement }, "}" | name, "=", integer, ";"
  function read(text) {
    const t = at(text);
    const names = [];
    const options = { errors: [], after: [";"], before: ["}"] };
    function statement() {
      if (t.tryConsume("{")) {
        while (!t.tryConsume("}")) recover(t, statement, options);
        return;
      }
      const name = t.consumeIdentifier();
      t.consume("=");
      t.consumeInt32();
      t.consume(";");
      names.push(name);
    }
    while (!t.atEnd()) recover(t, statement, options);
    return [names.join(""), options.errors.map(({ column }) => column)];
  }

  test.each([
    ["a = 1; b = ; c 2; d = 3;", "ad", [12, 16]],
    ["{ a = } b = 1;", "b", [7]],
    ["a = { b = 1; } ; c = 1;", "c", [5]],
    ["} a = 1;", "a", [1]],
    ["{ { a = 1;", "a", [11]],
    ["{ a =", "", [6]],
    ['a = "x\nb; c = 1;', "c", [5]],
  ])("reads on in %j", (text, names, columns) => {
    expect(read(text)).toEqual([names, columns]);
  });

  test("ends on any text, with errors in order", () => {
    forAll([soup([..."{}a=1;§", " "])], (text) => {
      const [, columns] = read(text);
      expect(columns).toEqual([...new Set(columns)].sort((a, b) => a - b));
    });
  });

  test("lets a limit and a bug through", () => {
    const options = { errors: [] };
    expect(() => recover(at("a"), (t) => nested(t, integer, 0), options)).toThrow("deeply");
    expect(() => recover(at("a"), (t) => t.popState(), options)).toThrow(RangeError);
    expect(options.errors).toEqual([]);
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
