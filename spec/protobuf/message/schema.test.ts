// What all runtimes share. The expected messages are protoc's.
import { describe, expect, test } from "vitest";
import { protocEncode } from "../../../scripts/support/protoc.js";
import { loadSchema, runtimesOf } from "../../../scripts/support/schema.js";
import { folderWith } from "../../support/command.js";
import { described, errorOf, fixture } from "../../support/helpers.js";
import { RUNTIMES, schema } from "../../support/schemas.js";

const encoded = (type, text) => protocEncode(schema, `demo.${type}`, text);

test.each([
  ["Net", fixture("net.txtpb")],
  ["Kinds", "small: -0x80000000 small_count: 4294967295 large: -9223372036854775808"],
  ["Kinds", "large_count: 18446744073709551615 big_id: 9007199254740993 maybe: 0"],
  ["Kinds", "ratio: 0.1 precise: -inf flag: t text: 'é' \"\\u20ac\" data: '\\377'"],
  ["Kinds", "colour: COLOUR_BLUE child < colour: 7 > branch: {}"],
  ["Kinds", "numbers: 1 numbers: [2, 3] numbers: [] children [{}, { word: '' }] children {}"],
  ["Kinds", "counts { key: 'a' value: 1 } counts [{ value: 2 }, { key: 'a' }]"],
  ["Kinds", "by_id { key: -5 } by_flag { value: 1 } by_flag { key: true value: COLOUR_RED }"],
  ["Kinds", "packed { [type.googleapis.com/demo.Param] { decay: 2 } }"],
  ["Kinds", "packed { type_url: 'a/b' value: '\\010' } boxed { value: 3 }"],
  ["Kinds", "free_form { fields { key: 'a' value { list_value { values { null_value: 0 } } } } }"],
  ["Kinds", "old_name { anything: [1, 2] } mixedCase: 1"],
  ["Legacy", "id: 0 level: 2 Extra { size: 2 } next { id: 1 extra {} }"],
  [
    "Legacy",
    "id: 1 [demo.short_note]: 'x' [demo.marks]: [1] [demo.marks]: 2 [demo.twin] { id: 2 }",
  ],
  ["Edition", "id: 0 shut: ONLY Part { size: 1 }"],
])("%s reads %j as protoc does", (type, text) => {
  const expected = encoded(type, text);
  for (const runtime of RUNTIMES) {
    expect(runtime[type].same(runtime[type].read(text), expected), runtime.name).toBe(true);
    expect(runtime[type].check(text)).toEqual([]);
  }
});

