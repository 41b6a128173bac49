// How a file's schema is found: headers, imports, folders of schemas and the project file.
import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { create, toBinary } from "@bufbuild/protobuf";
import { FileDescriptorSetSchema } from "@bufbuild/protobuf/wkt";
import { describe, expect, test } from "vitest";
import { descriptorSet } from "../../../scripts/support/protoc.js";
import { folderWith, run } from "../../support/command.js";

const proto = (body) => `syntax = "proto3"; ${body}`;
const withField = (field) => proto(`message M { int32 ${field} = 1; }`);
const headed = (file, body, type = "M") =>
  `# proto-file: ${file}\n# proto-message: ${type}\n${body}\n`;
const ANY = 'import "google/protobuf/any.proto";';

/** Checks a folder with some files. Gives each finding as "file:line CODE", and the last line. */
function check(files, args = ".", from = ".") {
  const cwd = typeof files === "string" ? files : folderWith(files);
  const { status, out, err } = run(`check --json ${args}`, { cwd: join(cwd, from) });
  const records = JSON.parse(out);
  const found = records.map(
    ({ fileName, line, code, severity }) =>
      `${fileName}:${line} ${severity === "error" ? code : severity}`,
  );
  return { status, records, found, err, summary: err.trimEnd().split("\n").at(-1) };
}

describe("a header's file", () => {
  test.each([
    "proto/m.proto",
    "/proto/m.proto",
    "//proto/m.proto",
    "//proto:m.proto",
    "../../proto/m.proto",
    "github.com/acme/app/proto/m.proto",
    "github.com/acme/app/v2/proto/m.proto",
    "https://github.com/acme/app/blob/main/proto/m.proto",
    "acme.dev/app/proto/m.proto",
    "third_party/app/proto/m.proto",
  ])("is found as %s, from any folder of a clone", (name) => {
    const files = {
      ".git/HEAD": "",
      "proto/m.proto": withField("a"),
      "m.proto": withField("b"),
      "x/y/t.txtpb": headed(name, "a: 1 b: 1"),
    };
    const { records } = check(files, "t.txtpb", "x/y");
    expect(records).toMatchObject([{ line: 3, code: "UNKNOWN_FIELD", path: "b" }]);
  });

  test("is the one that protoc would pick, from the root or by -I", () => {
    const cwd = folderWith({
      "m.proto": withField("root"),
      "x/m.proto": withField("beside"),
      "lib/m.proto": withField("mapped"),
      "x/t.txtpb": headed("m.proto", "root: 1"),
      "y/t.txtpb": headed("some/prefix/m.proto", "mapped: 1"),
    });
    expect(check(cwd, ". -I some/prefix=lib")).toMatchObject({
      found: [],
      summary: expect.stringContaining("2 against a schema"),
    });
    expect(check(cwd, "x -I lib").found).toEqual(["x/t.txtpb:3 UNKNOWN_FIELD"]);
  });

  test("is not guessed where two fit, and neither is an import", () => {
    const two = { "x/m.proto": withField("a"), "x/y/m.proto": withField("a") };
    const { status, records } = check({ ...two, "x/y/t.txtpb": headed("m.proto", "a:") });
    expect([status, records[0].reason, records.length]).toEqual([
      1,
      '"m.proto" could be any of x/y/m.proto, x/m.proto',
      2,
    ]);
    const importer = {
      "x/y/n.proto": proto('import "m.proto"; message N {}'),
      "t.txtpb": headed("x/y/n.proto", "", "N"),
    };
    expect(check({ ...two, ...importer }).records).toMatchObject([
      { fileName: "x/y/n.proto", reason: expect.stringContaining("could be any of") },
    ]);
  });

  test("is not taken from a clone of another Go module, but files like it are named", () => {
    const files = { "go.mod": "module github.com/acme/app\n", "proto/m.proto": withField("a") };
    expect(
      check({ ...files, "t.txtpb": headed("github.com/other/lib/proto/m.proto", "b: 1") }).found,
    ).toEqual(["t.txtpb:1 warning"]);
    expect(check({ ...files, "t.txtpb": headed("m.proto", "") }).records[0].hint).toMatch(
      "it may be proto/m.proto",
    );
  });

  test("is one file, however it is spelt", () => {
    const files = {
      "proto/a.proto": proto("message A {}"),
      "proto/b.proto": proto('import "github.com/acme/app/proto/a.proto"; message B { A a = 1; }'),
      "proto/m.proto": proto(
        'import "proto/a.proto"; import "b.proto"; message M { A a = 1; B b = 2; }',
      ),
      "t.txtpb": headed("proto/m.proto", "b { a {} }"),
    };
    expect(check(files)).toMatchObject({
      status: 0,
      found: [],
      summary: expect.stringContaining("1 against"),
    });
  });

  test("is never a pipe or another kind of file, and neither is an import", () => {
    const cwd = folderWith({
      secret: "hunter2",
      "m.proto": proto('import "link.proto"; message M {}'),
      "n.proto": proto('import "pipe.proto"; message M {}'),
      ...Object.fromEntries(
        ["secret", "link.proto", "pipe.proto", "m.proto", "n.proto"].map((name) => [
          `${name}.txtpb`,
          headed(name, ""),
        ]),
      ),
    });
    symlinkSync("secret", join(cwd, "link.proto"));
    execFileSync("mkfifo", [join(cwd, "pipe.proto")]);
    const { err } = run("check . --proto-path .", { cwd });
    expect(err.match(/warning: cannot find/g)).toHaveLength(5);
    expect(err + run("check . --proto . --type Gone", { cwd }).err).not.toMatch("hunter2");
  });
});

