// The same rules, of text format and of GraphQL, for the peers and for a rule table.
import { defineDialect } from "lookingat";
import { importTool } from "../scripts/tools/index.js";

const { createToken, Lexer } = await importTool("chevrotain");
const { default: moo } = await importTool("moo");

/** Text format. */
export const TEXT_RULES = {
  SPACE: /[ \t\r\n]+/,
  COMMENT: /#[^\n]*/,
  IDENTIFIER: /[A-Za-z_][A-Za-z0-9_]*/,
  NUMBER: /0[xX][0-9a-fA-F]+|(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?[fF]?/,
  STRING: /"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'/,
  SYMBOL: /[{}<>[\]:,;./-]/,
};

/** GraphQL. */
export const GRAPHQL_RULES = {
  SPACE: /[ \t\r\n,]+/,
  COMMENT: /#[^\r\n]*/,
  NAME: /[A-Za-z_]\w*/,
  MARK: /[!$&():=@[\]{|}]|\.\.\./,
  INT: /-?(?:0|[1-9]\d*)(?![\w.])/,
  FLOAT: /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?(?![\w.])/,
  BLOCK_STRING: /"""(?:[^"\\]|\\"""|\\(?!""")|"(?!""))*"""/,
  STRING: /"(?:[^"\\\r\n]|\\.)*"/,
};

/** Whether tokens of a kind are passed over. */
export const isSkipped = (kind) => kind === "SPACE" || kind === "COMMENT";

/** chevrotain at its fastest: offsets only. Gives the sum of a text's offsets, to compare. */
export function chevrotainOf(rules) {
  const lexer = new Lexer(
    Object.entries(rules).map(([name, pattern]) =>
      createToken({ name, pattern, ...(isSkipped(name) && { group: Lexer.SKIPPED }) }),
    ),
    { positionTracking: "onlyOffset", ensureOptimizations: true },
  );
  return (text) => {
    let sum = 0;
    for (const token of lexer.tokenize(text).tokens) sum += token.startOffset;
    return sum;
  };
}

/** moo, which like `tokenize` gives lines and columns. */
export const mooLexer = moo.compile({
  ...TEXT_RULES,
  SPACE: { match: TEXT_RULES.SPACE, lineBreaks: true },
});

/** A rule table. `define` may be that of another build. */
export const tableOf = (rules, define = defineDialect) =>
  define(Object.entries(rules).map(([kind, match]) => ({ kind, match, skip: isSkipped(kind) })));
