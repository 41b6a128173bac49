import { Tokenizer } from "lookingat";
import { consumeWords, words } from "lookingat/dialects";
import { expect, test } from "vitest";

const round = (flags?) => ({ containers: { "(": { close: ")", ...flags }, '"': { close: '"' } } });
const inside = round({ tokenize: true });
const example = "hello 123 (this is a container) #comment";
const flat = ["(", "this", "is", "a", "container", ")"];

test.each([
  [example, round(), ["hello", "123", "(this is a container)"]],
  [example, inside, ["hello", "123", flat]],
  [example.replace("(", "\\("), inside, ["hello", "123", ...flat]],
  ["a-b c!!d", {}, ["a", "-", "b", "c", "!", "!", "d"]],
  ["a-b c!!d", { unknown: "strip" }, ["ab", "cd"]],
  ["a-b c!!d", { unknown: "split" }, ["a", "b", "c", "d"]],
  ["a-b,é", { tokenChars: "ab-é", splitChars: "," }, ["a-b", "é"]],
  ["café 𝒳y1", { tokenChars: /\p{L}/gu }, ["café", "𝒳y", "1"]],
  ["a\u3000b_c", { splitChars: /[\s_]/ }, ["a", "b_c"]],
  ["a-😀(b c)d) e", { ...round(), tokenChars: /./ }, ["a-😀", "(b c)", "d", ")", "e"]],
  ["x(a (b)) ()", round({ keepBounds: false }), ["x", "a (b)", ""]],
  ["(a (b)) ()", round({ keepBounds: false, tokenize: true }), [["a", ["b"]], []]],
  ["(a (b) c)", round({ nest: false }), ["(a (b)", "c", ")"]],
  ["(a (b) c", round(), ["(", "a", "(b)", "c"]],
  ["(a \\) b)", round(), ["(a \\) b)"]],
  ["a\\ b \\n \\\\ c\\", {}, ["a b", "n", "\\", "c"]],
  ["a\\-b", { escaped: { unknown: "token" } }, ["a-b"]],
  ["a # b // c\nd", { comment: "//" }, ["a", "#", "b", "d"]],
  ["a#b\\", { comment: false, escape: false }, ["a", "#", "b", "\\"]],
  // Where the Python package goes wrong.
  ['"a#b" c', round(), ['"a#b"', "c"]],
  ["a\\#b", {}, ["a", "#", "b"]],
  ["a#b\nc", {}, ["a", "c"]],
  ['"a\nb"', round(), ['"a\nb"']],
  ['(a ")" b)', round(), ['(a ")" b)']],
  ['(a ")" # )\n b)', inside, [["(", "a", '")"', "b", ")"]]],
  ["a\\\nb", {}, ["a\nb"]],
])("%j with %j", (text, options, expected) => {
  expect(consumeWords(new Tokenizer(text, { dialect: words(options) }))).toEqual(expected);
});

test.each([
  [{ splitChars: "a" }],
  [{ containers: { a: { close: ")" } } }],
  [{ containers: { "|": { close: "|", nest: true } } }],
  [{ unknown: "keep" }],
  [{ escaped: { token: "container" } }],
])("%j is refused", (options) => expect(() => words(options)).toThrow(TypeError));

test("consumeWords stops at the closer of its container, and refuses bad bytes", () => {
  const dialect = words({ containers: { "(": { close: ")", tokenize: true } } });
  const t = new Tokenizer("(a b) c", { dialect });
  t.nextToken();
  expect([consumeWords(t), t.kind]).toEqual([["a", "b"], "CLOSE"]);
  expect(() => consumeWords(new Tokenizer(Uint8Array.of(0xff), { dialect }))).toThrow("not UTF-8");
});
