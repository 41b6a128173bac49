// A deterministic automaton over some rules, built as it is used: a move is worked out from the
// graph the first time that it is taken, and from then on is one look-up in a typed array.
import { codeAt, codesOf, skipChar } from "../chars.js";
import type { Cursor } from "../dialect.js";
import {
  type CharClass,
  END_OF_TEXT,
  keyOf,
  type Nfa,
  type Node,
  NoRule,
  type Threads,
} from "./nfa.js";

/**
 * A move in the table is the row of the next state, or else is negative and ends the token. Then its
 * complement is twice the index of the rule, plus one if the token may be passed over.
 */
const enum Move {
  Unknown = 0,
  /** It ends in no match, though there may have been one earlier. */
  Stuck = -1 << 30,
}

const enum Most {
  /** Moves on any later class are kept too, but not in the table. */
  Columns = 144,
  /** The cells and nodes that an automaton holds before it starts afresh: a few megabytes. */
  Size = 1 << 20,
  CharsWithoutColumn = 1 << 14,
  /** A look-ahead may be tried at each character, so a longer one could take quadratic time. */
  Lookahead = 64,
}

interface State extends Threads {
  /** Where its moves start in the table. */
  readonly row: number;
  /** By the id of a class. */
  readonly choices: Choice[];
}

/** What a character does in a state; or a condition to test first, with a choice for each answer. */
interface Choice {
  /** The answers that have led here, by the index of their condition. */
  readonly answers: Readonly<Record<number, boolean>>;
  /** The index of the condition, or -1. */
  readonly look: number;
  readonly next: Choice[];
  /** The rule whose match ends before the character, or a `NoRule`. */
  readonly rule: number;
  readonly to: State | undefined;
}

/** What an automaton found. */
export interface Trace {
  /** The index of a rule, or a `NoRule`. */
  readonly rule: number;
  readonly end: number;
  /** The index of the furthest character that it read, or the text's length. */
  readonly reach: number;
}

/** What the automata of one table share: the classes of characters, and the look-aheads. */
export class Alphabet {
  readonly nfa: Nfa;
  /** The column of each UTF-16 unit, which is the id of its class. Column 0 has no moves. */
  readonly columns = new Uint8Array(1 << 16);
  /** By the index of their condition. */
  readonly lookaheads: Automaton[] = [];
  readonly #byColumn: (CharClass | undefined)[] = [undefined];
  readonly #others = new Map<number, CharClass>();

  constructor(nfa: Nfa) {
    this.nfa = nfa;
  }

  /** The class of the character at an index. */
  classAt(text: string, at: number): CharClass {
    if (at === text.length) return END_OF_TEXT;
    const unit = codeAt(text, at);
    // What such a unit means depends on its neighbours.
    const isHalf = this.nfa.isUnicode && isSurrogate(unit);
    const code = isHalf ? (text.codePointAt(at) as number) : unit;
    const known = this.#byColumn[this.columns[unit]] ?? this.#others.get(code);
    if (known) return known;
    const charClass = this.nfa.classOf(code);
    // A NUL also stands for the end, in the array of codes.
    if (code > 0 && !isHalf && charClass.id < Most.Columns) {
      this.columns[code] = charClass.id;
      this.#byColumn[charClass.id] = charClass;
    } else {
      if (this.#others.size > Most.CharsWithoutColumn) this.#others.clear();
      this.#others.set(code, charClass);
    }
    return charClass;
  }
}

/** Finds which of some rules matches at a place. */
export class Automaton {
  readonly #alphabet: Alphabet;
  readonly #entries: readonly Node[];
  readonly #longest: boolean;
  /** By rule, whether its tokens are no more than white space. */
  readonly #passes: readonly boolean[];
  readonly #byKey = new Map<string, State>();
  /** The first is the one to start in. */
  #states: State[] = [];
  #table = new Int32Array(16 * Most.Columns);
  #size = 0;
  /** How far the look-aheads of the present match have read. */
  #reach = 0;

  constructor(
    alphabet: Alphabet,
    entries: readonly Node[],
    longest = false,
    passes: readonly boolean[] = [],
  ) {
    this.#alphabet = alphabet;
    this.#entries = entries;
    this.#longest = longest;
    this.#passes = passes;
    this.#clear();
  }

  /**
   * Finds the token after `cursor.end`, sets its range, and gives its rule or a `NoRule`. It passes
   * over white space that ends by `passUpTo`. This is `trace` made fast, by noting nothing on the
   * way: nearly every match ends where the automaton stops.
   */
  match(cursor: Cursor, passUpTo: number): number {
    const codes = codesOf(cursor);
    const { columns } = this.#alphabet;
    let at = cursor.end;
    let start = at;
    let row: number = Most.Columns;
    for (;;) {
      const table = this.#table;
      let move = table[row + columns[codes[at]]];
      while (move > 0) {
        row = move;
        // Names, spaces and strings stay in one state, where no look-up has to wait for the last.
        do move = table[row + columns[codes[++at]]];
        while (move === row);
      }
      if (move === Move.Unknown) {
        cursor.start = start;
        move = this.#slowMove(row, cursor, at);
        if (move > 0) {
          row = move;
          at++;
          continue;
        }
      }
      if ((~move & 1) === 0 || move === Move.Stuck || at > passUpTo) {
        cursor.start = start;
        cursor.end = at;
        return move === Move.Stuck ? this.#retrace(cursor) : ~move >> 1;
      }
      start = at;
      row = Most.Columns;
    }
  }

