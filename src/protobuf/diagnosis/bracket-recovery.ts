// Setting a reader's brackets right after an error, so that a check can go on.
import type { ParseError } from "../../core/errors/parse-error.js";
import type { Page } from "../../core/source/page.js";
import type { AnyTokenizer } from "../../core/tokenizer/tokenizer.js";
import type { Suspect } from "./bracket-errors.js";
import type { BracketTracer, History, Trace } from "./brackets.js";
import type { LayoutToken } from "./indentation.js";

/** How far back the text is sure to be in reach, to be read again. */
const NEAR = 2000;

/** The brackets that have caused an error. */
export interface Cause {
  /** An error for each, unless an earlier error has covered it. */
  readonly errors: readonly ParseError[];
  /** Where reading can go on, if that is in reach. */
  readonly resumption?: Resumption;
}

/** An offset, and what is open there: the first `depth` of the reader's brackets, and then `lost`. */
export interface Resumption {
  readonly offset: number;
  readonly depth: number;
  readonly lost: readonly LostBracket[];
  /** Whether a list needs a comma there. */
  readonly followsValue: boolean;
}

/** A bracket that was closed too early, or never opened. */
export interface LostBracket {
  readonly char: string;
  readonly opener: number;
  /** The offset to open it at, since that of its opener may be out of reach. */
  readonly start: number;
}

/**
 * Follows the brackets of one check from error to error. It alone decides whether they are in
 * doubt, which means that the reader may have other brackets open than the writer meant:
 *
 * - They come into doubt when a reader guesses at one, as it does at `a: b: 1 }`, or when the place
 *   of a missing one is known but reading cannot go back there.
 * - The doubt ends when the indentation bears the reader out, when the reader is set right, or at a
 *   closer too many at the top level, which is the one that the guess left over.
 */
export class BracketRecovery implements History {
  readonly #t: AnyTokenizer;
  readonly #tracer: BracketTracer;
  /** The offsets of the errors that no bracket has caused. */
  readonly #told = new Set<number>();
  /** The lines of the errors so far. */
  readonly #badLines = new Set<number>();
  #resumedAt = -1;
  #inDoubt = false;

  constructor(t: AnyTokenizer, tracer: BracketTracer) {
    this.#t = t;
    this.#tracer = tracer;
  }

  get inDoubt(): boolean {
    return this.#inDoubt;
  }

  get hasErrors(): boolean {
    return this.#badLines.size > 0;
  }

  get resumedAt(): number {
    return this.#resumedAt;
  }

  /** Hears that a reader has guessed at a bracket, and so may have lost or gained one. */
  noteGuess(): void {
    this.#inDoubt = true;
  }

  /** Hears of a closer at the top level, such as that of `a b: 1⏎}`. Nothing is open after it. */
  noteCloserAtTop(): void {
    this.#inDoubt = false;
  }

  /**
   * Whether there has been an error on the line of a token, or of the token before it. While the
   * brackets are in doubt, one on the line of the opener counts too, since it may have added that.
   */
  isReported(
    page: Page,
    { start, previousEnd }: Pick<LayoutToken, "start" | "previousEnd">,
    opener: LayoutToken | undefined,
  ): boolean {
    const offsets = [start, previousEnd, this.#inDoubt && opener ? opener.start : start];
    return offsets.some((offset) => this.#badLines.has(page.positionAt(offset).line));
  }

  /** Hears of each error in turn, and gives its cause if that is a bracket. */
  causeOf(error: ParseError, suspect?: Suspect): Cause | undefined {
    // A line that is read again gives its errors again.
    if (this.#told.has(error.start)) return { errors: [] };
    if (this.#tracer.isSpent) return undefined;
    const trace = this.#tracer.trace(error, suspect, this);
    if (trace?.isReaderRight) this.#confirm(trace);
    const cause = trace && !trace.isReaderRight ? this.#setRight(trace) : undefined;
    if (!cause) this.#told.add(error.start);
    for (const { line } of cause?.errors ?? [error]) this.#badLines.add(line);
    return cause;
  }

  /** Ends the doubt, if all open brackets were studied and the error is clear of the earlier ones. */
  #confirm({ page, isTop, stoppedAt, trulyOpen }: Trace): void {
    const place = { start: stoppedAt, previousEnd: this.#t.previousEnd };
    if (isTop && !this.isReported(page, place, trulyOpen.at(-1))) this.#inDoubt = false;
  }

  /** Works out where a reader whose brackets are wrong can go on, and with which ones open. */
  #setRight(trace: Trace): Cause | undefined {
    const t = this.#t;
    const { page, layout, errors, repairedTo } = trace;
    // Reading goes on from the start of the error's line, or from the last repair if that is later.
    const line = layout.lineAt(trace.stoppedAt);
    const offset = Math.max(line.start, repairedTo);
    if (offset <= this.#resumedAt || (!this.hasErrors && repairedTo < 0)) return undefined;
    this.#resumedAt = offset;

    // If the line before ends in a comma, reading goes on at that comma.
    const before = offset === repairedTo ? "" : (page.text[line.previousEnd - page.base - 1] ?? "");
    const start = before === "," ? line.previousEnd - 1 : offset;
    const isInReach = t.start <= page.base + page.text.length && start >= t.start - NEAR;
    this.#inDoubt =
      trace.hasClosedUnseen || !isInReach || t.atEnd() || trace.trulyOpen.length > NEAR;
    if (this.#inDoubt) return { errors };
    const open = this.#difference(layout.openAt(offset, trace.made), page.base);
    const followsValue = /[^{<[(｛［]/.test(before);
    return { errors, resumption: { offset: start, followsValue, ...open } };
  }

  /**
   * How many of its brackets the reader can keep, and which it must then open, to have those of
   * `trulyOpen`. Brackets before the offset `from` were not studied, and are kept.
   */
  #difference(trulyOpen: readonly LayoutToken[], from: number): Pick<Resumption, "depth" | "lost"> {
    const open = this.#tracer.open();
    let [depth, shared] = [0, 0];
    for (const start of open) {
      if (start === trulyOpen[shared]?.start) shared++;
      else if (start >= from && start !== open[depth - 1]) break;
      depth++;
    }
    const lost = trulyOpen.slice(shared).map(({ char, start: opener }, i, { length }) => {
      const start = Math.max(opener, this.#t.start - NEAR - length + i, from);
      this.#tracer.reopened.set(start, opener);
      return { char, opener, start };
    });
    return { depth, lost };
  }
}
