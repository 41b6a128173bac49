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
