import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { assertLossless } from "../support/laws.js";
import { filesIn, protocEncode } from "../support/protoc.js";
import { loadSchema, runtimesOf } from "../support/schema.js";
import { check } from "../support/tally.js";

const COMMAND = "dist/cli/lookingat.cjs";

const lookingat = (...args) =>
  execFileSync(process.execPath, [COMMAND, ...args], {
    stdio: "pipe",
    maxBuffer: 1 << 28,
  });

/** A file goes through each form, and from there to protoc's value. */
function checkForms(path, flags, { sameBytes }, expected) {
  const convert = (input, from, to) =>
    execFileSync(process.execPath, [COMMAND, "convert", ...flags, `--from=${from}`, `--to=${to}`], {
      input,
      maxBuffer: 1 << 28,
    });
  const binary = lookingat("convert", path, ...flags, "--to=binary");
  assert(sameBytes(binary, expected), "binary differs from protoc");
  for (const form of ["text", "json"]) {
    const back = convert(convert(binary, "binary", form), form, "binary");
    assert(sameBytes(back, expected), `differs from protoc by way of ${form}`);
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
    await check(`check ${set.name}`, () => lookingat("check", join(corpus, set.files), ...flags));
    for (const name of filesIn(join(corpus, set.files), /\.(pbtxt|prototxt|textproto)$/)) {
      const path = join(corpus, set.files, name);
      const text = readFileSync(path, "utf8");
      count++;
      await check(`convert ${name}`, () => JSON.parse(lookingat("convert", path)));
      await check(`lossless ${name}`, () => assertLossless(text));
      const expected = schema && protocEncode(schema, set.type, text);
      if (schema)
        await check(`forms ${name}`, () => checkForms(path, flags, runtimes[0], expected));
      for (const runtime of runtimes) {
        await check(`${runtime.name} ${name}`, () =>
          assert(runtime.same(runtime.read(text), expected), "differs from protoc"),
        );
      }
    }
  }
  console.log(`corpus: ${count} files`);
}
