import fc from "fast-check";
import { defineDialect } from "lookingat";
import { proseGroups, proseRules } from "lookingat/dialects";
import { expect, test } from "vitest";
import { forAll } from "../../support/helpers.js";

/** Rules, of which some are only a `match`, with the kinds A, B and so on. */
const named = (rules) =>
  rules.map((rule, i) => ({
    kind: "ABC"[i],
    ...(rule.constructor === Object ? rule : { match: rule }),
  }));
const strictly = (rules, options?) => () =>
  defineDialect(named(rules), { ...options, strict: true });

const FIRST = "rule 1 (A) comes first and matches at its start";
const NOT_ONE = "its pattern does not take that as one token";

test.each([
  [["<", "<="], `rule 2 (B) can never win: ${FIRST}`],
  [["-", /--.*/], `rule 2 (B) can never win: ${FIRST}`],
  [[/\w+/, "if"], `rule 2 (B) can never win: ${FIRST}`],
  [[/\b\w+\b/, /\bif\b/], `rule 2 (B) can never win: ${FIRST}`],
  [[/\d+/, /\d+\.\d+/], `rule 2 (B) can never win: ${FIRST}`],
  [[/\p{L}/u, /[éü]+/], `rule 2 (B) can never win: ${FIRST}`],
  [[/a(?!b)b/], "rule 1 (A) can never win: no text matches it"],
  [["<", ["<=", ">="]], `rule 2 (B) can never match "<=": ${FIRST}`],
  [[/-(?!\d)/, ["->", "+"]], `rule 2 (B) can never match "->": ${FIRST}`],
  [["in", { match: /\w+/, keywords: ["int"] }], `rule 2 (B) can never match "int": ${FIRST}`],
  [[{ match: /\w+/, keywords: ["order by"] }], `rule 1 (A) can never match "order by": ${NOT_ONE}`],
  [[{ match: /\b\w+\b/, keywords: { K: "a-b" } }], `rule 1 (A) can never match "a-b": ${NOT_ONE}`],
  [[{ match: /[a-z]+/, keywords: ["If"] }], `rule 1 (A) can never match "If": ${NOT_ONE}`],
  [[{ match: /a|ab/, words: ["ab"] }], `rule 1 (A) can never match "ab": ${NOT_ONE}`],
  [[{ match: /\w\w+/, words: ["a"] }], `rule 1 (A) can never match "a": ${NOT_ONE}`],
  [
    [{ match: /\w+/, keywords: { X: "if", Y: "if" } }],
    'rule 1 (A) can never match "if": it is the keyword of two kinds',
  ],
])("strict refuses table %#, which is accepted without it", (rules, message) => {
  expect(strictly(rules)).toThrow(new TypeError(message));
  expect(defineDialect(named(rules)).states).toEqual(["DEFAULT"]);
});

test.each([
  [["<=", "<"]],
  [[["<", "<="]]],
  [[/-(?!-)/, /--.*/]],
  [[/\bif\b/, /\w+/]],
  [[{ match: /\w+/, accept: (text) => text.length > 2 }, "if"]],
  [[/(\w)\1/, "ab"]],
  [
    [
      { match: "<", in: "TYPE" },
      { match: "<=", in: "*" },
    ],
  ],
  [[/[\0-\x7f]/, /./]],
  [[{ match: /[A-Z]+/, keywords: ["if"], ignoreCase: true }]],
  [[{ match: /\w+(?=«)/, keywords: ["if"] }]],
  [[{ match: /(?<=@@)\w+(?=\(\))/, keywords: ["if"] }]],
  [[{ match: /\p{L}+/u, keywords: ["größe", "𝒳"] }]],
])("strict accepts table %#", (rules) => {
  expect(strictly(rules)).not.toThrow();
});

test("strict accepts the rules of prose", () => {
  const rules = [...proseGroups.search, proseRules.punctuation];
  expect(() => defineDialect(rules, { strict: true })).not.toThrow();
});

test("with longest, a text is dead only if an earlier rule takes all of it", () => {
  expect(strictly(["<", "<="], { longest: true })).not.toThrow();
  expect(strictly([/\w+/, ["if", "+"]], { longest: true })).toThrow(
    'rule 2 (B) can never match "if": rule 1 (A) comes first and matches the same text',
  );
});

test("strict refuses just the tables in which some rule wins on no short text", () => {
  const atom = fc.constantFrom("a", "b", "-", "[ab]", "a+", "(?:ab|a)", "b-?", "a(?!b)", "a\\b");
  const pattern = fc.array(atom, { minLength: 1, maxLength: 2 }).map((all) => RegExp(all.join("")));
  const texts = [""];
  for (const text of texts)
    if (text.length < 5) texts.push(...[..."abc- "].map((char) => text + char));
  forAll(
    [fc.array(pattern, { minLength: 2, maxLength: 3 }), fc.boolean()],
    (patterns, longest) => {
      // The engine says which rule wins at the start of each text.
      const sticky = patterns.map((pattern) => RegExp(pattern, "y"));
      const winners = texts.map((text) => {
        const lengths = sticky.map((pattern) => text.length - text.replace(pattern, "").length);
        const most = Math.max(...lengths, 1);
        for (const pattern of sticky) pattern.lastIndex = 0;
        return lengths.findIndex((length) => (longest ? length === most : length > 0));
      });
      const allWin = patterns.every((_, i) => winners.includes(i));
      if (allWin) expect(strictly(patterns, { longest })).not.toThrow();
      else expect(strictly(patterns, { longest })).toThrow("can never win");
    },
    100,
  );
});
