import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { offsetAt, positionAt } from "../../../scripts/support/lsp-client.js";
import { run } from "../../support/command.js";
import { HEADER, LINE_ENDS, startEditor } from "../../support/editor.js";

const fixture = (name) => readFileSync(`fixtures/${name}`, "utf8");
const REQUESTS = [
  "completion",
  "hover",
  "definition",
  "documentSymbol",
  "foldingRange",
  "formatting",
];

test.each(LINE_ENDS)(
  "a fixture with %s, cut short at every offset, gets answers",
  async (_, eol) => {
    const files = { "kinds.proto": fixture("kinds.proto"), "net.proto": fixture("net.proto") };
    const { client } = await startEditor({ files });
    const whole = `${fixture("kinds.txtpb")}# 😀\n`.replaceAll("\n", eol);
    const answered = { completion: 0, hover: 0 };
    expect(await client.open("a.txtpb", whole)).toEqual([]);
    for (let end = 0; end <= whole.length; end++) {
      const text = whole.slice(0, end);
      const position = positionAt(text, end);
      const diagnostics = await client.change("a.txtpb", { text });
      expect(diagnostics.filter(({ code }) => !code)).toEqual([]);
      const { items } = await client.ask("completion", "a.txtpb", { position });
      // The protocol wants the range of an item to hold the cursor.
      for (const { textEdit } of items.slice(0, 1))
        expect(offsetAt(text, textEdit.range.end)).toBe(end);
      if (items.length > 0) answered.completion++;
      if (await client.ask("hover", "a.txtpb", { position })) answered.hover++;
    }
    expect(answered.completion).toBeGreaterThan(whole.length / 5);
    expect(answered.hover).toBeGreaterThanOrEqual(whole.match(/^ *\w+:/gm).length);
    expect([client.stderr, await client.stop()]).toEqual(["", 0]);
  },
);

test("no shape of text ends it", async () => {
  const { client } = await startEditor();
  const pieces = [
    "{",
    "}",
    "[",
    "<",
    "item {",
    "item { part {\n",
    "a ",
    '"',
    "#\n",
    "\0",
    "\ud800",
    "[a ",
    "9",
    "a:[",
    "x: 1\n",
  ];
  for (const piece of pieces) {
    const text = HEADER + piece.repeat(50_000);
    const position = positionAt(text, text.length);
    const diagnostics = await client.open("a.txtpb", text);
    expect(diagnostics.filter(({ code }) => !code)).toEqual([]);
    for (const what of REQUESTS) await client.ask(what, "a.txtpb", { position });
  }
  expect(await client.stop()).toBe(0);
});

test("the outline of a long file keeps its outer levels", async () => {
  const { type } = await startEditor();
  const symbols = await (await type("a { b: 1 c: 2 }\n".repeat(6000))).ask("documentSymbol");
  expect([symbols.length, symbols.flatMap(({ children }) => children).length]).toEqual([
    6000, 4000,
  ]);
});

test.each([
  ["tokens", `is_open: true ${"name: 1 ".repeat(500_000)}`],
  ["levels", `is_open: true ${"{".repeat(9_000_000)}`],
])("past the most %s, only the start of a file is understood", async (_, body) => {
  const { type, client } = await startEditor();
  const { text, ask } = await type(`${HEADER}${body} is_op`);
  expect(await ask("hover", { position: { line: 2, character: 0 } })).toMatchObject({
    contents: { value: expect.stringContaining("bool is_open") },
  });
  expect((await ask("completion", { position: positionAt(text, text.length) })).items).toEqual([]);
  expect(await client.stop()).toBe(0);
});

test("a long file has no more than 10,000 folds, and they are the outer ones", async () => {
  const { type } = await startEditor();
  const folds = await (await type("a {\n b {\n c: 1\n }\n}\n".repeat(10_000))).ask("foldingRange");
  expect(folds.map(({ startLine }) => startLine)).toEqual(
    Array.from({ length: 10_000 }, (_, i) => 5 * i),
  );
});

test("only the first warnings are listed", async () => {
  const { type } = await startEditor({ flags: ["--allow-unknown-fields"] });
  const { diagnostics } = await type(HEADER + "no: 1\n".repeat(500));
  expect(diagnostics.slice(99).map(({ message }) => message)).toEqual([
    expect.stringContaining('unknown field "no"'),
    "only the first 100 warnings are listed",
  ]);
});

test("a file past the largest size says that it is not checked", async () => {
  const { type, client } = await startEditor();
  const { diagnostics, ask } = await type(" ".repeat(10_000_001));
  expect(diagnostics).toMatchObject([
    { message: expect.stringMatching(/not checked.*10 million/) },
  ]);
  for (const what of REQUESTS) expect(await ask(what)).toBe(null);
  const range = { start: { line: 0, character: 0 }, end: { line: 0, character: 2 } };
  expect(await client.change("a.txtpb", { range, text: "}" })).toMatchObject([
    { code: "UNEXPECTED_TOKEN" },
  ]);
});

test("wrong messages do not end it", async () => {
  const { type, client } = await startEditor({
    flags: ["--stdio", `--clientProcessId=${process.pid}`],
  });
  expect(
    await client.ask("hover", "never-opened.txtpb", { position: { line: 0, character: 0 } }),
  ).toBe(null);
  await expect(client.request("textDocument/hover", {})).rejects.toThrow();
  await expect(client.request("no/such")).rejects.toThrow(/no\/such/);
  client.notify("textDocument/didChange", {});
  client.process.stdin.write("Content-Length: 3\r\n\r\n{{{");
  const { ask } = await type(`${HEADER}name`);
  expect(await ask("hover", { position: { line: 99, character: 99 } })).toMatchObject({
    contents: {},
  });
  expect(await client.stop()).toBe(0);
});

test("it ends when its editor does, and refuses a wrong call", () => {
  expect(run("lsp")).toMatchObject({ status: 1, out: "", err: "" });
  expect(run("lsp a.txtpb")).toMatchObject({
    status: 2,
    err: "lookingat: lsp takes no file; see --help\n",
  });
  expect(run("lsp --proto a --descriptor-set b").status).toBe(2);
});
