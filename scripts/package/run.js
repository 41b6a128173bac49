// Installs the package outside the checkout, from a tarball and from git (the last commit), and uses it.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { check, finish } from "../support/tally.js";
import { modulesWith } from "../tools/index.js";
import { useCommands } from "./commands.js";

const PEERS = ["@bufbuild/protobuf", "protobufjs"];

const scratch = mkdtempSync(join(tmpdir(), "lookingat-"));
const tool = (name, from = name) => join(modulesWith(from), ".bin", name);

function run(cwd, command, ...args) {
  const { status, stdout, stderr } = spawnSync(command, args, { cwd, encoding: "utf8" });
  assert.equal(status, 0, `${command} ${args.join(" ")}\n${stdout}${stderr}`);
  return stdout;
}

/** Compiles a program of this folder in each way, and runs it as ESM and as CommonJS. */
function compileAndRun(project, name) {
  const tsc = (...args) =>
    run(project, tool("tsc", "typescript"), "--strict", "--target", "es2022", ...args);
  for (const extension of ["mts", "cts", "ts"]) {
    cpSync(`scripts/package/${name}.ts`, join(project, `${name}.${extension}`));
  }
  tsc("--module", "node16", `${name}.mts`, `${name}.cts`);
  tsc("--module", "esnext", "--moduleResolution", "bundler", "--noEmit", `${name}.ts`);
  for (const extension of ["mjs", "cjs"]) run(project, process.execPath, `${name}.${extension}`);
}

async function useFrom(name, source, peers) {
  const project = join(scratch, name);
  const npm = (...args) => run(project, "npm", ...args, "--no-audit", "--no-fund");
  mkdirSync(project);
  writeFileSync(join(project, "package.json"), "{}");
  await check(`${name}: install`, () => {
    npm("install", source);
    const installed = readdirSync(join(project, "node_modules")).filter((name) => name[0] !== ".");
    assert.deepEqual(installed, ["long", "lookingat"]);
  });
  await check(`${name}: the commands, with neither peer`, () => useCommands(project));
  await check(`${name}: with neither peer`, () => compileAndRun(project, "core"));
  for (const [program, peer] of Object.entries(peers)) {
    await check(`${name}: with ${peer} alone`, () => {
      // What is not saved goes again at the next install.
      npm("install", "--no-save", peer);
      const present = PEERS.filter((name) => existsSync(join(project, "node_modules", name)));
      assert.deepEqual(present, [peer.replace(/@[\d.]+$/, "")]);
      compileAndRun(project, program);
    });
    await check(`${name}: the commands, with ${peer}`, () => useCommands(project));
  }
}

run(".", "npm", "pack", "--pack-destination", scratch);
const tarball = join(scratch, readdirSync(scratch)[0]);
await check("the tarball holds no more than the product", () => {
  const tops = new Set(run(".", "tar", "tzf", tarball).match(/(?<=^package\/)[^/\n]+/gm));
  const wanted = ["LICENSE", "README.md", "dist", "docs", "examples", "package.json"];
  assert.deepEqual([...tops].sort(), wanted);
});
await check("publint", () => run(".", tool("publint"), "--strict", tarball));
await check("attw", () => run(".", tool("attw", "@arethetypeswrong/cli"), tarball));
await useFrom("tarball", tarball, {
  "protobuf-es": "@bufbuild/protobuf@2.17.0",
  protobufjs: "protobufjs@8",
});
// With the oldest version that the peer range allows.
await useFrom("git", `git+${pathToFileURL(".")}`, {
  "protobuf-es": "@bufbuild/protobuf@2.2.0",
  protobufjs: "protobufjs@7",
});
rmSync(scratch, { recursive: true });
finish("package");
