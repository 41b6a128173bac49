// Makes lookingat.vsix at the top of the repository, from the last build of the command.
import { execFileSync } from "node:child_process";
import { cpSync, rmSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import commonjs from "@rollup/plugin-commonjs";
import { nodeResolve } from "@rollup/plugin-node-resolve";
import { createVSIX } from "@vscode/vsce";
import { rollup } from "rollup";
import { licenceNotices } from "../../scripts/licence-notices.js";

const COPIED = [
  "package.json",
  "README.md",
  "language-configuration.json",
  "txtpb.tmLanguage.json",
];

process.chdir(fileURLToPath(new URL(".", import.meta.url)));
rmSync("dist", { recursive: true, force: true });
execFileSync(process.execPath, ["../../node_modules/typescript/bin/tsc"], { stdio: "inherit" });

const bundle = await rollup({
  input: "build/extension.js",
  external: ["vscode"],
  plugins: [
    nodeResolve({ exportConditions: ["node"], preferBuiltins: true }),
    commonjs(),
    licenceNotices("LICENSES.txt"),
  ],
  logLevel: "silent",
});
await bundle.write({ dir: "dist", entryFileNames: "[name].cjs", format: "cjs", interop: "auto" });
for (const name of COPIED) cpSync(name, `dist/${name}`);
cpSync("../../LICENSE", "dist/LICENSE");
cpSync("../../dist/cli", "dist/server", { recursive: true });
// All of dist/ is packed. With no such file, vsce warns.
writeFileSync("dist/.vscodeignore", ".vscodeignore\n");

await createVSIX({
  cwd: "dist",
  packagePath: "../../lookingat.vsix",
  dependencies: false,
  allowMissingRepository: true,
});
