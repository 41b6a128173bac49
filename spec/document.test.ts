import fc from "fast-check";
import Long from "long";
import { enumValue, parse, parseDocument } from "lookingat/textproto";
import { describe, expect, test } from "vitest";
import { commentsOf } from "../scripts/support/laws.js";
import { bytes, errorOf, fixture, forAll } from "./support/helpers.js";
import { documents } from "./support/texts.js";

describe("reading", () => {
  const doc = parseDocument(fixture("net.txtpb"), { fileName: "net.txtpb" });

  test("by a path or by steps", () => {
    expect(doc.get("layer[1].param.lr_mult")).toBe(0.25);
    expect(doc.get(["layer", 0, "shape", 1])).toBe(28);
    expect(doc.get("layer")).toEqual(parse(fixture("net.txtpb")).layer);
    expect(["seed", "layer[2]", "name.x"].map((path) => doc.has(path))).toEqual([
      true,
      false,
      false,
    ]);
    expect(parseDocument("a { [p.e] { [x.y/p.T]: [1, 2] } }").get("a.[p.e].[x.y/p.T][1]")).toBe(2);
  });

  test("by walking the fields", () => {
    const [field] = parseDocument("# apart\n\n# one\n# two\na: [B] # end").fields;
    expect(field).toMatchObject({
      name: "a",
      kind: "list",
      value: ["B"],
      leadingComments: ["# one", "# two"],
      trailingComment: "# end",
      range: { line: 5, column: 1, start: 21, end: 27 },
      valueRange: { column: 4, start: 24, end: 27 },
    });
    expect(field.fields.map(({ kind }) => kind)).toEqual(["identifier"]);
    expect(doc.fields.map(({ kind }) => kind)).toEqual(["string", "number", "message", "message"]);
  });

  test("an application's own error is at the value", () => {
    const error = doc.parseError("layer[1].name", "used twice");
    expect([error.message, error.path]).toEqual(["net.txtpb:11:9: used twice", "layer[1].name"]);
    expect(error.frame()).toBe('11 |   name: "conv1"\n   |         ^^^^^^^');
  });

  test.each([
    ["layer.name", "AMBIGUOUS_PATH", 'add an index, as in "layer[0]"'],
    ["layer[1].parm", "PATH_NOT_FOUND", 'did you mean "param"?'],
    ["layer[2].name", "PATH_NOT_FOUND", undefined],
    ["name.x", "PATH_NOT_FOUND", undefined],
  ])("the path %s is an error", (path, code, hint) => {
    for (const method of ["get", "locate", "delete"]) {
      expect(errorOf(() => doc[method](path))).toMatchObject({ code, hint, path });
    }
  });

  test.each(["", "a..b", "a[-1]", "a b", "[0]"])("%j is not a path", (path) => {
    expect(() => doc.get(path)).toThrow(TypeError);
  });
});

test.each([
  ["a :  1 # c\nb:2", "set", ["a", 5], "a :  5 # c\nb:2"],
  ["a: [1,  2]", "set", ["a[1]", "x"], 'a: [1,  "x"]'],
  ["a: SLOW", "set", ["a", enumValue("FAST")], "a: FAST"],
  ["a {}", "set", ["a", 1], "a: 1"],
  ['a:"x"b:1', "set", ["a", 1], "a:1 b:1"],
  ["a {\n\tb: 1 # c\n}\n", "set", ["a.c.d", true], "a {\n\tb: 1 # c\n\tc {\n\t\td: true\n\t}\n}\n"],
  ["a {\r\n}\r\n", "set", ["a.b", 1], "a {\r\n  b: 1\r\n}\r\n"],
  ["a { b: 1 }", "set", ["a.c", 2], "a { b: 1 c: 2 }"],
  ["# header", "set", ["a", 1], "# header\na: 1\n"],
  ["a: [1] # c\n", "set", ["a", [2, 3]], "a: [2, 3] # c\n"],
  ["a: 1\nb: 2\na: 3\n", "set", ["a", [7]], "a: 7\nb: 2\n"],
  [
    "a: [\n  1, # one\n  2 # two\n]",
    "set",
    ["a", [3, 4, 5]],
    "a: [\n  3, # one\n  4, # two\n  5\n]",
  ],
  ["# Copyright A\n# Terms\na: 1\nb: 2\n", "delete", ["a"], "# Copyright A\n# Terms\nb: 2\n"],
  ["a: 1\nb: 2\n", "append", ["a", 3], "a: 1\na: 3\nb: 2\n"],
  ["a: [1, 2]", "append", ["a", 3], "a: [1, 2, 3]"],
  ["a: [\n  1 # c\n]", "append", ["a", 2], "a: [\n  1, # c\n  2\n]"],
  [
    "a: 1 # x\n\n# apart\n\n# own\nb: 2 # own\n# next\nc: 3\n",
    "delete",
    ["b"],
    "a: 1 # x\n\n# apart\n\n# next\nc: 3\n",
  ],
  ["# proto-file: a.proto\na: 1\nb: 2\n", "delete", ["a"], "# proto-file: a.proto\nb: 2\n"],
  ["a { b: 1 c: 2 }", "delete", ["a.b"], "a { c: 2 }"],
  ["a: [1, 2, 3]", "delete", ["a[2]"], "a: [1, 2]"],
  ["a: [\n  1, # one\n  2 # two\n]", "delete", ["a[0]"], "a: [\n  2 # two\n]"],
])("in %j, %s %j touches only its own text", (text, method, args, expected) => {
  const doc = parseDocument(text);
  doc[method](...args);
  expect(String(doc)).toBe(expected);
});

