// ProtoJSON. What a text means is given in text format, which protoc encodes.
import * as runtime from "@bufbuild/protobuf";
import fc from "fast-check";
import { compileProtos } from "lookingat/proto";
import { checkJsonString, fromJsonString } from "lookingat/protobuf-es";
import { describe, expect, test } from "vitest";
import { mutate } from "../../../scripts/fuzz/mutate.js";
import { protocEncode } from "../../../scripts/support/protoc.js";
import { randomSource } from "../../../scripts/support/random.js";
import { cut, described, errorOf, fixture, forAll, outcome } from "../../support/helpers.js";
import { RUNTIMES, schema } from "../../support/schemas.js";

const [es, js] = RUNTIMES;
const url = (name) => `"@type": "x/${name}"`;

// biome-ignore format: a table
test.each([
  ["Kinds", '{"large": 9007199254740993}', "large: 9007199254740993"],
  ["Kinds", '{"large": "9007199254740993.0"}', "large: 9007199254740993"],
  ["Kinds", '{"large": "1.234567890123456789e18"}', "large: 1234567890123456789"],
  ["Kinds", '{"large": -922337203685477580800e-2}', "large: -9223372036854775808"],
  ["Kinds", '{"largeCount": 18446744073709551615, "small_count": -0}', "large_count: 18446744073709551615"],
  ["Kinds", '{"maybe": 0e999999999999, "small": "-0"}', "maybe: 0"],
  ["Kinds", '{"precise": 12345678901234567000, "ratio": 3.4028235e+38}', "precise: 12345678901234567000 ratio: 3.4028234e38"],
  ["Kinds", '{"ratio": 1.00000017881393432617187499, "precise": -0}', "ratio: 1.0000001 precise: -0.0"],
  ["Kinds", '{"ratio": "-Infinity", "precise": "1e-2"}', "ratio: -inf precise: 0.01"],
  ["Kinds", '{"\\u0074ext": "\\ud83d\\ude00", "data": "-_8"}', 'text: "😀" data: "\\373\\377"'],
  ["Kinds", '{"word": null, "branch": {}, "texts": null, "child": null}', "branch {}"],
  ["Kinds", '{"byFlag": {"false": -2}, "byId": {"-1": {}}}', "by_flag { value: COLOUR_BLUE } by_id { key: -1 }"],
  ["Kinds", '\ufeff{"mixedCase": 1, "boxed": 0}', "mixedCase: 1 boxed {}"],
  ["Kinds", '{"colour": "-2", "byFlag": {"true": "7"}}', "colour: COLOUR_BLUE by_flag { key: true value: 7 }"],
  ["Kinds", '{"data": "YWJj\\r\\nZA=\\n=\\n"}', 'data: "abcd"'],
  ["Legacy", '{"id": 1, "level": "2"}', "id: 1 level: HIGH"],
  ["Legacy", '{"id": 1, "extra": {"size": 2}, "[demo.marks]": [3], "[demo.twin]": {"id": 4}}', "id: 1 Extra { size: 2 } [demo.marks]: 3 [demo.twin] { id: 4 }"],
  ["Known", '{"time": "1969-12-31T23:00:00.5-00:30", "wait": "-0.000000001s"}', "time { seconds: -1800 nanos: 500000000 } wait { nanos: -1 }"],
  ["Known", '{"time": "0001-01-01T00:00:00Z", "mask": "a.fooBar,b"}', 'time { seconds: -62135596800 } mask { paths: ["a.foo_bar", "b"] }'],
  ["Known", '{"values": null, "value": null, "@id": "a"}', 'value { null_value: NULL_VALUE } other_name: "a"'],
  ["Known", '{"values": {"a": null}, "list": [12345678901234567000, []]}', 'values { key: "a" value { null_value: 0 } } list { values { number_value: 12345678901234567000 } values { list_value {} } }'],
  ["Known", `{"packed": [{}, {"value": "1s", ${url("google.protobuf.Duration")}}]}`, 'packed {} packed { type_url: "x/google.protobuf.Duration" value: "\\010\\001" }'],
  ["Known", `{"packed": [{"packed": {"flag": true, ${url("demo.Kinds")}}, ${url("demo.Kinds")}}]}`, 'packed { type_url: "x/demo.Kinds" value: "\\252\\001\\022\\n\\014x/demo.Kinds\\022\\002\\070\\001" }'],
])("%s %s", (type, json, text) => {
  const expected = protocEncode(schema, `demo.${type}`, text);
  for (const { [type]: reader } of RUNTIMES) {
    expect(reader.same(reader.json.read(json), expected)).toBe(true);
    expect(reader.json.check(json)).toEqual([]);
  }
});

