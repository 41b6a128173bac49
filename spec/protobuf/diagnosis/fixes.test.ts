import { Tokenizer } from "lookingat";
import { json } from "lookingat/dialects";
import { compileProtos } from "lookingat/proto";
import { format, parse } from "lookingat/textproto";
import { describe, expect, test } from "vitest";
import { cut, errorOf } from "../../support/helpers.ts";
import { RUNTIMES } from "../../support/schemas.ts";

const applied = (text, { edits }) =>
  edits.reduceRight(
    (all, edit) => all.slice(0, edit.start) + edit.text + all.slice(edit.end),
    text,
  );

/** A text with the suggestion of its error applied. */
function mended(text, run) {
  const { fix, hint } = errorOf(() => run(text));
  expect(hint).toMatch(/^did you mean/);
  expect(fix.safe).toBe(false);
  return applied(text, fix);
}

function mends(run, cases) {
  test.each(cases)("%s becomes %s", (wrong, right) => {
    expect(mended(wrong, run)).toBe(right);
    run(right);
  });
}

/** Each text has one mistake. Whole or in chunks, its fix gives the right text, which is valid. */
function fixes(read, safe, cases) {
  test.each(cases)(`%j becomes %j, ${safe ? "safely" : "if the user agrees"}`, (wrong, right) => {
    const { fix, hint } = errorOf(() => read(wrong));
    expect([applied(wrong, fix ?? { edits: [] }), fix?.safe], hint).toEqual([right, safe]);
    expect(errorOf(() => read(cut(wrong, [2]))).fix).toEqual(fix);
    read(right);
  });
}

/** No error of these texts has a fix that may be applied unasked. */
function leaves(check, texts) {
  test.each(texts)("%j has another reading", (text) => {
    const errors = check(text);
    expect(errors).not.toEqual([]);
    expect(errors.filter(({ fix }) => fix?.safe).map(({ message }) => message)).toEqual([]);
  });
}

const [{ Kinds, Known, Legacy }] = RUNTIMES;

const SAFE_IN_ANY_TEXT = [
  ["text: “a”", 'text: "a"'],
  ["text: ”a” small: 1", 'text: "a" small: 1'],
  ["text: „a“ # b", 'text: "a" # b'],
  ["text: «a»", 'text: "a"'],
  ["text: ＂a＂", 'text: "a"'],
  ['text: “a"', 'text: "a"'],
  ['text: "a”\nsmall: 1', 'text: "a"\nsmall: 1'],
  ["text: “”", 'text: ""'],
  ["text: “it's”", `text: "it's"`],
  ['text: ‘a "b"’', `text: 'a "b"'`],
  ["text: “a＼”", 'text: "a＼"'],
  ['text: “a \\" b”', 'text: "a \\" b"'],
  ["text: “http://a.b/#c, d: e”", 'text: "http://a.b/#c, d: e"'],
  ["text: 「a」", 'text: "a"'],
  ['texts: ["a", “b"]', 'texts: ["a", "b"]'],
  ["numbers: [1、2]", "numbers: [1,2]"],
  ["ratio: 1。5", "ratio: 1.5"],
  ['texts: [“a”, "b"]', 'texts: ["a", "b"]'],
  ["small:\u00a01", "small: 1"],
  ["child {\n\u3000\t\u00a0small: 1 }", "child {\n \t small: 1 }"],
  ["small: \u200b1", "small: 1"],
  ["small: 1\n\ufefflarge: 2", "small: 1\nlarge: 2"],
  ["small：1", "small:1"],
  ["small: 1；large: 2", "small: 1;large: 2"],
  ["numbers: [1，2]", "numbers: [1,2]"],
  ["child ｛ small: 1 }", "child { small: 1 }"],
  ["child { small: 1 ｝", "child { small: 1 }"],
  ["small: −1", "small: -1"],
  ["// a\nsmall: 1", "# a\nsmall: 1"],
  ["/// a\nsmall: 1", "## a\nsmall: 1"],
  ["//small: 1", "#small: 1"],
  ["text: 'a' // it's", "text: 'a' # it's"],
  ['text: // a\n"b"', 'text: # a\n"b"'],
  ["numbers: [1, // a\n2]", "numbers: [1, # a\n2]"],
  ["small: 1 /* a */", "small: 1 # a"],
  ["small: 1 /* a */ # b", "small: 1 # a # b"],
  ["/**/", "#"],
  ["/* a\n  b\n\nc */\nsmall: 1", "# a\n#   b\n#\n# c\nsmall: 1"],
  ["  /**\r\n   * a\r\n   */\r\nsmall: 1", "  #\r\n  # a\r\n  #\r\nsmall: 1"],
  ["  small: /* a */ 1\r\n", "  small: # a\r\n  1\r\n"],
  ["/* a\rb */ small: 1\r", "# a\r# b\rsmall: 1\r"],
  ["small = 1", "small: 1"],
  ["small=1", "small:1"],
  ["small := 1", "small : 1"],
  ["child = { small: 1 }", "child: { small: 1 }"],
  ["numbers: [1, 2,]", "numbers: [1, 2]"],
  ["children [{}, # a,\n]", "children [{} # a,\n]"],
  ['texts: ["http://a", "b#c",]', 'texts: ["http://a", "b#c"]'],
];

