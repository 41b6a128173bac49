// Conversions with a schema. The expected bytes are protoc's, and the expected JSON protobuf-es's.
import { spawnSync } from "node:child_process";
import { fromBinary, toJson, toJsonString } from "@bufbuild/protobuf";
import { parse, stringify } from "lookingat/textproto";
import { describe, expect, test } from "vitest";
import { protoc, protocEncode } from "../../../scripts/support/protoc.js";
import { COMMAND, folderWith, run } from "../../support/command.js";
import { hex, using } from "../../support/conversions.js";
import { fixture } from "../../support/helpers.js";
import { schema } from "../../support/schemas.js";

const PROTO2 = `syntax = "proto2";
  import "google/protobuf/any.proto";
  import "google/protobuf/struct.proto";
  message M {
    optional int32 maxSize = 1;
    optional string s = 2 [json_name = "caf\\u00e9"];
    optional M m = 3;
    repeated sint32 packed = 4 [packed = true];
    oneof either { group BigBox = 5 { optional int32 x = 1; } bool flag = 6; }
    optional google.protobuf.Any any = 7;
    optional Part part = 8;
    repeated Kind kinds = 9;
    map<string, M> by_name = 10;
    optional Set set = 11;
    optional google.protobuf.Value value = 12;
    extensions 100 to 200;
  }
  message Part { required int32 id = 1; }
  message Set { option message_set_wire_format = true; extensions 4 to max; }
  enum Kind { option allow_alias = true; A = 0; B = 1; ALSO_B = 1; }
  extend M { optional int32 myExt = 100; }
  extend Set { optional Part item = 9; }`;

test.each(["Kinds", "Legacy", "Net"])(
  "the %s fixture has protoc's bytes and the runtime's JSON",
  (name) => {
    const text = fixture(`${name.toLowerCase()}.txtpb`);
    const convert = (flags, input) =>
      run(`convert --proto fixtures --type ${name} ${flags}`, { input });
    const { registry } = schema;
    const type = registry.getMessage(`demo.${name}`);
    const decoded = (bytes) => toJson(type, fromBinary(type, bytes), { registry });
    const expected = decoded(protocEncode(schema, type.typeName, text));
    expect(decoded(convert("--to binary", text).bytes)).toEqual(expected);
    for (const form of ["text", "json"]) {
      const { out } = convert(`--to ${form}`, text);
      expect(decoded(convert(`--from ${form} --to binary`, out).bytes)).toEqual(expected);
    }
  },
);

describe("ProtoJSON's print options are the runtime's", () => {
  const OPTIONS = {
    "--proto-names": "useProtoFieldName",
    "--enum-numbers": "enumAsInteger",
    "--emit-defaults": "alwaysEmitImplicit",
  };
  const all = Object.keys(OPTIONS);

  describe.each(["Kinds", "Legacy"])("on %s", (name) => {
    test.each([...all, all.join(" ")])("%s", (flags) => {
      const { registry } = schema;
      const type = registry.getMessage(`demo.${name}`);
      const input = protocEncode(schema, type.typeName, fixture(`${name.toLowerCase()}.txtpb`));
      const convert = `convert --proto fixtures --type ${name} --from binary ${flags}`;
      const options = Object.fromEntries(flags.split(" ").map((flag) => [OPTIONS[flag], true]));
      // The runtime gives a float the digits of a double.
      const rounded = (_, value) => (typeof value === "number" ? Math.fround(value) : value);
      const expected = toJsonString(type, fromBinary(type, input), { registry, ...options });
      expect(JSON.parse(run(convert, { input }).out, rounded)).toEqual(
        JSON.parse(expected, rounded),
      );
    });
  });

  test.each([
    ["--proto-names --to text", "--proto-names is for JSON, and the output is text"],
    ["--emit-defaults -o out.binpb", "--emit-defaults is for JSON, and the output is binary"],
    ["--enum-numbers", "--enum-numbers needs a schema"],
  ])("%s is a wrong call", (flags, reason) => {
    expect(run(`convert ${flags}`, { cwd: folderWith({}), input: "" })).toMatchObject({
      status: 2,
      err: expect.stringContaining(reason),
    });
  });
});

test("binary with no schema is printed as by protoc --decode_raw", () => {
  const input = protocEncode(schema, "demo.Kinds", fixture("kinds.txtpb"));
  const convert = (to, input) => run(`convert --from binary --to ${to}`, { input });
  expect(convert("text", input).out).toBe(`${protoc(["--decode_raw"], input).stdout}`);
  expect(convert("text", hex("0a05")).err).toMatch("not a message in binary form: it is truncated");
  expect(convert("json", input).err).toMatch(/needs a schema.*--to text prints/);
});

