// What compileProtos says about bad schemas. protoc refuses each of them too.
import { ParseError } from "lookingat";
import { compileProtos } from "lookingat/proto";
import { expect, test } from "vitest";
import { compileFirst } from "../../../scripts/fuzz/schemas.js";
import { protocSetOf } from "../../../scripts/protos/compare.js";

const HEADS = {
  2: 'syntax = "proto2";',
  3: 'syntax = "proto3";',
  23: 'edition = "2023";',
  24: 'edition = "2024";',
  "-": "",
};
const OTHERS = {
  b: 'package b; import "c"; enum Closed { ONE = 1; } message B {}',
  c: "package c; message C {}",
  loop: 'import "a";',
  new: 'edition = "2024"; local message Local {} message Top { message Inner {} }',
};

// Each line: the syntax, the source with the range to blame in «», the code, and a part of the
// reason or the hint.
const CASES = String.raw`
- | syntax = «"proto4"»; | INVALID_VALUE | one of proto2, proto3
- | edition = «"2025"»; | INVALID_VALUE | one of 2023, 2024
- | package a; «syntax» = "proto3"; | UNEXPECTED_TOKEN | must be the first statement
3 | «mesage» M {} | UNEXPECTED_TOKEN | "extend", "message" or "enum", found "mesage"
3 | message M { int32 a = 1 «}» | UNEXPECTED_TOKEN | expected "[" or ";"
3 | message M { int32 a«;» } | UNEXPECTED_TOKEN | expected "="
3 | message M { int32 a = 1;«» | UNCLOSED_BRACKET | expected "}"
3 | message M { «=» } | UNEXPECTED_TOKEN | expected a type
3 | «/*» message M {} | UNCLOSED_COMMENT | "*/"
3 | import «"b;» | UNCLOSED_STRING | to close the string
3 | import "«\q»"; | INVALID_ESCAPE | not a valid escape
3 | message «é» {} | INVALID_CHARACTER | U+00E9
3 | «#» comment | UNEXPECTED_TOKEN | found "#"
2 | message M { optional float a = 1 [default = «1f»]; } | INVALID_NUMBER | "1f"
3 | message M { oneof o { «}» } | UNEXPECTED_TOKEN | at least one field
3 | package a; «package» b; | INVALID_SCHEMA | already in the package "a"
24 | import «weak» "b"; | UNEXPECTED_TOKEN | "public", "option" or a string
23 | import «option» "b"; | UNEXPECTED_TOKEN | "public", "weak" or a string
24 | export «service» S {} | UNEXPECTED_TOKEN | expected "message" or "enum"
23 | message M { reserved «"a"»; } | UNEXPECTED_TOKEN | a name, found the string
3 | message M { reserved «a»; } | UNEXPECTED_TOKEN | a string
2 | message M { «int32» a = 1; } | UNEXPECTED_TOKEN | needs a label
3 | message M { «required» int32 a = 1; } | INVALID_SCHEMA | no required fields
23 | message M { «optional» int32 a = 1; } | INVALID_SCHEMA | field_presence = EXPLICIT
2 | message M { oneof o { «optional» int32 a = 1; } } | INVALID_SCHEMA | has no label
3 | message M { «group» G = 1 {} } | INVALID_SCHEMA | only proto2 has groups
2 | message M { optional group «g» = 1 {} } | INVALID_NAME | capital letter
3 | message M { «extensions» 1; } | INVALID_SCHEMA | no extension ranges
3 | message M { map<«float», M> a = 1; } | UNEXPECTED_TOKEN | as the key
3 | message M { repeated «map»<bool, M> a = 1; } | INVALID_SCHEMA | cannot have a label
3 | message M { oneof o { «map»<bool, M> a = 1; } } | INVALID_SCHEMA | cannot hold a map
2 | message M { map<bool, «group»> a = 1; } | INVALID_SCHEMA | cannot be a group
2 | message M { extensions 1; } extend M { «map»<bool, M> a = 1; } | INVALID_SCHEMA | cannot be a map
3 | message M { map<bool, M> a = 1; repeated «AEntry» b = 2; } | INVALID_SCHEMA | entries of a map
2 | enum E { A = 1; } message M { map<bool, «E»> a = 1; } | INVALID_SCHEMA | must start at 0
3 | message M { option «map_entry» = true; } | INVALID_SCHEMA | map<Key, Value>
3 | message M { «Persn» a = 1; } message Person {} | UNKNOWN_TYPE | did you mean "Person"?
3 | message M { «strng» a = 1; } | UNKNOWN_TYPE | did you mean "string"?
3 | message M { «int» a = 1; } | UNKNOWN_TYPE | did you mean "int32"?
3 | message M { «constructor» a = 1; } | UNKNOWN_TYPE | there is no type
3 | import "b"; message M { «B» a = 1; } | UNKNOWN_TYPE | did you mean "b.B"?
3 | import "b"; message M { map<bool, «c.C»> a = 1; } | UNKNOWN_TYPE | add: import "c";
24 | import option "c"; message M { «c.C» a = 1; } | UNKNOWN_TYPE | add: import "c";
3 | message M { «google.protobuf.Any» a = 1; } | UNKNOWN_TYPE | import "google/protobuf/any.proto";
3 | package x.b; import "b"; message M { «b.B» a = 1; } | UNKNOWN_TYPE | means "x.b.B" here
3 | message M { «M.a» a = 1; } | UNKNOWN_TYPE | is a field, not a type
3 | enum E { A = 0; } service S { rpc F(«E») returns (E); } | INVALID_SCHEMA | found the enum "E"
3 | import "new"; message M { «Local» a = 1; } | INVALID_SCHEMA | local to its file
3 | import "new"; message M { «Top.Inner» a = 1; } | INVALID_SCHEMA | local to its file
3 | enum M { A = 0; } message «M» {} | DUPLICATE_NAME | "M" is declared twice
3 | message M { int32 a = 1; oneof «a» { int32 b = 2; } } | DUPLICATE_NAME | "M.a"
3 | enum E { A = 0; } enum F { «A» = 0; } | DUPLICATE_NAME | in the scope around it
3 | message M { message AEntry {} map<bool, M> «a» = 1; } | DUPLICATE_NAME | "M.AEntry"
3 | message M { optional M a = 1; message «_a» {} } | DUPLICATE_NAME | "M._a"
3 | package b; import "b"; message «B» {} | DUPLICATE_NAME | in "b" and "a"
3 | import "b"; message «c» {} | DUPLICATE_NAME | in "c" and "a"
3 | message M { int32 a_b = 1; int32 «aB» = 2; } | DUPLICATE_NAME | the JSON name "aB"
2 | message M { optional M a = 1 [json_name = "x"]; optional M «b» = 2 [json_name = "x"]; } | DUPLICATE_NAME | "x"
3 | message M { int32 a = 1 [«json_name = "[a]"»]; } | INVALID_SCHEMA | in brackets
3 | message M { reserved "a", «"a"»; } | DUPLICATE_NAME | reserved twice
3 | message M { int32 a = 1; int32 b = «1»; } | DUPLICATE_NUMBER | "a" and "b" both have the number 1
3 | enum E { A = 0; B = «0»; } | DUPLICATE_NUMBER | allow_alias
2 | message M { extensions 5 to 9; reserved «1 to 5»; } | DUPLICATE_NUMBER | 5 is in two ranges
2 | message M { extensions 1; } extend M { optional M a = 1; optional M b = «1»; } | DUPLICATE_NUMBER | both
3 | message M { int32 a = «9»; reserved 2 to 9; } | RESERVED | the number 9 is reserved
3 | message M { int32 «a» = 1; reserved "a"; } | RESERVED | the name "a" is reserved
3 | enum E { A = 0; B = «-3»; reserved -3; } | RESERVED | -3 is reserved
23 | enum E { «A» = 0; reserved A; } | RESERVED | "A" is reserved
2 | message M { extensions 1 to max; optional M a = «7»; } | RESERVED | kept for extensions
3 | message M { int32 a = «19000»; } | RESERVED | 19000 to 19999
3 | message M { int32 a = «0»; } | OUT_OF_RANGE | from 1 to 536870911
3 | message M { int32 a = «536870913»; } | OUT_OF_RANGE | from 1 to 536870911
3 | enum E { A = 0; B = «2147483648»; } | OUT_OF_RANGE | int32
3 | message M { reserved «9 to 2»; } | OUT_OF_RANGE | ends before it starts
3 | message M { reserved «0»; } | OUT_OF_RANGE | from 1 to
2 | message M { extensions «1 to 536870912»; } | OUT_OF_RANGE | to 536870911
2 | message M { extensions 1; } extend M { optional M a = «2»; } | OUT_OF_RANGE | does not keep the number 2
2 | message M { extensions 1; } extend M { «required» M a = 1; } | INVALID_SCHEMA | cannot be required
3 | enum E { A = «1»; } | INVALID_SCHEMA | must be 0
2 | enum «E» {} | INVALID_SCHEMA | has no values
3 | import "b"; message M { «b.Closed» a = 1; } | INVALID_SCHEMA | closed enum
3 | message M { int32 a = 1 [«default» = 1]; } | INVALID_SCHEMA | no default values
2 | message M { repeated int32 a = 1 [«default» = 1]; } | INVALID_SCHEMA | repeated field
2 | message M { optional M a = 1 [default = «x»]; } | INVALID_SCHEMA | a message has no default
2 | message M { optional uint32 a = 1 [default = «-1»]; } | OUT_OF_RANGE | uint32
2 | message M { optional bool a = 1 [default = «1»]; } | UNEXPECTED_TOKEN | true or false
2 | enum E { RED = 0; } message M { optional E a = 1 [default = «REd»]; } | UNKNOWN_ENUM_VALUE | "RED"?
2 | message M { optional bool a = 1 [default = true, «default» = true]; } | DUPLICATE_FIELD | already set
3 | message M { repeated int32 a = 1 [«pakced» = true]; } | UNKNOWN_FIELD | did you mean "packed"?
3 | option go_package = "a"; option «go_package» = "a"; | DUPLICATE_FIELD | already set
3 | option optimize_for = «SPED»; | UNKNOWN_ENUM_VALUE | did you mean "SPEED"?
3 | option (x) = { a { }«» | UNCLOSED_BRACKET | expected "}"
3 | option (x) = «<» a: 1 >; | UNEXPECTED_TOKEN | found "<"
23 | option features = { /* c */ «enum_typ»: OPEN }; | UNKNOWN_FIELD | did you mean "enum_type"?
23 | option features = { enum_type: «OPNE» }; | UNKNOWN_ENUM_VALUE | did you mean "OPEN"?
23 | option features = { enum_type: OPEN «enum_type»: OPEN }; | DUPLICATE_FIELD | already set
23 | option features = { enum_type: OPEN«» | UNCLOSED_BRACKET | expected "}"
23 | message M { option features = { json_format: ALLOW, «field_presence»: IMPLICIT }; } | INVALID_SCHEMA | on a message
2 | message M { extensions 1 [declaration = { number «=» 1 }]; } | UNEXPECTED_TOKEN | not "="
23 | option features = «<» >; | UNEXPECTED_TOKEN | found "<"
3 | message M { repeated string a = 1 [«packed» = true]; } | INVALID_SCHEMA | can be packed
2 | message M { option message_set_wire_format = true; optional M «a» = 1; } | INVALID_SCHEMA | only extensions
3 | message M { option «message_set_wire_format» = true; } | INVALID_SCHEMA | no message sets
2 | message M { option message_set_wire_format = true; extensions 4; } extend M { optional bool «a» = 4; } | INVALID_SCHEMA | single message
3 | option «features».enum_type = OPEN; | INVALID_SCHEMA | only editions
23 | message M { repeated int32 a = 1 [«packed» = true]; } | INVALID_SCHEMA | repeated_field_encoding
23 | message M { option features.«field_presence» = IMPLICIT; } | INVALID_SCHEMA | on a message
23 | option features.«enum_type» = ENUM_TYPE_UNKNOWN; | INVALID_SCHEMA | unknown value
23 | option features.«field_presence» = LEGACY_REQUIRED; | INVALID_SCHEMA | all its fields
23 | message M { M a = 1 [features.«field_presence» = IMPLICIT]; } | INVALID_SCHEMA | a message cannot
23 | message M { repeated M a = 1 [features.«field_presence» = EXPLICIT]; } | INVALID_SCHEMA | fixed presence
23 | message M { bool a = 1 [features.«repeated_field_encoding» = EXPANDED]; } | INVALID_SCHEMA | not repeated
23 | message M { repeated M a = 1 [features.«repeated_field_encoding» = PACKED]; } | INVALID_SCHEMA | can be packed
23 | message M { bytes a = 1 [features.«utf8_validation» = NONE]; } | INVALID_SCHEMA | no string
23 | message M { map<bool, M> a = 1 [features.«message_encoding» = DELIMITED]; } | INVALID_SCHEMA | not a message
23 | option features.field_presence = IMPLICIT; message M { bool a = 1 [default = «true»]; } | INVALID_SCHEMA | implicit
23 | import "b"; option features.field_presence = IMPLICIT; message M { «b.Closed» a = 1; } | INVALID_SCHEMA | implicit
3 | «import "nope";» | IMPORT_NOT_FOUND | cannot find "nope"
3 | «import weak "constructor";» | IMPORT_NOT_FOUND | cannot find "constructor"
3 | «import "google/protobuf/timestmp.proto";» | IMPORT_NOT_FOUND | "google/protobuf/timestamp.proto"?
3 | «import "a";» | CIRCULAR_IMPORT | "a" -> "a"
3 | import "c"; «import "loop";» | CIRCULAR_IMPORT | "a" -> "loop" -> "a"
24 | «import option "loop";» | CIRCULAR_IMPORT | "a" -> "loop" -> "a"`;

