// A verdict must not depend on the name of a clone's folder, or on the clones beside it.
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { folderWith, run } from "../../support/command.js";

const proto = (body) => `syntax = "proto3"; ${body}`;
const withField = (field) => proto(`message M { int32 ${field} = 1; }`);
const headed = (file, body) => `# proto-file: ${file}\n# proto-message: M\n${body}\n`;
const CLONE = { ".git/HEAD": "" };
const inside = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([path, text]) => [`${folder}/${path}`, text]));

/** Checks one folder of a tree. Gives each finding as "file:line severity". */
function check(files, folder) {
  const { out, err } = run("check . --json", { cwd: join(folderWith(files), folder) });
  const found = JSON.parse(out).map((it) => `${it.fileName}:${it.line} ${it.severity}`);
  return { found, out, err };
}

describe.each([
  ["app/c.proto", "c.proto"],
  ["app/proto/c.proto", "proto/c.proto"],
  ["acme/app/c.proto", "c.proto"],
  ["github.com/acme/app/c.proto", "c.proto"],
])("the name %s, for the file %s,", (name, path) => {
  const checkout = (field) => ({
    [path]: withField(field),
    "user.proto": proto(`import "${name}"; message User { M m = 1; }`),
    "conf/fresh.txtpb": headed(name, "fresh: 1"),
    "conf/stale.txtpb": headed(name, "stale: 1"),
    "conf/user.txtpb": "# proto-file: user.proto\nm { stale: 1 }",
  });
  const [ours, theirs] = [checkout("fresh"), { ...CLONE, ...checkout("stale") }];

  test("is found in the file's own clone, wherever that lies", () => {
    const home = check(inside("acme/app", { ...CLONE, ...ours }), "acme/app");
    expect(home.found).toEqual(["conf/stale.txtpb:3 error", "conf/user.txtpb:2 error"]);
    for (const [folder, git] of [
      ["renamed", CLONE],
      ["acme/second", CLONE],
      ["acme/export", {}],
      ["acme/worktree", { ".git": "gitdir: ../app/.git/worktrees/w" }],
      ["acme/app/.worktrees/w", { ".git": "gitdir: ../../.git/worktrees/w" }],
    ]) {
      const files = { ...inside("acme/app", theirs), ...inside(folder, { ...git, ...ours }) };
      expect(check(files, folder), folder).toEqual(home);
    }
  }, 30_000);
});

test.each([
  ["a worktree", { ".git": "gitdir: ../app/.git/worktrees/w" }, {}],
  ["a second clone", CLONE, { "a.txtpb": "" }],
])("%s that has deleted a schema does not get it from the other checkout", (_, git, shared) => {
  const files = {
    ...inside("app", { ...CLONE, ...shared, "c.proto": withField("a") }),
    ...inside("w", { ...git, "a.txtpb": headed("app/c.proto", "b: 1") }),
  };
  expect(check(files, "w").found).toEqual(["a.txtpb:1 warning"]);
});

test("a clone of another repository is the last resort, and is named", () => {
  const files = {
    ...inside("lib", { ...CLONE, "c.proto": withField("a") }),
    ...inside("app", { ...CLONE, "a.txtpb": headed("lib/c.proto", "b: 1") }),
  };
  expect(check(files, "app")).toMatchObject({
    found: ["a.txtpb:3 error"],
    err: expect.stringContaining("found outside the root"),
  });
});

test("a worktree inside a clone shares neither its project file nor its schemas", () => {
  const any = proto('import "google/protobuf/any.proto"; message M { google.protobuf.Any a = 1; }');
  const checkout = {
    "m.proto": any,
    "part.proto": proto("message Part {}"),
    "conf/a.txtpb": headed("m.proto", "a { [x/Part] {} }"),
  };
  const files = {
    ...inside("app", { ...CLONE, ...checkout, "lookingat.txtpb": 'exclude: "w"' }),
    ...inside("app/w", { ".git": "gitdir: ../.git/worktrees/w", ...checkout }),
  };
  for (const folder of ["app", "app/w"]) {
    expect(check(files, folder)).toMatchObject({
      found: [],
      err: expect.stringMatching(/^checked 1 file: 1 against/),
    });
  }
});

test.each([
  ["tensorflow/core/config.proto", "config.proto", ["m.proto:1 warning"]],
  ["google/type/money.proto", "type/money.proto", ["m.proto:1 warning"]],
  ["google/protobuf/duration.proto", "duration.proto", []],
])("the import %s is not taken for the unrelated %s", (name, path, found) => {
  const files = {
    ...CLONE,
    [path]: proto("message Unrelated {}"),
    "m.proto": proto(`import "${name}"; message M { google.protobuf.Duration d = 1; }`),
    "a.txtpb": headed("m.proto", "d { seconds: 1 }"),
  };
  expect(check(files, ".").found).toEqual(found);
});