const SAFE_WITH_SCHEMA = [
  ["colour: COLOUR_RED small = 1", "colour: COLOUR_RED small: 1"],
  ["small 1", "small: 1"],
  ["small -1 # a", "small: -1 # a"],
  ['text "a" small: 1', 'text: "a" small: 1'],
  ['text"a"', 'text:"a"'],
  ["child { colour COLOUR_RED }", "child { colour: COLOUR_RED }"],
  ["child { colour: COLOUR_RED small 1 }", "child { colour: COLOUR_RED small: 1 }"],
  ["numbers [1, 2]", "numbers: [1, 2]"],
];

const UNSAFE_IN_ANY_TEXT = [
  ["text: ‘it’s’", "text: 'it’s'"],
  ["text: ‘it's’", "text: 'it\\'s'"],
  ['text: “say "hi"”', 'text: "say \\"hi\\""'],
  ["text: “a “b”, c”", 'text: "a “b”, c"'],
  ["text: “issue “#12” is open”", 'text: "issue “#12” is open"'],
  ["text: “{“a”: “b”}”", 'text: "{“a”: “b”}"'],
  ["colour: COLOUR_RED//a", "colour: COLOUR_RED#a"],
  ['small: 1// it\'s "a"', 'small: 1# it\'s "a"'],
  ["text: “a’", 'text: "a"'],
  ['text: "he said “hi”', 'text: "he said “hi"'],
  ["text: `a`", 'text: "a"'],
  ['text: "a\nsmall: 1', 'text: "a"\nsmall: 1'],
  ['text: a b"', 'text: "a b"'],
  ['text: "say "hi" twice"', 'text: "say \\"hi\\" twice"'],
  ['text: "a\\"', 'text: "a\\\\"'],
  ['text: "a \\q"', 'text: "a \\\\q"'],
  ['text: "C:\\temp\\data"', 'text: "C:\\\\temp\\\\data"'],
  ['text: "\\\\host\\share"', 'text: "\\\\\\\\host\\\\share"'],
  ["text: /usr/bin # a", 'text: "/usr/bin" # a'],
  ["text: 3d", 'text: "3d"'],
  ["text: //a:b", 'text: "//a:b"'],
  ["small == 1", "small: 1"],
  ["small: = 1", "small: 1"],
  ["small: １２", "small: 12"],
  ["```txtpb\nsmall: 1", "\nsmall: 1"],
  ["small: +1", "small: 1"],
  ["small: 09", "small: 9"],
  ["small: １", "small: 1"],
  ["small: \u00071", "small: 1"],
  ["ratio: 1,5\nsmall: 2", "ratio: 1.5\nsmall: 2"],
  ["ratio: 0,01", "ratio: 0.01"],
  ['"small": 1', "small: 1"],
  ["numbers: [1 2]", "numbers: [1, 2]"],
  ["small: 1 }", "small: 1 "],
  ["child { small: 1", "child { small: 1 }"],
  ["child {\nsmall: 1\n", "child {\nsmall: 1\n}\n"],
  ["child { small: 1 ]", "child { small: 1 }"],
  ["child\n  small: 1\n}", "child {\n  small: 1\n}"],
  ["child { small: }", "child {  }"],
  ["goo.gle/debugonly   small: 1", "small: 1"],
];

