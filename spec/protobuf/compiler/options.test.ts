// Custom options. protoc gives the expected values, and refuses each option that is left out.
import { createFileRegistry, getOption, hasOption, toBinary } from "@bufbuild/protobuf";
import { FieldOptionsSchema } from "@bufbuild/protobuf/wkt";
import { compileProtos } from "lookingat/proto";
import { describe, expect, test } from "vitest";
import { compareSchema, compileFirst } from "../../../scripts/fuzz/schemas.js";
import { linesOf, protocSetOf } from "../../../scripts/protos/compare.js";
import { SAMPLES } from "../../../scripts/protos/samples.js";

const DESCRIPTOR = 'import "google/protobuf/descriptor.proto";';
const OTHERS = {
  "rules.proto": SAMPLES["rules.proto"],
  via: 'import public "rules.proto";',
  behind: 'import "far";',
  far: `package far; ${DESCRIPTOR} message Far {}
    extend google.protobuf.FileOptions { optional bool far = 6000; optional bool twin = 50000; }`,
  odd: `package odd; ${DESCRIPTOR}
    message Needs { required int32 a = 1; optional int32 b = 2; }
    message Set { option message_set_wire_format = true; extensions 4 to max; }
    message Item { extend Set { optional Item item = 4; } optional int32 a = 1; }
    extend google.protobuf.FileOptions {
      optional Needs needs = 7000;
      optional Set set = 7001;
      repeated group Lump = 7002 { optional int32 a = 1 [retention = RETENTION_SOURCE]; }
    }`,
};
const HEAD = 'edition = "2023"; package sample.rules.user; import "rules.proto";';
const withOthers = (a) => ({ a, ...OTHERS });

test("getOption and hasOption give what the source says", () => {
  const { set } = compileFirst({ "options.proto": "", ...SAMPLES });
  const registry = createFileRegistry(set);
  const { pin, note } = registry.getMessage("sample.options.Own").field;
  const [secret, rule, memo] = ["secret", "rule", "memo"].map((name) =>
    registry.getExtension(`sample.rules.${name}`),
  );
  expect([getOption(pin, secret), hasOption(pin, secret)]).toEqual([true, true]);
  expect(getOption(pin, rule).limit).toEqual({ case: "ratio", value: Math.fround(0.1) });
  expect([hasOption(note, secret), hasOption(note, memo)]).toEqual([false, false]);
});

test("the bytes are protoc's: merged, in order, and packed", () => {
  const sources = withOthers(`${HEAD} message M { int32 a = 1 [(codes) = 1, (rule).tags = 1,
    (secret) = false, (codes) = 2, (rule).name = "n", (rule).tags = 2, deprecated = true]; }`);
  const bytesIn = ({ set }) =>
    toBinary(FieldOptionsSchema, set.file.at(-1).messageType[0].field[0].options);
  expect(bytesIn(compileFirst(sources))).toEqual(bytesIn(protocSetOf(sources)));
});