describe("a header's type", () => {
  test("is looked up in the header's own file first", () => {
    const files = {
      "a.proto": proto("message Config { int32 imported = 1; }"),
      "b.proto": proto("package b; message Config {}"),
      "m.proto": proto(
        'package m; import "a.proto"; import "b.proto"; message Config { int32 own = 1; message Config {} }',
      ),
      "t.txtpb": headed("m.proto", "own: 1", "Config"),
    };
    expect([check(files).found, check(files, ". --proto .").found]).toEqual([[], []]);
  });

  test("that is gone is an error at its line, and the syntax is still checked", () => {
    const { status, found, records } = check({
      "m.proto": withField("a"),
      "o/n.proto": proto("message Gone {}"),
      "t.txtpb": headed("m.proto", "a 1", "Gone"),
    });
    expect([status, found]).toEqual([1, ["t.txtpb:2 UNKNOWN_TYPE", "t.txtpb:3 UNEXPECTED_TOKEN"]]);
    expect(records[0].hint).toMatch("o/n.proto");
  });
});

test("a broken schema is reported once, and the syntax of its texts is still checked", () => {
  const cwd = folderWith({
    "m.proto": proto("message M {\n int32 a = 1 }"),
    "n.proto": proto('import "m.proto"; message N {}'),
    "a.txtpb": headed("m.proto", "a: 1"),
    "b.txtpb": headed("n.proto", "}", "N"),
  });
  expect(check(cwd)).toMatchObject({
    status: 2,
    found: ["m.proto:2 UNEXPECTED_TOKEN", "b.txtpb:3 UNEXPECTED_TOKEN"],
  });
  expect(run("check .", { cwd }).err.match(/2 \| {2}int32 a = 1 \}/g)).toHaveLength(1);
});

test.each(["github.com/other/lib/l.proto", "lib/l.proto"])(
  "a schema is used without %s, and says so",
  (name) => {
    const cwd = folderWith({
      "m.proto": proto(`import "${name}";
      message M { int32 a = 1; lib.Kind kind = 2; map<string, lib.Part> parts = 3; oneof o { lib.Part part = 4; } }`),
      "a.txtpb": headed("m.proto", 'kind: ANY parts { key: "k" } part { x: 1 } aa: 1'),
      "b.txtpb": headed("m.proto", "kind: ANY"),
    });
    expect(check(cwd)).toMatchObject({
      status: 1,
      found: ["m.proto:1 warning", "a.txtpb:3 UNKNOWN_FIELD"],
      summary:
        "checked 2 files: 2 against a schema (2 of them without some of its imports), 0 for syntax alone",
    });
    for (const flags of ["--require-schema", "--proto m.proto"]) {
      expect(check(cwd, `b.txtpb ${flags}`)).toMatchObject({
        status: 2,
        found: ["m.proto:1 IMPORT_NOT_FOUND"],
      });
    }
    const { out, err } = run("convert b.txtpb", { cwd });
    expect([JSON.parse(out), err]).toEqual([
      { kind: "ANY" },
      expect.stringContaining("read with no schema"),
    ]);
  },
);

