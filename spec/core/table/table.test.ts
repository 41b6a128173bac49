import fc from "fast-check";
import { defineDialect, Tokenizer, tokenize } from "lookingat";
import { indented } from "lookingat/dialects";
import { describe, expect, test } from "vitest";
import { template } from "../../support/dialects.js";
import { errorOf, forAll, hasModifiers, soup, spelt, valued } from "../../support/helpers.js";

const SPACE = { kind: "SPACE", match: /\s+/, skip: true };
const table = (rules, options?) => ({ dialect: defineDialect([...rules, SPACE], options) });

describe("as Python's re.Scanner", () => {
  const rules = [
    { kind: "INTEGER", match: /[0-9]+/ },
    { kind: "IDENTIFIER", match: /[a-z_]+/ },
    { kind: "PUNCTUATION", match: /[,.]+/ },
  ];

  test("the pigeons", () => {
    expect(spelt("45 pigeons, 23 cows, 11 spiders.", table(rules)).join("|")).toBe(
      "INTEGER 45|IDENTIFIER pigeons|PUNCTUATION ,|INTEGER 23|IDENTIFIER cows|PUNCTUATION ,|" +
        "INTEGER 11|IDENTIFIER spiders|PUNCTUATION .",
    );
  });

  test("text that no rule matches is invalid, skipped, or the remainder", () => {
    const text = "45 Pigeons 3";
    expect(spelt(text, table(rules))[1]).toBe("INVALID P");
    expect(spelt(text, table(rules, { unmatched: "skip" }))[1]).toBe("IDENTIFIER igeons");
    const t = new Tokenizer(text, table(rules, { unmatched: "stop" }));
    expect([t.consumeInt32(), t.atEnd(), t.remainder()]).toEqual([45, true, "Pigeons 3"]);
    expect(t.unexpected("a word").message).toBe('1:4: expected a word, found "P"');
  });

  test("the first rule wins, and within one the longest literal", () => {
    const [one, two] = ["=", "=="].map((match) => ({ kind: "OP", match }));
    expect(spelt("==", table([one, two]))).toEqual(["OP =", "OP ="]);
    expect(spelt("===", table([{ kind: "OP", match: ["=", "=="] }]))).toEqual(["OP ==", "OP ="]);
  });

  test("each rule has its own groups and flags, and falsy values are kept", () => {
    const options = table([
      { kind: "TWIN", match: /(\w)\1/, value: (_, groups) => groups[1] },
      { kind: "PAIR", match: /(?<key>\w)=(\w)/g, value: (_, m) => m.groups.key + m[2] },
      { kind: "ZERO", match: /zero/i, value: () => 0 },
      { kind: "WORD", match: /\p{L}+/u },
    ]);
    expect(valued("aa b=c ZERO café 𝒳", options).map(([, value]) => value)).toEqual([
      "a",
      "bc",
      0,
      "café",
      "𝒳",
    ]);
  });
});

describe("as rym.token", () => {
  const text = "I prefer True/False over multiple choice";
  const bool = { kind: "BOOL", match: /True|False/ };
  const search = (rule) => [...tokenize(text, table([rule], { unmatched: "skip" }))];

  test("a handler gives values, and keywords give kinds", () => {
    const tokens = search({ ...bool, value: (word) => word === "True" });
    expect(tokens.map(({ value, column }) => [value, column])).toEqual([
      [true, 10],
      [false, 15],
    ]);
    const keywords = { TRUE: "true", FALSE: ["false"] };
    const kinds = (ignoreCase) => search({ ...bool, keywords, ignoreCase }).map((t) => t.kind);
    expect([kinds(true), kinds(false)]).toEqual([
      ["TRUE", "FALSE"],
      ["BOOL", "BOOL"],
    ]);
  });

  test("two rules of one kind stay apart, and lines inside tokens count", () => {
    const rules = [/a\na/, /b/].map((match, i) => ({ kind: "X", match, value: () => i }));
    const tokens = [...tokenize("a\na b", table(rules))];
    expect(tokens.map(({ value, line }) => [value, line])).toEqual([
      [0, 1],
      [1, 2],
    ]);
  });
});

