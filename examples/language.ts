// The language that ends docs/tutorial.md. It has operators, strings with holes and blocks, and one
// run reports all the errors of a program.
import {
  consumeBetween,
  consumeExpression,
  consumeList,
  defineDialect,
  expecting,
  nested,
  type OperatorTable,
  type ParseError,
  recover,
  Tokenizer,
  type TokenizerOf,
  unescaper,
} from "lookingat";

const string = unescaper({ quotes: 0, simple: '"\\$nt', braces: true });

/**
 * A `"` enters the state STRING, and `${` enters DEFAULT again until its `}`. If a hole could
 * contain braces, `{` would have to push DEFAULT too.
 */
export const dialect = defineDialect(
  [
    { kind: "SPACE", match: /\s+/, skip: true },
    { kind: "COMMENT", match: /#.*/, comment: true },
    { kind: "NUMBER", match: /\d+(?:\.\d+)?/, value: Number },
    {
      kind: "NAME",
      label: "a name",
      match: /[a-z_]\w*/i,
      keywords: ["let", "while", "and", "not"],
    },
    { kind: "MARK", match: ["+", "-", "*", "/", "^", "<", "==", "=", "(", ")", ",", ";", "{"] },
    { kind: "MARK", match: "}", pop: true },
    {
      kind: "MARK",
      match: '"',
      push: "STRING",
      unclosed: "this string never ends",
      singleLine: true,
    },
    { kind: "MARK", match: '"', in: "STRING", pop: true },
    { kind: "MARK", match: "${", in: "STRING", push: "DEFAULT" },
    { kind: "TEXT", match: /(?:[^"\\$\r\n]|\\.|\$(?!\{))+/, in: "STRING", string },
  ],
  { strict: true },
);

type Parser = TokenizerOf<typeof dialect>;
type Node = string | number | Node[];

const binary = (left: Node, { text }: { text: string }, right: Node): Node => [text, left, right];
const unary = ({ text }: { text: string }, operand: Node): Node => [text, operand];

// From the operators that bind least. A call is a postfix operator that reads on.
const OPERATORS: OperatorTable<Node, Parser> = [
  { infix: ["and"], build: binary },
  { prefix: ["not"], needsParentheses: true, build: unary },
  { infix: ["<", "=="], associativity: "none", build: binary },
  { infix: ["+", "-"], build: binary },
  { infix: ["*", "/"], build: binary },
  { prefix: ["-"], build: unary },
  { infix: ["^"], associativity: "right", build: binary },
  {
    postfix: ["("],
    build: (f, _, t) => ["call", f, ...consumeList(t, expression, { close: ")" })],
  },
];

function expression(t: Parser): Node {
  return consumeExpression(t, operand, OPERATORS);
}

// operand = NUMBER | NAME | "(", expression, ")" | '"', { part }, '"'
function operand(t: Parser): Node {
  if (t.lookingAtKind("NUMBER")) return t.consumeKind("NUMBER").value;
  if (t.tryConsume('"')) return ["join", ...consumeList(t, part, { close: '"', separator: null })];
  return t.lookingAt("(") ? consumeBetween(t, "(", ")", expression) : t.consumeIdentifier();
}

// part = TEXT | "${", expression, "}"
function part(t: Parser): Node {
  if (t.lookingAt("${")) return consumeBetween(t, "${", "}", expression);
  return ["text", t.consumeKind("TEXT").value];
}

/** Reads a program. A statement with a mistake becomes `["error"]`, and adds to `errors`. */
export function parse(text: string): { program: Node[]; errors: ParseError[] } {
  const t: Parser = new Tokenizer(text, { dialect });
  const errors: ParseError[] = [];

  // statement = "while", expression, block | [ "let", NAME, "=" ], expression, ";"
  function statement(): Node {
    if (t.tryConsume("while")) return ["while", expression(t), nested(t, block)];
    const name = t.tryConsume("let") ? t.consumeIdentifier() : undefined;
    if (name) t.consume("=");
    const value = expression(t);
    t.consume(";");
    return name ? ["let", name, value] : value;
  }

  function statementOrError(): Node {
    const rule = () => expecting(t, "a statement", statement);
    return recover(t, rule, { errors, after: [";"], before: ["}", "let", "while"] }) ?? ["error"];
  }

  // block = "{", { statement }, "}"
  function block(): Node {
    return consumeList(t, statementOrError, { open: "{", close: "}", separator: null });
  }

  const program: Node[] = [];
  while (!t.atEnd()) program.push(statementOrError());
  return { program, errors };
}
