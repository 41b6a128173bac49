// The expected values are those of the text format specification.
import fc from "fast-check";
import Long from "long";
import { Tokenizer } from "lookingat";
import { proto } from "lookingat/dialects";
import { describe, expect, test } from "vitest";
import { bytes, errorOf, forAll, outcome } from "../../support/helpers.js";
import { noise } from "../../support/texts.js";

const INT64 = [
  ["-9223372036854775808", -(2n ** 63n)],
  ["0x7fffffffffffffff", 2n ** 63n - 1n],
  ["9007199254740993", 2n ** 53n + 1n],
  ["-0", 0n],
];
const UINT64 = [
  ["18446744073709551615", 2n ** 64n - 1n],
  ["01777777777777777777777", 2n ** 64n - 1n],
  ["0", 0n],
];
const asLongs = (rows, unsigned) =>
  rows.map(([text, n]) => [text, Long.fromString(`${n}`, unsigned)]);
const PAST_INT64 = [
  ["9223372036854775808", "OUT_OF_RANGE"],
  ["-9223372036854775809", "OUT_OF_RANGE"],
];
const PAST_UINT64 = [
  ["0x10000000000000000", "OUT_OF_RANGE"],
  ["-1", "OUT_OF_RANGE"],
];

// For each consumer: texts with their values, and texts with the code and offset of their error.
// biome-ignore format: a table
const CONSUMERS = {
  consumeIdentifier: [
    [["a", "a"], ["_A9", "_A9"], ["x".repeat(70), "x".repeat(70)]],
    [["1", "UNEXPECTED_TOKEN"], ['"a"', "UNEXPECTED_TOKEN"], ["é", "INVALID_CHARACTER"]],
  ],
  consumeIdentifierOrNumber: [
    [["a", "a"], ["0x1F", "0x1F"], ["1.50", "1.50"], ["3d_model", "3d_model"], ["1e_x", "1e_x"]],
    [["-1", "UNEXPECTED_TOKEN"], ["1e+", "INVALID_NUMBER"]],
  ],
  consumeInt32: [
    [["2147483647", 2 ** 31 - 1], ["-2147483648", -(2 ** 31)], ["-0x80000000", -(2 ** 31)],
      ["010", 8], ["0X1f", 31], ["-0", 0], ["- # why\n 5", -5]],
    [["2147483648", "OUT_OF_RANGE"], ["-2147483649", "OUT_OF_RANGE"], ["0x80000000", "OUT_OF_RANGE"],
      ["1.0", "UNEXPECTED_TOKEN"], ["1f", "UNEXPECTED_TOKEN"], ["+1", "UNEXPECTED_TOKEN"],
      ["--1", "UNEXPECTED_TOKEN", 1], ["- x", "UNEXPECTED_TOKEN", 2], ["08", "INVALID_NUMBER"],
      ["0x", "INVALID_NUMBER"], ["0b11", "INVALID_NUMBER"], ["0o17", "INVALID_NUMBER"],
      ["1_000", "INVALID_NUMBER"], ["٣", "INVALID_CHARACTER"]],
  ],
  consumeUInt32: [
    [["4294967295", 2 ** 32 - 1], ["037777777777", 2 ** 32 - 1], ["0", 0]],
    [["4294967296", "OUT_OF_RANGE"], ["-1", "OUT_OF_RANGE"], ["-0", "OUT_OF_RANGE"]],
  ],
  consumeInt64: [asLongs(INT64, false), PAST_INT64],
  consumeUInt64: [asLongs(UINT64, true), PAST_UINT64],
  consumeBigInt64: [INT64, PAST_INT64],
  consumeBigUInt64: [UINT64, PAST_UINT64],
  consumeInteger: [
    [[`-1${"0".repeat(40)}`, -(10n ** 40n)], ["0xffffffffffffffffff", 2n ** 72n - 1n], ["7", 7n]],
    [["1e3", "UNEXPECTED_TOKEN"], ["9".repeat(100_001), "LIMIT_EXCEEDED"]],
  ],
  consumeDouble: [
    [["1.", 1], [".5", 0.5], ["1e3", 1000], ["1E-2", 0.01], ["1.5F", 1.5], ["10f", 10], ["3", 3],
      ["-0", -0], ["-0.0", -0], ["inf", Infinity], ["-InFiNiTy", -Infinity], ["NaN", NaN],
      ["1e999", Infinity], ["-1e-999", -0], ["4.9e-324", Number.MIN_VALUE],
      ["9007199254740993", 2 ** 53], ["9007199254740993.0000001", 2 ** 53 + 2]],
    [["0x10", "UNEXPECTED_TOKEN"], ["010", "UNEXPECTED_TOKEN"], ["1e", "INVALID_NUMBER"],
      ["1ff", "INVALID_NUMBER"], ["1.2.3", "INVALID_NUMBER"], ["-infinit", "UNEXPECTED_TOKEN", 1]],
  ],
  consumeFloat: [
    [["0.1", Math.fround(0.1)], ["3.4028235e38", (2 - 2 ** -23) * 2 ** 127], ["3.5e38", Infinity],
      ["1e-46", 0], ["-nan", NaN], ["16777217", 2 ** 24], ["16777219", 2 ** 24 + 4],
      // The nearest double is a tie between two floats, and the number itself is not.
      ["16777217.0000000000001", 2 ** 24 + 2], ["-16777218.9999999999999", -(2 ** 24 + 2)],
      ["340282356779733661637539395458142568447", (2 - 2 ** -23) * 2 ** 127]],
    [['"1"', "UNEXPECTED_TOKEN"]],
  ],
  consumeBoolean: [
    [["true", true], ["True", true], ["t", true], ["1", true], ["0x1", true],
      ["false", false], ["False", false], ["f", false], ["0", false]],
    [["TRUE", "UNEXPECTED_TOKEN"], ["2", "UNEXPECTED_TOKEN"], ["-0", "UNEXPECTED_TOKEN"]],
  ],
  consumeString: [
    [['""', ""], [`"a" 'b' # c\n "c"`, "abc"], ['"\\303" "\\251"', "é"], [`'"'`, '"'],
      [`"\\a\\b\\f\\n\\r\\t\\v\\?\\\\\\'\\""`, "\x07\b\f\n\r\t\v?\\'\""], ['"\\0\\1234"', "\0S4"],
      ['"\\x414\\x9"', "A4\t"], ['"\\u00e9\\u20ac\\U0001F600😀"', "é€😀😀"], ['"\ufeff"', "\ufeff"],
      ['"\\357\\273\\277"', "\ufeff"]],
    [['"a', "UNCLOSED_STRING"], ['"a\nb"', "UNCLOSED_STRING"], ['"a" "b', "UNCLOSED_STRING", 4],
      ['"a\\q"', "INVALID_ESCAPE", 2], ['"a" "\\x"', "INVALID_ESCAPE", 5],
      ['"\\777"', "INVALID_ESCAPE", 1], ['"\\u12"', "INVALID_ESCAPE", 1],
      ['"\\ud83d\\ude00"', "INVALID_ESCAPE", 1], ['"\\U00110000"', "INVALID_ESCAPE", 1],
      ['"\\N{DASH}"', "INVALID_ESCAPE", 1], ['"é" "a\\xff"', "INVALID_UTF8", 6],
      ['"\\303"', "INVALID_UTF8", 1], ['"a\0"', "INVALID_CHARACTER", 2],
      ['"a\ud800"', "INVALID_ENCODING", 2], ["a", "UNEXPECTED_TOKEN"]],
  ],
  consumeByteString: [
    [['"\\377" "\\0é"', bytes([255, 0, 0xc3, 0xa9])], ['"\\u00e9"', bytes("é")], ["''", bytes([])]],
    [['"a" "\\8"', "INVALID_ESCAPE", 5], ["1", "UNEXPECTED_TOKEN"]],
  ],
};

