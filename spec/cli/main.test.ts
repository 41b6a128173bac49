import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { COMMAND, run } from "../support/command.js";
import { collect } from "../support/helpers.js";

test("the built file can be run as it is", () => {
  expect(execFileSync(COMMAND, ["fmt"], { input: "a:1", encoding: "utf8" })).toBe("a: 1\n");
});

test("--help and --version", () => {
  expect(run("--help")).toMatchObject({
    status: 0,
    out: expect.stringContaining("lookingat convert"),
  });
  expect(run("--version").out).toBe(
    `${JSON.parse(readFileSync("package.json", "utf8")).version}\n`,
  );
});

test.each([
  ["", "no command"],
  ["chek", 'did you mean "check"'],
  ["fmt --wirte", 'did you mean "--write"'],
  ["convert gone.txtpb", "no such file"],
  ["convert fixtures", "it is a folder"],
  ["convert --to yaml", "must be one of"],
  ["convert --to binary", "needs a schema"],
  ["convert --encoding klingon", "--encoding"],
  ["check --proto fixtures/net.proto --type demo.Lyer", 'did you mean "demo.Layer"'],
  ["check --proto fixtures/net.txtpb --type Net", "cannot load"],
  ["tokens --dialect cobol", "must be one of"],
])("%j is a wrong call, reported in one line", (args, message) => {
  const { status, out, err } = run(args);
  expect([status, out, err.split("\n")]).toEqual([2, "", [expect.stringContaining(message), ""]]);
});

test("tokens lists tokens, in any dialect", () => {
  expect(run("tokens", { input: "a\n# b" }).out).toBe("1:1\tIDENTIFIER\ta\n2:1\tCOMMENT\t# b\n");
  expect(JSON.parse(run("tokens --dialect xpath --json", { input: "f(" }).out)).toEqual([
    { kind: "FUNCTION", text: "f(", value: "f", start: 0, end: 2, line: 1, column: 1 },
  ]);
  expect(run("tokens", { input: '"a' })).toMatchObject({ status: 1, out: '1:1\tINVALID\t"a\n' });
});

test("a closed pipe ends it quietly", async () => {
  const child = spawn(process.execPath, [COMMAND, "convert"]);
  child.stdin.end("a: 1\n".repeat(200_000));
  child.stdout.once("data", () => child.stdout.destroy());
  const [err, [status]] = await Promise.all([collect(child.stderr), once(child, "exit")]);
  expect([status, err]).toEqual([0, []]);
});
