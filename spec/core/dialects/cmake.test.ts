import { tokenize } from "lookingat";
import { cmake } from "lookingat/dialects";
import { expect, test } from "vitest";
import { valued } from "../../support/helpers.js";

const options = { dialect: cmake, comments: "keep" };

test.each([
  ['foo("bar")', "RAW foo|LPAREN (|QUOTED bar|RPAREN )"],
  ['"a\\\nb\\n\nc"', "QUOTED ab\\n\nc"],
  ["[=[\na]]b]=] x[[y]]", "BRACKETED a]]b|RAW x[[y]]"],
  ["a#b\n#[[c\nd]]e", "RAW a|COMMENT b|COMMENT c\nd|RAW e"],
  ["\fa\\ b\f", "RAW a\\ b\f"],
  ["[=[a b", "UNMATCHED_BRACKET [=[a|RAW b"],
  ['a "b c', 'RAW a|UNPARSEABLE "b c'],
  ["#[[a b", "UNPARSEABLE #[[a b"],
  ["a \\", "RAW a|UNPARSEABLE \\"],
  ['-Da="b c" a[b;c]d', "RAW -Da=|QUOTED b c|RAW a[b|SEMICOLON ;|RAW c]d"],
  ["-Da=$(v)", "RAW -Da=$|LPAREN (|RAW v|RPAREN )"],
  // Where cmake_parser goes wrong.
  ["#[not a bracket\nx #[=x", "COMMENT [not a bracket|RAW x|COMMENT [=x"],
  ["# c\r\nx", "COMMENT  c|RAW x"],
  ['"a\\\\\nb"', "QUOTED a\\\\\nb"],
])("%j", (text, tokens) => {
  expect(
    valued(text, options)
      .map((token) => token.join(" "))
      .join("|"),
  ).toBe(tokens);
});

test("a span has the delimiters, and a lone CR ends no line", () => {
  expect([...tokenize('\r"a"', options)]).toMatchObject([{ start: 1, end: 4, line: 1, column: 2 }]);
});