test.each(
  Object.entries({
    "through a public import": 'import "via"; option (sample.rules.on_file).name = "a";',
    "through an option import": `edition = "2024"; import option "via";
      option (sample.rules.on_file) = { [sample.rules.weight]: 1 levels { value: LOW } };`,
    "the nearest of two names": `${HEAD} ${DESCRIPTOR} message M {
      extend google.protobuf.FieldOptions { int32 secret = 6000; }
      int32 a = 1 [(secret) = 1, (rules.secret) = true]; }`,
    "a message's own members do not hide its options": `${HEAD} message M {
      int32 on_message = 1; option (on_message).name = "a"; }`,
    "a field hides no package": `${HEAD} message M { int32 rules = 1 [(rules.secret) = true]; }`,
    "an option on its own declaration": `${DESCRIPTOR}
      extend google.protobuf.FieldOptions { optional E e = 6000 [(e) = B]; } enum E { A = 1; B = 2; }`,
    "proto3 packs, and keeps an option's zero": `syntax = "proto3"; ${DESCRIPTOR}
      message V { int32 a = 1; optional int32 b = 2; map<int32, V> c = 3; }
      extend google.protobuf.FileOptions { repeated int32 r = 6000; int32 z = 6001; V v = 6002; }
      option (r) = 1; option (r) = 0; option (z) = 0;
      option (v).a = 0; option (v).b = 0; option (v).c = {}; option (v).c = { key: 1 value {} };`,
    "a group, which keeps what has source retention": `import "odd";
      option (odd.lump) = { a: 1 }; option (odd.lump) = {};`,
    "a required field that a later option sets":
      'import "odd"; option (odd.needs).b = 1; option (odd.needs).a = 2;',
    "an item of a message set, by its type":
      'import "odd"; option (odd.set) = { [Item] { a: 1 } };',
    "an item of a message set, by its name":
      'import "odd"; option (odd.set) = { [odd.Item.item] { a: 1 } };',
    "an Any in an Any": `${HEAD} import "google/protobuf/any.proto"; option (on_file).any = {
      [type.googleapis.com/google.protobuf.Any] {
        [type.googleprod.com/sample.rules.Rule] { draft: "kept" name: "é" strict: true } } };`,
    "a message with only source retention in it": `${HEAD} option (on_file).inner.draft = "a";`,
    "a comment up to the last brace": `${HEAD} option (on_file) = { name: "a" # name: "b" };`,
    "braces in comments": `${HEAD} option (on_file) = { # {\n name: "#" /* } */ # } /*\n*/ };`,
    "escapes that only a .proto file has": String.raw`${HEAD}
      option (on_file) = { name: "\X41\ud83d\ude00" Box { data: "\777" } };`,
    "a proto2 string that is not UTF-8": String.raw`${HEAD}
      option (on_file).name = "\377"; option (on_file).inner = { name: "\377" };`,
    "a byte order mark": `\ufeff${HEAD} ${"// padding\n".repeat(10_000)}
      message M { option (on_message) = { name: "b" }; } option (on_file).name = "a";`,
    "built-in features": `edition = "2023"; import "google/protobuf/cpp_features.proto";
      import "google/protobuf/java_features.proto"; option features.(pb.cpp).string_type = VIEW;
      message M { string a = 1 [features = { [pb.java] < utf8_validation: VERIFY > }]; }`,
    "names of Object.prototype": `${DESCRIPTOR} message V { optional V __proto__ = 1; optional int32 fields = 2; }
      extend google.protobuf.FileOptions { optional V constructor = 6000; }
      option (constructor) = { fields: 1 };`,
  }),
)("%s", (_, source) => {
  expect(compareSchema(withOthers(source))).toBe("both accept");
});

test("an aggregate cannot end before its option does", () => {
  const a = `${HEAD} option (on_file) = { # {\n } };`;
  expect(compileFirst(withOthers(a)).warnings).toMatchObject([
    { reason: 'expected the end of the option, found "}"' },
  ]);
});

test.each([
  ["[a.b]: 1", "UNKNOWN_EXTENSION"],
  ["[a/b.C] {}", "UNKNOWN_FIELD"],
])("the JSON name of an enum value has no %s", (field, code) => {
  const a = `enum E { A = 0 [(pb.enumvalue.json) = { ${field} }]; }`;
  expect(() => compileProtos(["a"], () => a)).toThrow(expect.objectContaining({ code }));
});

test("the JSON name of an enum value cannot be set twice", () => {
  const a = `edition = "2026"; import "google/protobuf/json_enumvalue_options.proto";
    enum E { A = 0 [(pb.enumvalue.json).string = "x", (pb.enumvalue.json).string = "y"]; }`;
  expect(compareSchema({ a })).toBe("both reject");
});

test("targets are checked in the files that are named, and not in their imports", () => {
  const b = `${HEAD} option (on_file).strict = true;`;
  expect(compareSchema({ a: 'import "b";', b, ...OTHERS })).toBe("both accept");
  expect(compareSchema({ b, ...OTHERS })).toBe("both reject");
});

