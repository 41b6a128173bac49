// Which rule of a table matches at a place. The automaton of a state nearly always knows. Where it
// does not, the rules are tried one by one, each by an automaton of its own or else by the engine.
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
  /** By rule, whether it does nothing but skip. */
  readonly #passes: readonly boolean[];
  readonly #ofState: Automaton[] = [];
  readonly #ofRule: Automaton[] = [];
  #graph: Nfa | undefined;
  /** The state of the last match, and its automaton. */
  #state: string | undefined;
  #automaton: Automaton | undefined;

  constructor(matchers: readonly Matcher[], states: readonly string[], longest: boolean) {
    this.#matchers = matchers;
    this.#states = states;
    this.#longest = longest;
    this.#passes = matchers.map((rule) => rule.found === "skip" && rule.isPlain);
  }

  /** `findToken` in the cursor's state. */
  find(cursor: Cursor, passUpTo: number): number {
    const { name } = cursor.state;
    if (name !== this.#state) this.#enter(name);
    return findToken(this.#automaton as Automaton, cursor, this.#passes, passUpTo);
  }

  /** The rule that wins after all: `find` asks neither the engine nor a rule's `accept`. */
  confirm(cursor: Cursor, rule: number): number {
    if (rule < 0) return rule === NoRule.AskEngine ? this.#matchEach(cursor, rule) : rule;
    const matcher = this.#matchers[rule];
    const end = matcher.usesEngine ? this.#endOf(matcher, cursor) : cursor.end;
    if (end < 0) return end;
    cursor.end = end;
    const stands = end > cursor.start && (!matcher.accept || matcher.accept(textOf(cursor)));
    return stands ? rule : this.#matchEach(cursor, rule);
  }

  /** The index of the first character, from the token's start, that none of some rules can read. */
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
    // Half a surrogate pair is no place for an error.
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

  /** Where one rule's match ends, which is the start if it has none; or a `NoRule`. */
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
    // To one rule `longest` makes no difference, except that it says when to ask the engine.
    this.#ofRule[matcher.index] ??= this.#automatonOf([matcher], true);
    return this.#ofRule[matcher.index];
  }

  #automatonOf(rules: readonly Matcher[], longest: boolean): Automaton {
    const entries = rules.map(({ index }) => this.nfa.entries[index]);
    return new Automaton(this.nfa, entries, longest);
  }
}