test("an import that two schemas share is the same to both", () => {
  const edition = (body) => `edition = "2024"; ${body}`;
  const user = edition('import "lib.proto"; message M { Outer.Inner inner = 1; }');
  const files = {
    "lib.proto": edition(
      "option features.default_symbol_visibility = EXPORT_ALL; message Outer { message Inner { int32 a = 1; } }",
    ),
    "a.proto": user,
    "b.proto": user,
    "a.txtpb": headed("a.proto", "inner { a: 1 }"),
    "b.txtpb": headed("b.proto", "inner { b: 1 }"),
  };
  expect(check(files).found).toEqual(["b.txtpb:3 UNKNOWN_FIELD"]);
});

describe("an absent import", () => {
  const annotated = {
    "m.proto": proto(`import "google/api/field_behavior.proto";
      message M { int32 a = 1 [(google.api.field_behavior) = REQUIRED]; }
      service S { rpc Get(M) returns (google.api.HttpBody); }`),
    "a.txtpb": headed("m.proto", "a: 1"),
    "b.txtpb": headed("m.proto", "a: 2"),
  };

  test.each([
    "check .",
    "check . --require-schema",
    "check . --proto m.proto",
    "check . --proto . --type M",
    "set a.txtpb a 3",
    "convert a.txtpb --to binary",
    "convert a.txtpb --proto m.proto --to binary",
  ])("that gives no field its type is one warning of %s", (args) => {
    const { status, err, bytes } = run(args, { cwd: folderWith(annotated) });
    expect([status, err.match(/warning.*/g)]).toEqual([
      0,
      ['warning: cannot find "google/api/field_behavior.proto"'],
    ]);
    expect(err).not.toMatch("without some");
    if (args.startsWith("convert")) expect([...bytes]).toEqual([8, 1]);
  });

  test.each([
    ["gone/status.proto", 2],
    ["google/api/http.proto", 0],
  ])("such as %s may hide a type of an outer package, or not", (name, status) => {
    const cwd = folderWith({
      "base.proto": proto("package a; enum Status { NONE = 0; OK = 1; }"),
      "m.proto": proto(
        `package a.b; import "base.proto"; import "${name}"; message M { Status s = 1; }`,
      ),
    });
    expect(
      run("convert --proto m.proto --type M --to binary", { cwd, input: "s: OK" }).status,
    ).toBe(status);
  });

  test("is blamed for a lost type before one that gives options", () => {
    const files = {
      "m.proto": proto(`import "google/api/http.proto";
        import "google/type/money.proto"; message M { google.type.Money price = 1; }`),
      "a.txtpb": headed("m.proto", ""),
    };
    expect(check(files, "a.txtpb --require-schema")).toMatchObject({
      status: 2,
      records: [{ line: 2, hint: expect.stringContaining("google.type.Money") }],
    });
  });

  test.each(["# proto-import: e.proto", ""])("is blamed for an extension that it hides", (line) => {
    const { records } = check({
      "m.proto": "message M { extensions 9; }",
      "e.proto": 'import "m.proto"; import "lib/l.proto"; extend M { optional lib.L e = 9; }',
      "a.txtpb": headed("m.proto", `${line}\n[e] {}`),
    });
    expect(records.find(({ code }) => code === "UNKNOWN_EXTENSION").hint).toMatch('"lib/l.proto"');
  });
});

