// api.txt records the public API. After a change that is meant, run `npx vitest run api -u`.
import { readdirSync } from "node:fs";
import ts from "typescript";
import { expect, test } from "vitest";

const ENTRY_POINTS = ["index", "dialects", "textproto", "proto", "protobuf-es", "protobufjs"];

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
  await expect(`${[...lists, ...declarations].join("\n\n")}\n`).toMatchFileSnapshot("api.txt");
});

test("no public type is any, and every export has a doc comment", () => {
  expect(declarations.filter((text) => /\bany\b(?!")/.test(text))).toEqual([]);
  const symbols = ENTRY_POINTS.flatMap(exportsOf).map((alias) => checker.getAliasedSymbol(alias));
  const bare = symbols.filter((symbol) => symbol.getDocumentationComment(checker).length === 0);
  expect(bare.map((symbol) => symbol.name)).toEqual([]);
});
