import fc from "fast-check";
import { defineDialect, readMatch, Tokenizer } from "lookingat";
import { expect, test } from "vitest";
import { cut, errorOf, forAll, hasModifiers, soup, spelt } from "../../support/helpers.js";

const ANY = { kind: "ANY", match: /./s };
const before = (match, lookahead?) => ({
  dialect: defineDialect([{ kind: "X", match }, ANY], { lookahead }),
});
const comment = `/*${" word".repeat(40_000)}*/`;

test("a token longer than the lookahead is whole, or past a limit", () => {
  const options = before(/\/\*.*?\*\//s);
  const chunks = cut(`${comment}a`, [65_536]);
  expect(spelt(chunks, options)).toEqual([`X ${comment}`, "ANY a"]);
  const limited = { ...options, maxTokenLength: 100_000 };
  expect(errorOf(() => spelt(chunks, limited)).code).toBe("LIMIT_EXCEEDED");
});

test.each([
  [/(["']).*?\1/s, "'a\"b'"],
  [/<<(?<tag>\w+)\n.*?\n\k<tag>/s, "<<END\nEN\nEND"],
  [/a(?=.*?;)/s, "a"],
  [/(a\b-)(\1b)\2(?<=\2)/, "a-a-ba-b"],
  [/(?<!\w)a(?!b+c)/, "a"],
])("%s reads no further than it must", (match, token) => {
  function* chunks() {
    yield* `${token}; and so on`;
    throw new Error("read too far");
  }
  expect(new Tokenizer(chunks(), before(match, 1)).text).toBe(token);
});

test("a class that matches several characters at once gets them all from chunks", () => {
  const family = "👨‍👩‍👧";
  const options = before(/[\p{RGI_Emoji}\q{abc}]/v, 1);
  expect(spelt([...`${family}abc`], options)).toEqual([`X ${family}`, "X abc"]);
});

test("a rule that the engine runs is not made exponential by chunks", () => {
  const options = before(/( *)begin(?=\n(?:\1 .*\n)*\1end)/, 1);
  const text = `begin\n${"    a line\n".repeat(50)}end; and so on`;
  expect(spelt(cut(text, [100]), options)[0]).toBe("X begin");
});

test("a random pattern gives the same tokens a character at a time", () => {
  // biome-ignore format: a list of words
  const parts = [
    "a", "a", "b", "ab", ".", "\\w", "[^a]", "\\1", "\\141", "(a+)", "(.)", "(a|ab)", "(?=a*b)", "(?!.b)", "(?<!b)",
    "(?<=a(?=.b))", "(?:", ")", "|", "*", "+", "?", "*?", "{2}", "{2,3}", "\\b", "$", "😀", "\\n",
  ];
  const flags = fc.constantFrom("", "i", "u", "m", "s");
  const texts = fc.array(soup([..."aaabbA \n😀"], 10), { minLength: 5, maxLength: 5 });
  const holds = (source, flag, inputs) => {
    let options = {};
    try {
      options = before(new RegExp(source, flag), 1);
    } catch (error) {
      return expect(error.message).toMatch(/^Invalid regular expression|empty string$/);
    }
    for (const text of inputs) expect(spelt([...text], options)).toEqual(spelt(text, options));
  };
  forAll([soup(parts, 6), flags, texts], holds, 1000);
});

test.runIf(hasModifiers).each([
  ["(?i:(end))-\\1", "", "END-END"],
  ["(end)-(?i:\\1)", "", "end-END"],
  ["(end)-(?-i:\\1)", "i", "END-END"],
  ["(?s:(a.b))-\\1", "", "a\nb-a\nb"],
  ["(?-i:([^a]+))-(?-i:\\1)", "i", "AA-AA"],
])("/%s/%s matches %j wherever a chunk ends", (source, flags, text) => {
  const pattern = RegExp(source, flags);
  for (let at = 1; at < text.length; at++) {
    const chunks = [text.slice(0, at), `${text.slice(at)};`];
    expect(readMatch(new Tokenizer(chunks), pattern)?.[0]).toBe(text);
    expect(spelt(chunks, before(pattern, 1))[0]).toBe(`X ${text}`);
  }
});
