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
  NoMatch,
  type Threads,
} from "./nfa.js";

/**
 * A move is one number. Its low bits are the index of the next state. The rest are one more than
 * the rule whose match ends before the character. Zero stands for a move that is not in the table.
 */
const enum Move {
  Bits = 13,
  Mask = (1 << Bits) - 1,
  /** The states that every automaton has. */
  Dead = 1,
  Start = 2,
  AskEngine = (-1 << Bits) | Dead,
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
  /** By the id of a class. */
  readonly choices: Choice[];
}

/** A move; or else a condition to test on the text, with the choice that follows each answer. */
interface Choice {
  /** The answers that have led here, by the index of their condition. */
  readonly answers: Readonly<Record<number, boolean>>;
  readonly move: number;
  readonly look: number;
  readonly next: Choice[];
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
  /** After `match`: where the match ends. */
  end = 0;
  /** After `match`: the index of the furthest character that it read, or the text's length. */
  reach = 0;
  readonly #alphabet: Alphabet;
  readonly #columns: Uint8Array;
  readonly #entries: readonly Node[];
  readonly #longest: boolean;
  readonly #indexes = new Map<string, number>();
  #states: State[] = [];
  #table = new Int32Array(16 * Most.Columns);
  #size = 0;

  constructor(alphabet: Alphabet, entries: readonly Node[], longest = false) {
    this.#alphabet = alphabet;
    this.#columns = alphabet.columns;
    this.#entries = entries;
    this.#longest = longest;
    this.#clear();
  }

  /** The index of the rule that matches at `from`, or a `NoMatch`. */
  match(cursor: Cursor, from: number): number {
    const codes = codesOf(cursor);
    const columns = this.#columns;
    let table = this.#table;
    let state: number = Move.Start;
    let matched = 0;
    let end = from;
    let at = from;
    this.reach = from;
    for (; ; at++) {
      const row = state * Most.Columns;
      let move = table[row + columns[codes[at]]];
      if (move === 0) {
        move = this.#slowMove(state, cursor, at);
        table = this.#table;
      } else if ((move & Move.Mask) === state) {
        // Names, spaces and strings stay in one state, where no look-up has to wait for the last.
        while (table[row + columns[codes[at + 1]]] === move) at++;
      }
      if (move >> Move.Bits !== 0) {
        matched = move >> Move.Bits;
        end = at;
      }
      state = move & Move.Mask;
      if (state === Move.Dead) break;
    }
    this.end = end;
    if (at > this.reach) this.reach = at;
    return matched - 1;
  }

  /** A move that is new, or that depends on more than one unit of the text. */
  #slowMove(index: number, cursor: Cursor, at: number): number {
    const { text } = cursor;
    if (this.#alphabet.nfa.isUnicode && isSurrogate(codeAt(text, at))) {
      // From between the halves of a pair, the engine steps back.
      if (at === cursor.start && skipChar(text, at - 1) > at) return Move.AskEngine;
      if (!cursor.final && at + 1 === text.length) this.reach = text.length;
    }
    const char = this.#alphabet.classAt(text, at);
    const state = this.#states[index];
    if (this.#size > Most.Size) {
      this.#clear();
      return this.#slowMove(this.#indexOf(state), cursor, at);
    }
    state.choices[char.id] ??= this.#explore(state, char, {});
    let choice = state.choices[char.id];
    if (choice.move && char.id > 0 && char.id < Most.Columns) {
      this.#table[index * Most.Columns + char.id] = choice.move;
    }
    while (!choice.move) {
      const { answers, look, next } = choice;
      const holds = this.#test(look, cursor, at);
      if (holds === undefined) return Move.AskEngine;
      next[+holds] ??= this.#explore(state, char, { ...answers, [look]: holds });
      choice = next[+holds];
    }
    return choice.move;
  }

  #explore(state: State, char: CharClass, answers: Choice["answers"]): Choice {
    let look = -1;
    const step = this.#alphabet.nfa.step(state, char, this.#longest, (asked) => {
      if (look < 0 && !(asked in answers)) look = asked;
      return answers[asked];
    });
    const move = look < 0 ? ((step.rule + 1) << Move.Bits) | this.#indexOf(step) : 0;
    this.#size += 32;
    return { answers, move, look, next: [] };
  }

  /** Whether a condition holds at an index, or `undefined` if that is left to the engine. */
  #test(look: number, cursor: Cursor, at: number): boolean | undefined {
    const { nfa, lookaheads } = this.#alphabet;
    const { pattern, isNegative, ahead } = nfa.looks[look];
    if (!ahead) {
      pattern.lastIndex = at;
      return pattern.test(cursor.text);
    }
    lookaheads[look] ??= new Automaton(this.#alphabet, [ahead]);
    const rule = lookaheads[look].match(cursor, at);
    const { reach } = lookaheads[look];
    if (rule === NoMatch.AskEngine || reach - at > Most.Lookahead) return undefined;
    this.reach = Math.max(this.reach, reach);
    return rule >= 0 !== isNegative;
  }

  /** The index of the state that has some threads, which is made if it is new. */
  #indexOf(threads: Threads): number {
    const { nodes, before } = threads;
    if (nodes.length === 0) return Move.Dead;
    const key = keyOf(threads);
    const known = this.#indexes.get(key);
    if (known) return known;
    const index = this.#states.push({ nodes, before, choices: [] }) - 1;
    this.#indexes.set(key, index);
    this.#size += Most.Columns + 4 * nodes.length;
    const old = this.#table;
    if (index * Most.Columns === old.length) {
      this.#table = new Int32Array(2 * old.length);
      this.#table.set(old);
    }
    return index;
  }

  #clear(): void {
    this.#indexes.clear();
    this.#states = new Array(Move.Start);
    this.#table.fill(0);
    this.#size = 0;
    this.#indexOf({ nodes: this.#entries });
  }
}

function isSurrogate(unit: number): boolean {
  return (unit & 0xf800) === 0xd800;
}