describe.each([
  ["alone", (value) => `.v = ${value}`],
  ["in an aggregate", (value) => ` = { v: ${value} }`],
])("every kind of scalar, %s", (_, write) => {
  const types = `int32 int64 uint32 uint64 sint32 sint64 fixed32 fixed64 sfixed32 sfixed64
    float double bool string bytes Closed`.split(/\s+/);
  const values = String.raw`0 -0 1 -1 2 017 0x1F -0x10 2147483647 2147483648 -2147483648 -2147483649
    4294967295 4294967296 9007199254740993 9223372036854775807 9223372036854775808 -9223372036854775808
    -9223372036854775809 18446744073709551615 18446744073709551616 1.0 -0.0 .5 1e-60 1e39 1e999
    16777217 1.00000005960464477539062501 3.4028235677973366e38 1152921573326323713
    inf -inf nan -nan Infinity NaN true false True t f ONE one "" "a"'b' "\303\251" {}`.split(
    /\s+/,
  );

  test.each(types)("%s", (type) => {
    const head = `${DESCRIPTOR} enum Closed { ONE = 1; } message V { optional ${type} v = 1; }
      extend google.protobuf.MessageOptions { optional V o = 6000; }`.replace("\n", "");
    const lines = values.map((value, i) => `message M${i} { option (o)${write(value)}; }`);
    const a = [head, ...lines].join("\n");
    const leftOut = compileFirst({ a }).warnings.map(({ line }) => values[line - 2]);
    const refused = protocSetOf({ a }).complaint.match(/(?<=a:)\d+(?=:)/g);
    expect(leftOut).toEqual(refused.map((line) => values[line - 2]));
    const kept = lines.filter((_, i) => !leftOut.includes(values[i]));
    expect(compareSchema({ a: [head, ...kept].join("\n") })).toBe("both accept");
  });
});

