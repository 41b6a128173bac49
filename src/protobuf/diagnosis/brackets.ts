// A missing closer shows late: at the end of the input, or at a name that the open message lacks.
// So each error, in text format or JSON, is traced back for a bracket that may have caused it.
import type { ErrorCode, ParseError } from "../../core/errors/parse-error.js";
import { Page } from "../../core/source/page.js";
import type { AnyTokenizer } from "../../core/tokenizer/tokenizer.js";
import type { Excerpt } from "../../core/tokenizer/types.js";
import { errorFor, type Suspect } from "./bracket-errors.js";
import { Indentation, type LayoutToken, type Repair, withoutPairs } from "./indentation.js";
import { KeptText } from "./kept-text.js";

/** How much text is studied: before the outermost open bracket, from there on, and past the error. */
const BEHIND = 4000;
const WINDOW = 1 << 20;
const AHEAD = 1 << 14;

/** All of a JSON text lies in one bracket, so it is studied from this far before the error instead. */
const BEHIND_IN_JSON = 1 << 15;

/** How far back the text is sure to be in reach, to be read again. */
const NEAR = 2000;

/** How much text all errors of one input may have studied, which keeps a check linear. */
const BUDGET = 1 << 22;
const LEAST_COST = 100;

/** A text that needs more repairs has no indentation to trust. */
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
  readonly lost: readonly Lost[];
  /** Whether a list needs a comma there. */
  readonly followsValue: boolean;
}

/** A bracket that was closed too early, or never opened. */
export interface Lost {
  readonly char: string;
  readonly opener: number;
  /** The offset to open it at, since that of its opener may be out of reach. */
  readonly start: number;
}

/** The text around an error, and what its indentation shows. */
interface Study {
  readonly page: Page;
  readonly layout: Indentation;
  readonly repairs: readonly Repair[];
  readonly isTidy: boolean;
  /** Whether it starts outside all brackets, and whether it reaches the end of the input. */
  readonly isTop: boolean;
  readonly isWhole: boolean;
}

/** Traces an error back to a bracket that is missing or is one too many, if that is its cause. */
export class BracketTracer {
  /** Whether an error may have lost or gained a bracket, and the indentation has not settled that. */
  inDoubt = false;
  readonly #t: AnyTokenizer;
  /** The offsets of the openers that the reader has open, from the outside in. */
  readonly #open: () => number[];
  /** The opener of each lost bracket, by the offset that it was opened at. */
  readonly #openers = new Map<number, number>();
  readonly #isJson: boolean;
  readonly #text: KeptText;
  readonly #suspects = new Set<number>();
  /** The offsets of the errors that no bracket has caused. */
  readonly #told = new Set<number>();
  /** The lines of the errors so far. A repair beside one of them is part of the same mistake. */
  readonly #badLines = new Set<number>();
  /** The last place that reading went on from. No repair up to there is made again. */
  #resumedAt = -1;
  #budget = BUDGET;

  /** `open` gives the brackets that the reader has open, from the outside in. */
  constructor(t: AnyTokenizer, open: () => readonly { readonly start: number }[], isJson = false) {
    this.#t = t;
    this.#open = () => open().map(({ start }) => this.#openers.get(start) ?? start);
    this.#isJson = isJson;
    this.#text = new KeptText(t);
  }

