import { execFileSync, spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { COMMAND, folderWith, run } from "../../support/command.js";

test("prints standard input formatted", () => {
  expect(run("fmt", { input: "a:1 # c" })).toMatchObject({ status: 0, out: "a: 1  # c\n" });
});

test("--check lists the files that would change, and changes none", () => {
  const cwd = folderWith({ "d/a.txtpb": "a:1", "d/b.txtpb": "b: 1\n" });
  expect(run("fmt --check d", { cwd })).toMatchObject({ status: 1, out: "d/a.txtpb\n" });
  expect(run("fmt --check d/b.txtpb", { cwd })).toMatchObject({ status: 0, out: "" });
  expect(fs.readFileSync(join(cwd, "d/a.txtpb"), "utf8")).toBe("a:1");
});

test("--write leaves invalid and unchanged files untouched, and goes on", () => {
  const cwd = folderWith({ "a.txtpb": "a {", "b.txtpb": "b: 1\n", "c.txtpb": "c:1" });
  const stamps = () => ["a", "b"].map((name) => fs.statSync(join(cwd, `${name}.txtpb`)).ctimeMs);
  const before = stamps();
  expect(run("fmt --write .", { cwd }).status).toBe(1);
  expect(stamps()).toEqual(before);
  expect(fs.readFileSync(join(cwd, "c.txtpb"), "utf8")).toBe("c: 1\n");
  expect(fs.readdirSync(cwd)).toHaveLength(3);
});

// The codes are those of the WHATWG Encoding Standard's index, which has "≒" at both 81E0 and 8790.
test.each([
  ["keeps two-byte characters", "93fa967b", 0, "a: 1\n"],
  ["refuses a file whose bytes it would change", "81e08790", 1, "a:1"],
])("--write in Shift_JIS %s", (_, codes, status, after) => {
  const file = (field) =>
    Buffer.from(`# ${Buffer.from(codes, "hex").toString("latin1")}\n${field}`, "latin1");
  const cwd = folderWith({ f: file("a:1") });
  expect(run("fmt --write f --encoding shift_jis", { cwd }).status).toBe(status);
  expect(fs.readFileSync(join(cwd, "f"))).toEqual(file(after));
});

test("--write keeps the mode and a symbolic link", () => {
  const cwd = folderWith({ "real/a.txtpb": "a:1" });
  const [real, link] = [join(cwd, "real/a.txtpb"), join(cwd, "link.txtpb")];
  fs.chmodSync(real, 0o751);
  fs.symlinkSync("real/a.txtpb", link);
  run("fmt --write link.txtpb", { cwd });
  expect([fs.lstatSync(link).isSymbolicLink(), fs.statSync(real).mode & 0o777]).toEqual([
    true,
    0o751,
  ]);
  expect(fs.readFileSync(real, "utf8")).toBe("a: 1\n");
});

test.each([
  ["UTF-8 with a mark", "", (text) => Buffer.from(`\ufeff${text}`)],
  ["UTF-16LE", "", (text) => Buffer.from(`\ufeff${text}`, "utf16le")],
  ["UTF-16BE", "", (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16()],
  ["bad bytes in a comment", "", (text) => Buffer.from(text, "latin1")],
  ["windows-1252", "--encoding windows-1252", (text) => Buffer.from(text, "latin1")],
])("--write keeps %s", (_, flag, encode) => {
  const cwd = folderWith({ f: encode("# caf\xe9 \x80\r\na:1") });
  expect(run(`fmt --write f ${flag}`, { cwd }).status).toBe(0);
  expect(fs.readFileSync(join(cwd, "f"))).toEqual(encode("# caf\xe9 \x80\r\na: 1\r\n"));
});

test("--write refuses a pipe, and does not wait for it", () => {
  const cwd = folderWith({});
  execFileSync("mkfifo", [join(cwd, "a.txtpb")]);
  expect(run("fmt --write a.txtpb", { cwd })).toMatchObject({
    status: 2,
    err: expect.stringContaining("not a regular file"),
  });
});

// Only root can run the command as someone else.
test.runIf(process.getuid?.() === 0).each(["a:1", "a:    1     "])(
  "--write of %j by another user keeps the owner and the group",
  (text) => {
    const cwd = folderWith({ "a.txtpb": text });
    const file = join(cwd, "a.txtpb");
    fs.cpSync(dirname(COMMAND), join(cwd, "cli"), { recursive: true });
    fs.copyFileSync(process.execPath, join(cwd, "node"));
    fs.chmodSync(cwd, 0o777);
    fs.chownSync(file, 1001, 2000);
    fs.chmodSync(file, 0o666);
    const args = ["cli/lookingat.cjs", "fmt", "--write", "a.txtpb"];
    expect(spawnSync("./node", args, { cwd, uid: 1002, gid: 1002 }).status).toBe(0);
    expect([fs.statSync(file), fs.readFileSync(file, "utf8")]).toMatchObject([
      { uid: 1001, gid: 2000 },
      "a: 1\n",
    ]);
    expect(fs.readdirSync(cwd)).toHaveLength(3);
  },
);

test("--write in a read-only folder blames the folder", () => {
  const cwd = folderWith({ "locked/a.txtpb": "a:1" });
  const folder = join(fs.realpathSync(cwd), "locked");
  fs.cpSync(dirname(COMMAND), join(cwd, "cli"), { recursive: true });
  fs.copyFileSync(process.execPath, join(cwd, "node"));
  fs.chmodSync(cwd, 0o755);
  fs.chmodSync(join(folder, "a.txtpb"), 0o666);
  fs.chmodSync(folder, 0o555);
  // No folder is read-only to root.
  const user = process.getuid?.() === 0 ? { uid: 1002, gid: 1002 } : {};
  const args = ["cli/lookingat.cjs", "fmt", "--write", "locked/a.txtpb"];
  const { status, stderr } = spawnSync("./node", args, { cwd, ...user });
  fs.chmodSync(folder, 0o755);
  expect([status, `${stderr}`]).toEqual([
    2,
    expect.stringContaining(`folder ${folder}: permission`),
  ]);
  expect(fs.readFileSync(join(folder, "a.txtpb"), "utf8")).toBe("a:1");
});

test.runIf(!spawnSync("setfacl", ["--version"]).error)(
  "--write neither drops nor gains an access list",
  () => {
    const cwd = folderWith({ "a.txtpb": "a:1", "b.txtpb": "a:1" });
    execFileSync("setfacl", ["-m", "user:1001:r", "a.txtpb"], { cwd });
    execFileSync("setfacl", ["-dm", "user:1002:r", "."], { cwd });
    const access = () =>
      execFileSync("getfacl", ["-n", "a.txtpb", "b.txtpb"], { cwd, encoding: "utf8" });
    const before = access();
    expect([run("fmt --write .", { cwd }).status, access()]).toEqual([0, before]);
    expect(run("fmt --check .", { cwd }).status).toBe(0);
  },
);
