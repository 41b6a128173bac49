import { quote } from "../errors/printable.js";
import type { TokenType } from "../tokenizer/dialect.js";
import { takeToken } from "../tokenizer/tokenize.js";
import { type AnyTokenizer, scannerOf, type Tokenizer } from "../tokenizer/tokenizer.js";
import type { Token } from "../tokenizer/types.js";
import { Asked } from "../tokenizer/unexpected.js";
import { type Choice, firstOf, isAt, isSequence, longestSequence } from "./choice.js";
import { expecting, nested } from "./rule.js";

type ChoiceOf<Parser extends AnyTokenizer> =
  Parameters<Parser["consume"]>[0] | { readonly kind: Parser["kind"] };

/** The operators of a row. Each is one token, or an array of several, such as `["not", "in"]`. */
type Choices<Parser extends AnyTokenizer> = readonly (
  | ChoiceOf<Parser>
  | readonly ChoiceOf<Parser>[]
)[];

/** Operators that stand before their operand. */
interface PrefixLevel<Node, Parser extends AnyTokenizer> {
  readonly prefix: Choices<Parser>;
  readonly infix?: undefined;
  readonly postfix?: undefined;
  /**
   * Makes it an error for these operators to come right after an operator that binds more tightly,
   * as `not` does in Python's `1 + not y`.
   */
  readonly needsParentheses?: boolean | undefined;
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

/**
 * Operators that stand after their operand, such as the `!` of `n!`. One may also be the start of a
 * longer suffix, such as the `(` of a call.
 */
interface PostfixLevel<Node, Parser extends AnyTokenizer> {
  readonly prefix?: undefined;
  readonly infix?: undefined;
  readonly postfix: Choices<Parser>;
  /**
   * Is called just after the operator has been consumed, and may consume more tokens, such as the
   * arguments of a call. The node starts at the offset `start`. `tighter` reads an expression that
   * has only the operators of later rows, such as each bound of `x between 1 and 2`.
   */
  build(
    operand: Node,
    operator: ReturnType<Parser["peek"]>,
    t: Parser,
    start: number,
    tighter: () => Node,
  ): Node;
}

/** Levels of precedence, from the operators that bind least to those that bind most. */
export type OperatorTable<Node, Parser extends AnyTokenizer = AnyTokenizer> = readonly (
  | PrefixLevel<Node, Parser>
  | InfixLevel<Node, Parser>
  | PostfixLevel<Node, Parser>
)[];

/** An operator that comes next: the index of its row, and how many tokens it has. */
interface Match {
  readonly rank: number;
  readonly length: number;
}

/** An operator that has been consumed, and the index of its row. */
interface Operator {
  readonly rank: number;
  readonly token: Token<TokenType>;
}

/** A prefix or infix operator whose right operand is still being read. */
interface Pending<Node> extends Operator {
  readonly left: Node | undefined;
  readonly start: number;
  readonly below: Pending<Node> | undefined;
}

/**
 * Consumes operands and the operators around them, and gives what the table builds from them. Each
 * call counts as one level towards the `recursionLimit`, however many operators it reads. If an
 * operand is missing, the error says that `label` was expected.
 *
 *     expression = term, { infix, term }
 *     term       = { prefix }, operand, { postfix }
 *
 * Of the operators that fit, the one with the most tokens wins. `build` gets it as one token, whose
 * text is that of its parts with a space between them.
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
  /**
   * Reads an expression. If `outer` is given, it stops at the first infix or postfix operator that
   * does not bind more tightly than `outer`.
   */
  function expression(outer?: Operator): Node {
    let pending: Pending<Node> | undefined;
    for (;;) {
      for (let next = matchAt(t, operators, true); next; next = matchAt(t, operators, true)) {
        const { rank } = next;
        const level = operators[rank];
        const before = pending ?? outer;
        if (level.prefix && level.needsParentheses && before && before.rank > rank) {
          throw cannotFollow(t, next, before.token);
        }
        const token = takeOperator(t, next);
        pending = { rank, token, left: undefined, start: token.start, below: pending };
      }
      let { start } = t;
      let node = expecting(t, label, operand);
      for (;;) {
        const next = matchAt(t, operators, false);
        const rank = next && next.rank > (outer?.rank ?? -1) ? next.rank : -1;
        // The operators that bind more than the next one now have their right operand.
        for (; pending && pending.rank >= rank; pending = pending.below) {
          const level = operators[pending.rank];
          const { left, token } = pending;
          if (next && level.infix && pending.rank === rank) {
            if (level.associativity === "right") break;
            if (level.associativity === "none") throw cannotFollow(t, next, token);
          }
          start = pending.start;
          if (level.prefix) node = level.build(token, node, t);
          else if (level.infix) node = level.build(left as Node, token, node, t, start);
        }
        if (!next || rank < 0) return node;
        const level = operators[rank];
        const token = takeOperator(t, next);
        if (!level.postfix) {
          pending = { rank, token, left: node, start, below: pending };
          break;
        }
        node = level.build(node, token, t, start, () =>
          nested(t, () => expression({ rank, token })),
        );
      }
    }
  }
  return nested(t, () => expression());
}

/**
 * The operator with the most tokens that comes next. It looks for a prefix operator if `isPrefix`
 * is set, and otherwise for an infix or postfix one. The tokenizer does not move.
 */
function matchAt<Node>(
  t: AnyTokenizer,
  operators: OperatorTable<Node>,
  isPrefix: boolean,
): Match | undefined {
  const scanner = scannerOf(t);
  let best: Match | undefined;
  /** The operators of several tokens that begin here, each with the index of its row. */
  let begun: Map<readonly Choice[], number> | undefined;
  for (let rank = 0; rank < operators.length; rank++) {
    const { prefix, infix, postfix } = operators[rank];
    for (const operator of (isPrefix ? prefix : (infix ?? postfix)) ?? []) {
      const first = firstOf(operator);
      if (!isAt(t, first)) {
        // Record the operator as tried, but not to be listed in messages, so that a misspelling
        // such as "adn" gets a hint that suggests "and".
        if (typeof first === "string" && first.length > 2) scanner.miss(Asked.Unlisted, first);
      } else if (isSequence(operator)) begun = (begun ?? new Map()).set(operator, rank);
      else best ??= { rank, length: 1 };
    }
  }
  const sequence = begun && longestSequence(t, [...begun.keys()], best !== undefined);
  if (sequence) return { rank: begun?.get(sequence) as number, length: sequence.length };
  if (!best && !isPrefix) scanner.miss(Asked.ByName, "an operator");
  return best;
}

/** Consumes the tokens of an operator, and gives them as one. */
function takeOperator(t: AnyTokenizer, { length }: Match): Token<TokenType> {
  let operator = takeToken(t);
  for (let i = 1; i < length; i++) {
    const next = takeToken(t);
    const text = `${operator.text} ${next.text}`;
    operator = { ...operator, text, value: text, end: next.end };
  }
  return operator;
}

/** The error for the operator that comes next, which may not follow `first`. */
function cannotFollow(t: AnyTokenizer, next: Match, first: Token<TokenType>): Error {
  const mark = t.mark();
  const { text, start, end } = takeOperator(t, next);
  t.reset(mark);
  return t.parseError(`${quote(text)} cannot follow ${quote(first.text)} without parentheses`, {
    code: "UNEXPECTED_TOKEN",
    start,
    end,
    related: [{ ...first, label: "the first operator" }],
  });
}
