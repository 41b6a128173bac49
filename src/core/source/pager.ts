import { FIRST, LineEndDetector, type LineEnds, Page, positionIn } from "./page.js";
import { type Input, Source, type SourceOptions } from "./source.js";

/** How many characters are kept before the offsets that are still needed. */
const enum Kept {
  /** When the page slides, it keeps this many characters before the index `keep`. */
  History = 4096,
  /**
   * An error's frame shows the text before its offset. So an offset that would have fewer
   * characters than this before it on the new page keeps its old page.
   */
  Context = 256,
}

/**
 * Parsers have the offset of each open bracket remembered. A count above this means very deep
 * nesting, which is unlikely under the default `recursionLimit`.
 */
const MANY_OFFSETS = 2000;

/**
 * A piece of text from the source. Pieces link forwards only, so the garbage collector frees a
 * piece once every view has moved past it.
 */
interface Piece {
  readonly text: string;
  next: Piece | undefined;
}

/**
 * A page, and the last piece of text that went into it. That piece links to all later ones, so
 * reading can resume from a saved view at any time.
 */
export interface View {
  readonly page: Page;
  /** Whether the page reaches the end of the input. */
  readonly final: boolean;
  readonly last: Piece;
}

/**
 * Slides a page over a source, so that the memory used depends on the length of the tokens, and not
 * on that of the input.
 */
export class Pager {
  view: View;
  /** `undefined` if the input is a string that needs no preparing, and so is one page as it is. */
  readonly source: Source | undefined;
  #remembered: Map<number, Page> | undefined;

  constructor(input: Input, options: SourceOptions, lineEnd: LineEnds | undefined) {
    // A string skips `Source` if it can, since setting one up takes longer than reading a short
    // text.
    const final = typeof input === "string" && isPlain(input, options);
    this.source = final ? undefined : new Source(input, options, lineEnd);
    const origin = options.line === undefined ? FIRST : { line: options.line, column: 1 };
    const page = final
      ? new Page(input, 0, origin, lineEnd ?? LineEndDetector.of(input))
      : new Page("", 0, FIRST, "\n");
    this.view = { page, final, last: { text: "", next: undefined } };
  }

  /**
   * Makes the next page, and returns how many characters were dropped from the start. It adds at
   * least `wanted` characters, if the input has that many, and drops the text well before the index
   * `keep`. Each of `offsets` stays in reach, because its old page is kept.
   */
  slide(keep: number, wanted: number, offsets: Iterable<number>): number {
    const source = this.source as Source;
    const old = this.view.page;
    const texts: string[] = [];
    let { last } = this.view;
    // Each slide visits every offset, so deep nesting needs longer pages for the time to stay linear.
    const count = this.#remembered?.size ?? 0;
    const least = count > MANY_OFFSETS ? Math.max(wanted, 100 * count) : wanted;
    for (let added = 0; added < least; added += last.text.length) {
      if (!last.next) {
        const text = source.read();
        if (text === "") break;
        last.next = { text, next: undefined };
      }
      last = last.next;
      texts.push(last.text);
    }
    const dropped = texts.length > 0 ? Math.max(keep - Kept.History, 0) : 0;
    const [base, origin] = old.text
      ? [old.base + dropped, positionIn(old.text, dropped, old.origin, old.lineEnd)]
      : [source.start, source.origin];
    if (dropped > 0) this.#remember(offsets, base + Kept.Context);
    // Unlike `+`, join gives a flat string, which is faster to scan.
    const text = (old.text ? [old.text.slice(dropped), ...texts] : texts).join("");
    const page = new Page(text, base, origin, source.lineEnd);
    this.view = { page, final: source.done && !last.next, last };
    return dropped;
  }

  /** The page that holds an offset, unless that text has been dropped or is not read yet. */
  pageAt(offset: number): Page | undefined {
    const page = this.#remembered?.get(offset) ?? this.view.page;
    const isHeld = offset >= this.firstOffset(page) && offset <= page.base + page.text.length;
    return isHeld ? page : undefined;
  }

  /** The least offset that a page holds. The first page also holds that of a byte order mark. */
  firstOffset({ base }: Page = this.view.page): number {
    return base === 1 && this.source?.followsMark ? 0 : base;
  }

  #remember(offsets: Iterable<number>, before: number): void {
    const { page } = this.view;
    const pages = new Map<number, Page>();
    for (const offset of offsets) {
      if (offset < before) pages.set(offset, this.#remembered?.get(offset) ?? page);
    }
    this.#remembered = pages;
  }
}

/** Whether a text is to be read whole and just as it is. */
function isPlain(text: string, { start, end, column, strictUtf8 }: SourceOptions): boolean {
  if ((start ?? end ?? column) !== undefined || text[0] === "\ufeff") return false;
  return !strictUtf8 || (text as { isWellFormed?(): boolean }).isWellFormed?.() === true;
}