describe("reserved words", () => {
  const name = { kind: "IDENTIFIER", match: /\p{L}+/u, ignoreCase: true };
  const options = table([{ ...name, keywords: ["from", "end", "true"] }]);

  test("have one kind, in any case, and are no identifiers", () => {
    expect(spelt("END ending", options)).toEqual(["KEYWORD END", "IDENTIFIER ending"]);
    const t = new Tokenizer("From TRUE X", options);
    expect([t.tryConsumeIdentifier(), t.tryConsume("true")]).toEqual([undefined, false]);
    expect([t.tryConsume("from"), t.consumeBoolean(), t.tryConsume("x")]).toEqual([
      true,
      true,
      false,
    ]);
  });

  test("are not made by a record, even with the kind KEYWORD", () => {
    const t = new Tokenizer("From", table([{ ...name, keywords: { KEYWORD: "from" } }]));
    expect([t.kind, t.consumeIdentifier()]).toEqual(["KEYWORD", "From"]);
  });

  test("fold case as the engine does", () => {
    const texts = ["οδός", "οδόσ", "ΟΔΌΣ", ..."sSſßẞkK\u212aiIıİµμ", "SS"];
    for (const word of texts) {
      const folding = table([{ ...name, keywords: [word] }]);
      expect(texts.filter((text) => new Tokenizer(text, folding).kind === "KEYWORD")).toEqual(
        texts.filter((text) => new RegExp(`^${word}$`, "i").test(text)),
      );
    }
  });
});

describe.each([
  ["words", { match: /[a-z]+/, words: ["order", "by", "a"] }],
  ["words beside keywords", { match: /\w+/, keywords: ["order"], words: ["by", "a"] }],
  ["a record of keywords", { match: /\w+/, keywords: { ORDER: "order", SMALL: ["by", "a"] } }],
  ["literals", { match: ["order", "by", "a"] }],
])("ignoreCase applies to %s", (_, rule) => {
  const { dialect } = table([{ kind: "NAME", ignoreCase: true, ...rule }]);

  test.each([dialect, indented(dialect)])("in dialect %#", (dialect) => {
    const t = new Tokenizer("ORDER By A a\n", { dialect });
    expect(["other", "order", "my", "BY", "b", "a", "A", "a"].map((x) => t.tryConsume(x))).toEqual([
      ...[false, true, false, true],
      ...[false, true, true, false],
    ]);
  });

  test("and to no other rule", () => {
    const rules = [
      { kind: "TAG", match: /@\w/ },
      { kind: "NAME", ignoreCase: true, ...rule },
    ];
    expect(new Tokenizer("@A", table(rules)).lookingAt("@a")).toBe(false);
  });
});

test("a bool of a record of keywords may be in any case", () => {
  const rule = { kind: "NAME", match: /\w+/, keywords: { BOOL: "true" }, ignoreCase: true };
  const t = new Tokenizer("TRUE FALSE", table([rule]));
  expect([t.consumeBoolean(), t.tryConsumeBoolean()]).toEqual([true, undefined]);
});

test("ignoreCase applies to a pattern that has no keywords", () => {
  const hex = { kind: "HEX", match: /[a-f]+/, ignoreCase: true };
  expect(spelt("aF", table([hex]))).toEqual(["HEX aF"]);
  expect(spelt("aF", table([{ ...hex, keywords: { B: "b" } }]))).toEqual(["HEX a", "INVALID F"]);
});

test("a value that asks for the match has it, with or without groups", () => {
  const of = (value) => valued("12", table([{ kind: "N", match: /\d+/, value }]))[0][1];
  expect([of((_, groups) => groups[0]), of(Number.parseInt)]).toEqual(["12", 12]);
});

