// What compileProtos makes of good schemas. protoc gives the expected values.
import { createFileRegistry, fromJson, toBinary } from "@bufbuild/protobuf";
import fc from "fast-check";
import { compileProtos } from "lookingat/proto";
import { fromText } from "lookingat/protobuf-es";
import { describe, expect, test } from "vitest";
import { compareSchema, compileFirst, mutateSchema } from "../../../scripts/fuzz/schemas.js";
import { tangledSchema } from "../../../scripts/fuzz/scopes.js";
import { linesOf, protocSet } from "../../../scripts/protos/compare.js";
import { readerOf } from "../../../scripts/protos/import-paths.js";
import { SAMPLES } from "../../../scripts/protos/samples.js";
import { filesIn, WELL_KNOWN } from "../../../scripts/support/protoc.js";
import { randomSource } from "../../../scripts/support/random.js";

const seed = Number(process.env.SEED ?? 1);
const P2 = 'syntax = "proto2";';
const P3 = 'syntax = "proto3";';
const OPTION = `import "google/protobuf/descriptor.proto";
  message V { optional V v = 1; repeated string s = 2; optional double d = 3; }
  extend google.protobuf.FileOptions { optional V v = 5000; }`;

function expectAsProtoc(source, others = {}) {
  expect(compareSchema({ "a.proto": source, ...others })).toBe("both accept");
}

const registryOf = (source) => createFileRegistry(compileFirst({ "a.proto": source }).set);
const latin1 = (text) => Buffer.from(text, "latin1");