describe.each(Object.entries(CONSUMERS))("%s", (method, [good, bad]) => {
  test.each(good)("reads case %#", (text, value) => {
    const t = new Tokenizer(`${text} ;`);
    expect(t[method]()).toEqual(value);
    expect(t.text).toBe(";");
    expect(t.parseErrorPreviousToken("why")).toMatchObject({ start: 0, end: text.length });
  });

  test.each([...bad, ["", "UNEXPECTED_END"]].map(([text, code, at = 0]) => [text, code, at]))(
    "refuses case %#, and moves nothing",
    (text, code, at) => {
      const t = new Tokenizer(`;\n  ${text}`);
      t.consume(";");
      const { text: before } = t;
      expect(errorOf(() => t[method]())).toMatchObject({ code, line: 2, column: 3 + at });
      expect([t.start, t.previousEnd, t.text]).toEqual([4, 1, before]);
    },
  );
});

describe("consumeEnum", () => {
  enum Mode {
    SLOW = -1,
    FAST = 2,
  }

  test("takes a name or a number, of an enum or a record", () => {
    const t = new Tokenizer("FAST -1 ON");
    expect([t.consumeEnum(Mode), t.consumeEnum(Mode), t.consumeEnum({ ON: 0 })]).toEqual([
      2, -1, 0,
    ]);
  });

  test("takes an unlisted number, but no unlisted name, if the enum is open", () => {
    const t = new Tokenizer("-7 SLOW NONE");
    const read = () => t.consumeEnum(Mode, { open: true });
    expect([read(), read(), errorOf(read).code]).toEqual([-7, -1, "UNKNOWN_ENUM_VALUE"]);
  });

  test.each(["FASt", "-3", "constructor"])("refuses %s", (text) => {
    const t = new Tokenizer(text);
    const error = errorOf(() => t.consumeEnum(Mode));
    expect(error).toMatchObject({ code: "UNKNOWN_ENUM_VALUE", start: 0, end: text.length });
    expect(error.hint).toBe(text === "FASt" ? 'did you mean "FAST"?' : undefined);
    expect(t.start).toBe(0);
  });
});