test("a rule's string is its value", () => {
  const string = (text) => text.slice(1, -1).replaceAll("''", "'");
  const options = table([{ kind: "TEXT", match: /'(?:[^']|'')*'/, string }]);
  expect(valued("'O''Neil'", options)).toEqual([["TEXT", "O'Neil"]]);
});

test.each([
  ["\\141", "a"],
  ["\\8", "8"],
  ["\\k<a>", "k<a>"],
  ["\\c", "\\c"],
])("/%s/ is no back reference", (source, text) => {
  expect(spelt(text, table([{ kind: "X", match: new RegExp(source) }]))).toEqual([`X ${text}`]);
});

test.runIf(hasModifiers).each(["i", "i-", "i-s", "si"])("(?%s:k) matches K", (flags) => {
  expect(spelt("K", table([{ kind: "X", match: new RegExp(`(?${flags}:k)`) }]))).toEqual(["X K"]);
});

describe("states", () => {
  test('"*" is all of them', () => {
    const options = table([
      { kind: "A", match: "a", push: "B" },
      { kind: "B", match: "b", in: "B" },
      { kind: "DOT", match: ".", in: "*" },
    ]);
    expect(spelt(".a.b", options)).toEqual(["DOT .", "A a", "DOT .", "B b"]);
  });

  test("can be replaced, and the one below stays", () => {
    const options = table([
      { kind: "OPEN", match: "(", push: "HEAD" },
      { kind: "FIRST", match: /\w/, in: "HEAD", set: "TAIL" },
      { kind: "OTHER", match: /\w/, in: "TAIL" },
      { kind: "CLOSE", match: ")", in: "TAIL", pop: true },
    ]);
    expect(spelt("(ab) (c", options).join()).toBe("OPEN (,FIRST a,OTHER b,CLOSE ),OPEN (,FIRST c");
  });

  test("nest, as template strings need", () => {
    expect(spelt("`a${ `b${c}` }`d", { dialect: template }).join("|")).toBe(
      "BEGIN `|TEXT a|OPEN ${|BEGIN `|TEXT b|OPEN ${|NAME c|CLOSE }|FINISH `|CLOSE }|FINISH `|NAME d",
    );
  });

  test("set by the parser scan the current token again", () => {
    const t = new Tokenizer("a b c", { dialect: template });
    t.consume("a");
    t.pushState("TEMPLATE");
    expect([t.state, t.text]).toEqual(["TEMPLATE", " b c"]);
    t.popState();
    expect([t.state, t.text]).toEqual(["DEFAULT", "b"]);
    expect(() => t.popState()).toThrow(RangeError);
    expect(() => t.pushState("TEMPLAT")).toThrow(/unknown state/);
  });
});

describe("the typed consumers", () => {
  const options = table([
    { kind: "NUMBER", match: /\d[\w.]*/ },
    { kind: "NAME", match: /\w+/ },
    { kind: "TEXT", match: /"(?:[^"\\]|\\.)*"/ },
    { kind: "RAW", match: /<.*?>/, string: (text) => text.slice(1, -1) },
    { kind: "SIZE", match: /%\d+k/, value: (text) => Number.parseInt(text.slice(1), 10) * 1024 },
    { kind: "BAD", match: "!", value: () => JSON.parse("{") },
    { kind: "REMARK", match: /;.*/, comment: true },
    { kind: "SYMBOL", match: "-" },
  ]);
  const at = (text) => new Tokenizer(text, options);

  test("read the usual spellings, and a rule's own values", () => {
    const t = at('-12 0xff 18446744073709551615 2.5 true key "a\\n\\u00e9" <\\n> %2k ; gone');
    expect([t.consumeInt32(), t.consumeUInt32(), t.consumeBigUInt64()]).toEqual([
      -12,
      255,
      2n ** 64n - 1n,
    ]);
    expect([t.consumeDouble(), t.consumeBoolean(), t.consumeIdentifier()]).toEqual([
      2.5,
      true,
      "key",
    ]);
    expect([t.consumeString(), t.consumeString(), t.consumeInt32()]).toEqual(["a\né", "\\n", 2048]);
    expect(t.atEnd()).toBe(true);
  });

  test.each([
    [(text) => Number.parseInt(text, 16), "1e", 30n],
    [(text) => Number.parseInt(text, 16), "1000000000000000", 2n ** 60n],
    [(text) => Number.parseFloat(text) * 1000, "1.5k", 1500n],
    [Number, "9007199254740993", 2n ** 53n + 1n],
    [Number, "1.0", undefined],
    [Number, "x", undefined],
    [Number, "1".repeat(400), BigInt("1".repeat(400))],
    [() => Infinity, "x", undefined],
    [BigInt, "7", 7n],
    [BigInt, "9007199254740993", 2n ** 53n + 1n],
  ])("follow a rule's own value, case %#", (value, text, expected) => {
    const t = new Tokenizer(text, table([{ kind: "N", match: /\S+/, value }]));
    expect(t.tryConsumeInteger()).toBe(expected);
  });

  test("take a rule's own boolean and name, and its string before its value", () => {
    const own = (rule) => new Tokenizer("yes", table([{ kind: "X", match: /\w+/, ...rule }]));
    expect(own({ value: () => true }).consumeBoolean()).toBe(true);
    expect(own({ kind: "IDENTIFIER", value: () => "1 x" }).consumeIdentifier()).toBe("1 x");
    expect(own({ kind: "STRING" }).consumeString()).toBe("yes");
    expect(own({ value: () => 1, string: () => "s" }).consumeString()).toBe("s");
    const broken = own({ kind: "STRING", value: () => JSON.parse("{") });
    expect(errorOf(() => broken.consumeString()).code).toBe("INVALID_VALUE");
  });

  test("undo JavaScript's escapes, however many", () => {
    const anyString = (text) => new Tokenizer(text, table([{ kind: "S", match: /".*"/s }]));
    expect(anyString('"a\\\n\\/\\u{1F600}"').consumeString()).toBe("a/😀");
    expect(anyString(`"${"a\\n".repeat(5000)}"`).consumeString()).toBe("a\n".repeat(5000));
    expect(errorOf(() => anyString('"\\u{110000}"').consumeString()).code).toBe("INVALID_ESCAPE");
  });

  test("fail with a ParseError", () => {
    expect(errorOf(() => at("2147483648").consumeInt32()).code).toBe("OUT_OF_RANGE");
    expect(at('"a\\q"').unexpected("a value").code).toBe("INVALID_ESCAPE");
    expect(at('"a').unexpected("a value").code).toBe("UNCLOSED_STRING");
    expect(errorOf(() => at("2.5").consumeInt32()).code).toBe("UNEXPECTED_TOKEN");
    expect(errorOf(() => at('"a\\q"').consumeString())).toMatchObject({
      code: "INVALID_ESCAPE",
      start: 2,
    });
    expect(errorOf(() => at(" !").value)).toMatchObject({ code: "INVALID_VALUE", start: 1 });
  });
});

