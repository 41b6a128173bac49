import fc from "fast-check";
import { defineDialect, Tokenizer } from "lookingat";
import { expect, test } from "vitest";
import { cut, errorOf, forAll, soup, spelt } from "../../support/helpers.js";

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