test("an edit that is refused changes nothing", () => {
  const doc = parseDocument("a: [1, 2] b: 1 b: 2");
  const circular = {};
  circular.self = circular;
  for (const value of [null, undefined, "\ud800", { "x: 1 y": 1 }, circular, new Date(), [[1]]]) {
    expect(() => doc.set("c.d", value)).toThrow(TypeError);
  }
  expect(() => doc.set("a[0]", {})).toThrow(TypeError);
  expect(() => enumValue("A b: 1")).toThrow(TypeError);
  expect(errorOf(() => doc.set("b", 1)).code).toBe("AMBIGUOUS_PATH");
  expect(errorOf(() => doc.set("a[3]", 1)).code).toBe("PATH_NOT_FOUND");
  expect(String(doc)).toBe("a: [1, 2] b: 1 b: 2");
});

test("any value reads back the same", () => {
  const readBack = (value) => {
    const doc = parseDocument("");
    doc.set("a", value);
    return parse(String(doc)).a;
  };
  const unsafe = fc.bigInt(2n ** 53n, 2n ** 64n);
  forAll([fc.oneof(fc.string({ unit: "binary" }), fc.double(), unsafe, fc.boolean())], (value) =>
    expect(readBack(value)).toBe(value),
  );
  forAll([fc.uint8Array()], (data) => expect(bytes(readBack(data))).toEqual(data));
  expect(readBack(Long.MAX_UNSIGNED_VALUE)).toBe(2n ** 64n - 1n);
});

test("random edits give the value that they give on a plain object", () => {
  const isMessage = (value) => Object.getPrototypeOf(value) === Object.prototype;
  // With every field an array and the empty ones left out, a value has only one form.
  const tidy = (message) =>
    Object.fromEntries(
      Object.entries(message)
        .map(([name, values]) => [name, [values].flat().map((v) => (isMessage(v) ? tidy(v) : v))])
        .filter(([, values]) => values.length > 0),
    );
  const values = fc.constantFrom(1, -2.5, "s#", true, {}, { a: [1, 2] }, { b: { c_1: "x" } });
  const edit = fc.record({
    method: fc.constantFrom("set", "setAll", "append", "delete"),
    way: fc.array(fc.nat(), { maxLength: 3 }),
    name: fc.constantFrom("a", "b", "c_1", "7", "[p.ext]", "fresh"),
    index: fc.nat(),
    value: values,
    all: fc.array(values, { maxLength: 3 }),
  });

  function apply(doc, root, { method, way, name, index, value, all }) {
    const path = [];
    let message = root;
    for (const choice of way) {
      const inner = Object.entries(message)
        .flatMap(([key, items]) => items.map((item, i) => [key, i, item]))
        .filter(([, , item]) => isMessage(item));
      if (inner.length === 0) break;
      const [key, i, item] = inner[choice % inner.length];
      path.push(key, i);
      message = item;
    }
    const items = message[name] ?? [];
    const at = index % items.length;
    if (method === "setAll") {
      doc.set([...path, name], all);
      message[name] = all;
    } else if (method === "append" || items.length === 0) {
      doc.append([...path, name], value);
      message[name] = [...items, value];
    } else if (method === "delete") {
      doc.delete([...path, name, at]);
      items.splice(at, 1);
    } else if (isMessage(items[at]) === isMessage(value) || items.length === 1) {
      doc.set([...path, name, at], value);
      items[at] = value;
      const { start, end } = doc.locate([...path, name, at]);
      expect(tidy(parse(`v: ${String(doc).slice(start, end)}`))).toEqual(tidy({ v: value }));
    }
    return tidy(root);
  }

  const holds = (text, edits) => {
    const doc = parseDocument(text);
    let model = tidy(parse(text));
    for (const step of edits) {
      const comments = commentsOf(String(doc));
      model = apply(doc, model, step);
      expect(tidy(parse(String(doc)))).toEqual(model);
      for (const name of Object.keys(model)) {
        expect(tidy({ v: doc.get([name]) }).v).toEqual(model[name]);
      }
      if (step.method === "append") expect(commentsOf(String(doc))).toEqual(comments);
    }
  };
  forAll([documents, fc.array(edit, { maxLength: 8 })], holds, 1000);
});
