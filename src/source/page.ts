import { countLineEnds, type LineEnd } from "./line-ends.js";

/** A line and a column, both counted from 1. Columns are in UTF-16 units. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

/** A stretch of the input: its offsets, `end` exclusive, and the position of its start. */
export interface Range extends Position {
  readonly start: number;
  readonly end: number;
}

/** The position that follows `text`, when it starts at `from`. */
export function positionAfter(text: string, from: Position, lineEnd: LineEnd): Position {
  const lines = countLineEnds(text, lineEnd);
  const column = lines ? text.length - text.lastIndexOf(lineEnd) : from.column + text.length;
  return { line: from.line + lines, column };
}

/** A piece of the input that knows where it lies. Lines are found only when asked for. */
export class Page {
  readonly text: string;
  /** The offset of `text` in the input. */
  readonly base: number;
  readonly origin: Position;
  readonly lineEnd: LineEnd;
  /** Where the lines found so far start. The last entry lies past every index asked for. */
  readonly #starts: number[];
  #lastRow = 0;

  constructor(text: string, base: number, origin: Position, lineEnd: LineEnd) {
    this.text = text;
    this.base = base;
    this.origin = origin;
    this.lineEnd = lineEnd;
    this.#starts = [1 - origin.column];
  }

  /** The line of `text[index]`. */
  lineAt(index: number): number {
    return this.origin.line + this.#rowAt(index);
  }

  /** The column of `text[index]`. */
  columnAt(index: number): number {
    return index - this.#starts[this.#rowAt(index)] + 1;
  }

  /** Where the line of `text[index]` starts and ends in `text`, its line end left out. */
  lineAround(index: number): [start: number, end: number] {
    const row = this.#rowAt(index);
    const end = this.#starts[row + 1] - 1;
    return [Math.max(this.#starts[row], 0), this.text[end - 1] === "\r" ? end - 1 : end];
  }

  #rowAt(index: number): number {
    const starts = this.#starts;
    let low = this.#lastRow;
    if (low + 1 < starts.length && starts[low] <= index && index < starts[low + 1]) return low;
    for (let last = starts[starts.length - 1]; last <= index; starts.push(last)) {
      last = this.text.indexOf(this.lineEnd, last) + 1 || this.text.length + 1;
    }
    // Readers move forwards, so the line wanted is nearly always the last one found.
    let high = starts.length - 2;
    low = starts[high] <= index ? high : 0;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (starts[middle] <= index) low = middle;
      else high = middle - 1;
    }
    this.#lastRow = low;
    return low;
  }
}
