// One mistake gives one error, and does not hide the next.
import { describe, expect, test } from "vitest";
import { errorOf, fixture, forAll, outcome } from "./support/helpers.js";
import { RUNTIMES } from "./support/schemas.js";
import { noise } from "./support/texts.js";

const { Net } = RUNTIMES[0];
const good = `${fixture("net.txtpb")}layer {\n  name: "last"\n  frozen: true\n}\n`;

describe.each([
  ['"data"', "data"],
  ['"data"', "my data set"],
  ['"data"', '"data'],
  ['"data"', 'data"'],
  ['"data"', "“my data”"],
  ['"data"', '"C:\\data\\in"'],
  ['"data"', "C:\\data\\in"],
  ['"data"', "https://example.com/a"],
  ['"data"', "${NAME}"],
  ['"data"', "{{ name }}"],
  ['"data"', '"two\n  lines"'],
  ['"data"', ""],
  ['name: "data"', 'name "data"'],
  ['name: "data"', 'name = "data"'],
  ['name: "data"', '"name": "data"'],
  ['name: "data"', 'nmae: "data"'],
  ['name: "data"', 'name:: "data"'],
  ['name: "data"', 'name:\u00a0"data"'],
  ['name: "data"', 'name: "data" // a "note": {'],
  ['name: "data"', '/* a\n note: { */ name: "data"'],
  ['name: "data"', 'name: "data",,'],
  ["[1, 28, 28]", "[1, 28, 28"],
  ["[1, 28, 28]", "[1 28 28]"],
  ["[1, 28, 28]", "[1,, 28]"],
  ["[1, 28, 28]", "1, 28, 28]"],
  ["[1, 28, 28]", "(1, 28, 28)"],
  ["[1, 28, 28]", "[1, 28, 28)"],
  ["shape: [", "shape ["],
  ["0.25", "0,25"],
  ["0.25", "0.2.5"],
  ["param {", "param"],
  ["param {", "parm {"],
  ["param {", "param = {"],
  ["param {", "param <"],
  ["param {", "param ["],
  ["  }\n", ""],
  ["28]\n}", "28]"],
  ["28]\n}", "28]\n}}"],
  ["layer {", "layer"],
  ["layer {", "layer { {"],
  ["param {", "param { {"],
  ["param {", "param {{"],
  ["param {", "param ("],
  ["param {", "param: ["],
  ["layer {", "layer ["],
  ["  }\n", "  ]\n"],
  ["  }\n", "  }}\n"],
  ["lr_mult", "lr-mult"],
  ["lr_mult", "lr mult"],
  ['"data"', "“f({'a': 1}).b”"],
  ['"data"', "a B {c} d: e"],
  ["phase: TRAIN", "phase:"],
  ["    lr_mult: 0.25  # slower than the rest\n  }\n}\n", "    lr_mult: 0.25\n"],
])("%j written as %j", (right, wrong) => {
  const text = good.replace(right, () => wrong);

  test("is one error", () => {
    expect(Net.check(text).map((error) => error.message)).toEqual([
      errorOf(() => Net.read(text)).message,
    ]);
  });

  test("does not hide a later one", () => {
    const errors = Net.check(text.replace("frozen: true", "frozen: 7"));
    expect(errors.map((error) => error.reason).slice(1)).toEqual([expect.stringMatching(/bool/)]);
  });
});

test.each([
  "children [flag: f }, {}]",
  "children [{ flag: f } }, {}]",
  "< small: 1 > small: 2",
  'counts { key: "a value: 1 }',
  "packed { [a/demo.Param] { decay: 1",
  "by_id { key: 1 value { counts {",
])("after %j, only the next mistake is reported", (line) => {
  const errors = RUNTIMES[0].Kinds.check(`${line}\nboxed {}\nflag: 7`);
  expect(errors.map((error) => error.line === 3)).toEqual([false, true]);
});

test("a file of another kind is one error", () => {
  for (const text of [
    '{\n"a": 1,\n"b": [2]\n}',
    "<html>\n<p>a: b</p>\n</html>",
    "\x08\x01\x12\n\0",
  ]) {
    expect(Net.check(text)).toHaveLength(1);
  }
});

test("past maxErrors, one last error says so", () => {
  const codes = (options) => Net.check("x: 1\n".repeat(500), options).map((error) => error.code);
  expect(codes({ maxErrors: 2 })).toEqual(["UNKNOWN_FIELD", "UNKNOWN_FIELD", "LIMIT_EXCEEDED"]);
  expect(codes({})).toHaveLength(101);
});

test("checking any text finds the error that reading throws, and none if it throws none", () => {
  const holds = (text) => {
    const { error } = outcome(() => Net.read(text));
    const starts = Net.check(text).map(({ start }) => start);
    if (error) expect(starts).toContain(error.start);
    else expect(starts).toEqual([]);
  };
  forAll([noise], holds, 3000);
});
