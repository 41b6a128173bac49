import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { assertLossless } from "../support/laws.js";
import { filesIn, protocEncode } from "../support/protoc.js";
import { loadSchema, runtimesOf } from "../support/schema.js";
import { check } from "../support/tally.js";

const lookingat = (...args) =>
  execFileSync(process.execPath, ["dist/cli/lookingat.cjs", ...args], {
    stdio: "pipe",
    maxBuffer: 1 << 28,
  });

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
      for (const runtime of runtimes) {
        await check(`${runtime.name} ${name}`, () =>
          assert(runtime.same(runtime.read(text), expected), "differs from protoc"),
        );
      }
    }
  }
  console.log(`corpus: ${count} files`);
}