// Each line: the source, with the option in ‹› and the range to blame in «»; the code; and a part of
// the reason or the hint.
const LEFT_OUT = `
‹option («on_fiel»).name = "a";› | UNKNOWN_EXTENSION | did you mean "on_file"?
‹option («nothing») = 1;› | UNKNOWN_EXTENSION | import the file that declares it
‹option («rule.on_file») = {};› | UNKNOWN_EXTENSION | did you mean "on_file"?
import "behind"; ‹option («far.far») = true;› | UNKNOWN_EXTENSION | add: import "far";
‹option («java_package») = "a";› | UNKNOWN_EXTENSION | without parentheses
‹option («secret») = true;› | UNKNOWN_EXTENSION | FieldOptions, not of google.protobuf.FileOptions
‹option («sample») = 1;› | UNKNOWN_EXTENSION | is a package
‹option (on_file) = { «[sample.rules.secret]»: true };› | UNKNOWN_EXTENSION | FieldOptions
‹option («Rule») = 1;› | UNKNOWN_EXTENSION | is a message
message M { string secret = 1 ‹[(«secret») = true]›; } | UNKNOWN_EXTENSION | did you mean "rules.secret"?
message M { message rules {} int32 a = 1 ‹[(«rules.secret») = true]›; } | UNKNOWN_EXTENSION | did you mean "secret"?
${DESCRIPTOR} message M { extend google.protobuf.MessageOptions { bool b = 6000; } ‹option («b») = true;› } | UNKNOWN_EXTENSION | did you mean "M.b"?
‹option (on_file).«nmae» = "a";› | UNKNOWN_FIELD | did you mean "name"?
‹option (on_file).«weight» = 1;› | UNKNOWN_FIELD | did you mean "(weight)"?
‹option (on_file).(«name») = "a";› | UNKNOWN_EXTENSION | without parentheses
‹option (on_file).«Box».lid = true;› | UNKNOWN_FIELD | did you mean "box"?
‹option (on_file).name.«a» = 1;› | UNKNOWN_FIELD | of type string
‹option (on_file).others.«name» = "a";› | UNKNOWN_FIELD | is repeated
‹option (on_file) = «1»;› | UNEXPECTED_TOKEN | between "{" and "}"
‹option (on_file).name = «a»;› | UNEXPECTED_TOKEN | needs quotes
‹option (on_file).name = «{»};› | UNEXPECTED_TOKEN | of type string
‹option (on_file).box.lid = «ture»;› | UNEXPECTED_TOKEN | did you mean "true"?
‹option (on_file).most = «-1»;› | OUT_OF_RANGE | uint64
enum E { ‹option (on_enum) = «HIHG»;› A = 0; } | UNKNOWN_ENUM_VALUE | did you mean "HIGH"?
enum E { ‹option (on_enum) = «2»;› A = 0; } | UNEXPECTED_TOKEN | write its name
option (on_file).name = "a"; ‹option «(on_file).name» = "b";› | DUPLICATE_FIELD | already set
option (on_file) = { inner { name: "a" } }; ‹option «(on_file).inner.name» = "b";› | DUPLICATE_FIELD | already set
option (on_file).name = "a"; ‹option «(on_file)» = { most: 1 };› | DUPLICATE_FIELD | already set
option (on_file).most = 1; option (on_file).ratio = 1; ‹option «(on_file).most» = 2;› | DUPLICATE_FIELD | already set
import "far"; option (on_file).name = "a"; ‹option «(far.twin)» = true;› | DUPLICATE_FIELD | has the number of
‹option «(on_file).strict» = true;› | INVALID_SCHEMA | its targets are TARGET_TYPE_FIELD
‹option «(on_file)» = { others { strict: false } };› | INVALID_SCHEMA | cannot be set on a file
${DESCRIPTOR} extend google.protobuf.FileOptions { bool b = 6000 [feature_support.edition_introduced = EDITION_2024]; } ‹option «(b)» = true;› | INVALID_SCHEMA | too new
${DESCRIPTOR} extend google.protobuf.FileOptions { bool b = 6000 [feature_support = { edition_introduced: EDITION_PROTO2 edition_removed: EDITION_2023 removal_error: "a" }]; } ‹option «(b)» = true;› | INVALID_SCHEMA | has been removed
‹option (on_file) = { name: "a" /* c */ «nmae»: "b" };› | UNKNOWN_FIELD | did you mean "name"?
‹option (on_file) = { name: "a" «name»: "b" };› | DUPLICATE_FIELD | already set, at line 2, column 22
‹option (on_file) = { most: 1 «ratio»: 1 };› | ONEOF_CONFLICT | keep only one
‹option (on_file) = { name «=» "a" };› | UNEXPECTED_TOKEN | followed by ":", not "="
‹option (on_file) = { name: «}»;› | UNEXPECTED_TOKEN | the value is missing
‹option (on_file) = { tags: [1, «]» };› | UNEXPECTED_TOKEN | trailing comma
‹option (on_file) = { inner < «}»;› | UNCLOSED_BRACKET | expected ">"
${DESCRIPTOR} message V { string s = 1; } extend google.protobuf.FileOptions { V v = 6000; } ‹option (v) = { s: «"\\377"» };› | INVALID_UTF8 | for a character
‹option (on_file) = { «,» };› | UNEXPECTED_TOKEN | a field name
‹option (on_file) = { «[sample.rules.wieght]»: 1 };› | UNKNOWN_EXTENSION | did you mean "[sample.rules.weight]"?
‹option (on_file) = { any { «[type.googleapis.com/sample.rules.Rul]» {} } };› | UNKNOWN_TYPE | did you mean "sample.rules.Rule"?
import "behind"; ‹option (on_file).any = { «[type.googleapis.com/far.Far]» {} };› | UNKNOWN_TYPE | add: import "far";
import "odd"; ‹option (odd.needs) = «{» b: 1 };› | MISSING_FIELD | required field "a"
import "odd"; ‹option «(odd.needs).b» = 1;› | MISSING_FIELD | required field "odd.Needs.a"
message M { extensions 1, 2, 3 ‹[(«on_rang») = 1]›; } | UNKNOWN_EXTENSION | did you mean "on_range"?
option features.(style).case = UPPER; ‹option features.(«stile»).case = UPPER;› | UNKNOWN_EXTENSION | did you mean "style"?
option features = { enum_type: OPEN ‹[sample.rules.style] { case: «UPER» }› }; | UNKNOWN_ENUM_VALUE | did you mean "UPPER"?
option features = { ‹[sample.rules.style] { case «case» ] : },› enum_type: OPEN }; | UNEXPECTED_TOKEN | after "case"
option features = { ‹«[.sample.rules.style]» {}› enum_type: OPEN }; | INVALID_NAME | leading dot
${DESCRIPTOR} message F { bool f = 1; } extend google.protobuf.FeatureSet { F f = 9996; } option features.enum_type = OPEN; ‹option features.«(f).f» = true;› | INVALID_SCHEMA | its own file`;

