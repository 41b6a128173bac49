// What every command that replaces a file promises.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { join, resolve } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { COMMAND, folderWith, run } from "../../support/command.js";

const SOURCES = {
  "m.proto": 'syntax = "proto3"; message M { int32 port = 1; string host = 2; }',
  "in.txtpb": 'port: 1\nhost: "h"\n',
};

// Each row has the arguments, the file that is replaced, and its content before and after.
const COMMANDS = [
  ["fmt --write a.txtpb", "a.txtpb", "port:   1\n", /^port: 1\n$/],
  ["check --fix a.txtpb --proto m.proto", "a.txtpb", "port = 1\n", /^port: 1\n$/],
  ["set --write a.txtpb port 22", "a.txtpb", "port: 1\n", /^port: 22\n$/],
  ["delete --write a.txtpb port", "a.txtpb", "port: 1\nhost: 'h'\n", /^host: 'h'\n$/],
  ["convert in.txtpb -o a.json", "a.json", "old\n", /^{\n {2}"port": 1,/],
  ["convert --from text -o a.json", "a.json", "old\n", /^{}\n$/],
  ["init", "lookingat.txtpb", "# ours\n", /^# ours\nschema {/],
];

/** Runs the command, and runs some code of ours in its process just before it first calls a function of `fs`. */
function runWith(code, args, cwd, at = "fsyncSync") {
  const hook = `const fs = require("node:fs"), real = fs.${at};
    fs.${at} = (...args) => { fs.${at} = real; ${code}; return real(...args); };`;
  const argv = ["-r", join(folderWith({ "hook.cjs": hook }), "hook.cjs"), COMMAND];
  return spawnSync(process.execPath, [...argv, ...args.split(" ")], { cwd, encoding: "utf8" });
}

const read = (cwd, name) => fs.readFileSync(join(cwd, name), "utf8");
const temporaryFiles = (cwd) => fs.readdirSync(cwd).filter((name) => name.endsWith(".tmp"));

describe.each(COMMANDS)("%s", (args, name, before, after) => {
  test.each([
    ["gains a line", `fs.appendFileSync("${name}", "# new\\n")`, `${before}# new\n`],
    ["is saved by a rename", `fs.writeFileSync("b", "# b"); fs.renameSync("b", "${name}")`, "# b"],
  ])("leaves a file that %s meanwhile, and says so", (_, code, saved) => {
    const cwd = folderWith({ ...SOURCES, [name]: before });
    const { status, stderr } = runWith(code, args, cwd);
    expect([status, read(cwd, name), temporaryFiles(cwd)]).toEqual([2, saved, []]);
    expect(stderr).toContain(`${name} was changed while lookingat ran`);
  });

  test("keeps a file with hard links one file", () => {
    const cwd = folderWith({ ...SOURCES, [name]: before });
    fs.linkSync(join(cwd, name), join(cwd, "twin"));
    expect(run(args, { cwd }).status).toBe(0);
    expect([fs.statSync(join(cwd, name)).nlink, temporaryFiles(cwd)]).toEqual([2, []]);
    expect(read(cwd, "twin")).toMatch(after);
  });

  test("leaves the old file and no other if it is interrupted", () => {
    const cwd = folderWith({ ...SOURCES, [name]: before });
    const { signal } = runWith('process.kill(process.pid, "SIGINT")', args, cwd);
    expect([signal, read(cwd, name), temporaryFiles(cwd)]).toEqual(["SIGINT", before, []]);
  });
});

test("a change that keeps the size and the time is seen, and a new time alone is none", () => {
  const cwd = folderWith({ a: "a:1" });
  fs.utimesSync(join(cwd, "a"), 5, 5);
  const code = 'fs.writeFileSync("a", "a:2"); fs.utimesSync("a", 5, 5)';
  expect([runWith(code, "fmt --write a", cwd).status, read(cwd, "a")]).toEqual([2, "a:2"]);
  const { status } = runWith('fs.utimesSync("a", 9, 9)', "fmt --write a", cwd);
  expect([status, read(cwd, "a")]).toEqual([0, "a: 2\n"]);
});

test("a file that is deleted meanwhile stays deleted, and the other files are saved", () => {
  const cwd = folderWith({ a: "a:1", b: "b:1" });
  const { status } = runWith('fs.rmSync("a")', "fmt --write a b", cwd);
  expect([status, fs.readdirSync(cwd), read(cwd, "b")]).toEqual([2, ["b"], "b: 1\n"]);
});

test.each([
  ["init", "lookingat.txtpb"],
  ["convert in.txtpb -o a.json", "a.json"],
])("%s leaves a file that is made meanwhile", (args, name) => {
  const cwd = folderWith(SOURCES);
  const { status } = runWith(`fs.writeFileSync("${name}", "# theirs")`, args, cwd);
  expect([status, read(cwd, name)]).toEqual([2, "# theirs"]);
});

test("an interrupt waits until a file with hard links is whole, and spares the next file", () => {
  const cwd = folderWith({ a: "a:      1", b: "b:1" });
  fs.linkSync(join(cwd, "a"), join(cwd, "twin"));
  const code = 'process.kill(process.pid, "SIGTERM")';
  const { signal } = runWith(code, "fmt --write a b", cwd, "ftruncateSync");
  expect([signal, read(cwd, "twin"), read(cwd, "b")]).toEqual(["SIGTERM", "a: 1\n", "b:1"]);
  expect(temporaryFiles(cwd)).toEqual([]);
});

test("if the copy into a file fails halfway, the temporary file stays and is named", () => {
  const cwd = folderWith({ a: "a:      1" });
  fs.linkSync(join(cwd, "a"), join(cwd, "twin"));
  const { status, stderr } = runWith('throw Error("EIO")', "fmt --write a", cwd, "ftruncateSync");
  const [temporary] = temporaryFiles(cwd);
  expect([status, read(cwd, temporary)]).toEqual([2, "a: 1\n"]);
  expect(stderr).toContain(`whose new content is in ${temporary}`);
});

test.each(["SIGINT", "SIGTERM", "SIGHUP"])(
  "%s ends a conversion that waits for its input, and leaves no temporary file",
  async (signal) => {
    const cwd = folderWith({ out: "old" });
    const schema = ["--proto", resolve("fixtures/net.proto"), "--type", "Net"];
    const args = [COMMAND, "convert", ...schema, "--from", "jsonl", "-o", "out"];
    const child = spawn(process.execPath, args, { cwd });
    onTestFinished(() => void child.kill("SIGKILL"));
    child.stdin.write("{}\n");
    await vi.waitFor(() => expect(read(cwd, temporaryFiles(cwd)[0])).toBe("{}\n"), 20_000);
    child.kill(signal);
    expect(await once(child, "exit")).toEqual([null, signal]);
    expect([fs.readdirSync(cwd), read(cwd, "out")]).toEqual([["out"], "old"]);
  },
  30_000,
);