test("a name is bound by protoc's rule", () => {
  const { convert } = using(`syntax = "proto3"; enum Kind { UNSET = 0; FAST = 5; }
    message M { message Other { enum Kind { NONE = 0; FAST = 1; } } Kind kind = 1; }`);
  expect(convert("kind: FAST", "text", "binary").bytes).toEqual(hex("08 05"));
});

test("binary has protoc's very bytes, in whatever order the text is", () => {
  const { convert, encoded } = using(PROTO2);
  const text = `[myExt]: 1 packed: -1 kinds: B m { s: "a" maxSize: -1 } packed: [2, 3] BigBox { x: 1 }
    set { [item] { id: 2 } } by_name { key: "k" } kinds: A any { [type.googleapis.com/Part] { id: 1 } }`;
  expect(convert(text, "text", "binary").bytes).toEqual(encoded(text));
});

test("names are spelt as the schema has them", () => {
  const { convert } = using(PROTO2);
  const text = 'maxSize: 1\ns: "a"\nBigBox {\n}\n[myExt]: 2\n';
  expect(convert(text, "text", "text").out).toBe(text);
  expect(JSON.parse(convert(text, "text", "json").out)).toEqual({
    maxSize: 1,
    café: "a",
    bigbox: {},
    "[myExt]": 2,
  });
  for (const wrong of ["max_size: 1", "[my_ext]: 1"])
    expect(convert(wrong, "text", "text").status).toBe(1);
});

test.each([
  ["a message in two parts", "1a 02 0801 1a 03 120161"],
  ["a scalar set twice", "0801 0802"],
  ["two members of a oneof", "2b 0801 2c 3001"],
  ["a packed list that is not, and the reverse", "2001 2202 0203 4a02 0100"],
  ["a number that a closed enum lacks", "4807 4801"],
  ["a wrong wire type", "0d 01000000 1001"],
  ["unknown fields", "f801 05 f901 0100000000000000 fa01 02 0801 fa01 01 61 fb01 0801 fc01"],
  ["a string that is not UTF-8", "12 02 ff61"],
  ["a map entry with no key or value", "5200"],
  ["a Value with no kind", "6200"],
  ["an Any of an unknown type", "3a 08 0a03782f59 120108"],
])("binary with %s is read as protoc reads it, and kept whole", (_, bytes) => {
  const { convert, decoded } = using(PROTO2);
  expect(convert(hex(bytes), "binary", "text").out).toBe(decoded(hex(bytes)));
  expect(convert(hex(bytes), "binary", "binary").bytes).toEqual(hex(bytes));
});

test.each([
  ["1205 61", "it is truncated"],
  ["08 80", "it is truncated"],
  ["2b 0801", "it is truncated"],
  ["1a 02 1205 0801", "in m, a field runs past the end of its message"],
  ["00", "0 is not the tag of a field"],
  ["2b 34", "a group ends with the tag of another"],
  [`08 ${"80".repeat(10)}01`, "longer than ten bytes"],
  [`${"fb01".repeat(101)}${"fc01".repeat(101)}`, "the limit is --recursion-limit"],
])("the bytes %s are refused in one line", (bytes, reason) => {
  for (const to of ["binary", "text"]) {
    const { status, out, err } = using(PROTO2).convert(hex(bytes), "binary", to);
    expect([status, out, err.split("\n")]).toEqual([1, "", [expect.stringContaining(reason), ""]]);
  }
});

test.each([
  ["text", "part {}"],
  ["json", '{"part":{}}'],
  ["binary", hex("4200")],
])("a required field that %s lacks is an error, and is never invented", (from, input) => {
  const { convert } = using(PROTO2);
  expect(convert(input, from, "binary")).toMatchObject({
    status: 1,
    out: "",
    err: expect.stringMatching(/required/),
  });
  expect(convert(input, from, "binary", "--allow-partial").bytes).toEqual(hex("4200"));
  expect(JSON.parse(convert(input, from, "json", "--allow-partial").out)).toEqual({ part: {} });
});

describe("what JSON cannot hold is told of", () => {
  test("unknown fields, also inside an Any", () => {
    const { status, out, err } = using(PROTO2).convert(
      'any { type_url: "x/M" value: "\\370\\001\\005" }',
      "text",
      "json",
    );
    expect([status, JSON.parse(out), err]).toEqual([
      0,
      { any: { "@type": "x/M" } },
      expect.stringMatching(/warning.*leaves them out/),
    ]);
  });

  test.each([
    [hex("1a 03 1201ff"), "in m.s, a string is not UTF-8"],
    [hex("6200"), "has no kind"],
    [hex("62 09 11 000000000000f07f"), "is Infinity"],
    [hex("3a 05 0a03782f59"), 'lacks the type "x/Y"'],
  ])("case %#", (bytes, reason) => {
    expect(using(PROTO2).convert(bytes, "binary", "json")).toMatchObject({
      status: 1,
      out: "",
      err: expect.stringContaining(reason),
    });
  });

  test("and so is what the schema lacks of it", () => {
    const { out, err } = using(PROTO2).convert(
      '{"flag":true,"gone":1}',
      "json",
      "text",
      "--allow-unknown-fields",
    );
    expect([out, err]).toEqual(["flag: true\n", expect.stringMatching(/warning.*"gone"/)]);
  });
});

