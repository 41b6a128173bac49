import type { ErrorDetails, ParseError } from "../errors/parse-error.js";
import { quote } from "../errors/printable.js";
import type { Position, Range } from "../source/page.js";
import type { Input } from "../source/source.js";
import { skipChar, textOf } from "./chars.js";
import { protobuf } from "./default-dialect/protobuf.js";
import type { Dialect, State, StateOf, TextOf, TokenType } from "./dialect.js";
import { Scanner, type Snapshot } from "./scanner.js";
import {
  type Excerpt,
  type Kind,
  type Mark,
  PlainToken,
  type Token,
  type TokenizerOptions,
} from "./types.js";
import { Asked, whyNot } from "./unexpected.js";

/** How much of a line `currentLine` pulls from chunks. */
const LONGEST_LINE = 1 << 20;

/** A state that may have been pushed by the parser, and not by a token. `recover` pops those. */
export interface ParserState extends State {
  readonly byParser?: true;
}

/** The half of `Tokenizer` that knows tokens but not their types: moving, matching, errors. */
export class TokenStream<T extends TokenType, StateName extends string = string, D = unknown> {
  /** @internal */
  readonly scanner: Scanner;
  /** @internal */
  protected readonly dialect: Dialect;
  #pushed: ParserState | undefined;

  constructor(input: Input, options: TokenizerOptions<T, StateName> = {}) {
    this.dialect = options.dialect ?? protobuf;
    this.scanner = new Scanner(input, this.dialect, options);
  }

  /** The kind of the current token. */
  get kind(): Kind<T> {
    return this.scanner.current().kind;
  }

  /** The current token as it is written. It is empty at the end. */
  get text(): string {
    return textOf(this.scanner.current());
  }

  /** What the current token means in its dialect, such as a number or an unescaped string. */
  get value(): T["value"] | string {
    return this.scanner.current().value();
  }

  /** The offset where the current token starts. */
  get start(): number {
    const token = this.scanner.current();
    return token.base + token.start;
  }

  /** The offset just past the current token. */
  get end(): number {
    const token = this.scanner.current();
    return token.base + token.end;
  }

  /** The line where the current token starts, from 1. */
  get line(): number {
    const token = this.scanner.current();
    return token.pager.view.page.lineAt(token.start);
  }

  /** The column where the current token starts, from 1. */
  get column(): number {
    const token = this.scanner.current();
    return token.pager.view.page.columnAt(token.start);
  }

  /** The offset just past what was last consumed. Raw reading resumes here. */
  get previousEnd(): number {
    return this.scanner.base + this.scanner.previousEnd;
  }

  /** The character that ends lines: LF, or CR in an input that has only CRs or where either does. */
  get lineEnd(): "\n" | "\r" {
    return this.scanner.current().lineEnd;
  }

  /** The same as `text`. */
  currentToken(): string {
    return this.text;
  }

  /** Whether there are no more tokens. */
  atEnd(): boolean {
    return this.scanner.current().kind === "END";
  }

  /** Moves to the next token, whatever the current one is. At the end it stays. */
  nextToken(): void {
    const token = this.scanner.current();
    if (token.kind !== "END") token.advance();
  }

  /** The token `n` places after the current one, without moving. `peek(0)` is the current one. */
  peek(n = 1): Token<T> {
    if (!(n > 0)) return this.#token();
    const here = this.scanner.save();
    try {
      for (let i = 0; i < n && !this.atEnd(); i++) this.nextToken();
      return this.#token();
    } finally {
      this.scanner.restore(here);
    }
  }

  /** Saves the place and the state, for `reset`. */
  mark(): Mark {
    this.scanner.tried.keep();
    return this.scanner.save() as unknown as Mark;
  }

  /** Goes back, or forwards, to a mark. A mark can be used any number of times. */
  reset(mark: Mark): void {
    this.scanner.restore(mark as unknown as Snapshot);
  }

  /** Closes the iterator of chunked input, when the rest is not wanted. */
  close(): void {
    this.scanner.pager.source?.close();
  }

  /** Whether the current token is well formed and is written exactly as `text`. */
  lookingAt(text: TextOf<D>): boolean {
    const token = this.scanner.current();
    return token.spells(text) || token.miss(Asked.ByText, text);
  }

  /** Like `lookingAt`, but no error will list `text` as expected. It is for a token that may be wrong here. */
  isAt(text: TextOf<D>): boolean {
    return this.scanner.current().spells(text);
  }

  /** Consumes the current token if it is `text`, and says whether it did. */
  tryConsume(text: TextOf<D>): boolean {
    const token = this.scanner.current();
    if (!token.spells(text)) return token.miss(Asked.ByText, text);
    token.advance();
    return true;
  }

  /** Consumes the current token, which must be `text`. */
  consume(text: TextOf<D>): void {
    if (!this.tryConsume(text)) this.fail();
  }

  // These spell out `Kind<T>`, so that the compiler's messages list the kinds.

