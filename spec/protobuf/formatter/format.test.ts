// The expected layouts follow txtpbfmt's rules.
import { format, parse } from "lookingat/textproto";
import { describe, expect, test } from "vitest";
import { assertLossless, commentsOf } from "../../../scripts/support/laws.js";
import { errorOf, forAll } from "../../support/helpers.js";
import { documents } from "../../support/texts.js";

test.each([
  ["", ""],
  ["a :1 b:{c:2;d:3},", "a: 1\nb: { c: 2 d: 3 }\n"],
  ["a<\nb<>\n>", "a {\n  b {}\n}\n"],
  ["a {\n}", "a {\n}\n"],
  ["[ p . e ]:0X1F", "[p.e]: 0X1F\n"],
  [`a: 'x"\\'y'`, `a: "x\\"\\'y"\n`],
  ['a: "x" "y"', 'a:\n  "x"\n  "y"\n'],
  ["a: [ 1,2 ] b: [1,\n\n2]", "a: [1, 2]\nb: [\n  1,\n  2\n]\n"],
  ["a: [{b:1},{b:2}]", "a: [ { b: 1 }, { b: 2 } ]\n"],
  ["\n\na: 1\n\n\n\nb {\n\nc: 1\n\n}\n\n", "a: 1\n\nb {\n\n  c: 1\n\n}\n\n"],
  ["a { # one\nb: 1 # two \n     # three\n}", "a {\n  # one\n  b: 1  # two \n  # three\n}\n"],
  ["a: # why\n1", "a:\n  # why\n  1\n"],
  ["a: 1, # moves\nb {}, # stays", "a: 1\n# moves\nb {}  # stays\n"],
  ["a {\r\nb: 1 # c\r\n}", "a {\r\n  b: 1  # c\r\n}\r\n"],
  ["# c\ra:1\r", "# c\na: 1\n"],
  ["\ufeffa:1", "\ufeffa: 1\n"],
  // Where txtpbfmt goes wrong.
  ["a # kept\n: 1", "a:\n  # kept\n  1\n"],
  ["a # kept\n{ b: 1 }", "a  # kept\n{ b: 1 }\n"],
  ["a: - 1", "a: -1\n"],
  ['a: ["x" "y"] b: [<c: 1>]', 'a: ["x" "y"]\nb: [ { c: 1 } ]\n'],
  ['a { b: "x" "y" }', 'a { b: "x" "y" }\n'],
])("lays out %j", (text, expected) => {
  expect(format(text)).toBe(expected);
  expect(format(expected)).toBe(expected);
});

test.each(["a {", "a 1", "a: [1 2]", "a: %x%", 'a: "\\q"'])("refuses %j", (text) => {
  expect(errorOf(() => format(text, { fileName: "f" })).message).toMatch(/^f:1:/);
});

describe("directives", () => {
  const kept = "   # txtpbfmt: off\n m : [ 1,0,\n       0,1 ] %x%\n # txtpbfmt: on";

  test("off and on protect what is between them", () => {
    for (const end of ["\n", "\r\n"]) {
      const text = `a {\nb:1\n\n${kept}\nc:2\n}`.replaceAll("\n", end);
      expect(format(text)).toBe(`a {\n  b: 1\n\n${kept}\n  c: 2\n}\n`.replaceAll("\n", end));
    }
    expect(format(`${kept}\n${kept}`)).toBe(`${kept}\n${kept}\n`);
  });

  test("off stays apart from a comment above it", () => {
    const text = "a: [\n  # c\n\n# txtpbfmt: off\n{b:   1}\n# txtpbfmt: on\n]\n";
    expect(format(text)).toBe(text);
  });

  test("off is an ordinary comment below another, and in a list of scalars", () => {
    expect(format("a:1\n# x\n# txtpbfmt: off\nb:1")).toBe("a: 1\n# x\n# txtpbfmt: off\nb: 1\n");
    expect(format("a: [\n# txtpbfmt: off\n1]")).toBe("a: [\n  # txtpbfmt: off\n  1\n]\n");
  });

  test("disable leaves a file as it is", () => {
    const text = "# a header\n#txtpbfmt: smartquotes, disable\nnot { valid";
    expect(format(text)).toBe(text);
  });

  test.each([
    ["# txtpbfmt: off\na: 1\n", /txtpbfmt: on/],
    ["# txtpbfmt: off\na {\n# txtpbfmt: on\n}", /balance/],
    ["# txtpbfmt: off\na: # txtpbfmt: on\n1", /inside a field/],
    ["# txtpbfmt: sort_fields_by_field_name\na: 1", /not supported/],
  ])("%j is reported", (text, reason) => {
    expect(errorOf(() => format(text))).toMatchObject({
      code: "INVALID_DIRECTIVE",
      reason: expect.stringMatching(reason),
    });
  });
});

