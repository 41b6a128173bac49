import * as fs from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, run } from "../support/command.js";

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