  /** Whether the current token is of a kind. */
  lookingAtKind(kind: T["kind"] | "INVALID" | "END"): boolean {
    return this.kind === kind || this.scanner.miss(Asked.ByKind, kind);
  }

  /** Consumes and returns the current token if it is of a kind. */
  tryConsumeKind<K extends T["kind"] | "INVALID" | "END">(
    kind: K,
  ): (Token<T> & { kind: K }) | undefined {
    if (!this.lookingAtKind(kind)) return undefined;
    const token = this.#token();
    if (kind !== "END") this.scanner.advance();
    return token as Token<T> & { kind: K };
  }

  /** Consumes and returns the current token, which must be of a kind. */
  consumeKind<K extends T["kind"] | "INVALID" | "END">(kind: K): Token<T> & { kind: K } {
    return this.tryConsumeKind(kind) ?? this.fail();
  }

  /** Whether the current token is a comment. It never is unless comments are kept. */
  lookingAtComment(): boolean {
    return this.scanner.current().found === "comment";
  }

  /** Consumes a comment and returns its text, with its marker. */
  consumeComment(): string {
    if (!this.lookingAtComment()) {
      this.scanner.miss(Asked.ByType, "a comment");
      this.fail();
    }
    const { text } = this;
    this.nextToken();
    return text;
  }

  /** Consumes a comment, and also says whether it shares a line with the token before it. */
  consumeCommentOrTrailingComment(): { text: string; trailing: boolean } {
    const { previousStart, previousEnd, start, text } = this.scanner.current();
    const before = text.slice(Math.max(previousEnd - 1, 0), start);
    const trailing = previousEnd > previousStart && !this.scanner.hasLineEnd(before, 0);
    return { text: this.consumeComment(), trailing };
  }

  /**
   * Reads raw text from the end of the last consumed token up to `terminator`, which is consumed
   * but not returned. With `allowEnd`, the end of the input will do instead.
   */
  readUntil(terminator: string, options: { allowEnd?: boolean | undefined } = {}): string {
    if (typeof terminator !== "string") {
      throw new TypeError("the terminator must be a string; for a pattern, use readMatch");
    }
    const { scanner } = this;
    scanner.rewind();
    let at: number;
    do {
      at = scanner.text.indexOf(terminator, scanner.end);
      const reached = at < 0 ? scanner.text.length - terminator.length : at;
      scanner.checkLength(this.previousEnd, reached - scanner.end);
    } while (at < 0 && scanner.readMore());
    if (at >= 0) return scanner.takeRaw(at, at + terminator.length);
    if (options.allowEnd) return scanner.takeRaw(scanner.text.length, scanner.text.length);
    const reason = `expected ${quote(terminator)}, found the end of the input`;
    throw scanner.errorFor({ code: "UNEXPECTED_END", reason, end: scanner.text.length });
  }

  /** Reads one raw character, a whole code point, after the last consumed token or character. */
  nextChar(): string {
    const { scanner } = this;
    scanner.rewind();
    while (scanner.end + 2 > scanner.text.length && scanner.readMore());
    if (scanner.end === scanner.text.length) throw this.unexpected("a character");
    const end = skipChar(scanner.text, scanner.end);
    return scanner.takeRaw(end, end);
  }

  /** Steps back over one raw character. */
  unreadChar(): void {
    const { scanner } = this;
    const end = scanner.rewind();
    if (end === 0) throw new RangeError("there is no character to unread");
    scanner.previousEnd = skipChar(scanner.text, end - 2) === end ? end - 2 : end - 1;
    scanner.previousStart = Math.min(scanner.previousStart, scanner.rewind());
    scanner.consumed++;
  }

  /**
   * Moves back or forwards to an offset, as if the text before it had just been consumed. Text that
   * is passed over is not scanned, so the state stays. Throws a RangeError if it is out of reach.
   */
  moveTo(offset: number): void {
    const { scanner } = this;
    const isAhead = (): boolean => offset > scanner.base + scanner.text.length;
    const move = (index: number): void => {
      scanner.previousStart = scanner.previousEnd = index;
      scanner.rewind();
    };
    if (!scanner.text) scanner.readMore();
    if (!Number.isInteger(offset) || offset < scanner.base || (scanner.final && isAhead())) {
      throw new RangeError(`offset ${offset} is out of reach`);
    }
    // Page by page, so that chunks which are passed over need not be held.
    do move(Math.min(offset - scanner.base, scanner.text.length));
    while (isAhead() && scanner.readMore());
    scanner.consumed++;
    if (isAhead()) throw new RangeError(`offset ${offset} is out of reach`);
  }

  /** The raw text from the start of the current token to the end of the input, without moving. */
  remainder(): string {
    return this.slice(this.start, Infinity);
  }

  /** The dialect's state after the last consumed token. Setting it scans the current one again. */
  get state(): StateOf<D> {
    return this.scanner.stateBefore.name as StateOf<D>;
  }

