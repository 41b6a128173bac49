// The states of a table: which there are, which rules apply in each, and how a rule changes them.
import type { Cursor, State } from "../tokenizer/dialect.js";
import type { Rule } from "./rule.js";

/**
 * A token of a rule with `unclosed`, such as an opening quote: its offsets, and the reason for the
 * error if the state that it pushed is never popped.
 */
interface Opener {
  readonly reason: string;
  readonly start: number;
  readonly end: number;
}

/** A state of a rule table. */
export interface TableState extends State {
  /** The innermost opener that is still to be closed. */
  readonly opener?: Opener | undefined;
  /** Whether a line end in this state is the opener's error, as it is inside a one-line string. */
  readonly singleLine?: boolean | undefined;
  /**
   * The opener that was never closed. It is set in the state after the `INVALID` token that reports
   * this, so that the error can point at the opener.
   */
  readonly unclosed?: Opener | undefined;
}

/** The names of a table's states, with `DEFAULT` first. */
export function statesOf(rules: readonly Rule[]): string[] {
  // `in: "*"` means all states, unless a rule has `push: "*"` or `set: "*"`. Then "*" is the name
  // of an ordinary state.
  const hasWildcard = !rules.some(({ push, set }) => (push ?? set) === "*");
  const names = new Set(["DEFAULT", ...rules.flatMap((rule) => rule.in ?? [])]);
  return [...names].filter((name) => name !== "*" || !hasWildcard);
}

/** Those of a table's states in which a rule applies. */
export function statesFor(rule: Rule, states: readonly string[]): readonly string[] {
  const named = [rule.in ?? "DEFAULT"].flat();
  return named.includes("*") && !states.includes("*") ? states : named;
}

/** Makes the function that gives the state after a rule's token, if the rule changes it. */
export function transitionOf(rule: Rule): ((token: Cursor) => TableState) | undefined {
  const { push, pop, set, unclosed: reason, singleLine } = rule;
  if (push !== undefined) {
    return ({ state, base, start, end }) => {
      const own =
        reason === undefined ? undefined : { reason, start: base + start, end: base + end };
      return { name: push, below: state, opener: own ?? (state as TableState).opener, singleLine };
    };
  }
  if (set !== undefined) return ({ state }) => ({ ...state, name: set });
  return pop ? ({ state }) => state.below ?? state : undefined;
}

/**
 * Makes the state for a name in the option `states`, which an earlier text has entered. It is a
 * `singleLine` state if every rule that pushes that name is `singleLine`.
 */
export function resumeState(
  rules: readonly Rule[],
  name: string,
  below: State | undefined,
): TableState {
  const entries = rules.filter((rule) => rule.push === name);
  const reason = below && entries.every((rule) => rule.singleLine) && entries[0]?.unclosed;
  if (!reason) return { name, below };
  // The opener was in the earlier text. Its offsets are set to -1, so that the error for a missing
  // closer points at the end of the line.
  return { name, below, singleLine: true, opener: { reason, start: -1, end: -1 } };
}
