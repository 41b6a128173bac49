import { skipLine } from "../chars.js";
import type { Cursor } from "../dialect.js";
import type { Container, Settings } from "./options.js";

/** What `closerOf` gives for a container that is never closed. */
export const UNCLOSED = -1;

/** Finds closers in one text. Answers are kept, so that deep or unclosed nesting stays linear. */
export class Closers {
  /** Whether a search has reached the end of the text, so that more text could change answers. */
  metUnclosed = false;
  readonly #cursor: Cursor;
  readonly #settings: Settings;
  /** By the index of a nesting opener: that of its closer, `UNCLOSED`, or 0 if not yet known. */
  #known: Int32Array | undefined;
  /** For each flat container, the last search: where it started and what it found. */
  readonly #searches = new Map<Container, [from: number, closer: number]>();

  constructor(cursor: Cursor, settings: Settings) {
    this.#cursor = cursor;
    this.#settings = settings;
  }

  /** The index of the closer for the opener at an index, or `UNCLOSED`. */
  closerOf(opener: number): number {
    const container = this.#containerAt(opener) as Required<Container>;
    return container.nest ? this.#nested(opener) : this.#flat(opener, container);
  }

  #containerAt(index: number): Required<Container> | undefined {
    return this.#settings.containers.get(this.#cursor.text[index]);
  }

  #flat(opener: number, container: Container): number {
    const { text } = this.#cursor;
    const [from, closer] = this.#searches.get(container) ?? [Infinity, 0];
    if (from <= opener && (closer === UNCLOSED || opener < closer)) return closer;
    let i = opener + 1;
    while (i < text.length && text[i] !== container.close) {
      i += text[i] === this.#settings.escape ? 2 : 1;
    }
    const result = i < text.length ? i : UNCLOSED;
    this.metUnclosed ||= result === UNCLOSED;
    this.#searches.set(container, [opener, result]);
    return result;
  }

  #nested(outermost: number): number {
    const { text } = this.#cursor;
    this.#known ??= new Int32Array(text.length);
    const known = this.#known;
    const open = known[outermost] ? [] : [outermost];
    for (let i = outermost + 1; open.length > 0; ) {
      const opener = open[open.length - 1];
      const container = this.#containerAt(opener) as Required<Container>;
      const inner = this.#containerAt(i);
      // If one of the same kind inside it is never closed, neither is this one.
      const hopeless = i >= text.length || (inner === container && known[i] === UNCLOSED);
      if (hopeless || text[i] === container.close) {
        this.metUnclosed ||= hopeless;
        known[opener] = hopeless ? UNCLOSED : i;
        // The container around it goes on from this opener, whose answer it now finds.
        i = open.pop() as number;
      } else if (inner?.nest && known[i] === 0) open.push(i++);
      else if (inner) i = Math.max(inner.nest ? known[i] : this.#flat(i, inner), i) + 1;
      else i = this.#skipPlain(i, container);
    }
    return known[outermost];
  }

  #skipPlain(index: number, { tokenize }: Container): number {
    const { text } = this.#cursor;
    const { comment, escape: escaper } = this.#settings;
    if (text[index] === escaper) return index + 2;
    const isComment = tokenize && comment !== undefined && text.startsWith(comment, index);
    return isComment ? Math.max(skipLine(this.#cursor, index), index + 1) : index + 1;
  }
}
