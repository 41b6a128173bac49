// A `ts` block is type-checked and run, and must print the `text` block that follows it.
// In a `console` block, each command must print the lines below it.
import { spawnSync } from "node:child_process";
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import ts from "typescript";
import { beforeAll, expect, test } from "vitest";
import { protoc, WELL_KNOWN } from "../../scripts/support/protoc.js";
import { COMMAND, folderWith, run } from "../support/command.js";

// Inside the package, so that "lookingat" resolves to it.
const cwd = "build/docs";
const pages = ["README.md", ...readdirSync("docs").map((name) => `docs/${name}`)];
const read = (page) => readFileSync(page, "utf8");
const findAll = (pattern) =>
  pages.flatMap((page) =>
    Array.from(read(page).matchAll(pattern), ([, ...groups]) => [page, ...groups]),
  );

const codeRows = [...read("docs/errors.md").matchAll(/^\| `([A-Z\d_]+)` \|.*\| `(.*)` \|$/gm)];
const codeSample = `import { type AnyTokenizer, ParseError, Tokenizer } from "lookingat";
  import { indented, json, protobuf, xpath } from "lookingat/dialects";
  import { compileProtos } from "lookingat/proto";
  import { fromText } from "lookingat/protobuf-es";
  import { format, parse, parseDocument } from "lookingat/textproto";
  import { KindsSchema } from "./gen/kinds_pb.js";
  import { NetSchema } from "./gen/net_pb.js";
  const at = (text: string) => new Tokenizer(text);
  const compile = (text: string) =>
    compileProtos(["a.proto"], (name) => (name === "a.proto" ? 'syntax = "proto3";' + text : undefined));
  const skipAll = (t: AnyTokenizer) => {
    while (!t.atEnd() && t.kind !== "INVALID") t.nextToken();
    throw t.unexpected();
  };
  const read = (text: string) => fromText(KindsSchema, text);
  ${codeRows.map(([, , code]) => `try { ${code} } catch (e) { console.log((e as ParseError).code) }`).join("\n")}`;

const samples = [
  ...findAll(/^```ts\n(.*?)^```\n(?:\n```text\n(.*?)^```)?/gms),
  ["the table of codes", codeSample, codeRows.map(([, code]) => code).join("\n")],
].map(([page, code, output = ""], i) => ({ page, code, output, name: `sample-${i}` }));

beforeAll(() => {
  rmSync(cwd, { recursive: true, force: true });
  mkdirSync(`${cwd}/gen`, { recursive: true });
  cpSync("fixtures", `${cwd}/fixtures`, { recursive: true });
  const plugin = ["--plugin=node_modules/.bin/protoc-gen-es", `--es_out=target=ts:${cwd}/gen`];
  expect(
    protoc([...plugin, "-Ifixtures", `-I${WELL_KNOWN}`, "net.proto", "kinds.proto"]).status,
  ).toBe(0);
  for (const { name, code } of samples) writeFileSync(`${cwd}/${name}.ts`, code);
  cpSync("examples", cwd, { recursive: true });

  const files = readdirSync(cwd).flatMap((name) => (name.endsWith(".ts") ? `${cwd}/${name}` : []));
  const options = {
    strict: true,
    skipLibCheck: true,
    module: ts.ModuleKind.NodeNext,
    types: ["node"],
  };
  const program = ts.createProgram(files, options);
  const problems = ts.formatDiagnostics(
    ts.getPreEmitDiagnostics(program),
    ts.createCompilerHost(options),
  );
  expect(problems).toBe("");
  program.emit();
});

function outputOf(command, folder = ".") {
  const script = `lookingat() { "${process.execPath}" "${COMMAND}" "$@"; }; exec 2>&1; ${command}`;
  const env = { ...process.env, FORCE_COLOR: undefined };
  return spawnSync("sh", ["-c", script], {
    cwd: join(cwd, folder),
    env,
    encoding: "utf8",
  }).stdout.trimEnd();
}

test.each(samples)("$name of $page prints what is shown", ({ name, output }) => {
  expect(outputOf(`"${process.execPath}" ${name}.js`)).toBe(output.trimEnd());
});

test.each(findAll(/^```console\n(.*?)^```/gms))(
  "commands %# in %s print what is shown",
  (_, block) => {
    let folder = ".";
    for (const [command, ...lines] of block
      .split(/^\$ /m)
      .slice(1)
      .map((part) => part.split("\n"))) {
      if (command.startsWith("cd ")) folder = command.slice(3);
      else expect(outputOf(command, folder)).toBe(lines.join("\n").trimEnd());
    }
  },
);

test("the sample project file and CI steps work as their page says", () => {
  const [[, project]] = findAll(/^```txtpb\n(.*?)^```/gms);
  const steps = findAll(/^ {2}- run: lookingat (.*)$/gm).map(([, step]) => step);
  const statusesWith = (config) => {
    const cwd = folderWith({
      "lookingat.txtpb": project,
      "proto/config.proto": `syntax = "proto3"; package acme;
        import "github.com/acme/app/port.proto"; message Config { Port port = 1; }`,
      "port.proto": 'syntax = "proto3"; package acme; message Port { int32 number = 1; }',
      "configs/eu/a.cfg": config,
      "testdata/invalid/b.txtpb": "}",
    });
    return steps.map((step) => run(step, { cwd }).status);
  };
  expect(statusesWith("port { number: 1 }\n")).toEqual([0, 0]);
  expect(statusesWith("port { numbr: 1 }\n")).toEqual([1, 0]);
  expect(statusesWith("port{number:1}\n")).toEqual([0, 1]);
});

test("every error code has an example", () => {
  const codes = /type ErrorCode =[^;]*;/
    .exec(read("src/core/errors/parse-error.ts"))[0]
    .match(/(?<=\| ")\w+/g);
  expect(codeRows.map(([, code]) => code)).toEqual(codes);
});

test("every flag of the command is described", () => {
  const described = new Set(pages.flatMap((page) => read(page).match(/--[a-z-]+/g)));
  const flags = outputOf("lookingat --help").match(/--[a-z-]+/g);
  expect(flags.filter((flag) => !described.has(flag))).toEqual([]);
});

const proseOf = (page) => read(page).replace(/^```.*?^```/gms, "");

/** The anchors that GitHub gives the headings of a page. */
const anchorsOf = (page) =>
  Array.from(proseOf(page).matchAll(/^#+ (.*)/gm), ([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );

test.each([...pages, "CONTRIBUTING.md"])(
  "every link of %s leads to a file, and to a heading in it",
  (page) => {
    const links = proseOf(page).match(/(?<=\]\()(?!https?:)[^)]+/g) ?? [];
    const broken = links.filter((link) => {
      const [file, anchor] = link.split("#");
      const target = file ? join(dirname(page), file) : page;
      return !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor));
    });
    expect(broken).toEqual([]);
  },
);

test("the README links to every page", () => {
  expect(pages.slice(1).filter((page) => !read("README.md").includes(`](${page})`))).toEqual([]);
});