  /** Matches at an index, with no use of the table. */
  trace(cursor: Cursor, from: number): Trace {
    let rule: number = NoRule.Unmatched;
    let end = from;
    let at = from;
    this.#reach = from;
    for (let state: State | undefined = this.#states[0]; state; at++) {
      const choice = this.#choose(state, cursor, at);
      if (choice.rule !== NoRule.Unmatched) {
        rule = choice.rule;
        end = at;
      }
      state = choice.to;
    }
    return { rule, end, reach: Math.max(at - 1, this.#reach) };
  }

  #retrace(cursor: Cursor): number {
    const { rule, end } = this.trace(cursor, cursor.start);
    cursor.end = end;
    return rule;
  }

  /** A move that is new, or that depends on more than one unit of the text. */
  #slowMove(row: number, cursor: Cursor, at: number): number {
    const state = this.#states[row / Most.Columns - 1];
    const choice = this.#choose(state, cursor, at);
    const { rule, to } = choice;
    const move = to?.row ?? (rule < 0 ? Move.Stuck : ~(2 * rule + (this.#passes[rule] ? 1 : 0)));
    const column = at < cursor.text.length && this.#alphabet.columns[codeAt(cursor.text, at)];
    // It is not kept if it took a test, or if the automaton has just started afresh.
    if (column && this.#states[row / Most.Columns - 1]?.choices[column] === choice) {
      this.#table[row + column] = move;
    }
    return move;
  }

  #choose(state: State, cursor: Cursor, at: number): Choice {
    const { text, final } = cursor;
    const isHalf = this.#alphabet.nfa.isUnicode && isSurrogate(codeAt(text, at));
    if (!final && at + (isHalf ? 1 : 0) >= text.length) return stop(NoRule.Undecided);
    // From between the halves of a pair, the engine steps back.
    if (isHalf && at === cursor.start && skipChar(text, at - 1) > at) return stop(NoRule.AskEngine);
    const char = this.#alphabet.classAt(text, at);
    state.choices[char.id] ??= this.#explore(state, char, {});
    let choice = state.choices[char.id];
    while (choice.look >= 0) {
      const { answers, look, next } = choice;
      const holds = this.#test(look, cursor, at);
      if (typeof holds === "number") return stop(holds);
      next[+holds] ??= this.#explore(state, char, { ...answers, [look]: holds });
      choice = next[+holds];
    }
    return choice;
  }

  #explore(state: State, char: CharClass, answers: Choice["answers"]): Choice {
    if (this.#size > Most.Size) this.#clear();
    this.#size += 32;
    let look = -1;
    const step = this.#alphabet.nfa.step(state, char, this.#longest, (asked) => {
      if (look < 0 && !(asked in answers)) look = asked;
      return answers[asked];
    });
    const to = look < 0 && step.nodes.length > 0 ? this.#stateOf(step) : undefined;
    return { answers, look, next: [], rule: step.rule, to };
  }

  /** Whether a condition holds at an index, or the `NoRule` that says why that is not known. */
  #test(look: number, cursor: Cursor, at: number): boolean | NoRule {
    const { nfa, lookaheads } = this.#alphabet;
    const { pattern, isNegative, ahead } = nfa.looks[look];
    if (!ahead) {
      pattern.lastIndex = at;
      return pattern.test(cursor.text);
    }
    lookaheads[look] ??= new Automaton(this.#alphabet, [ahead]);
    const { rule, reach } = lookaheads[look].trace(cursor, at);
    if (reach - at > Most.Lookahead) return NoRule.AskEngine;
    this.#reach = Math.max(this.#reach, reach);
    return rule < NoRule.Unmatched ? rule : rule >= 0 !== isNegative;
  }

  /** The state that has some threads, which is made if it is new. */
  #stateOf(threads: Threads): State {
    const key = keyOf(threads);
    const known = this.#byKey.get(key);
    if (known) return known;
    const { nodes, before } = threads;
    const row = (this.#states.length + 1) * Most.Columns;
    const state = { nodes, before, row, choices: [] };
    this.#states.push(state);
    this.#byKey.set(key, state);
    this.#size += Most.Columns + 4 * nodes.length;
    const old = this.#table;
    if (row === old.length) {
      this.#table = new Int32Array(2 * row);
      this.#table.set(old);
    }
    return state;
  }

  #clear(): void {
    this.#byKey.clear();
    this.#states = [];
    this.#table.fill(Move.Unknown);
    this.#size = 0;
    this.#stateOf({ nodes: this.#entries });
  }
}

function stop(rule: NoRule): Choice {
  return { answers: {}, look: -1, next: [], rule, to: undefined };
}

function isSurrogate(unit: number): boolean {
  return (unit & 0xf800) === 0xd800;
}
