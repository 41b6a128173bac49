// Finds which rule of a table matches at a place in the text. Each state of the table has one
// automaton for all its rules, which nearly always gives the answer. Sometimes it cannot, as when a
// rule's `accept` refuses the match. The rules are then tried one by one, each by an automaton of
// its own or else by JavaScript's RegExp engine.
import { skip, skipChar, textOf } from "../tokenizer/chars.js";
import type { Cursor } from "../tokenizer/dialect.js";
import { Automaton } from "./automaton.js";
import type { Matcher } from "./compile.js";
import { findToken } from "./moves.js";
import { Nfa, NoRule } from "./nfa.js";
import { mayReachEnd } from "./partial.js";

/** The rules of a dialect. Their automata are made when they are first needed. */
export class Table {
  readonly #matchers: readonly Matcher[];
  readonly #states: readonly string[];
  readonly #longest: boolean;
  /**
   * For each rule, whether `findToken` may pass over its matches, since the rule only skips text.
   */
  readonly #passes: readonly boolean[];
  readonly #ofState: Automaton[] = [];
  readonly #ofRule: Automaton[] = [];
  #graph: Nfa | undefined;
  /** The name of the state that `find` last ran in, and that state's automaton. */
  #state: string | undefined;
  #automaton: Automaton | undefined;

  constructor(matchers: readonly Matcher[], states: readonly string[], longest: boolean) {
    this.#matchers = matchers;
    this.#states = states;
    this.#longest = longest;
    this.#passes = matchers.map((rule) => rule.found === "skip" && rule.isPlain);
  }

  /** Runs `findToken` with the automaton of the cursor's state. */
  find(cursor: Cursor, passUpTo: number): number {
    const { name } = cursor.state;
    if (name !== this.#state) this.#enter(name);
    return findToken(this.#automaton as Automaton, cursor, this.#passes, passUpTo);
  }

  /**
   * Checks the rule that `find` gave, by running the RegExp engine and the rule's `accept` where
   * they apply. If the match fails, the other rules are tried. Gives the index of the rule that
   * wins or a `NoRule`, and sets `cursor.end`.
   */
  confirm(cursor: Cursor, rule: number): number {
    if (rule < 0) return rule === NoRule.AskEngine ? this.#matchEach(cursor, rule) : rule;
    const matcher = this.#matchers[rule];
    const end = matcher.usesEngine ? this.#endOf(matcher, cursor) : cursor.end;
    if (end < 0) return end;
    cursor.end = end;
    const stands = end > cursor.start && (!matcher.accept || matcher.accept(textOf(cursor)));
    return stands ? rule : this.#matchEach(cursor, rule);
  }

  /**
   * How far the rules for which `counts` is true can read from the token's start: the index of the
   * first character that none of them can take. It shows where a malformed string goes wrong.
   */
  furthest(token: Cursor, counts: (rule: Matcher) => boolean): number {
    const { text, start } = token;
    let end = start;
    for (const matcher of this.rulesIn(token.state.name).filter(counts)) {
      const { rule, furthest } = this.#alone(matcher).trace(token, start);
      if (rule !== NoRule.AskEngine) {
        end = Math.max(end, furthest);
        continue;
      }
      for (let step = 1 << 29; step > 0; step >>= 1) {
        const longer = end + step;
        if (longer <= text.length && mayReachEnd(matcher.pattern, text.slice(0, longer), start)) {
          end = longer;
        }
      }
    }
    // If `end` is in the middle of a surrogate pair, step back to the start of the pair.
    return end > start && skipChar(text, end - 1) > end ? end - 1 : end;
  }

  /** The rules that apply in a state, in order. */
  rulesIn(state: string): Matcher[] {
    return this.#matchers.filter(({ states }) => states.includes(state));
  }

  #enter(state: string): void {
    const index = this.#states.indexOf(state);
    this.#ofState[index] ??= this.#automatonOf(this.rulesIn(state), this.#longest);
    this.#automaton = this.#ofState[index];
    this.#state = state;
  }

  #matchEach(cursor: Cursor, refused: number): number {
    const { text, start } = cursor;
    let winner: number = NoRule.Unmatched;
    cursor.end = start;
    for (const matcher of this.rulesIn(cursor.state.name)) {
      const { index, accept } = matcher;
      if (index === refused) continue;
      const end = this.#endOf(matcher, cursor);
      if (end < 0) return end;
      if (end <= cursor.end || (accept && !accept(text.slice(start, end)))) continue;
      winner = index;
      cursor.end = end;
      if (!this.#longest) break;
    }
    return winner;
  }

  /**
   * The index where one rule's match ends, or `cursor.start` if the rule does not match. It gives
   * `NoRule.Undecided` or `NoRule.Overflow` if it cannot tell.
   */
  #endOf(matcher: Matcher, cursor: Cursor): number {
    const { text, start, final } = cursor;
    const { rule, end } = this.#alone(matcher).trace(cursor, start);
    if (rule !== NoRule.AskEngine) return rule === NoRule.Undecided ? rule : end;
    if (!final && mayReachEnd(matcher.pattern, text, start)) return NoRule.Undecided;
    try {
      return skip(matcher.pattern, text, start);
    } catch {
      return NoRule.Overflow;
    }
  }

  /** The patterns as one graph. */
  get nfa(): Nfa {
    this.#graph ??= new Nfa(this.#matchers);
    return this.#graph;
  }

  #alone(matcher: Matcher): Automaton {
    // With only one rule, `longest` does not change the match. It is set because the automaton then
    // gives `NoRule.AskEngine` at a part that needs the RegExp engine, instead of reporting a
    // match.
    this.#ofRule[matcher.index] ??= this.#automatonOf([matcher], true);
    return this.#ofRule[matcher.index];
  }

  #automatonOf(rules: readonly Matcher[], longest: boolean): Automaton {
    const entries = rules.map(({ index }) => this.nfa.entries[index]);
    return new Automaton(this.nfa, entries, longest);
  }
}
