/** A line and a column, both counted from 1. Columns are in UTF-16 units. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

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
  /** The line last asked about: its number on the page from 0, its start and that of the next. */
  #row = -1;
  #start = 0;
  #next: number;
  /** Where the lines start. Most readers only move forwards, so it is kept once one goes back. */
  #starts: number[] | undefined;

  constructor(text: string, base: number, origin: Position, lineEnd: LineEnd) {
    this.text = text;
    this.base = base;
    this.origin = origin;
    this.lineEnd = lineEnd;
    this.#next = 1 - origin.column;
  }

  /** The index in `text` of an offset. A byte order mark has that of what follows it. */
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
    return [Math.max(this.#start, 0), this.text[end - 1] === "\r" ? end - 1 : end];
  }

  #seek(index: number): void {
    if (index < this.#start || (this.#starts && index >= this.#next)) this.#search(index);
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
    let low = 0;
    let high = starts.length - 2;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (starts[middle] <= index) low = middle;
      else high = middle - 1;
    }
    this.#row = low;
    this.#start = starts[low];
    this.#next = starts[low + 1];
  }

  #lineAfter(start: number): number {
    return this.text.indexOf(this.lineEnd, start) + 1 || this.text.length + 1;
  }
}

/** The character that ends a line. A CRLF counts as its LF. */
export type LineEnd = "\n" | "\r";

/** Finds out which character ends lines: LF, or CR in a text that has no LF. */
export class LineEndDetector {
  /** The answer, as soon as any line end has been let through. */
  lineEnd: LineEnd | undefined;
  #held = "";
  #deadline = 0;

  constructor(lineEnd?: LineEnd) {
    this.lineEnd = lineEnd;
  }

  /** Takes the next piece of text and gives back what can be read without knowing more. */
  push(text: string, last: boolean): string {
    // How far past the first CR an LF is looked for, since chunks cannot all be searched.
    const reach = 1 << 20;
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

/** How many times `lineEnd` occurs in a text. */
export function countLineEnds(text: string, lineEnd: LineEnd): number {
  let count = 0;
  for (let i = text.indexOf(lineEnd); i >= 0; i = text.indexOf(lineEnd, i + 1)) count++;
  return count;
}
