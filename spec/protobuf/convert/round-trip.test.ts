// What `convert` writes as JSON or binary reads back as the same message, or is an error with a path.
import { BinaryReader } from "@bufbuild/protobuf/wire";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { delimited, varint } from "../../../scripts/support/wire.js";
import { using } from "../../support/conversions.js";
import { samplesOf } from "../../support/helpers.js";

const IMPORTS = ["any", "duration", "empty", "field_mask", "struct", "timestamp", "wrappers"];

const schemaWith = (fields) => `syntax = "proto2";
  ${IMPORTS.map((name) => `import "google/protobuf/${name}.proto";`).join("\n")}
  message M {
    ${fields}
    repeated M m = 10;
    optional google.protobuf.Any any = 11;
    optional google.protobuf.FieldMask mask = 12;
    optional google.protobuf.Duration duration = 13;
    optional google.protobuf.Timestamp time = 14;
    optional google.protobuf.Value value = 15;
    repeated google.protobuf.NullValue nulls = 16;
    map<string, google.protobuf.Value> values = 17;
    map<sint64, Kind> kinds = 18;
    optional google.protobuf.FloatValue boxed = 19;
    oneof either { double d = 20; bytes b = 21; string s = 22; fixed64 u = 23; }
    extensions 100;
  }
  enum Kind { option allow_alias = true; A = 0; B = 1; ALSO_B = 1; }
  extend M { repeated Kind more = 100; }`;

const SCHEMA = schemaWith(`
  optional int32 frame_id = 1; optional int32 frameId = 2;
  repeated int32 a_b = 3; repeated int32 a__b = 4;
  optional int32 first = 5 [json_name = "second"]; optional int32 second = 6 [json_name = "third"];
  optional int32 type = 7 [json_name = "@type"];`);

const any = (type, text) => `any { [type.googleapis.com/${type}] { ${text} } }`;

describe("JSON that would not read back is an error", () => {
  test.each([
    ["frame_id: 1", 'in frame_id, the fields "frame_id" and "frameId" share the key "frameId"'],
    ["m { frame_id: 1 frameId: 2 }", 'in m[0].frame_id, the fields "frame_id" and "frameId"'],
    ["a__b: 1", 'the fields "a__b" and "a_b" share the key "aB"'],
    ["second: 1", 'the fields "second" and "first" share the key "second"', "--proto-names"],
    [any("M", "type: 1"), 'in any.[type.googleapis.com/M].type, the key "@type"'],
    ['any { type_url: "M" }', 'in any, the type URL "M" of an Any has no "/"'],
    ['any { value: "a" }', 'in any, the schema lacks the type ""'],
    ...["labels.a,b", "name, gift_wrap", " a", "", "giftWrap", "a_1", "a__b", "a_"].map((path) => [
      `mask { paths: "${path}" }`,
      `in mask, the FieldMask path "${path}" would not`,
    ]),
    ["duration { nanos: 1000000000 }", "in duration, the nanos of a Duration must be from"],
    ["duration { seconds: -315576000001 }", "the seconds of a Duration must be from"],
    ["duration { seconds: 1 nanos: -1 }", "differ in sign"],
    ["time { nanos: -1 }", "in time, the nanos of a Timestamp must be from 0 to 999999999, not -1"],
    ["time { seconds: 253402300800 }", "the seconds of a Timestamp must be from"],
    ["value { null_value: 1 }", "in value, a google.protobuf.Value has the null_value 1"],
    ['values { key: "é" }', 'in values["é"], a google.protobuf.Value has no kind'],
    ["value { list_value { values { number_value: nan } } }", "list_value.values[0], a google"],
  ])("%s", (text, reason, flags = "") => {
    expect(using(SCHEMA).convert(text, "text", "json", flags)).toMatchObject({
      status: 1,
      out: "",
      err: expect.stringContaining(reason),
    });
  });
});

test.each([
  ["frameId: 2 first: 1 second: 2 type: 3", "", { frameId: 2, second: 1, third: 2, "@type": 3 }],
  ["frame_id: 1 frameId: 2 a_b: 3", "--proto-names", { frame_id: 1, frameId: 2, a_b: [3] }],
  ["", "--emit-defaults", { m: [], nulls: [], values: {}, kinds: {} }],
  ["nulls: [0, 5]", "", { nulls: [null, 5] }],
  ["duration { nanos: -1000 } mask {}", "", { duration: "-0.000001s", mask: "" }],
  ["time { seconds: -62135596800 nanos: 10000000 }", "", { time: "0001-01-01T00:00:00.010Z" }],
])("%j %s loses nothing, and is written", (text, flags, expected) => {
  expect(JSON.parse(using(SCHEMA).convert(text, "text", "json", flags).out)).toEqual(expected);
});

/** One of some values, or now and then one that JSON may not be able to hold. */
const mostly = (usual, odd) =>
  fc.oneof(
    { weight: 12, arbitrary: fc.constantFrom(...usual) },
    { weight: 1, arbitrary: fc.constantFrom(...odd) },
  );
const filled = (parts, ...values) =>
  fc.tuple(...values).map((chosen) => String.raw({ raw: parts }, ...chosen));

/** Four fields whose names may clash. protoc refuses only two equal `json_name` options. */
const clashingFields = fc.tuple(
  fc.shuffledSubarray(["a_b", "aB", "a__b", "a_B", "c", "C", "_c"], { minLength: 4, maxLength: 4 }),
  fc.shuffledSubarray(["", "", "", "a_b", "_c", "@type", "\\n"], { minLength: 4, maxLength: 4 }),
);