describe("text format with no schema", () => {
  fixes(parse, true, SAFE_IN_ANY_TEXT);
  test("the end of a long string or comment is found", () => {
    const words = "a ".repeat(10_000);
    for (const [wrong, right] of [
      [`a: “${words}”`, `a: "${words}"`],
      [`/*${words.repeat(10)}b*/`, `#${words.repeat(10)}b`],
    ]) {
      const { fix } = errorOf(() => parse(cut(wrong, [1000])));
      expect(fix.safe && applied(wrong, fix) === right).toBe(true);
    }
  });
  test("many apostrophes in a string with no end are not tried in every way", () => {
    expect(errorOf(() => parse(`a: ‘${"é'".repeat(200)}é`)).hint).toMatch(/typographic/);
  });
  fixes(parse, false, [
    ...SAFE_WITH_SCHEMA,
    ...UNSAFE_IN_ANY_TEXT,
    ["title: war and peace", 'title: "war and peace"'],
    ["[.a.b]: 1", "[a.b]: 1"],
  ]);
  leaves(
    (text) => [errorOf(() => parse(text))],
    [
      "cmd: run x=1",
      "title: chapter number 1",
      "title: HTTP error 404",
      "letters: A B C",
      "Copy code",
      "a: build //b:c",
      "a: [src/*, lib/*/]",
      "a: image/*\nb: */*",
      "name: Sora, Sora Sompeng",
      "a=: 1",
      "Copyright 2020 Some Company",
      "a: 1 0 0",
    ],
  );
});

describe("text format with a schema", () => {
  fixes(Kinds.read, true, [
    ...SAFE_IN_ANY_TEXT,
    ...SAFE_WITH_SCHEMA,
    ["numbers []", "numbers: []"],
    ["Small: 1", "small: 1"],
    ["smallCount: 1", "small_count: 1"],
    ["SMALL_COUNT: 1", "small_count: 1"],
    ["mixed_case: 1", "mixedCase: 1"],
    ["colour: colour_red", "colour: COLOUR_RED"],
    ["colour: ColourRed", "colour: COLOUR_RED"],
    ["flag: TRUE", "flag: true"],
    ["packed { [a.com/demo.kinds] {} }", "packed { [a.com/demo.Kinds] {} }"],
  ]);
  fixes(Kinds.read, false, [
    ...UNSAFE_IN_ANY_TEXT,
    ["small_: 1", "small: 1"],
    ["by-id {}", "by_id {}"],
    ["child { text: two words }", 'child { text: "two words" }'],
    ["texts: [a]", 'texts: ["a"]'],
    ['small: "1"', "small: 1"],
    ["small: 1.0", "small: 1"],
    ["ratio: 010", "ratio: 10"],
    ["child: null", ""],
    ["flag: yes", "flag: true"],
    ["boxed: 1", "boxed: { value: 1 }"],
    ["data: [1, 255, -1]", 'data: "\\x01\\xFF\\xFF"'],
  ]);
  fixes(Known.read, false, [['wait: "1.5s"', "wait: { seconds: 1 nanos: 500000000 }"]]);
  leaves(Kinds.check, [
    "text: //a:b\nsmall: 1",
    "text: http://a.b",
    'text: "build "//a:b" now"',
    'text: "see "/*" now"\nsmall: 1\nword: "a "*/" b"',
    "text: ‘the users’ small 80’",
    "text: <<EOF\nsmall = 1\nEOF",
    "text: |\n  small = 1",
    "text: '''\nsmall = 1\n'''",
    '/* a\ntext: "**/*.go"\n*/',
    'children "web" {}',
    "ratio: 1。",
    "text: \u200c إ",
    "text: “a “ „ « » b”",
    "text: {a = 1}",
    "text: see, small = 1",
    "texts: [\n  //a:b,\n  //c:d\n]",
    "text: /*/a/*/b",
    'text: "a word: "//b"',
    "text: “a word: “b”",
    'text: “a" # b”',
    'text: “a", b”',
    "text: ‘the users’ files: all’",
    'text: "a 5” disk\nsmall: 1',
    "text: 'the users’ own files\nsmall: 1",
    "texts: [\n  ＃ff0000\n]",
    'text: "one\n  small = 1 // two\n"',
    'text: """\n  small = 1\n"""',
    "text: `\n  small = 1\n`",
    "child small: 1 }",
    "small\n1",
    "small == 1",
    "small: 1\u00a0000",
    "small: 1\u200b0",
    "small: 1 /* a",
    "/* a /* b */ c */",
    "// a\rsmall: 1\n",
  ]);

  test.each(['text = “a"', 'text “a"', 'text： “a"'])("%j has a safe fix first", (text) => {
    expect(errorOf(() => Kinds.read(text)).fix.safe).toBe(true);
  });

  test("a comma in a comment is not taken for that of its list", () => {
    expect(Kinds.check("numbers: [1, // a,\n]").map(({ fix }) => fix.safe)).toEqual([true, false]);
  });

  test("the mistakes of a very long line, or beside apostrophes, are all safe at once", () => {
    for (const text of [
      'texts: "abcd"\u00a0'.repeat(400),
      "texts: “the users' one”\n".repeat(50),
    ]) {
      const errors = Kinds.check(text, { maxErrors: 1000 });
      expect(errors.filter(({ fix }) => fix.safe).length).toBe(text.split("texts").length - 1);
    }
  });

  test("a string that lacks its closing quote leaves only earlier fixes safe", () => {
    const errors = Kinds.check('large = 1\ntext: "a\nflag: t\nsmall = 1');
    expect(errors.map(({ fix }) => fix.safe)).toEqual([true, false, false]);
  });

  test("a name that may be of a later version of the schema is not fixed unasked", () => {
    const warnings = [];
    Kinds.read("Small: 1", { allowUnknownFields: true, onWarning: (it) => warnings.push(it) });
    expect(warnings.map(({ fix }) => fix.safe)).toEqual([false]);
  });
});

