import { defineDialect, Tokenizer, tokenize } from "lookingat";
import { indented, json, lenientJson, proto, protobuf } from "lookingat/dialects";
import { describe, expect, test } from "vitest";
import { chunkSizes, cut, errorOf, forAll, soup, spelt } from "../../support/helpers.js";

const rules = [
  { kind: "SPACE", match: /\s/, skip: true },
  { kind: "NAME", match: /\w/ },
];
const dialect = defineDialect(rules, { lookahead: 1, lineEnds: "any" });

function positionOf(text, offset) {
  const lines = text.slice(0, offset).split(/\r\n?|\n/);
  return { line: lines.length, column: lines.at(-1).length + 1 };
}

test("CR, LF and CRLF each end a line, wherever chunks are cut or reading starts", () => {
  forAll([soup([..."a \r\n"]), chunkSizes], (text, sizes) => {
    for (const token of tokenize(cut(text, sizes), { dialect, start: sizes[0] - 1 })) {
      expect(token).toMatchObject(positionOf(text, token.start));
    }
  });
});

test("lines are counted in the text that chunks leave behind", () => {
  const text = "a\r\nb\rc\n\r\n\r".repeat(3000);
  for (const size of [7, 100, 1001]) {
    const last = [...tokenize(cut(text, [size]), { dialect })].at(-1);
    expect(last).toMatchObject(positionOf(text, last.start));
  }
});

test("a frame shows those lines", () => {
  const t = new Tokenizer("a\rb\r\rc\nd", { dialect });
  expect(t.parseError("why", { start: 2, end: 6 }).frame()).toBe(
    "2 | b\n  | ^\n3 |\n  | ^\n4 | c\n  | ^",
  );
});

test("indentation follows them", () => {
  const tokens = tokenize("a\r b\n c\r\nd", { dialect: indented(dialect) });
  expect(Array.from(tokens, ({ kind }) => kind[0]).join("")).toBe("NNINNNNDNN");
});

test("other tables still take a lone CR for a line end only in a text with no LF", () => {
  const linesOf = (text) =>
    Array.from(tokenize(text, { dialect: defineDialect(rules) }), ({ line }) => line);
  expect([linesOf("a\rb\nc"), linesOf("a\rb")]).toEqual([
    [1, 1, 2],
    [1, 2],
  ]);
});

describe("a state that ends with its line", () => {
  const tableWith = (text) =>
    defineDialect(
      [
        ...rules,
        { kind: "MARK", match: ["(", ")"] },
        { kind: "OPEN", match: "'", push: "STRING", unclosed: "it is open", singleLine: true },
        { kind: "CLOSE", match: "'", in: "STRING", pop: true },
        { kind: "TEXT", match: text, in: "STRING" },
      ],
      { lookahead: 1 },
    );
  const [strict, loose] = [tableWith(/[^'\r\n]+/), tableWith(/[^']+/)];

  test.each([
    [strict, "'a\r\nb", ["OPEN '", "TEXT a", "INVALID ", "NAME b"]],
    [loose, "'a\nb''", ["OPEN '", "INVALID a", "NAME b", "OPEN '", "CLOSE '"]],
    [loose, "'a\\\r\nb'", ["OPEN '", "TEXT a\\\r\nb", "CLOSE '"]],
    [loose, "'\\\\\nb", ["OPEN '", "INVALID \\\\", "NAME b"]],
  ])("case %# gives an INVALID token there", (dialect, text, tokens) => {
    expect(spelt(text, { dialect })).toEqual(tokens);
  });

  test("is blamed on its opener", () => {
    const t = new Tokenizer(" 'a\nb", { dialect: strict });
    t.consume("'");
    t.consume("a");
    expect(t.unexpected()).toMatchObject({ message: "1:2: it is open", code: "UNCLOSED_STRING" });
  });

  test("gives the same tokens wherever chunks are cut", () => {
    forAll([soup([..."a'\\\r\n"]), chunkSizes], (text, sizes) => {
      for (const dialect of [strict, loose]) {
        expect(spelt(cut(text, sizes), { dialect })).toEqual(spelt(text, { dialect }));
      }
    });
  });

  test("does not upset indentation", () => {
    const tokens = spelt("('a\n)\nb", { dialect: indented(strict) });
    expect(tokens.slice(-4)).toEqual(["MARK )", "NEWLINE \n", "NAME b", "NEWLINE "]);
  });

  test("needs a reason", () => {
    expect(() => defineDialect([{ kind: "A", match: "a", singleLine: true }])).toThrow(
      "no unclosed",
    );
  });
});

test.each(["\n", "\r", "\r\n"])("readUntil(t.lineEnd) reads one line that ends in %j", (first) => {
  const dialect = defineDialect([{ kind: "NAME", match: /\w+/ }], {
    lineEnds: "any",
    lookahead: 1,
  });
  const text = `a b${first}c d\r\ne f\rg h\ni j`;
  for (const input of [text, cut(text, [1])]) {
    const t = new Tokenizer(input, { dialect });
    const lines = [];
    while (!t.atEnd())
      lines.push(t.consumeKind("NAME").text + t.readUntil(t.lineEnd, { allowEnd: true }));
    expect(lines).toEqual(["a b", "c d", "e f", "g h", "i j"]);
  }
});

test.each(Object.entries({ protobuf, proto, json, lenientJson }))(
  "in %s, an unclosed string ends before a CRLF",
  (_, dialect) => {
    for (const input of ['"a\r\n1', cut('"a\r\n1', [1])]) {
      expect(spelt(input, { dialect })).toEqual(['INVALID "a', "INTEGER 1"]);
      const error = errorOf(() => new Tokenizer(input, { dialect }).consumeString());
      expect(error).toMatchObject({ code: "UNCLOSED_STRING", start: 0, end: 2 });
    }
  },
);
