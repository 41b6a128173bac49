import fc from "fast-check";
import { tokenize } from "lookingat";
import { describe, expect, test } from "vitest";
import { parseConfig } from "../../examples/config.js";
import { evaluate } from "../../examples/expression.js";
import { parseJson } from "../../examples/json.js";
import { netstrings } from "../../examples/netstrings.js";
import { Moment, parseToml } from "../../examples/toml.js";
import { errorOf, forAll, outcome, soup } from "../support/helpers.js";

test("the config parser", () => {
  const config = parseConfig('server { port = 80; } # web\nmix = [1.5, true, "a" "b", []];');
  expect([...config]).toEqual([
    ["server", new Map([["port", 80]])],
    ["mix", [1.5, true, "ab", []]],
  ]);
  expect(() => parseConfig("a = 1;\na = 2;", "x.conf")).toThrow('x.conf:2:1: "a" is set twice');
  expect(errorOf(() => parseConfig("a {".repeat(1e5))).reason).toMatch(/deeply/);
});

test("the expression parser", () => {
  const texts = ["1 + 2 * 3", "(1 + 2) * 3", "8 - 2-1", "2 ^ 3 ^ 2", "-2 ^ 2", "2 ^ -1 * x"];
  expect(texts.map((text) => evaluate(text, { x: 4 }))).toEqual([7, 9, 5, 512, -4, 2]);
  expect(() => evaluate("1 + y")).toThrow('1:5: unknown variable "y"');
  expect(errorOf(() => evaluate("(".repeat(1e5))).reason).toMatch(/deeply/);
});

test("the dialect of netstrings", () => {
  const tokensOf = (input) =>
    Array.from(tokenize(input, { dialect: netstrings }), ({ kind, value }) => `${kind} ${value}`);
  expect(tokensOf("5:hel,o,0:,")).toEqual(["DATA hel,o", "DATA "]);
  expect(tokensOf([..."5:hel,o,0:,"])).toEqual(["DATA hel,o", "DATA "]);
  expect(tokensOf("9:short,")).toEqual(["INVALID 9:short,"]);
});

describe("the TOML parser", () => {
  const plain = (value) =>
    value instanceof Map
      ? Object.fromEntries([...value].map(([key, item]) => [key, plain(item)]))
      : Array.isArray(value)
        ? value.map(plain)
        : value;

  test("reads keys, values and tables", () => {
    const text = `1.5 = 1.5\n'a b' = [\n 0x1_0, # c\n {x.y = -inf},\n]
      [[t]]\n s = """\n\\u00e9"\\\n  x"""\n[[t]]\n[t.u]\n at = 2024-02-29 10:00:00Z`;
    expect(plain(parseToml(text))).toEqual({
      1: { 5: 1.5 },
      "a b": [16n, { x: { y: -Infinity } }],
      t: [{ s: 'é"x' }, { u: { at: new Moment("2024-02-29 10:00:00Z") } }],
    });
  });

  test.each([
    ["a = 1\na = 2", "2:1: this key is already defined"],
    ["a = {}\n[a.b]", "2:2: this key is already defined"],
    ['a = "x\\qy"', '1:7: "\\q" is not a valid escape'],
    ["a = 2023-02-29", "1:5: there is no such day"],
    ["a = 2024-13-01", "1:5: there is no such day"],
    ["a = 'x\x01'", '1:7: "\\u0001" is not allowed in this string'],
    ["a. = 1", '1:4: expected a key or a string, found "="'],
    ["a = [1 2]", '1:8: expected "," or "]", found "2"'],
    ["a = 1 b", '1:7: expected the end of the line, found "b"'],
    [`a = ${"[".repeat(1e5)}`, "1:105: this nests too deeply: more than 100 levels"],
  ])("refuses mistake %#", (text, message) => {
    expect(errorOf(() => parseToml(text)).message).toBe(message);
  });
});

describe("the JSON parser agrees with JSON.parse", () => {
  function agrees(text) {
    let expected = {};
    try {
      expected = { value: JSON.parse(text) };
    } catch {}
    const { error, ...result } = outcome(() => parseJson(text));
    expect(result).toEqual(expected);
  }
  const pieces = [..."{}[]:,\"\\/-+.eE019 \t\n\r\f\0\x7fnu'#\ufeff\u00a0\ud800", "true", "null"];
  const documents = fc
    .tuple(fc.jsonValue({ stringUnit: "binary" }), fc.nat(2))
    .map(([value, indent]) => JSON.stringify(value, null, indent));

  test("on generated documents", () => forAll([documents], agrees, 1000));

  test("on mutated documents", () => {
    const mutate = (text, at, length, insert) =>
      text.slice(0, at % text.length) + insert + text.slice((at % text.length) + length);
    const edit = [documents, fc.nat(), fc.nat(2), soup(pieces, 2)];
    forAll(edit, (...args) => agrees(mutate(...args)), 5000);
  });

  test.each([
    '{"__proto__":1}',
    '{"a":1,"a":2}',
    "-0",
    "1e999",
    "NaN",
    "01",
    '"\\ud800"',
    "\ufeff1",
  ])("on %j", agrees);
});
