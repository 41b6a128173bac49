import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { onTestFinished } from "vitest";

/** The built command, or in watch mode a bundle of its source. */
export const COMMAND = process.env.COMMAND_FROM_SOURCE ?? resolve("dist/cli/lookingat.cjs");

/** Runs the command. `args` are split at spaces. */
export function run(args, { input = "", cwd = "." } = {}) {
  const argv = [COMMAND, ...args.split(" ").filter(Boolean)];
  const { status, stdout, stderr } = spawnSync(process.execPath, argv, {
    input,
    cwd,
    maxBuffer: 1 << 28,
    timeout: 60_000,
  });
  return { status, out: `${stdout}`, err: `${stderr}`, bytes: stdout };
}

/** A folder with some files, by their paths, that lasts for one test. */
export function folderWith(files) {
  const folder = mkdtempSync(join(tmpdir(), "lookingat-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}
