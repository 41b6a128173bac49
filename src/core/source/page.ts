/** A line and a column, both counted from 1. Columns are in UTF-16 units. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

/** The position at which an input starts. */
export const FIRST: Position = { line: 1, column: 1 };

/** The offsets of a stretch of the input, `end` exclusive. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** A stretch of the input: its offsets, `end` exclusive, and the position of its start. */
export interface Range extends Position {
  readonly start: number;
  readonly end: number;
}

/** The character that ends a line. A CRLF counts as its LF. */
export type LineEnd = "\n" | "\r";

/** What ends lines: one character, or any of CR, LF and CRLF. */
export type LineEnds = LineEnd | "any";

const ANY_LINE_END = /\r\n?|\n/g;

/** The index just past the first line end at or after `from`, or 0 if there is none. */
export function nextLine(text: string, from: number, lineEnd: LineEnds): number {
  if (lineEnd !== "any") return text.indexOf(lineEnd, from) + 1;
  ANY_LINE_END.lastIndex = from;
  return ANY_LINE_END.test(text) ? ANY_LINE_END.lastIndex : 0;
}

/**
 * The position of `text[index]`, given that `text` starts at the position `from`. An index past the
 * end gives the position of the end.
 */
export function positionIn(
  text: string,
  index: number,
  from: Position,
  lineEnd: LineEnds,
): Position {
  // One more character tells whether a CR is half of a CRLF.
  const head = text.slice(0, index + 1);
  let { line } = from;
  let start = 1 - from.column;
  for (let next = nextLine(head, 0, lineEnd); next > 0 && next <= index; line++) {
    start = next;
    next = nextLine(head, next, lineEnd);
  }
  return { line, column: Math.min(index, text.length) - start + 1 };
}

/**
 * A piece of the input, with the offset and the position at which it starts. Its lines are found
 * only when they are asked for.
 */
export class Page {
  readonly text: string;
  /** The offset of `text` in the input. */
  readonly base: number;
  readonly origin: Position;
  readonly lineEnd: LineEnds;
  /**
   * The line that was last asked about. `#row` is its number on the page, from 0. `#start` and
   * `#next` are the indexes at which it and the next line start.
   */
  #row = -1;
  #start = 0;
  #next: number;
  /**
   * The index at which each line starts. Most readers only move forwards and do not need this list,
   * so it is made the first time that an earlier line is asked for.
   */
  #starts: number[] | undefined;
  #sought: LineEnds | undefined;

  constructor(text: string, base: number, origin: Position, lineEnd: LineEnds) {
    this.text = text;
    this.base = base;
    this.origin = origin;
    this.lineEnd = lineEnd;
    this.#next = 1 - origin.column;
  }

  /** The index in `text` of an offset. A byte order mark is not in `text`, and gets the index 0. */
  indexOf(offset: number): number {
    return Math.max(offset - this.base, 0);
  }

  /** The line and column of an offset. */
  positionAt(offset: number): Position {
    const index = this.indexOf(offset);
    return { line: this.lineAt(index), column: this.columnAt(index) };
  }

  /** The line of `text[index]`. */
  lineAt(index: number): number {
    this.#seek(index);
    return this.origin.line + this.#row;
  }

  /** The column of `text[index]`. */
  columnAt(index: number): number {
    this.#seek(index);
    return index - this.#start + 1;
  }

  /** Where the line of `text[index]` starts and ends in `text`, its line end left out. */
  lineAround(index: number): [start: number, end: number] {
    this.#seek(index);
    const end = this.#next - 1;
    const start = Math.max(this.#start, 0);
    return [start, end > start && this.text[end - 1] === "\r" ? end - 1 : end];
  }

  #seek(index: number): void {
    if (index < this.#start || index >= this.#next) this.#moveTo(index);
  }

  #moveTo(index: number): void {
    if (index < this.#start || this.#starts) this.#search(index);
    for (; index >= this.#next; this.#row++) {
      this.#start = this.#next;
      this.#next = this.#lineAfter(this.#start);
    }
  }

  #search(index: number): void {
    this.#starts ??= [1 - this.origin.column];
    const starts = this.#starts;
    for (let last = starts[starts.length - 1]; last <= index; starts.push(last)) {
      last = this.#lineAfter(last);
    }
    this.#row = lineIndexAt(starts, index);
    this.#start = starts[this.#row];
    this.#next = starts[this.#row + 1];
  }

  #lineAfter(start: number): number {
    const { text, lineEnd } = this;
    // Most texts have no CR, and a search for LF alone takes half the time of `ANY_LINE_END`.
    this.#sought ??= lineEnd === "any" && !text.includes("\r") ? "\n" : lineEnd;
    return nextLine(text, start, this.#sought) || text.length + 1;
  }
}

/**
 * The line, counted from 0, that holds an offset. `starts` has the offset of each line, and then the
 * end of the last one.
 */
export function lineIndexAt(starts: readonly number[], offset: number): number {
  let low = 0;
  let high = starts.length - 2;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (starts[middle] <= offset) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** Finds out which character ends lines: LF, or CR in a text that has no LF. */
export class LineEndDetector {
  /** What ends lines. It is known by the time that `push` returns any text with a line end. */
  lineEnd: LineEnds | undefined;
  #held = "";
  #deadline = 0;

  constructor(lineEnd?: LineEnds) {
    this.lineEnd = lineEnd;
  }

  /** What ends the lines of a whole text. */
  static of(text: string): LineEnds {
    const lf = text.indexOf("\n");
    if (lf >= 0 ? lf < 1000 : !text.includes("\r")) return "\n";
    const detector = new LineEndDetector();
    detector.push(text, true);
    return detector.lineEnd ?? "\n";
  }

  /**
   * Takes the next piece of text, and returns the text that is ready to be read. After a first CR,
   * text is held back until it is known whether an LF comes.
   */
  push(text: string, last: boolean): string {
    // How far past the first CR an LF is looked for. Without a limit, an input that has no LF would
    // be held back whole.
    const reach = 1 << 20;
    if (this.lineEnd === "any") {
      // A CR at the end is held back, since the next piece may start with the LF of a CRLF.
      const all = this.#held + text;
      this.#held = !last && all.endsWith("\r") ? "\r" : "";
      return this.#held ? all.slice(0, -1) : all;
    }
    if (this.lineEnd) return text;
    const lf = text.indexOf("\n");
    const firstLine = lf < 0 ? text : text.slice(0, lf);
    if (this.#held === "") {
      const cr = firstLine.indexOf("\r");
      if (cr < 0) {
        if (lf >= 0) this.lineEnd = "\n";
        return text;
      }
      this.#deadline = cr + reach;
    }
    const inReach = this.#held.length + firstLine.length <= this.#deadline;
    this.#held += text;
    if (lf < 0 && inReach && !last) return "";
    this.lineEnd = lf >= 0 && inReach ? "\n" : "\r";
    const released = this.#held;
    this.#held = "";
    return released;
  }
}
