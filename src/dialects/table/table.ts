// Which rule of a table matches at a place. The automaton of a state nearly always knows. Where it
// does not, the rules are tried one by one, each by an automaton of its own or else by the engine.
import { skip, skipChar, textOf } from "../chars.js";
import type { Cursor } from "../dialect.js";
import { Alphabet, Automaton } from "./automaton.js";
import type { Matcher } from "./compile.js";
import { beaterOf } from "./dead-rules.js";
import { Nfa, NoMatch } from "./nfa.js";
import { mayReachEnd } from "./partial.js";

/** The `detail` of a token that no rule made. That of any other is its rule's index. */
export const enum NoRule {
  Unmatched = -1,
  Overflow = -2,
  Unclosed = -3,
  Undecided = -4,
}

/** The rules of a dialect. Their automata are made when they are first needed. */
export class Table {
  readonly #matchers: readonly Matcher[];
  readonly #states: readonly string[];
  readonly #longest: boolean;
  readonly #ofState: Automaton[] = [];
  readonly #ofRule: Automaton[] = [];
  #alphabet: Alphabet | undefined;

  constructor(matchers: readonly Matcher[], states: readonly string[], longest: boolean) {
    this.#matchers = matchers;
    this.#states = states;
    this.#longest = longest;
    if (longest) for (const matcher of matchers) this.#checkCanWin(matcher);
  }

  /** The index of the rule that matches at `cursor.start`, for which it sets `end`; or a `NoRule`. */
  match(cursor: Cursor): number {
    const { text, start } = cursor;
    const states = this.#states;
    const state = states.length === 1 ? 0 : states.indexOf(cursor.state.name);
    this.#ofState[state] ??= this.#automatonOf(this.#rulesIn(cursor.state.name));
    const automaton = this.#ofState[state];
    const rule = automaton.match(cursor, start);
    if (!cursor.final && automaton.reach >= text.length) return NoRule.Undecided;
    if (rule === NoMatch.None) return NoRule.Unmatched;
    if (rule === NoMatch.AskEngine) return this.#matchEach(cursor, rule);
    cursor.end = automaton.end;
    const { accept } = this.#matchers[rule];
    return !accept || accept(textOf(cursor)) ? rule : this.#matchEach(cursor, rule);
  }

  /** The index of the first character, from the token's start, that none of some rules can read. */
  reach(token: Cursor, counts: (rule: Matcher) => boolean): number {
    const { text, start } = token;
    let end = start;
    for (const matcher of this.#rulesIn(token.state.name).filter(counts)) {
      const automaton = this.#alone(matcher);
      if (automaton.match(token, start) !== NoMatch.AskEngine) {
        end = Math.max(end, automaton.reach);
        continue;
      }
      for (let step = 1 << 29; step > 0; step >>= 1) {
        const longer = end + step;
        if (longer <= text.length && mayReachEnd(matcher.pattern, text.slice(0, longer), start))
          end = longer;
      }
    }
    // Half a surrogate pair is no place for an error.
    return end > start && skipChar(text, end - 1) > end ? end - 1 : end;
  }

  #matchEach(cursor: Cursor, refused: number): number {
    const { text, start } = cursor;
    let winner: number = NoRule.Unmatched;
    cursor.end = start;
    for (const matcher of this.#rulesIn(cursor.state.name)) {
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
    const automaton = this.#alone(matcher);
    if (automaton.match(cursor, start) !== NoMatch.AskEngine) {
      return final || automaton.reach < text.length ? automaton.end : NoRule.Undecided;
    }
    if (!final && mayReachEnd(matcher.pattern, text, start)) return NoRule.Undecided;
    try {
      return skip(matcher.pattern, text, start);
    } catch {
      return NoRule.Overflow;
    }
  }

  #checkCanWin({ index, name, states }: Matcher): void {
    // A rule with `accept` may always stand back.
    const rivals = states.map((state) =>
      this.#rulesIn(state).flatMap((rival) =>
        rival.index < index && !rival.accept ? rival.index : [],
      ),
    );
    const beater = beaterOf(this.#letters, index, rivals);
    if (beater === undefined) return;
    throw new TypeError(
      `${name} can never win: ${this.#matchers[beater].name} comes first and matches the same text`,
    );
  }

  get #letters(): Alphabet {
    this.#alphabet ??= new Alphabet(new Nfa(this.#matchers));
    return this.#alphabet;
  }

  #rulesIn(state: string): Matcher[] {
    return this.#matchers.filter(({ states }) => states.includes(state));
  }

  #alone(matcher: Matcher): Automaton {
    this.#ofRule[matcher.index] ??= this.#automatonOf([matcher]);
    return this.#ofRule[matcher.index];
  }

  #automatonOf(rules: readonly Matcher[]): Automaton {
    const entries = rules.map(({ index }) => this.#letters.nfa.entries[index]);
    return new Automaton(this.#letters, entries, this.#longest);
  }
}
