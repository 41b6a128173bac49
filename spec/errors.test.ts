import { createRequire } from "node:module";
import { ParseError, Tokenizer } from "lookingat";
import { parse } from "lookingat/textproto";
import { describe, expect, test } from "vitest";
import { bytes, errorOf } from "./support/helpers.js";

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

test("the ESM and CommonJS builds share the class", () => {
  const require = createRequire(import.meta.url);
  expect(() => require("lookingat/textproto").parse("{")).toThrow(ParseError);
  expect(() => parse("{")).toThrow(require("lookingat").ParseError);
  expect(new SyntaxError()).not.toBeInstanceOf(ParseError);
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

  test("is short for a line of 10 MB", () => {
    const half = "a: 1 ".repeat(1e6);
    const [line, underline] = errorOf(() => parse(`${half}§${half}`))
      .frame()
      .split("\n");
    expect(line.length).toBeLessThan(140);
    expect(line[underline.indexOf("^")]).toBe("§");
  });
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