describe("random values read back exactly", () => {
  test("integers in each radix", () => {
    const types = [
      ["consumeInt32", -(2n ** 31n), 2n ** 31n],
      ["consumeUInt32", 0n, 2n ** 32n],
      ["consumeInt64", -(2n ** 63n), 2n ** 63n],
      ["consumeUInt64", 0n, 2n ** 64n],
      ["consumeBigInt64", -(2n ** 63n), 2n ** 63n],
      ["consumeBigUInt64", 0n, 2n ** 64n],
      ["consumeInteger", -(2n ** 99n), 2n ** 99n],
    ];
    const nearPower = fc.tuple(fc.bigInt(0n, 70n), fc.bigInt(-2n, 2n)).map(([p, d]) => 2n ** p + d);
    forAll([fc.oneof(nearPower, fc.bigInt(0n, 2n ** 65n)), fc.constantFrom("", "-")], (n, sign) => {
      fc.pre(n > 0n);
      const value = sign ? -n : n;
      for (const text of [`${n}`, `0x${n.toString(16)}`, `0${n.toString(8)}`]) {
        for (const [method, min, limit] of types) {
          const read = () => `${new Tokenizer(sign + text)[method]()}`;
          if (value >= min && value < limit) expect(read()).toBe(`${value}`);
          else expect(errorOf(read).code).toBe("OUT_OF_RANGE");
        }
      }
    });
  });

  test("doubles and floats in each spelling", () => {
    const finite = { noNaN: true, noDefaultInfinity: true };
    const spellings = (x) => [
      `${x}`,
      x.toExponential(),
      x.toPrecision(17).toUpperCase(),
      `${x}f`.replace(/^0\./, "."),
    ];
    forAll([fc.double({ ...finite, min: 0 }), fc.float({ ...finite, min: 0 })], (double, float) => {
      for (const text of spellings(double)) {
        expect(new Tokenizer(`-${text}`).consumeDouble()).toBe(-double);
      }
      for (const text of [...spellings(float), float.toPrecision(9)]) {
        expect(new Tokenizer(text).consumeFloat()).toBe(float);
      }
    });
  });

  test("short decimals, as Number rounds them", () => {
    const decimal = fc.stringMatching(/^(0|[1-9]\d{0,9})?\.\d{1,14}$/);
    forAll(
      [decimal],
      (text) => expect(new Tokenizer(text).consumeDouble()).toBe(Number(text)),
      3000,
    );
  });

  test("bytes and text in each spelling, cut into adjacent literals anywhere", () => {
    const octal = (byte) => `\\${byte.toString(8).padStart(3, "0")}`;
    const hex = (byte) => `\\x${byte.toString(16).padStart(2, "0")}`;
    const long = (char) => `\\U${char.codePointAt(0).toString(16).padStart(8, "0")}`;
    const raw = (char) => (/["\\\n\0]/.test(char) ? long(char) : char);
    const glue = fc.constantFrom("", '" "', '"\n# c\n"');
    forAll([fc.uint8Array(), fc.string({ unit: "binary" }), glue], (data, text, between) => {
      const read = (parts) => new Tokenizer(`"${parts.join(between)}"`);
      for (const spell of [octal, hex]) {
        expect(read(Array.from(data, spell)).consumeByteString()).toEqual(data);
        expect(read(Array.from(bytes(text), spell)).consumeString()).toBe(text);
      }
      for (const spell of [long, raw]) {
        expect(read(Array.from(text, spell)).consumeString()).toBe(text);
        expect(read(Array.from(text, spell)).consumeByteString()).toEqual(bytes(text));
      }
    });
  });
});

test.each([
  ["Identifier", "Identifier"],
  ["Integer", "Integer"],
  ["Float", "Float"],
  ["Float", "Double"],
  ["Boolean", "Boolean"],
  ["String", "String"],
  ["String", "ByteString"],
])("lookingAt%s agrees with tryConsume%s and its consume", (shape, type) => {
  forAll([noise], (text) => {
    for (const t = new Tokenizer(text); !t.atEnd(); t.nextToken()) {
      const [mark, start] = [t.mark(), t.start];
      const looks = t[`lookingAt${shape}`]();
      const tried = t[`tryConsume${type}`]();
      const afterTry = t.start;
      t.reset(mark);
      const { value, error } = outcome(() => t[`consume${type}`]());
      expect([tried, afterTry]).toEqual([value, t.start]);
      expect(t.start === start).toBe(error !== undefined);
      // A string can have the right shape and still fail: as UTF-8, or in an adjacent literal.
      if (shape === "String" && looks) expect(error?.code ?? "").not.toMatch(/^UNEXPECTED/);
      else expect(looks).toBe(error === undefined);
      t.reset(mark);
    }
  });
});

test("a tie between two floats is decided by a digit of any rank, and in hexadecimal is even", () => {
  const floatOf = (text, options?) => new Tokenizer(text, options).consumeFloat();
  expect(floatOf(`16777217.${"0".repeat(200)}1`)).toBe(16_777_218);
  expect(floatOf("0x1000001", { dialect: proto })).toBe(16_777_216);
});

test("consumeIdentifierOrNumber gives a number that is no word as it is written", () => {
  const t = new Tokenizer(".5 1e+3");
  expect([t.consumeIdentifierOrNumber(), t.consumeIdentifierOrNumber()]).toEqual([".5", "1e+3"]);
});