const rows = CASES.trim()
  .split("\n")
  .map((line) => line.split(" | "));

test.each(rows)("%s: %s", (syntax, marked, code, words) => {
  const text = `${HEADS[syntax]}\n${marked}`;
  const sources = { a: text.replace(/[«»]/g, ""), ...OTHERS };
  const [start, end] = [text.indexOf("«"), text.indexOf("»") - 1];
  const { error } = compileFirst(sources);
  expect(error).toMatchObject({
    code,
    fileName: "a",
    start,
    end,
    line: 2,
    column: marked.indexOf("«") + 1,
  });
  expect(`${error.reason}\n${error.hint}`).toContain(words);
  expect(protocSetOf(sources).complaint).toBeTruthy();
});

test.each([
  ["messages", "message M { ".repeat(100_000)],
  ["groups", `message M { ${"oneof o { group G = 1 { ".repeat(100_000)}`],
  ["extensions", "extend M { optional group G = 1 { ".repeat(100_000)],
  ["a package", `package ${"a.".repeat(100_000)}a;`],
])("%s can nest too deeply", (_, a) => {
  expect(compileFirst({ a }).error.code).toBe("LIMIT_EXCEEDED");
});

test("an error shows the other place, in this file or another", () => {
  const frame = (sources) => compileFirst(sources).error.frame();
  expect(frame({ a: "enum E {\n  A = 1;\n  B = 1;\n}" }).split("\n")).toEqual([
    "2 |   A = 1;",
    "  |       - first used here",
    "3 |   B = 1;",
    "  |       ^",
  ]);
  expect(frame({ a: 'import "b"; message M {}', b: "\nmessage M {}" })).toMatch(/\nb:2:9: first/);
});

