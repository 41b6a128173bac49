// The TextMate grammar of the VS Code extension, in VS Code's own engine, against our tokenizer.
import { readFileSync } from "node:fs";
import { tokenize } from "lookingat";
import { expect, test } from "vitest";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";

await oniguruma.loadWASM(readFileSync("node_modules/vscode-oniguruma/release/onig.wasm"));
const grammar = await new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async () => JSON.parse(readFileSync("editors/vscode/txtpb.tmLanguage.json", "utf8")),
}).loadGrammar("source.txtpb");

/** The pieces of a text, each with its scopes below the language's own. */
function piecesOf(text) {
  let state = textmate.INITIAL;
  return text.split("\n").flatMap((line, row) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    return tokens.map(({ startIndex: from, endIndex: to, scopes: [, ...scopes] }) => {
      return { row, from, to, text: line.slice(from, to), scopes };
    });
  });
}

test.each(["kinds", "legacy", "literals", "net", "shop"])(
  "the tokens of %s.txtpb have their colours",
  (name) => {
    const text = readFileSync(`fixtures/${name}.txtpb`, "utf8").replace("\ufeff", "");
    const pieces = piecesOf(text);
    const SCOPES = {
      STRING: /^string/,
      COMMENT: /^comment/,
      INTEGER: /^constant.numeric/,
      FLOAT: /^constant.numeric/,
      IDENTIFIER: /^(variable|constant|entity)/,
    };
    const tokens = [...tokenize(text, { comments: "keep" })].filter(({ kind }) => SCOPES[kind]);
    expect(tokens.length).toBeGreaterThan(10);
    for (const { kind, line, column, text } of tokens) {
      const within = pieces.filter(
        ({ row, from, to }) => row === line - 1 && to >= column && from < column - 1 + text.length,
      );
      for (const { scopes } of within) expect(`${scopes} of ${text}`).toMatch(SCOPES[kind]);
      expect(within.flatMap(({ scopes }) => scopes).join()).toMatch(/^(?!.*invalid)./);
    }
  },
);

test("names, values and mistakes are told apart", () => {
  const text =
    '# proto-file: a\ntrue: true inf: -inf e: [A, 0x1f] [a.b/c.D] { m [{}] s: "\\n\\q\nn <>';
  const coloured = piecesOf(text).filter(({ scopes }) =>
    /^(?!comment|string)./.test(scopes.at(-1) ?? ""),
  );
  expect(coloured.map(({ text, scopes }) => `${text} ${scopes.at(-1).split(".").at(-2)}`)).toEqual([
    "proto-file header",
    "true tag",
    "true language",
    "inf tag",
    "-inf numeric",
    "e tag",
    "A enummember",
    "0x1f numeric",
    "a.b/c.D type",
    "m tag",
    "s tag",
    "\\n escape",
    "\\q escape",
    "n tag",
  ]);
});
