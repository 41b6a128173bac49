// The grammar is the definition: with the fast lane or without it, a reader gives the same.

import { pathToFileURL } from "node:url";
import fc from "fast-check";
import { parse } from "lookingat/textproto";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { mutate } from "../../../scripts/fuzz/mutate.js";
import { randomSource } from "../../../scripts/support/random.js";
import { cut, described, fixture, forAll, outcome } from "../../support/helpers.js";
import { RUNTIMES, schema } from "../../support/schemas.js";
import { documents } from "../../support/texts.js";

// biome-ignore format: lists of words
const NUMBERS = [
  "0", "-0", "1", "-1", "- 1", "07", "0x1F", "1.", "-0.0", "1.5", ".5", "1e3", "2.5f", "1x", "1.2.3",
  "00.5", "2147483647", "2147483648", "-2147483648", "-2147483649", "4294967295", "4294967296",
  "999999999999999", "9007199254740993", "16777217", "0.1234567890123456789", "1.00000017881393",
];
// biome-ignore format: lists of words
const OTHERS = [
  '"a"', "'b'", '""', '"a" "b"', '"a" #c\n\'b\'', '"\\n\\u00e9"', '"\\377"', '"😀"', '"\ud800"', '"a',
  "true", "t", "False", "inf", "-inf", "nan", "COLOUR_RED", "COLOUR_", "[]", "[1, 2]",
];
const NAMES = ["small", "small_count", "large", "large_count", "ratio", "precise", "flag", "text"];
NAMES.push("data", "colour", "numbers", "texts", "word", "big_id", "key", "value", "old_name");

const gap = fc.constantFrom(" ", " ", "\n", "\r\n  ", ", ", "; ", " # c\n", "");
const joined = (...parts) => fc.tuple(...parts).map((texts) => texts.join(""));
const { fields } = fc.letrec((tie) => ({
  fields: fc.array(joined(tie("field"), gap), { maxLength: 3 }).map((all) => all.join("")),
  field: fc.oneof(
    { maxDepth: 3 },
    joined(
      fc.constantFrom(...NAMES),
      fc.constantFrom(": ", ": ", ":", " : ", " "),
      fc.constantFrom(...NUMBERS, ...OTHERS),
    ),
    joined(
      fc.constantFrom("child {", "children: {", "counts {", "by_id {", "branch{", "boxed {"),
      tie("fields"),
      fc.constant("}"),
    ),
  ),
}));

const sizes = fc.array(fc.integer({ min: 1, max: 60 }), { minLength: 1, maxLength: 4 });
const options = fc.record(
  {
    recursionLimit: fc.nat(3),
    maxTokenLength: fc.integer({ min: 1, max: 200 }),
    maxIntegerDigits: fc.integer({ min: 1, max: 20 }),
    allowUnknownFields: fc.boolean(),
    allowPartial: fc.boolean(),
  },
  { requiredKeys: [] },
);

function expectSame(read, text, chunkSizes, given) {
  const plain = outcome(() => read(text, { ...given, fastLane: false }));
  expect(outcome(() => read(text, given))).toStrictEqual(plain);
  expect(outcome(() => read(cut(text, chunkSizes), given))).toStrictEqual(plain);
}

function expectSameOfType(type, ...rest) {
  expectSame(type.read, ...rest);
  expectSame((input, given) => type.check(input, given).map(described), ...rest);
  expectSame(parse, ...rest);
}

test.each(RUNTIMES.slice(0, 2))("every scalar in every field, on $name", ({ Kinds }) => {
  for (const name of NAMES) {
    for (const value of [...NUMBERS, ...OTHERS]) {
      expectSameOfType(Kinds, `child { ${name}: ${value} }\n${name}:${value}`, [17], {});
    }
  }
});

test.each(RUNTIMES.slice(0, 2))("random fields with random limits, on $name", ({ Kinds }) => {
  forAll([fields, sizes, options], (...values) => expectSameOfType(Kinds, ...values), 500);
});

test.each(["Net", "Kinds", "Legacy"])("mutants of the %s fixture", (name) => {
  const text = fixture(`${name.toLowerCase()}.txtpb`);
  forAll([fc.nat(), sizes], (seed, chunkSizes) =>
    expectSameOfType(RUNTIMES[seed % 2][name], mutate(text, randomSource(seed)), chunkSizes, {}),
  );
});

test("any valid document, with no schema", () => {
  forAll([documents, sizes], (text, chunkSizes) =>
    expectSame(parse, text, chunkSizes, { repeated: ["a", "b.a"] }),
  );
});

// Both readers ask the Tokenizer for each name that the lane leaves to them. It can be watched only in
// the build for bundlers, where all entry points share the class.
describe("plain input is read by the lane", { tags: "built" }, () => {
  const text = `children {
    small: -1 large: 2 ratio: 0.5 precise: 1e3 flag: true # a comment
    text: "a\\n", data: "b"; colour: COLOUR_RED child: { texts: "c" texts: "d" }
  }`;
  const json = `{"child": {
    "small": -1, "large": "2", "ratio": 0.5, "precise": 1e3, "flag": true,
    "text": "a\\n", "data": "Yg==", "colour": "COLOUR_RED", "texts": ["c", "d"]
  }}`;

  test.each([
    ["parse", "consumeIdentifier", text],
    ["fromText", "consumeIdentifier", text],
    ["checkText", "consumeIdentifier", text],
    ["fromJsonString", "tryConsumeString", json],
    ["checkJsonString", "tryConsumeString", json],
  ])("in %s", async (name, method, input) => {
    const load = (entry) => import(pathToFileURL(`dist/modules/${entry}.js`).href);
    const [{ Tokenizer }, { parse }, readers] = await Promise.all(
      ["index", "textproto", "protobuf-es"].map(load),
    );
    const read =
      name === "parse" ? parse : readers[name].bind(null, schema.registry.getMessage("demo.Kinds"));
    const spy = vi.spyOn(Tokenizer.prototype, method);
    onTestFinished(() => spy.mockRestore());
    read(input);
    expect(spy).not.toHaveBeenCalled();
    read(input, { fastLane: false });
    expect(spy.mock.calls.length).toBeGreaterThan(9);
  });
});
