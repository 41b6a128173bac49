import { defineDialect } from "../table/define-dialect.js";
import type { Dialect, TokenType } from "../tokenizer/dialect.js";

/** The tokens of a grammar file. Symbols keep their `%` or `~`. */
export type GrammarToken = TokenType<"NONTERMINAL" | "TERMINAL" | "DEFINES" | "NEWLINE", string>;

/** Grammar files: one `%nonterminal := ~terminal %other` rule a line. Other text is ignored. */
export const grammar: Dialect<GrammarToken> = /* @__PURE__ */ defineDialect(
  [
    // Ignoring the rest of this name would silently give another name.
    { kind: "INVALID", match: /%\w*[^\0-\x7f\s][^\s%~:]*/ },
    { kind: "NONTERMINAL", match: /%\w+/ },
    { kind: "TERMINAL", match: /~[^\s%~]+/ },
    { kind: "DEFINES", match: ":=" },
    { kind: "NEWLINE", match: /\r\n?|\n/ },
  ],
  { unmatched: "skip", lookahead: 2 },
) as Dialect<GrammarToken>;
