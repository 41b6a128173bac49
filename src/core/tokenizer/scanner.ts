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

/** Lengths, in characters. */
const enum Longest {
  /** A page must fit in a string, with room for the chunks added after its longest token. */
  Token = 440_000_000,
  /** The most that is added to a page at once. */
  Growth = 1 << 26,
  /** With more unread text than this, a page doubles, so that scanning it again stays linear. */
  Rescan = 1024,
  /** How much skipped text is held so that raw reading can go back over it. */
  Gap = 1 << 20,
}

/** A state that may have been pushed by the parser, and not by a token. `recover` pops those. */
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

/** Everything that moving changes. */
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
 * Runs a dialect over the pages of an input; it is also the cursor that the dialect sees. A token
 * is scanned when it is first looked at. All its indexes are into `text`.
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
  /** How many tokens have been consumed. Offsets cannot tell, since a token may be empty. */
  consumed = 0;
  /** A token that ends by this index needs no second look. */
  safeEnd = -1;
  /** The offsets whose positions must stay in reach. */
  remembered: ((held: Excerpt) => Iterable<number>) | undefined = undefined;
  /** How many calls of `nested` are running. */
  depth = 0;
  /** `consumed` at the last call of `nested`, and the least depth there. They show left recursion. */
  nestedAtToken = -1;
  depthAtToken = 0;
  /** Set by `spanned`, which needs `endBeforeLayout`. */
  notesLayout = false;
  /** While `recover` runs: its function that hears of each token that is consumed. */
  onAdvance: ((token: Scanner) => void) | undefined = undefined;
  /** What `recover` knows of the open brackets and of earlier errors. It is here for marks to save. */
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
  /** Looked up once: dialects differ in shape, which would make each look-up slow. */
  readonly scan: Dialect["scan"];
  readonly #value: (token: Cursor, text?: string) => unknown;
  readonly #lookahead: number;
  readonly #ignoresCase: boolean;
  readonly #strictUtf8: boolean | undefined;
  #tried = new Tried();
  #layoutRun: LayoutRun | undefined = undefined;

  constructor(input: Input, dialect: Dialect, options: TokenizerOptions<TokenType>) {
    this.state = this.stateBefore = firstState(dialect, options.states);
    if (options.states)
      this.context = this.contextBefore = dialect.enterState?.(this.state.name, 0) ?? 0;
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
    // Most tests end here, in a part short enough for V8 to fold into the parser. Most are for one
    // character, where `startsWith` costs several times as much.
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

  /** The value of the current token, which has been scanned. Its text spares a table a copy. */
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
    // After raw reading nothing has been found, and the kind is that of an older token.
    if (!found || (kind !== "NEWLINE" && kind !== "INDENT" && kind !== "DEDENT")) return;
    this.#layoutRun = { after: this.endBeforeLayout(), consumed: this.consumed + 1 };
  }

  /** After `rewind`, consumes raw text up to the index `end`, and returns it up to `textEnd`. */
  takeRaw(textEnd: number, end: number): string {
    const text = this.text.slice(this.start, textEnd);
    const problem = this.pager.source?.decoder.damaged && badEncoding(text, this.start);
    if (problem) throw this.errorFor(problem);
    this.end = end;
    this.advance();
    return text;
  }

  /** What has been asked for in vain at the current token. */
  get tried(): Tried {
    if (this.#tried.token !== this.consumed) this.#tried = this.#tried.next(this.consumed);
    return this.#tried;
  }

  /** Notes that the current token is not what was asked for. */
  miss(how: Asked, what: string): false {
    this.tried.add(how, what);
    return false;
  }

  /** Why the current token is none of what was tried. See `Tried.whyNone` for `alone`. */
  whyNone(alone?: string): Problem & Advice {
    return this.tried.whyNone(this.current(), this.#dialect, this.stateBefore.name, alone);
  }

  /** The error for `whyNone`. It is at a later token if a phrase that begins here broke off there. */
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

  /** Forgets the current token and goes back to the end of the last one, which it returns. */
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

  /** Adds to `text`, which moves every index. Returns false at the end of the input. */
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
    // The frame must not depend on where the chunks happen to end.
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
    // A fix stands for its hint, and goes when that is replaced.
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

  // The slow path: for a token near the end of the page, too long, or among bad bytes.
  #recheck(found: Found, state: State, context: number): Found {
    const { start, end } = this;
    const unsure = !this.final && end + this.#lookahead > this.text.length;
    if (unsure || end - start > this.maxTokenLength) {
      // Undone first, so that the scan can be tried again if reading throws.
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