describe("descriptors, places and comments equal protoc's", () => {
  test.each(Object.keys(SAMPLES))("%s", (name) => {
    expect(compareSchema({ [name]: SAMPLES[name], ...SAMPLES })).toBe("both accept");
  });

  test.each(
    Object.entries({
      "an empty file": "",
      "only a comment": "\n// c\n",
      "no syntax": "message M { optional int32 a = 1; }",
      "a group in a oneof": `${P2} message M { oneof o { group G = 1 {} } }`,
      "a oneof, extensions and options in a group": `${P2} message M { optional group G = 1 {
        option deprecated = true; oneof o { int32 a = 1; } extensions 2 to 9; } }`,
      "a package after a message": `${P3} message M { M m = 1; } package p.q;`,
      "a spaced minus, and 0X": `${P2} enum E { A = - 1; B = 0X1; C = -/**/017; }`,
      "angle brackets in an option": `${P2} ${OPTION} option (v) = { v < s: ">" > s: ["}"] };`,
      "parts of a custom option": `${P2} ${OPTION} option (.v).v.d = -inf; option (v).s = "a" "b";`,
      "a comment in a literal": 'edition = "2023"; option features = { # c\n enum_type: CLOSED };',
      "a comment that starts /*/": `${P3} /*/ x */ message M {}`,
      "an escape in json_name": `${P3} message M { int32 a = 1 [json_name = "caf\\u00e9"]; }`,
      "odd field names": `${P2} message M { map<bool, M> _a__b_1c_ = 1; optional int32 maxSize = 2; }`,
      "synthetic oneofs that clash": `${P3} message M { optional int32 a = 1; oneof _a { M X_a = 2; } }`,
      "keywords as names": `${P3} message message { .message option = 1; local enum = 2; }
        message local {} enum enum { max = 0; to = 1; }`,
      "names of Object.prototype": `${P2} package __proto__.constructor; enum toString { valueOf = 0; }
        message __proto__ { optional toString __proto__ = 1 [default = valueOf]; }`,
      "a field that hides no type": `${P3} message a { message B {} } message M { a.B a = 1; }`,
      "JSON names that proto2 lets clash": `${P2} message M { optional M a_b = 1; optional M aB = 2; }`,
      "the greatest numbers": `${P2} message M { optional M a = 536870911; reserved 2147483646; }`,
      "every escape": String.raw`${P2} message M {
        optional bytes a = 1 [default = "\a\b\f\n\r\t\v\?\\\'\"\1\12\777\xA\X41\ud800\U0011ABCD"];
        optional string b = 2 [default = "\ud83d\ude00\U0001F600\\u0041" "\303" '\251'];
        optional string c = 3 [default = "\377"]; }`,
      "a byte order mark and CRLF": `\ufeff// a\r\n${P3} // b\r\n\r\n/* c\r\n * d\r\n */\r\nmessage M {}\r\n`,
      "a lone CR in a comment": `// a\rmessage N {}\nmessage M {}`,
      "bytes that are not UTF-8": latin1(
        `// caf\xe9\nmessage M { /* \xff */ optional bytes a = 1 [default = "\xe9"]; }`,
      ),
      "wide characters before a name": "/* é€😀 */\tmessage M {}",
      "signed defaults": `${P2} message M { optional int32 a = 1 [default = -0x10];
        optional sint32 b = 2 [default = 017]; optional sfixed32 c = 3 [default = -2147483648]; }`,
      "several ranges with no options": `${P2} message M { extensions 1, 3 to 4, 9 to max; }`,
      "edition 2026": 'edition = "2026"; message M { int32 a = 1; }',
    }),
  )("%s", (_, source) => expectAsProtoc(source));

  test("public imports reach through a chain, and option imports come last", () => {
    expectAsProtoc('edition = "2024"; import "b"; import option "e"; message A { p.D d = 1; }', {
      b: 'import public "c";',
      c: 'import public "d";',
      d: "package p; message D {}",
      e: "",
    });
  });

  test("a package that is not imported hides nothing", () => {
    expectAsProtoc('package x; import "b"; import "c"; message A { optional p.C c = 1; }', {
      b: 'import "hidden";',
      c: "package p; message C {}",
      hidden: "package x.p; message C {}",
    });
  });

  test("the unstable edition renames the integers", () => {
    const source =
      'edition = "UNSTABLE"; message M { int32 a = 1; map<zigzag32, varint64> b = 2; }';
    expect(compareSchema({ "google/protobuf/a.proto": source })).toBe("both accept");
  });

  test("the text of any default float or double", () => {
    const edges =
      "0 -0 nan -nan 0x10 017 1e-45 1e-40 5e-324 1e999 1048576.125 1000000000000000.25 3.4028235677973366e38 3.40282357e38 1e15 0.0001 99999999999999999999";
    const drawn = fc.sample(fc.oneof(fc.double(), fc.float()), { seed, numRuns: 500 });
    const values = [...edges.split(" "), ...drawn.filter(Number.isFinite)];
    const fields = values.map(
      (value, i) => `optional float f${i} = ${2 * i + 1} [default = ${value}];
        optional double d${i} = ${2 * i + 2} [default = ${value}];`,
    );
    expectAsProtoc(`message M { ${fields.join("\n")} }`);
  });

  test("comments in any arrangement", () => {
    const piece = fc.constantFrom(" ", "\n", "\n", "//a\n", "/*b*/", "/*c\n * d\n*/", "/**/", ";");
    const gaps = fc.sample(fc.array(piece, { maxLength: 6 }), { seed, numRuns: 1500 });
    const gap = () => gaps.pop().join("");
    const message = (_, i) => `${gap()}message M${i} {${gap()}M0 a = 1;${gap()}M0 b = 2;${gap()}}`;
    expectAsProtoc(P3 + Array.from({ length: 370 }, message).join("") + gap());
  });

  test("names that hide each other", () => {
    const random = randomSource(seed);
    const verdicts = Array.from({ length: 80 }, () => compareSchema(tangledSchema(random)));
    expect(new Set(verdicts)).toEqual(new Set(["both accept", "both reject"]));
  });

  test("mutants", () => {
    const random = randomSource(seed);
    const verdicts = Array.from({ length: 40 }, () => compareSchema(mutateSchema(random, 1)));
    expect(verdicts).toEqual(expect.arrayContaining(["both accept", "both reject"]));
  });
});

