// A missing closer shows late: at the end of the input, or at a name that the open message lacks.
// So each error is traced back through its top-level field, for a bracket that may have caused it.
import { locateError, type ParseError } from "../../errors/parse-error.js";
import { missingCloser } from "../../errors/problem.js";
import { Page, type Position, positionIn } from "../../source/page.js";
import type { Tokenizer } from "../../tokenizer/tokenizer.js";
import type { Excerpt } from "../../tokenizer/types.js";
import type { Grammar } from "../grammar.js";
import { Indentation, type LayoutToken, type Repair } from "./indentation.js";

/** How much text is studied: before the outermost open bracket, from there on, and past the error. */
const BEHIND = 4000;
const WINDOW = 1 << 20;
const AHEAD = 1 << 14;

/** How much text all errors of one input may have studied, which keeps a check linear. */
const BUDGET = 1 << 22;

/** Where to go on after a repair: an offset, and how many of the open brackets truly are open there. */
export interface Resumption {
  readonly offset: number;
  readonly depth: number;
}

/** The text from `first` on, which was held when the outermost bracket was the one at an offset. */
interface Kept {
  readonly bracket: number;
  readonly first: Excerpt;
  text: string;
}

/** Traces an error back to a closer that is missing or is one too many, if that is its cause. */
export class BracketTracer {
  readonly #grammar: Grammar;
  readonly #t: Tokenizer;
  /** With chunks, the text that has gone by since the outermost open bracket. */
  #kept: Kept | undefined;
  /** The repairs that have been reported in the top-level field that starts at an offset. */
  #reported: { readonly from: number; readonly repairs: Repair[] } = { from: -1, repairs: [] };
  #budget = BUDGET;

  constructor(grammar: Grammar) {
    this.#grammar = grammar;
    this.#t = grammar.tokenizer;
  }

  /** Keeps what may be needed of the text that the tokenizer is about to drop. */
  keep(held: Excerpt): void {
    const bracket = this.#grammar.open[0]?.start;
    const kept = this.#kept;
    // With a spread of `held` here, V8 moved each page to its old generation: a third more memory.
    if (bracket === undefined) this.#kept = undefined;
    else if (kept?.bracket !== bracket) this.#kept = { bracket, first: held, text: held.text };
    else if (endOf(kept) < bracket + WINDOW + AHEAD)
      kept.text += held.text.slice(endOf(kept) - held.start);
  }

