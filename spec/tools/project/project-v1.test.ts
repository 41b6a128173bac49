// A project file that was written for the first release keeps its meaning. The expected results
// are those of that release.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { descriptorSet, protocEncode } from "../../../scripts/support/protoc.js";
import { folderWith, run } from "../../support/command.js";

const PROJECT = readFileSync("spec/tools/project/project-v1.txtpb", "utf8");
const FILES = {
  "include/port.proto": "package acme; message Port { optional int32 number = 1; }",
  "vendor/host.proto": "package acme; message Host { optional string name = 1; }",
  "proto/config.proto": `package acme; import "port.proto"; import "github.com/acme/lib/host.proto";
    message Config { optional Port port = 1; optional Host host = 2; extensions 100; }`,
  "plugins/retry.proto": `package acme; import "proto/config.proto";
    extend Config { optional int32 retries = 100; }`,
  // With two files that declare the extension, only a schema that names one can use it.
  "old/retry.proto": `package acme; import "proto/config.proto";
    extend Config { optional string retries = 100; }`,
  "nets.binpb": descriptorSet("fixtures", ["net.proto"]),
  "configs/first.cfg": 'port { number: 1 } host { name: "a" } [acme.retries]: 3',
  "configs/eu/wrong.cfg": "port { numbr: 1 }",
  "configs/wrong.json": '{"host": {"name": 1}}',
  "configs/invalid/a.cfg": "{",
  "configs/eu/a.draft.cfg": "{",
  "nets/good.txtpb": 'layer { name: "a" phase: TEST }',
  "nets/wrong.txtpb": "layer {}",
};

const folderOf = (project) => folderWith({ ...FILES, "lookingat.txtpb": project });

function check(project) {
  const { status, out } = run("check . --json", { cwd: folderOf(project) });
  const found = JSON.parse(out).map(({ fileName, code, path }) => `${fileName} ${code} ${path}`);
  return { status, found: found.sort() };
}

const EXPECTED = {
  status: 1,
  found: [
    "configs/eu/wrong.cfg UNKNOWN_FIELD port.numbr",
    "configs/wrong.json UNEXPECTED_TOKEN host.name",
    "nets/wrong.txtpb MISSING_FIELD layer[0].name",
  ],
};

test("it gives each file its schema, and leaves out what it excludes", () => {
  expect(check(PROJECT)).toEqual(EXPECTED);
});

test("it steers convert", () => {
  const cwd = folderOf(PROJECT);
  const binary = (file) => run(`convert ${file} --to binary`, { cwd }).bytes;
  expect(binary("configs/first.cfg").toString("hex")).toBe("0a02080112030a0161a00603");
  const schema = { folder: "fixtures", files: ["net.proto"] };
  expect(binary("nets/good.txtpb")).toEqual(
    protocEncode(schema, "demo.Net", FILES["nets/good.txtpb"]),
  );
});

test.each(PROJECT.match(/\w+: .*/g))("%s takes effect", (field) => {
  expect(check(PROJECT.replace(field, ""))).not.toEqual(EXPECTED);
});