  set state(name: StateOf<D>) {
    this.#enter({ ...this.scanner.stateBefore, name });
  }

  /** Enters a state, keeping the present one for `popState`. */
  pushState(name: StateName): void;
  /** The same, for a name that is known only at run time. */
  pushState<Name extends string>(name: string extends Name ? Name : StateName): void;
  pushState(name: string): void {
    const below = this.scanner.stateBefore;
    // A parser may push one state again and again. To copy it is slow, and slower with a spread.
    if (this.#pushed?.below !== below || this.#pushed.name !== name) {
      this.#pushed = Object.assign({}, below, { name, below, byParser: true } as const);
    }
    this.#enter(this.#pushed);
  }

  /** Returns to the state before the last push. */
  popState(): void {
    const { below } = this.scanner.stateBefore;
    if (!below) throw new RangeError("there is no state to pop");
    this.#enter(below);
  }

  /** The line and column of an offset. Throws a RangeError if it is out of reach. */
  positionAt(offset: number): Position {
    const { scanner } = this;
    while ((!scanner.text || offset > scanner.base + scanner.text.length) && scanner.readMore());
    const page = scanner.pager.pageAt(offset);
    if (!page) throw new RangeError(`offset ${offset} is out of reach`);
    return page.positionAt(offset);
  }

  /**
   * Keeps offsets in reach of `positionAt` and `parseError` however far chunked input moves on.
   * The function is asked for them each time that text is about to be dropped, and is given all
   * the text that is held then. It must not use the tokenizer.
   */
  remember(offsets: (held: Excerpt) => Iterable<number>): void {
    this.scanner.remembered = offsets;
  }

  /** The text between two offsets, as far as it is still in reach. It does not move. */
  slice(start: number, end: number): string {
    const token = this.scanner.current();
    while (end > token.base + token.text.length && token.readMore()) {
      // A short look ahead, as for a hint, is no token.
      const length = Math.min(end - token.base, token.text.length) - token.start;
      if (end - this.start > 1 << 15) token.checkLength(this.start, length);
    }
    const { text, base } = token;
    return text.slice(Math.max(start - base, 0), Math.max(end - base, 0));
  }

  /** The text of the line where the current token starts, without its line end. */
  currentLine(): string {
    const { scanner } = this;
    scanner.readLine(this.start, LONGEST_LINE);
    return scanner.text.slice(...scanner.pager.view.page.lineAround(scanner.start));
  }

  /** The text that leads up to the end of the current token, shortened for a message. */
  recentText(): string {
    const text = this.slice(this.end - 34, this.end);
    return text.length < 34 ? text : `...${text.slice(-30).replace(/\s+/g, " ").trim()}`;
  }

  /** An error to throw, at the current token unless `details` gives a range. */
  parseError(reason: string, details: ErrorDetails = {}): ParseError {
    const { start = this.start, end = details.start ?? this.end } = details;
    return this.scanner.error(reason, start, end, details);
  }

  /** An error to throw, at what was last consumed: all of a signed number or of joined strings. */
  parseErrorPreviousToken(reason: string, details: ErrorDetails = {}): ParseError {
    const { base, previousStart, previousEnd } = this.scanner.current();
    return this.parseError(reason, {
      start: base + previousStart,
      end: base + previousEnd,
      ...details,
    });
  }

  /**
   * The error "expected `wanted`, found ...", or a malformed token's own. By default, what is
   * wanted is all that has been tried at this token.
   */
  unexpected(wanted?: string, details?: Omit<ErrorDetails, keyof Range>): ParseError {
    const token = this.scanner.current();
    // At the first token of a rule that `expecting` names, that name is what is wanted.
    if (wanted === undefined || token.tried.hiding) return token.errorFor(token.whyNone(), details);
    return token.errorFor(whyNot(wanted, token, this.dialect, true), details);
  }

  /** @internal */
  protected fail(alone?: string): never {
    throw this.scanner.errorFor(this.scanner.whyNone(alone));
  }

  #token(): Token<T> {
    const { kind, base, start, end, pager } = this.scanner.current();
    const { page } = pager.view;
    const line = page.lineAt(start);
    const column = page.columnAt(start);
    const text = page.text.slice(start, end);
    const value = this.scanner.value(text);
    const token: object = new PlainToken(kind, text, value, base + start, base + end, line, column);
    return token as Token<T>;
  }

  #enter(state: ParserState): void {
    const { scanner, dialect } = this;
    const { states = ["DEFAULT"] } = dialect;
    if (!states.includes(state.name)) {
      throw new RangeError(`unknown state ${quote(state.name)}; the states are ${states}`);
    }
    scanner.rewind();
    scanner.state = scanner.stateBefore = state;
    scanner.contextBefore = dialect.enterState?.(state.name, scanner.context) ?? scanner.context;
    scanner.context = scanner.contextBefore;
  }
}