  /** The error to give in place of one that a bracket has caused. Reading can go on from `unread`. */
  causeOf(
    error: ParseError,
    unread: number,
  ): { error: ParseError; resumption: Resumption } | undefined {
    if (this.#budget < 0) return undefined;
    const outermost = this.#grammar.open[0]?.start ?? this.#t.previousEnd;
    const from = this.#startOfField(outermost);
    if (from === undefined) return undefined;
    if (this.#reported.from !== from) this.#reported = { from, repairs: [] };
    const { repairs } = this.#reported;

    // The cause comes before the error, so the candidates do. In `a {⏎  b: 1⏎c: 2⏎`, there is
    // one: a "}" before `c`. In `a {⏎  b 1⏎}`, all lines are in line, and no bracket is to blame.
    const to = Math.min(this.#t.end, outermost + WINDOW);
    const candidates = this.#layoutOf(this.#slice(from, to)).candidates(repairs);
    if (candidates.length === 0) return undefined;

    // The text after the error decides. In `a {⏎  x: 0⏎b 1⏎  c: 2⏎}`, the line of `b` is only
    // indented badly: a "}" before it would put the next two lines out of line. If all the rest of
    // the input is seen, counting its brackets rules out more.
    const text = this.#slice(from, to + AHEAD);
    const layout = this.#layoutOf(text);
    const seesAll = this.#t.slice(to + AHEAD, to + AHEAD + 1) === "" && this.#t.end <= to + AHEAD;
    const repair = layout.best(
      seesAll ? layout.balancing(candidates, repairs) : candidates,
      repairs,
    );
    if (!repair) return undefined;
    repairs.push(repair);

    const page = new Page(text, from, this.#positionAt(from), this.#t.lineEnd);
    const { at, opener } = repair;
    return {
      error: opener ? lacksCloser(opener, at, page, error) : closerTooMany(at, page, error),
      resumption: this.#resumptionAfter(at, layout, unread),
    };
  }

  /**
   * The first line from `unread` on that starts with a name, and lies only in brackets that the
   * grammar has open too. In `a {⏎  b {⏎    c: 1⏎  d: 2⏎}`, that is the line of `d`, at depth 1.
   */
  #resumptionAfter(repaired: LayoutToken, layout: Indentation, unread: number): Resumption {
    const isOpenInBoth = ({ start }: LayoutToken, depth: number): boolean =>
      start < repaired.start && start === this.#grammar.open[depth]?.start;
    let found: Resumption | undefined;
    layout.walk(this.#reported.repairs, ({ char, start, startsLine }, open) => {
      if (found || start < Math.max(unread, repaired.start)) return;
      if (startsLine && /[\w[]/.test(char) && open.every(isOpenInBoth)) {
        found = { offset: start, depth: open.length };
      }
    });
    return found ?? { offset: Infinity, depth: 0 };
  }

  /** The offset of the last line that starts with a name, not far before an offset. */
  #startOfField(offset: number): number | undefined {
    const before = this.#slice(offset - BEHIND, offset);
    const start = offset - before.length;
    const last = [...before.matchAll(/(?<=^|[\r\n])[A-Za-z_[]/g)].at(-1);
    if (!last || (last.index === 0 && this.#positionAt(start).column > 1)) return undefined;
    return start + last.index;
  }

  #layoutOf(text: string): Indentation {
    this.#budget -= text.length;
    return new Indentation(text, this.#reported.from, this.#t.lineEnd);
  }

  /** Like the tokenizer's `slice`, but it reaches back into the text that has been kept. */
  #slice(start: number, end: number): string {
    // This may read on, and so add to what is kept.
    const recent = this.#t.slice(start, end);
    const kept = this.#keptFrom(start);
    if (!kept) return recent;
    const { text, first } = kept;
    const older = text.slice(Math.max(start - first.start, 0), end - first.start);
    return older + this.#t.slice(endOf(kept), end);
  }

  #positionAt(offset: number): Position {
    const kept = this.#keptFrom(offset);
    if (!kept) return this.#t.positionAt(offset);
    return positionIn(kept.text, offset - kept.first.start, kept.first, this.#t.lineEnd);
  }

  #keptFrom(offset: number): Kept | undefined {
    const kept = this.#kept;
    const isCurrent = kept && kept.bracket === this.#grammar.open[0]?.start;
    return isCurrent && offset < endOf(kept) ? kept : undefined;
  }
}

function endOf({ first, text }: Kept): number {
  return first.start + text.length;
}

/** The error for `a {⏎  b: 1⏎c: 2`, which is at `c`. */
function lacksCloser(
  opener: LayoutToken,
  at: LayoutToken,
  page: Page,
  { fileName, path }: ParseError,
): ParseError {
  const [wanted, related] = missingCloser(opener.char, opener.start, page.positionAt(opener.start));
  // Comments or blank lines may lie between the end of the block and what follows it.
  const isFar = page.positionAt(at.start).line > page.positionAt(at.previousEnd).line + 2;
  const [start, end] = isFar ? [at.previousEnd, at.previousEnd] : [at.start, at.start + 1];
  const hint = "the indentation shows that it ends here";
  const details = { code: "UNCLOSED_BRACKET", start, end, fileName, path, hint, related };
  return locateError(`expected ${wanted}`, details, () => page);
}

/** The error for `a {⏎  b: 1⏎  }⏎  c: 2⏎}`, which is at the first "}". */
function closerTooMany(
  { char, start }: LayoutToken,
  page: Page,
  { fileName, path }: ParseError,
): ParseError {
  const hint =
    "its indentation matches no bracket that is open; remove it, or add the one that it closes";
  const details = { code: "UNEXPECTED_TOKEN", start, end: start + 1, fileName, path, hint };
  return locateError(`this "${char}" is one too many`, details, () => page);
}
