import { defineDialect } from "../table/define-dialect.js";
import type { Dialect, TokenType } from "../tokenizer/dialect.js";

/** The tokens of a grammar file. Symbols keep their `%` or `~`. */
export type GrammarToken = TokenType<"NONTERMINAL" | "TERMINAL" | "DEFINES" | "NEWLINE", string>;

/** Grammar files: one `%nonterminal := ~terminal %other` rule a line. Other text is ignored. */
export const grammar: Dialect<GrammarToken> = /* @__PURE__ */ defineDialect(
  [
    // A name with a character past ASCII, such as `%naïve`, is an error. Without this rule it would
    // silently be read as `%na`, since text that no rule matches is skipped.
    { kind: "INVALID", match: /%\w*[^\0-\x7f\s][^\s%~:]*/ },
    { kind: "NONTERMINAL", match: /%\w+/ },
    { kind: "TERMINAL", match: /~[^\s%~]+/ },
    { kind: "DEFINES", match: ":=" },
    { kind: "NEWLINE", match: /\r\n?|\n/ },
  ],
  { unmatched: "skip", lookahead: 2 },
) as Dialect<GrammarToken>;
