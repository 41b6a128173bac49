import { Shown } from "../errors/frame.js";
import {
  type Advice,
  type ErrorDetails,
  locateError,
  type ParseError,
} from "../errors/parse-error.js";
import { quote } from "../errors/printable.js";
import { isProblem, type Problem, pastLimit } from "../errors/problem.js";
import { nextLine } from "../source/page.js";
import { Pager, type View } from "../source/pager.js";
import type { Input } from "../source/source.js";
import { LONE_SURROGATE } from "../source/utf8.js";
import { codeAt, textOf } from "./chars.js";
import type { Cursor, Dialect, Found, State, TokenType } from "./dialect.js";
import { noValue } from "./problems.js";
import { type Excerpt, RECURSION_LIMIT, type TokenizerOptions } from "./types.js";
import { type Asked, badEncoding, Tried } from "./unexpected.js";

/** Limits on lengths, in characters. A page is the part of the input that is held as one string. */
const enum Longest {
  /**
   * The cap on the option `maxTokenLength`. A page holds the longest token and the chunks that were
   * added after it, and must still fit in a JavaScript string.
   */
  Token = 440_000_000,
  /** The most that is added to a page at once. */
  Growth = 1 << 26,
  /**
   * An unfinished token is scanned again each time that the page grows. Once the page has more
   * unconsumed text than this, that text is doubled at each growth, so the total time stays linear.
   */
  Rescan = 1024,
  /**
   * The most spaces and comments that are kept after the last consumed token. Raw reading, such as
   * `readUntil`, starts at the end of that token, and so needs them.
   */
  Gap = 1 << 20,
}

/**
 * A state with a flag, `byParser`, which is set if `Tokenizer.pushState` pushed the state and not a
 * token. After an error, `recover` pops the flagged states that the failed rule left behind.
 */
export interface ParserState extends State {
  readonly byParser?: true;
}

/** The last run of `NEWLINE`, `INDENT` and `DEDENT` tokens that was consumed. */
interface LayoutRun {
  /** The offset where the token before the run ends. */
  readonly after: number;
  /** What `consumed` was at the end of the run. */
  readonly consumed: number;
}

/** A saved place in the input: every field of the scanner that changes when it moves on. */
export interface Snapshot {
  readonly owner: Scanner;
  readonly view: View;
  readonly found: Found | undefined;
  readonly kind: string;
  readonly start: number;
  readonly end: number;
  readonly detail: number;
  readonly state: State;
  readonly context: number;
  readonly previousStart: number;
  readonly previousEnd: number;
  readonly stateBefore: State;
  readonly contextBefore: number;
  readonly consumed: number;
  readonly tried: Tried;
  readonly brackets: unknown;
  readonly history: unknown;
  readonly layoutRun: LayoutRun | undefined;
}

/**
 * Runs a dialect over an input, which it holds one part (a page) at a time in `text`. The scanner
 * is also the `Cursor` that the dialect is given. A token is scanned when it is first looked at.
 * `start`, `end`, `previousStart` and `previousEnd` are indexes into `text`; adding `base` makes
 * them offsets in the input.
 */
export class Scanner implements Cursor {
  text = "";
  base = 0;
  final = false;
  lineEnd: Cursor["lineEnd"] = "\n";
  kind = "END";
  start = 0;
  end = 0;
  detail = 0;
  context = 0;
  state: State;
  memo: unknown = undefined;
  /** What the current token is, or `undefined` while it has not been scanned. */
  found: Found | undefined = undefined;
  previousStart = 0;
  previousEnd = 0;
  /** The state and context that the last consumed token left. */
  stateBefore: State;
  contextBefore = 0;
  /**
   * How many tokens have been consumed. It shows whether a parser has moved on, which offsets
   * cannot, since a token such as `DEDENT` is empty.
   */
  consumed = 0;
  /** A token that ends after this index must go through `#recheck`. */
  safeEnd = -1;
  /**
   * The function given to `Tokenizer.remember`. It lists the offsets whose line and column must
   * still be known after their text has been dropped.
   */
  remembered: ((held: Excerpt) => Iterable<number>) | undefined = undefined;
  /** How many calls of `nested` are running. */
  depth = 0;
  /**
   * `nestedAtToken` is the value of `consumed` at the last call of `nested`, and `depthAtToken` is
   * the least `depth` of the calls at that token. If `depth` has grown far past `depthAtToken` with
   * no token consumed, the grammar is left-recursive, and the error says so.
   */
  nestedAtToken = -1;
  depthAtToken = 0;
  /**
   * Whether `advance` keeps track of `NEWLINE`, `INDENT` and `DEDENT` tokens for `endBeforeLayout`.
   * It is off until `spanned` is first called, so other parsers do not pay for it.
   */
  notesLayout = false;
  /** Called with each token that is consumed. `recover` sets it, to keep track of brackets. */
  onAdvance: ((token: Scanner) => void) | undefined = undefined;
  /**
   * `recover` keeps the open brackets and what it knows of earlier errors in these two fields. They
   * are in the scanner so that `mark` and `reset` save and restore them.
   */
  brackets: unknown = undefined;
  history: unknown = undefined;
  /** Whether comments are tokens. */
  readonly keepComments: boolean;
  readonly recursionLimit: number;
  readonly maxIntegerDigits: number;
  readonly maxTokenLength: number;
  readonly pager: Pager;
  readonly #fileName: string | undefined;
  readonly #dialect: Dialect;
  /**
   * `scan` and the next three fields are copied from the dialect. Dialect objects differ in shape,
   * so V8 would be slow to look these up on the dialect at each token.
   */
  readonly scan: Dialect["scan"];
  readonly #value: (token: Cursor, text?: string) => unknown;
  readonly #lookahead: number;
  readonly #ignoresCase: boolean;
  readonly #strictUtf8: boolean | undefined;
  #tried = new Tried();
  #layoutRun: LayoutRun | undefined = undefined;