test("an error in an import names that file", () => {
  const { error } = compileFirst({
    a: 'import "b";',
    b: "\ufeff\r\nmessage M { optional N n = 1; }",
  });
  expect(error.message).toBe('b:2:22: there is no type "N"');
});

test("a clash with a built-in file is blamed on the source", () => {
  const b = "package google.protobuf; message Any {}";
  const { error } = compileFirst({ a: 'import "b"; import "google/protobuf/any.proto";', b });
  expect(error).toMatchObject({ code: "DUPLICATE_NAME", fileName: "b", column: 34 });
});

test("a byte that is not UTF-8 is named", () => {
  const { error } = compileFirst({ a: Buffer.from("message \xe9 {}", "latin1") });
  expect(error).toMatchObject({ code: "INVALID_ENCODING", column: 9 });
});

test("a long circle is cut short", () => {
  const compile = () => compileProtos(["0"], (name) => `import "${(Number(name) + 1) % 5000}";`);
  expect(compile).toThrow('"3" -> ... -> "4998" -> "4999" -> "0"');
});

test("a missing root is a ParseError, and an error of read is passed on", () => {
  expect(() => compileProtos(["a"], () => undefined)).toThrow(ParseError);
  const read = (name) => (name === "a" ? 'import "b";' : JSON.parse(""));
  expect(() => compileProtos(["a"], read)).toThrow(/JSON/);
});
