import { createRequire } from "node:module";
import { ParseError, Tokenizer } from "lookingat";
import { parse } from "lookingat/textproto";
import { describe, expect, test } from "vitest";
import { bytes, cut, errorOf } from "../../support/helpers.js";

function frameAt(text, part) {
  const start = text.indexOf(part);
  return new Tokenizer(text).parseError("why", { start, end: start + part.length }).frame();
}

test("a ParseError is a SyntaxError with its place", () => {
  const error = new Tokenizer("\n  key", { fileName: "app.conf" }).parseError("why");
  expect(error).toBeInstanceOf(SyntaxError);
  expect(error).toMatchObject({ message: "app.conf:2:3: why", code: "CUSTOM", reason: "why" });
  expect(error).toMatchObject({ fileName: "app.conf", line: 2, column: 3, start: 3, end: 6 });
});

test("the ESM and CommonJS builds share the class", { tags: "built" }, () => {
  const require = createRequire(import.meta.url);
  expect(() => require("lookingat/textproto").parse("{")).toThrow(ParseError);
  expect(() => parse("{")).toThrow(require("lookingat").ParseError);
  expect(new SyntaxError()).not.toBeInstanceOf(ParseError);
});

test("a subclass has only its own instances", () => {
  class Mine extends ParseError {}
  const mine = new Mine("why", { start: 0, end: 0, line: 1, column: 1 });
  const plain = errorOf(() => parse("{"));
  expect([mine instanceof Mine, mine instanceof ParseError, plain instanceof Mine]).toEqual([
    true,
    true,
    false,
  ]);
});

describe("a frame", () => {
  test.each([
    ["tabs", "\ta:\tbad", "1 |     a:    bad\n  |           ^^^"],
    ["wide characters", '"世界😀" bad', '1 | "世界😀" bad\n  |          ^^^'],
    ["combining marks", '"e\u0301" bad', '1 | "e\u0301" bad\n  |     ^^^'],
    ["joined emoji", "👩‍👩‍👧🇩🇪 bad", "1 | 👩‍👩‍👧🇩🇪 bad\n  |      ^^^"],
    ["controls", "\x1b[2J bad", "1 | \\u001B[2J bad\n  |           ^^^"],
    ["CRLF", "a\r\nbad\r\n", "2 | bad\n  | ^^^"],
  ])("keeps the underline in place after %s", (_, text, frame) => {
    expect(frameAt(text, "bad")).toBe(frame);
  });

  test("spans lines", () => {
    expect(frameAt("a b\ncd e", "b\ncd")).toBe("1 | a b\n  |   ^\n2 | cd e\n  | ^^");
  });

  test("says where it leaves lines out", () => {
    const frame = frameAt("a\nb\nc\nd", "a\nb\nc\nd");
    expect(frame).toBe("1 | a\n  | ^\n2 | b\n  | ^\n3 | c\n  | ^\n...");
  });

  test.each([
    ["foo\n", "1 | foo\n2 |\n  | ^"],
    ["foo\n\n\n", "1 | foo\n...\n4 |\n  | ^"],
    ["foo\r\n \r\n  ", "1 | foo\n...\n3 |\n  |   ^"],
    ["foo ", "1 | foo\n  |     ^"],
    ["\n\n", "3 |\n  | ^"],
  ])("at the end of %j shows the last text", (text, frame) => {
    expect(new Tokenizer(text).parseError("why", { start: text.length }).frame()).toBe(frame);
  });

  test("takes a start past its end for an empty range", () => {
    const error = new Tokenizer("one two").parseError("why", { start: 4, end: 1 });
    expect([error.end, error.frame()]).toEqual([4, "1 | one two\n  |     ^"]);
  });

  test("is short for a line of 10 MB", () => {
    const half = "a: 1 ".repeat(1e6);
    const [line, underline] = errorOf(() => parse(`${half}§${half}`))
      .frame()
      .split("\n");
    expect(line.length).toBeLessThan(140);
    expect(line[underline.indexOf("^")]).toBe("§");
  });
});

