import fc from "fast-check";
import { Tokenizer } from "lookingat";
import { json, lenientJson } from "lookingat/dialects";
import { describe, expect, test } from "vitest";
import { bytes, errorOf, forAll, spelt } from "../../support/helpers.js";

const reader = (dialect) => (type, text) => new Tokenizer(text, { dialect })[`consume${type}`]();

describe("json", () => {
  const read = reader(json);

  test.each([
    ["BigInt64", "-9223372036854775808", -(2n ** 63n)],
    ["BigUInt64", '"18446744073709551615"', 2n ** 64n - 1n],
    ["Double", '"-Infinity"', -Infinity],
    ["String", '"\\/\\ud83d\\ude00"', "/😀"],
    ["ByteString", '"-_8"', bytes([251, 255])],
  ])("consume%s reads %s", (type, text, value) => expect(read(type, text)).toEqual(value));

  test.each([
    ["Int32", "01", "INVALID_NUMBER"],
    ["Int32", "1.5", "UNEXPECTED_TOKEN"],
    ["BigInt64", '"9223372036854775808"', "OUT_OF_RANGE"],
    ["String", '"\\x41"', "INVALID_ESCAPE"],
    ["String", '"\t"', "INVALID_CHARACTER"],
    ["String", '"a', "UNCLOSED_STRING"],
    ["ByteString", '"a"', "INVALID_VALUE"],
  ])("consume%s refuses %s", (type, text, code) => {
    expect(errorOf(() => read(type, text)).code).toBe(code);
  });

  test("reads base64 as Node writes it", () => {
    forAll([fc.uint8Array(), fc.constantFrom("base64", "base64url")], (data, form) => {
      expect(read("ByteString", `"${Buffer.from(data).toString(form)}"`)).toEqual(data);
    });
  });
});

describe("lenientJson", () => {
  const read = reader(lenientJson);

  test("has comments, bare keys and single quotes, and joins no strings", () => {
    expect(spelt("{a-b: 'x' \"y\" # c\n}", { dialect: lenientJson }).join("|")).toBe(
      "SYMBOL {|IDENTIFIER a-b|SYMBOL :|STRING 'x'|STRING \"y\"|SYMBOL }",
    );
    expect(read("String", '"x" "y"')).toBe("x");
  });

  // biome-ignore format: a table
  test.each([
    ["Identifier", '"a.b"', "a.b"], ["Identifier", "12", "12"],
    ["Int32", "+0x1f", 31], ["Int32", "-010", -8], ["Int32", '"010"', 10],
    ["UInt32", "4294967295", 4294967295],
    ["Double", "1.", 1], ["Double", ".5", 0.5], ["Double", "1f", 1], ["Double", "1d", 1],
    ["Double", "0x1p3", 8], ["Double", '"1e5"', 1e5], ["Double", "-INF", -Infinity],
    ["Double", '"NaN"', NaN], ["Float", "inff", Infinity], ["Float", "0.1", Math.fround(0.1)],
    ["Boolean", "true", true],
    ["String", "'\\'\\u00e9\t\uffff'", "'é\t\uffff"], ["String", "1.50", "1.50"],
    ["ByteString", '"\\a\\v\\101\\x42\\u0001\\uffe9é"', bytes([7, 11, 65, 66, 1, 0xe9, 0xe9])],
  ])("consume%s reads %s", (type, text, value) => expect(read(type, text)).toEqual(value));

  // biome-ignore format: a table
  test.each([
    ["Identifier", "'a'"], ["Identifier", "a-b"], ["Identifier", '"a b"'], ["Identifier", ""],
    ["Int32", "1.0"], ["Int32", "1e3"], ["Int32", ""], ["Int32", '""'], ["Int32", "-"],
    ["Int32", "0x"], ["Int32", "--5"], ["UInt32", "-1"], ["UInt64", '"-1"'], ["Double", '"inf"'],
    ["Boolean", "True"], ["String", '"\\u12"'], ["String", '"\\x41"'],
    ["ByteString", '"\\uzzzz"'],
  ])("consume%s refuses %j", (type, text) => {
    expect(errorOf(() => read(type, text)).line).toBe(1);
  });

  test("reads all high bytes as they were meant", () => {
    const high = Array.from({ length: 128 }, (_, i) => 128 + i);
    const text = high.map((byte) => `\\uff${byte.toString(16)}`).join("");
    expect(read("ByteString", `"${text}"`)).toEqual(bytes(high));
  });
});

test("lenientJson reads NaN, and a hexadecimal float with a fraction", () => {
  const t = new Tokenizer("nanf 0x1.8p-1 -0x.4p0", { dialect: lenientJson });
  expect([t.consumeDouble(), t.consumeDouble(), t.consumeDouble()]).toEqual([NaN, 0.75, -0.25]);
});

test("lenientJson reads \\/ as JSON does", () => {
  const at = () => new Tokenizer('"a\\/b"', { dialect: lenientJson });
  expect([at().consumeString(), at().consumeByteString()]).toEqual(["a/b", bytes("a/b")]);
});