test("with comments in any gaps, nothing is lost and formatting is stable", () => {
  forAll([documents], assertLossless, 1500);
});

// The expected texts are txtpbfmt's, but that it lets the header move with the first field.
test.each([
  ["expand_all_children", "a {} b: [1,2] c: [{x:1}]", "a {\n}\nb: [1, 2]\nc: [ { x: 1 } ]\n"],
  ["skip_all_colons", "a: {} b: [{}] c: 1", "a {}\nb: [ {} ]\nc: 1\n"],
  [
    "sort_repeated_fields_by_content",
    "a: 9 # x\n# y\na: 10\nb: 1\na: 1",
    "# y\na: 10\na: 9  # x\nb: 1\na: 1\n",
  ],
  [
    "sort_repeated_fields_by_content",
    "m { a: 'b' a: \"a\" } l: [\nB, # x\nA]",
    'm { a: "a" a: "b" }\nl: [\n  A,\n  B  # x\n]\n',
  ],
  [
    "sort_repeated_fields_by_content",
    "a: 3\n# apart\n\na: 1\na: 2",
    "a: 3\n# apart\n\na: 1\na: 2\n",
  ],
  [
    "sort_repeated_fields_by_content",
    "b: 1\n# txtpbfmt: off\na:2 a:1\n# txtpbfmt: on\na: 0\n",
    "b: 1\n# txtpbfmt: off\na:2 a:1\n# txtpbfmt: on\na: 0\n",
  ],
  [
    "wrap_strings_after_newlines",
    'a: "x\\ny" "z\\n" b: "x\\n"',
    'a:\n  "x\\n"\n  "yz\\n"\nb: "x\\n"\n',
  ],
])("the directive %s on %j", (directive, text, expected) => {
  const header = `# txtpbfmt: ${directive}\n`;
  expect(format(header + text)).toBe(header + expected);
});

test("under all directives, no value or comment is lost and formatting is stable", () => {
  const header =
    "# txtpbfmt: expand_all_children, skip_all_colons, sort_repeated_fields_by_content, wrap_strings_after_newlines";
  const unordered = (text) =>
    JSON.stringify(parse(text), (_, value) =>
      Array.isArray(value)
        ? value
            .map((item) => JSON.stringify(item))
            .map((item) => [...item].sort().join(""))
            .sort()
        : value,
    );
  forAll([documents], (body) => {
    const text = header + (body.match(/\r\n?|\n/)?.[0] ?? "\n") + body.replaceAll("a#b", "a\\n#b");
    const formatted = format(text);
    expect(format(formatted)).toBe(formatted);
    expect(unordered(formatted)).toBe(unordered(text));
    expect(commentsOf(formatted).sort()).toEqual(commentsOf(text).sort());
  });
  const escapes = `${header}\na: "\\n\\1" "2"`;
  expect(parse(format(escapes)).a).toBe("\n\x012");
});

test("a comma after protected text gets a line of its own", () => {
  const text = "a: [\n  # txtpbfmt: off\n  {  }\n  # txtpbfmt: on\n  ,\n  {}\n]\n";
  expect(format(text.replace(",\n  {}", ", { }"))).toBe(text);
});