describe("related ranges", () => {
  test("are drawn in order, and one in another file is named", () => {
    const t = new Tokenizer("let x\n\nlet x = y", { fileName: "a" });
    const related = [
      { ...t.peek(1), label: "first defined here" },
      { start: 15, end: 16, label: "un\x1bknown" },
      { start: 0, end: 1, line: 7, column: 2, fileName: "b", label: "also here" },
    ];
    const error = t.parseError("x is defined twice", { ...t.peek(3), code: "TWICE", related });
    expect(error).toMatchObject({ message: "a:3:5: x is defined twice", code: "TWICE" });
    expect(error.related[1]).toEqual({ ...related[1], fileName: "a", line: 3, column: 9 });
    expect(error.frame().split("\n")).toEqual([
      "1 | let x",
      "  |     - first defined here",
      "...",
      "3 | let x = y",
      "  |     ^",
      "  |         - un\\u001Bknown",
      "b:7:2: also here",
    ]);
  });

  test("show where a bracket was opened", () => {
    const frame = errorOf(() => parse("a {\n  b: 1 ]")).frame();
    expect(frame).toBe("1 | a {\n  |   - opened here\n2 |   b: 1 ]\n  |        ^");
  });
});

test("an error can stand at a token that chunked input left long ago", () => {
  const t = new Tokenizer(cut(`\n first${"\nmore".repeat(9999)}`, [100]));
  const first = t.peek(0);
  while (!t.atEnd()) t.nextToken();
  const error = t.parseError("why", first);
  expect([error.message, error.start, error.end, error.frame()]).toEqual(["2:2: why", 2, 7, ""]);
  const related = [
    { ...first, label: "here" },
    { start: 2, label: "lost" },
  ];
  expect(t.parseError("why", { related }).frame()).toMatch(/\^\n2:2: here$/);
});

test("echoed input is clipped and escaped", () => {
  const t = new Tokenizer(`"\x1b\u202e${"x".repeat(999)}"`, { fileName: "a\nb" });
  expect(errorOf(() => t.consumeInt32()).message).toMatch(/^a\\nb:1:1: .*\\u001B\\u202Ex+\.\.\.$/);
  expect(t.unexpected("x").message.length).toBeLessThan(100);
});

test.each([
  ["a: “b”", /typographic/],
  ['a: "b”', /typographic/],
  ["a:\u00a01", /no-break/],
  ["a\u200b: 1", /invisible/],
  ["a： 1", /looks like ":"/],
  ["a: −1", /looks like "-"/],
  ['a: "C:\\Users\\me"', /Windows path/],
  ['a: "data\\images\\x.png"', /Windows path/],
  ['a: "\\ud83d"', /surrogate is not a character/],
  ['a: "\\400"', /at most \\377/],
  ['a: """one\ntwo"""', /no triple quotes/],
  ["// note\na: 1", /comments start with "#"/],
  ["a: 1 /* note */", /comments start with "#"/],
  ["a: ${SIZE}", /placeholder/],
  ["a: {{ size }}", /placeholder/],
  ["a: [1, 2,]", /trailing comma/],
  ["a: [1 2]", /commas/],
  ["a: 0,25\nb: 1", /fraction takes "."/],
  ["a [1]", /needs ":"/],
  ["a = 1", /not "="/],
  ["a: /tmp/x", /quotes/],
  ["a: two words\n", /quotes/],
  ['"a": 1', /without quotes/],
  ['{"a": 1}', /JSON/],
  ["\x1b[32ma\x1b[0m: 1", /colour codes/],
  ["# a\0b", /invisible/],
  ["<!DOCTYPE html>", /HTML/],
  [bytes([8, 150, 1, 18, 0]), /binary/],
  ["version https://git-lfs.github.com/spec/v1\n", /LFS/],
  ["a: 1\n<<<<<<< HEAD\n", /merge conflict/],
])("the hint for %j names the mistake", (text, hint) => {
  expect(errorOf(() => parse(text)).hint).toMatch(hint);
});

test("every entry point throws the very class that lookingat exports", () => {
  expect(errorOf(() => parse("a: }")).constructor).toBe(ParseError);
});
