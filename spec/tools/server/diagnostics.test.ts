import { readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { positionAt } from "../../../scripts/support/lsp-client.js";
import { run } from "../../support/command.js";
import { edited, HEADER, LINE_ENDS, SCHEMA, startEditor, textIn } from "../../support/editor.js";

const messages = (diagnostics) => diagnostics.map(({ message }) => message);
const RULE = 'schema { files: "*.cfg" proto: "shop.proto" type: "Shop" }';

describe.each(LINE_ENDS)("with %s", (_, eol) => {
  test("an error has its range, code, hint and related place", async () => {
    const { type, client } = await startEditor({ eol });
    const { diagnostics } = await type(`${HEADER}name: "😀" name: "b"\n`);
    const range = (from, to) => ({
      start: { line: 2, character: from },
      end: { line: 2, character: to },
    });
    expect(diagnostics).toEqual([
      {
        range: range(11, 15),
        severity: 1,
        source: "lookingat",
        code: "DUPLICATE_FIELD",
        message:
          '"name" is already set, at line 3, column 1, and is not repeated\nremove one of the two',
        relatedInformation: [
          {
            location: { uri: client.uriOf("a.txtpb"), range: range(0, 4) },
            message: "first set here",
          },
        ],
      },
    ]);
  });

  test.each([[[]], [["--allow-unknown-fields"]], [["--no-schema", "--max-errors", "2"]]])(
    "the errors are those of check %j",
    async (flags) => {
      const mistakes = `\ufeff# 😀\n${readFileSync("fixtures/mistakes.txtpb")}\nsed: 1 a: = b: = c: =`;
      const files = {
        "net.proto": readFileSync("fixtures/net.proto"),
        "lookingat.txtpb": 'schema { files: "a.txtpb" proto: "net.proto" type: "Net" }',
        "a.txtpb": mistakes,
      };
      const { type, folder } = await startEditor({ eol, files, flags });
      const { text, diagnostics } = await type(mistakes);
      const records = JSON.parse(
        run(`check --json a.txtpb ${flags.join(" ")}`, { cwd: folder }).out,
      );
      const wanted = records.map(({ start, end, severity, code, reason, hint }) => ({
        range: { start: positionAt(text, start), end: positionAt(text, end) },
        severity: severity === "error" ? 1 : 2,
        code,
        message: hint ? `${reason}\n${hint}` : reason,
      }));
      expect(wanted.length).toBeGreaterThan(2);
      expect(diagnostics).toMatchObject(wanted.sort((a, b) => a.severity - b.severity));
    },
  );

  test("they follow edits, and go when the file is closed", async () => {
    const { type, client } = await startEditor({ eol });
    expect((await type(`${HEADER}name: "😀" is_open: true\n`)).diagnostics).toEqual([]);
    const range = { start: { line: 2, character: 20 }, end: { line: 2, character: 21 } };
    expect(messages(await client.change("a.txtpb", { range, text: "" }))).toEqual([
      expect.stringContaining('found "rue"'),
    ]);
    client.notify("textDocument/didClose", { textDocument: { uri: client.uriOf("a.txtpb") } });
    expect(await client.diagnostics("a.txtpb")).toEqual([]);
  });

  test("a quick fix mends what the hint is about", async () => {
    const { type } = await startEditor({ eol });
    const any = (name) => `extra { [${name}] { name: "a" } }`;
    for (const [wrong, right] of [
      ['name: "😀" is_|opn: true', 'name: "😀" is_open: true'],
      ["i|s-open: true", "is_open: true"],
      ["is_open: ture|", "is_open: true"],
      ['item { name: "" size: |large }', 'item { name: "" size: LARGE }'],
      ["[shop.rat|ng]: 1", "[shop.rating]: 1"],
      ["rat|ing: 1", "[shop.rating]: 1"],
      [any("a.b/c/shop.It|m"), any("a.b/c/shop.Item")],
      [any("shop.It|em"), any("type.googleapis.com/shop.Item")],
    ]
      .map((pair) => pair.map((body) => `${HEADER}${body}\n`))
      .concat([
        [
          "# proto-file: shop.proto\n#proto-message: Sho|q # it\n",
          "# proto-file: shop.proto\n#proto-message: shop.Shop # it\n",
        ],
      ])) {
      const { text, ask, position, diagnostics } = await type(wrong);
      const context = { diagnostics, only: ["quickfix"] };
      const [fix, ...more] = await ask("codeAction", {
        range: { start: position, end: position },
        context,
      });
      expect([fix.kind, fix.diagnostics, more]).toEqual(["quickfix", diagnostics, []]);
      expect(edited(text, Object.values(fix.edit.changes)[0])).toBe(right.replaceAll("\n", eol));
      const start = { line: 0, character: 0 };
      expect(await ask("codeAction", { range: { start, end: start }, context })).toEqual([]);
    }
  });
});

describe("a schema that cannot be used is one diagnostic, and the rest goes on", () => {
  const header = "# proto-file: other.proto\n";
  test.each([
    ["missing", {}, header, 2, /^cannot find the schema "other.proto"\n.*import_path/],
    [
      "broken",
      { "other.proto": "message A {\n  strin a = 1; }" },
      header,
      1,
      /^other.proto:2:\d+: /,
    ],
    [
      "of no such type",
      {},
      "# proto-file: shop.proto\n# proto-message: Gone\n",
      1,
      /no message type "Gone"/,
    ],
    [
      "in a broken project",
      { "lookingat.txtpb": "schemas {}" },
      HEADER,
      1,
      /^lookingat.txtpb:1:1: unknown field/,
    ],
    [
      "a damaged descriptor set",
      { "lookingat.txtpb": 'schema { files: "*" descriptor_set: "set" }', set: "\n\x7f" },
      "",
      1,
      /^cannot load the descriptor set set/,
    ],
  ])("%s", async (_, files, head, severity, message) => {
    const { type } = await startEditor({ files });
    const valid = await type(`${head}a:1`);
    expect(valid.diagnostics).toMatchObject([
      { severity, message: expect.stringMatching(message) },
    ]);
    expect(edited(valid.text, await valid.ask("formatting"))).toContain("a: 1\n");
    expect(await valid.ask("completion")).toMatchObject({ items: [] });
    const { diagnostics } = await type(`${head}a: "open`);
    expect(diagnostics.map(({ code }) => code)).toContain("UNCLOSED_STRING");
    expect(diagnostics).toHaveLength(2);
  });
});

test("a misspelt type in the project file leads there, and its fix never edits another file", async () => {
  const project = 'schema { files: "*.cfg" proto: "shop.proto" type: \'Shoq\' }';
  const { type, client, folder } = await startEditor({
    files: { "lookingat.txtpb": project, "a.cfg": "" },
  });
  // It is long enough to hold the offsets of the fix.
  const { text, diagnostics, ask } = await type(`name: "${"a".repeat(80)}"`, "a.cfg");
  const [{ message, relatedInformation }] = diagnostics;
  expect(message).toMatch(/^lookingat.txtpb:1:\d+: .*"Shoq"\ndid you mean "shop.Shop"\?$/);
  expect(relatedInformation[0].location.uri).toBe(client.uriOf("lookingat.txtpb"));
  expect(textIn(project, relatedInformation[0].location.range)).toBe("'Shoq'");
  const range = { start: positionAt(text, 0), end: positionAt(text, text.length) };
  expect(await ask("codeAction", { range, context: { diagnostics } })).toEqual([]);

  const [{ fileName, fix }] = JSON.parse(run("check --json a.cfg", { cwd: folder }).out);
  const [{ start, end, text: name }] = fix.edits;
  expect([fileName, project.slice(start, end), name]).toEqual([
    "lookingat.txtpb",
    "'Shoq'",
    '"shop.Shop"',
  ]);
});

test("a misspelt field of the project file has a quick fix", async () => {
  const { type } = await startEditor();
  const marked = 'schema { files: "*.cfg" ty|ep: "Shop" }';
  const { text, diagnostics, ask, position } = await type(marked, "lookingat.txtpb");
  const range = { start: position, end: position };
  const [{ edit }] = await ask("codeAction", { range, context: { diagnostics } });
  expect(edited(text, Object.values(edit.changes)[0])).toBe(
    'schema { files: "*.cfg" type: "Shop" }',
  );
});

test("an error in a schema is shown at the header, and leads to its place", async () => {
  const schema = 'syntax = "proto3";\r\nmessage A { /* 😀 */ Gone a = 1; }';
  const { type, client } = await startEditor({ files: { "my protos/a.proto": schema } });
  const { text, diagnostics } = await type("# About.\n# proto-file: my protos/a.proto\n");
  const [{ range, relatedInformation }] = diagnostics;
  expect(textIn(text, range)).toBe("# proto-file: my protos/a.proto");
  expect(relatedInformation[0].location.uri).toBe(client.uriOf("my protos/a.proto"));
  expect(textIn(schema, relatedInformation[0].location.range)).toBe("Gone");
});

test("a broken file in a folder of schemas is told of only while a text needs it", async () => {
  const files = {
    "lookingat.txtpb": RULE.replace('"shop.proto"', '"."'),
    "b.proto": "message Bad { ! }",
  };
  const { type } = await startEditor({ files });
  expect(messages((await type("extra { [a/Bad] {} }", "a.cfg")).diagnostics)[0]).toMatch(
    /^b.proto:1:15/,
  );
  expect((await type("extra {}", "a.cfg")).diagnostics).toEqual([]);
  expect(messages((await type("extra { [a/Bad] {} }", "b.cfg")).diagnostics)[0]).toMatch(
    /^b.proto:1:15/,
  );
});

test("it looks at the disk at once when the editor tells of a change", async () => {
  const { type, client, folder } = await startEditor();
  const { ask } = await type(`${HEADER}|is_shut: true`);
  writeFileSync(join(folder, "shop.proto"), SCHEMA.replace("is_open", "is_shut"));
  const changes = [{ uri: client.uriOf("shop.proto"), type: 2 }];
  client.notify("workspace/didChangeWatchedFiles", { changes });
  expect((await ask("hover")).contents.value).toContain("bool is_shut");
});

test("it follows the disk with no word from the editor", async () => {
  const { type, client, folder } = await startEditor();
  async function after(change) {
    change();
    return (await client.diagnostics("a.cfg")).map(({ code }) => code);
  }
  // As editors save, so that no file is seen half written.
  const save = (name, text) => () => {
    writeFileSync(join(folder, ".new"), text);
    renameSync(join(folder, ".new"), join(folder, name));
  };
  const more = 'import "shop.proto"; extend shop.Shop { optional int32 more = 101; }';
  expect((await type("floor: 1 [more]: 2", "a.cfg")).diagnostics).toEqual([]);
  const project = save("lookingat.txtpb", RULE.replace('"shop.proto"', '"."'));
  expect(await after(project)).toEqual(["UNKNOWN_FIELD", "UNKNOWN_EXTENSION"]);
  const withFloor = SCHEMA.replace("  oneof", "  optional int32 floor = 9;\n  oneof");
  expect(await after(save("shop.proto", withFloor))).toEqual(["UNKNOWN_EXTENSION"]);
  expect(await after(save("more.proto", more))).toEqual([]);
  expect(await after(() => rmSync(join(folder, "more.proto")))).toEqual(["UNKNOWN_EXTENSION"]);
  expect(await after(() => rmSync(join(folder, "lookingat.txtpb")))).toEqual([]);
});

test("a project file is checked as it is typed, not as it was saved", async () => {
  const { type } = await startEditor({
    files: { "lookingat.txtpb": RULE.replace("shop", "old"), "a.cfg": "" },
  });
  expect((await type(RULE, "lookingat.txtpb")).diagnostics).toEqual([]);
  const { text, diagnostics } = await type(
    `\n\n${RULE.replace("shop", "gone")}`,
    "lookingat.txtpb",
  );
  expect(diagnostics.map(({ range }) => textIn(text, range))).toEqual(['"gone.proto"']);
});

test("a text that is no file finds its schema from the editor's folder", async () => {
  const { type } = await startEditor();
  const { diagnostics } = await type(`${HEADER}nme: ""`, "untitled:Untitled-1");
  expect(diagnostics).toMatchObject([{ code: "UNKNOWN_FIELD" }]);
});

test("JSON that a project names is checked, and nothing more", async () => {
  const { type } = await startEditor({ files: { "lookingat.txtpb": RULE.replace("cfg", "json") } });
  const { diagnostics, ask } = await type('{ "nme": "" }', "a.json");
  expect(diagnostics).toMatchObject([{ code: "UNKNOWN_FIELD" }]);
  expect([await ask("completion"), await ask("formatting")]).toEqual([null, null]);
});

test("a guessed type gives warnings after the first diagnostics, and completion and hover", async () => {
  const { client, type } = await startEditor();
  const { diagnostics, ask } = await type(
    'name: "s"\nis_opn: true\nitem { name: "i" si|ze: SMALL }',
  );
  expect(diagnostics).toEqual([]);
  expect(await client.diagnostics("a.txtpb")).toMatchObject([
    { severity: 2, message: expect.stringContaining("guessed type: shop.Shop") },
  ]);
  expect((await ask("hover")).contents.value).toMatch("size = 2");

  // This fits no type by itself.
  expect(await client.change("a.txtpb", { text: "na" })).toMatchObject([{ severity: 1 }]);
  const { items } = await ask("completion", { position: { line: 0, character: 2 } });
  expect(items.map(({ label }) => label)).toContain("name");
});
