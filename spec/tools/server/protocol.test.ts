// What the server owes to LSP 3.17: its life cycle, code actions, and the forms for older clients.
import { describe, expect, onTestFinished, test } from "vitest";
import { Client } from "../../../scripts/support/lsp-client.js";
import { COMMAND, folderWith } from "../../support/command.js";
import { edited, HEADER, LINE_ENDS, startEditor } from "../../support/editor.js";

const codeOf = (request) => request.then(null, ({ code }) => code);
const at = (position, only?) => ({
  range: { start: position, end: position },
  context: { diagnostics: [], only },
});
const after = (text, { edit }) => edited(text, Object.values(edit.changes)[0]);

test("requests are refused before initialize and after shutdown", async () => {
  const client = new Client(folderWith({}), [COMMAND, "lsp"]);
  onTestFinished(() => client.process.kill());
  const textDocument = {
    uri: client.uriOf("a.txtpb"),
    languageId: "txtpb",
    version: 0,
    text: "a: 1",
  };
  const initialize = () => client.request("initialize", { processId: null, capabilities: {} });
  client.notify("textDocument/didOpen", { textDocument });
  expect(await codeOf(client.ask("documentSymbol", "a.txtpb"))).toBe(-32002);
  expect(await codeOf(client.request("shutdown"))).toBe(-32002);
  await initialize();
  expect(await client.ask("documentSymbol", "a.txtpb")).toBeNull();
  expect(await codeOf(initialize())).toBe(-32600);
  expect(await codeOf(client.request("no/such"))).toBe(-32601);
  expect(await codeOf(client.request("textDocument/hover", {}))).toBe(-32602);
  await client.request("shutdown");
  expect(await codeOf(client.ask("documentSymbol", "a.txtpb"))).toBe(-32600);
  client.notify("exit");
  expect(await client.exited).toBe(0);
});

test("exit before initialize ends the server with status 1", async () => {
  const client = new Client(folderWith({}), [COMMAND, "lsp"]);
  client.notify("exit");
  expect(await client.exited).toBe(1);
});

describe.each(LINE_ENDS)("fixes, with %s", (_, eol) => {
  const wrong = `${HEADER}name |= “a”\n// b\nitem { Name: "c"\n  sise: SMALL }\n`;
  const right = `${HEADER}name: "a"\n# b\nitem { name: "c"\n  sise: SMALL }\n`.replaceAll(
    "\n",
    eol,
  );

  test("a safe one comes with fix all, which leaves the others", async () => {
    const { text, ask, position } = await (await startEditor({ eol })).type(wrong);
    const [quick, all, ...more] = await ask("codeAction", at(position));
    expect([quick.kind, all.kind, more]).toEqual(["quickfix", "source.fixAll.lookingat", []]);
    expect(after(text, quick)).toBe(text.replace(" =", ":"));
    expect(after(text, all)).toBe(right);
  });

  test("only the kinds that are asked for are given, and fix all from anywhere", async () => {
    const { ask, position } = await (await startEditor({ eol })).type(wrong);
    const kinds = async (...args) => (await ask("codeAction", at(...args))).map(({ kind }) => kind);
    const top = { line: 0, character: 0 };
    expect(await kinds(position, ["quickfix"])).toEqual(["quickfix"]);
    expect(await kinds(position, ["refactor", "source.fix"])).toEqual([]);
    expect(await kinds(top)).toEqual([]);
    expect(await kinds(top, ["source.fixAll"])).toEqual(["source.fixAll.lookingat"]);
  });
});

test("a JSON file has its fixes too", async () => {
  const project = 'schema { files: "*.json" proto: "shop.proto" type: "Shop" }';
  const { type } = await startEditor({ files: { "lookingat.txtpb": project } });
  const { text, ask, position } = await type('{"name": "a"|,}', "a.json");
  const actions = await ask("codeAction", at(position));
  expect(actions.map((action) => after(text, action))).toEqual(['{"name": "a"}', '{"name": "a"}']);
});

describe("a client that declares nothing", () => {
  test("gets flat symbols of the first kinds", async () => {
    const { type, client } = await startEditor({ capabilities: {} });
    const { ask } = await type("a { b: 1 }");
    const location = (start, end) => ({
      uri: client.uriOf("a.txtpb"),
      range: { start: { line: 0, character: start }, end: { line: 0, character: end } },
    });
    expect(await ask("documentSymbol")).toEqual([
      { name: "a", kind: 5, location: location(0, 10) },
      { name: "b", kind: 8, location: location(4, 8), containerName: "a" },
    ]);
  });

  test("gets no related information, tags or later kinds of completion", async () => {
    const { type } = await startEditor({ capabilities: {} });
    const [twice] = (await type(`${HEADER}name: "a" name: "b"`)).diagnostics;
    expect([twice.code, twice.relatedInformation]).toEqual(["DUPLICATE_FIELD", undefined]);
    const itemsAt = async (text) => (await (await type(HEADER + text)).ask("completion")).items;
    const items = [...(await itemsAt("|")), ...(await itemsAt("item { size: | }"))];
    expect(items.map(({ label }) => label)).toEqual(expect.arrayContaining(["is_open", "SMALL"]));
    expect(items.filter(({ kind, tags }) => kind > 18 || tags)).toEqual([]);
  });

  test("gets a fix as a command, which edits only the version that it is for", async () => {
    const { type, client } = await startEditor({
      capabilities: { workspace: { applyEdit: true } },
    });
    const { codeActionProvider, executeCommandProvider } = client.initialized.capabilities;
    const { text, ask, position } = await type("a |= 1");
    const [fix] = await ask("codeAction", at(position));
    expect([codeActionProvider, executeCommandProvider.commands]).toEqual([true, [fix.command]]);
    await client.request("workspace/executeCommand", fix);
    expect(client.applied.map((params) => after(text, params))).toEqual(["a: 1"]);
    await client.change("a.txtpb", { text: "b {}" });
    expect(await codeOf(client.request("workspace/executeCommand", fix))).toBe(-32801);
  });
});

test("a client's limits are kept: hovers only in Markdown, and few folds", async () => {
  const textDocument = { hover: { contentFormat: ["markdown"] }, foldingRange: { rangeLimit: 1 } };
  const schema = "message A {\n  // ``` [a](b)\n  optional A a = 1;\n}";
  const { type } = await startEditor({
    files: { "a.proto": schema },
    capabilities: { textDocument },
  });
  const { ask } = await type("# proto-file: a.proto\n|a {\n  a {\n    a {}\n  }\n}");
  const value = "````text\nA a = 1\n\n``` [a](b)\n````";
  expect((await ask("hover")).contents).toEqual({ kind: "markdown", value });
  expect(await ask("foldingRange")).toEqual([{ startLine: 1, endLine: 4 }]);
});
