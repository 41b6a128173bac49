import { locateError, type ParseError } from "../../errors/parse-error.js";
import { Page } from "../../source/page.js";
import type { Tokenizer } from "../../tokenizer/tokenizer.js";
import {
  balancing,
  type Landmark,
  landmarksOf,
  likeliest,
  type Slip,
  suspectsIn,
  walk,
} from "./indentation.js";

/** How much text is studied: before the outermost open bracket, from there on, and past the error. */
const BEHIND = 4000;
const WINDOW = 1 << 20;
const AHEAD = 1 << 14;

/** How much text all errors of one input may have studied, which keeps a check linear. */
const BUDGET = 1 << 22;

/** Where to go on after a slip: an offset, and how many of the open brackets truly are open there. */
export interface Resumption {
  readonly offset: number;
  readonly depth: number;
}

/** Traces an error back to a closer that is missing or is one too many, if that is its cause. */
export class Balance {
  /** Set when a cause has been found, until the reader has gone on from there. */
  resumption: Resumption | undefined = undefined;
  readonly #t: Tokenizer;
  readonly #open: readonly { readonly start: number }[];
  /** With chunks, the text that has gone by since the outermost open bracket. */
  #held: { readonly bracket: number; readonly first: Page; text: string } | undefined;
  /** The slips that have been reported in the text from one offset on. */
  #known: { readonly from: number; readonly slips: Slip[] } = { from: -1, slips: [] };
  #budget = BUDGET;

  /** `open` is the grammar's own stack. */
  constructor(t: Tokenizer, open: readonly { readonly start: number }[]) {
    this.#t = t;
    this.#open = open;
  }

  /** Keeps what may be needed of the page that is about to be dropped. */
  hold(): void {
    const { page } = this.#t.scanner.pager.view;
    const bracket = this.#open[0]?.start;
    if (bracket === undefined) this.#held = undefined;
    else if (this.#held?.bracket !== bracket)
      this.#held = { bracket, first: page, text: page.text };
    else {
      const end = this.#held.first.base + this.#held.text.length;
      if (end < bracket + WINDOW + AHEAD) this.#held.text += page.text.slice(end - page.base);
    }
  }

  /** The error to give in place of one that a slip has caused. Reading can go on from `unread` on. */
  causeOf(error: ParseError, unread: number): ParseError | undefined {
    if (this.#budget < 0) return undefined;
    const t = this.#t;
    const anchor = this.#open[0]?.start ?? t.previousEnd;
    const reached = Math.min(t.end, anchor + WINDOW);
    const from = startOfField(this.#page(), anchor);
    if (from === undefined) return undefined;
    if (this.#known.from !== from) this.#known = { from, slips: [] };
    const { slips } = this.#known;
    // A cause lies between the start of the top-level field and the error.
    const suspects = suspectsIn(this.#landmarks(from, reached), slips);
    if (suspects.length === 0) return undefined;

    // The text after the error shows which suspect it is. Brackets can be counted only if that is all.
    const { scanner } = t;
    while (scanner.base + scanner.text.length <= reached + AHEAD && scanner.readMore());
    const page = this.#page();
    const landmarks = this.#landmarks(from, reached + AHEAD);
    const isAll = scanner.base + scanner.text.length <= reached + AHEAD;
    const possible = isAll ? balancing(landmarks, slips, suspects) : suspects;
    const slip = likeliest(landmarks, slips, possible);
    if (!slip) return undefined;
    slips.push(slip);
    this.resumption = this.#resumptionIn(landmarks, from, Math.max(unread - from, slip.at.start));
    return slipError(slip, page, from, error);
  }

  /** The text that can be studied: what is held, or else the current page. */
  #page(): Page {
    this.hold();
    const { first, text } = this.#held ?? {};
    return first && text
      ? new Page(text, first.base, first.origin, first.lineEnd)
      : this.#t.scanner.pager.view.page;
  }

  #landmarks(from: number, to: number): Landmark[] {
    const { text, base, lineEnd } = this.#page();
    this.#budget -= to - from;
    return landmarksOf(text.slice(from - base, to - base), lineEnd);
  }

  /** The first field from an index on that lies only in brackets which were open before the slip. */
  #resumptionIn(landmarks: readonly Landmark[], from: number, unread: number): Resumption {
    const { slips } = this.#known;
    const slip = slips[slips.length - 1];
    const { text, base } = this.#page();
    let found: Resumption | undefined;
    walk(landmarks, slips, ({ start, startsLine }, open) => {
      if (found || start < unread || !startsLine || !/[\w[]/.test(text[from - base + start]))
        return;
      const isSure = (bracket: Landmark, i: number): boolean =>
        bracket.start < slip.at.start && from + bracket.start === this.#open[i]?.start;
      if (open.every(isSure)) found = { offset: from + start, depth: open.length };
    });
    return found ?? { offset: Infinity, depth: 0 };
  }
}

/** The offset of the last line that starts with a name, at or not far before an offset. */
function startOfField({ text, base, lineEnd, origin }: Page, offset: number): number | undefined {
  const start = Math.max(offset - base - BEHIND, 0);
  const before =
    (start === 0 && origin.line === 1 && origin.column === 1 ? lineEnd : " ") +
    text.slice(start, offset - base);
  const last = [...before.matchAll(/(?<=[\r\n])[A-Za-z_[]/g)].at(-1);
  return last && base + start + last.index - 1;
}

function slipError(
  { at, opener }: Slip,
  page: Page,
  from: number,
  { fileName, path }: ParseError,
): ParseError {
  const charAt = ({ start }: Landmark): string => page.text[from + start - page.base];
  const place = { start: from + at.start, end: from + at.start + 1, fileName, path };
  if (!opener) {
    const hint =
      "its indentation matches no bracket that is open; remove it, or add the one that it closes";
    const reason = `this "${charAt(at)}" is one too many`;
    return locateError(reason, { ...place, code: "UNEXPECTED_TOKEN", hint }, () => page);
  }
  const start = from + opener.start;
  const { line, column } = page.positionAt(start);
  const closer = "}>]"["{<[".indexOf(charAt(opener))];
  const reason = `expected "${closer}" to close the "${charAt(opener)}" at line ${line}, column ${column}`;
  // Comments or blank lines may lie between the end of the block and what follows it.
  const end = from + at.previousEnd;
  const isFar = page.positionAt(place.start).line > page.positionAt(end).line + 2;
  const details = {
    ...place,
    ...(isFar && { start: end, end }),
    code: "UNCLOSED_BRACKET",
    hint: "the indentation shows that it ends here",
    related: [{ start, end: start + 1, label: "opened here" }],
  };
  return locateError(reason, details, () => page);
}
