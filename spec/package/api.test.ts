// spec/api.txt records the public API. After a change that is meant, run `npx vitest run api -u`.
import { readdirSync, readFileSync } from "node:fs";
import ts from "typescript";
import { expect, test } from "vitest";

const ENTRY_POINTS = Object.keys(JSON.parse(readFileSync("package.json", "utf8")).exports)
  .filter((path) => path !== "./package.json")
  .map((path) => path.slice(2) || "index");

const files = readdirSync("dist/types").flatMap((name) =>
  name.endsWith(".d.ts") ? `dist/types/${name}` : [],
);
const program = ts.createProgram(files, { module: ts.ModuleKind.NodeNext, types: [], noLib: true });
const checker = program.getTypeChecker();
const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed });

const declarations = files
  .map((file) => program.getSourceFile(file))
  .flatMap((source) =>
    source.statements
      .filter((node) => !ts.isImportDeclaration(node) && !ts.isExportDeclaration(node))
      .map((node) => printer.printNode(ts.EmitHint.Unspecified, node, source)),
  )
  .sort();

function exportsOf(entryPoint) {
  const module = checker.getSymbolAtLocation(
    program.getSourceFile(`dist/types/${entryPoint}.d.ts`),
  );
  return checker.getExportsOfModule(module);
}

test("the exports and their types are the recorded ones", async () => {
  const lists = ENTRY_POINTS.map(
    (name) =>
      `${name}: ${exportsOf(name)
        .map((symbol) => symbol.name)
        .sort()
        .join(", ")}`,
  );
  await expect(`${[...lists, ...declarations].join("\n\n")}\n`).toMatchFileSnapshot("../api.txt");
});

test("no public type is any, and every export has a doc comment", () => {
  expect(declarations.filter((text) => /\bany\b(?!")/.test(text))).toEqual([]);
  const symbols = ENTRY_POINTS.flatMap(exportsOf).map((alias) => checker.getAliasedSymbol(alias));
  const bare = symbols.filter((symbol) => symbol.getDocumentationComment(checker).length === 0);
  expect(bare.map((symbol) => symbol.name)).toEqual([]);
});

test.each(ENTRY_POINTS)("the index in docs/api.md lists the exports of %s, each once", (name) => {
  const specifier = name === "index" ? "`lookingat`" : `\`lookingat/${name}\``;
  const listed = readFileSync("docs/api.md", "utf8")
    .split(/^## /m)
    .filter((section) => section.split("\n")[0].includes(specifier))
    .flatMap((section) => section.match(/^\| `[^|]*/gm))
    .flatMap((firstCell) => firstCell.match(/\w+/g));
  const exported = exportsOf(name).map((symbol) => symbol.name);
  expect(listed.sort()).toEqual(exported.sort());
});
