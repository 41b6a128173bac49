import { execFileSync } from "node:child_process";
import { defineDialect, Tokenizer } from "lookingat";
import { afterEach, describe, expect, test, vi } from "vitest";
import { checkRandomTable } from "../../../scripts/fuzz/tables.js";
import { randomSource } from "../../../scripts/support/random.js";
import { cut, errorOf, spelt, valued } from "../../support/helpers.js";

const only = (match) => ({ dialect: defineDialect([{ kind: "X", match }]) });
const run = (script, ...flags) =>
  `${execFileSync(process.execPath, [...flags, "--input-type=module", "-e", script])}`;
afterEach(() => vi.restoreAllMocks());

test("random tables cut random texts as the engine does, whole and in chunks", () => {
  const random = randomSource(Number(process.env.SEED ?? 1));
  for (let count = 0; count < 400; count++) checkRandomTable(random);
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

test.each([
  [/"(?:[^"\\]|\\.)*"/, JSON.parse],
  [/"([^"\\]|\\.)*"/, (text) => text.slice(1, -1)],
])("a long token of %s has a value, if that needs no groups", (match, value) => {
  const dialect = defineDialect([{ kind: "STRING", match, value }]);
  expect(new Tokenizer(`"${"a".repeat(2e7)}"`, { dialect }).value.length).toBe(2e7);
});

test("a value is given the engine's match, though its pattern has no groups", () => {
  const rule = { kind: "B", match: /b+/, value: (_, match) => match };
  const dialect = defineDialect([rule], { unmatched: "skip" });
  expect(new Tokenizer("abb", { dialect }).value).toStrictEqual(/b+/.exec("abb"));
});

test("an unclosed string fails at once, though the engine would never finish", () => {
  const text = `'${"word ".repeat(20_000)}`;
  for (const input of [text, cut(text, [1000])]) {
    const t = new Tokenizer(input, only(/'(?:\w+\s?)*'/));
    expect(errorOf(() => t.consumeString()).code).toBe("UNCLOSED_STRING");
  }
});

test(
  "a pattern with a million states matches in a small heap",
  { tags: "built" },
  () => {
    // To keep the states that this text visits would take over 100 MB.
    const script = `import { defineDialect, Tokenizer } from "lookingat";
    import { randomSource } from "./scripts/support/random.js";
    const random = randomSource(1);
    const text = Array.from({ length: 200_000 }, () => "ab"[random(2)]).join("");
    const match = /[ab]*a[ab]{20}/;
    const t = new Tokenizer(text, { dialect: defineDialect([{ kind: "X", match }]) });
    console.log(t.text === match.exec(text)[0]);`;
    expect(run(script, "--max-old-space-size=48")).toBe("true\n");
  },
  60_000,
);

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

describe("what all tables share", () => {
  const SPACE = { kind: "SPACE", match: / +/, skip: true };
  const words = defineDialect([SPACE, { kind: "WORD", match: /\p{L}+/u }]);
  const cases = defineDialect([
    SPACE,
    { kind: "UPPER", match: /\p{Lu}+/u },
    { kind: "LOWER", match: /\p{Ll}+/u },
  ]);
  const random = randomSource(1);
  const text = Array.from({ length: 40_000 }, () => [..."aAéÉж𐐀𐐨 "][random(8)]).join("");

  test("lets two take turns on a long text", () => {
    const readers = [words, cases].map((dialect) => new Tokenizer(text, { dialect }));
    const texts = [[], []];
    while (readers.some((t) => !t.atEnd())) {
      const i = random(2);
      if (!readers[i].atEnd()) texts[i].push(readers[i].text);
      readers[i].nextToken();
    }
    expect(texts).toEqual([text.match(/\p{L}+/gu), text.match(/\p{Lu}+|\p{Ll}+/gu)]);
  });

  test("lets a parser go far back", () => {
    const t = new Tokenizer(text, { dialect: words });
    const start = t.mark();
    const readAll = () => Array.from({ length: 3000 }, () => t.consumeKind("WORD").text);
    readAll();
    t.reset(start);
    expect(readAll()).toEqual(text.match(/\p{L}+/gu).slice(0, 3000));
  });

  test("lets a value use the same table", () => {
    const value = (inner) => spelt(inner.slice(1, -1), options);
    const options = {
      dialect: defineDialect([
        SPACE,
        { kind: "A", match: /a+/ },
        { kind: "GROUP", match: /<.*?>/, value },
      ]),
    };
    expect(valued("<aa a> aaa", options)).toEqual([
      ["GROUP", ["A aa", "A a"]],
      ["A", "aaa"],
    ]);
  });

  test("shows skipped text to a dialect that wraps one, and reads the text that it is given", () => {
    const seen = [];
    function scan(cursor) {
      const upper = { ...cursor, text: cursor.text.toUpperCase() };
      const found = cases.scan(upper);
      Object.assign(cursor, upper, { text: cursor.text });
      seen.push(found);
      return found;
    }
    expect(spelt("aB c", { dialect: { ...cases, scan } })).toEqual(["UPPER aB", "UPPER c"]);
    expect(seen).toEqual(["token", "skip", "token", "token"]);
  });

  test("needs no Buffer", { tags: "built" }, () => {
    const script = `delete globalThis.Buffer;
      const { defineDialect, tokenize } = await import("lookingat");
      const dialect = defineDialect([{ kind: "X", match: /é+|a/ }]);
      console.log(Array.from(tokenize("é".repeat(9000) + "aé", { dialect }), ({ end }) => end).join());`;
    expect(run(script)).toBe("9000,9001,9002\n");
  });
});

test("a rule's string is made once for consumeString", () => {
  const string = vi.fn((text) => text.slice(1, -1));
  const t = new Tokenizer("<a>", {
    dialect: defineDialect([{ kind: "S", match: /<.*>/, string }]),
  });
  expect([t.lookingAtString(), t.consumeString(), string.mock.calls.length]).toEqual([
    true,
    "a",
    1,
  ]);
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
