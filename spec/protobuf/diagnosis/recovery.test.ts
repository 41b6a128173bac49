// One mistake gives one error, and does not hide the next.
import { parse } from "lookingat/textproto";
import { describe, expect, test } from "vitest";
import { cut, described, errorOf, fixture, forAll, outcome } from "../../support/helpers.js";
import { RUNTIMES } from "../../support/schemas.js";
import { noise } from "../../support/texts.js";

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

const { Kinds } = RUNTIMES[0];
const linesOf = (errors) => errors.map(({ line }) => line);
const fixed = (text, { fix }) =>
  fix.edits.reduce((all, edit) => all.slice(0, edit.start) + edit.text + all.slice(edit.end), text);

/** The errors of a text, which are the same in chunks. */
function checked(check, text) {
  const errors = check(text);
  expect(check(cut(text, [700])).map(described)).toEqual(errors.map(described));
  return errors;
}

/** Expects an error on just the lines that end in "<-". */
function expectMarked(check, marked) {
  const lines = marked.split("\n").flatMap((line, i) => (line.endsWith("<-") ? i + 1 : []));
  expect(linesOf(checked(check, marked.replaceAll("<-", "")))).toEqual(lines);
}

const bad = "flag: 7<-";

test.each([
  ["a missing closer", `children {\n  children {\n    flag: f\n  flag: f<-\n  small: x<-\n}`],
  ["a closer too many", `children {\n  boxed {\n  }\n  }<-\n  text: ""\n  small: x<-\n}`],
  ["a deleted opener", `children {\n    value: 1<-\n    other: 2\n  }\n  small: x<-\n}`],
  ["a deleted first line", `  value: 1<-\n  other: 2\n}`],
  [
    "two missing closers",
    "children {\n  small: 1\nchildren {<-\n  small: 1\nchildren {<-\n  small: 1\n}",
  ],
  ["two wrong closers", "children {\n  small: 1\n]<-\nchildren {\n  small: 1\n)<-"],
  [
    "a missing opener and a closer too many",
    "children<-\n  small: 1\n}\nchildren {\n  small: 1\n}\n}<-",
  ],
  ["a list for a message", "children [\n  small: 1<-\n  small: 2<-\n}"],
  ["a block after =", "children = {<-\n  small: x<-\n}"],
  ["a block after a stray sign", "children ? {<-\n  small: x<-\n}"],
  ["full-width brackets", "children ｛<-\n  small: x<-\n｝<-"],
  ["a wrongly cased name", "small: 1\nChildren {<-\n  small: x<-\n}"],
  ["a comment before the first item", "children [ // why<-\n  {},\n  { small: x }<-\n]"],
  ["a comment between strings", 'text: "a" /* { */<-\n  "b"'],
  ["a bracket in typographic quotes", "text: “{a”<-"],
  ["a list's closer for that of its item", "child {\nchildren: [{ small: 1 ]<-\n}\nlarge: 1"],
  ["a doubled opener", "child {{<-\nsmall: x<-\n}"],
  ["a special space in a bracketed name", "packed {\n  [a/demo\u00a0.Param] {}<-\n}"],
])("%s hides nothing and adds nothing", (_, marked) => {
  expectMarked(Kinds.check, `${marked}\n${bad}`);
});

test("a closer too many is found far from the start of its field", () => {
  const shapes = "  shape: 1\n".repeat(1000);
  const marked = `layer {\n  name: "a"\n${shapes}  param {\n  }\n  }<-\n${shapes}}\nseed: x<-`;
  expectMarked(Net.check, marked);
});

test("a closer that comes much too late, with no indentation, hides nothing", () => {
  const layers = 'layer {\nname: "a"\n}\n'.repeat(3);
  expectMarked(
    Net.check,
    `layer {\nname: "a"\nlayer {<-\nname: "b"\n}\n${layers}layer {\nnme: 1<-\n}\n}`,
  );
});

test("lines that are indented badly are not taken for a pair of mistakes", () => {
  const sloppy = "children {\n  children {\n    small: 1\n  flag: f\n  smal: 1<-\n}\n}\n";
  expectMarked(Kinds.check, `${sloppy}children {\n  small: 1\nchildren {<-\n  small: 1\n}`);
});

test("a file that is indented as a whole is traced", () => {
  const text = "    x {\n      a {\n        b: 1\n      c: 1\n    }\n";
  expect(errorOf(() => parse(text))).toMatchObject({ line: 4, code: "UNCLOSED_BRACKET" });
});

test.each([
  [Kinds.check, "small = 1 flag：t text “a” children ｛｝ children: [{}，{}]", 6],
  [Kinds.check, 'small: 1,5 flag: "x"', 2],
  [Kinds.json.check, '{"small"= 1，"flag"：true,\u00a0“text”: “a”｝', 7],
])("each slip on a line is an error: %#", (check, text, count) => {
  expect(check(text)).toHaveLength(count);
});