describe("a flag", () => {
  const versions = {
    "a.proto": proto('import "b.proto"; message A { B b = 1; }'),
    "b.proto": proto("message B { int32 x = 1; }"),
    "v2/b.proto": proto("message B { int32 x = 2; }"),
    "t.txtpb": "b { x: 7 }",
  };
  const encode = (flags, cwd = folderWith(versions)) => {
    const { bytes, err } = run(`convert t.txtpb --to binary --type A ${flags}`, { cwd });
    return [[...bytes], err];
  };

  test("-I is a list, and each folder of it must exist", () => {
    expect(encode(`--proto a.proto -I v2${delimiter}.`)).toEqual([[10, 2, 16, 7], ""]);
    expect(encode(`--proto a.proto -I v3${delimiter}.`)).toEqual([
      [10, 2, 8, 7],
      'lookingat: warning: the import path "v3" does not exist\n',
    ]);
  });

  test("-I still names a folder that has the separator in its name", () => {
    const cwd = folderWith({ ...versions, [`v${delimiter}2/b.proto`]: versions["v2/b.proto"] });
    expect(encode(`--proto a.proto -I v${delimiter}2`, cwd)).toEqual([[10, 2, 16, 7], ""]);
  });

  test("--descriptor-set takes several, and tells of a file that differs", () => {
    const cwd = folderWith({ ...versions, "c.proto": proto("message C {}") });
    writeFileSync(join(cwd, "a"), descriptorSet(cwd, ["a.proto"]));
    writeFileSync(join(cwd, "b2"), descriptorSet(join(cwd, "v2"), ["b.proto"]));
    writeFileSync(join(cwd, "c"), descriptorSet(cwd, ["b.proto", "c.proto"]));
    for (const sets of ["a --descriptor-set c", `a${delimiter}c`])
      expect(encode(`--descriptor-set ${sets}`, cwd)).toEqual([[10, 2, 8, 7], ""]);
    expect(encode("--descriptor-set a --descriptor-set b2", cwd)).toEqual([
      [10, 2, 16, 7],
      expect.stringContaining('differ on "b.proto"; that of b2 is used'),
    ]);
  });

  test("--descriptor-set follows a long chain of imports, and refuses a circle", () => {
    const checkWith = (importOf) => {
      const file = Array.from({ length: 12_000 }, (_, i) => ({
        name: `${i}`,
        dependency: [`${importOf(i)}`],
        messageType: [{ name: `M${i}` }],
      }));
      const set = toBinary(FileDescriptorSetSchema, create(FileDescriptorSetSchema, { file }));
      return run("check --descriptor-set set --type M0 -", { cwd: folderWith({ set }) });
    };
    expect(checkWith((i) => i + 1).status).toBe(0);
    expect(checkWith((i) => (i + 1) % 3).err).toMatch('the imports of "0" form a circle');
  });

  test("with one value warns if it is given two", () => {
    expect(encode("--proto a.proto --type A")[1]).toBe("");
    expect(run("convert --to binary --to json", { input: "a: 1" })).toMatchObject({
      status: 0,
      err: 'lookingat: warning: --to is given more than once; only the last, "json", is used\n',
    });
  });
});

test('".." after a link leads where the system says', () => {
  const cwd = folderWith({
    "real/sub/keep": "",
    "real/x.txtpb": "# proto-file: ./m.proto\na:1",
    "real/m.proto": withField("a"),
    "x.txtpb": "b:1",
    "m.proto": withField("b"),
  });
  symlinkSync("real/sub", join(cwd, "lnk"));
  expect(run("fmt --write lnk/..", { cwd }).status).toBe(0);
  const read = (name) => readFileSync(join(cwd, name), "utf8");
  expect([read("x.txtpb"), read("real/x.txtpb")]).toEqual([
    "b:1",
    expect.stringMatching(/a: 1\n$/),
  ]);
  for (const flags of ["", "--proto lnk/../m.proto"])
    expect(check(cwd, `lnk/../x.txtpb ${flags}`)).toMatchObject({ status: 0, found: [] });
});

