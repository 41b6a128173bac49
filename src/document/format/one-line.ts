import type { WholeText } from "../../source/source.js";
import type { Tokenizer } from "../../tokenizer/tokenizer.js";
import { Finder } from "./gap.js";

/** 1 if the current token opens a bracket, -1 if it closes one, else 0. */
export function nesting(t: Tokenizer): number {
  if (t.kind !== "SYMBOL") return 0;
  const { text } = t;
  return "{<[".includes(text) ? 1 : "}>]".includes(text) ? -1 : 0;
}

/** Looks ahead for which brackets close on the line that they open on. */
export class OneLine {
  readonly #t: Tokenizer;
  readonly #lineEnds: Finder;
  /** The end of the last line that was read to its end, and the openers left open there. */
  #knownLine = -1;
  #leftOpen = new Set<number>();

  constructor(t: Tokenizer, { text, lineEnd }: WholeText) {
    this.#t = t;
    this.#lineEnds = new Finder(text, lineEnd);
  }

  /** Whether the opener at an offset, which was just consumed, closes on its own line. */
  closes(opener: number): boolean {
    const t = this.#t;
    const lineEnd = this.#lineEnds.next(opener);
    if (t.start >= lineEnd) return false;
    if (lineEnd === this.#knownLine) return !this.#leftOpen.has(opener);
    const mark = t.mark();
    const open = [opener];
    for (; open.length > 0 && t.start < lineEnd; t.nextToken()) {
      const change = nesting(t);
      if (change > 0) open.push(t.start);
      else if (change < 0) open.pop();
    }
    t.reset(mark);
    if (open.length === 0) return true;
    this.#knownLine = lineEnd;
    this.#leftOpen = new Set(open);
    return false;
  }
}