test("text keeps what is readable, escapes what is not, and expands an Any", () => {
  const text = `s: "café 世界 😀\\n\\033\\302\\233\\342\\200\\256"
any {
  [example.com/google.protobuf.Int32Value] {
    value: 1
  }
}
`;
  expect(using(PROTO2).convert(text, "text", "text").out).toBe(text);
});

describe("the command and stringify spell a scalar alike, and protoc reads it back", () => {
  const SCALARS = `syntax = "proto2";
    message M { repeated double d = 1; repeated float f = 2; repeated string s = 3; repeated bytes b = 4; }`;

  test.each([
    ["d: -0", { d: -0 }, "d: -0.0"],
    ["f: -0", { f: -0 }, "f: -0.0"],
    ["d: 100000000000000000000", { d: 1e20 }, "d: 1e+20"],
    ["f: 1e20", { f: 1e20 }, "f: 1e+20"],
    ["d: 9007199254740991", { d: 2 ** 53 - 1 }, "d: 9007199254740991"],
    ["d: -1152921504606846976", { d: -(2 ** 60) }, "d: -1.152921504606847e+18"],
    ["d: 4.9e-324", { d: Number.MIN_VALUE }, "d: 5e-324"],
    ["d: -Infinity", { d: -Infinity }, "d: -inf"],
    ["f: NaN", { f: NaN }, "f: nan"],
    ['s: "a\\u200bb\\u00ad"', { s: "a\u200bb\u00ad" }, 's: "a\\342\\200\\213b\\302\\255"'],
    ['s: "\\u2066\\ufeff"', { s: "\u2066\ufeff" }, 's: "\\342\\201\\246\\357\\273\\277"'],
    ['s: "\\U000e0041\\x7f"', { s: "\u{e0041}\x7f" }, 's: "\\363\\240\\201\\201\\177"'],
    ['s: "é\\u200c\\u200d"', { s: "é\u200c\u200d" }, 's: "é\u200c\u200d"'],
    [
      "b: '\\xff\\0\"\\\\\\n'",
      { b: Uint8Array.of(255, 0, 34, 92, 10) },
      'b: "\\377\\000\\"\\\\\\n"',
    ],
  ])("%s", (given, value, spelt) => {
    const { convert, encoded } = using(SCALARS);
    const bytes = encoded(given);
    expect([convert(bytes, "binary", "text").out, stringify(value)]).toEqual([
      `${spelt}\n`,
      `${spelt}\n`,
    ]);
    expect([bytes.length > 0, encoded(spelt)]).toEqual([true, bytes]);
    expect(parse(spelt)).toEqual(value);
  });

  test("every character", () => {
    const { convert, encoded } = using(SCALARS);
    const all = Array.from({ length: 0x110000 }, (_, code) => String.fromCodePoint(code));
    const s = all.filter((char) => !/\p{Cs}/u.test(char)).join("");
    const text = stringify({ s });
    const bytes = encoded(text);
    expect(bytes.subarray(5).equals(Buffer.from(s))).toBe(true);
    expect(convert(bytes, "binary", "text").out === text).toBe(true);
    expect(text.match(/[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu)).toEqual(["\u200c", "\u200d", "\n"]);
  });

  test("long bytes are one run of base64 in JSON", () => {
    const { convert, encoded } = using(SCALARS);
    const b = Buffer.from(Array.from({ length: 100_000 }, (_, i) => i % 257));
    const { out } = convert(encoded(stringify({ b })), "binary", "json");
    expect(JSON.parse(out).b[0] === b.toString("base64")).toBe(true);
  });
});

test("a long string is not cut inside a character", () => {
  const value = `a${"😀".repeat(5e5)}`;
  const cwd = folderWith({ "m.proto": PROTO2, "a.txtpb": `s: "${value}"` });
  const convert = (to) => run(`convert a.txtpb --proto m.proto --type M --to ${to}`, { cwd }).out;
  expect(convert("text") === `s: "${value}"\n` && JSON.parse(convert("json")).café === value).toBe(
    true,
  );
});

test("running out of memory is one line", () => {
  const args = ["--max-old-space-size=32", COMMAND, "convert"];
  const { status, stderr } = spawnSync(process.execPath, args, { input: "a {} ".repeat(2e6) });
  expect([status, `${stderr}`]).toEqual([
    2,
    expect.stringMatching(/^lookingat: there is not enough memory.*\n$/),
  ]);
});
