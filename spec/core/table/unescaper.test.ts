import JSON5 from "json5";
import { defineDialect, Tokenizer, unescaper } from "lookingat";
import { parse as parseToml } from "smol-toml";
import { expect, test } from "vitest";
import { errorOf, forAll, outcome, soup } from "../../support/helpers.js";

const LANGUAGES = {
  json: { simple: '"\\/bfnrt', hex: { u: 4 }, surrogates: "any" },
  json5: {
    simple: "bfnrtv0",
    hex: { x: 2, u: 4 },
    surrogates: "any",
    continuation: true,
    unknown: "char",
  },
  graphql: { simple: '"\\/bfnrt', hex: { u: 4 }, braces: true },
  toml: {
    simple: '"\\bfnrt',
    hex: { u: 4, U: 8 },
    surrogates: "none",
    continuation: "trim",
    quotes: [/"""(\r?\n)?/, 3],
  },
  c: {
    simple: "'\"?\\abfnrtv",
    hex: { x: [1, Infinity], u: 4, U: 8 },
    octal: true,
    surrogates: "none",
    continuation: true,
    quotes: [/\w*"/, 1],
  },
  shell: { simple: { "]": "!", "😀": ":)" }, unknown: "keep", quotes: 0 },
};

function readerOf(language) {
  const string = unescaper(LANGUAGES[language]);
  const dialect = defineDialect([{ kind: "STRING", match: /.+/s, string }]);
  return (text) => new Tokenizer(text, { dialect }).consumeString();
}

const ESCAPES = ["\\\\", '\\"', "\\uD83D", "\\uDE00", "\\u00e9", "\\u", "\\0", "\\n", "\\b"];
const PIECES = [...ESCAPES, ..."01a😀 ", "\\/", "\\q", "\\v", "\\7", "\\'", "\\😀"];

test.each([
  ["json", JSON.parse, '"', ["\\x41", "\\u{41}"]],
  ["json5", JSON5.parse, '"', ["\\x", "\\u{41}", "\\\n", "\\\r\n", "\\\r", "\\\u2028"]],
  [
    "toml",
    (text) => parseToml(`a=${text}`).a,
    '"""',
    ["\\U0001F600", "\\U00110000", "\n", "\\\n", "\\ \r\n"],
  ],
])("%s strings mean what they do to another parser", (language, other, quotes, more) => {
  const read = readerOf(language);
  const pieces = [...PIECES, ...more].filter(
    (piece) => language !== "toml" || !/^\\uD?$|\\uD/.test(piece),
  );
  const holds = (inside) => {
    const text = quotes + inside + quotes;
    let expected: unknown;
    try {
      expected = other(text);
    } catch {}
    expect(outcome(() => read(text)).value).toBe(expected);
  };
  forAll([soup(pieces, 4)], holds, 2000);
});

test.each([
  ["c", String.raw`u8"\a\0\101\1012\x9\x000041g\?\U0001F600"`, "\x07\0AA2\tAg?😀"],
  ["c", '"a\\\r\n b"', "a b"],
  ["graphql", String.raw`"\u{1F600}\u{000000041}\uD83D\uDE00"`, "😀A😀"],
  ["shell", "\\]\\😀\\n\\", "!:)\\n\\"],
])("in %s, %s is %j", (language, text, value) => {
  expect(readerOf(language)(text)).toBe(value);
});

test.each([
  ["json", String.raw`"ab«\q»c"`, "is not a valid escape"],
  ["json", String.raw`"«\u12g4»5"`, "is not a valid escape"],
  ["json", String.raw`"«\u12»"`, "is not a valid escape"],
  ["json5", String.raw`"«\01»"`, "is not a valid escape"],
  ["c", String.raw`L"\n«\400»"`, "is not a valid escape"],
  ["graphql", String.raw`"«\u{110000}»"`, "is not a valid escape"],
  ["graphql", String.raw`"«\u{}»"`, "is not a valid escape"],
  ["graphql", String.raw`"«\uD83D»\n"`, "half of a surrogate pair"],
  ["graphql", String.raw`"«\u{D83D}»\uDE00"`, "half of a surrogate pair"],
  ["graphql", String.raw`"«\uDE00»\uDE00"`, "half of a surrogate pair"],
  ["toml", String.raw`"""«\uD83D»\uDE00"""`, "half of a surrogate pair"],
])("in %s, %s is blamed", (language, marked, words) => {
  const error = errorOf(() => readerOf(language)(marked.replace(/[«»]/g, "")));
  const [start, end] = [marked.indexOf("«"), marked.indexOf("»") - 1];
  expect(error).toMatchObject({ code: "INVALID_ESCAPE", start, end });
  expect(error.reason).toContain(words);
});

test("a string can have very many escapes", () => {
  expect(readerOf("json")(`"${"a\\n".repeat(1e5)}"`)).toBe("a\n".repeat(1e5));
});

test("an escape is one character", () => {
  expect(() => unescaper({ simple: { ab: "" } })).toThrow(TypeError);
});

test.each([
  [{}, "'it''s'", "it's"],
  [{}, "''''''", "''"],
  [{}, `"a""b''c"`, `a"b''c`],
  [{}, "[a]]b]", "a]b"],
  [{}, String.raw`'C:\new\'''`, String.raw`C:\new\'`],
  [{ quotes: [2, 1], simple: "n'\\" }, String.raw`E'a''\n\'''\\'`, "a'\n''\\"],
  [{ simple: "n", unknown: "keep" }, String.raw`'\''\\n\n'`, "\\'\\\\n\n"],
])("with doubled and %j, %s is %j", (options, text, value) => {
  expect(unescaper({ doubled: true, ...options })(text)).toBe(value);
});

test("doubled needs a quote", () => {
  expect(() => unescaper({ doubled: true, quotes: 0 })).toThrow(TypeError);
});

test.each([
  [/'(?:[^']|'')*'/, "'it''s'", "it's"],
  [/'(?:[^']|'')*'/, "'''a'''", "'a'"],
  [/'(?:[^']|'')*'/, String.raw`'C:\new\'`, "C:\\new\\"],
  [/(?:"[^"]*")+/, '"a""b"', 'a"b'],
  [/'(?:[^'\\]|\\.|'')*'/, String.raw`'a''\'\n'`, "a''\n"],
  [/'(?:[^'\\]|\\.)*'/, String.raw`'\'\''`, "''"],
  [/""".*?"""|"[^"]*"/, String.raw`"""a""b\n"""`, 'a""b\n'],
  [/".*"/, '"a""b"', 'a""b'],
])("with no function, the pattern %s shows that %s is %j", (match, text, value) => {
  const dialect = defineDialect([{ kind: "TEXT", match }]);
  expect(new Tokenizer(text, { dialect }).consumeString()).toBe(value);
});
