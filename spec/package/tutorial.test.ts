// The language that ends the tutorial.
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { tokenize } from "lookingat";
import { expect, test } from "vitest";
import { dialect, parse } from "../../examples/language.js";

const PROGRAM = readFileSync("fixtures/tutorial.txt", "utf8");
const tokens = [...tokenize(PROGRAM, { dialect })];

test("operators, calls and strings with holes make a tree", () => {
  expect(parse('let a = -2 ^ 2 + 1; say("a is ${a}\\n");').program).toEqual([
    ["let", "a", ["+", ["-", ["^", 2, 2]], 1]],
    ["call", "say", ["join", ["text", "a is "], "a", ["text", "\n"]]],
  ]);
});

test("one run names each mistake", () => {
  const broken = [
    'while a < 9 { say("\\q ${a} ;"); let b = 1 2; }',
    'say("open);',
    "let c = a adn b;",
    "say(a < b < c);",
  ];
  expect(parse(broken.join("\n")).errors.map(({ message, hint }) => [message, hint])).toEqual([
    ['1:20: "\\q" is not a valid escape', undefined],
    ['1:43: expected an operator or ";", found "2"', undefined],
    ["2:5: this string never ends", undefined],
    ['3:11: expected an operator or ";", found "adn"', 'did you mean "and"?'],
    ['4:11: "<" cannot follow "<" without parentheses', undefined],
  ]);
});

test("nine in ten programs with one wrong token give exactly one error", () => {
  expect(parse(PROGRAM).errors).toEqual([]);
  const token = fc.noBias(fc.constantFrom(...tokens));
  const changes = fc.tuple(token, fc.noBias(fc.nat(2)), token);
  const counts = fc
    .sample(changes, { seed: Number(process.env.SEED ?? 1), numRuns: 1400 })
    .map(([{ start, end, text }, how, other]) => {
      const put = ["", `${text} ${text}`, other.text][how];
      return parse(`${PROGRAM.slice(0, start)} ${put} ${PROGRAM.slice(end)}`).errors.length;
    })
    .filter((count) => count > 0)
    .slice(0, 1000);
  expect(counts).toHaveLength(1000);
  expect(counts.filter((count) => count === 1).length).toBeGreaterThanOrEqual(900);
});

test("a mistake in each statement gives an error for each", () => {
  const lines = PROGRAM.split("\n");
  const broken = lines.map((line) => line.replace(/;$/, " 1 1;"));
  const expected = lines.flatMap((line, index) => (line.endsWith(";") ? [index + 1] : []));
  expect(parse(broken.join("\n")).errors.map(({ line }) => line)).toEqual(expected);
});
