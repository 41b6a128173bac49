import { describe, expect, test } from "vitest";
import { edited, HEADER, LINE_ENDS, startEditor } from "../../support/editor.js";

const SHOP = "name item is_open sizes extra person company Till [shop.rating]";
const ITEM = "name size also part";
const without = (all, ...names) =>
  all
    .split(" ")
    .filter((name) => !names.includes(name))
    .join(" ");

async function labels(type, marked, name) {
  const { items } = await (await type(marked, name)).ask("completion");
  return items.map(({ label }) => label);
}

describe.each(LINE_ENDS)("with %s", (_, eol) => {
  test("it offers what may stand at the cursor", async () => {
    const { type } = await startEditor({ eol });
    for (const [marked, wanted] of [
      ["|", SHOP],
      ['name: "😀" |', without(SHOP, "name")],
      ['|\nname: "a"', without(SHOP, "name")],
      ['na|me: "a"', SHOP],
      ["item {} sizes {} |", SHOP],
      ['person: "a" |', without(SHOP, "person", "company")],
      ["till {} [ shop . rating ]: 1, |", without(SHOP, "Till", "[shop.rating]")],
      ["item {|}", ITEM],
      ["item: < size: SMALL | >", without(ITEM, "size")],
      ["item {}|", SHOP],
      ['item [{ name: "a" }, { | }]', ITEM],
      ['item [{ name: "a" }] |', SHOP],
      ["item { part { part { size: LARGE } | } }", without(ITEM, "part")],
      ["sizes { | }", "key value"],
      ["Till { | }", "cash"],
      ["[|]", "[shop.rating]"],
      ["extra { [x/shop.Item] { | } }", ITEM],
      ["extra { [x/google.protobuf.Duration] { | } }", "seconds nanos"],
      ["extra { [x/shop.Item] {} | }", ""],
      ['extra { type_url: "" | }', "value"],
      ["is_open: |", "true false"],
      ["item { size: L| }", "SMALL LARGE"],
      ["item { also: [SMALL, |] }", "SMALL LARGE"],
      ["sizes { value: | }", "SMALL LARGE"],
      ["name: |", ""],
      ['name: "😀 |"', ""],
      ["item {} # a comment |", ""],
      ["gone { | }", ""],
    ]) {
      expect([marked, (await labels(type, HEADER + marked)).join(" ")]).toEqual([marked, wanted]);
    }
  });

  test("it works in half-typed text", async () => {
    const { type } = await startEditor({ eol });
    for (const [marked, wanted] of [
      ["item {\n  si|", ITEM],
      ['item {\n  si|\n  name: "a"\n}', without(ITEM, "name")],
      ['item {\n  size: |\n  name: "a"\n}', "SMALL LARGE"],
      ['item {\n  size:\n  name: "a"\n  |\n}', without(ITEM, "name", "size")],
      ["item {\n  siz\n  |\n}", ITEM],
      ["is_open: |\n[shop.rating]: 1", "true false"],
      ["is_op\n[sh|\nitem {}", "[shop.rating]"],
      ['name: "never closed\nitem { | }', ITEM],
      ["item {\n  also: [SMALL, |\n}", "SMALL LARGE"],
      ['item {\n  also: [SMALL,\n  name: "a"\n  |\n}', without(ITEM, "name")],
      ['item {\n  part {\n    |\n  name: "a"\n}', ITEM],
      ['item {\n  name: "a"\n\nitem {\n  size: SMALL\n}\n|', SHOP],
      ['item {\n  name: "a"\n    }\n  |\n  size: SMALL\n}\n', without(ITEM, "name", "size")],
      ["} ] = @ 😀 |", SHOP],
      ["<<<<<<< ours\nitem {}\n=======\n>>>>>>> theirs\n|", SHOP],
    ]) {
      expect([marked, (await labels(type, HEADER + marked)).join(" ")]).toEqual([marked, wanted]);
    }
  });

  test("an item replaces what is typed, and adds what must follow", async () => {
    const { type, withEol } = await startEditor({ eol });
    const url = "[type.googleapis.com/shop.Item]";
    for (const [marked, label, wanted] of [
      ['person: "😀" it|', "item", 'person: "😀" item {\n  $0\n}'],
      ["n|a", "name", 'name: "$0"'],
      ["|item {}", "is_open", "is_open: item {}"],
      ['nm|e: "a"', "name", 'name: "a"'],
      ["it|m {}", "item", "item {}"],
      ["[sh|]", "[shop.rating]", "[shop.rating]: "],
      ["[shop.|", "[shop.rating]", "[shop.rating]: "],
      ["is_open:|", "true", "is_open: true"],
      ["item { size: S|X }", "LARGE", "item { size: LARGE }"],
      ["extra { [|] }", url, `extra { ${url} {\n  $0\n} }`],
      ["extra { [a$b/sh|] }", "[a$b/shop.Item]", "extra { [a\\$b/shop.Item] {\n  $0\n} }"],
    ]) {
      const { text, ask } = await type(HEADER + marked);
      const item = (await ask("completion")).items.find((item) => item.label === label);
      expect(edited(text, [item.textEdit])).toBe(withEol(HEADER) + wanted);
      expect(item.insertTextFormat).toBe(wanted.includes("$0") ? 2 : 1);
    }
  });

  test("it completes the header", async () => {
    const files = {
      "lookingat.txtpb": 'import_path: "lib=vendor"',
      "vendor/x/b.proto": "",
      "sub/c.proto": "",
    };
    const { type } = await startEditor({ eol, files });
    expect(await labels(type, "# pro|\n")).toEqual(["proto-file", "proto-message", "proto-import"]);
    expect(await labels(type, "a: 1\n# pro|\n")).toEqual([]);
    expect(await labels(type, "# proto-file: shop.proto |")).toEqual([]);
    expect(await labels(type, "# proto-message: |")).toEqual([]);
    expect(await labels(type, "# proto-file: |", "sub/a.txtpb")).toEqual([
      "shop.proto",
      "sub/c.proto",
      "lib/x/b.proto",
    ]);
    expect(await labels(type, "# txtpbfmt: disable, |")).toContain("skip_all_colons");
    const { text, ask } = await type(
      "# 😀\n# proto-file: shop.proto\n# proto-message: shop.I|x # why\n",
    );
    const { items } = await ask("completion");
    expect(items.map(({ label }) => label)).toEqual([
      "shop.Shop",
      "shop.Item",
      "shop.Shop.Till",
      "google.protobuf.Any",
    ]);
    expect(edited(text, [items[1].textEdit])).toBe(text.replace("shop.Ix", "shop.Item"));
  });
});