test.each(
  LEFT_OUT.trim()
    .split("\n")
    .map((line) => line.split(" | ")),
)("left out: %s", (marked, code, words) => {
  const text = `${HEAD}\n${marked.replace(/[‹›]/g, "")}`;
  const sources = withOthers(text.replace(/[«»]/g, ""));
  const [start, end] = [text.indexOf("«"), text.indexOf("»") - 1];
  const { set, warnings } = compileFirst(sources);
  expect(warnings).toMatchObject([{ code, fileName: "a", start, end, line: 2 }]);
  expect(`${warnings[0].reason}\n${warnings[0].hint}`).toContain(words);
  expect(protocSetOf(sources).complaint).toBeTruthy();

  const without = protocSetOf(withOthers(`${HEAD}\n${marked.replace(/‹.*›/, "")}`)).set;
  const lines = ({ file }) => linesOf(file.at(-1), createFileRegistry(without));
  expect(lines(set)).toEqual(lines(without));

  // A suggestion comes with the edit that mends the option.
  if (!words.startsWith("did you mean") || marked.includes('"a" /*') || marked.includes("stile"))
    return;
  const [edit] = warnings[0].fix.edits;
  const mended = sources.a.slice(0, edit.start) + edit.text + sources.a.slice(edit.end);
  expect(compareSchema(withOthers(mended))).toBe("both accept");
});

test.each(["# }\n", "# it's \0\n", "[a.b]: -inf,", "[a] < ] >;", '[a] "b" "c"'])(
  "a standard option keeps its fields beside %j",
  (rest) => {
    const { set } = compileFirst({
      a: `edition = "2023"; option features = { ${rest} enum_type: 2 };`,
    });
    expect(set.file[0].options.features.enumType).toBe(2);
  },
);

test("a warning shows the lines of the .proto file, and the path in the value", () => {
  const a = `${HEAD}\noption (on_file) = { // é\n  others { /* c */ most: x }\n};`;
  const [warning] = compileFirst(withOthers(a)).warnings;
  expect([warning.path, ...warning.frame().split("\n")]).toEqual([
    "others[0].most",
    "3 |   others { /* c */ most: x }",
    "  |                          ^",
  ]);
});

test("warnings come file by file, in the order of the text", () => {
  const a = 'import "b"; option (a) = 1; message M { option (b) = 1; } option (c) = 1;';
  const { warnings } = compileFirst({ a, b: "option (d) = 1;" });
  expect(warnings.map(({ reason }) => reason.split('"')[1])).toEqual(["d", "a", "b", "c"]);
});

test("onWarning is optional, and makes the compiler strict if it throws", () => {
  const read = () => "option (a) = 1;";
  expect(compileProtos(["a"], read).file).toHaveLength(1);
  const onWarning = (warning) => {
    throw warning;
  };
  expect(() => compileProtos(["a"], read, { onWarning })).toThrow('a:1:9: unknown extension "a"');
});

describe("depth", () => {
  const path = (depth) => `(on_file)${".inner".repeat(depth)}`;
  const value = (depth) => `${"{ inner ".repeat(depth)}{}${"}".repeat(depth)}`;
  const anys = (depth) =>
    `${"{ any { [type.googleapis.com/sample.rules.Rule] ".repeat(depth)}{}${"}}".repeat(depth)}`;

  test.each([
    ["a name", `${path(100_000)} = {}`],
    ["an aggregate", `${path(0)} = ${value(100_000)}`],
    ["both together", `${path(60)} = ${value(60)}`],
    ["Any values", `${path(0)} = ${anys(10_000)}`],
  ])("%s can nest too deeply", (_, option) => {
    const { warnings } = compileFirst(withOthers(`${HEAD} option ${option};`));
    expect(warnings).toMatchObject([
      { code: "LIMIT_EXCEEDED", reason: "this nests too deeply: more than 100 levels" },
    ]);
  });

  test("the deepest option that is kept can be read back", () => {
    const sources = (depth) => withOthers(`${HEAD} option ${path(50)} = ${value(depth)};`);
    expect(compileFirst(sources(50)).warnings).toHaveLength(1);
    const registry = createFileRegistry(compileFirst(sources(49)).set);
    let rule = getOption(registry.getFile("a"), registry.getExtension("sample.rules.on_file"));
    let depth = 0;
    for (; rule; rule = rule.inner) depth++;
    expect(depth).toBe(100);
  });
});

test("an Any of a file's own making holds nothing", () => {
  const any = "package google.protobuf; message Any { optional Any a = 1; }";
  const a = `${HEAD} option (on_file).any = { [type.googleapis.com/sample.rules.Rule] {} };`;
  const { warnings } = compileFirst({ ...withOthers(a), "google/protobuf/any.proto": any });
  expect(warnings).toMatchObject([{ code: "UNKNOWN_TYPE" }]);
});