describe("a folder of schemas", () => {
  const tree = {
    "p/a/m.proto": `syntax = "proto2"; package a; ${ANY} message M { repeated google.protobuf.Any any = 1; extensions 9; }`,
    "p/b/more.proto":
      'syntax = "proto2"; package b; import "a/m.proto"; message\n// a part\nPart { optional int32 x = 1; } extend a.M { optional Part part = 9; }',
    "p/broken.proto": "message Broken { what",
    "p/clash.proto": proto("package a; enum M { A = 0; }"),
  };
  const text =
    "any { [x/b.Part] { x: 1 } } any { [x/google.protobuf.Int32Value] { value: 2 } } [b.part] { x: 3 }";

  test("gives the type, extensions and Any values, whatever else is in it", () => {
    const cwd = folderWith({ ...tree, "t.txtpb": text });
    const convert = (flags, input?) => run(`convert --proto p --type M ${flags}`, { cwd, input });
    const { out, err } = convert("--from binary", convert("t.txtpb --to binary").bytes);
    expect([JSON.parse(out), err]).toEqual([
      {
        any: [
          { "@type": "x/b.Part", x: 1 },
          { "@type": "x/google.protobuf.Int32Value", value: 2 },
        ],
        "[b.part]": { x: 3 },
      },
      "",
    ]);
  });

  test("reports a broken file, or a name defined twice, once a text needs it", () => {
    const files = {
      ...tree,
      "p/again.proto": proto("package b; message Part {}"),
      "t.txtpb": "any { [x/Broken] {} }\nany { [x/b.Part] {} }",
    };
    const { status, found, err } = check(files, "t.txtpb --proto p --type a.M");
    expect([status, found[0]]).toEqual([2, expect.stringMatching(/^p\/broken.proto:1 /)]);
    expect(err).toMatch('"b.Part" is defined in each of p/again.proto, p/b/more.proto');
  });

  test("need not be named, where just one file of the project defines a name", () => {
    const cwd = folderWith({ ...tree, ".git/HEAD": "", "t.txtpb": text });
    const flags = "--proto p/a/m.proto --type M";
    expect(check(cwd, `t.txtpb ${flags}`)).toMatchObject({ status: 0, found: [] });
    const { out } = run(`convert t.txtpb ${flags}`, { cwd });
    expect(JSON.parse(out)).toMatchObject({ any: [{ x: 1 }, {}], "[b.part]": { x: 3 } });
    // A number alone does not say which extension is meant.
    const input = Buffer.of(0x4a, 2, 8, 3);
    expect(run(`convert --from binary --to text ${flags}`, { cwd, input }).out).toBe(
      "9 {\n  1: 3\n}\n",
    );
  });

  test("still finds a name after many that it lacks", () => {
    const unknown = Array.from({ length: 300 }, (_, i) => `[b.x${i}]: 1`).join("\n");
    const files = { ...tree, "t.txtpb": `${unknown} [b.part] { x: "3" }` };
    const { found } = check(files, "t.txtpb --proto p --type a.M --allow-unknown-fields");
    expect(found.at(-1)).toBe("t.txtpb:300 UNEXPECTED_TOKEN");
  });

  test("is not looked for beside a descriptor set, which may be of another version", () => {
    const cwd = folderWith({
      "m.proto": proto(`${ANY} message M { google.protobuf.Any any = 1; }`),
      "part.proto": proto("message Part {}"),
      "t.txtpb": "any { [x/Part] {} }",
    });
    writeFileSync(join(cwd, "set"), descriptorSet(cwd, ["m.proto"]));
    const found = (flag) => check(cwd, `t.txtpb --type M ${flag}`).found;
    expect([found("--proto m.proto"), found("--descriptor-set set")]).toEqual([
      [],
      ["t.txtpb:1 UNKNOWN_TYPE"],
    ]);
  });

  test("is named in the hint, where two files define a name or the one is broken", () => {
    const files = {
      ...tree,
      ".git/HEAD": "",
      "again.proto": proto("package b; message Part {}"),
      "bad.proto": proto("message Bad { Gone gone = 1; }"),
      "t.txtpb": "any { [x/b.Part] {} } any { [x/Bad] {} }",
    };
    const flags = "t.txtpb --proto p/a/m.proto --type M";
    expect(check(files, flags).records.map(({ hint }) => hint)).toEqual([
      expect.stringContaining("defined in again.proto, p/b/more.proto"),
      expect.stringMatching(/bad.proto, which cannot be loaded: .*no type "Gone"/),
    ]);
    expect(check(files, `${flags} --allow-unknown-fields`).status).toBe(0);
  });
});