  /** Keeps what may be needed of the text that the tokenizer is about to drop. */
  keep(held: Excerpt): void {
    if (this.#isJson) return void this.#text.keep(held, held.start - BEHIND_IN_JSON, Infinity);
    const outermost = this.#open()[0] ?? Infinity;
    this.#text.keep(held, outermost - BEHIND, outermost + WINDOW + AHEAD);
  }

  /** Hears of each error in turn, and gives its cause if that is a bracket. */
  causeOf(error: ParseError, suspect?: Suspect): Cause | undefined {
    // A line that is read again gives its errors again.
    if (this.#told.has(error.start)) return { errors: [] };
    if (this.#budget < 0) return undefined;
    if (suspect) this.#suspects.add(suspect.start);
    // A mistake with only one reading is its own cause.
    const isOwnCause = MALFORMED.includes(error.code) || error.fix?.safe;
    const study = isOwnCause ? undefined : this.#study(error, suspect);
    const isTrusted = study && study.repairs.length <= MOST_REPAIRS;
    const cause = isTrusted ? this.#causeIn(study, error, suspect) : undefined;
    if (!cause) this.#told.add(error.start);
    for (const { line } of cause?.errors ?? [error]) this.#badLines.add(line);
    return cause;
  }

  /** Reads the indentation around an error, unless it can be seen at once that no bracket is to blame. */
  #study(error: ParseError, suspect: Suspect | undefined): Study | undefined {
    const t = this.#t;
    const anchor = (this.#isJson ? undefined : this.#open()[0]) ?? t.previousEnd;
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
    // In `a {⏎  b 1⏎}`, all lines are in line, so a stream need not wait for more text.
    const isPlain = this.#badLines.size === 0 && !suspect && !MISPLACED.includes(error.code);
    if (isPlain && studyTo(to).isTidy) return undefined;
    // The text after the error decides. In `a {⏎  x: 0⏎b 1⏎  c: 2⏎}`, the line of `b` is only
    // indented badly: a "}" before it would put the next two lines out of line.
    const study = studyTo(to + AHEAD);
    // With no indentation, only the count of all brackets can bear a suspicion out.
    const needsCount = suspect && !study.isWhole && !study.layout.isIndented;
    return needsCount && this.#text.endsBefore(to + WINDOW) ? studyTo(to + WINDOW) : study;
  }

  #causeIn(study: Study, error: ParseError, suspect: Suspect | undefined): Cause | undefined {
    const t = this.#t;
    const { page, layout } = study;
    // A message that lacks a field is blamed at its opener, but the cause may be its closer.
    const last = error.code === "MISSING_FIELD" ? t.previousEnd - 1 : error.start;
    const { made, fresh } = this.#repairsUpTo(last, study, error, suspect);
    const causes = made.filter(({ at }) => at.start > this.#resumedAt);
    if (!layout.isIndented && causes.every(({ action }) => action !== "close")) return undefined;
    const untold = causes.filter((repair) => fresh.includes(repair));
    const errors = untold.map((repair) =>
      errorFor(repair, page, error, layout.isIndented ? undefined : suspect),
    );

    // Reading goes on from the start of the error's line, or from the last repair if that is later.
    const line = layout.lineAt(last);
    const latest = causes.at(-1);
    const repaired = latest ? latest.at.start + +(latest.action === "skip") : -1;
    const offset = Math.max(line.start, repaired);
    const trulyOpen = layout.openAt(t.start, made);
    // A closer too many may have closed a bracket that lies before the text, and so is unknown.
    const isUnknown = untold.some(
      ({ action, at, around }) => action === "skip" && !around && at.start < t.start,
    );
    if (offset <= last && !isUnknown && this.#agreesWith(trulyOpen, page.base, offset)) {
      const place = { start: last, previousEnd: t.previousEnd };
      if (study.isTop && !this.#isBeside(page, place, trulyOpen.at(-1))) this.inDoubt = false;
      return undefined;
    }
    if (offset <= this.#resumedAt || (this.#badLines.size === 0 && !latest)) return undefined;
    this.#resumedAt = offset;

    // The comma before a line is read again with it.
    const before = offset === repaired ? "" : (page.text[line.previousEnd - page.base - 1] ?? "");
    const start = before === "," ? line.previousEnd - 1 : offset;
    const isInReach = t.start <= page.base + page.text.length && start >= t.start - NEAR;
    this.inDoubt = isUnknown || !isInReach || t.atEnd() || trulyOpen.length > NEAR;
    if (this.inDoubt) return { errors };
    const open = this.#difference(layout.openAt(offset, made), page.base);
    return {
      errors,
      resumption: { offset: start, followsValue: /[^{<[(｛［]/.test(before), ...open },
    };
  }

  /** The repairs to be `made` up to an offset, and all that are `fresh`: no part of an earlier mistake. */
  #repairsUpTo(
    last: number,
    { page, repairs }: Study,
    error: ParseError,
    suspect: Suspect | undefined,
  ): { made: Repair[]; fresh: Repair[] } {
    const t = this.#t;
    // In `"a":⏎  "b": 1`, the error itself says that an opener is missing.
    const isOwn = t.start === last && t.slice(t.previousEnd - 1, t.previousEnd) === ":";
    const isBefore = ({ at }: Repair): boolean => (isOwn ? at.start < last : at.start <= last);
    const fresh = repairs.filter(({ at, bracket }) => !this.#isBeside(page, at, bracket));
    // Unless the error speaks of brackets, it may lie among lines that are only indented badly.
    const isAtBracket = suspect || (error.start === t.start && /^[,{}<>[\]]?$/.test(t.text));
    const unpaired = withoutPairs(isAtBracket ? fresh.filter(isBefore) : fresh);
    const isPaired = (repair: Repair): boolean =>
      fresh.includes(repair) && !unpaired.includes(repair);
    return { made: repairs.filter((repair) => isBefore(repair) && !isPaired(repair)), fresh };
  }

  /** Whether the reader has just these brackets open, of those between two offsets. */
  #agreesWith(trulyOpen: readonly LayoutToken[], from: number, to: number): boolean {
    const isBetween = (start: number): boolean => start >= from && start < to;
    const open = this.#open().filter(isBetween);
    const wanted = trulyOpen
      .map(({ start }) => start)
      .filter(isBetween)
      .join();
    // The "[" of `a [ b: 1 }` is open twice: as a list, and as a message in that.
    return wanted === open.join() || wanted === [...new Set(open)].join();
  }

  /** What it takes for the reader to have just these brackets open, of those from an offset on. */
  #difference(trulyOpen: readonly LayoutToken[], from: number): Pick<Resumption, "depth" | "lost"> {
    const open = this.#open();
    let [depth, shared] = [0, 0];
    for (const start of open) {
      if (start === trulyOpen[shared]?.start) shared++;
      else if (start >= from && start !== open[depth - 1]) break;
      depth++;
    }
    const lost = trulyOpen.slice(shared).map(({ char, start: opener }, i, { length }) => {
      const start = Math.max(opener, this.#t.start - NEAR - length + i, from);
      this.#openers.set(start, opener);
      return { char, opener, start };
    });
    return { depth, lost };
  }

  /**
   * Whether there has been an error on the line of a token or of the one before it, or one that may
   * have gained a bracket on the line of its opener.
   */
  #isBeside(
    page: Page,
    { start, previousEnd }: Pick<LayoutToken, "start" | "previousEnd">,
    opener?: LayoutToken,
  ): boolean {
    const offsets = [start, previousEnd, this.inDoubt && opener ? opener.start : start];
    return offsets.some((offset) => this.#badLines.has(page.positionAt(offset).line));
  }

  /** The start of a line before an offset, and whether it seems to lie outside all brackets. */
  #startBefore(offset: number): [start: number | undefined, isTop: boolean] {
    const before = this.#text.slice(offset - (this.#isJson ? BEHIND_IN_JSON : BEHIND), offset);
    const start = offset - before.length;
    this.#budget -= before.length;
    const field = !this.#isJson && [...before.matchAll(/(?<=[\r\n])[A-Za-z_]/g)].at(-1);
    if (field) return [start + field.index, true];
    // An input may start with a byte order mark.
    if (start <= 1) return [start, true];
    const line = /\r\n?|\n/.exec(before);
    return [line ? start + line.index + line[0].length : undefined, false];
  }
}
