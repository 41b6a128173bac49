// A missing closer shows late: at the end of the input, or at a name that the open message lacks.
// So each error, in text format or JSON, is traced back for a bracket that may have caused it.
import type { ErrorCode, ParseError } from "../../core/errors/parse-error.js";
import { Page } from "../../core/source/page.js";
import type { AnyTokenizer } from "../../core/tokenizer/tokenizer.js";
import type { Excerpt } from "../../core/tokenizer/types.js";
import { errorFor, type Suspect } from "./bracket-errors.js";
import { Indentation, type LayoutToken, type Repair, withoutPairs } from "./indentation.js";
import { KeptText } from "./kept-text.js";

/** How many characters are studied before the outermost open bracket. */
const BEHIND = 4000;

/** The most that are studied from that bracket to the error. */
const WINDOW = 1 << 20;

/** How many are studied past the error. */
const AHEAD = 1 << 14;

/**
 * How many characters are studied before an error in JSON. Its outermost bracket holds the whole
 * text, so a study cannot start there.
 */
const BEHIND_IN_JSON = 1 << 15;

/** How much text all errors of one input may have studied, which keeps a check linear. */
const BUDGET = 1 << 22;

/** What each study takes from the budget beside its characters. */
const LEAST_COST = 100;

/** If a passage needs more repairs than this, its indentation is too irregular to go by. */
const MOST_REPAIRS = 100;

/** The errors of a token or a name that is wrong wherever it stands, so that no bracket is to blame. */
// biome-ignore format: a list of words
const MALFORMED: readonly ErrorCode[] = [
  "INVALID_CHARACTER", "INVALID_ENCODING", "INVALID_NUMBER", "INVALID_ESCAPE", "INVALID_UTF8",
  "INVALID_VALUE", "INVALID_NAME", "INVALID_DIRECTIVE", "UNCLOSED_STRING", "LIMIT_EXCEEDED",
];

/** The errors of a field that stands in the wrong message. */
// biome-ignore format: a list of words
const MISPLACED: readonly ErrorCode[] = [
  "UNKNOWN_FIELD", "UNKNOWN_EXTENSION", "DUPLICATE_FIELD", "ONEOF_CONFLICT", "MISSING_FIELD",
];

/** The text around an error, and what its indentation shows. */
interface Study {
  readonly page: Page;
  readonly layout: Indentation;
  readonly repairs: readonly Repair[];
  /** Whether every line is indented as its brackets would have it. */
  readonly isTidy: boolean;
  /** Whether the text starts outside all brackets. */
  readonly isTop: boolean;
  /** Whether it reaches the end of the input. */
  readonly isWhole: boolean;
}

/** What the indentation says of the brackets at an error. */
export interface Trace extends Study {
  /** An error for each bracket that is to blame, unless an earlier error has covered it. */
  readonly errors: readonly ParseError[];
  /** The repairs that are needed up to the error. */
  readonly made: readonly Repair[];
  /** Where the reader stood at the error: at its start, or for a missing field at the closer. */
  readonly stoppedAt: number;
  /** The offset of the last repair that reading has not yet gone past, or -1. */
  readonly repairedTo: number;
  /** The brackets that are open at the current token, once the repairs are made. */
  readonly trulyOpen: readonly LayoutToken[];
  /** Whether a closer too many has closed a bracket that was opened before the studied text. */
  readonly hasClosedUnseen: boolean;
  /** Whether the reader has the right brackets open, so that the error has another cause. */
  readonly isReaderRight: boolean;
}

/** What a check knows from its earlier errors. */
export interface History {
  readonly hasErrors: boolean;
  /** The last offset that reading went on from. No repair up to there is made again. */
  readonly resumedAt: number;
  /** Whether a repair at a token, for some opener, is part of a mistake that has been reported. */
  isReported(page: Page, at: LayoutToken, opener: LayoutToken): boolean;
}

const NO_HISTORY: History = { hasErrors: false, resumedAt: -1, isReported: () => false };

