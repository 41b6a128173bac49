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

/** The modules that some module needs, itself included. */
function reachOf(roots, getModuleInfo) {
  const ids = new Set(roots.map((root) => resolve(`build/${root}.js`)));
  for (const id of ids) for (const imported of getModuleInfo(id).importedIds) ids.add(imported);
  return ids;
}

// The fast lane shares a file with the scanner: V8 treats a table as a constant only if it is not
// exported.
const CHUNKS = {
  core: [
    "core/tokenizer/tokenizer",
    "core/dialects/json",
    "protobuf/text/parse",
    "protobuf/text/whole-text",
  ],
  message: [
    "protobuf/message/text/reader",
    "protobuf/message/json/reader",
    "protobuf/runtimes/properties",
  ],
};
const chunked = (extension) => ({
  entryFileNames: `[name]${extension}`,
  chunkFileNames: `shared/[name]${extension}`,
  minifyInternalExports: false,
  hoistTransitiveImports: false,
  manualChunks: (id, { getModuleInfo }) =>
    Object.keys(CHUNKS).find((name) => reachOf(CHUNKS[name], getModuleInfo).has(id)),
});

/** The command loads the well-known files only when a schema needs them. */
const lazyWellKnownFiles = {
  resolveId: (id, importer) =>
    id === "./well-known.js" && importer === resolve("build/protobuf/compiler/built-in.js")
      ? resolve("build/tools/cli/well-known.js")
      : null,
};

export default [
  {
    // Node pays for each file that it loads, so entry points share a few chunks.
    input: inputs(".js"),
    external,
    output: [
      { dir: "dist/esm", format: "es", ...chunked(".js") },
      { dir: "dist/cjs", format: "cjs", interop: "auto", ...chunked(".cjs") },
    ],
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
      // Half of the bundle would be comments and spaces, which Node would read at each start.
      { renderChunk: (code) => transform(code, { minifyWhitespace: true, lineLimit: 200 }) },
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
