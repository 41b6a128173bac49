import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fromBinary, fromJsonString, toBinary, toJsonString } from "@bufbuild/protobuf";
import { BinaryReader } from "@bufbuild/protobuf/wire";
import { assertLossless } from "../support/laws.js";
import { filesIn, protoc, protocEncode } from "../support/protoc.js";
import { loadSchema, runtimesOf } from "../support/schema.js";
import { check } from "../support/tally.js";
import { delimited } from "../support/wire.js";

const COMMAND = "dist/cli/lookingat.cjs";

const lookingat = (args, input) =>
  execFileSync(process.execPath, [COMMAND, ...args], { input, stdio: "pipe", maxBuffer: 1 << 28 });

/** Some texts as the fields of one, because starting the command takes longer than its work. */
const joined = (texts) => texts.map((text) => `file {\n${text}\n}\n`).join("");

/** Each text goes through each form, and from there to protoc's value. */
async function checkForms(set, schema, { sameBytes }, files) {
  const scratch = mkdtempSync(join(tmpdir(), "lookingat-"));
  const imports = schema.files.map((name) => `import "${name}";`).join("");
  const proto = join(scratch, "files.proto");
  writeFileSync(proto, `${imports} message Files { repeated ${set.type} file = 1; }`);
  const flags = [`--proto=${proto}`, `-I${schema.folder}`, "--type=.Files"];
  const convert = (input, from, to) =>
    lookingat(["convert", ...flags, `--from=${from}`, `--to=${to}`], input);
  const binary = convert(joined(files.map(({ text }) => text)), "text", "binary");
  for (const form of ["binary", "text", "json"]) {
    const reader = new BinaryReader(convert(convert(binary, "binary", form), form, "binary"));
    for (const { name, expected } of files) {
      await check(`${name} by way of ${form}`, () => {
        reader.tag();
        assert(sameBytes(reader.bytes(), expected), "differs from protoc");
      });
    }
  }
  rmSync(scratch, { recursive: true });
}

/** Each message is printed with no schema just as protoc prints it, at the top and as a field. */
async function checkRaw(set, files) {
  const raw = (from, input) => `${lookingat(["convert", `--from=${from}`, "--to=text"], input)}`;
  const byProtoc = (input) => `${protoc(["--decode_raw"], input).stdout}`;
  const fields = files.map(({ expected }) => delimited(1, expected));
  await check(`${set.name} with no schema`, () => {
    const all = Buffer.concat(fields);
    assert(raw("binary", all) === byProtoc(all), "differs from protoc");
  });
  const stream = Buffer.concat(fields.map((field) => field.subarray(1)));
  const texts = raw("delimited", stream).split(/^# message \d+\n/m);
  for (const [i, { name, expected }] of files.entries()) {
    await check(`${name} with no schema`, () =>
      assert(texts[i + 1] === byProtoc(expected), "differs from protoc"),
    );
  }
}

/** Real files: each converts, formats without loss, and gives the message that protoc encodes. */
export async function checkCorpus(folder) {
  const corpus = join(folder, "corpus");
  let count = 0;
  for (const set of JSON.parse(readFileSync(join(corpus, "manifest.json"), "utf8"))) {
    const schema = set.schema && loadSchema(join(corpus, set.schema));
    const runtimes = schema ? runtimesOf(schema, set.type) : [];
    const flags = schema
      ? [
          ...schema.files.map((file) => `--proto=${join(schema.folder, file)}`),
          `--type=${set.type}`,
        ]
      : [];
    const top = join(corpus, set.files);
    await check(`check ${set.name}`, () => lookingat(["check", top, ...flags]));
    const files = filesIn(top, /\.(pbtxt|prototxt|textproto)$/).map((name) => {
      const text = readFileSync(join(top, name), "utf8");
      return { name, text, expected: schema && protocEncode(schema, set.type, text) };
    });
    count += files.length;
    await check(`convert ${set.name}`, () =>
      JSON.parse(lookingat(["convert"], joined(files.map(({ text }) => text)))),
    );
    if (schema) await checkForms(set, schema, runtimes[0], files);
    if (schema) await checkRaw(set, files);
    for (const { name, text, expected } of files) {
      await check(`lossless ${name}`, () => assertLossless(text));
      const [es] = runtimes;
      const json = es && toJsonString(es.type, fromBinary(es.type, expected), schema);
      // protobuf-es writes -0 as 0, so where there is one, its own reading is the value to expect.
      const fromJson =
        es && /-0\.0*\b/.test(text)
          ? toBinary(es.type, fromJsonString(es.type, json, schema))
          : expected;
      for (const runtime of runtimes) {
        await check(`${runtime.name} ${name}`, () =>
          assert(runtime.same(runtime.read(text), expected), "differs from protoc"),
        );
        await check(`${runtime.name} ${name} as JSON`, () =>
          assert(runtime.same(runtime.json.read(json), fromJson), "differs"),
        );
      }
    }
  }
  console.log(`corpus: ${count} files`);
}