/** Traces an error back to a bracket that is missing or is one too many, if that is its cause. */
export class BracketTracer {
  /** The true opener of each bracket that recovery has opened again, by the offset that it was given. */
  readonly reopened = new Map<number, number>();
  /** The offsets of the openers that the reader has open, from the outside in. */
  readonly open: () => number[];
  readonly #t: AnyTokenizer;
  readonly #isJson: boolean;
  readonly #text: KeptText;
  readonly #suspects = new Set<number>();
  #budget = BUDGET;

  /** `open` gives the brackets that the reader has open, from the outside in. */
  constructor(t: AnyTokenizer, open: () => readonly { readonly start: number }[], isJson = false) {
    this.#t = t;
    this.open = () => open().map(({ start }) => this.reopened.get(start) ?? start);
    this.#isJson = isJson;
    this.#text = new KeptText(t);
  }

  /** Whether so much has been studied that no more errors are traced. */
  get isSpent(): boolean {
    return this.#budget < 0;
  }

  /** Keeps what may be needed of the text that the tokenizer is about to drop. */
  keep(held: Excerpt): void {
    if (this.#isJson) return void this.#text.keep(held, held.start - BEHIND_IN_JSON, Infinity);
    const outermost = this.open()[0] ?? Infinity;
    this.#text.keep(held, outermost - BEHIND, outermost + WINDOW + AHEAD);
  }

  /** For a reader that stops at its first error: that of the bracket which is to blame, or else its own. */
  blame(error: ParseError, suspect?: Suspect): ParseError {
    const trace = this.isSpent ? undefined : this.trace(error, suspect, NO_HISTORY);
    return (trace && !trace.isReaderRight && trace.errors[0]) || error;
  }

  /** What the indentation says of an error, if it can be trusted and a bracket could be the cause. */
  trace(error: ParseError, suspect: Suspect | undefined, history: History): Trace | undefined {
    if (suspect) this.#suspects.add(suspect.start);
    if (MALFORMED.includes(error.code) || error.isSlip) return undefined;
    const study = this.#study(error, suspect, history);
    if (!study || study.repairs.length > MOST_REPAIRS) return undefined;

    const t = this.#t;
    const { page, layout } = study;
    // A message that lacks a field is blamed at its opener, but the cause may be its closer.
    const stoppedAt = error.code === "MISSING_FIELD" ? t.previousEnd - 1 : error.start;
    const fresh = study.repairs.filter(({ at, bracket }) => !history.isReported(page, at, bracket));
    const made = this.#repairsUpTo(stoppedAt, study.repairs, fresh, error, suspect);
    const causes = made.filter(({ at }) => at.start > history.resumedAt);
    if (!layout.isIndented && causes.every(({ action }) => action !== "close")) return undefined;
    const untold = causes.filter((repair) => fresh.includes(repair));
    const errors = untold.map((repair) =>
      errorFor(repair, page, error, layout.isIndented ? undefined : suspect),
    );

    const latest = causes.at(-1);
    const repairedTo = latest ? latest.at.start + +(latest.action === "skip") : -1;
    const trulyOpen = layout.openAt(t.start, made);
    const hasClosedUnseen = untold.some(
      ({ action, at, around }) => action === "skip" && !around && at.start < t.start,
    );
    const settledAt = Math.max(layout.lineAt(stoppedAt).start, repairedTo);
    const isReaderRight =
      settledAt <= stoppedAt &&
      !hasClosedUnseen &&
      this.#agreesWith(trulyOpen, page.base, settledAt);
    const found = { errors, made, stoppedAt, repairedTo, trulyOpen, hasClosedUnseen };
    return { ...study, ...found, isReaderRight };
  }

  /** Reads the indentation around an error, unless it can be seen at once that no bracket is to blame. */
  #study(error: ParseError, suspect: Suspect | undefined, history: History): Study | undefined {
    const t = this.#t;
    const anchor = (this.#isJson ? undefined : this.open()[0]) ?? t.previousEnd;
    const [from, isTop] = this.#startBefore(Math.max(anchor, 0));
    if (from === undefined) return undefined;
    const to = Math.min(t.end, anchor + WINDOW);
    const studyTo = (end: number): Study => {
      const text = this.#text.slice(from, end);
      this.#budget -= text.length + LEAST_COST;
      const layout = new Indentation(text, from, t.lineEnd, isTop, this.#suspects);
      const isWhole = from + text.length < end;
      const page = new Page(text, from, this.#text.positionAt(from), t.lineEnd);
      return { page, layout, isTop, isWhole, ...layout.explain(isWhole) };
    };
    // A shortcut for a first error, as in `a {⏎  b 1⏎}`: if all lines up to it are indented well,
    // no bracket is to blame. A stream then need not wait for the text after the error.
    const isPlain = !history.hasErrors && !suspect && !MISPLACED.includes(error.code);
    if (isPlain && studyTo(to).isTidy) return undefined;
    // The text after the error decides. In `a {⏎  x: 0⏎b 1⏎  c: 2⏎}`, the line of `b` is only
    // indented badly: a "}" before it would put the next two lines out of line.
    const study = studyTo(to + AHEAD);
    // With no indentation, a suspect is confirmed only if the input as a whole lacks a closer. So
    // the rest of it is studied too, if it is short enough.
    const needsCount = suspect && !study.isWhole && !study.layout.isIndented;
    return needsCount && this.#text.endsBefore(to + WINDOW) ? studyTo(to + WINDOW) : study;
  }

  /** The repairs that are needed up to an offset. The `fresh` ones are no part of an earlier mistake. */
  #repairsUpTo(
    offset: number,
    repairs: readonly Repair[],
    fresh: readonly Repair[],
    error: ParseError,
    suspect: Suspect | undefined,
  ): Repair[] {
    const t = this.#t;
    // In `"a":⏎  "b": 1`, the error itself says that an opener is missing, so that needs no repair.
    const isOwn = t.start === offset && t.slice(t.previousEnd - 1, t.previousEnd) === ":";
    const isBefore = ({ at }: Repair): boolean => (isOwn ? at.start < offset : at.start <= offset);
    // An error such as a misspelt name may lie among lines that are only indented badly. A repair
    // before it is then undone by one after it, so those after it are searched for pairs too.
    const isAtBracket = suspect || (error.start === t.start && /^[,{}<>[\]]?$/.test(t.text));
    const unpaired = withoutPairs(isAtBracket ? fresh.filter(isBefore) : fresh);
    const isPaired = (repair: Repair): boolean =>
      fresh.includes(repair) && !unpaired.includes(repair);
    return repairs.filter((repair) => isBefore(repair) && !isPaired(repair));
  }

  /**
   * Whether the reader has the same brackets open as `trulyOpen`. Only those that were opened
   * between the offsets `from` and `to` are compared.
   */
  #agreesWith(trulyOpen: readonly LayoutToken[], from: number, to: number): boolean {
    const isBetween = (start: number): boolean => start >= from && start < to;
    const open = this.open().filter(isBetween);
    const wanted = trulyOpen
      .map(({ start }) => start)
      .filter(isBetween)
      .join();
    // The "[" of `a [ b: 1 }` is open twice: as a list, and as a message in that.
    return wanted === open.join() || wanted === [...new Set(open)].join();
  }

  /**
   * Where to start a study that must cover an offset: at the last unindented name before it, which
   * seems to lie outside all brackets (`isTop`), or else at the earliest line start in reach.
   */
  #startBefore(offset: number): [start: number | undefined, isTop: boolean] {
    const before = this.#text.slice(offset - (this.#isJson ? BEHIND_IN_JSON : BEHIND), offset);
    const start = offset - before.length;
    this.#budget -= before.length;
    const field = !this.#isJson && [...before.matchAll(/(?<=[\r\n])[A-Za-z_]/g)].at(-1);
    if (field) return [start + field.index, true];
    if (start <= this.#text.start) return [start, true];
    const line = /\r\n?|\n/.exec(before);
    return [line ? start + line.index + line[0].length : undefined, false];
  }
}
