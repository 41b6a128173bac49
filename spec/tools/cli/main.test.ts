import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { COMMAND, folderWith, run } from "../../support/command.js";
import { collect } from "../../support/helpers.js";

test("the built file can be run as it is", () => {
  expect(execFileSync(COMMAND, ["fmt"], { input: "a:1", encoding: "utf8" })).toBe("a: 1\n");
});

test("--help and --version", () => {
  expect(run("--help")).toMatchObject({
    status: 0,
    out: expect.stringContaining("lookingat convert"),
  });
  expect(run("fmt --help")).toEqual(run("--help"));
  expect(run("--version").out).toBe(
    `${JSON.parse(readFileSync("package.json", "utf8")).version}\n`,
  );
});

test.each([
  ["", "no command"],
  ["chek", 'did you mean "check"'],
  ["format", 'did you mean "fmt"'],
  ["fmt --zzzzzz", "see --help"],
  ["convert a.txtpb b.txtpb", "takes one file, not 2"],
  ["init fixtures/net.txtpb", "is not a folder"],
  ["check --type Net", "--type needs a schema"],
  ["init a b", "takes one folder"],
  ["check --json --github", "not both"],
  ["fmt --write --check a.txtpb", "not both"],
  ["fmt --write", "needs a file"],
  ["check --recursion-limit deep", "takes a whole number"],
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

test.runIf(process.platform === "linux")("a full disk is reported", () => {
  const line = `"${process.execPath}" "${COMMAND}" fmt >/dev/full`;
  expect(spawnSync("sh", ["-c", line], { input: "a: 1", encoding: "utf8" })).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/^lookingat: cannot write the output: .*\n$/),
  });
});

test("tokens lists tokens, in any dialect", () => {
  expect(run("tokens", { input: "a\n# b" }).out).toBe("1:1\tIDENTIFIER\ta\n2:1\tCOMMENT\t# b\n");
  expect(JSON.parse(run("tokens --dialect xpath --json", { input: "f(" }).out)).toEqual([
    { kind: "FUNCTION", text: "f(", value: "f", start: 0, end: 2, line: 1, column: 1 },
  ]);
  expect(run("tokens", { input: '"a' })).toMatchObject({ status: 1, out: '1:1\tINVALID\t"a\n' });
});

test.each([
  ["convert", 0],
  ["convert -o /dev/stdout", 0],
  ["fmt --check good.txtpb bad.txtpb", 1],
  ["fmt good.txtpb", 0],
  ["check --json bad.txtpb", 1],
  ["tokens good.txtpb", 0],
])("a closed pipe ends %j quietly, with the status %i", async (args, expected) => {
  const cwd = folderWith({
    "good.txtpb": "a:1",
    "bad.txtpb": args.startsWith("fmt") ? "b:1" : "{",
  });
  const child = spawn(process.execPath, [COMMAND, ...args.split(" ")], { cwd });
  child.stdout.destroy();
  child.stdin.on("error", () => {}).end("a: 1\n");
  const [err, [status]] = await Promise.all([collect(child.stderr), once(child, "exit")]);
  expect([status, err]).toEqual([expected, []]);
});

test("tokens --json gives the instant of a timestamp as a string", () => {
  const { out } = run("tokens --json --dialect prose", { input: "2020-01-02T03:04+01:00" });
  expect(JSON.parse(out)[0].value.instant).toBe("2020-01-02T02:04:00.000Z");
});
