import { describe, expect, test } from "vitest";
import { offsetAt } from "../../../scripts/support/lsp-client.js";
import { HEADER, LINE_ENDS, SCHEMA, startEditor, textIn } from "../../support/editor.js";

describe.each(LINE_ENDS)("with %s", (_, eol) => {
  test("hover and definition show the declaration of a name", async () => {
    const { type, client, withEol } = await startEditor({ eol });
    const schema = withEol(SCHEMA);
    for (const [marked, word, hover, declaration] of [
      [
        '|name: ""',
        "name",
        "string name = 1 (default Shop)\n\nWhat the sign says.\n  Keep it short 😀",
        "name = 1 [",
      ],
      ['name: "😀" it|em {', "item", "repeated shop.Item item = 2\n\nOn the shelves.", "item = 2"],
      ["item { name|", "name", "required string name = 1", "name = 1;"],
      ["is_|open: true", "is_open", "bool is_open = 3 (deprecated)\n\n😀\nUnused.", "is_open = 3"],
      ["per|son", "person", "string person = 6 (in the oneof owner)", "person = 6"],
      ["Till { c|ash: 1 }", "cash", "int32 cash = 1", "cash = 1"],
      ["sizes { k|ey", "key", "string key = 1", "sizes = 4"],
      [
        "sizes { value: |SMALL }",
        "SMALL",
        "SMALL = 0, of shop.Size\n\nFits in a hand.",
        "SMALL = 0",
      ],
      ["item { also: [0, |1] }", "1", "LARGE = 1, of shop.Size", "LARGE = 1"],
      [
        "[shop.|rating]: 1",
        "[shop.rating]",
        "int32 [shop.rating] = 100\n\nStars, of five.",
        "rating = 100",
      ],
      [
        "extra { [a/s|hop.Shop] {} }",
        "[a/shop.Shop]",
        "message shop.Shop\n\nAll that is for sale.",
        "Shop {",
      ],
      ["extra { [a/shop.Item] { p|art {} } }", "part", "shop.Item part = 4", "part = 4"],
    ]) {
      const { text, ask } = await type(HEADER + marked);
      const { contents, range } = await ask("hover");
      expect([textIn(text, range), contents]).toEqual([word, { kind: "plaintext", value: hover }]);
      const place = await ask("definition");
      expect([place.uri, offsetAt(schema, place.range.start)]).toEqual([
        client.uriOf("shop.proto"),
        schema.indexOf(declaration),
      ]);
      expect(textIn(schema, place.range)).toBe(/\w+/.exec(declaration)[0]);
    }
    for (const marked of ["go|ne: 1", 'name: "|a"', "item {  |  }", "# na|me"]) {
      const { ask } = await type(HEADER + marked);
      expect([await ask("hover"), await ask("definition")]).toEqual([null, null]);
    }
  });

  test("the header leads to its file and its type", async () => {
    const { type, client } = await startEditor({ eol });
    const definition = async (marked) => (await type(marked)).ask("definition");
    const uri = client.uriOf("shop.proto");
    expect(await definition(HEADER.replace(".proto", "|.proto"))).toMatchObject({
      uri,
      range: { start: { line: 0 } },
    });
    expect(await definition(HEADER.replace(".Shop", "|.Shop"))).toMatchObject({
      uri,
      range: { start: { line: 5 } },
    });
  });

  const TEXT = `# One,
# two.
name: "😀" item {
  size: SMALL
  name: "cup"
  also: [
    SMALL
  ]
}
item [{}, <
  part { name: "x" }
  part {
    size: 1
`;

  test("the outline is the tree of fields, closed or not", async () => {
    const { type, withEol } = await startEditor({ eol });
    const { text, ask } = await type(TEXT);
    const flat = (symbols, indent = "") =>
      symbols.flatMap(({ name, detail = "", children = [] }) => [
        `${indent}${name} ${detail}`.trimEnd(),
        ...flat(children, `${indent}  `),
      ]);
    const symbols = await ask("documentSymbol");
    expect(flat(symbols)).toEqual([
      'name "😀"',
      'item "cup"',
      "  size SMALL",
      '  name "cup"',
      "  also [ SMALL ]",
      "item",
      "item",
      '  part "x"',
      '    name "x"',
      "  part",
      "    size 1",
    ]);
    expect(textIn(text, symbols[1].selectionRange)).toBe("item");
    expect(textIn(text, symbols[1].range)).toBe(withEol(/item \{.*?\n\}/s.exec(TEXT)[0]));
  });

  test("messages, lists and comments fold", async () => {
    const { type } = await startEditor({ eol });
    expect(await (await type(TEXT)).ask("foldingRange")).toEqual([
      { startLine: 0, endLine: 1, kind: "comment" },
      { startLine: 2, endLine: 7 },
      { startLine: 5, endLine: 6 },
      { startLine: 9, endLine: 12 },
      { startLine: 11, endLine: 12 },
    ]);
  });
});

test("a comment stays text, whatever it holds", async () => {
  const comment = "![a](http://a.test/a.png) <b>```</b>";
  const schema = `\ufeffmessage A { optional int32 a = 1; /** ${comment} \x1b[2J\u202e */ }`;
  const { type } = await startEditor({
    files: { "a.proto": schema.replace("optional", `\n// ${comment} \x1b[2J\u202e\noptional`) },
  });
  const { ask } = await type("# proto-file: a.proto\n|a: 1");
  const { contents } = await ask("hover");
  expect(contents.kind).toBe("plaintext");
  expect(contents.value).toContain(`${comment} \\u001B[2J\\u202E`);
  expect(contents.value).not.toMatch(/[\x1b\u202e]/);
});

test("a header leads to its file though the project file is broken, and else nowhere", async () => {
  const { type, client } = await startEditor({ files: { "lookingat.txtpb": "schema {" } });
  const definition = async (name) => (await type(`# proto-file: |${name}`)).ask("definition");
  expect(await definition("shop.proto")).toMatchObject({ uri: client.uriOf("shop.proto") });
  expect(await definition("gone.proto")).toBe(null);
});

test("comments fold if they start their lines, however they are indented", async () => {
  const { type } = await startEditor();
  const folds = await (await type("a: 1 # a\n  # b\n\t# c\nb: 1 # d\n")).ask("foldingRange");
  expect(folds).toEqual([{ startLine: 1, endLine: 2, kind: "comment" }]);
});

test("a well-known field has a hover, but no file to go to", async () => {
  const { ask } = await (await startEditor()).type(`${HEADER}extra { type_|url: "" }`);
  expect((await ask("hover")).contents.value).toBe("string type_url = 1");
  expect(await ask("definition")).toBe(null);
});

test("a missing closer is placed by the indentation, also where lines end in CR alone", async () => {
  const { type } = await startEditor({ eol: "\r" });
  const symbols = await (await type("a {\n  b: 1\nc {\n  d: 2\n}\n")).ask("documentSymbol");
  expect(symbols.map(({ name }) => name)).toEqual(["a", "c"]);
});

test("a byte order mark in a schema does not move a definition", async () => {
  const { type } = await startEditor({
    files: { "a.proto": "\ufeffmessage A { optional int32 a = 1; }" },
  });
  const { range } = await (await type("# proto-file: a.proto\n|a: 1")).ask("definition");
  expect(range.start).toEqual({ line: 0, character: 27 });
});
