import { quote } from "../errors/printable.js";
import type { TokenType } from "../tokenizer/dialect.js";
import { takeToken } from "../tokenizer/tokenize.js";
import { type AnyTokenizer, scannerOf, type Tokenizer } from "../tokenizer/tokenizer.js";
import type { Token } from "../tokenizer/types.js";
import { Asked } from "../tokenizer/unexpected.js";
import { type Choice, isAt } from "./choice.js";
import { expecting, nested } from "./rule.js";

type Choices<Parser extends AnyTokenizer> = readonly (
  | Parameters<Parser["consume"]>[0]
  | { readonly kind: Parser["kind"] }
)[];

/** Operators that stand before their operand. */
interface PrefixLevel<Node, Parser extends AnyTokenizer> {
  readonly prefix: Choices<Parser>;
  readonly infix?: undefined;
  readonly postfix?: undefined;
  build(operator: ReturnType<Parser["peek"]>, operand: Node, t: Parser): Node;
}

/** Operators that stand between two operands. */
interface InfixLevel<Node, Parser extends AnyTokenizer> {
  readonly prefix?: undefined;
  readonly infix: Choices<Parser>;
  readonly postfix?: undefined;
  /** How a chain groups. Default: `"left"`. With `"none"`, a chain is an error. */
  readonly associativity?: "left" | "right" | "none" | undefined;
  /** The node runs from the offset `start` to `t.previousEnd`. */
  build(
    left: Node,
    operator: ReturnType<Parser["peek"]>,
    right: Node,
    t: Parser,
    start: number,
  ): Node;
}

/** Operators that stand after their operand, or open what does, as a call's `(` does. */
interface PostfixLevel<Node, Parser extends AnyTokenizer> {
  readonly prefix?: undefined;
  readonly infix?: undefined;
  readonly postfix: Choices<Parser>;
  /** Runs just after the operator, so it can read on. The node starts at the offset `start`. */
  build(operand: Node, operator: ReturnType<Parser["peek"]>, t: Parser, start: number): Node;
}

/** Levels of precedence, from the operators that bind least to those that bind most. */
export type OperatorTable<Node, Parser extends AnyTokenizer = AnyTokenizer> = readonly (
  | PrefixLevel<Node, Parser>
  | InfixLevel<Node, Parser>
  | PostfixLevel<Node, Parser>
)[];

/** A prefix or infix operator whose right operand is still being read. */
interface Pending<Node> {
  readonly rank: number;
  readonly operator: Token<TokenType>;
  readonly left: Node | undefined;
  readonly start: number;
  readonly below: Pending<Node> | undefined;
}

/**
 * Consumes operands and the operators around them, and gives what the table builds from them. A
 * call is one level of `nested`, however long its chains are. Errors call a missing operand `label`.
 *
 *     expression = term, { infix, term }
 *     term       = { prefix }, operand, { postfix }
 */
export function consumeExpression<T extends TokenType, StateName extends string, Node, D = unknown>(
  t: Tokenizer<T, StateName, D>,
  operand: (t: Tokenizer<T, StateName, D>) => Node,
  operators: OperatorTable<Node, Tokenizer<T, StateName, D>>,
  label?: string,
): Node;
export function consumeExpression<Node>(
  t: AnyTokenizer,
  operand: (t: AnyTokenizer) => Node,
  operators: OperatorTable<Node>,
  label = "an expression",
): Node {
  return nested(t, () => {
    let pending: Pending<Node> | undefined;
    for (;;) {
      for (let rank = rankAt(t, operators, true); rank >= 0; rank = rankAt(t, operators, true)) {
        const operator = takeToken(t);
        pending = { rank, operator, left: undefined, start: operator.start, below: pending };
      }
      let { start } = t;
      let node = expecting(t, label, operand);
      for (;;) {
        const rank = rankAt(t, operators, false);
        // The operators that bind more than this one now have their right operand.
        for (; pending && pending.rank >= rank; pending = pending.below) {
          const level = operators[pending.rank];
          if (level.infix && pending.rank === rank) {
            if (level.associativity === "right") break;
            if (level.associativity === "none") throw chainError(t, pending.operator);
          }
          const { left, operator } = pending;
          start = pending.start;
          if (level.prefix) node = level.build(operator, node, t);
          else if (level.infix) node = level.build(left as Node, operator, node, t, start);
        }
        if (rank < 0) return node;
        const level = operators[rank];
        if (!level.postfix) {
          pending = { rank, operator: takeToken(t), left: node, start, below: pending };
          break;
        }
        node = level.build(node, takeToken(t), t, start);
      }
    }
  });
}

/** The index of the level that has the current token, before an operand or after one; else -1. */
function rankAt<Node>(t: AnyTokenizer, operators: OperatorTable<Node>, before: boolean): number {
  for (let rank = 0; rank < operators.length; rank++) {
    const { prefix, infix, postfix } = operators[rank];
    const choices: readonly Choice[] | undefined = before ? prefix : (infix ?? postfix);
    if (!choices) continue;
    for (const choice of choices) {
      if (isAt(t, choice)) return rank;
      // A word can be misspelt.
      if (typeof choice === "string" && choice.length > 2)
        scannerOf(t).miss(Asked.Unlisted, choice);
    }
  }
  if (!before) scannerOf(t).miss(Asked.ByName, "an operator");
  return -1;
}

function chainError(t: AnyTokenizer, first: Token<TokenType>): Error {
  return t.parseError(`${quote(t.text)} cannot follow ${quote(first.text)} without parentheses`, {
    code: "UNEXPECTED_TOKEN",
    related: [{ ...first, label: "the first operator" }],
  });
}