// The "^" marks where the error starts.
test.each([
  ["Kinds", "child { ^smal: 1 }", "UNKNOWN_FIELD", "child.smal", /did you mean "small"/],
  ["Kinds", "counts { ^kye: '' }", "UNKNOWN_FIELD", "counts[0].kye", /did you mean "key"/],
  ["Kinds", "counts { ^[a.b]: 1 }", "UNKNOWN_EXTENSION", "counts[0].[a.b]", /registry|load/],
  ["Kinds", "^by-flag { key: t }", "UNKNOWN_FIELD", "by", /did you mean "by_flag"/],
  ["Kinds", "^Text: ''", "UNKNOWN_FIELD", "Text", /did you mean "text"/],
  ["Kinds", "colour: ^colour_red", "UNKNOWN_ENUM_VALUE", "colour", /"COLOUR_RED"/],
  ["Kinds", "colour: ^BLUE", "UNKNOWN_ENUM_VALUE", "colour", /"COLOUR_BLUE"/],
  ["Kinds", "colour: ^'COLOUR_RED'", "UNEXPECTED_TOKEN", "colour", /without quotes/],
  ["Kinds", "numbers: [1, ^'2']", "UNEXPECTED_TOKEN", "numbers[1]", /without quotes/],
  ["Kinds", "children {} children { text: ^hi }", "UNEXPECTED_TOKEN", "children[1].text", /quotes/],
  ["Kinds", "text: ^“hi”", "INVALID_CHARACTER", "text", /typographic/],
  ["Kinds", "small: ^${N}", "UNEXPECTED_TOKEN", "small", /placeholder/],
  ["Kinds", "small: ^'${N}'", "UNEXPECTED_TOKEN", "small", /placeholder/],
  ["Kinds", "numbers ^[]", "UNEXPECTED_TOKEN", "numbers", /":"/],
  ["Kinds", "children: [{} ^{}]", "UNEXPECTED_TOKEN", "children[0]", /comma/],
  ["Known", "wait: ^'soon'", "UNEXPECTED_TOKEN", "wait", /seconds: \.\.\. nanos: \.\.\./],
  ["Kinds", "small: ^1.5", "UNEXPECTED_TOKEN", "small", /integer has no point/],
  ["Kinds", "ratio: 0,^25", "UNKNOWN_FIELD", "25", /fraction takes "."/],
  ["Kinds", "flag: ^TRUE", "UNEXPECTED_TOKEN", "flag", /"true"/],
  ["Kinds", "boxed: ^3", "UNEXPECTED_TOKEN", "boxed", /wrapper/],
  ["Kinds", "small: ^[1]", "UNEXPECTED_TOKEN", "small", /not repeated/],
  ["Kinds", "text ^{}", "UNEXPECTED_TOKEN", "text", /^$/],
  ["Kinds", "small_count: ^-1", "OUT_OF_RANGE", "small_count", /^$/],
  ["Kinds", "text: 'a^\\377'", "INVALID_UTF8", "text", /bytes/],
  ["Kinds", "small: 1 ^small: 1", "DUPLICATE_FIELD", "small", /remove/],
  ["Kinds", "word: '' ^branch {}", "ONEOF_CONFLICT", "branch", /only one/],
  ["Kinds", "packed { ^[x.y/Param] {} }", "UNKNOWN_TYPE", "packed.[x.y/Param]", /demo.Param/],
  ["Kinds", "child { ^[x.y/demo.Param] {} }", "UNKNOWN_FIELD", "child.[x.y/demo.Param]", /^$/],
  [
    "Kinds",
    "packed { [a/demo.Net] {} ^[a/demo.Net] {} }",
    "DUPLICATE_FIELD",
    "packed.[a/demo.Net]",
    /remove/,
  ],
  [
    "Kinds",
    "packed { value: 'a' ^[a/demo.Net] {} }",
    "DUPLICATE_FIELD",
    "packed.[a/demo.Net]",
    /remove/,
  ],
  ["Kinds", "small: ^", "UNEXPECTED_END", "small", /value is missing/],
  ["Legacy", "id: 1 level: ^3", "UNKNOWN_ENUM_VALUE", "level", /LOW, HIGH/],
  ["Legacy", "id: 1 next ^{}", "MISSING_FIELD", "next.id", /allowPartial/],
  ["Legacy", "id: 1 ^[demo.mark]: 1", "UNKNOWN_EXTENSION", "[demo.mark]", /\[demo.marks\]/],
  ["Edition", "id: 1 shut: ^0", "UNKNOWN_ENUM_VALUE", "shut", /ONLY/],
])("%s refuses %j, with one error", (type, marked, code, path, hint) => {
  const text = marked.replace("^", "");
  for (const runtime of RUNTIMES) {
    const error = errorOf(() => runtime[type].read(text));
    expect(error, runtime.name).toMatchObject({ code, path, start: marked.indexOf("^") });
    expect(error.hint ?? "").toMatch(hint);
    expect(runtime[type].check(text).map(described)).toEqual([described(error)]);
  }
});

test("a map's value may be left out, unless it has required fields", () => {
  const folder = folderWith({
    "m.proto": `syntax = "proto2"; message Item { required int32 x = 1; }
      message M { map<int32, bytes> data = 1; map<int32, Item> items = 2; }`,
  });
  const maps = loadSchema(folder);
  const expected = protocEncode(maps, "M", "data { key: 1 }");
  for (const { name, same, read, merge } of runtimesOf(maps, "M")) {
    expect(same(read("data { key: 1 }"), expected), name).toBe(true);
    const target = read("items { key: 1 value { x: 1 } }");
    expect(errorOf(() => merge(target, "items { key: 1 }"))).toMatchObject({
      code: "MISSING_FIELD",
      path: "items[0].value",
    });
  }
});

test("an extension that protobuf-es refuses to encode is a ParseError", () => {
  const read = () => RUNTIMES[0].Legacy.read("[demo.twin] {}", { allowPartial: true });
  expect(errorOf(read)).toMatchObject({ code: "INVALID_VALUE", cause: expect.any(Error) });
});

