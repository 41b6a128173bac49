// A deterministic automaton for a list of rules, which is built as it is used. The first time that
// a class of characters is met in a state, the next state is worked out from the graph in `nfa.ts`,
// and is then cached.
import { codeAt, skipChar } from "../tokenizer/chars.js";
import type { Cursor } from "../tokenizer/dialect.js";
import { type CharClass, END_OF_TEXT } from "./alphabet.js";
import { keyOf, type Nfa, type Node, NoRule, type Threads } from "./nfa.js";

const enum Most {
  /**
   * The size of an automaton's cached states, in machine words (about 8 MB), past which they are
   * all dropped and built again as needed.
   */
  Size = 1 << 20,
  /**
   * The most characters that a look-ahead may read before the match is left to the RegExp engine. A
   * look-ahead may be tried at each character of a token, so with no limit the time could be
   * quadratic.
   */
  Lookahead = 64,
}

/** A state of an automaton. */
export interface State extends Threads {
  /** What each class of characters does in this state, indexed by `CharClass.id`. */
  readonly choices: Choice[];
  /**
   * The index at which this state's row starts in `MOVES` (in `moves.ts`), or 0 if it has no row.
   */
  row: number;
}

/**
 * What a character does in a state. If that depends on a condition, such as `(?=abc)`, then `look`
 * names the condition to test first, and `next` holds the `Choice` for false and for true.
 */
interface Choice {
  /** The results of the conditions that were tested to get here, indexed like `Nfa.looks`. */
  readonly answers: readonly boolean[];
  /**
   * The index in `Nfa.looks` of the condition to test next, or -1 if `rule` and `to` are the
   * answer.
   */
  readonly look: number;
  readonly next: Choice[];
  /** The rule whose match ends before the character, or a `NoRule`. */
  readonly rule: number;
  readonly to: State | undefined;
}

/** What an automaton found. */
interface Trace {
  /** The index of a rule, or a `NoRule`. */
  readonly rule: number;
  readonly end: number;
  /** The index of the furthest character that it read, or the text's length. */
  readonly furthest: number;
}

/** Finds which rule of a list matches at a place in the text. */
export class Automaton {
  readonly nfa: Nfa;
  #start: State;
  /**
   * The start states, indexed by the class of the character before the token. It is `undefined`
   * unless a rule starts with a test of that character, such as `\b` or `(?<=a)`.
   */
  readonly #starts: State[] | undefined;
  readonly #entries: readonly Node[];
  readonly #longest: boolean;
  readonly #states = new Map<string, State>();
  /** The automaton for the body of each look-ahead, indexed like `Nfa.looks`. */
  readonly #lookaheads: Automaton[] = [];
  #size = 0;
  /** How far the look-aheads of the present match have read. */
  #furthest = 0;

  constructor(nfa: Nfa, entries: readonly Node[], longest = false) {
    this.nfa = nfa;
    this.#entries = entries;
    this.#longest = longest;
    this.#starts = entries.some((node) => node.looksBack) ? [] : undefined;
    this.#start = this.#restart();
  }

  /** The state in which a match at an index starts. */
  startAt(text: string, at: number): State {
    return this.#starts === undefined ? this.#start : this.#startAfter(this.#starts, text, at);
  }

