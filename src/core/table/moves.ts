// An automaton's fast path: a table of the moves that it has made, and a loop over that table. V8
// reads a typed array in a third of the instructions if it is a constant of the module. So all
// automata share these arrays, and the text is read through a window. They are only caches.
import { codeAt, hasBuffer } from "../tokenizer/chars.js";
import type { Cursor } from "../tokenizer/dialect.js";
import type { Alphabet } from "./alphabet.js";
import type { Automaton, State } from "./automaton.js";
import { NoRule } from "./nfa.js";

/** There is a column for each ASCII character, then one for each of a few classes of others. */
const enum Column {
  FirstWide = 128,
  Count = 176,
}

const enum Size {
  Rows = 4096,
  Window = 8192,
  /** A window that is taken from the middle of a text starts small, since it may be wanted back. */
  SharedWindow = 256,
}

/**
 * A move is the row of the next state, or else is negative and ends the token. Then its complement
 * is twice the index of the rule, plus one if the token may be passed over.
 */
const enum Move {
  Unknown = 0,
  /** It ends in no match, though there may have been one earlier. */
  Stuck = ~(1 << 29),
  /** It ends in another `NoRule`, and is never kept. */
  Unsure = Stuck - 2,
}

/** Row 0 is empty, and so is column 0. */
const MOVES = /* @__PURE__ */ new Int32Array(Size.Rows * Column.Count);
/** The states that have rows, from row 1. */
const statesByRow: State[] = [];

/** The column of each UTF-16 unit, in the alphabet that is loaded. `wide` lists those past ASCII. */
const COLUMNS = /* @__PURE__ */ new Uint8Array(1 << 16);
const wide: number[] = [];

/** The codes of the text from `from` to `to`, and then a NUL. */
const CODES = /* @__PURE__ */ new Uint16Array(Size.Window + 1);
const loaded = {
  alphabet: undefined as Alphabet | undefined,
  cursor: undefined as Cursor | undefined,
  text: "",
  from: 0,
  to: 0,
};
let bytes: Buffer | undefined;

/**
 * Finds the token after `cursor.end`, sets its range, and gives its rule or a `NoRule`. Tokens of
 * the rules in `passes` are passed over, if they end by `passUpTo`. Unlike `trace`, this notes
 * nothing on the way, since nearly every match ends where the automaton stops.
 */
export function findToken(
  automaton: Automaton,
  cursor: Cursor,
  passes: readonly boolean[],
  passUpTo: number,
): number {
  const { alphabet } = automaton.nfa;
  if (loaded.alphabet !== alphabet) {
    while (wide.length > 0) COLUMNS[wide.pop() as number] = 0;
    loaded.alphabet = alphabet;
  }
  let start = cursor.end;
  if (
    loaded.cursor !== cursor ||
    loaded.text !== cursor.text ||
    start < loaded.from ||
    start > loaded.to
  ) {
    loadWindow(cursor, start, loaded.cursor ? Size.SharedWindow : Size.Window);
  }
  let { from } = loaded;
  let at = start - from;
  let { row } = automaton.startAt(cursor.text, start);
  for (;;) {
    let move = moveAt(row, at);
    while (move > 0) {
      row = move;
      // Names, spaces and strings stay in one state, where no look-up has to wait for the last.
      do move = moveAt(row, ++at);
      while (move === row);
    }
    const end = from + at;
    if (move === Move.Unknown) {
      cursor.start = start;
      if (start >= cursor.text.length) return atEnd(cursor);
      if (end === loaded.to && end < cursor.text.length) {
        loadWindow(cursor, end, Size.Window);
        from = end;
        at = 0;
        continue;
      }
      move = slowMove(automaton, row, cursor, end, passes);
      if (move > 0) {
        row = move;
        at++;
        continue;
      }
    }
    if ((move & 1) === 1 || end > passUpTo) {
      cursor.start = start;
      cursor.end = end;
      if (move > Move.Stuck) return ~move >> 1;
      return move === Move.Stuck && end === start ? NoRule.Unmatched : retrace(automaton, cursor);
    }
    start = end;
    row = automaton.startAt(cursor.text, start).row;
  }
}

// Written inside the loop, these would not count as constants.
function moveAt(row: number, at: number): number {
  return MOVES[row + COLUMNS[CODES[at]]];
}

function loadWindow(cursor: Cursor, from: number, size: number): void {
  const { text } = cursor;
  const part = text.slice(from, from + size);
  if (hasBuffer) {
    bytes ??= Buffer.from(CODES.buffer);
    bytes.write(part, "utf16le");
  } else for (let i = 0; i < part.length; i++) CODES[i] = codeAt(part, i);
  CODES[part.length] = 0;
  loaded.cursor = cursor;
  loaded.text = text;
  loaded.from = from;
  loaded.to = from + part.length;
}

/** A move that is new, or that depends on more than one unit of the text. */
function slowMove(
  automaton: Automaton,
  row: number,
  cursor: Cursor,
  at: number,
  passes: readonly boolean[],
): number {
  const state = row ? statesByRow[row / Column.Count - 1] : automaton.startAt(cursor.text, at);
  const { rule, to, answers } = automaton.choose(state, cursor, at);
  if (rule < NoRule.Unmatched) return Move.Unsure;
  if (statesByRow.length > Size.Rows - 3) {
    for (const old of statesByRow.splice(0)) old.row = 0;
    MOVES.fill(Move.Unknown);
  }
  const move = to ? rowOf(to) : rule < 0 ? Move.Stuck : ~(2 * rule + (passes[rule] ? 1 : 0));
  const column = answers.length === 0 && columnAt(automaton.nfa.alphabet, cursor.text, at);
  if (column) MOVES[rowOf(state) + column] = move;
  return move;
}

/** The column for the character at an index, or 0 if it can have none. */
function columnAt(alphabet: Alphabet, text: string, at: number): number {
  const unit = Math.max(codeAt(text, at), 0);
  if (COLUMNS[unit] || alphabet.isHalf(unit)) return COLUMNS[unit];
  const column = unit < Column.FirstWide ? unit : Column.FirstWide + alphabet.rankAt(text, at);
  if (column >= Column.Count) return 0;
  if (unit >= Column.FirstWide) wide.push(unit);
  COLUMNS[unit] = column;
  return column;
}

function rowOf(state: State): number {
  state.row ||= statesByRow.push(state) * Column.Count;
  return state.row;
}

function retrace(automaton: Automaton, cursor: Cursor): number {
  const { rule, end } = automaton.trace(cursor, cursor.start);
  cursor.end = end;
  return rule;
}

// The text has been read, and must not be kept alive.
function atEnd(cursor: Cursor): number {
  loaded.cursor = undefined;
  loaded.text = "";
  cursor.end = cursor.start;
  return NoRule.Unmatched;
}
