// Shapes that go through the command. Their times include the start of a process.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { delimited, nested, nestedGroups, varint } from "../scripts/support/wire.js";

const CLI = resolve("dist/cli/lookingat.cjs");
const COMMAND = [CLI, "convert", "--proto=m.proto", "--type=M"];
const DEEP = "--recursion-limit=1000000";
const WRITTEN = ["text", "json"];

const SCHEMA = `syntax = "proto2";
  import "google/protobuf/any.proto";
  import "google/protobuf/struct.proto";
  message M {
    optional M m = 1;
    repeated M subs = 2;
    optional google.protobuf.Any any = 3;
    optional google.protobuf.Struct struct = 4;
    map<int32, int32> counts = 5;
  }`;

const each = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const repeated = (bytes, times) => Buffer.alloc(bytes.length * times, Buffer.from(bytes));

/** Converts an input to each of some forms. A refusal must have the words that are given. */
function converting(input, from, forms, { schema = SCHEMA, flags = [], refusal } = {}) {
  const cwd = mkdtempSync(join(tmpdir(), "lookingat-"));
  process.on("exit", () => rmSync(cwd, { recursive: true }));
  writeFileSync(join(cwd, "m.proto"), schema);
  writeFileSync(join(cwd, "input"), input);
  return () => {
    for (const to of forms) {
      const args = [...COMMAND, "input", `--from=${from}`, `--to=${to}`, ...flags];
      const stdio = ["ignore", "ignore", "pipe"];
      const { status, stderr } = spawnSync(process.execPath, args, { cwd, stdio });
      assert.equal(status, refusal ? 1 : 0, `${stderr}`);
      if (refusal) assert.match(`${stderr}`, refusal);
    }
  };
}

function fields(count) {
  const declared = each(count, (i) => `optional int32 f${i} = ${i + 1};`).join("\n");
  const schema = `syntax = "proto2"; message M { repeated W w = 1; } message W { ${declared} }`;
  const backwards = each(count, (i) => [...varint(8 * (count - i)), 1]).flat();
  return converting(repeated(delimited(1, backwards), 66), "binary", WRITTEN, { schema });
}

function aliases(count) {
  const declared = each(count, (i) => `V${i} = ${i >> 1};`).join("\n");
  const schema = `syntax = "proto2"; message M { repeated E e = 1; }
    enum E { option allow_alias = true; ${declared} }`;
  const input = repeated([8, ...varint(count / 2 - 1)], 100 * count);
  return converting(input, "binary", WRITTEN, { schema });
}

function entries(count) {
  const input = Buffer.concat(each(count, (i) => delimited(5, [8, ...varint((i * 7919) % count)])));
  return converting(input, "binary", WRITTEN);
}

const deep = (make) => (n) => converting(make(n), "binary", WRITTEN, { flags: [DEEP] });
const deepIn = (from, make) => (n) => converting(make(n), from, ["binary"], { flags: [DEEP] });

const unknown = (nameOf) => (n) =>
  converting(each(n, (i) => `subs { ${nameOf(i)}: 1 }\n`).join(""), "text", ["binary"], {
    flags: ["--allow-unknown-fields"],
  });

const refused = (from, make, refusal) => (n) => converting(make(n), from, ["json"], { refusal });

/** Runs `check --fix` on a text, which must then be valid, or else be left as it is. */
const fixing =
  (make, isMended = true) =>
  (n) => {
    const cwd = mkdtempSync(join(tmpdir(), "lookingat-"));
    process.on("exit", () => rmSync(cwd, { recursive: true }));
    const [file, text] = [join(cwd, "a.txtpb"), make(n)];
    return () => {
      writeFileSync(file, text);
      const { status } = spawnSync(process.execPath, [CLI, "check", "--fix", "--no-schema", file]);
      assert.deepEqual([status, readFileSync(file, "utf8") === text], [+!isMended, !isMended]);
    };
  };

/** By name: the larger size, and the shape. */
export const COMMAND_SHAPES = {
  "convert: fields in a message": [1e4, fields],
  "convert: aliases in an enum": [2e4, aliases],
  "convert: map entries": [5e5, entries],
  "convert: levels of messages": [1e5, deep((n) => nested([1], n))],
  "convert: levels, each in two parts": [1e5, deep((n) => nested([[1, [10, 0]]], n))],
  "convert: levels of groups": [1e5, deep((n) => nestedGroups(9, n))],
  "convert: levels of Any": [1e5, deep((n) => nested([3, [2, delimited(1, "x/M")]], n / 2))],
  "convert: levels of Struct": [9e4, deep((n) => delimited(4, nested([1, 2, 5], n / 3)))],
  "convert: levels of text": [1e5, deepIn("text", (n) => "m {".repeat(n) + "}".repeat(n))],
  "convert: levels of indented text": [
    1e5,
    deepIn("text", (n) => `${" ".repeat(400)}m {\n`.repeat(n) + "}".repeat(n)),
  ],
  "convert: levels of JSON": [1e5, deepIn("json", (n) => `${'{"m":'.repeat(n)}{}${"}".repeat(n)}`)],
  "convert: unknown fields of one name": [1e6, unknown(() => "old")],
  "convert: unknown fields of distinct names": [1e6, unknown((i) => `old${i}`)],
  "fix: pieces of one string": [2e4, fixing((n) => `a: ${"“a”\n".repeat(n)}`)],
  "fix: a mistake on a long line": [1e6, fixing((n) => `a = 1 ${"b {} ;".repeat(n / 5)}`)],
  "fix: mistakes on one line": [2e4, fixing((n) => "a = “b” ".repeat(n / 2))],
  "fix: lines that cannot be mended": [2e4, fixing((n) => "a = 1 b\n".repeat(n / 2), false)],
  "fix: commas in a row": [2e4, fixing((n) => `a: [1${",".repeat(n)}]`, false)],
  "refused: bytes of nested groups": [
    2e7,
    refused("binary", (n) => nestedGroups(9, n / 2), /levels of nesting/),
  ],
  "refused: characters in a bracketed name": [
    2e7,
    refused("text", (n) => `[${"a.".repeat(n / 2)}a]: 1`, /in a bracketed name/),
  ],
};
