import { execSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import {
  descriptorSet,
  protoc,
  protocEncode,
  WELL_KNOWN,
} from "../../../scripts/support/protoc.js";
import { COMMAND, folderWith, run } from "../../support/command.js";
import { fixture } from "../../support/helpers.js";
import { RUNTIMES, schema } from "../../support/schemas.js";

const KINDS = "--proto fixtures/kinds.proto --type demo.Kinds";

test("with no schema, JSON keeps every digit and every byte", () => {
  expect(JSON.parse(run("convert fixtures/literals.txtpb").out)).toMatchObject({
    integers: [0, -7, 31, 15, "9007199254740993"],
    floats: [1.5, -2.5, 2, "Infinity", "-Infinity", "NaN", -0],
    bytes: { $bytes: "AP8=" },
  });
});

test("with no schema, text to text is formatted, and -o - is standard output", () => {
  const input = "a:1 # kept\n";
  expect(run("convert --to text -o -", { input })).toEqual(run("fmt", { input }));
});

test("a broken schema that a message needs stops it, even where unknown fields are allowed", () => {
  const cwd = folderWith({
    "p/m.proto":
      'import "google/protobuf/any.proto"; message M { optional google.protobuf.Any any = 1; }',
    "p/bad.proto": "message Bad { optional Gone gone = 1; }",
  });
  const input = "any { [x/Bad] {} }";
  expect(run("convert --proto p --type M --allow-unknown-fields", { cwd, input })).toMatchObject({
    status: 2,
    out: "",
    err: expect.stringMatching(/bad.proto:1:24: there is no type "Gone".*cannot be loaded/s),
  });
});

test.runIf(process.platform === "linux")(
  "-o writes into a named pipe, and does not replace it",
  () => {
    const cwd = folderWith({});
    execSync("mkfifo pipe", { cwd });
    const line = `"${process.execPath}" "${COMMAND}" convert -o pipe <<< 'a: 1' & timeout 60 cat pipe`;
    expect(JSON.parse(execSync(line, { cwd, shell: "bash" }))).toEqual({ a: 1 });
  },
);

test("with a schema, JSON is ProtoJSON", () => {
  const input = "small_count: 1 large: 2 data: 'a' colour: 1 boxed { value: 3 }";
  expect(JSON.parse(run(`convert ${KINDS}`, { input }).out)).toEqual({
    smallCount: 1,
    large: "2",
    data: "YQ==",
    colour: "COLOUR_RED",
    boxed: 3,
  });
});

test("a message goes through every form unchanged", () => {
  const text = `mixedCase: 1 large: -9223372036854775808 text: "é\\n" data: "\\377" ratio: 0.1
    by_id [{ key: -5 }, { key: 0 }, { key: 3544668469065756977 }] by_flag { key: false }
    packed { [type.googleapis.com/demo.Kinds] { mixedCase: 2 by_id { key: 7 } } }`;
  const forms = ["text", "binary", "json", "binary", "text", "json", "text", "binary"];
  let input = text;
  for (const [i, to] of forms.slice(1).entries()) {
    const result = run(`convert ${KINDS} --from ${forms[i]} --to ${to}`, { input });
    expect([result.status, result.err]).toEqual([0, ""]);
    input = result.bytes;
  }
  const { Kinds } = RUNTIMES[0];
  expect(Kinds.same(Kinds.read(text), input)).toBe(true);
});

test("a descriptor set serves as the schema, and the output's name gives its form", () => {
  const text = fixture("net.txtpb");
  const cwd = folderWith({ set: descriptorSet("fixtures", ["net.proto"]), "a.txtpb": text });
  expect(run("convert a.txtpb --descriptor-set set --type Net -o a.binpb", { cwd }).status).toBe(0);
  const { Net } = RUNTIMES[0];
  expect(Net.same(Net.read(text), readFileSync(join(cwd, "a.binpb")))).toBe(true);
  expect(Net.same(Net.read(text), protocEncode(schema, "demo.Net", text))).toBe(true);
});

test("the header names the schema, and -I finds its imports", () => {
  const cwd = folderWith({
    "data/a.txtpb":
      "# proto-file: a.proto\n# proto-import: more.proto\n# proto-message: A\n[more]: 5",
    "data/a.proto":
      'syntax = "proto2"; import "b.proto"; message A { optional B b = 1; extensions 2; }',
    "lib/more.proto": 'syntax = "proto2"; import "a.proto"; extend A { optional int64 more = 2; }',
    "lib/b.proto": 'syntax = "proto2"; message B {}',
  });
  expect(JSON.parse(run("convert data/a.txtpb -I lib -I data", { cwd }).out)).toEqual({
    "[more]": "5",
  });
  const without = run("convert data/a.txtpb", { cwd });
  expect([JSON.parse(without.out), without.err]).toEqual([
    { "[more]": 5 },
    expect.stringMatching(/:2:1: warning.*more.proto/),
  ]);
});

test("a Struct keeps its values with a descriptor set, or a copy of its .proto file", () => {
  const cwd = folderWith({ set: descriptorSet("fixtures", ["kinds.proto"]) });
  const value = { freeForm: { a: ["b", 1, null, { c: true }] } };
  const copy = `--proto ${WELL_KNOWN}/google/protobuf/struct.proto ${KINDS}`;
  for (const flags of [`--descriptor-set ${cwd}/set --type Kinds`, copy]) {
    const input = run(`convert ${flags} --from json --to text`, {
      input: JSON.stringify(value),
    }).out;
    expect(input).toContain('string_value: "b"');
    expect(JSON.parse(run(`convert ${flags}`, { input }).out)).toEqual(value);
  }
});

test("a float is written with the fewest digits that give it back", () => {
  const input = "ratio: 0.1 children { ratio: 16777217 } by_id { key: 1 value { ratio: -1e-45 } }";
  expect(run(`convert ${KINDS} --to text`, { input }).out.match(/(?<=ratio: ).*/g)).toEqual([
    "0.1",
    "16777216",
    "-1e-45",
  ]);
});

test("numbers in JSON are exact, and what is written reads back", () => {
  const fromJson = (input) => run(`convert ${KINDS} --from json --to text`, { input });
  expect(fromJson('{"large": 9007199254740993}').out).toBe("large: 9007199254740993\n");
  expect(fromJson('{"ratio": 3.4028235e+38}').out).toBe("ratio: 3.4028235e+38\n");
  const json = run(`convert ${KINDS}`, { input: "precise: 1234567890123456789" }).out;
  expect(fromJson(json).out).toBe("precise: 1.2345678901234568e+18\n");
});

test("-o neither replaces a schema nor empties a log", () => {
  const cwd = folderWith({ "a.proto": "", set: "", log: "before\n" });
  for (const flags of ["-o a.proto", "--descriptor-set set -o set"]) {
    expect(run(`convert ${flags}`, { cwd }).err).toMatch("is the input or a schema");
  }
  execSync(`"${process.execPath}" "${COMMAND}" convert -o /dev/stdout >> log`, { cwd, input: "" });
  expect(readFileSync(join(cwd, "log"), "utf8")).toBe("before\n{}\n");
});

test("a failure leaves the output file, and the input, as they were", () => {
  const cwd = folderWith({ "bad.txtpb": "a: 1 b {", "good.txtpb": "a: 1", "out.json": "old" });
  expect(run("convert bad.txtpb -o out.json", { cwd }).status).toBe(1);
  expect(run("convert bad.txtpb -o new.json", { cwd }).status).toBe(1);
  expect(run("convert good.txtpb -o ./good.txtpb", { cwd }).status).toBe(2);
  const contents = readdirSync(cwd).map((name) => readFileSync(join(cwd, name), "utf8"));
  expect(contents).toEqual(["a: 1 b {", "a: 1", "old"]);
});

test("a legacy encoding is refused with the flag that reads it", () => {
  const input = Buffer.from('a: "caf\xe9"', "latin1");
  expect(run("convert", { input }).err).toMatch(/^<stdin>:1:8: .*--encoding windows-1252/s);
  expect(JSON.parse(run("convert --encoding windows-1252", { input }).out)).toEqual({ a: "café" });
});

test("many fields in falling order are encoded as protoc encodes them", () => {
  const numbers = Array.from({ length: 100 }, (_, i) => 100 - i);
  const fields = numbers.map((n) => `repeated int32 f${n} = ${n} [packed = ${n % 2 === 0}];`);
  const cwd = folderWith({ "w.proto": `syntax = "proto2"; message W { ${fields.join(" ")} }` });
  const input = [...numbers, ...numbers].map((n, i) => `f${n}: ${i}`).join("\n");
  const { bytes } = run("convert --proto w.proto --type W --to binary", { cwd, input });
  expect(bytes).toEqual(protoc([`-I${cwd}`, "--encode=W", "w.proto"], input).stdout);
});
