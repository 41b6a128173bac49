// The readers on a part of a larger file.
import { format, parse, parseDocument, streamFields } from "lookingat/textproto";
import { expect, test } from "vitest";
import { mutate } from "../../../scripts/fuzz/mutate.js";
import { randomSource } from "../../../scripts/support/random.js";
import { collect, cut, errorOf, fixture, outcome } from "../../support/helpers.js";
import { RUNTIMES } from "../../support/schemas.js";

const [{ Net, Kinds }] = RUNTIMES;

test("start and end choose the part, and line and column say where it is", async () => {
  const file = "x = `a: 1\nb: 2`;";
  const part = { start: 5, end: 14 };
  expect(parse(file, part)).toEqual({ a: 1, b: 2 });
  expect(await collect(streamFields([file], part))).toMatchObject([
    { name: "a", column: 6 },
    { name: "b", line: 2 },
  ]);
  expect(Kinds.read("x = `small: 1`", { start: 5, end: 13 }).small).toBe(1);
  expect(Kinds.json.read('x = {"small": 1};', { start: 4, end: 16 }).small).toBe(1);
  expect(errorOf(() => parse("a: }", { line: 40, column: 10 })).message).toMatch(/^40:13: /);
});

test("a fix on a part's first line has its place in the file", () => {
  const error = errorOf(() => parse("x = `a: “b”`", { start: 5, end: 11 }));
  expect(error.fix).toMatchObject({ edits: [{ start: 8, end: 11, text: '"b"' }], safe: true });
});

test("the formatter and the document lose nothing to those options", () => {
  const [text, part] = ["a: 1\nb: 2\n", { start: 5 }];
  expect([format(text, part), `${parseDocument(text, part)}`]).toEqual([text, text]);
});

test.each([
  ["parse", fixture("net.txtpb"), (...args) => [outcome(() => parse(...args)).error ?? []].flat()],
  ["checkText", fixture("net.txtpb"), Net.check],
  [
    "checkJsonString",
    '{\n  "child": {\n    "text": "a",\n    "texts": ["b"]\n  }\n}\n',
    Kinds.json.check,
  ],
])("%s finds in a part the errors that it finds in that text alone", (_, valid, errorsOf) => {
  const before = `${'} "x { “ \n'.repeat(600)}\n`;
  const moved =
    (by) =>
    ({ code, start, fix }) => ({
      code,
      start: start - by,
      fix: fix && [fix.safe, fix.edits.map(({ start, end, text }) => [start - by, end - by, text])],
    });
  for (let seed = 1; seed <= 200; seed++) {
    const text = mutate(valid, randomSource(seed));
    if (/^\ufeff|\r/.test(text)) continue;
    const file = `${before}${text}" } ]`;
    const part = { start: before.length, end: before.length + text.length };
    const alone = errorsOf(text).map(moved(0));
    for (const input of [file, cut(file, [100])]) {
      expect(errorsOf(input, part).map(moved(before.length))).toEqual(alone);
    }
  }
});