test("an item has its type, its comment and its place in the schema's order", async () => {
  const { type } = await startEditor();
  const { items } = await (await type(`${HEADER}|`)).ask("completion");
  expect(items.slice(1, 4)).toMatchObject([
    { detail: "repeated shop.Item", documentation: "On the shelves." },
    { detail: "bool", tags: [1] },
    { detail: "map<string, shop.Size>" },
  ]);
  expect(items.toSorted((a, b) => a.sortText.localeCompare(b.sortText))).toEqual(items);
});

test("an editor with no snippets gets none", async () => {
  const { type } = await startEditor({ capabilities: {} });
  const { items } = await (await type(`${HEADER}|`)).ask("completion");
  expect(items.slice(0, 2).map(({ textEdit }) => textEdit.newText)).toEqual(["name: ", "item "]);
});

test("extensions and types come from a folder of schemas too", async () => {
  const files = {
    "lookingat.txtpb": 'schema { files: "*.cfg" proto: "." type: "Shop" }',
    "more.proto":
      'import "shop.proto"; message Gift {} extend shop.Shop { optional Gift gift = 101; }',
    "broken.proto": "message Gif {",
  };
  for (let i = 10; i < 70; i++) files[`p${i}.proto`] = `package p${i}; message Gone {}`;
  const { type } = await startEditor({ files });
  for (const typed of ["p69", "p69.", "p69.go"]) {
    expect(await labels(type, `extra { [a/${typed}|] }`, "a.cfg")).toContain("[a/p69.Gone]");
  }
  expect(await labels(type, "[|", "a.cfg")).toEqual(["[shop.rating]", "[gift]"]);
  expect(await labels(type, "extra { [a/gi|] }", "a.cfg")).toContain("[a/Gift]");
});

test("the project file is completed from its built-in schema", async () => {
  const { type } = await startEditor();
  const { items } = await (await type("schema { | }", "lookingat.txtpb")).ask("completion");
  expect(items.map(({ label }) => label)).toEqual(["files", "proto", "descriptor_set", "type"]);
  expect(items[3].documentation).toBe("The message type of the files.");
});
