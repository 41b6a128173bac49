// What each main use adds to an application's bundle, and what Node loads for it.
import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { expect, test } from "vitest";

/** A minified bundle of a program, with `long` and without the protobuf runtime. */
function bundle(contents) {
  const stdin = { contents, resolveDir: "." };
  const options = {
    stdin,
    bundle: true,
    minify: true,
    format: "esm",
    write: false,
    metafile: true,
  };
  const { outputFiles, metafile } = buildSync({ ...options, external: ["@bufbuild/*"] });
  const { inputs } = Object.values(metafile.outputs)[0];
  return {
    bytes: gzipSync(outputFiles[0].contents, { level: 9 }).length,
    modules: Object.keys(inputs).filter((path) => inputs[path].bytesInOutput > 0),
  };
}

test.each([
  [21_000, 'export { Tokenizer } from "lookingat"; export { json } from "lookingat/dialects";'],
  [30_000, 'export { Tokenizer, defineDialect } from "lookingat";'],
  [45_000, 'export { fromText } from "lookingat/protobuf-es";'],
])("at most %i gzipped bytes for %s", (most, program) => {
  expect(bundle(program).bytes).toBeLessThanOrEqual(most);
});

test("entry points share their modules in a bundle", () => {
  const { modules } = bundle('export * from "lookingat"; export * from "lookingat/textproto";');
  expect(modules.filter((path) => /scanner|\/esm\//.test(path))).toEqual([
    "dist/modules/core/tokenizer/scanner.js",
  ]);
});

test("the file that Node loads for the Tokenizer has nothing of text format's diagnosis", () => {
  const hasTracer = (name) =>
    readFileSync(`dist/esm/${name}.js`, "utf8").includes("class Explainer");
  expect(["index", "dialects", "textproto"].filter(hasTracer)).toEqual(["textproto"]);
});
