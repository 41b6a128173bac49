// An automaton's fast path: a table that caches its moves, with a row for each state and a column
// for each character, and a loop over that table.
//
// V8 reads a typed array in a third of the instructions if the array is a constant of the module.
// So all automata share the arrays below, and the text is copied into one of them a part at a time.
// That part is called the window. The arrays are only caches, and can be refilled at any time.
import { codeAt, hasBuffer } from "../tokenizer/chars.js";
import type { Cursor } from "../tokenizer/dialect.js";
import type { Alphabet } from "./alphabet.js";
import type { Automaton, State } from "./automaton.js";
import { NoRule } from "./nfa.js";

/**
 * The columns of `MOVES`. Each ASCII character has its own. The columns from `FirstWide` on are for
 * other characters, one for each `CharClass`, as long as there are columns left.
 */
const enum Column {
  FirstWide = 128,
  Count = 176,
}

const enum Size {
  Rows = 4096,
  Window = 8192,
  /**
   * The size of the first window when a text was already loaded. Two tokenizers may be taking
   * turns, and each turn then loads a window again, so that must be cheap.
   */
  SharedWindow = 256,
}

/**
 * The special entries of `MOVES`. Any other entry is one of two things. If positive, it is the row
 * of the next state. If negative, the token ends before this character, and `~move` is twice the
 * index of the rule, plus 1 if the rule only skips text.
 */
const enum Move {
  Unknown = 0,
  /**
   * No rule can take this character, and no match ends here. A shorter match may have ended
   * earlier, which `retrace` finds.
   */
  Stuck = ~(1 << 29),
  /**
   * The automaton gave a `NoRule` other than `Unmatched`, such as `Undecided`. This value is never
   * stored in `MOVES`.
   */
  Unsure = Stuck - 2,
}

/**
 * The cached moves, at the index `row + column`. Row 0 and column 0 always hold `Move.Unknown`, so
 * a state with no row or a character with no column takes the slow path.
 */
const MOVES = /* @__PURE__ */ new Int32Array(Size.Rows * Column.Count);
/** The state of each row of `MOVES`. Row 0 has no state, so index 0 here is row 1. */
const statesByRow: State[] = [];

/**
 * The column of each UTF-16 unit, or 0 if it has none. The columns past ASCII are valid only for
 * `loaded.alphabet`, so `wide` lists the units to clear when the alphabet changes.
 */
const COLUMNS = /* @__PURE__ */ new Uint8Array(1 << 16);
const wide: number[] = [];

/** The window: the codes of `loaded.text` from `loaded.from` to `loaded.to`, and then a NUL. */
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
 * Finds the token after `cursor.end`, sets the cursor's range, and gives the index of the rule or a
 * `NoRule`. A match of a rule for which `passes` is true is passed over, if it ends at or before
 * the index `passUpTo`.
 *
 * Unlike `Automaton.trace`, this loop does not remember shorter matches on the way, since nearly
 * every match ends where the automaton stops. If one does not, `retrace` reads the token again.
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
      // Inside a name, a string or a run of spaces, the state stays the same. This inner loop does
      // not change `row`, so the processor can start each look-up before the last one has finished.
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

// This is a function of its own because V8 would not treat the three arrays as constants if the
// expression stood directly in the loop of `findToken`.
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

/**
 * Asks the automaton for a move that is not in `MOVES`. The move is stored there, unless it depends
 * on more than the one UTF-16 unit at `at`, as it does with a look-ahead or a surrogate pair.
 */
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

// At the end of the text, `loaded` lets go of the text and the cursor, so that they can be freed.
function atEnd(cursor: Cursor): number {
  loaded.cursor = undefined;
  loaded.text = "";
  cursor.end = cursor.start;
  return NoRule.Unmatched;
}