describe("the syntax and the values of JSON", () => {
  fixes(Kinds.json.read, true, [
    ['{“text”: "a"}', '{"text": "a"}'],
    ['{"text": “a \\" b”}', '{"text": "a \\" b"}'],
    ['{"text": "a”}', '{"text": "a"}'],
    ['{"text": ‘a’}', '{"text": "a"}'],
    [`{"text": 'it\\'s "b"'}`, `{"text": "it's \\"b\\""}`],
    ['{"byId": {1: {}}}', '{"byId": {"1": {}}}'],
    ['{"counts": {a-b.名: 1}}', '{"counts": {"a-b.名": 1}}'],
    ["{small: 1}", '{"small": 1}'],
    ['{"small":\u00a01}', '{"small": 1}'],
    ['{"small"：1}', '{"small":1}'],
    ['{"small": 1，"large": 2}', '{"small": 1,"large": 2}'],
    ['{"small" = 1}', '{"small": 1}'],
    ['{"small" 1}', '{"small": 1}'],
    ['{"child" {}}', '{"child": {}}'],
    ['{"small": 1,\n}', '{"small": 1\n}'],
    ['{"numbers": [1,]}', '{"numbers": [1]}'],
    ['{"flag": True}', '{"flag": true}'],
    ['{"SmallCount": 1}', '{"smallCount": 1}'],
    ['{"Small_Count": 1}', '{"small_count": 1}'],
    ['{"colour": "colour_red"}', '{"colour": "COLOUR_RED"}'],
  ]);
  fixes(Kinds.json.read, false, [
    ['{"text": “你好，“世界”啊”}', '{"text": "你好，“世界”啊"}'],
    ['{"small": 1 // a\n}', '{"small": 1\n}'],
    ['{/* a\nb */"small": 1}', '{"small": 1}'],
    ['{"small": 1 "large": 2}', '{"small": 1, "large": 2}'],
    ['{"small": 1', '{"small": 1 }'],
    ['{"numbers": [1}', '{"numbers": [1]}'],
    ['{"text": "a,\n"small": 1}', '{"text": "a",\n"small": 1}'],
    ['{"text": "say "hi" twice"}', '{"text": "say \\"hi\\" twice"}'],
    ['{"text": "C:\\data\\new"}', '{"text": "C:\\\\data\\\\new"}'],
    ['{"text": two words}', '{"text": "two words"}'],
    ['{"text": 12}', '{"text": "12"}'],
    ['{"ratio": NaN}', '{"ratio": "NaN"}'],
    ['{"ratio": -inf}', '{"ratio": "-Infinity"}'],
    ['{"ratio": +.5}', '{"ratio": 0.5}'],
    ['{"small": 0x1F}', '{"small": 31}'],
    ['{"small": None}', '{"small": null}'],
    ['{"flag": "True"}', '{"flag": true}'],
    ['{"numbers": 1}', '{"numbers": [1]}'],
    ['{"data": [104, 105]}', '{"data": "aGk="}'],
  ]);
  leaves(Kinds.json.check, [
    '{"text" "small": 1}',
    '{"text": True story}',
    '{"text": True}',
    '{"colour": TRUE}',
    `{"text": 'the users', all'}`,
    '{"text": a=b}',
    `{"text": {'a': 1}}`,
    '{"text": see, small: 1}',
    '{\n  "child": {\n    "small": 1\n  },\n  },\n  "large": 2\n}',
    '{"small": 1,=\n"large": 2}',
  ]);
});

