import { ParseError } from "../../core/errors/parse-error.js";
import { type Position, positionIn } from "../../core/source/page.js";
import type { AnyTokenizer } from "../../core/tokenizer/tokenizer.js";
import type { Excerpt } from "../../core/tokenizer/types.js";

/** A tokenizer's text. With chunked input, it keeps pages that the tokenizer has dropped. */
export class KeptText {
  readonly #t: AnyTokenizer;
  /** The kept pages, in order. Each overlaps the next. */
  readonly #pages: Excerpt[] = [];
  #start: number | undefined;

  constructor(t: AnyTokenizer) {
    this.#t = t;
  }

  /** The offset where the input starts. It is not 0 after a byte order mark, or with the option `start`. */
  get start(): number {
    const t = this.#t;
    return this.#start ?? t.start - t.slice(0, t.start).length;
  }

  /** Keeps only what lies between two offsets, now that the tokenizer is about to drop some text. */
  keep(held: Excerpt, from: number, to: number): void {
    const pages = this.#pages;
    this.#start ??= held.start;
    while (pages.length > 0 && pages[0].end <= from) pages.shift();
    if (held.end <= Math.max(from, pages.at(-1)?.end ?? 0) || held.start >= to) return;
    // Small chunks give many pages that are nearly the same. If the new page reaches back to the
    // one before the last, the last adds nothing.
    if (held.start <= (pages.at(-2)?.end ?? -1)) pages.pop();
    // The page itself is kept. A copy, as `{ ...held }`, made V8 keep pages longer, and took a
    // third more memory.
    pages.push(held);
  }

  /** The text between two offsets, as far as it is still in reach. */
  slice(start: number, end: number): string {
    // This call may make the tokenizer read more chunks and drop text, which adds to `#pages`. So
    // it comes before they are looked at.
    this.#t.slice(start, end);
    let text = "";
    let done = start;
    for (const page of this.#pages) {
      if (page.end <= done || page.start > this.#t.start || done >= end) continue;
      text += page.text.slice(Math.max(done - page.start, 0), Math.max(end - page.start, 0));
      done = page.end;
    }
    return text + this.#t.slice(done, end);
  }

  /** Whether the input ends before an offset, as far as `maxTokenLength` lets chunks be read ahead. */
  endsBefore(offset: number): boolean {
    try {
      return this.#t.slice(offset - 1, offset) === "";
    } catch (error) {
      if (error instanceof ParseError) return false;
      throw error;
    }
  }

  positionAt(offset: number): Position {
    const page = this.#pages.find(({ start, end }) => start <= offset && offset < end);
    if (!page) return this.#t.positionAt(offset);
    return positionIn(page.text, offset - page.start, page, this.#t.lineEnd);
  }
}

/** The longest input that is kept whole. Four times as much added 30 MB to the check of a large file. */
const LONGEST_KEPT = 1 << 20;

/** An input from its start, for as long as that is short, so that it can be read again. */
export class KeptInput {
  #text: KeptText | undefined;

  constructor(t: AnyTokenizer) {
    this.#text = new KeptText(t);
  }

  /** Keeps the text that the tokenizer is about to drop. */
  keep(held: Excerpt): void {
    if (held.start > LONGEST_KEPT) this.#text = undefined;
    this.#text?.keep(held, 0, Infinity);
  }

  /** The input up to an offset or to its end, unless that is too much. */
  upTo(end = Infinity): string | undefined {
    const text = this.#text;
    if (!text || text.start > LONGEST_KEPT) return undefined;
    if (end >= LONGEST_KEPT && !text.endsBefore(LONGEST_KEPT)) return undefined;
    // The tokenizer does not hold a byte order mark or what lies before the option `start`. Blanks
    // stand in for those, so that the offsets stay the same.
    const blanks = text.start > 0 ? "\ufeff".padEnd(text.start) : "";
    return blanks + text.slice(0, Math.min(end, LONGEST_KEPT));
  }
}
