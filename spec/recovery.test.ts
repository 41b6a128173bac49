// One mistake gives one error, and does not hide the next.
import { parse } from "lookingat/textproto";
import { describe, expect, test } from "vitest";
import { cut, described, errorOf, fixture, forAll, outcome } from "./support/helpers.js";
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
  ['"data"', '"The "Blue" set"'],
  ['"data"', "'baker's dozen'"],
  ['"data"', 'f({a: 1}) {"'],
  [
    '  name: "data"\n',
    '<<<<<<< HEAD\n  name: "a"\n||||||| base\n  x {\n=======\n  name: "b"\n>>>>>>> it\'s\n',
  ],
  ['  name: "data"\n', '  name: "da"\n<<<<<<< HEAD\n  "ta"\n=======\n  "y"\n>>>>>>> x\n'],
  ["layer {\n", "layer {\nlayer {\n"],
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

// "^" marks the place of the error.
test.each([
  ["x {\n  a {\n    b: 1\n  ^c: 1\n}", /"\{" at line 2/],
  ["x {\n  a {\n    b: 1\n^}\ny {\n  c: 1\n}", /"\{" at line 2/],
  ["x {\n  a: 1^\n\n# far\n\ny {\n  c: 1\n}", /"\{" at line 1/],
  ["x {\na {\nb: 1\n}\nc: 1^", /"\{" at line 1/],
  ["x {\n  a {\n  }\n  ^}\n  b: 1\n  c: 1\n}", /one too many/],
  ["^a:\nb: 1", /value is missing/],
  ["^title:\n\nitem {}", /value is missing/],
  ["x { a: ^}", /value is missing/],
  ["x: ^a: 1 }", /expected "\{"/],
  ['a: step^"\nb: 1', /opening quote/],
  ["a: 1\n^<<<<<<< HEAD\nb: 1\n=======\nb: 2\n>>>>>>> x\n", /merge conflict/],
])("with no schema, %j is blamed where the mistake is", (marked, words) => {
  const error = errorOf(() => parse(marked.replace("^", "")));
  expect(error.start).toBe(marked.indexOf("^"));
  expect(`${error.reason} ${error.hint}`).toMatch(words);
});

test("only so many closers are traced in one input, which keeps a check linear", () => {
  const layer = 'layer {\n  name: "a"\n  param {\n    decay: 1\n  }\n}\n';
  const text = (layer.replace("  }\n", "") + layer.repeat(400)).repeat(300);
  const errors = Net.check(text, { maxErrors: Infinity });
  const traced = errors.filter(({ line, related }) => related[0]?.line === line - 2);
  expect(traced.slice(0, 100).map(({ line }) => line)).toEqual(
    Array.from({ length: 100 }, (_, i) => 5 + 2405 * i),
  );
  expect(traced.length).toBeLessThan(300);
});

test("a missing closer is found far behind, also in chunks", () => {
  const layer = 'layer {\n  name: "a"\n  param {\n    decay: 1\n  }\n}\n';
  const text = layer.repeat(500) + layer.replace("  }\n", "") + layer.repeat(3000);
  for (const read of [parse, Net.read]) {
    const error = described(errorOf(() => read(text)));
    expect([error.line, error.related[0].line]).toEqual([3005, 3003]);
    expect(described(errorOf(() => read(cut(text, [1000]))))).toEqual(error);
  }
  expect(Net.check(text)).toHaveLength(1);
});

test.each(RUNTIMES.slice(0, 2))("what users report is named, on $name", (runtime) => {
  const hints = (type, text) => runtime[type].check(text).map(({ hint }) => hint);
  const one = (words) => [expect.stringMatching(words)];
  expect(hints("Kinds", 'text: "The "Blue" set"')).toEqual(one(/escaped/));
  expect(hints("Kinds", "text: 'baker's dozen'")).toEqual(one(/escaped/));
  expect(hints("Kinds", 'packed { [demo.short_note]: "" }')).toEqual(
    one(/inside "\[type.googleapis.com.demo.Legacy]/),
  );
  expect(hints("Known", 'time: "1970-01-02T00:00:00.5Z"')).toEqual(
    one(/seconds: 86400 nanos: 500000000/),
  );
  expect(hints("Known", 'wait: "90s"')).toEqual(one(/\{ seconds: 90 \}/));
  expect(hints("Kinds", fixture("net.txtpb"))).toEqual(one(/fit demo.Net/));
  expect(hints("Kinds", "alpha: 1 beta {}")).toEqual(one(/another type/));
  expect(hints("Kinds", "alpha: 1 beta {} flag: true")).toHaveLength(2);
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