describe.each(RUNTIMES)("$name", ({ Net, Kinds, Legacy }) => {
  test("an error gives the expected type, or the place of the first", () => {
    const reason = (text) => errorOf(() => Kinds.read(text)).reason;
    expect(reason("large: x")).toBe('expected a value of type sint64 for "large", found "x"');
    expect(reason("\n small: 1 small: 2")).toMatch("at line 2, column 2");
    expect(reason("\n word: '' branch {}")).toMatch('"word", at line 2, column 2');
    const related = (text) => errorOf(() => Kinds.read(text)).related;
    expect(related("\n small: 1 small: 2")).toMatchObject([{ line: 2, start: 2, end: 7 }]);
    expect(related("\n word: '' branch {}")).toMatchObject([{ line: 2, start: 2, end: 6 }]);
  });

  test("allowPartial lets required fields be missing", () => {
    expect(errorOf(() => Legacy.read("")).code).toBe("MISSING_FIELD");
    expect(Legacy.read("level: LOW", { allowPartial: true }).level).toBe(0);
  });

  test("allowUnknownFields skips, and warns", () => {
    const paths = [];
    const options = { allowUnknownFields: true, onWarning: (warning) => paths.push(warning.path) };
    const text = "x { y: [1] } id: 1 [no.such]: 2 level: MIDDLE levels { key: 'a' value: MIDDLE }";
    expect(Legacy.same(Legacy.read(text, options), encoded("Legacy", "id: 1"))).toBe(true);
    expect(paths).toEqual(["x", "[no.such]", "level", "levels[0].value"]);
  });

  test("recursionLimit also covers skipped values and Any", () => {
    const options = { recursionLimit: 2, allowUnknownFields: true };
    expect(Kinds.check("child { x {} }", options)).toEqual([]);
    for (const text of ["x { x { x {} } }", "packed { [a/demo.Kinds] { child {} } }"]) {
      expect(errorOf(() => Kinds.read(text, options)).reason).toMatch("recursionLimit");
    }
  });

  test("merging overwrites scalars, merges messages and extends lists", () => {
    const target = Kinds.read(`small: 1 text: "a" numbers: 1 child { small: 1 } word: "w"
      counts { key: "a" value: 1 } boxed { value: 1 } free_form { fields { key: "a" value { bool_value: true } } }`);
    const merged = Kinds.merge(
      target,
      `small: 2 numbers: 2 child { flag: true } branch {} boxed {}
      counts { key: "b" value: 2 } free_form { fields { key: "b" value { number_value: 2 } } }`,
    );
    const expected = `small: 2 text: "a" numbers: [1, 2] child { small: 1 flag: true } branch {}
      counts [{ key: "a" value: 1 }, { key: "b" value: 2 }] boxed { value: 1 }
      free_form { fields [{ key: "a" value { bool_value: true } }, { key: "b" value { number_value: 2 } }] }`;
    expect(merged).toBe(target);
    expect(Kinds.same(merged, encoded("Kinds", expected))).toBe(true);
  });

  test("merging extends extensions, and counts the required fields that the target has", () => {
    const merged = Legacy.merge(Legacy.read("id: 1 [demo.marks]: 1"), "[demo.marks]: 2");
    expect(Legacy.same(merged, encoded("Legacy", "id: 1 [demo.marks]: [1, 2]"))).toBe(true);
  });

  test("the content of an Any needs its required fields, even in a merge", () => {
    const merge = () => Kinds.merge(Kinds.read(""), "packed { [a/demo.Layer] {} }");
    expect(errorOf(merge).code).toBe("MISSING_FIELD");
  });

  test("messages share nothing", () => {
    Kinds.read("numbers: 1 counts { key: 'a' } word: 'a'");
    expect(Kinds.same(Kinds.read(""), new Uint8Array())).toBe(true);
  });

  test("a map key called __proto__ is just a key", () => {
    const { counts } = Kinds.read("counts { key: '__proto__' value: 1 }");
    expect(Object.entries(counts)).toEqual([["__proto__", 1]]);
  });

  test("five mistakes give five errors", () => {
    const errors = Net.check(fixture("mistakes.txtpb"));
    expect(errors.map(({ line, code }) => `${line} ${code}`)).toEqual([
      "4 INVALID_CHARACTER",
      "7 UNEXPECTED_TOKEN",
      "11 UNEXPECTED_TOKEN",
      "13 UNKNOWN_FIELD",
      "15 DUPLICATE_FIELD",
    ]);
  });
});
