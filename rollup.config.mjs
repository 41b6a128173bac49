// tsc compiles src/ to build/; rollup packages build/ as dist/.
import { chmodSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import commonjs from "@rollup/plugin-commonjs";
import { nodeResolve } from "@rollup/plugin-node-resolve";
import { transform } from "esbuild";
import { dts } from "rollup-plugin-dts";
import { licenceNotices } from "./scripts/licence-notices.js";

const { version } = JSON.parse(readFileSync("package.json", "utf8"));
const entryPoints = ["index", "dialects", "textproto", "proto", "protobuf-es", "protobufjs"];
const inputs = (extension) => entryPoints.map((name) => `build/${name}${extension}`);
const external = /^(node:|long$|protobufjs|@bufbuild\/)/;
const named = (extension) => ({
  entryFileNames: `[name]${extension}`,
  chunkFileNames: `[name]${extension}`,
});

/**
 * Node reads comments and spaces again at each start, and they are half of the code. The types carry
 * the doc comments. Names stay, so that stack traces can be read.
 */
const compact = {
  async renderChunk(source) {
    const { code } = await transform(source, { minifyWhitespace: true, lineLimit: 120 });
    // Tools such as publint tell CommonJS by an "exports." that starts a line.
    return code.replace(/(?<=[;}])(?=exports\.\w+=)/, "\n");
  },
};

/** For bundlers, which need the annotations that say what has no side effects. */
const withoutComments = { renderChunk: (code) => transform(code) };

const PARSE_ERROR = resolve("build/core/errors/parse-error.js");

/** protobuf-es holds 64-bit integers as bigints, so its readers never call `consumeInt64`. */
const withoutLong = {
  resolveId: (id) => (id === "long" ? "\0long" : null),
  load: (id) => (id === "\0long" ? "export default undefined;" : null),
};

/**
 * A file for Node that holds all that a module needs. Node pays for each file that it loads, and for
 * each line that it does not use. V8 also runs a fast lane quicker in the file of its scanner.
 */
function oneFile(name, input = `build/${name}.js`) {
  const output = (format, folder, extension) => ({
    file: `dist/${folder}/${name}${extension}`,
    format,
    interop: "auto",
    paths: (id) => (id === PARSE_ERROR ? `./parse-error${extension}` : id),
  });
  return {
    input,
    // All entry points throw errors of one and the same class.
    external: (id, _, isResolved) =>
      (isResolved && id === PARSE_ERROR) ||
      (external.test(id) && !(name === "protobuf-es" && id === "long")),
    makeAbsoluteExternalsRelative: false,
    treeshake: { moduleSideEffects: false },
    plugins: [withoutLong, compact],
    output: [output("es", "esm", ".js"), output("cjs", "cjs", ".cjs")],
  };
}

/** The command loads the well-known files only when a schema needs them. */
const lazyWellKnownFiles = {
  resolveId: (id, importer) =>
    id === "./well-known.js" && importer === resolve("build/protobuf/compiler/built-in.js")
      ? resolve("build/tools/cli/well-known.js")
      : null,
};

export default [
  ...entryPoints.map((name) => oneFile(name)),
  oneFile("parse-error", PARSE_ERROR),
  {
    // A bundler gets a file for each module, so that entry points share what they have in common.
    input: inputs(".js"),
    external,
    plugins: [withoutComments],
    output: { dir: "dist/modules", format: "es", preserveModules: true },
  },
  {
    input: Object.fromEntries(entryPoints.map((name) => [name, `build/${name}.d.ts`])),
    external,
    plugins: [dts()],
    output: [
      { dir: "dist/types", ...named(".d.ts") },
      { dir: "dist/types", ...named(".d.cts") },
    ],
  },
  {
    // The command is bundled on its own with all that it needs, as CommonJS, which starts fastest.
    input: {
      lookingat: "build/tools/cli/main.js",
      "well-known": "build/protobuf/compiler/well-known.js",
    },
    external: /^node:/,
    plugins: [
      lazyWellKnownFiles,
      nodeResolve({ exportConditions: ["node"] }),
      commonjs(),
      licenceNotices("LICENSES.txt"),
      compact,
      { writeBundle: () => chmodSync("dist/cli/lookingat.cjs", 0o755) },
    ],
    output: {
      dir: "dist/cli",
      format: "cjs",
      interop: "auto",
      dynamicImportInCjs: false,
      intro: (chunk) => (chunk.name === "lookingat" ? `const VERSION = "${version}";` : ""),
      ...named(".cjs"),
    },
  },
];
