import { parseGrammar, printGrammar } from "lookingat/dialects";
import { expect, test } from "vitest";
import { errorOf } from "../../support/helpers.js";

test("reads and prints the documented example", () => {
  const text = "%BreakStatement := ~break ~;\n%BreakStatement := ~break %Identifier ~;\n";
  const rules = [
    ["%BreakStatement", "~break", "~;"],
    ["%BreakStatement", "~break", "%Identifier", "~;"],
  ];
  expect(parseGrammar(text)).toEqual(rules);
  expect(printGrammar(rules)).toBe(text);
});

test.each([
  ["%A:=~a~b%C", [["%A", "~a", "~b", "%C"]]],
  ["%A := ~:= % ~ other text", [["%A", "~:="]]],
  ["%A := ~a\t~b\r\n   \r\nno symbols\n%B :=", [["%A", "~a", "~b"], ["%B"]]],
  ["%A := %+b %c?", [["%A", "%c"]]],
])("reads %j", (text, rules) => expect(parseGrammar(text)).toEqual(rules));

test.each([
  ["%A := ~a\n%B ~b", 2, 4],
  ["~a := ~b", 1, 1],
  ["%A := %naïve", 1, 7],
])("refuses %j", (text, line, column) => {
  expect(errorOf(() => parseGrammar(text))).toMatchObject({ line, column });
});

test("prints no rule that would not read back", () => {
  expect(() => printGrammar([[]])).toThrow(TypeError);
  expect(() => printGrammar([["%A", "~a b"]])).toThrow(TypeError);
});
