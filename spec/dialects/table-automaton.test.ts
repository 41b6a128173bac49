import { defineDialect, Tokenizer } from "lookingat";
import { afterEach, describe, expect, test, vi } from "vitest";
import { checkRandomTable } from "../../scripts/fuzz/tables.js";
import { randomSource } from "../../scripts/support/random.js";
import { cut, errorOf, spelt } from "../support/helpers.js";

const only = (match) => ({ dialect: defineDialect([{ kind: "X", match }]) });
afterEach(() => vi.restoreAllMocks());

test("random tables cut random texts as the engine does, whole and in chunks", () => {
  const random = randomSource(Number(process.env.SEED ?? 1));
  for (let count = 0; count < 200; count++) checkRandomTable(random);
}, 60_000);

/** The first token of a text, and whether the engine ran the rule's pattern to find it. */
function firstToken(match, text) {
  const options = only(match);
  const exec = vi.spyOn(RegExp.prototype, "exec");
  const token = new Tokenizer(text, options).text;
  const patterns = [...exec.mock.contexts];
  exec.mockRestore();
  return { token, usedEngine: patterns.some(({ source }) => source === match.source) };
}

test.each([
  [/[a-z_][^\s;]*/, "a1;"],
  [/\p{L}[\p{L}\p{Nd}]*/u, "𝒳é٣ "],
  [/select|straße/i, "STRAßE "],
  [/k+/iu, "k\u212aK "],
  [/\/\*.*?\*\//s, "/*\n*/ */"],
  [/#.*$/m, "# a\nb"],
  [/\d{4}-\d{1,2}?\d{2,}/, "2024-12345 "],
  [/(?<whole>\d+)(\.\d+)?/, "12.x"],
  [/\d+(?![\w.])|\d/, "123."],
  [/(?:[^$]|\$(?!\{))+/, "a$b${"],
  [/"""(?:(?!""").)*"""/s, '"""a""b""""'],
  [/\bin\b|\w/, "in "],
  [/[a-z-]+(?<!-)/, "a-b-- "],
  [/(?:a*?|b)+c/, "aabc"],
])("%s needs no engine on %j", (match, text) => {
  expect(firstToken(match, text)).toEqual({ token: match.exec(text)[0], usedEngine: false });
});

test.each([
  [/(["']).*?\1/, "'a\"b' '"],
  [/a{1,100000}/, "aaab"],
  [/a(?=.*;)/, `a${" ".repeat(100)};`],
])("%s is left to the engine", (match, text) => {
  expect(firstToken(match, text)).toEqual({ token: match.exec(text)[0], usedEngine: true });
});

test("a string of 50 MB is one token", () => {
  const text = `"${'abc\\"'.repeat(1e7)}"`;
  expect(new Tokenizer(text, only(/"(?:[^"\\]|\\.)*"/)).end).toBe(text.length);
});

test("an unclosed string fails at once, though the engine would never finish", () => {
  const text = `'${"word ".repeat(20_000)}`;
  for (const input of [text, cut(text, [1000])]) {
    const t = new Tokenizer(input, only(/'(?:\w+\s?)*'/));
    expect(errorOf(() => t.consumeString()).code).toBe("UNCLOSED_STRING");
  }
});

test("a pattern with a million states matches in little memory", () => {
  const random = randomSource(1);
  const text = Array.from({ length: 60_000 }, () => "ab"[random(2)]).join("");
  const match = /[ab]*a[ab]{20}/;
  const options = only(match);
  const before = process.memoryUsage().arrayBuffers;
  expect(new Tokenizer(text, options).text).toBe(match.exec(text)[0]);
  expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(16e6);
  expect(spelt("a".repeat(21), options)).toEqual([`X ${"a".repeat(21)}`]);
}, 60_000);

test("a table can tell more characters apart than its automaton has columns", () => {
  const chars = Array.from({ length: 300 }, (_, i) => String.fromCharCode(0x4e00 + i));
  const dialect = defineDialect(chars.map((match, i) => ({ kind: `C${i}`, match })));
  const tokens = chars.map((char, i) => `C${i} ${char}`);
  expect(spelt(chars.join("").repeat(2), { dialect })).toEqual([...tokens, ...tokens]);
});

test("a bad string is blamed in the same place when its rule needs the engine", () => {
  const t = new Tokenizer("'a\tb'", only(/(["'])(?:(?!\1)[^\t])*\1/));
  expect(t.unexpected("a string")).toMatchObject({ code: "INVALID_CHARACTER", start: 2 });
});

describe("longest", () => {
  const rulesOf = (matches) => matches.map((match, i) => ({ kind: "ABCD"[i], match }));
  const longest = (rules) => ({
    dialect: defineDialect(rules, { longest: true, unmatched: "skip" }),
  });

  test("takes the longest match, and then the first rule", () => {
    const tokens = spelt("in inner <= <", longest(rulesOf(["in", /\w+/, "<", "<="])));
    expect(tokens).toEqual(["A in", "B inner", "D <=", "C <"]);
  });

  test("leaves each rule its own match", () => {
    expect(spelt("<a><b>", longest(rulesOf([/<.*?>/, /<|<a></])))).toEqual(["A <a>", "A <b>"]);
  });

  test.each([
    [/\w+/, "in"],
    [/\w+\b/, /in\b/],
    ["<", ["<"]],
    [/[\da-f]+/i, /\d+/],
    [/\p{L}+/u, /\p{Lu}\p{Ll}*/u],
    [/"[^"]*"/, /"\w*"/],
  ])("refuses a table in which %s hides %s", (...matches) => {
    expect(() => longest(rulesOf(matches))).toThrow(
      new TypeError("rule 2 (B) can never win: rule 1 (A) comes first and matches the same text"),
    );
    expect(() => defineDialect(rulesOf(matches))).not.toThrow();
  });

  test("refuses a rule that two others hide between them", () => {
    expect(() => longest(rulesOf(["+", "-", /[+-]/]))).toThrow("rule 3 (C) can never win");
  });

  test.each([
    [/\w+/, /\p{L}+/u, "é"],
    [/[^\u{10fffd}]/u, /./u, "\u{10fffd}"],
    [/[a-z]+(?!é)/, "in", "iné"],
    [/(?<!\.)\w+/, "in", ".in"],
    [/(\w)\1/, /\w\w/, "ab"],
    [/a+?/, /a+/, "aa"],
  ])("after %s, keeps %s for %j", (first, second, text) => {
    expect(spelt(text, longest(rulesOf([first, second])))[0]).toMatch(/^B /);
  });

  test("keeps a rule that wins in another state, or when `accept` refuses", () => {
    const [word, keyword] = rulesOf([/\w+/, "in"]);
    expect(() => longest([word, { ...keyword, in: ["DEFAULT", "OTHER"] }])).not.toThrow();
    const picky = { ...word, accept: (text) => text.length > 2 };
    expect(spelt("in inn", longest([picky, keyword]))).toEqual(["B in", "A inn"]);
  });
});
