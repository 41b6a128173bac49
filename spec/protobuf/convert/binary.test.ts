// Binary input that is deep, wide or of no known type. What is expected comes from protoc.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { protoc } from "../../../scripts/support/protoc.js";
import { delimited, nested, nestedGroups, varint } from "../../../scripts/support/wire.js";
import { run } from "../../support/command.js";
import { hex, using } from "../../support/conversions.js";
import { samplesOf } from "../../support/helpers.js";

const SCHEMA = `syntax = "proto2";
  import "google/protobuf/any.proto";
  import "google/protobuf/struct.proto";
  message M {
    optional M m = 1;
    optional group G = 2 { optional M m = 1; }
    optional google.protobuf.Any any = 3;
    optional google.protobuf.Struct struct = 4;
    optional Set set = 5;
    map<string, int32> counts = 6;
    repeated float f = 7 [packed = true];
    repeated sint64 n = 8;
    optional string s = 10;
    repeated M ms = 11;
  }
  message Set { option message_set_wire_format = true; extensions 4 to max; }
  message Item { extend Set { optional Item any_name = 9; } optional int32 id = 1; }
  extend Set { optional Item elsewhere = 10; optional Item far = 1000000000; }`;

const DEEP = "--recursion-limit 1000000";
const count = (text, part) => text.split(part).length - 1;

test("5,000 levels are indented in full", () => {
  const { convert } = using(SCHEMA);
  const indents = Array.from({ length: 5000 }, (_, depth) => "  ".repeat(depth));
  const text = `${indents.join("m {\n")}m {\n${indents.toReversed().join("}\n")}}\n`;
  const { out } = convert(nested([1], 5000), "binary", "text", "--recursion-limit 10000");
  expect(out === text).toBe(true);
});

describe("100,000 levels", () => {
  const levels = 100_000;
  const groups = () => {
    const text = "G { m { ".repeat(levels / 2) + "}".repeat(levels);
    return using(SCHEMA).convert(text, "text", "binary", DEEP).bytes;
  };

  test.each([
    ["messages", () => nested([1], levels)],
    ["groups", groups],
    ["Any values", () => nested([3, [2, delimited(1, "x/M")]], levels / 2, hex("5200"))],
    ["a Struct", () => delimited(4, nested([1, [2, hex("0a00")], 5], Math.ceil(levels / 3)))],
  ])("of %s go to text and to JSON, and back", (_, make) => {
    const { convert } = using(SCHEMA);
    const input = make();
    expect(input.length).toBeGreaterThan(2 * levels);
    for (const form of ["text", "json"]) {
      const written = convert(input, "binary", form, DEEP);
      const back = convert(written.bytes, form, "binary", DEEP);
      expect([written.err, back.err, back.bytes.equals(input)]).toEqual(["", "", true]);
    }
  });

  test("of unknown groups are printed, or left out", () => {
    const { convert } = using(SCHEMA);
    const input = nestedGroups(9, levels);
    expect(count(convert(input, "binary", "text", DEEP).out, "9 {\n")).toBe(levels);
    expect(convert(input, "binary", "json", DEEP).out).toBe("{}\n");
  });

  test("are refused at a limit of one less", () => {
    const flag = `--recursion-limit ${levels - 1}`;
    const { status, err } = using(SCHEMA).convert(nested([1], levels), "binary", "text", flag);
    expect([status, err]).toEqual([1, expect.stringMatching(/m\.m, more than \d+ levels/)]);
  });
});

test("20 MB of nested groups are refused", () => {
  for (const number of [2, 9]) {
    const { status, err } = using(SCHEMA).convert(nestedGroups(number, 1e7), "binary", "text");
    expect([status, err]).toEqual([1, expect.stringContaining("more than 100 levels")]);
  }
});

test("long messages are encoded in place, in whatever order they come", () => {
  const { convert, encoded } = using(SCHEMA);
  const long = (char) => `s: "${char.repeat(20_000)}"`;
  const inner = `ms { ${long("a")} } f: 1 ms { m { ${long("b")} } } G { m { ${long("c")} } } m {}`;
  const text = `any { [type.googleapis.com/M] { ${inner} } } m { ${inner} } ms { ${inner} } n: 1`;
  expect(convert(text, "text", "binary").bytes.equals(encoded(text))).toBe(true);
});

