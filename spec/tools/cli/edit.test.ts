import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { COMMAND, folderWith, run } from "../../support/command.js";

const NET = "--proto fixtures/net.proto --type Net";
const TEXT = `name: 'a b' # c
seed: 0x10
layer {
  name: "x"
  phase: TRAIN
  param {
    decay: 1
  }
  shape: [1, 2]
}
`;

test.each([
  ["name", "a b\n"],
  ["seed", "0x10\n"],
  ["layer[name=x].phase", "TRAIN\n"],
  ["layer.shape", "1\n2\n"],
  ["layer.param", "{\n  decay: 1\n}\n"],
  ["layer.shape --json", "[\n  1,\n  2\n]\n"],
])("get %s", (args, out) => {
  expect(run(`get - ${args}`, { input: TEXT })).toMatchObject({ status: 0, out });
});

test.each([
  ["set - name 1.5", "'a b'", "'1.5'"],
  ["set - name [x]", "'a b'", "'[x]'"],
  ['set - name "x\\n"', "'a b'", '"x\\n"'],
  ['set - name "x" --string', "'a b'", `'"x"'`],
  ["set - seed -1", "0x10", "-1"],
  ["set - layer.phase TEST", "TRAIN", "TEST"],
  ["set - layer.phase TEST --string", "TRAIN", '"TEST"'],
  ["set - layer.shape [2,0x3]", "1, 2", "2, 0x3"],
  ["set - layer.param {decay:2}", "{\n    decay: 1\n  }", "{decay:2}"],
  [`set - layer[1].name 7 ${NET}`, "]\n}\n", ']\n}\nlayer {\n  name: "7"\n}\n'],
  ["delete - name", "name: 'a b' # c\n", ""],
])("%s", (args, old, changed) => {
  expect(run(args, { input: TEXT })).toMatchObject({ status: 0, out: TEXT.replace(old, changed) });
});

test.each([
  ["get - nmae", 1, /did you mean "name"/],
  ["get - a..b", 2, /is not a path/],
  ["set - seed", 2, /takes FILE PATH VALUE/],
  ["set - seed 1;x:2", 2, /add --string/],
  ["set - layer.shape[0] {}", 2, /both messages and scalars/],
  [`set - layer.phase TRIAN ${NET}`, 1, /did you mean "TRAIN".*nothing is changed/s],
  [`set - sed 1 ${NET}`, 1, /unknown field "sed"/],
  [`delete - layer.name ${NET}`, 1, /required field "name"/],
])("%s is refused", (args, status, err) => {
  expect(run(args, { input: TEXT })).toMatchObject({
    status,
    out: "",
    err: expect.stringMatching(err),
  });
});

test("get prints bytes that are not UTF-8 as they are", () => {
  const cwd = folderWith({ "a.txtpb": 'a: "\\377\\0"' });
  expect([...run("get a.txtpb a", { cwd }).bytes]).toEqual([0xff, 0, 10]);
});

test("a schema that cannot be found is a warning, and the edit is made", () => {
  expect(run("set - a 2", { input: "# proto-file: gone.proto\na: 1\n" })).toMatchObject({
    status: 0,
    out: "# proto-file: gone.proto\na: 2\n",
    err: expect.stringMatching(/warning: .*gone.proto/),
  });
});

test("nothing is changed while the schema is broken", () => {
  const text = "# proto-file: m.proto\n# proto-message: M\na: 1\n";
  const cwd = folderWith({ "a.txtpb": text, "m.proto": "message M {" });
  expect(run("set a.txtpb a 2 --write", { cwd })).toMatchObject({
    status: 2,
    err: expect.stringContaining("nothing is changed"),
  });
  expect(readFileSync(join(cwd, "a.txtpb"), "utf8")).toBe(text);
});

test("--write keeps the encoding, goes by the header's schema, and can mend an invalid file", () => {
  const header = "# proto-file: m.proto\r\n";
  const cwd = folderWith({
    "m.proto": "message M { optional string s = 1; optional int32 n = 2; }",
    "a.txtpb": Buffer.from(`${header}x: 1 # é\r\ny: 2 # é\r\n`, "latin1"),
  });
  const edit = (args) => run(`${args} --write --encoding windows-1252`, { cwd }).status;
  const steps = [
    "delete a.txtpb x",
    "set a.txtpb s 世",
    "delete a.txtpb y",
    "set a.txtpb s é",
    "set a.txtpb n x",
  ];
  expect(steps.map(edit)).toEqual([0, 1, 0, 0, 1]);
  expect(readFileSync(join(cwd, "a.txtpb"), "latin1")).toBe(`${header}s: "é"\r\n`);
});

test.runIf(process.platform === "linux")("an argument that is not UTF-8 is refused", () => {
  const cwd = folderWith({ "a.txtpb": 'name: "a"\n' });
  function set(octal, env = {}) {
    const line = `"${process.execPath}" "${COMMAND}" set a.txtpb name "$(printf '${octal}')" --write`;
    const { status } = spawnSync("sh", ["-c", line], { cwd, env });
    return [status, readFileSync(join(cwd, "a.txtpb"), "utf8")];
  }
  const replacement = "\\357\\277\\275";
  expect(set("caf\\351")).toEqual([2, 'name: "a"\n']);
  // npx has put this character in place of the byte already.
  expect(set(replacement, { npm_lifecycle_script: "lookingat" })).toEqual([2, 'name: "a"\n']);
  expect(set(replacement)).toEqual([0, 'name: "\ufffd"\n']);
});
