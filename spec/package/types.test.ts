import { mkdirSync, writeFileSync } from "node:fs";
import ts from "typescript";
import { beforeAll, expect, test } from "vitest";

const PRELUDE = `
import {
  type AnyTokenizer, type Choice, commentsBefore, consumeBetween, spanned, consumeExpression, consumeList, consumeOneOf,
  type Dialect, defineDialect, expecting, type ListOptions, lookingAtOneOf, nested,
  type OperatorTable, type ParseError, type RecoverOptions, type Rule, recover, Tokenizer,
  type TextOf, type TokenizerOf, type TokenizerOptions, type TokenOf, type TokenType, tryConsumeOneOf,
} from "lookingat";
import { parse } from "lookingat/textproto";
import { indented, json, protobuf } from "lookingat/dialects";

const dialect = defineDialect([
  { kind: "SPACE", match: " ", skip: true },
  { kind: "NAME", match: /\\w+/, keywords: ["let"], words: ["get"] },
  { kind: "NAME", match: /@\\w+/, keywords: { AT: ["@a"], OF: "@of" } },
  { kind: "NAME", match: /#\\w+/, keywords: ["#If"], ignoreCase: true },
  { kind: "MARK", match: ["=", "->", "(", ")", ";"] },
  { kind: "QUOTE", match: "'", push: "STRING" },
  { kind: "QUOTE", match: "'", in: "STRING", pop: true },
]);
const layout = indented(dialect);
type Parser = TokenizerOf<typeof dialect>;
declare const t: Parser;
declare const text: string;
declare const errors: ParseError[];
declare function rule(t: Parser): number;
`;

/** Each program, with a right and a wrong way to fill its gap. */
const TYPOS = [
  ['t.consume("§")', "let", "lett"],
  ['t.consume("§")', "get", "gett"],
  ['t.consume("§")', "@a", "@b"],
  ['t.consume("§")', "@of", " "],
  ['t.consume("§")', "#if", "#iff"],
  ['t.tryConsume("§")', "->", "=>"],
  ['t.lookingAt("§")', "'", "`"],
  ['t.consumeKind("§")', "NAME", "NAEM"],
  ['t.pushState("§")', "STRING", "STRNG"],
  ['t.state = "§"', "STRING", "STRNG"],
  ['t.state === "§"', "DEFAULT", "DEFALT"],
  ['const kept: "=" | "->" = consumeOneOf(t, ["=", "§"])', "->", "=>"],
  ['tryConsumeOneOf(t, ["§"])', "->", "=>"],
  ['lookingAtOneOf(t, ["§"])', "->", "=>"],
  ['lookingAtOneOf(t, [{ kind: "§" }])', "AT", "ATT"],
  ['consumeList(t, rule, { open: "(", close: "§" })', ")", "]"],
  ['consumeList(t, (t) => t.consume("§"))', "let", "lett"],
  ['recover(t, rule, { errors, after: ["§"] })', ";", ":"],
  ['recover(t, rule, { errors, brackets: { §: ";" } })', "let", "lett"],
  ['recover(t, rule, { errors, brackets: { let: "§" } })', ";", ":"],
  [
    'const c: Choice<TokenOf<typeof dialect>, TextOf<typeof dialect>>[] = ["§"]; lookingAtOneOf(t, c)',
    "let",
    "lett",
  ],
  ['recover(t, (t) => t.consume("§"), { errors })', "let", "lett"],
  ['nested(t, (t) => expecting(t, "it", (t) => t.consume("§")))', "let", "lett"],
  ['consumeExpression(t, rule, [{ infix: ["§"], build: (a, _, b) => a + b }])', "->", "=>"],
  [
    'consumeExpression(t, rule, [{ postfix: ["("], build: (a, _, t) => (t.consume("§"), a) }])',
    ")",
    "]",
  ],
  [
    'const table: OperatorTable<number, Parser> = [{ prefix: ["§"], build: (_, a) => -a }]',
    "->",
    "=>",
  ],
  ['consumeExpression(t, rule, [{ infix: [["let", "§"]], build: (a) => a }])', "get", "gett"],
  ['consumeBetween(t, "§", ")", rule).toFixed()', "(", "["],
  ['consumeBetween(t, t.consumeKind("MARK"), "§", rule)', ")", "]"],
  ["spanned(t, (t) => ({ size: rule(t) })).§.toFixed()", "end", "ends"],
  ["spanned(t, () => (text ? { size: 1 } : undefined))§.start", "?", ""],
  ['t.states[0] === "§"', "STRING", "STRNG"],
  ['const kept: "let get" | "=" = consumeOneOf(t, [["let", "§"], "="])', "get", "let"],
  ['lookingAtOneOf(t, [["let", "§"]])', "get", "gett"],
  ['commentsBefore(t)[0].kind === "§"', "NAME", "NAEM"],
  ['(t: TokenizerOf<typeof layout>) => t.consume("§")', "let", "lett"],
  ["const u: Parser = new Tokenizer(text§)", ", { dialect }", ""],
  ["const u: Parser = new Tokenizer(text, { § })", "dialect", 'fileName: "a"'],
  ["const u: Parser = new Tokenizer(text, { dialect§ })", "", ": json"],
  ["const u: Parser = Tokenizer.fromLines([text]§)", ", { dialect }", ""],
  ["rule(new Tokenizer(text§))", ", { dialect }", ""],
  ["const u = new Tokenizer(text§); rule(u)", ", { dialect }", ""],
  ["const u: TokenizerOf<typeof §> = new Tokenizer(text)", "protobuf", "json"],
];