test("3,000 fields in any order, and an enum of 3,000 aliases", () => {
  const numbers = Array.from({ length: 3000 }, (_, i) => ((i * 7) % 3000) + 1);
  const { convert, decoded } = using(`syntax = "proto2";
    message M { ${numbers.map((n) => `optional E f${n} = ${n};`).join("\n")} }
    enum E { option allow_alias = true; ${numbers.map((n) => `V${n} = ${n % 100};`).join("\n")} }`);
  const input = Buffer.from(numbers.toReversed().flatMap((n) => [...varint(8 * n), n % 100]));
  expect(convert(input, "binary", "text").out).toBe(decoded(input));
  const json = JSON.parse(convert(input, "binary", "json").out);
  expect(Object.keys(json)).toEqual(numbers.map((n) => `f${n}`));
});

test.each([
  ["an item that is declared in its type", "2a 08 0b 1009 1a02 0801 0c"],
  ["an item that is declared elsewhere", "2a 08 0b 100a 1a02 0801 0c"],
  ["an item in two parts, its type last", "2a 0e 0b 1a02 0801 1009 0c 0b 1009 1a00 0c"],
  ["an item past the last field number", "2a 0e 1801 0b 108094ebdc03 1a02 0801 0c"],
  ["an item of an unknown type", "2a 08 0b 1063 1a02 0801 0c"],
  ["keys that sort otherwise in UTF-16", "32 06 0a04f09f9880 32 05 0a03efbdb1"],
  ["a list with long and odd numbers", `4001 40${"ff".repeat(9)}01 c00003 ${"4002".repeat(9)}`],
])("%s is printed as protoc prints it", (_, bytes) => {
  const { convert, decoded } = using(SCHEMA);
  const octal = (char) => [...Buffer.from(char)].map((byte) => `\\${byte.toString(8)}`).join("");
  const { out } = convert(hex(bytes), "binary", "text");
  expect(out.replace(/[\u0080-\u{10ffff}]/gu, octal)).toBe(decoded(hex(bytes)));
  expect(out).not.toBe("");
});

test("the tag of an item's message may be longer than it need be", () => {
  const { convert, decoded } = using(SCHEMA);
  const { out } = convert(hex("2a 09 0b 1009 9a0002 0801 0c"), "binary", "text");
  expect(out).toBe(decoded(hex("2a 08 0b 1009 1a02 0801 0c")));
});

test("JSON leaves out an unknown field beside an item past the last field number", () => {
  const input = hex("2a 0e 0b 108094ebdc03 1a02 0801 0c 1801");
  const { out } = using(SCHEMA).convert(input, "binary", "json");
  expect(JSON.parse(out)).toEqual({ set: { "[far]": { id: 1 } } });
});

test.each([
  ["a part of a message that only the next completes", "0a 01 40 0a 01 01", "runs past the end"],
  ["a long number in a list", `4001 40${"80".repeat(10)}01 ${"4002".repeat(9)}`, "than ten bytes"],
  ["a packed float that is cut", "3a 05 0000000000 4001", "runs past the end"],
  ["a length past 32 bits", "52 8180808010 61", "truncated"],
])("%s is refused, as by protoc", (_, bytes, reason) => {
  const { convert, decoded } = using(SCHEMA);
  for (const to of ["binary", "text", "json"]) {
    const { status, out, err } = convert(hex(bytes), "binary", to);
    expect([status, out, decoded(hex(bytes))]).toEqual([1, "", ""]);
    expect(err).toMatch(new RegExp(`is not a message of type M in binary form: .*${reason}`));
  }
});

test("a float has the first of six to nine digits that give it back", () => {
  const size = fc.integer({ min: -6, max: 8 }).map((power) => 10 ** power);
  const digits = fc.oneof(fc.integer({ min: -999, max: 999 }), fc.integer());
  const floats = samplesOf(fc.tuple(size, digits), 20_000).map(([size, digits]) =>
    Math.fround((size * digits) / 10 ** `${digits}`.length),
  );
  const shortest = (float) =>
    [6, 7, 8, 9].map((n) => Number(float.toPrecision(n))).find((it) => Math.fround(it) === float);
  const input = delimited(7, new Uint8Array(Float32Array.from(floats).buffer));
  const { out } = using(SCHEMA).convert(input, "binary", "text");
  expect(out.match(/(?<=f: ).*/g)).toEqual(floats.map((float) => `${shortest(float)}`));
});