describe("in protobuf-es", () => {
  test("a type is the nearest of its name, not one in a sibling", () => {
    const M = registryOf(`${P3} enum Kind { UNSET = 0; FAST = 5; }
      message M { message Other { enum Kind { NONE = 0; FAST = 1; } } Kind kind = 1; }`).getMessage(
      "M",
    );
    expect([...toBinary(M, fromText(M, "kind: FAST"))]).toEqual([8, 5]);
  });

  test("a group's JSON name is in lower case", () => {
    const M = registryOf("message M { optional group BigBox = 1 {} }").getMessage("M");
    expect(M.fields[0].jsonName).toBe("bigbox");
  });

  test.each(['.string = "one"', ' = { string: "one" }'])("(pb.enumvalue.json)%s", (rest) => {
    const M = registryOf(`edition = "2026"; import option "google/protobuf/json_options.proto";
      enum E { ZERO = 0; ONE = 1 [(pb.enumvalue.json)${rest}]; } message M { E e = 1; }`).getMessage(
      "M",
    );
    expect(fromJson(M, { e: "one" }).e).toBe(1);
  });
});

describe("the built-in files", () => {
  const names = filesIn(WELL_KNOWN, /\.proto$/);
  const builtIn = (name) => compileProtos([name], () => undefined).file.at(-1);
  const protocs = protocSet([], names).set.file;
  const ABRIDGED = /descriptor|c_sharp_features|cpp_file_options|json_/;

  test.each(names)("%s is protoc's", (name) => {
    const lines = (file) =>
      linesOf(file).filter((line) => !(ABRIDGED.test(name) && /\.options\b|\.reserved/.test(line)));
    expect(lines(builtIn(name))).toEqual(lines(protocs.find((file) => file.name === name)));
  });

  test("they give way to a source, for built-in importers too", () => {
    const read = (name) => (name.includes("any") ? readerOf([WELL_KNOWN])(name) : undefined);
    const { file } = compileProtos(["google/protobuf/type.proto"], read);
    expect(file.map((each) => "sourceCodeInfo" in each)).toEqual([true, false, false]);
  });

  test("each result has its own copy", () => {
    builtIn("google/protobuf/any.proto").messageType[0].field.length = 0;
    expect(builtIn("google/protobuf/any.proto").messageType[0].field).toHaveLength(2);
  });

  test("another generator's features need no file", () => {
    const source = `edition = "2023"; import "google/protobuf/python_features.proto";
      option features.(pb.python).x = true; message M {}`;
    expect(registryOf(source).getMessage("M")).toBeDefined();
  });
});

test("lines that end in CR alone give the same descriptors and comments", () => {
  const name = "proto2.proto";
  const setOf = (text) => compileProtos([name], (each) => (each === name ? text : SAMPLES[each]));
  expect(setOf(SAMPLES[name].replaceAll("\n", "\r"))).toEqual(setOf(SAMPLES[name]));
});

test("each file is read once, and comes once", () => {
  const sources = { a: 'import "b"; import "c";', b: 'import "c";', c: "" };
  const reads = [];
  const { file } = compileProtos(["a", "b", "a"], (name) => reads.push(name) && sources[name]);
  expect([reads, file.map(({ name }) => name)]).toEqual([
    ["a", "b", "c"],
    ["c", "b", "a"],
  ]);
});

test("a chain of imports can be of any length", () => {
  const read = (name) => (name === "20000" ? "" : `import "${Number(name) + 1}";`);
  expect(compileProtos(["0"], read).file).toHaveLength(20_001);
});

test("a custom option's value can nest to any depth", () => {
  const value = "{ a ".repeat(100_000) + "}".repeat(100_000);
  expect(registryOf(`option (x) = ${value}; message M {}`).getMessage("M")).toBeDefined();
});

test("mutants give a result or a ParseError", () => {
  const random = randomSource(seed);
  const results = Array.from({ length: 400 }, () => compileFirst(mutateSchema(random)));
  expect(new Set(results.map(({ error }) => error?.code)).size).toBeGreaterThan(6);
});
