import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { expect, test } from "vitest";

/** The folders of src/. Each may import only from itself and from those below it. */
const LAYERS = [
  "tools/cli",
  "tools/server",
  "tools/project",
  "protobuf/convert",
  "protobuf/runtimes",
  "protobuf/compiler",
  "protobuf/message",
  "protobuf/formatter",
  "protobuf/document",
  "protobuf/text",
  "protobuf/diagnosis",
  "core/parsing",
  "core/dialects",
  "core/table",
  "core/tokenizer",
  "core/errors",
  "core/source",
  "core/util",
];

/** Each package, and the folders that may import it. */
const PACKAGES = [
  [/^node:/, /^tools\//],
  [/^vscode-languageserver/, /^tools\/server/],
  [/^picomatch/, /^tools\/project/],
  [/^protobufjs/, /^protobuf\/runtimes/],
  [/^@bufbuild\//, /^tools\/|^protobuf\/(convert|runtimes|compiler)/],
  [/^long$/, /^protobuf\/(runtimes|document|text)|^core\/tokenizer/],
];

const layerOf = (file) => file.split("/", 2).join("/");

/** The source of a file, without its comments. */
const codeOf = (file) =>
  readFileSync(`src/${file}`, "utf8").replace(/\/\*.*?\*\/|\/\/[^\n]*/gs, "");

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
  const layer = layerOf(file);
  if (!target.startsWith(".")) {
    return PACKAGES.some(([name, users]) => name.test(target) && users.test(layer));
  }
  const imported = layerOf(posix.join(file, "..", target));
  return LAYERS.includes(layer) && LAYERS.indexOf(imported) >= LAYERS.indexOf(layer);
}

test("imports point down the layers only", () => {
  expect(imports.length).toBeGreaterThan(100);
  expect(imports.filter((entry) => !isAllowed(entry))).toEqual([]);
  expect(isAllowed(["core/parsing/list.ts", "../../protobuf/diagnosis/site.js"])).toBe(false);
  expect(isAllowed(["protobuf/text/parse.ts", "node:fs"])).toBe(false);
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
  expect(mutual([...imports, ["tools/cli/report.ts", "./main.js"]])).toEqual([
    ["tools/cli/main.ts", "tools/cli/report.ts"],
  ]);
});

test("only core/ and the two lanes touch the scanner", () => {
  const touching = files.filter(
    (file) => /\bscanner(?:Of)?\b/i.test(codeOf(file)) && !file.startsWith("core/"),
  );
  expect(touching.sort()).toEqual(["protobuf/message/json/lane.ts", "protobuf/text/lane.ts"]);
});

test("the grammar of text format does not use its diagnosis", () => {
  const used = imports.filter(([file]) => file === "protobuf/text/grammar.ts").map(([, to]) => to);
  expect(used).toContain("./terminals.js");
  expect(used.filter((target) => /diagnosis\/|recovery\//.test(target))).toEqual([]);
});

test("CONTRIBUTING.md lists the folders, in the order of the layers", () => {
  const page = readFileSync("CONTRIBUTING.md", "utf8");
  expect(page.match(/(?<=^\| `)\w+\/\w+(?=\/`)/gm)).toEqual(LAYERS);
  expect(new Set(files.map(layerOf))).toEqual(new Set(LAYERS));
});

test("convert/ uses none of Node's globals", () => {
  const usesNode = (layer) =>
    files.some((file) => layerOf(file) === layer && /\b(?:Buffer|process)\.\w/.test(codeOf(file)));
  expect(["tools/cli", "protobuf/convert"].filter(usesNode)).toEqual(["tools/cli"]);
});
