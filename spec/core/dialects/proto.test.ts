import { Tokenizer, tokenize } from "lookingat";
import { proto } from "lookingat/dialects";
import { expect, test } from "vitest";
import { chunkSizes, cut, forAll, soup } from "../../support/helpers.js";

const options = { dialect: proto, comments: "keep" };
const at = (text) => new Tokenizer(text, { dialect: proto });
const tokens = (input) => Array.from(tokenize(input, options), ({ kind, value }) => [kind, value]);

test("CR ends a line only in a text with no LF", () => {
  const kinds = (text) => tokens(text).map(([kind]) => kind);
  expect(kinds("// a\rb 'c\r'")).toEqual(["COMMENT", "IDENTIFIER", "INVALID", "INVALID"]);
  expect(kinds("// a\rb\n'c\r'")).toEqual(["COMMENT", "STRING"]);
});

test("kinds and values", () => {
  expect(tokens("a.b=0X1F 017 1.5e3 'c\\n' # / // d\r\n/*/ e\n*/")).toEqual([
    ["IDENTIFIER", "a"],
    ["SYMBOL", "."],
    ["IDENTIFIER", "b"],
    ["SYMBOL", "="],
    ["INTEGER", 31],
    ["INTEGER", 15],
    ["FLOAT", 1500],
    ["STRING", "c\n"],
    ["SYMBOL", "#"],
    ["SYMBOL", "/"],
    ["COMMENT", "// d"],
    ["COMMENT", "/*/ e\n*/"],
  ]);
});

test("literals are those of .proto files, not of text format", () => {
  expect(at("- 0x10").consumeDouble()).toBe(-16);
  expect(at("-inf").consumeDouble()).toBe(-Infinity);
  expect(at("Infinity").tryConsumeDouble()).toBeUndefined();
  expect(["true", "True", "1"].map((text) => at(text).tryConsumeBoolean())).toEqual([
    true,
    undefined,
    undefined,
  ]);
  expect(at(String.raw`"\ud83d\ude00" /**/ '\X41'`).consumeString()).toBe("😀A");
  expect([...at(String.raw`"\777\udc80"`).consumeByteString()]).toEqual([255, 0xed, 0xb2, 0x80]);
});

test.each([
  ["1.5f", "INVALID_NUMBER", 0],
  ["09", "INVALID_NUMBER", 0],
  ['"a', "UNCLOSED_STRING", 0],
  ['"a\\U00200000"', "INVALID_ESCAPE", 2],
  ['"a\0"', "INVALID_CHARACTER", 2],
  ["/*/", "UNCLOSED_COMMENT", 0],
])("%j is malformed", (text, code, start) => {
  expect(at(text).unexpected("x")).toMatchObject({ code, start });
});

test("tokens are the same wherever the chunks are cut", () => {
  const pieces = [..."/*\"'\\ \n\r\0#.a1fé😀", "//", "/*", "*/", "\\u00", "e9", "0x"];
  forAll([soup(pieces, 30), chunkSizes], (text, sizes) => {
    expect([...tokenize(cut(text, sizes), options)]).toEqual([...tokenize(text, options)]);
  });
});
