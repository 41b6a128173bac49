// A draft is a copy of a text with fixes made, which is read again to see what they have done.
import type { Fix, ParseError } from "../../core/errors/parse-error.js";
import { LineEndDetector, lineIndexAt, type Span } from "../../core/source/page.js";

/** What is needed of an error to judge its fix. */
export type Finding = Pick<ParseError, "code" | "start" | "fix" | "isSlip" | "related">;

/** The options that a draft is read with, in place of the user's. Its own fixes are not judged. */
export interface DraftOptions {
  /**
   * Hears of text that has no error but may be misread: a name or an enum value that the schema does
   * not know, by an offset in it, or a field whose joined strings may be meant as several values.
   */
  onUnconfirmed(start: number, end?: number): void;
  onWarning: undefined;
  onSkip: undefined;
  /** A draft of a part of a file holds just that part, after spaces that keep its offsets. */
  start: undefined;
  end: undefined;
}

/** Reads drafts just as their original was read. */
export interface DraftReader {
  readonly hasSchema: boolean;
  /** The errors of a text, in order. */
  read(text: string, options: DraftOptions): readonly Finding[];
}

/** What one reading of a draft has found. */
export interface Findings {
  readonly errors: readonly Finding[];
  /** What `onUnconfirmed` has heard of. */
  readonly unconfirmed: readonly Span[];
}

/** The reader of drafts for one with some options, or `null` if that is itself reading a draft. */
export function draftReader<Options extends { onUnconfirmed?: unknown }>(
  options: Options,
  hasSchema: boolean,
  read: (text: string, options: Options) => readonly Finding[],
): DraftReader | null {
  if (options.onUnconfirmed) return null;
  return { hasSchema, read: (text, own) => read(text, { ...options, ...own }) };
}

/** Reads a draft, of which the user's callbacks hear nothing. */
export function readDraft(text: string, reader: DraftReader): Findings {
  const unconfirmed: Span[] = [];
  const onUnconfirmed = (start: number, end = start): unknown => unconfirmed.push({ start, end });
  const unheard = { onWarning: undefined, onSkip: undefined };
  const errors = reader.read(text, { onUnconfirmed, ...unheard, start: undefined, end: undefined });
  return { errors, unconfirmed };
}

/** A text in which fixes are made, and undone again line by line. A line keeps its number, from 0. */
export class Draft {
  text = "";
  readonly lineEnd: string;
  /** Each with its line end. A fix that spans lines leaves them all in the first, and the others empty. */
  readonly lines: string[];
  /** The lines as they were before any fix. */
  readonly original: readonly string[];
  /** The offset of each line in `text`. */
  #starts: number[] = [];
  /** The errors that have been fixed, by their lines. */
  readonly #made = new Map<number, Finding[]>();

  constructor(text: string) {
    this.lineEnd = LineEndDetector.of(text);
    this.original = text.split(this.lineEnd === "\r" ? /(?<=\r)/ : /(?<=\n)/);
    this.lines = [...this.original];
    this.#join();
  }

  /** The errors whose fixes stand. */
  get made(): Finding[] {
    return [...this.#made.values()].flat();
  }

  /** The lines with a fix, or with one for an error that passes a test. */
  linesWith(test: (error: Finding) => boolean = () => true): number[] {
    return [...this.#made].filter(([, errors]) => errors.some(test)).map(([line]) => line);
  }

  /** The line of an offset in `text`. The end of a text that ends its last line is on none. */
  lineAt(offset: number): number {
    if (offset === this.text.length && /[\r\n]/.test(this.text.slice(-1))) return this.lines.length;
    let line = lineIndexAt(this.#starts, offset);
    while (line > 0 && !this.lines[line]) line--;
    return line;
  }

  /** The lines that some spans of `text` touch. */
  linesIn(spans: readonly Span[]): number[] {
    const lines: number[] = [];
    for (const { start, end } of spans.toSorted((a, b) => a.start - b.start)) {
      // The items of one list all have spans that begin at its name.
      const first = Math.max(this.lineAt(start), lines.at(-1) ?? 0);
      for (let line = first, last = this.lineAt(end); line <= last; line++) lines.push(line);
    }
    return lines;
  }

  /** Makes the fixes of some errors of `text`, but not one that overlaps another. Says whether it made any. */
  make(errors: readonly Finding[]): boolean {
    const { lines, text } = this;
    const edits = errors.map((error) => ({ ...(error.fix as Fix).edits[0], error }));
    const spans = edits
      .sort((a, b) => a.start - b.start)
      .map((edit) => ({
        ...edit,
        first: this.lineAt(edit.start),
        // In `[1,⏎]`, the error is on a later line than its fix.
        last: this.lineAt(Math.max(edit.end - 1, edit.start, edit.error.start)),
      }));
    for (let i = 0; i < spans.length; ) {
      const { first } = spans[i];
      const made: Finding[] = [];
      let [mended, done, last] = ["", this.#starts[first], first];
      for (; i < spans.length && spans[i].first <= last; i++) {
        const span = spans[i];
        if (span.start < done) continue;
        mended += text.slice(done, span.start) + span.text;
        [done, last] = [span.end, Math.max(last, span.last)];
        made.push(span.error);
      }
      const earlier: Finding[][] = [];
      for (let line = first; line <= last; line++) {
        earlier.push(this.#made.get(line) ?? []);
        this.#made.delete(line);
        lines[line] = "";
      }
      lines[first] = mended + text.slice(done, this.#starts[last + 1]);
      this.#made.set(first, [...earlier.flat(), ...made]);
    }
    if (spans.length > 0) this.#join();
    return spans.length > 0;
  }

  /** Gives some lines their original text back. Says whether any of them had a fix. */
  undo(some: readonly number[]): boolean {
    const { lines } = this;
    const mended = some.filter((line) => this.#made.delete(line));
    for (let line of mended) {
      do lines[line] = this.original[line];
      while (lines[++line] === "");
    }
    if (mended.length > 0) this.#join();
    return mended.length > 0;
  }

  #join(): void {
    this.#starts = [0];
    for (const [i, { length }] of this.lines.entries()) this.#starts.push(this.#starts[i] + length);
    this.text = this.lines.join("");
  }
}