function messagesWith(names) {
  const double = mostly(["-0.0", "0.1", "1e300", "5e-324", "9007199254740993"], ["nan", "-inf"]);
  const string = fc.constantFrom('""', '"é😀"', '"\\n\\177\\""', '"__proto__"', '"@type"', '"NaN"');
  const path = mostly(["a", "a_b.c", "_a", "é", "*"], ["", "a,b", "aB", "a_", " a", "a b", "a_1"]);
  const seconds = mostly([0, 1, 253402300799], [-1, 253402300800, -62135596801, 315576000001]);
  const nanos = mostly([0, 1, 5000, 999000000], [-1, 1e9, -1e9]);
  const time = filled`seconds: ${seconds} nanos: ${nanos}`;
  const mask = fc.array(filled`paths: "${path}"`, { maxLength: 2 }).map((all) => all.join(" "));
  const { message } = fc.letrec((tie) => ({
    value: fc.oneof(
      mostly(["null_value: 0", "bool_value: false", "list_value {}"], ["", "null_value: 2"]),
      filled`number_value: ${double}`,
      filled`string_value: ${string}`,
      filled`struct_value { fields { key: ${string} value { ${tie("value")} } } }`,
    ),
    any: fc.oneof(
      fc.constant(""),
      filled`type_url: "${mostly(["/M", "M"], ["x/Gone", "x/"])}"`,
      filled`[type.googleapis.com/M] { ${tie("message")} }`,
      ...Object.entries({ Value: tie("value"), Any: tie("any"), Duration: time, FieldMask: mask })
        .concat([["Empty", fc.constant("")]])
        .map(([name, text]) =>
          text.map((it) => `[type.googleapis.com/google.protobuf.${name}] {${it}}`),
        ),
    ),
    message: fc
      .uniqueArray(
        fc.oneof(
          filled`${fc.constantFrom(...names)}: ${fc.nat(2)}`,
          filled`m { ${tie("message")} }`,
          filled`any { ${tie("any")} }`,
          filled`mask { ${mask} }`,
          filled`${fc.constantFrom("time", "duration")} { ${time} }`,
          filled`value { ${tie("value")} }`,
          filled`values { key: ${string} value { ${tie("value")} } }`,
          filled`kinds { key: ${fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n)} value: ALSO_B }`,
          filled`boxed { value: ${fc.constantFrom("0", "-0.0", "0.1", "nan", "3.4028235e38")} }`,
          fc.constantFrom("nulls: [0, 3]", "[more]: [A, ALSO_B]"),
          fc.oneof(filled`d: ${double}`, filled`b: ${string}`, filled`s: ${string}`),
          filled`u: ${fc.bigInt(0n, 2n ** 64n - 1n)}`,
        ),
        // No field is set twice, and only one of the oneof.
        { maxLength: 3, selector: (text) => text.split(/[: ]/)[0].replace(/^[dbsu]$/, "either") },
      )
      .map((fields) => fields.join(" ")),
  }));
  return message;
}

const STYLES = [
  "",
  "--proto-names",
  "--enum-numbers --emit-defaults",
  "--proto-names --emit-defaults",
];

test.each(samplesOf(clashingFields, STYLES.length).map((fields, i) => [...fields, STYLES[i]]))(
  "the rule holds for the fields %j with the JSON names %j %s",
  (names, jsonNames, flags) => {
    const fields = names.map((name, i) => {
      const option = jsonNames[i] && `[json_name = "${jsonNames[i]}"]`;
      return `${i % 2 ? "repeated" : "optional"} int32 ${name} = ${i + 1} ${option};`;
    });
    const { convert, encoded, decoded } = using(schemaWith(fields.join("\n")));
    // Each style takes other messages from the one seed.
    const texts = samplesOf(messagesWith(names), 100 * (STYLES.indexOf(flags) + 1)).slice(-100);
    const all = texts.map((text) => `m { ${text} }`).join("\n");
    const messages = split(encoded(all), 1);
    const printed = (list) => decoded(Buffer.concat(list.map((bytes) => delimited(10, bytes))));
    expect(messages.length).toBe(texts.length);
    expect(decoded(convert(all, "text", "binary").bytes)).toBe(printed(messages));

    // A stream ends at its first error, so each run starts after the last one's.
    const written = [];
    let json = "";
    for (let rest = messages; rest.length > 0; ) {
      const input = Buffer.concat(
        rest.flatMap((bytes) => [Buffer.from(varint(bytes.length)), bytes]),
      );
      const { status, out, err } = convert(input, "delimited", "jsonl", flags);
      const done = out.split("\n").length - 1;
      const error = new RegExp(`^lookingat: cannot write message ${done + 1} .*: in \\S+, .+\n$`);
      expect([status, err]).toEqual(
        done < rest.length ? [1, expect.stringMatching(error)] : [0, ""],
      );
      written.push(...rest.slice(0, done));
      json += out;
      rest = rest.slice(done + 1);
    }
    const back = convert(json, "jsonl", "delimited");
    expect([back.err, printed(split(back.bytes, 0))]).toEqual(["", printed(written)]);
    expect(written.length).toBeGreaterThan(messages.length / 2);
  },
);

/** The messages in some bytes, each of which has a tag of some size and its length before it. */
function split(bytes, tagSize) {
  const messages = [];
  for (const reader = new BinaryReader(bytes); reader.pos < reader.len; ) {
    reader.pos += tagSize;
    messages.push(reader.bytes());
  }
  return messages;
}
