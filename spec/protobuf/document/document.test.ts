import fc from "fast-check";
import Long from "long";
import { enumValue, format, parse, parseDocument, stringify } from "lookingat/textproto";
import { describe, expect, test } from "vitest";
import { bytes, errorOf, fixture, forAll } from "../../support/helpers.js";
import { documents } from "../../support/texts.js";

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

  test("all values, be they none, one or many", () => {
    const paths = ["nothing.here", "seed", "layer.name", 'layer[name="data"].shape'];
    const all = [[], [2n ** 64n - 1n], ["data", "conv1"], [1, 28, 28]];
    expect(paths.map((path) => doc.getAll(path))).toEqual(all);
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
    ['layer[name="conv2"].name', "PATH_NOT_FOUND", 'did you mean "conv1"?'],
    ["name.x", "PATH_NOT_FOUND", undefined],
  ])("the path %s is an error", (path, code, hint) => {
    for (const method of ["get", "locate", "delete"]) {
      expect(errorOf(() => doc[method](path))).toMatchObject({ code, hint, path });
    }
  });

  test.each(["", "a..b", "a[-1]", "a b", "[0]", 'a[b="\\q"]'])("%j is not a path", (path) => {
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
  // Only what differs changes, and comments and spellings follow their values.
  ["mode: FAST", "set", ["mode", "SLOW"], "mode: SLOW"],
  ["mode: FAST", "set", ["mode", "no name"], 'mode: "no name"'],
  [
    "a { m: [X, Y] n: 0x1 } # c",
    "set",
    ["a", { m: ["Z", "Y"], n: 1 }],
    "a { m: [Z, Y] n: 0x1 } # c",
  ],
  [
    'dep: "zlib"  # compression\ndep: "ssl"  # crypto\n',
    "set",
    ["dep", ["ssl"]],
    'dep: "ssl"  # crypto\n',
  ],
  ["# one\na: 0x1\na: 2 # two\n", "set", ["a", [2, 3, 1]], "a: 2 # two\na: 3\n# one\na: 0x1\n"],
  ["a: [1, # one\n    2]", "set", ["a", [2, 1]], "a: [2,\n    1 # one\n]"],
  ["a: 1 # one\nb: 2\n", "set", ["a", []], "a: []\nb: 2\n"],
  [
    "# x\nl { n: 1 k: A }\n# y\nl { n: 2 k: B }",
    "set",
    ["l", [{ n: 2, k: "C" }]],
    "# y\nl { n: 2 k: C }",
  ],
  ["l {\n  a: 1 # x\n  c: 3 # z\n}", "set", ["l", { a: 1, b: 2 }], "l {\n  a: 1 # x\n  b: 2\n}"],
  [
    "l { k { t: A } }\n",
    "append",
    ["l", { k: { t: "B" } }],
    "l { k { t: A } }\nl { k { t: B } }\n",
  ],
  // The local style.
  ["a: 0xFF", "set", ["a", 510], "a: 0x1FE"],
  ["a: 0x00ff", "set", ["a", -10], "a: -0x000a"],
  ["a: 0644", "set", ["a", 0o755], "a: 0755"],
  ["a: 0xFF", "set", ["a", 0.5], "a: 0.5"],
  ["a: 1.0", "set", ["a", 2], "a: 2.0"],
  ["a: 1.5f", "set", ["a", 3], "a: 3.0f"],
  ["a: 1e-4", "set", ["a", 0.0002], "a: 2e-4"],
  ["a: True", "set", ["a", false], "a: False"],
  ["a: 'x'", "set", ["a", `it's "\\`], `a: 'it\\'s "\\\\'`],
  ["a { x: 1, y: 2 }", "set", ["a.z", 3], "a { x: 1, y: 2, z: 3 }"],
  ["a { x: 1, y: 2 }", "delete", ["a.y"], "a { x: 1 }"],
  [
    "a: {\n  x: 1\n}\n\na: {\n}\n",
    "set",
    ["b.c.d", 1],
    "a: {\n  x: 1\n}\n\na: {\n}\n\nb: {\n  c: {\n    d: 1\n  }\n}\n",
  ],
  ["a {}\n\nb {}\n\nc {}\n", "delete", ["b"], "a {}\n\nc {}\n"],
  ["a {}\n\nb {}\n", "delete", ["a"], "b {}\n"],
  ["a {}\n\nb {}\n", "delete", ["b"], "a {}\n"],
  ["m {\n  a: 1\n\n  b: 2\n}", "delete", ["m.b"], "m {\n  a: 1\n}"],
  // Selectors, and the other edits.
  ['l { n: "a" } l { n: "b" }', "set", ['l[n="b"].x', 1], 'l { n: "a" } l { n: "b" x: 1 }'],
  ["l: [{ p { k: A } }, { p { k: B } }]", "delete", ["l[p.k=A]"], "l: [{ p { k: B } }]"],
  ["l { n: 0x10 } l {}", "delete", [["l", { n: 16 }]], "l {}"],
  [
    "# proto-file: a\n\n# c\na: 1\n",
    "insertBefore",
    ["a", 0],
    "# proto-file: a\n\na: 0\n# c\na: 1\n",
  ],
  ["a: [1, 3]", "insertAfter", ["a[0]", 2], "a: [1, 2, 3]"],
  ["a: [1, 3] # c\nz: 1", "insertAfter", ["a[0]", 2, "b"], "a: [1, 3] # c\nb: 2\nz: 1"],
  ["a : 1 # c\n[p . e] {} a: [2]", "rename", ["a", "b"], "b : 1 # c\n[p . e] {} b: [2]"],
  ["a: 1[p . e] {}", "rename", ["[p.e]", "e"], "a: 1 e {}"],
  ["a: 1 # x\n# y\nb: 2\n", "moveBefore", ["b", "a"], "# y\nb: 2\na: 1 # x\n"],
  [
    "# c\na {\n  x: 1\n}\nb {\n  y: 2\n}\n",
    "moveAfter",
    ["a", "b.y"],
    "b {\n  y: 2\n  # c\n  a {\n    x: 1\n  }\n}\n",
  ],
  [
    "# old\na: 1 # old\n",
    "setComments",
    ["a", { leading: "x\ny: 2" }],
    "# x\n# y: 2\na: 1 # old\n",
  ],
  ["m { a: 1 b: 2 }", "setComments", ["m.a", { trailing: "x" }], "m { a: 1  # x\n  b: 2 }"],
  ["a: 1 b: 2", "setComments", ["b", { leading: "x" }], "a: 1\n# x\nb: 2"],
  ["# (c) A\na: 1\n", "setComments", ["a", { leading: "x" }], "# (c) A\n\n# x\na: 1\n"],
  ["a: [2]", "insertBefore", ["a", 1], "a: [1, 2]"],
  ["a: [2]", "insertAfter", ["a", 3], "a: [2, 3]"],
  ["a: 1 b: 2", "moveAfter", ["a", "a"], "a: 1 b: 2"],
  [
    "a: [\n  1\n]\nm {\n  b: 2\n}\n",
    "moveAfter",
    ["a", "m.b"],
    "m {\n  b: 2\n  a: [\n    1\n  ]\n}\n",
  ],
  ["a: 1e+5", "set", ["a", 2000], "a: 2e+3"],
  ["a: 1e5", "set", ["a", 2000], "a: 2e3"],
  ["a: 0", "set", ["a", -0], "a: -0.0"],
  ["a: 1", "set", ["a", -Infinity], "a: -inf"],
  ["a: '\\x41'", "set", ["a", bytes("A")], "a: '\\x41'"],
  ["m { k: A }", "set", ["k", "A"], "m { k: A }\nk: A"],
  ["l { n: 'a-1' } l {}", "delete", ["l[n=a-1]"], "l {}"],
  [
    "l { n: 1 a: 1 b: 1 } # x\nl { n: 2 a: 2 b: 2 } # y\n",
    "set",
    [
      "l",
      [
        { n: 3, a: 2, b: 2 },
        { n: 1, a: 3, b: 3 },
      ],
    ],
    "l { n: 3 a: 2 b: 2 } # y\nl { n: 1 a: 3 b: 3 } # x\n",
  ],
  ["# old\na: 1 # old\n", "setComments", ["a", { leading: null, trailing: null }], "a: 1\n"],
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
  expect(() => doc.rename("b", "c: 1 d")).toThrow(TypeError);
  expect(() => doc.moveAfter("a", "a[0]")).toThrow(TypeError);
  expect(() => doc.setComments("a", { leading: "x", trailing: "y\nz" })).toThrow(TypeError);
  expect(() => doc.setComments("a", { leading: "\0" })).toThrow("cannot be written in a comment");
  expect(() => doc.set("a[0]", [1])).toThrow("cannot be set to an array");
  expect(() => doc.append("a[0]", 1)).toThrow("takes the path of a field");
  expect(() => doc.rename("a[0]", "c")).toThrow("no name of its own");
  expect(() => doc.set(Array(102).fill("c"), 1)).toThrow("the path nests deeper");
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

test("a field may have the name of a property that JavaScript or Long gives a meaning", () => {
  const text = "__isLong__: true\na {\n  __isLong__: true\n  b {\n    toString: 1\n  }\n}\n";
  expect(stringify(parse(text))).toBe(text);
  expect(errorOf(() => parseDocument(text).get("a[b=1]")).code).toBe("PATH_NOT_FOUND");
});

test("a selector that fits twice is told the index of the first", () => {
  const doc = parseDocument("l { n: 0 } l { n: 1 } l { n: 1 }");
  expect(errorOf(() => doc.delete("l[n=1]")).hint).toBe('use an index, as in "l[1]"');
});

test("a value of 20,000 levels can be compared with the deepest new one", () => {
  const nest = (levels) => `${"a {".repeat(levels)}${"}".repeat(levels)}`;
  const options = { recursionLimit: Infinity };
  const doc = parseDocument(`${nest(20_000)} a {}`, options);
  expect(doc.has("a[a=1]")).toBe(false);
  doc.set("a", [{}, parse(nest(999), options), {}]);
  expect(doc.fields.map(({ fields }) => fields.length)).toEqual([0, 1, 0]);
});

test("a long list on one line can be set", () => {
  const numbers = [...Array(30_000).keys()];
  const doc = parseDocument(`a: [${numbers.join(", ")}]`);
  doc.set("a", numbers.reverse());
  expect(String(doc) === `a: [${numbers.join(", ")}]`).toBe(true);
});

test("stringify writes what parse reads, in the layout of format", () => {
  forAll([documents, fc.constantFrom("needed", "scalars")], (text, lists) => {
    const written = stringify(parse(text), { lists });
    expect(parse(written)).toEqual(parse(text));
    expect(format(written)).toBe(written);
  });
  const value = { a: [1, 2], b: [{ c: enumValue("X") }], d: undefined };
  expect(stringify(value, { lists: "never" })).toBe("a: 1\na: 2\nb {\n  c: X\n}\n");
  expect(stringify(value, { lists: "scalars" })).toBe("a: [1, 2]\nb: [\n  {\n    c: X\n  }\n]\n");
  expect(() => stringify({ "a: 1 b": 2 })).toThrow(TypeError);
  expect(() => stringify([])).toThrow("the top level");
  expect(() => stringify({}, { lists: "always" })).toThrow("lists must be");
});