// "^" marks the place of the error.
// biome-ignore format: a table
test.each([
  ["Net", '{"layer":[{"name":"a"},{^"nmae":"b"}]}', "UNKNOWN_FIELD", "layer[1].nmae", /did you mean "name"/],
  ["Kinds", '{"large": ^9007199254740993.000000000000000000001}', "INVALID_VALUE", "large", /fraction/],
  ["Kinds", '{"numbers": [1, ^"1e-400"]}', "INVALID_VALUE", "numbers[1]", /fraction/],
  ["Kinds", '{"large": ^9223372036854775808}', "OUT_OF_RANGE", "large", /sint64/],
  ["Kinds", '{"small": ^1e999999999}', "OUT_OF_RANGE", "small", /int32/],
  ["Kinds", '{"ratio": ^3.5e38}', "OUT_OF_RANGE", "ratio", /too large for a float/],
  ["Kinds", '{"freeForm": {"a": [^1e999]}}', "OUT_OF_RANGE", 'freeForm["a"][0]', /double/],
  ["Kinds", '{"data": ^"YQ=x"}', "INVALID_VALUE", "data", /base64/],
  ["Kinds", '{"text": ^"\\ud83d"}', "INVALID_UTF8", "text", /surrogate/],
  ["Kinds", '{"colour": ^"RED"}', "UNKNOWN_ENUM_VALUE", "colour", /COLOUR_RED/],
  ["Kinds", '{"colour": ^"2147483648"}', "UNKNOWN_ENUM_VALUE", "colour", /2147483648/],
  ["Kinds", '{"colour": ^"1.5"}', "UNKNOWN_ENUM_VALUE", "colour", /1.5/],
  ["Legacy", '{"id": 1, "level": ^"1"}', "UNKNOWN_ENUM_VALUE", "level", /LOW, HIGH/],
  ["Kinds", '{"data": ^"two words!\\n"}', "INVALID_VALUE", "data", /base64/],
  ["Kinds", '{"flag": ^"true"}', "UNEXPECTED_TOKEN", "flag", /without quotes/],
  ["Kinds", '{"texts": ^"a"}', "UNEXPECTED_TOKEN", "texts", /repeated/],
  ["Kinds", '{"children": [^null]}', "UNEXPECTED_TOKEN", "children[0]", /not inside a list/],
  ["Kinds", '{"small": 1^,}', "UNEXPECTED_TOKEN", undefined, /trailing comma/],
  ["Kinds", '{"numbers": [1^, ]}', "UNEXPECTED_TOKEN", "numbers", /trailing comma/],
  ["Kinds", '{"small": 1 ^"flag": true}', "UNEXPECTED_TOKEN", undefined, /comma may be missing/],
  ["Kinds", '{"small": 1, ^// it\'s "a\n"flag": true}', "INVALID_CHARACTER", undefined, /no comments/],
  ["Kinds", '{"small": ^/* a, } */ 1}', "INVALID_CHARACTER", "small", /no comments/],
  ["Kinds", "{^'small': 1}", "INVALID_CHARACTER", undefined, /double quotes/],
  ["Kinds", '{"text": ^\'a, "b}\'}', "INVALID_CHARACTER", "text", /double quotes/],
  ["Kinds", "{^small: 1}", "UNEXPECTED_TOKEN", undefined, /key in double quotes/],
  ["Kinds", '{"ratio": ^NaN}', "UNEXPECTED_TOKEN", "ratio", /string "NaN"/],
  ["Kinds", '{"flag": ^True}', "UNEXPECTED_TOKEN", "flag", /lower case/],
  ["Kinds", '{"child": ^None}', "UNEXPECTED_TOKEN", "child", /writes it null/],
  ["Kinds", '{"text": "a "^b" c", "small": 1}', "UNEXPECTED_TOKEN", undefined, /is written \\"/],
  ["Kinds", '{"text": ^"a,\n"small": 1}', "UNCLOSED_STRING", "text", /span lines/],
  ["Kinds", '{"smallCount": 1, ^"small_count": null}', "DUPLICATE_FIELD", "small_count", /line 1, column 2/],
  ["Kinds", '{"byId": {"1": {}, ^"1e0": {}}}', "DUPLICATE_FIELD", 'byId["1e0"]', /line 1, column 11/],
  ["Kinds", '{"byId": {^"a": {}}}', "UNEXPECTED_TOKEN", "byId", /key of type int64/],
  ["Kinds", '{"word": "", ^"branch": {}}', "ONEOF_CONFLICT", "branch", /choice/],
  ["Kinds", '{"packed": ^{"small": 1}}', "MISSING_FIELD", "packed", /@type/],
  ["Kinds", '{"packed": {"small": 1, "@type": ^"x/demo.Kind"}}', "UNKNOWN_TYPE", "packed", /demo.Kinds/],
  ["Kinds", '{"packed": {"@type": ^"demo.Kinds"}}', "INVALID_NAME", "packed", /type.googleapis.com\/demo.Kinds/],
  ["Kinds", `{"packed": {${url("demo.Kinds")}, ^"smal": 1}}`, "UNKNOWN_FIELD", "packed.smal", /"small"/],
  ["Kinds", `{"packed": ^{${url("google.protobuf.Duration")}}}`, "MISSING_FIELD", "packed", /"value"/],
  ["Kinds", '{"numbers": [1, 2^}', "UNCLOSED_BRACKET", "numbers", /"\[" at line 1, column 13/],
  ["Kinds", '{"child": {"child": {^', "UNCLOSED_BRACKET", "child.child", /column 21/],
  ["Kinds", "{}\n^{}", "UNEXPECTED_TOKEN", undefined, /one message a line/],
  ["Kinds", "^# proto-file: a\nsmall: 1\nchild { flag: true }", "INVALID_CHARACTER", undefined, /text format/],
  ["Kinds", "^", "UNEXPECTED_END", undefined, /a value/],
  ["Kinds", '{^"a\\u001b[2J": 1}', "UNKNOWN_FIELD", "a\\u001B[2J", /a\\u001B/],
  ["Legacy", '{"id": 1, "next": ^{"id": null}}', "MISSING_FIELD", "next.id", /allowPartial/],
  ["Known", '{"time": ^"2024-02-01 00:00:00Z"}', "INVALID_VALUE", "time", /such as "2024/],
  ["Known", '{"time": ^"2023-02-29T00:00:00Z"}', "INVALID_VALUE", "time", /not exist.* 28 days/],
  ["Known", '{"time": ^"0004-02-30T00:00:00Z"}', "INVALID_VALUE", "time", /not exist.* 29 days/],
  ["Known", '{"time": ^"2023-31-01T00:00:00Z"}', "INVALID_VALUE", "time", /no month 31/],
  ["Known", '{"time": ^"2016-12-31T23:59:60Z"}', "INVALID_VALUE", "time", /23:59:60 does not/],
  ["Kinds", '{^"choice": {"word": "a"}}', "UNKNOWN_FIELD", "choice", /oneof.*: word, branch$/],
  ["Kinds", '{"data": ^[1, 2, 300]}', "UNEXPECTED_TOKEN", "data", /string in base64/],
  ["Known", '{"time": ^{"seconds": 1}}', "UNEXPECTED_TOKEN", "time", /such as "2024/],
  ["Known", '{"time": ^"0001-01-01T00:00:00+00:01"}', "OUT_OF_RANGE", "time", /years 1 to 9999/],
  ["Known", '{"wait": ^"5m"}', "INVALID_VALUE", "wait", /"90s"/],
  ["Known", '{"wait": ^"315576000001s"}', "OUT_OF_RANGE", "wait", /315576000000 seconds/],
  ["Legacy", '{"id": 1, ^"[demo.mark]": 1}', "UNKNOWN_EXTENSION", "[demo.mark]", /\[demo.marks\]/],
  ["Kinds", '{"small" ^= 1, "flag": true}', "INVALID_CHARACTER", "small", /":"/],
  ["Known", '{"mask": ^"name, giftWrap"}', "INVALID_VALUE", "mask", /no spaces/],
  ["Known", '{"mask": ^"foo_bar"}', "INVALID_VALUE", "mask", /camel case/],
])("%s %j has one mistake", (type, marked, code, path, words) => {
  const json = marked.replace("^", "");
  for (const { [type]: reader } of [es, js]) {
    const error = errorOf(() => reader.json.read(json));
    expect(error).toMatchObject({ start: marked.indexOf("^"), code, path });
    expect(`${error.reason} ${error.hint}`).toMatch(words);
    expect(reader.json.check(json).map(described)).toEqual([described(error)]);
  }
});

test("a check finds each independent mistake, up to maxErrors", () => {
  const lines = [
    '"smal": {"a": [1]}',
    '"ratio": NaN',
    '"texts": [1]',
    "'flag': true",
    '"child": {"text": 1}',
  ];
  const json = `{\n${lines.join(",\n")},\n}`;
  expect(es.Kinds.json.check(json).map(({ line }) => line)).toEqual([2, 3, 4, 5, 6, 6]);
  expect(es.Kinds.json.check(json, { maxErrors: 2 }).at(-1).code).toBe("LIMIT_EXCEEDED");
});

test("ignoreUnknownFields skips fields and enum values, and warns of each", () => {
  const json = '{"a": [{"b": 1}], "byFlag": {"true": "X"}, "colour": "Y", "small": 1}';
  const paths = [];
  const options = { ignoreUnknownFields: true, onWarning: ({ path }) => paths.push(path) };
  expect(es.Kinds.json.read(json, options)).toEqual(es.Kinds.read("small: 1"));
  expect(paths).toEqual(["a", 'byFlag["true"]', "colour"]);
  expect(errorOf(() => es.Kinds.json.read('{"a": [1,]}', options)).hint).toMatch(/comma/);
});

test("a skipped key does not stand for a required field that it resembles", () => {
  const options = { ignoreUnknownFields: true, onWarning() {} };
  expect(errorOf(() => es.Legacy.json.read('{"ID": 1}', options)).code).toBe("MISSING_FIELD");
});

test("a key is data, whatever its name", () => {
  const { counts, freeForm } = es.Kinds.json.read(
    '{"counts": {"__proto__": 1}, "freeForm": {"__proto__": {"a": 1}}}',
  );
  expect([counts, freeForm].map(Object.entries)).toEqual([
    [["__proto__", 1]],
    [["__proto__", { a: 1 }]],
  ]);
});

// biome-ignore format: a table
test.each([
  ["Kinds", '{"small": 1, "maybe": 2, "child": {"small": 3}, "texts": ["a"], "counts": {"a": 1, "b": 2}, "word": "w", "boxed": 1, "freeForm": {"a": {"b": 1}, "c": 2}}',
    '{"small": null, "maybe": null, "child": {"flag": true}, "texts": ["b"], "counts": {"a": 3}, "branch": {}, "boxed": 0, "freeForm": {"a": {"d": 1}}, "numbers": null}'],
  ["Known", '{"wait": "1.5s", "mask": "a", "value": {"a": 1}, "list": [1]}', '{"wait": "2.25s", "mask": "b", "value": {"b": 2}, "list": [2]}'],
])("a merge into %s gives what protobuf-es's own gives", (type, first, second) => {
  const desc = es[type].type;
  const expected = runtime.mergeFromJsonString(desc, runtime.fromJsonString(desc, first), second);
  expect(es[type].json.merge(es[type].json.read(first), second)).toStrictEqual(expected);
  const { json, same } = js[type];
  expect(same(json.merge(json.read(first), second), runtime.toBinary(desc, expected))).toBe(true);
});

describe("limits", () => {
  test.each([
    ['{"child":', "}"],
    ['{"unknown":[', "]}"],
    ['{"packed":', `,${url("demo.Kinds")}}`],
  ])("nesting of %s stops at recursionLimit, which can be raised past any stack", (open, close) => {
    const nested = (depth) =>
      `{"packed":${open.repeat(depth)}{}${close.repeat(depth)}}`.replace(
        '"packed"',
        open.includes("packed") ? '"packed"' : '"child"',
      );
    const options = { ignoreUnknownFields: true };
    expect(errorOf(() => es.Kinds.json.read(nested(100), options)).code).toBe("LIMIT_EXCEEDED");
    expect(es.Kinds.json.check(nested(20_000), { ...options, recursionLimit: 1e5 })).toEqual([]);
  });

  test("the first of two keys is found, however far back the chunks have left it", () => {
    const entries = Array.from({ length: 9000 }, (_, i) => `"k${i}": 1,\n`).join("");
    const [error] = es.Kinds.json.check(cut(`{"counts": {\n${entries}"k0": 2}}`, [1000]));
    expect([error.line, error.related[0].line]).toEqual([9002, 2]);
  });
});

test("a mutant gives the same in chunks, and with no fast lane; and a check agrees", () => {
  const sizes = fc.array(fc.integer({ min: 1, max: 60 }), { minLength: 1, maxLength: 4 });
  const holds = (seed, chunkSizes) => {
    const json = mutate(fixture("kinds.json"), randomSource(seed));
    const { read, check } = RUNTIMES[seed % 2].Kinds.json;
    const all = (input, options) => [
      outcome(() => read(input, options)),
      check(input, options).map(described),
    ];
    const [first, errors] = all(json, { fastLane: false });
    expect(all(json)).toStrictEqual([first, errors]);
    expect(all(cut(json, chunkSizes))).toStrictEqual([first, errors]);
    expect(errors.length > 0).toBe("error" in first);
    if (errors.length === 0) JSON.parse(json.replace(/^\ufeff/, ""));
  };
  forAll([fc.nat(), sizes], holds, 1500);
});

test("a float of any digits is the one that text format reads", () => {
  forAll(
    [fc.float({ noNaN: true, min: -1e6, max: 1e6 }), fc.nat(25), fc.boolean()],
    (float, digits, isTie) => {
      const next = new Float32Array(
        Uint32Array.of(new Uint32Array(Float32Array.of(float).buffer)[0] + 1).buffer,
      )[0];
      const text = (isTie ? (float + next) / 2 : float).toFixed(digits);
      expect(es.Kinds.json.read(`{"ratio":${text}}`).ratio).toBe(
        es.Kinds.read(`ratio: ${text}`).ratio,
      );
    },
    3000,
  );
});

test("a map's value may be a message with required fields", () => {
  const source = `syntax = "proto2";
    message Item { required int32 x = 1; }
    message Box { map<string, Item> items = 1; }`;
  const Box = runtime
    .createFileRegistry(compileProtos(["a.proto"], () => source))
    .getMessage("Box");
  const text = '{"items": {"a": {"x": 1}, "b": {"x": 2}}}';
  expect(fromJsonString(Box, text)).toEqual(runtime.fromJsonString(Box, text));
  const errors = checkJsonString(Box, '{"items": {"a": {}}}');
  expect(errors.map(({ code, path }) => [code, path])).toEqual([["MISSING_FIELD", 'items["a"].x']]);
});