describe("the project file", () => {
  const project = {
    "lookingat.txtpb": `import_path: "acme/lib=vendor"
      schema { files: ["configs/**/*.cfg", "**/METADATA.pb", ".ci/*.cfg"] proto: "proto/m.proto" type: "M" }
      exclude: "configs/invalid"`,
    "vendor/l.proto": proto("message L {}"),
    "proto/m.proto": proto('import "acme/lib/l.proto"; message M { int32 a = 1; L l = 2; }'),
    "configs/x/a.cfg": "b:1",
    "configs/invalid/b.cfg": "{",
    ".ci/c.cfg": "a: 1\n",
    "METADATA.pb": "a: 1\n",
    "other.cfg": "{",
  };

  test("maps globs to schemas, for each command and from any folder", () => {
    const cwd = folderWith(project);
    expect(check(cwd)).toMatchObject({
      found: ["configs/x/a.cfg:1 UNKNOWN_FIELD"],
      summary: "checked 3 files: 3 against a schema, 0 for syntax alone",
    });
    expect(check(cwd, ".", "configs/x").found).toEqual(["a.cfg:1 UNKNOWN_FIELD"]);
    expect(check(cwd, "configs/invalid/b.cfg").status).toBe(1);
    expect(run("fmt --check configs", { cwd }).out).toBe("configs/x/a.cfg\n");
    expect([...run("convert METADATA.pb --to binary", { cwd }).bytes]).toEqual([8, 1]);
    mkdirSync(join(cwd, "new"));
    run("convert METADATA.pb -o new/METADATA.pb", { cwd });
    expect(readFileSync(join(cwd, "new/METADATA.pb"), "utf8")).toBe("a: 1\n");
  });

  test("comes after a header, which comes after the flags", () => {
    const files = {
      ...project,
      "h.proto": withField("h"),
      "f.proto": withField("f"),
      "METADATA.pb": headed("h.proto", "a: 1 h: 1 f: 1"),
    };
    const unknown = (flags) => check(files, `METADATA.pb ${flags}`).records.map(({ path }) => path);
    expect([unknown(""), unknown("--proto f.proto"), unknown("--no-schema")]).toEqual([
      ["a", "f"],
      ["a", "h"],
      [],
    ]);
  });

  test("adds its schemas to a header's, and may name a descriptor set", () => {
    const files = {
      "lookingat.txtpb":
        'schema { files: "*.net" descriptor_set: "set" type: "Net" } schema { files: "t.*" proto: "p" }',
      set: descriptorSet("fixtures", ["net.proto"]),
      "a.net": "seed: 1",
      "p/m.proto": proto(`${ANY} message M { google.protobuf.Any any = 1; }`),
      "p/n.proto": proto("message N {}"),
      "t.txtpb": headed("p/m.proto", "any { [x/N] {} }"),
    };
    expect(check(files)).toMatchObject({
      status: 0,
      found: [],
      summary: expect.stringContaining("2 against"),
    });
  });

  test("excludes nothing by an empty glob, and refuses one that is too long", () => {
    const withProject = (text) => check({ "lookingat.txtpb": text, "a.txtpb": "}" }).found;
    expect(withProject('exclude: ""')).toEqual(["a.txtpb:1 UNEXPECTED_TOKEN"]);
    const long = `["a",\n"${"a".repeat(70_000)}"]`;
    for (const text of [`exclude: ${long}`, `schema { files: ${long} }`]) {
      expect(withProject(text)).toContain("lookingat.txtpb:2 LIMIT_EXCEEDED");
    }
  });

  test.each([
    ['\nschema { file: "*" }', "UNKNOWN_FIELD"],
    ['schema { files: "*.cfg"\nproto: "gone.proto" }', "IMPORT_NOT_FOUND"],
    ['schema { files: "*.cfg" proto: "m.proto"\ntype: "Gone" }', "UNKNOWN_TYPE"],
    ['\nschema { proto: "m.proto" }', "INVALID_VALUE"],
  ])("with the mistake %j is reported once", (text, code) => {
    const cwd = folderWith({
      "lookingat.txtpb": text,
      "m.proto": withField("a"),
      "a.cfg": "",
      "b.cfg": "",
    });
    for (const args of [".", "a.cfg b.cfg lookingat.txtpb"]) {
      expect(check(cwd, args)).toMatchObject({ status: 2, found: [`lookingat.txtpb:2 ${code}`] });
    }
  });
});

describe("check does not pass in silence over", () => {
  const files = {
    "lookingat.txtpb": `import_path: "gone"
      schema { proto: "m.proto"
        files: "config/*.cfg" files: "*.txtpb" }`,
    "m.proto": withField("a"),
    "configs/a.cfg": "b: 1",
  };

  test("a glob that matches nothing, or an import path that is not there", () => {
    const at = (line, what) => `lookingat.txtpb:${line} ${what}`;
    expect(check(files)).toMatchObject({
      status: 0,
      found: [at(1, "warning"), at(3, "warning"), at(3, "warning")],
      summary: expect.stringContaining("checked 0 files"),
    });
    expect(check(files, ". --require-schema")).toMatchObject({
      status: 1,
      found: [at(1, "warning"), at(3, "PATH_NOT_FOUND"), at(3, "PATH_NOT_FOUND")],
    });
  });

  test("a folder that has nothing but its project file", () => {
    expect(check({ "lookingat.txtpb": "" }, ". --require-schema").status).toBe(1);
  });

  test("a schema from outside the root", () => {
    const texts = { "r/a.txtpb": headed("m.proto", ""), "r/x/b.txtpb": headed("m.proto", "") };
    const cwd = folderWith({ "m.proto": withField("a"), "r/.git/HEAD": "", ...texts });
    expect(check(cwd, ".", "r").err.match(/m\.proto was found outside the root/g)).toHaveLength(1);
    expect(check(cwd, ". -I ..", "r").err).not.toMatch("outside");
  });
});

