import { defineDialect, Tokenizer, tokenize } from "lookingat";
import * as dialects from "lookingat/dialects";
import { expect, test } from "vitest";
import { template } from "../../support/dialects.js";
import { errorOf } from "../../support/helpers.js";

const { indented } = dialects;
const RULES = [
  { kind: "COMMENT", match: /#.*|\/\*.*?\*\/|\/\*[^/]*\//, comment: true },
  { kind: "NAME", match: /\w+/, keywords: ["if"], ignoreCase: true },
  { kind: "STRING", match: /"[^"]*"/ },
  { kind: "SYMBOL", match: [..."()[]<>:"] },
  { kind: "SPACE", match: /\s+|\\\r?\n/, skip: true },
];
const python = defineDialect(RULES, { lookahead: 1 });
const dialect = indented(python);
const SIGNS = { NEWLINE: ";", INDENT: "→", DEDENT: "←", INVALID: "!" };

/** The tokens of a text, which must be the same a character at a time. */
function laidOut(text, options = { dialect }) {
  const tokens = [...tokenize(text, options)];
  expect([...tokenize([...text], options)]).toEqual(tokens);
  return tokens.map((token) => SIGNS[token.kind] ?? token.text).join(" ");
}

// By the Python reference, "Line structure".
test.each([
  ["", ""],
  [" \n\n# c\n", ""],
  ["a", "a ;"],
  ["  a\nb", "→ a ; ← b ;"],
  ["a:\n  b:\n     c\nd\n", "a : ; → b : ; → c ; ← ← d ;"],
  ["a\n  b\n\n \n# c\n      # d\n  e # f\n   ", "a ; → b ; e ; ←"],
  ["a\n\tb\n\t\tc\n\td", "a ; → b ; → c ; ← d ; ←"],
  ["a (\n  b [\nc]\n    ) d\n e", "a ( b [ c ] ) d ; → e ; ←"],
  ["a \\\n    b\nc", "a b ; c ;"],
  ["a # \\\n b", "a ; → b ; ←"],
  ["a\n b\n\f c", "a ; → b ; c ; ←"],
  ['a "("\n b', 'a "(" ; → b ; ←'],
  ["a\n    b\n        c\n  d\ne", "a ; → b ; → c ; ← ! d ; ← e ;"],
  ["a\n b (\n", "a ; → b ("],
])("%j is %s, with any line ends", (text, expected) => {
  for (const end of ["\n", "\r\n"]) expect(laidOut(text.replaceAll("\n", end))).toBe(expected);
  if (!text.includes("\\")) expect(laidOut(text.replaceAll("\n", "\r"))).toBe(expected);
});

test("a NEWLINE is the line end, and the others are empty", () => {
  const tokens = [...tokenize("a \r\n\r\n b", { dialect })];
  expect(tokens.map(({ kind, start, end }) => `${kind} ${start}-${end}`).join()).toBe(
    "NAME 0-1,NEWLINE 2-4,INDENT 7-7,NAME 7-8,NEWLINE 8-8,DEDENT 8-8",
  );
});

test("comments that are kept do not count as tokens of a line", () => {
  const options = { dialect, comments: "keep" };
  expect(laidOut("a # b\n    # c\n d /*\n*/ e", options)).toBe("a # b ; # c → d /*\n*/ e ; ←");
  const taking = indented(defineDialect([{ kind: "C", match: /#.*\n/, comment: true }, ...RULES]));
  expect(laidOut("a #\n b", { ...options, dialect: taking })).toBe("a #\n ; → b ; ←");
});

test("the brackets can be others", () => {
  const angled = indented(python, { brackets: { "<": ">" } });
  expect(laidOut("<\na> (\nb)", { dialect: angled })).toBe("< a > ( ; b ) ;");
});

test.each([
  ["a\n    b\n  c", "this indentation matches no enclosing block"],
  ["a\n\t\t\t\tb\n  c", "this indentation mixes tabs and spaces differently from its block"],
])("%j is an INVALID_INDENT", (text, reason) => {
  const t = new Tokenizer(text, { dialect });
  while (t.kind !== "INVALID") t.nextToken();
  const error = errorOf(() => t.consumeIdentifier());
  expect(error).toMatchObject({ code: "INVALID_INDENT", reason, line: 3, start: 8, end: 10 });
});

test("keywords, consumers and labels are those of the dialect inside", () => {
  const t = new Tokenizer('IF 1 "s"\nb', { dialect });
  t.consume("if");
  expect([t.consumeInt32(), t.consumeString()]).toEqual([1, "s"]);
  expect(errorOf(() => t.consumeKind("INDENT")).reason).toBe(
    "expected an indented block, found the end of the line",
  );
});

test.each([
  ["protobuf", "a # c\n  b [1,\n2]\nc", "a ; → b [ 1 , 2 ] ; ← c ;"],
  ["json", "1\n  [1,\n2]\n3", "1 ; → [ 1 , 2 ] ; ← 3 ;"],
  ["xpath", "a\n  f(1,\n2) div\n3", "a ; → f( 1 , 2 ) div ; ← 3 ;"],
  ["cmake", "a\n  f(1\n2) b[\nc", "a ; → f ( 1 2 ) b[ ; ← c ;"],
  ["prose", "a\n  (b\nc).\nd", "a ; → ( b c ). ; ← d ;"],
  ["grammar", "%a\n\n  ~b\r\n~c", "%a ; → ~b ; ← ~c ;"],
  ["words", "a # c\n  b\r\nc", "a ; → b ; ← c ;"],
])("it lays out %s", (name, text, expected) => {
  const inner = name === "words" ? dialects.words() : { ...dialects }[name];
  expect(laidOut(text, { dialect: indented(inner) })).toBe(expected);
});

test("a table needs no rule for line ends", () => {
  const bare = defineDialect([RULES[1], { kind: "SPACE", match: / +/, skip: true }]);
  expect(laidOut("a\r\n b\n", { dialect: indented(bare) })).toBe("a ; → b ; ←");
});

test("the states of the dialect inside do not disturb it", () => {
  expect(laidOut("a\n `(${\nb}\n`\n c", { dialect: indented(template) })).toBe(
    "a ; → ` ( ${ b } \n ` ; c ; ←",
  );
  const nesting = defineDialect([
    { kind: "OPEN", match: "{-", in: "*", push: "NOTE", skip: true },
    { kind: "CLOSE", match: "-}", in: "NOTE", pop: true, skip: true },
    { kind: "TEXT", match: /./s, in: "NOTE", skip: true },
    ...RULES,
  ]);
  expect(laidOut("a {-\n {-\n-}\n-} b\n c", { dialect: indented(nesting) })).toBe("a b ; → c ; ←");
});

test("blocks outlast a state that the parser pushes and pops", () => {
  const t = new Tokenizer("a\n b\nc", { dialect });
  t.pushState("DEFAULT");
  while (t.text !== "b") t.nextToken();
  t.popState();
  expect([0, 1, 2, 3].map((n) => t.peek(n).kind)).toEqual(["NAME", "NEWLINE", "DEDENT", "NAME"]);
});

test("raw reading that takes a line end leaves the next line its indentation", () => {
  const t = new Tokenizer("a (raw\n b", { dialect });
  t.consume("a");
  expect([t.peek().text, t.readUntil("\n"), t.kind]).toEqual(["raw", " (raw", "INDENT"]);
});

test("the dialect inside still blames a stray byte's escape", () => {
  const t = new Tokenizer('"a\\377"', { dialect: dialects.indented(dialects.protobuf) });
  expect(errorOf(() => t.consumeString())).toMatchObject({
    code: "INVALID_UTF8",
    start: 2,
    end: 6,
  });
});