  /**
   * Finds the match that starts at the index `from`. It gives `NoRule.AskEngine` if it would have
   * to read more than `most` characters.
   */
  trace(cursor: Cursor, from: number, most = cursor.text.length): Trace {
    let rule: number = NoRule.Unmatched;
    let end = from;
    let at = from;
    const { text } = cursor;
    const { alphabet } = this.nfa;
    const last = Math.min(from + most, text.length - 2);
    this.#furthest = from;
    for (let state: State | undefined = this.startAt(text, from); state; at++) {
      const choice: Choice =
        at - from > most ? stop(NoRule.AskEngine) : this.choose(state, cursor, at);
      if (choice.to === state) {
        while (at < last && state.choices[alphabet.classAt(text, at + 1).id] === choice) at++;
      }
      if (choice.rule !== NoRule.Unmatched) {
        rule = choice.rule;
        end = at;
      }
      state = choice.to;
    }
    return { rule, end, furthest: Math.max(at - 1, this.#furthest) };
  }

  /** What the character at an index does in a state. */
  choose(state: State, cursor: Cursor, at: number): Choice {
    const { text, final } = cursor;
    const isHalf = this.nfa.alphabet.isHalf(codeAt(text, at));
    if (!final && at + (isHalf ? 1 : 0) >= text.length) return stop(NoRule.Undecided);
    // If a pattern with the `u` flag starts in the middle of a surrogate pair, the RegExp engine
    // steps back to the start of the pair. The automaton does not copy that, so it asks the engine.
    if (isHalf && at === cursor.start && skipChar(text, at - 1) > at) return stop(NoRule.AskEngine);
    const char = this.nfa.alphabet.classAt(text, at);
    state.choices[char.id] ??= this.#explore(state, char, []);
    let choice = state.choices[char.id];
    while (choice.look >= 0) {
      const { answers, look, next } = choice;
      const holds = this.#test(look, cursor, at);
      if (typeof holds === "number") return stop(holds);
      next[+holds] ??= this.#explore(state, char, Object.assign([], answers, { [look]: holds }));
      choice = next[+holds];
    }
    return choice;
  }

  #startAfter(starts: State[], text: string, at: number): State {
    const { alphabet } = this.nfa;
    if (at > 0 && alphabet.isHalf(codeAt(text, at - 1))) return this.#start;
    const char = at > 0 ? alphabet.classAt(text, at - 1) : END_OF_TEXT;
    const nodes = this.#entries;
    starts[char.id] ??= this.#stateOf({ nodes, before: this.nfa.before(nodes, char) });
    return starts[char.id];
  }

  #explore(state: State, char: CharClass, answers: Choice["answers"]): Choice {
    if (this.#size > Most.Size) this.#start = this.#restart();
    let look = -1;
    const step = this.nfa.step(state, char, this.#longest, (asked) => {
      if (look < 0 && !(asked in answers)) look = asked;
      return answers[asked];
    });
    this.#size += 16;
    const to = look < 0 && step.nodes.length > 0 ? this.#stateOf(step) : undefined;
    return { answers, look, next: [], rule: step.rule, to };
  }

  /** Whether a condition holds at an index, or the `NoRule` that says why that is not known. */
  #test(look: number, cursor: Cursor, at: number): boolean | NoRule {
    const { pattern, isNegative, ahead } = this.nfa.looks[look];
    if (!ahead) {
      pattern.lastIndex = at;
      return pattern.test(cursor.text);
    }
    this.#lookaheads[look] ??= new Automaton(this.nfa, [ahead]);
    const { rule, furthest } = this.#lookaheads[look].trace(cursor, at, Most.Lookahead);
    this.#furthest = Math.max(this.#furthest, furthest);
    return rule < NoRule.Unmatched ? rule : rule >= 0 !== isNegative;
  }

  /** The state for the given threads, which is made if it is new. */
  #stateOf({ nodes, before }: Threads): State {
    const key = keyOf({ nodes, before });
    const state = this.#states.get(key) ?? { nodes, before, choices: [], row: 0 };
    if (!this.#states.has(key)) this.#size += 64 + 2 * nodes.length;
    this.#states.set(key, state);
    return state;
  }

  #restart(): State {
    // `moves.ts` may still refer to some old states. Emptying their `choices` keeps them from
    // holding all the other old states in memory.
    for (const state of this.#states.values()) state.choices.length = 0;
    this.#states.clear();
    this.#starts?.splice(0);
    this.#size = 0;
    return this.#stateOf({ nodes: this.#entries });
  }
}

function stop(rule: NoRule): Choice {
  return { answers: [], look: -1, next: [], rule, to: undefined };
}
