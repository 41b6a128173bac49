import { commentsBefore, defineDialect, Tokenizer, tokenize } from "lookingat";
import { indented, xpath } from "lookingat/dialects";
import { describe, expect, test } from "vitest";
import { cut, forAll, soup } from "../../support/helpers.js";

/** A language with comments that nest, templates that nest, and strings of one line. */
const languageWith = (inComments) =>
  defineDialect([
    { kind: "SPACE", match: /\s/, skip: true },
    { kind: "COMMENT", match: /#.*/, comment: true },
    { kind: "NAME", match: /\w+/ },
    { kind: "COMMENT", match: "/*", in: ["DEFAULT", "NOTE"], push: "NOTE", comment: true },
    { kind: "COMMENT", match: "*/", in: "NOTE", pop: true, ...inComments },
    { kind: "COMMENT", match: /./s, in: "NOTE", ...inComments },
    { kind: "MARK", match: "`", push: "TEMPLATE", unclosed: "no `" },
    { kind: "MARK", match: '"', push: "STRING", unclosed: 'no "', singleLine: true },
    { kind: "MARK", match: "`", in: "TEMPLATE", pop: true },
    { kind: "MARK", match: '"', in: "STRING", pop: true },
    { kind: "MARK", match: "${", in: ["TEMPLATE", "STRING"], push: "DEFAULT" },
    { kind: "MARK", match: "}", pop: true },
    { kind: "TEXT", match: /./s, in: ["TEMPLATE", "STRING"] },
  ]);

describe.each([
  ["comments", { comment: true }],
  ["skipped", { skip: true }],
])("where the pieces of a comment are %s", (_, inComments) => {
  const dialect = languageWith(inComments);
  const isShown = (token) => token.text.trim() !== "";
  const brief = ({ kind, text }) => `${kind} ${text}`;

  test.each(["\n", ""])("lines that end in %j give the tokens of the whole text", (lineEnd) => {
    forAll([soup(["a", " ", "\n", "\n", "/*", "*/", "`", '"', "${", "}", "#"])], (text) => {
      const tokens = [];
      let states = [];
      for (const line of text.split("\n")) {
        const t = new Tokenizer(line + lineEnd, { dialect, states, comments: "keep" });
        for (; !t.atEnd(); t.nextToken()) tokens.push(t.peek(0));
        states = JSON.parse(JSON.stringify(t.states));
      }
      const whole = [...tokenize(text, { dialect, comments: "keep" })];
      expect(tokens.filter(isShown).map(brief)).toEqual(whole.filter(isShown).map(brief));
    });
  });

  test.each([dialect, indented(dialect)])(
    "a nested comment is one comment, in dialect %#",
    (dialect) => {
      const text = "a /* b /* c\n */ d *//**/ /* e */ f";
      for (const input of [text, cut(text, [2])]) {
        const t = new Tokenizer(input, { dialect });
        t.consume("a");
        expect(commentsBefore(t)).toMatchObject([
          { kind: "COMMENT", text: "/* b /* c\n */ d */", start: 2, end: 20, line: 1, column: 3 },
          { text: "/**/", value: "/**/" },
          { text: "/* e */", line: 2 },
        ]);
        expect([t.text, t.states]).toEqual(["f", ["DEFAULT"]]);
      }
    },
  );

  test("a comment that never ends runs to the end", () => {
    const texts = commentsBefore(new Tokenizer("# a\n/* b /* c */ d", { dialect }));
    expect(texts.map(({ text }) => text)).toEqual(["# a", "/* b /* c */ d"]);
  });
});

test("a comment whose rules set a state is one comment too", () => {
  const dialect = defineDialect([
    { kind: "COMMENT", match: "(*", set: "NOTE", comment: true },
    { kind: "COMMENT", match: "*)", in: "NOTE", set: "DEFAULT", comment: true },
    { kind: "COMMENT", match: /./, in: "NOTE", comment: true },
  ]);
  const comments = commentsBefore(new Tokenizer("(* a *)(* b *)", { dialect }));
  expect(comments.map(({ text }) => text)).toEqual(["(* a *)", "(* b *)"]);
});

test("states lists the stack from the bottom, and the option starts with it", () => {
  const dialect = languageWith({ skip: true });
  const t = new Tokenizer("`${ a /* /*", { dialect });
  t.consume("`");
  t.consume("${");
  expect(t.states).toEqual(["DEFAULT", "TEMPLATE", "DEFAULT"]);
  while (!t.atEnd()) t.nextToken();
  expect(t.states).toEqual(["DEFAULT", "TEMPLATE", "DEFAULT", "NOTE", "NOTE"]);

  const next = new Tokenizer("a", { dialect, states: ["DEFAULT", "TEMPLATE"] });
  expect([next.kind, next.state]).toEqual(["TEXT", "TEMPLATE"]);
  next.popState();
  expect([next.kind, next.states]).toEqual(["NAME", ["DEFAULT"]]);
  expect(() => new Tokenizer("", { dialect, states: ["NOTES"] })).toThrow('unknown state "NOTES"');
});

test("a dialect that is written by hand hears of the state to start in", () => {
  const kindIn = (state) => new Tokenizer("*", { dialect: xpath, states: [state] }).kind;
  expect([kindIn("DEFAULT"), kindIn("OPERATOR")]).toEqual(["STAR", "MULT"]);
});