test.each([
  [{ match: /a*/ }, "can match the empty string"],
  [{ match: /a|(?=b)/ }, "can match the empty string"],
  [{ match: /\b/ }, "can match the empty string"],
  [{ match: ["a", ""] }, "can match the empty string"],
  [{ match: [/a/, "b"] }, "needs a pattern or literals"],
  [{ match: 1 }, "needs a pattern or literals"],
  [{ match: "a", push: "NOWHERE" }, 'enters the state "NOWHERE"'],
  [{ match: "a", unclosed: "why" }, "has unclosed but no push"],
  [{ match: "a", error: "why", skip: true }, "is an error, so it cannot have skip"],
  [{ match: "a", keywords: { END: "a" } }, "uses END"],
  [{ match: "a", error: "" }, "needs a reason"],
  [{ match: "a", skip: true, comment: true }, "is both skipped and a comment"],
  [{ match: "a", pop: true, set: "DEFAULT" }, "has more than one of"],
  [{ match: "a", skipp: true }, 'has the unknown property "skipp"'],
])("the bad rule %o is refused by name", (rule, why) => {
  expect(() => defineDialect([SPACE, { kind: "BAD", ...rule }])).toThrow(`rule 2 (BAD) ${why}`);
});

test("a bad table is refused", () => {
  const rule = { kind: "A", match: "a" };
  expect(() => defineDialect([{ ...rule, kind: "" }])).toThrow("needs a kind");
  expect(() => defineDialect([{ ...rule, kind: "END" }])).toThrow("uses END");
  expect(() => defineDialect([{ ...rule, in: "OTHER" }])).toThrow("no rule applies in DEFAULT");
  expect(() => defineDialect([rule], { unmatched: "throw" })).toThrow("unmatched must be");
});

test("a random pattern matches what the engine alone matches", () => {
  // biome-ignore format: a list of words
  const parts = [
    "a", "B", "é", "k", "😀", ".", "\\d", "\\W", "\\s", "[^a]", "[a-c]", "[a-k]+", "[\\w.]*", "[\\]]", "\\x41", "\\u00e9",
    "\\p{L}", "\\1", "(", "(?:", "(?=", "(?!", "(?<!", ")", ")", "|", "*", "+", "?", "{0,2}", "{2}",
    "\\b", "^", "$", "\\.", "{", "\\ca",
  ];
  const flags = fc.constantFrom("", "i", "u", "iu", "s", "m", "v");
  const texts = fc.array(soup([..."aAbBé😀1 \n].{p\u212a\x01"], 4), { minLength: 20 });
  const holds = (source, flag, inputs) => {
    let options = {};
    try {
      options = { dialect: defineDialect([{ kind: "X", match: new RegExp(source, flag) }]) };
    } catch (error) {
      return expect(error.message).toMatch(/^Invalid regular expression|empty string$/);
    }
    for (const text of inputs) {
      const t = new Tokenizer(text, options);
      expect(t.kind === "X" ? t.text : undefined).toBe(
        new RegExp(source, `${flag}y`).exec(text)?.[0],
      );
    }
  };
  forAll([soup(parts, 5), flags, texts], holds, 2000);
});