test("a list has the right words for a field and for a bad character", () => {
  expect(errorOf(() => parse("l [ b: 1 ]")).hint).toMatch(/between "\{" and "\}"/);
  expect(Net.check('layer { name: "a" shape: [?] }')[0].reason).toMatch(
    /^expected (an integer|a value of)/,
  );
});

test("spaces before a colon do not hide a file of another type", () => {
  expect(Kinds.check("alpha  : 1\nbeta  : 2")).toHaveLength(1);
});

// "^" marks the text that is left out, or is one too many.
describe.each(["\n", "\r\n"])("with the line end %j, a fix", (newline) => {
  const lines = (text) => text.replaceAll("\n", newline);
  test.each([
    [Net, "layer {\n  param {\n    decay: 1 # why^\n  }^\n  frozen: true\n}\n"],
    [Kinds, "children: [\n\t{\n\t\tsmall: 1^\n\t}^,\n\t{\n\t\tsmall: 1\n\t}\n]\n"],
    [Kinds.json, '{\n  "branch": {\n    "small": 1^\n  },^\n  "flag": true\n}\n'],
    [Kinds.json, '{\n  "children": [\n    {\n      "small": 1^\n    }^,\n    {}\n  ]\n}\n'],
    [Kinds.json, '{\n  "children": [\n    {}^\n  ]^\n}\n'],
    // With no indentation, the schema shows the place.
    [Net, 'layer {\nname: "a"^\n}^\nlayer {\nname: "b"\n}\n'],
    [Net, 'layer {\nname: "a"^\n}^\nname: "net"\n'],
    [Net, 'layer { name: "a" ^} ^layer { name: "b" }'],
    [Net, `layer {\nname: "a"^\n}^\n${'layer {\nname: "b"\n}\n'.repeat(2000)}`],
    [Kinds, "children: [\n{\nsmall: 1^\n}^,\n{\nsmall: 1\n}\n]\n"],
  ])("puts a missing closer back: %#", ({ check, read }, marked) => {
    const text = lines(marked.replace(/\^[^^]*\^/, ""));
    const errors = checked(check, text);
    expect(errors).toMatchObject([{ code: "UNCLOSED_BRACKET", fix: { safe: false } }]);
    expect(fixed(text, errors[0])).toBe(lines(marked.replaceAll("^", "")));
    expect(described(errorOf(() => read(cut(text, [9]))))).toEqual(described(errors[0]));
  });

  test.each([
    [Net, "layer {\n  param {\n  }\n^  }\n^  frozen: true\n}\n"],
    [Net, 'layer {\n  name: "a"\n  param {\n  }^}^\n  frozen: true\n}\n'],
    [Kinds.json, '{\n  "children": [\n    {\n    },\n^    },\n^    {}\n  ]\n}\n'],
  ])("deletes a closer too many: %#", ({ check }, marked) => {
    const text = lines(marked.replaceAll("^", ""));
    const errors = checked(check, text);
    expect(errors).toMatchObject([{ fix: { safe: false } }]);
    expect(fixed(text, errors[0])).toBe(lines(marked.replace(/\^[^^]*\^/, "")));
  });
});

test("a field of the enclosing message is no missing closer where the brackets balance", () => {
  expect(Net.check('layer {\nname: "a"\nname: "b"\n}')).toMatchObject([
    { code: "DUPLICATE_FIELD" },
  ]);
});

const items = '    {\n      "small": 1\n    },\n'.repeat(3000);

test.each([
  ["a missing closer", '  "branch": {\n    "small": 1\n  "small": 2,<-'],
  [
    "a closer too many",
    '  "branch": {\n    "branch": {\n    }\n    },<-\n    "small": "x"<-\n  },',
  ],
  ["a missing opener", '  "branch":\n    "small": 1,<-\n    "flag": 7<-\n  },'],
  ["a list for an object", '  "branch": [<-\n    "small": 1,\n    "flag": 7<-\n  },'],
  ["a deleted line", '  "small": 1,\n    "a",<-\n    "b"\n  ],'],
  ["a missing quote", '  "text: "a/b",<-'],
  ["an unquoted text", '  "text": one, two, and three,<-'],
  ["a conflict", '<<<<<<< HEAD<-\n  "branch": {\n=======\n  "x": {\n>>>>>>> a\n  },'],
  ["a missing closer far down", `  "children": [\n${items}    {\n      "small": 1\n    {}<-\n  ],`],
])("in JSON, %s hides nothing and adds nothing", (_, marked) => {
  expectMarked(Kinds.json.check, `{\n${marked}\n  "flag": 7<-\n}`);
});
