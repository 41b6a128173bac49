// The same rules of text format, for the peers and for a rule table.
import { createToken, Lexer } from "chevrotain";
import { defineDialect } from "lookingat";
import moo from "moo";

const RULES = {
  SPACE: /[ \t\r\n]+/,
  COMMENT: /#[^\n]*/,
  IDENTIFIER: /[A-Za-z_][A-Za-z0-9_]*/,
  NUMBER: /0[xX][0-9a-fA-F]+|(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?[fF]?/,
  STRING: /"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'/,
  SYMBOL: /[{}<>[\]:,;./-]/,
};

/** Whether tokens of a kind are passed over. */
export const isSkipped = (kind) => kind === "SPACE" || kind === "COMMENT";

/** chevrotain at its fastest: offsets only. */
export const chevrotainLexer = new Lexer(
  Object.entries(RULES).map(([name, pattern]) =>
    createToken({ name, pattern, ...(isSkipped(name) && { group: Lexer.SKIPPED }) }),
  ),
  { positionTracking: "onlyOffset", ensureOptimizations: true },
);

/** moo, which like `tokenize` gives lines and columns. */
export const mooLexer = moo.compile({ ...RULES, SPACE: { match: RULES.SPACE, lineBreaks: true } });

/** A rule table. */
export const table = defineDialect(
  Object.entries(RULES).map(([kind, match]) => ({ kind, match, skip: isSkipped(kind) })),
);