describe("a near miss in text format", () => {
  mends(Kinds.read, [
    ["smal: 1", "small: 1"],
    ["\ufeffsmal: 1", "\ufeffsmall: 1"],
    ["sm-all: 1", "small: 1"],
    ["colour: RED", "colour: COLOUR_RED"],
    ["flag: ture", "flag: true"],
    ["packed { [a.com/demo.Kind] {} }", "packed { [a.com/demo.Kinds] {} }"],
    ["packed { [ a.com / demo.Kind ] {} }", "packed { [a.com/demo.Kinds] {} }"],
    ["packed { [demo.Kinds] {} }", "packed { [type.googleapis.com/demo.Kinds] {} }"],
  ]);
  test("the offsets hold in chunks", () => {
    const lead = "# a\r\n".repeat(3000);
    expect(mended(`${lead}smal: 1`, (text) => Kinds.read(cut(text, [3])))).toBe(`${lead}small: 1`);
  });
  mends(
    (text) => Legacy.read(text, { allowPartial: true }),
    [
      ["[demo.short_not]: 'a'", "[demo.short_note]: 'a'"],
      ["short_note: 'a'", "[demo.short_note]: 'a'"],
    ],
  );
  mends(format, [
    [
      "# txtpbfmt: skip_all_colons, skip_all_colon\na: 1",
      "# txtpbfmt: skip_all_colons, skip_all_colons\na: 1",
    ],
  ]);
});

describe("a near miss in JSON", () => {
  mends(Kinds.json.read, [
    ['{"smal": 1}', '{"small": 1}'],
    ['{"sm\\u0061l": 1}', '{"small": 1}'],
    ['{"colour": "RED"}', '{"colour": "COLOUR_RED"}'],
    ['{"packed": {"@type": "a.com/demo.Kind"}}', '{"packed": {"@type": "a.com/demo.Kinds"}}'],
    [
      '{"packed": {"@type": "demo.Kinds"}}',
      '{"packed": {"@type": "type.googleapis.com/demo.Kinds"}}',
    ],
  ]);
});

describe("a schema", () => {
  mends(
    (text) => compileProtos(["a.proto"], (name) => (name === "a.proto" ? text : undefined)),
    [
      ["message A { optional strng a = 1; }", "message A { optional string a = 1; }"],
      ["message A { map<int32, strng> a = 1; }", "message A { map<int32, string> a = 1; }"],
      ["option java_pakage = 'a';", "option java_package = 'a';"],
      ['import "google/protobuf/anny.proto";', 'import "google/protobuf/any.proto";'],
      [
        "enum E { ONE = 1; } message A { optional E a = 1 [default = ONEE]; }",
        "enum E { ONE = 1; } message A { optional E a = 1 [default = ONE]; }",
      ],
      [
        "package p; message B {} message A { message p {} optional p.B b = 1; }",
        "package p; message B {} message A { message p {} optional .p.B b = 1; }",
      ],
    ],
  );
});

describe("consumeEnum", () => {
  mends((text) => new Tokenizer(text).consumeEnum({ FAST: 1 }), [["FSAT", "FAST"]]);
  mends(
    (text) => new Tokenizer(text, { dialect: json }).consumeEnum({ FAST: 1 }),
    [['"FSAT"', '"FAST"']],
  );
});

test("a parser gives a fix of its own", () => {
  const fix = { label: "add a comma", edits: [{ start: 1, end: 1, text: "," }], safe: true };
  const t = new Tokenizer("1 2");
  expect(t.parseError("a list needs commas", { fix }).fix).toEqual(fix);
  expect(t.unexpected('","', { fix }).fix).toEqual(fix);
  expect(t.parseError("no").fix).toBeUndefined();
});

test("a hint that replaces a suggestion replaces its fix too", () => {
  const [error] = Kinds.check('word: "a "smal b" c"');
  expect([error.hint, error.fix.label]).toEqual([expect.stringMatching(/quote/), "escape them"]);
});

test.each([
  ["goo.gle/debugonly  \nsmall: 1", /link marks C\+\+'s debug output/],
  ["goo.gle/debugstr small: 1 large: 2", /link marks C\+\+'s debug output/],
  ["text: [REDACTED]\nsmall: 1", /left out of C\+\+'s debug output/],
  ["texts: [REDACTED]", /left out of C\+\+'s debug output/],
  ["children: [REDACTED]", /left out of C\+\+'s debug output/],
  ["child {\n  [REDACTED]\n}", /left out of C\+\+'s debug output/],
  ['choice { word: "a" }', /names a oneof.*: word, branch$/],
  ["data: [1, 2, 3]", /bytes are a string/],
  ["data: [0x100]", /bytes are a string/],
])("%j is one mistake, with a name", (text, words) => {
  for (const { Kinds } of RUNTIMES) {
    expect(Kinds.check(text).map(({ hint }) => hint)).toEqual([expect.stringMatching(words)]);
    expect(errorOf(() => Kinds.read(text)).hint).toMatch(words);
  }
});