  constructor(input: Input, dialect: Dialect, options: TokenizerOptions<TokenType>) {
    this.state = this.stateBefore = firstState(dialect, options.states);
    if (options.states) {
      this.context = this.contextBefore = dialect.enterState?.(this.state.name, 0) ?? 0;
    }
    this.maxIntegerDigits = options.maxIntegerDigits ?? 100_000;
    this.maxTokenLength = Math.min(options.maxTokenLength ?? 1 << 28, Longest.Token);
    this.recursionLimit = options.recursionLimit ?? RECURSION_LIMIT;
    this.pager = new Pager(input, options, dialect.lineEnds ?? dialect.lineEnd);
    this.#fileName = options.fileName;
    this.#dialect = dialect;
    this.scan = dialect.scan;
    this.#value = dialect.value;
    this.#lookahead = dialect.lookahead ?? 1;
    this.#ignoresCase = dialect.ignoresCase === true;
    this.keepComments = options.comments === "keep";
    this.#strictUtf8 = options.strictUtf8;
    if (this.pager.source) this.base = this.pager.source.start;
    else this.#setView(this.pager.view);
  }

  /** Makes sure that the current token has been scanned. */
  current(): this {
    if (this.found === undefined) this.#scanToken();
    return this;
  }

  /** Whether the current token, which has been scanned, is well formed and written as `text`. */
  spells(text: string): boolean {
    // This method settles the common cases and is kept short, so that V8 inlines it into the
    // parser. Most calls ask for one character, such as ":", and comparing its code is several
    // times as fast as `startsWith`.
    if (this.end - this.start !== text.length) return this.kind === "KEYWORD" && this.#equals(text);
    if (text.length !== 1 || this.#hasOtherSpellings()) return this.#equals(text);
    return codeAt(this.text, this.start) === text.charCodeAt(0) && this.kind !== "INVALID";
  }

  #equals(text: string): boolean {
    if (this.kind === "INVALID") return false;
    if (this.#hasOtherSpellings() && this.#dialect.spells?.(this, text)) return true;
    return this.end - this.start === text.length && this.text.startsWith(text, this.start);
  }

  /** Whether the dialect may take the token for a text that is written otherwise, as `IF` for `if`. */
  #hasOtherSpellings(): boolean {
    return this.#ignoresCase || this.kind === "KEYWORD";
  }

  /**
   * The value of the current token, which has been scanned. A caller that already has the token's
   * text can pass it, so that a dialect made by `defineDialect` need not slice it out again.
   */
  value(text?: string): unknown {
    if (this.kind === "INVALID" || this.kind === "END") return textOf(this);
    try {
      return this.#value.call(this.#dialect, this, text);
    } catch (cause) {
      if (isProblem(cause)) throw this.errorFor(cause);
      throw Object.assign(this.errorFor(noValue(textOf(this), cause)), { cause });
    }
  }

  /** Consumes the current token, which has been scanned. */
  advance(): void {
    this.onAdvance?.(this);
    if (this.notesLayout) this.#noteLayout();
    this.previousStart = this.start;
    this.previousEnd = this.end;
    this.stateBefore = this.state;
    this.contextBefore = this.context;
    this.consumed++;
    this.found = undefined;
  }

  /** The offset past the last consumed token that is no `NEWLINE`, `INDENT` or `DEDENT`. */
  endBeforeLayout(): number {
    const run = this.#layoutRun;
    return run?.consumed === this.consumed ? run.after : this.base + this.previousEnd;
  }