describe("check says what it did", () => {
  const files = {
    "m.proto": withField("a"),
    "a.txtpb": headed("m.proto", ""),
    "b.txtpb": headed("gone.proto", ""),
    "c.txtpb": headed("gone.proto", ""),
    "d.txtpb": "",
  };

  test("in one last line, after each warning with its count", () => {
    const { status, err } = run("check .", { cwd: folderWith(files) });
    expect([status, err.match(/^\S.*/gm)]).toEqual([
      0,
      [
        'b.txtpb:1:1: warning: cannot find the schema "gone.proto" (2 times)',
        "checked 4 files: 1 against a schema, 3 for syntax alone",
      ],
    ]);
  });

  test("and with --require-schema, fails where it did less", () => {
    expect(check(files, ". --require-schema")).toMatchObject({
      status: 1,
      found: [..."bcd"].map((name) => `${name}.txtpb:1 UNKNOWN_TYPE`),
    });
    expect(
      check(
        { "a.txtpb": files["a.txtpb"], "m.proto": files["m.proto"], "empty/x": "" },
        "a.txtpb empty --require-schema",
      ),
    ).toMatchObject({
      status: 1,
      err: expect.stringContaining("found no text-format files in empty"),
    });
  });
});

describe("a type's name", () => {
  const files = {
    "p/a.proto": proto("package a; message M {} message Twin {}"),
    "p/b.proto": proto("package b; message M {}"),
    "p/copy.proto": proto("package a; message Twin {}"),
    "p/broken.proto": proto("message Broken {"),
  };

  test.each([
    ["--proto p --type M", "could be any of a.M, b.M"],
    ["--proto p --type .a.Twin", "could be any of those in p/a.proto, p/copy.proto"],
    ["--proto p --type Broken", "p/broken.proto:1:"],
    ["--proto p/a.proto", "no message type is named"],
    ["--type M", "--type needs a schema"],
    ["--proto p --type google.protobuf.Empty", "in google.protobuf.Empty"],
    ["--proto google/protobuf/empty.proto --type Empty", "in google.protobuf.Empty"],
  ])("with %s gets %j", (flags, message) => {
    const { out, err } = run(`check ${flags} -`, { cwd: folderWith(files), input: "a: 1" });
    expect(out + err).toMatch(message);
  });

  test("needs the file that a header names", () => {
    const input = headed("gone.proto", "");
    expect(run("check --type M -", { cwd: folderWith({}), input }).err).toMatch("; add -I");
  });
});

test.each([
  ["", [], "0 against a schema, 1 for syntax"],
  ['proto: "m.proto"', ["a.cfg:1 warning"], "0 against a schema, 1 for syntax"],
  ['proto: "google/protobuf/empty.proto" type: "Empty"', [], "1 against a schema"],
  ['proto: "m.proto" descriptor_set: "m.proto"', ["lookingat.txtpb:1 INVALID_VALUE"], ""],
])("a rule of the project file with %j", (fields, found, summary) => {
  const files = {
    "lookingat.txtpb": `schema { files: "*.cfg" ${fields} }`,
    "m.proto": proto("message A {} message B {}"),
    "a.cfg": "",
  };
  expect(check(files)).toMatchObject({ found, summary: expect.stringContaining(summary) });
});

test("a header may name a built-in file, or one by its absolute path", () => {
  const other = folderWith({ "m.proto": withField("a") });
  const files = {
    "a.txtpb": headed("google/protobuf/duration.proto", "seconds: 1", "Duration"),
    "b.txtpb": headed(join(other, "m.proto"), "a: 1"),
  };
  expect(check(files).summary).toMatch("2 against a schema");
});

test("a oneof that has lost its fields to an absent import leaves the others in force", () => {
  const files = {
    "m.proto": proto(`import "gone.proto";
      message M { oneof x { Gone g = 1; } oneof y { int32 a = 2; int32 b = 3; Gone h = 4; } }`),
    "a.txtpb": headed("m.proto", "g {} a: 1\nb: 1"),
  };
  expect(check(files).found).toContain("a.txtpb:4 ONEOF_CONFLICT");
});