test.each(["true", "false"])("long lists of numbers, packed = %s, are protoc's", (packed) => {
  const { convert, encoded, decoded } = using(`syntax = "proto2"; message M { optional M m = 1;
    repeated int32 i = 2 [packed = ${packed}]; repeated uint32 u = 3000 [packed = ${packed}];
    repeated float f = 4 [packed = ${packed}]; }`);
  const near = fc.tuple(fc.nat(31), fc.nat(1)).map(([power, less]) => 2 ** power - less);
  const u = samplesOf(near, 500);
  const i = u.map((value, index) => (index % 9 === 0 ? ~value : value | 0));
  const f = u.map((value) => ((value % 1000) - 7) / 8);
  const input = encoded(`m { i: [${i}] f: [${f}] u: [${u}] }`);
  expect(convert(input, "binary", "text").out).toBe(decoded(input));
  const json = JSON.stringify({ m: { i, u, f } }, undefined, 2);
  expect(convert(input, "binary", "json").out).toBe(`${json}\n`);
});

test("with no schema, bytes are a message just where protoc --decode_raw takes them for one", () => {
  const byte = fc.oneof(fc.constantFrom(0, 1, 8, 10, 11, 12, 13, 39, 0x80, 0x88), fc.nat(255));
  const group = (inner) => [11, ...inner, 12];
  const wrapped = fc
    .tuple(fc.array(byte), fc.array(fc.boolean(), { maxLength: 14, size: "max" }))
    .map(([bytes, steps]) =>
      steps.reduce((inner, isGroup) => (isGroup ? group(inner) : delimited(1, inner)), bytes),
    );
  const wideTag = hex("88 80 80 80 f0 01 05");
  const input = Buffer.concat([wideTag, ...samplesOf(wrapped, 3000)].map((it) => delimited(2, it)));
  const expected = `${protoc(["--decode_raw"], input).stdout}`;
  expect(expected).toMatch(/^2 \{\n {2}1: 5\n/);
  expect(run("convert --from binary --to text", { input }).out).toBe(expected);
});

describe("what a type does not keep", () => {
  const EDITION = `edition = "2023";
    import "google/protobuf/any.proto";
    message M {
      int32 small = 1 [features.field_presence = IMPLICIT];
      string text = 2;
      repeated Closed list = 3;
      map<int32, Closed> kinds = 4;
      map<int32, Part> parts = 5;
      google.protobuf.Any any = 6;
    }
    message Part { int32 a = 1; int32 id = 2 [features.field_presence = LEGACY_REQUIRED]; }
    enum Closed { option features.enum_type = CLOSED; A = 0; B = 1; }`;

  test.each([
    ["a value that a later zero unsets", "0807 1200 0800"],
    ["a packed number that an enum lacks", "1a03 010700"],
    ["the same in a map", "2204 0801 1007 2204 0802 1001"],
    ["an Any whose bytes are not its type", "3208 0a03782f4d 1201ff"],
  ])("%s is printed as protoc prints it", (_, bytes) => {
    const { convert, decoded } = using(EDITION);
    const { status, out } = convert(hex(bytes), "binary", "text");
    expect([status, out]).toEqual([0, decoded(hex(bytes))]);
  });

  test.each([
    ["1201ff", 'the string "text" is not UTF-8'],
    ["2a06 0807 1202 0801", 'in parts[7], Part lacks its required field "id"'],
  ])("%s is refused", (bytes, reason) => {
    expect(using(EDITION).convert(hex(bytes), "binary", "text").err).toMatch(reason);
  });
});

test("JSON has an enum value's own name, or its number if that name is another's", () => {
  const { convert } = using(`edition = "2023"; message M { repeated E e = 1; }
    enum E { A = 0 [(pb.enumvalue.json).string = "a"]; B = 1 [(pb.enumvalue.json).string = "A"]; }`);
  const { out } = convert("e: [A, B]", "text", "json");
  expect(JSON.parse(out)).toEqual({ e: ["a", 1] });
  expect(convert(out, "json", "text").out).toBe("e: A\ne: B\n");
});

test("a long key of a map is whole in JSON, wherever its pairs of surrogates lie", () => {
  const key = `a${"😀".repeat(20_000)}`;
  const { out } = using(SCHEMA).convert(`counts { key: "${key}" }`, "text", "json");
  expect(out.includes(`"${key}": 0`)).toBe(true);
});