  #noteLayout(): void {
    const { kind, found } = this;
    // Raw reading, such as `readUntil`, also calls `advance`. Then `found` is undefined, and `kind`
    // is left over from an earlier token.
    if (!found || (kind !== "NEWLINE" && kind !== "INDENT" && kind !== "DEDENT")) return;
    this.#layoutRun = { after: this.endBeforeLayout(), consumed: this.consumed + 1 };
  }

  /**
   * Consumes raw text up to the index `end`, and returns the part before the index `textEnd`. The
   * two differ when a terminator is consumed but not returned. Call `rewind` first.
   */
  takeRaw(textEnd: number, end: number): string {
    const text = this.text.slice(this.start, textEnd);
    const problem = this.pager.source?.decoder.damaged && badEncoding(text, this.start);
    if (problem) throw this.errorFor(problem);
    this.end = end;
    this.advance();
    return text;
  }

  /** The record of what the parser has asked for at the current token, and did not find. */
  get tried(): Tried {
    if (this.#tried.token !== this.consumed) this.#tried = this.#tried.next(this.consumed);
    return this.#tried;
  }

  /** Notes that the current token is not what was asked for. */
  miss(how: Asked, what: string): false {
    this.tried.add(how, what);
    return false;
  }

  /**
   * The problem "expected ..., found ..." for the current token, which lists all that the parser
   * has asked for there. `Tried.whyNone` explains `alone`.
   */
  whyNone(alone?: string): Problem & Advice {
    return this.tried.whyNone(this.current(), this.#dialect, this.stateBefore.name, alone);
  }

  /**
   * Makes the error for the problem that `whyNone` gives. If a choice of several tokens has matched
   * only in part here, the error is at the first token that did not match: for `["group", "by"]`
   * and the input `group bt`, at `bt`.
   */
  errorForTried(alone?: string, details?: ErrorDetails): ParseError {
    const brokeOff = this.tried.brokeOff as Snapshot | undefined;
    if (!brokeOff) return this.errorFor(this.whyNone(alone), details);
    const here = this.save();
    this.restore(brokeOff);
    const error = this.errorFor(this.whyNone(), details);
    this.restore(here);
    return error;
  }

  /** Whether CR, LF and CRLF each end a line. */
  get hasAnyLineEnds(): boolean {
    return this.#dialect.lineEnds === "any";
  }

  /** Whether a line ends in `text` from an index on. */
  hasLineEnd(text: string, from: number): boolean {
    return nextLine(text, from, this.pager.view.page.lineEnd) > 0;
  }

  /**
   * Forgets the current token, and goes back to the end of the last consumed token. Returns the
   * index of that place.
   */
  rewind(): number {
    if (this.previousEnd < 0) {
      const reason = `cannot go back over more than ${Longest.Gap} skipped characters of chunks`;
      throw this.current().errorFor({ code: "LIMIT_EXCEEDED", reason });
    }
    this.start = this.end = this.previousEnd;
    this.state = this.stateBefore;
    this.context = this.contextBefore;
    this.found = undefined;
    return this.end;
  }

  /**
   * Reads more input into `text`, and may drop old text from its start, so an index that the caller
   * has saved is no longer valid. Returns false at the end of the input.
   */
  readMore(): boolean {
    if (this.final) return false;
    const here = this.found ? this.start : this.end;
    const keep =
      this.previousEnd < 0 || here - this.previousEnd > Longest.Gap ? here : this.previousEnd;
    const unread = this.text.length - keep;
    const wanted = unread > Longest.Rescan ? Math.min(unread, Longest.Growth) : 1;
    const dropped = this.pager.slide(keep, wanted, this.#offsetsToKeep());
    this.start -= dropped;
    this.end -= dropped;
    this.previousStart -= dropped;
    this.previousEnd -= dropped;
    this.#setView(this.pager.view);
    return true;
  }

  /** Reads on until the line at an offset has ended or `most` characters follow the offset. */
  readLine(offset: number, most: number): void {
    while (!this.final) {
      const index = offset - this.base;
      if (this.text.length - index > most || this.hasLineEnd(this.text, index)) return;
      this.readMore();
    }
  }

  save(): Snapshot {
    return {
      owner: this,
      view: this.pager.view,
      found: this.found,
      kind: this.kind,
      start: this.start,
      end: this.end,
      detail: this.detail,
      state: this.state,
      context: this.context,
      previousStart: this.previousStart,
      previousEnd: this.previousEnd,
      stateBefore: this.stateBefore,
      contextBefore: this.contextBefore,
      consumed: this.consumed,
      tried: this.#tried,
      brackets: this.brackets,
      history: this.history,
      layoutRun: this.#layoutRun,
    };
  }

  restore(saved: Snapshot): void {
    if (saved.owner !== this) throw new TypeError("the mark is not from this tokenizer");
    if (saved.view !== this.pager.view) this.#setView(saved.view);
    this.found = saved.found;
    this.kind = saved.kind;
    this.start = saved.start;
    this.end = saved.end;
    this.detail = saved.detail;
    this.state = saved.state;
    this.context = saved.context;
    this.previousStart = saved.previousStart;
    this.previousEnd = saved.previousEnd;
    this.stateBefore = saved.stateBefore;
    this.contextBefore = saved.contextBefore;
    this.consumed = saved.consumed;
    this.#tried = saved.tried;
    this.brackets = saved.brackets;
    this.history = saved.history;
    this.#layoutRun = saved.layoutRun;
  }

  /** Makes the error for a range of offsets. */
  error(reason: string, start: number, end: number, details?: ErrorDetails): ParseError {
    // Read to the end of each line that the error shows, so that the source lines in the message
    // are the same however the input is cut into chunks.
    this.readLine(Math.min(Math.max(start, end), start + 4 * Shown.After), Shown.After + 2);
    for (const range of details?.related ?? []) {
      if ((range.fileName ?? this.#fileName) === this.#fileName) {
        this.readLine(range.start, Shown.After + 2);
      }
    }
    const data = { ...details, start, end, fileName: this.#fileName };
    return locateError(reason, data, (offset) => this.pager.pageAt(offset));
  }

  /** Makes the error for a problem with the current token. */
  errorFor(problem: Problem & Advice, details?: ErrorDetails): ParseError {
    const { code, reason, hint, option, start = this.start, end = this.end } = problem;
    // The problem's fix is the edit that its hint describes. So if the caller gives another hint,
    // the fix is dropped too.
    const fix = details?.hint ? undefined : problem.fix;
    const all = { code, hint, fix, option, ...details };
    return this.error(reason, this.base + start, this.base + end, all);
  }

  /** Throws if the text at an offset is longer than a token may be. */
  checkLength(offset: number, length: number): void {
    if (length <= this.maxTokenLength) return;
    const limit = pastLimit("characters in a token", this.maxTokenLength, "maxTokenLength");
    throw this.error(limit.reason, offset, offset + 1, limit);
  }

  /** Scans on from `end` by one step, which finds a token, a comment or text to pass over. */
  scanStep(): Found {
    const { state, context } = this;
    const found = this.scan.call(this.#dialect, this);
    return this.end > this.safeEnd ? this.#recheck(found, state, context) : found;
  }

  #scanToken(): void {
    let found: Found;
    do found = this.scanStep();
    while (found !== "token" && (found === "skip" || !this.keepComments));
    this.found = found;
  }

  // Checks a token that ends after `safeEnd`. If the next chunk could change the token, this reads
  // more and gives "skip", so that the caller scans again. A token that is too long throws, and one
  // with bytes that could not be decoded becomes INVALID.
  #recheck(found: Found, state: State, context: number): Found {
    const { start, end } = this;
    const unsure = !this.final && end + this.#lookahead > this.text.length;
    if (unsure || end - start > this.maxTokenLength) {
      // Undo the scan before reading more. Reading throws if a stream's next chunk has not arrived,
      // and the scan must then be able to start again from the same place.
      this.end = start;
      this.state = state;
      this.context = context;
      this.checkLength(this.base + start, end - start);
      this.readMore();
      return "skip";
    }
    if ((found === "comment" && !this.#strictUtf8) || !this.pager.source?.decoder.damaged) {
      return found;
    }
    if (!LONE_SURROGATE.test(this.text.slice(start, end))) return found;
    this.kind = "INVALID";
    return "token";
  }

  #setView(view: View): void {
    const { text, base, lineEnd } = view.page;
    this.pager.view = view;
    this.text = text;
    this.base = base;
    this.lineEnd = lineEnd === "any" ? "\r" : lineEnd;
    this.final = view.final;
    this.memo = undefined;
    const safeEnd = text.length - (view.final ? 0 : this.#lookahead);
    this.safeEnd = this.pager.source?.decoder.damaged ? -1 : Math.min(safeEnd, this.maxTokenLength);
  }

  *#offsetsToKeep(): Iterable<number> {
    yield this.base + this.previousStart;
    yield this.base + this.previousEnd;
    const { text, base, origin } = this.pager.view.page;
    const { line, column } = origin;
    yield* this.remembered?.({ text, start: base, end: base + text.length, line, column }) ?? [];
  }
}

/** The state to start in: the dialect's first, or the top of a stack that the options give. */
function firstState(dialect: Dialect, names: readonly string[] = []): State {
  let state: State | undefined;
  for (const name of names) {
    checkState(dialect, name);
    state = dialect.resumeState?.(name, state) ?? { name, below: state };
  }
  return state ?? { name: dialect.states?.[0] ?? "DEFAULT", below: undefined };
}

/** Throws a RangeError unless a dialect has a state of that name. */
export function checkState({ states = ["DEFAULT"] }: Dialect, name: string): void {
  if (states.includes(name)) return;
  throw new RangeError(`unknown state ${quote(name)}; the states are ${states}`);
}
