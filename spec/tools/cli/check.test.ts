import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, run } from "../../support/command.js";

test("a valid file gives no output", () => {
  const result = run("check fixtures/net.txtpb --proto fixtures/net.proto --type demo.Net");
  expect(result).toMatchObject({ status: 0, out: "", err: "" });
});

test("each error has its frame, its path and its hint, and no colour in a pipe", () => {
  const { status, out, err } = run("check fixtures/mistakes.txtpb");
  expect([status, out, err.match(/^fixtures/gm).length]).toEqual([1, "", 5]);
  expect(err).toContain(`fixtures/mistakes.txtpb:13:5: unknown field "lr_mutl" in demo.Param
  13 |     lr_mutl: 0.25
     |     ^^^^^^^
  in: layer[1].param.lr_mutl
  hint: did you mean "lr_mult"?
`);
});

test("--json is an array of errors and warnings", () => {
  const { out, err } = run("check fixtures/mistakes.txtpb --json --allow-unknown-fields");
  const records = JSON.parse(out);
  expect([records.length, err]).toEqual([5, ""]);
  expect(records.find(({ severity }) => severity === "warning")).toMatchObject({
    fileName: "fixtures/mistakes.txtpb",
    line: 13,
    column: 5,
    code: "UNKNOWN_FIELD",
    path: "layer[1].param.lr_mutl",
  });
  expect(JSON.parse(run("check --json", { input: "a: 1" }).out)).toEqual([]);
});

test("a schema that is missing, or a folder with nothing to check, is a warning", () => {
  const { status, out } = run("check --json", { input: "# proto-file: gone.proto\na: 1" });
  expect([status, JSON.parse(out)]).toMatchObject([0, [{ severity: "warning", line: 1 }]]);
  expect(run("check .", { cwd: folderWith({}) }).err).toMatch(
    "warning: found no text-format files",
  );
});

test("with no schema it finds each syntax error, up to the cap", () => {
  const input = 'a: [1,]\nb "x"\nc: "\\q"\nd: 1x\ne { f: }\n';
  const lines = (flags) =>
    JSON.parse(run(`check --json ${flags}`, { input }).out).map(({ line }) => line);
  expect(lines("")).toEqual([1, 2, 3, 4, 5]);
  expect(run("check --max-errors 2", { input }).err).toMatch(
    "more than 2 errors (the limit is --max-errors)",
  );
});

test("a folder is searched, and a missing file does not stop the others", () => {
  const cwd = folderWith({
    "a/b/x.pbtxt": "{",
    "a/y.prototxt": "}",
    "a/z.txt": "{",
    "a/.git/x.txtpb": "{",
  });
  const { status, err } = run("check gone a", { cwd });
  expect([status, err.match(/^\S+?(?=:)/gm)]).toEqual([
    2,
    ["lookingat", "a/b/x.pbtxt", "a/y.prototxt"],
  ]);
});

test("a file that may not be text format only warns, even if it cannot be read", () => {
  const cwd = folderWith({ "a.txtpb": "a: 1" });
  symlinkSync("gone", join(cwd, "b.pb.txt"));
  expect(run("check .", { cwd })).toMatchObject({
    status: 0,
    err: expect.stringMatching(/warning: .*b.pb.txt.*no such file/),
  });
});

test("control characters of the input never reach standard error", () => {
  expect(run("check", { input: 'a: "\x1b[2J\u202e" \x1b' }).err).not.toMatch(/[\x1b\u202e]/);
});

test("a .json file is checked as ProtoJSON, if the flags or the project file give it a schema", () => {
  const cwd = folderWith({
    "lookingat.txtpb": 'schema { files: "data/*" proto: "m.proto" }',
    "m.proto": 'syntax = "proto3"; message M { repeated M item = 1; string name = 2; }',
    "data/a.json": '{"item":[{"name":"a"},{"nmae":"b"}]}',
    "package.json": "{}",
  });
  for (const args of [".", "data/a.json --proto m.proto"]) {
    const { status, out } = run(`check --json ${args}`, { cwd });
    const error = { column: 24, path: "item[1].nmae", hint: 'did you mean "name"?' };
    expect([status, JSON.parse(out)]).toMatchObject([1, [error]]);
  }
  expect(run("check --from json --proto m.proto", { cwd, input: "{}" }).status).toBe(0);
  expect(run("check package.json", { cwd }).err).toMatch(/only be checked against a schema/);
  expect(run("fmt data --check", { cwd }).status).toBe(0);
});
