import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { expect, test } from "vitest";

const LAYERS = [
  "cli",
  "server",
  "project",
  "convert",
  "runtimes",
  "proto",
  "message",
  "document",
  "textproto",
  "parsing",
  "tokenizer",
  "dialects",
  "errors",
  "source",
  "util",
];

/** The layers that may import each package. */
const PACKAGES = [
  [/^node:/, ["cli", "server", "project"]],
  [/^vscode-languageserver/, ["server"]],
  [/^picomatch/, ["project"]],
  [/^protobufjs/, ["cli", "runtimes"]],
  [/^@bufbuild\//, ["cli", "server", "project", "convert", "runtimes", "proto"]],
  [/^long$/, ["runtimes", "document", "textproto", "tokenizer"]],
];

const files = readdirSync("src", { recursive: true })
  .map((file) => file.replaceAll("\\", "/"))
  .filter((file) => /\/.*\.ts$/.test(file));

const imports = files.flatMap((file) => {
  const source = readFileSync(`src/${file}`, "utf8");
  return Array.from(source.matchAll(/(?:from |import |import\()"([^"]+)"[;)]/g), (match) => [
    file,
    match[1],
  ]);
});

function isAllowed([file, target]) {
  const [layer] = file.split("/");
  if (!target.startsWith(".")) {
    return PACKAGES.some(([name, users]) => name.test(target) && users.includes(layer));
  }
  const [imported] = posix.join(file, "..", target).split("/");
  return LAYERS.includes(layer) && LAYERS.indexOf(imported) >= LAYERS.indexOf(layer);
}

test("imports point down the layers only", () => {
  expect(imports.length).toBeGreaterThan(100);
  expect(imports.filter((entry) => !isAllowed(entry))).toEqual([]);
});

/** The pairs of files that import each other, if only for a type. */
function mutual(edges) {
  const links = edges.map(([file, target]) => [
    file,
    posix.join(file, "..", target).replace(/\.js$/, ".ts"),
  ]);
  const all = new Set(links.map(String));
  return links.filter(([from, to]) => from < to && all.has(String([to, from])));
}

test("no two files import each other", () => {
  expect(mutual(imports)).toEqual([]);
  expect(mutual([...imports, ["cli/report.ts", "./main.js"]])).toEqual([
    ["cli/main.ts", "cli/report.ts"],
  ]);
});

test("only tokenizer/, parsing/ and the two lanes touch the scanner", () => {
  const touching = files.filter((file) => {
    const code = readFileSync(`src/${file}`, "utf8").replace(/\/\*.*?\*\/|\/\/[^\n]*/gs, "");
    return /\bscanner\b/i.test(code) && !/^(?:tokenizer|parsing)\//.test(file);
  });
  expect(touching.sort()).toEqual(["message/json/lane.ts", "textproto/lane.ts"]);
});

test("the grammar of text format does not use its diagnosis", () => {
  const used = imports.filter(([file]) => file === "textproto/grammar.ts").map(([, to]) => to);
  expect(used).toContain("./terminals.js");
  expect(used.filter((target) => target.includes("diagnosis/"))).toEqual([]);
});

test("CONTRIBUTING.md lists the folders, in the order of the layers", () => {
  const page = readFileSync("CONTRIBUTING.md", "utf8");
  expect(page.match(/(?<=^\| `)\w+(?=\/`)/gm)).toEqual(LAYERS);
  expect(new Set(files.map((file) => file.split("/")[0]))).toEqual(new Set(LAYERS));
});

test("convert/ uses none of Node's globals", () => {
  const usesNode = (folder) =>
    readdirSync(folder).some((file) =>
      /\b(?:Buffer|process)\.\w/.test(readFileSync(`${folder}/${file}`, "utf8")),
    );
  expect(["src/cli", "src/convert"].filter(usesNode)).toEqual(["src/cli"]);
});
