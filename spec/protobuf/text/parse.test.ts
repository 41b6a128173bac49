import fc from "fast-check";
import { parse } from "lookingat/textproto";
import { expect, test } from "vitest";
import { bytes, errorOf, fixture, forAll, outcome } from "../../support/helpers.js";
import { noise } from "../../support/texts.js";

test("reads each kind of literal", () => {
  expect(parse(fixture("literals.txtpb"))).toEqual({
    integers: [0, -7, 31, 15, 9007199254740993n],
    floats: [1.5, -2.5, 2, Infinity, -Infinity, NaN, -0],
    text: "tab\there, naïve, éé",
    bytes: bytes([0, 255]),
    flags: { on: true, off: false, mode: "FAST" },
    "[demo.note]": "an extension",
    any: { "[type.example/demo.Param]": { decay: 0.001 } },
  });
});

test.each([
  ["", {}],
  ["a: 1, b: 2; a: 3", { a: [1, 3], b: 2 }],
  ["a: [] b: [1] c: 1 c: [2, 3] c: 4", { a: [], b: [1], c: [1, 2, 3, 4] }],
  ["a {} b: <> c [{}, <d: t>]", { a: {}, b: {}, c: [{}, { d: "t" }] }],
  ["1: 2 3 { 4: 0x05 }", { 1: 2, 3: { 4: 5 } }],
  ["[ a . b # c\n ]: 1", { "[a.b]": 1 }],
  ["a: -9007199254740991 b: -9007199254740992", { a: 1 - 2 ** 53, b: -(2n ** 53n) }],
])("reads %j", (text, value) => {
  expect(parse(text)).toEqual(value);
});

test.each([
  ["a 1", "UNEXPECTED_TOKEN", 2],
  ["a:", "UNEXPECTED_END", 2],
  ["a: 1,, b: 2", "UNEXPECTED_TOKEN", 5],
  [", a: 1", "UNEXPECTED_TOKEN", 0],
  ["a: [1, {}]", "UNEXPECTED_TOKEN", 7],
  ["a: [[1]]", "UNEXPECTED_TOKEN", 4],
  ['a: -"b"', "UNEXPECTED_TOKEN", 4],
  ["a { >", "UNCLOSED_BRACKET", 4],
  ["a: 1 }", "UNEXPECTED_TOKEN", 5],
  ["[a..b]: 1", "INVALID_NAME", 0],
  ["a: 1b: 2", "INVALID_NUMBER", 3],
])("refuses %j", (text, code, start) => {
  expect(errorOf(() => parse(text))).toMatchObject({ code, start });
});

test("an unclosed bracket's error says where it was opened", () => {
  expect(errorOf(() => parse("a {\n  b: [1\n")).reason).toMatch(/"\[" at line 2, column 6/);
  expect(errorOf(() => parse("a {\n  b {}\n")).reason).toMatch(/"\{" at line 1, column 3/);
});

test("repeated forces arrays, by path or by predicate", () => {
  const text = "a { b: 1 c: 2 } b: 3 d: [{ b: 4 }]";
  expect(parse(text, { repeated: ["a", "a.b", "d.b"] })).toEqual({
    a: [{ b: [1], c: 2 }],
    b: 3,
    d: [{ b: [4] }],
  });
  expect(parse(text, { repeated: (path) => path === "b" }).b).toEqual([3]);
});

test("a field named like a property of Object is just a field", () => {
  const value = parse("__proto__ { x: 1 } constructor: 1 toString: 2 toString: 3 __proto__: []");
  expect(Object.entries(value)).toEqual([
    ["__proto__", [{ x: 1 }]],
    ["constructor", 1],
    ["toString", [2, 3]],
  ]);
  expect([Object.getPrototypeOf(value), {}.x]).toEqual([Object.prototype, undefined]);
});

test("arbitrary text or bytes give a result or a ParseError inside the input", () => {
  forAll(
    [fc.oneof(noise, fc.string({ unit: "binary" }), fc.uint8Array())],
    (input) =>
      expect(outcome(() => parse(input)).error?.end ?? 0).toBeLessThanOrEqual(input.length),
    3000,
  );
});