/** What must compile, most of it because it always has. */
const ACCEPTED = [
  "const { state } = t; t.state = state",
  "parse(text, { start: 1, end: 2, line: 40, column: 3 })",
  "const next: Parser = new Tokenizer(text, { dialect, states: t.states })",
  "type N = { kind: 1 } | { kind: 2 }; const n: N & { start: number } = spanned(t, (): N => ({ kind: 1 }))",
  "const any: AnyTokenizer = t; const plain: Tokenizer<TokenOf<typeof dialect>> = t",
  '(t: TokenizerOf<typeof json>) => t.consume("anything")',
  "const d = defineDialect([] as Rule[]); (t: TokenizerOf<typeof d>) => t.consume(text)",
  'const u = new Tokenizer(text, { dialect }); u.consume(text); u.state = text; u.state === "X"',
  "consumeList(new Tokenizer(text, { dialect }), (t) => t.consume(text), { open: text })",
  "const u: Tokenizer<TokenOf<typeof dialect>> = new Tokenizer(text)",
  "<T extends TokenType>(options?: TokenizerOptions<T>): Tokenizer<T> => new Tokenizer(text, options)",
  '<T extends TokenType, S extends string>(dialect: Dialect<T, S>) => new Tokenizer(text, { dialect }).consume("a")',
  '<P extends AnyTokenizer>(t: P) => [t.consume("a"), consumeOneOf(t, ["b"]), consumeList(t, () => 1, { open: "(" })]',
  "<T extends TokenType>(t: Tokenizer<T>, a: ListOptions<T>, b: RecoverOptions<T>, c: Choice<T>[]) => [consumeList(t, () => 1, a), recover(t, () => 1, b), consumeOneOf(t, c)]",
  '(t: Tokenizer<TokenType>) => [consumeList<TokenType, string, number>(t, () => 1), consumeOneOf<TokenType, "a">(t, ["a"])]',
  `class Own<T extends TokenType> extends Tokenizer<T> {
    constructor(options?: TokenizerOptions<T>) { super(text, options); }
    override consume(text: string): void { super.consume(text); }
    list() { return consumeList(this, () => recover(this, () => consumeOneOf(this, ["a"]), { errors, after: [";"] }), { open: "(" }); }
    sum() { return consumeExpression(this, () => 1, [{ infix: ["+"], build: (a, _, b) => a + b }]); }
  }
  const any: AnyTokenizer = new Own({ dialect });`,
  "class Own extends Tokenizer {} new Own(text).consume(text); Own.fromLines([text])",
  "const make = (...all: ConstructorParameters<typeof Tokenizer>) => new Tokenizer(...all); make(text)",
  'let d = defineDialect([{ kind: "A", match: "a" }]); d = defineDialect([{ kind: "A", match: "b" }])',
  "const table: OperatorTable<number> = []; consumeExpression(t, rule, table)",
];

const complaints = new Map();

beforeAll(() => {
  const filled = TYPOS.flatMap(([code, ...ways]) => ways.map((way) => code.replace("§", way)));
  const all = [...filled, ...ACCEPTED];
  const blocks = all.map((code) => `{ ${code.replaceAll("\n", " ")}; }`);
  // Inside the package, so that "lookingat" resolves to it.
  mkdirSync("build/types-test", { recursive: true });
  writeFileSync(
    "build/types-test/program.ts",
    [PRELUDE.replaceAll("\n", " "), ...blocks].join("\n"),
  );
  const options = { strict: true, skipLibCheck: true, module: ts.ModuleKind.NodeNext, types: [] };
  const program = ts.createProgram(["build/types-test/program.ts"], options);
  for (const { file, start, messageText } of ts.getPreEmitDiagnostics(program)) {
    const code = all[file.getLineAndCharacterOfPosition(start).line - 1];
    complaints.set(code, ts.flattenDiagnosticMessageText(messageText, "\n"));
  }
  expect(complaints.get(undefined)).toBeUndefined();
});

test.each(TYPOS)("%s takes %j and refuses %j", (code, right, wrong) => {
  expect(complaints.get(code.replace("§", right))).toBeUndefined();
  expect(complaints.get(code.replace("§", wrong))).toBeDefined();
});

test.each(ACCEPTED)("%s compiles", (code) => {
  expect(complaints.get(code)).toBeUndefined();
});

test("the compiler shows the allowed texts", () => {
  for (const typo of [
    't.consume("lett")',
    'tryConsumeOneOf(t, ["=>"])',
    'lookingAtOneOf(t, ["=>"])',
  ]) {
    expect(complaints.get(typo)).toMatch(/"let".*"->"|"->".*"let"/);
  }
});

test("and the allowed kinds", () => {
  expect(complaints.get('t.consumeKind("NAEM")')).toMatch(/type '("[A-Z]+" \| )+"[A-Z]+"'/);
});
