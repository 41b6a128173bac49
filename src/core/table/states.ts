// The states of a table: which there are, which rules apply in each, and how a rule changes them.
import type { Cursor, State } from "../tokenizer/dialect.js";
import type { Rule } from "./rule.js";

/** A token that entered a state in which the input must not end, by its offsets. */
interface Opener {
  readonly reason: string;
  readonly start: number;
  readonly end: number;
}

/** A state of a rule table. */
export interface TableState extends State {
  /** The innermost opener that is still to be closed. */
  readonly opener?: Opener | undefined;
  /** Whether a line end leaves it unclosed. */
  readonly singleLine?: boolean | undefined;
  /** After the end of the input, or of such a line: the opener that never was. */
  readonly unclosed?: Opener | undefined;
}

/** The states of a table, the first one first. */
export function statesOf(rules: readonly Rule[]): string[] {
  // A table that enters "*" has a state of that name.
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

/** A state that an earlier text has entered, for the option `states`. */
export function resumeState(
  rules: readonly Rule[],
  name: string,
  below: State | undefined,
): TableState {
  const entries = rules.filter((rule) => rule.push === name);
  const reason = below && entries.every((rule) => rule.singleLine) && entries[0]?.unclosed;
  if (!reason) return { name, below };
  // Its opener is not in this text, so an error points at the end of the line.
  return { name, below, singleLine: true, opener: { reason, start: -1, end: -1 } };
}
