// The types that check and init work out for files that declare none.
import { existsSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "lookingat/textproto";
import picomatch from "picomatch";
import { describe, expect, test } from "vitest";
import { randomSource } from "../../../scripts/support/random.js";
import { folderWith, run } from "../../support/command.js";

const proto = (body) => `syntax = "proto3"; ${body}`;

const APP = proto(`package app;
  message Server { string name = 1; int32 port = 2; repeated Route route = 3; map<string, Route> named = 4; }
  message Route { string path = 1; oneof to { string host = 2; int32 status = 3; } }
  message User { string name = 1; string mail = 2; bool admin = 3; }
  message Team { string name = 1; string mail = 2; repeated string member = 3; }`);
const SERVER = 'name: "s"\nport: 1\nroute { path: "/" host: "h" }\n';
const repository = (files) => folderWith({ ".git/HEAD": "", "proto/app.proto": APP, ...files });

function check(cwd, args = ".") {
  const { status, out, err } = run(`check --json ${args}`, { cwd });
  const records = JSON.parse(out);
  const found = records.map(({ fileName, line, severity }) => `${fileName}:${line} ${severity}`);
  return { status, records, found, summary: err.trimEnd().split("\n").at(-1) };
}

/** Runs init, and gives the type that the project file then has for each text. Only one glob may match it. */
function typesOf(files) {
  const cwd = repository(files);
  expect(run("init", { cwd }).status).toBe(0);
  const path = join(cwd, "lookingat.txtpb");
  const { schema = [] } = parse(existsSync(path) ? readFileSync(path) : "", {
    repeated: ["schema", "schema.files"],
  });
  const texts = Object.keys(files).filter((name) => !name.endsWith(".proto"));
  return texts.map((name) =>
    schema
      .filter((rule) => picomatch(rule.files)(name))
      .map(({ type }) => type)
      .join(),
  );
}

describe("check, on a file with no schema,", () => {
  test("warns of a misspelling, names the type, and counts the file apart", () => {
    const cwd = repository({ "a/s.txtpb": SERVER.replace("port", "prot"), "b.txtpb": "x: 1" });
    expect(check(cwd)).toMatchObject({
      status: 0,
      found: ["a/s.txtpb:2 warning"],
      records: [
        {
          reason: expect.stringContaining("guessed type: app.Server"),
          hint: 'did you mean "port"?',
        },
      ],
      summary: "checked 2 files: 0 against a schema, 1 against a guessed type, 1 for syntax alone",
    });
    expect(check(join(cwd, "a"), "s.txtpb").found).toEqual(["s.txtpb:2 warning"]);
    expect(check(cwd, ". --allow-unknown-fields").records).toEqual(check(cwd).records);
    expect(check(cwd, ". --no-schema").found).toEqual([]);
  });

  test.each([
    ["a wrong value", SERVER.replace("1", '"x"')],
    ["an unknown field", `${SERVER}colour: 1`],
    ["a misspelling in a map", 'named { key: "k" value { pth: "/" } }'],
    ["its only field misspelt", 'ruote [{ path: "/" }, { status: 1 }]'],
    ["a mistake beyond its head", `${SERVER}${'route { path: "/" }\n'.repeat(5000)}prot: 1`],
  ])("warns of %s", (_, text) => {
    expect(check(repository({ "s.txtpb": text }))).toMatchObject({
      status: 0,
      records: [{ severity: "warning" }],
    });
  });

  test.each([
    'name: "x" replicas: 3',
    'name: "x" port: 1 image: "y"',
    'name: "x" port: "http"',
    'name: "x"',
    'name: "x" sport { team: "y" }',
    'name: "x" port: 1 route {} spec { a: 1 b { c: 2 } }',
  ])("gives no type to a stranger such as %s", (text) => {
    expect(check(repository({ "s.txtpb": text }))).toMatchObject({
      found: [],
      summary: expect.not.stringContaining("guessed"),
    });
  });

  test("still fails on its syntax, and only on that", () => {
    const cwd = repository({ "s.txtpb": `${SERVER.replace("port", "prot")}route { path "/" }` });
    expect(check(cwd)).toMatchObject({
      status: 1,
      found: ["s.txtpb:2 warning", "s.txtpb:4 error"],
    });
  });

  test("passes over another repository's types, and a schema that is broken", () => {
    const cwd = repository({
      "box.proto": proto(
        'import "google/protobuf/any.proto"; import "l.proto"; message Box { google.protobuf.Any any = 1; L lid = 2; }',
      ),
      "bad.proto": proto("message Bad { int32 bad = 1; Gone gone = 2; }"),
      "box.txtpb": "any { [x/other.Thing] { a: 1 } } lid { b: 2 }",
      "bad.txtpb": "bad: 1",
    });
    expect(check(cwd)).toMatchObject({
      status: 0,
      found: [],
      summary: expect.stringContaining("1 against a guessed type (1 of them without"),
    });
    expect(run("init", { cwd }).out).toMatch(/no type "Gone".*\n {2}bad.txtpb/);
  });

  test("does not let a guess satisfy --require-schema, or steer convert or set", () => {
    const cwd = repository({ "s.txtpb": SERVER });
    expect(check(cwd, ". --require-schema")).toMatchObject({
      status: 1,
      records: [{ hint: expect.stringContaining("lookingat init") }],
    });
    expect(JSON.parse(run("convert s.txtpb", { cwd }).out).route).toEqual({ path: "/", host: "h" });
    expect(run("set s.txtpb colour 1", { cwd })).toMatchObject({ status: 0, err: "" });
  });

  test("finds the schemas of a folder that is no clone, from outside it", () => {
    const cwd = folderWith({
      "app/proto/app.proto": APP,
      "app/conf/s.txtpb": SERVER,
      "away/x": "",
    });
    expect(check(join(cwd, "away"), "../app").summary).toMatch("1 against a guessed type");
  });

  test("says so where there are too many schemas to guess", () => {
    const cwd = repository({ "s.txtpb": SERVER.replace("port", "prot") });
    for (let i = 0; i < 10_000; i++) writeFileSync(join(cwd, `${i}.proto`), "");
    expect(run("check s.txtpb", { cwd })).toMatchObject({
      status: 0,
      err: expect.stringMatching(/^lookingat: warning: types are not guessed.* 10000 schemas\n$/),
    });
  });
});

describe("a tie", () => {
  const both = 'name: "n" mail: "m"';

  test("is broken by the values, then by the folder's other files", () => {
    const files = {
      "other.proto": proto("message Other { string path = 1; string status = 2; }"),
      "r.txtpb": 'path: "/" status: 1',
      "users/a.txtpb": both,
      "users/b.txtpb": `${both} admin: true`,
      "teams/a.txtpb": both,
      "teams/b.txtpb": `# proto-message: Team\n${both}`,
    };
    expect(typesOf(files)).toEqual(["app.Route", "app.User", "app.User", "app.Team", "app.Team"]);
  });

  test("is then broken by the nearest schema", () => {
    const version = (name) => proto(`package ${name}; message Job { string cron = 1; }`);
    const files = {
      "v1/p/j.proto": version("v1"),
      "v2/j.proto": version("v2"),
      "v1/t/a.txtpb": 'cron: ""',
      "v2/a.txtpb": 'cron: ""',
      "v3/a.txtpb": 'cron: ""',
    };
    expect(typesOf(files)).toEqual(["v1.Job", "v2.Job", ""]);
  });

  test.each([9, 40])("of %i types never goes to one that the values contradict", (count) => {
    const types = Array.from(
      { length: count },
      (_, i) =>
        `message T${i} { enum E { V${i} = 0; } string a = 1; string b = 2; string c = 3; E e = 4; int32 only${i} = 5; }`,
    );
    const files = {
      "t.proto": proto(types.join("")),
      "a.txtpb": "only0: 1",
      "b.txtpb": 'a: "" b: "" c: "" e: V3',
    };
    expect(typesOf(files)).toEqual(["T0", count === 9 ? "T3" : ""]);
  });

  test.each([
    [70_000, "app.Team"],
    [2_000_000, ""],
  ])("is not broken before %i characters have been read", (length, type) => {
    const files = {
      "a.txtpb": "admin: true",
      "b.txtpb": `${both}\n# ${"x".repeat(length)}\nmember: "m"`,
    };
    expect(typesOf(files)).toEqual(["app.User", type]);
  });

  test("that stays gives no type, and init names both", () => {
    const cwd = repository({ "a.txtpb": both });
    expect(check(cwd).summary).toMatch("1 for syntax alone");
    expect(run("init", { cwd }).out).toBe(
      "tied between app.Team, app.User: 1 file\n  a.txtpb\nnothing to add\n",
    );
    expect(existsSync(join(cwd, "lookingat.txtpb"))).toBe(false);
  });

  test("between copies of one type goes to the copy that reads the most files", () => {
    const cwd = repository({
      "conf/all.proto": proto("package app; message Server { string name = 1; int32 port = 2; }"),
      "conf/a.txtpb": 'name: "s" port: 1',
      "more/b.txtpb": SERVER,
    });
    expect(run("init", { cwd }).out).toMatch("app.Server, in proto/app.proto: 2 files");
  });
});

describe("init", () => {
  const USER = "admin: true";

  test("declares the types, with the import paths that they need, and only once", () => {
    const cwd = repository({
      "src/m/job.proto": proto('import "lib/when.proto"; message Job { When when = 1; }'),
      "vendor/lib/when.proto": proto("message When { int32 hour = 1; }"),
      "jobs/a.txtpb": "when { hour: 1 }",
      "jobs/b.txtpb": "when {}",
      "odd.txtpb": "x: 1",
    });
    expect(run("init", { cwd }).out).toBe(
      "Job, in src/m/job.proto: 2 files\nno schema: 1 file\n  odd.txtpb\nwrote lookingat.txtpb\n",
    );
    const written = readFileSync(join(cwd, "lookingat.txtpb"), "utf8");
    expect(parse(written)).toEqual({
      import_path: "vendor",
      schema: { files: "jobs/*.txtpb", proto: "src/m/job.proto", type: "Job" },
    });
    expect(check(cwd, "jobs --require-schema")).toMatchObject({ status: 0, found: [] });
    expect(run("fmt --check lookingat.txtpb", { cwd }).status).toBe(0);
    expect(run("init", { cwd }).out).toMatch(/nothing to add\n$/);
    expect(readFileSync(join(cwd, "lookingat.txtpb"), "utf8")).toBe(written);
  });

  test("only adds to a project file, in its own encoding and line ends", () => {
    const old =
      '\ufeff# Ours.\r\nschema { files: "a.txtpb" proto: "proto/app.proto" type: "Team" } # end';
    const cwd = repository({
      "lookingat.txtpb": Buffer.from(old, "utf16le"),
      "a.txtpb": 'name: ""',
      "x/b.txtpb": USER,
    });
    expect(run("init x", { cwd }).out).toMatch("added to lookingat.txtpb");
    expect(readFileSync(join(cwd, "lookingat.txtpb"), "utf16le")).toBe(
      `${old}\r\nschema {\r\n  files: "x/b.txtpb"\r\n  proto: "proto/app.proto"\r\n  type: "app.User"\r\n}\r\n`,
    );
  });

  test("is done in one run, even if an import path makes a header lead somewhere", () => {
    const cwd = repository({
      "job.proto": proto('import "when.proto"; message Job { When when = 1; }'),
      "lib/when.proto": proto("message When { int32 hour = 1; }"),
      "a.txtpb": "when { hour: 1 }",
      "b.pb.txt": "# proto-file: when.proto\nhour: 1",
    });
    expect(run("init", { cwd }).out).toMatch("named by a header: 1 file");
    expect(run("init", { cwd }).out).toMatch(/nothing to add\n$/);
  });

  test("keeps its globs off excluded files, and passes over a link that leads nowhere", () => {
    const files = { "{a,b}/a.txtpb": SERVER, "{a,b}/b.txtpb": SERVER, "{a,b}/u.txtpb": USER };
    const cwd = repository({ "lookingat.txtpb": 'exclude: "*/u.txtpb"\n', ...files });
    symlinkSync("gone", join(cwd, "d.cfg"));
    expect(run("init", { cwd }).status).toBe(0);
    expect(check(cwd, ". {a,b}/u.txtpb")).toMatchObject({ status: 0, found: [] });
  });

  test("in a subfolder finds the schemas of the whole clone", () => {
    const cwd = repository({ "conf/a.txtpb": SERVER });
    run("init conf", { cwd });
    expect(run("check conf --require-schema", { cwd })).toMatchObject({
      status: 0,
      err: expect.stringMatching(/^checked 1/),
    });
  });

  test("lists what it cannot declare with the reason, and only the first 20 of a kind", () => {
    const cwd = repository({
      "lookingat.txtpb": 'schema { files: "ruled.txtpb" }',
      "ruled.txtpb": SERVER,
      ...Object.fromEntries(
        Array.from({ length: 21 }, (_, i) => [`odd/${i + 10}.txtpb`, "zzz: 1"]),
      ),
    });
    const { out } = run("init", { cwd });
    expect(out).toMatch(/its rule names no schema: 1 file\n {2}ruled.txtpb\n/);
    expect(out).toMatch(/no schema: 21 files\n(?: {2}odd.*\n){20} {2}\.\.\.\n/);
  });

  test("leaves a broken project file alone", () => {
    const cwd = repository({ "lookingat.txtpb": "schema {", "b.txtpb": USER });
    expect(run("init", { cwd }).status).toBe(2);
    expect(readFileSync(join(cwd, "lookingat.txtpb"), "utf8")).toBe("schema {");
  });

  test("says if what it has declared has errors", () => {
    const cwd = repository({ "s.txtpb": SERVER.replace("port", "prot") });
    expect(run("init", { cwd }).out).toMatch("finds errors in 1 file");
    expect(check(cwd)).toMatchObject({ status: 1, found: ["s.txtpb:2 error"] });
  });

  test("tells mixed files apart by their names, with one glob for each type", () => {
    const files = {
      "a/web.txtpb": SERVER,
      "a/web_user.txtpb": USER,
      "b/db.txtpb": SERVER,
      "b/user_db.txtpb": USER,
      "b/c/mq.txtpb": SERVER,
    };
    const cwd = repository(files);
    run("init", { cwd });
    const { schema } = parse(readFileSync(join(cwd, "lookingat.txtpb")));
    expect(schema.map((rule) => rule.files)).toEqual(["**/!(*user*).txtpb", "**/*user*.txtpb"]);
  });

  test("gives each file its type and no other, whatever the files are called", () => {
    const kinds = [
      [SERVER, "app.Server"],
      [USER, "app.User"],
      ["x: 1", ""],
    ];
    const folders = ["", "a/", "a/b/", "[c]/", "d (1)/", "{e,f}/", "!g/"];
    const names = ["one", "one_two", "two", "*", "x?", "+(y)", "é $^", 'q"', "a|b", "b\\c"];
    const next = randomSource(Number(process.env.SEED ?? 1));
    const pick = (items) => items[next(items.length)];
    for (let round = 0; round < 6; round++) {
      const paths = Array.from(
        { length: 30 },
        () => pick(folders) + pick(names) + pick([".txtpb", ".pb.txt"]),
      );
      const chosen = [...new Set(paths)].map((path) => [
        path,
        pick(kinds.slice(0, 1 + (round % 3))),
      ]);
      const files = Object.fromEntries(chosen.map(([path, [text]]) => [path, text]));
      expect(typesOf(files)).toEqual(chosen.map(([, [, type]]) => type));
    }
  });

  test("takes in a .cfg file only if it is text format of a known type", () => {
    const files = {
      "a.cfg": SERVER,
      "b.cfg": "[section]\nname = 1",
      "c.cfg": `${SERVER}{{ end }}`,
    };
    expect(typesOf(files)).toEqual(["app.Server", "", ""]);
  });
});

test("a .pb.txt or .asciipb file of a folder only warns, until init has listed it", () => {
  const cwd = repository({
    "a.pb.txt": SERVER.replace("port: 1", "prot:1"),
    "b.asciipb": "x {",
    "c.txtpb": "# proto-file: proto/app.proto\n# proto-message: User\n",
  });
  expect(check(cwd)).toMatchObject({
    status: 0,
    found: ["a.pb.txt:2 warning", "b.asciipb:1 warning"],
  });
  expect(check(cwd, ". --require-schema").status).toBe(0);
  expect(check(cwd, "b.asciipb").status).toBe(1);
  expect(run("fmt --check .", { cwd })).toMatchObject({ status: 0, out: "" });
  expect(run("init", { cwd }).out).toMatch("no schema: 1 file\n  b.asciipb");
  expect(check(cwd).found).toEqual(["a.pb.txt:2 error", "b.asciipb:1 warning"]);
  expect(run("fmt --check .", { cwd }).out).toBe("a.pb.txt\n");
});

test("names that nearly any message has are no ground for a guess", () => {
  const files = { "t.proto": proto("message T { string id = 1; }"), "a.txtpb": 'id: "a"' };
  expect(check(repository(files)).summary).toMatch("1 for syntax alone");
});

test("init leaves a folder of another type out of a glob for many folders", () => {
  const user = 'name: "u"\nmail: "m"\nadmin: true\n';
  const files = Object.fromEntries([..."abcde"].map((name) => [`${name}/x.txtpb`, SERVER]));
  expect(typesOf({ ...files, "u/x.txtpb": user })).toEqual([
    ...Array(5).fill("app.Server"),
    "app.User",
  ]);
});

describe("a guess goes by what the .proto parser finds:", () => {
  test.each([
    ["string host = 1 [(rule) = {min: 1}, deprecated = true];", "deprecated"],
    ['string host = 1 [(a) = {b {c: 1}}, json_name = "h"];', "json_name"],
    ["string host = 1; // int32 gone = 2;\n", "gone"],
    ["string host = 1; enum E { option allow_alias = true; A = 0; B = 0; }", "allow_alias"],
    ["string host = 1; extend google.protobuf.FileOptions { int32 more = 5000; }", "more"],
  ])("%s has no field %s", (body, name) => {
    const schema = proto(`import "google/protobuf/descriptor.proto"; message M { ${body} }`);
    const cwd = repository({ "m.proto": schema, "a.txtpb": `${name}: true` });
    expect(check(cwd)).toMatchObject({ found: [], summary: expect.not.stringMatching("guess") });
    expect(run("init", { cwd }).out).toMatch(/^no schema: 1 file/);
  });

  test.each([
    ["optional group Part = 1 { optional int32 size = 2; }", "Part { size: 1 }"],
    ["optional group Part = 1 { optional int32 size = 2; }", "part { size: 1 }"],
    ["optional int32 size /* bytes */ = 1; optional int32\ncount // all\n= 2;", "size: 1 count: 2"],
    ["optional string a = 1 [(r) = {x: 1}]; optional . M next = 2;", 'next { next { a: "" } }'],
    ["map<string, M> kids = 1;", 'kids { key: "k" value { kids {} } }'],
    ["enum E { ITMES = 0; } repeated M items = 1; optional E e = 2;", "itmes { e: 0 items {} }"],
  ])("%s fits %s", (body, text) => {
    expect(typesOf({ "m.proto": `message M { ${body} }`, "a.txtpb": text })).toEqual(["M"]);
  });

  test("a text whose schema cannot be parsed gets no other type, and init says why", () => {
    const cwd = repository({
      "new.proto": proto(
        "message New { string name = 1; int32 port = 2; int32 posts = 3 bool admin = 4; }",
      ),
      "a.txtpb": 'name: "n" port: 1 posts: 2',
    });
    expect(check(cwd).found).toEqual([]);
    expect(run("init", { cwd }).out).toMatch(/^no schema \(new.proto:1:\d+: expected/);
  });
});

test("a file whose header leads nowhere has its type guessed, and init declares it", () => {
  const header = "# proto-file: old/place/gone.proto\n# proto-message: Server\n";
  const cwd = repository({ "s.txtpb": header + SERVER.replace("port", "prot") });
  expect(check(cwd)).toMatchObject({
    status: 0,
    found: ["s.txtpb:1 warning", "s.txtpb:4 warning"],
  });
  expect(check(cwd, ". --require-schema").found).toEqual(["s.txtpb:4 warning", "s.txtpb:1 error"]);
  expect(run("init", { cwd }).out).toMatch("app.Server, in proto/app.proto: 1 file");
  expect(check(cwd)).toMatchObject({ status: 1, found: ["s.txtpb:4 error"] });
});

describe.each([
  ["a header", "# proto-file: m.proto\n# proto-message: M\n", {}],
  ["a rule", "", { "lookingat.txtpb": 'schema { files: "a.txtpb" proto: "m.proto" type: "M" }' }],
  ["init", "", {}],
])("a schema that lacks an import, and is declared by %s,", (_, header, more) => {
  const files = {
    "m.proto": proto('import "lib/l.proto"; message M { int32 port = 1; L lid = 2; bool up = 3; }'),
    "a.txtpb": `${header}prot: 1 lid { x: 1 } up: true`,
    ...more,
  };

  test("makes init say that CI will fail, where --require-schema only adds an error", () => {
    const cwd = repository(files);
    expect(run("init", { cwd }).out).toMatch(
      /--require-schema" will fail.* m.proto .*"lib\/l.proto"/,
    );
    const errors = (flags) =>
      check(cwd, `. ${flags}`).records.filter((it) => it.severity === "error");
    expect(errors("")).toMatchObject([{ path: "prot" }]);
    expect(errors("--require-schema")).toMatchObject([{ code: "IMPORT_NOT_FOUND" }, ...errors("")]);
  });
});

test("--require-schema and init also see an import that only an Any value needs", () => {
  const cwd = repository({
    "m.proto": proto(
      'import "google/protobuf/any.proto"; message M { google.protobuf.Any any = 1; }',
    ),
    "n.proto": proto('import "lib/l.proto"; message N { int32 port = 1; L lid = 2; }'),
    "a.txtpb": "# proto-file: m.proto\nany { [x/N] { prot: 1 } }",
  });
  expect(check(cwd).found).toEqual(["n.proto:1 warning", "a.txtpb:2 error"]);
  expect(check(cwd, ". --require-schema").found).toEqual(["n.proto:1 error", "a.txtpb:2 error"]);
  expect(run("init", { cwd }).out).toMatch("will fail, since n.proto");
});

test("init does not speak of an absent import that only gives options", () => {
  const cwd = repository({
    "m.proto": proto('import "google/api/http.proto"; message M { int32 size = 1; }'),
    "a.txtpb": "size: 1",
  });
  expect(run("init", { cwd }).out).not.toMatch("will fail");
  expect(check(cwd, ". --require-schema").status).toBe(0);
});
