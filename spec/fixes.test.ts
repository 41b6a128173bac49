import { Tokenizer } from "lookingat";
import { json } from "lookingat/dialects";
import { compileProtos } from "lookingat/proto";
import { format } from "lookingat/textproto";
import { describe, expect, test } from "vitest";
import { cut, errorOf } from "./support/helpers.ts";
import { RUNTIMES } from "./support/schemas.ts";

/** A text with the fix of its error applied. */
function mended(text, run) {
  const { fix, hint } = errorOf(() => run(text));
  expect(hint).toMatch(/^did you mean/);
  expect(fix.safe).toBe(false);
  return fix.edits.reduceRight(
    (whole, edit) => whole.slice(0, edit.start) + edit.text + whole.slice(edit.end),
    text,
  );
}

function mends(run, cases) {
  test.each(cases)("%s becomes %s", (wrong, right) => {
    expect(mended(wrong, run)).toBe(right);
    run(right);
  });
}

const [{ Kinds, Legacy }] = RUNTIMES;

describe("text format", () => {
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

describe("JSON", () => {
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

test("a hint that replaces a suggestion drops its fix", () => {
  const [error] = Kinds.check('word: "a "smal b" c"');
  expect([error.hint, error.fix]).toEqual([expect.stringMatching(/quote/), undefined]);
});
