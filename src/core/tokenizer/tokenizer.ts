import Long from "long";
import type { ErrorDetails, ParseError } from "../errors/parse-error.js";
import { quote } from "../errors/printable.js";
import { isProblem } from "../errors/problem.js";
import { closest, didYouMean, someOf } from "../errors/suggest.js";
import type { Position, Range } from "../source/page.js";
import type { Input } from "../source/source.js";
import { skip, skipChar, textOf } from "./chars.js";
import { type ProtobufToken, protobuf } from "./default-dialect/protobuf.js";
import {
  Consumer,
  type Dialect,
  type Literals,
  type State,
  type StateOf,
  type TextOf,
  type TokenOf,
  type TokenType,
} from "./dialect.js";
import { toFloat32 } from "./float32.js";
import { checkState, type ParserState, Scanner, type Snapshot } from "./scanner.js";
import { takeStrings } from "./strings.js";
import {
  type Excerpt,
  type Kind,
  type Mark,
  type OptionsFor,
  PlainToken,
  type Token,
  type TokenizerOptions,
} from "./types.js";
import { Asked, whyNot } from "./unexpected.js";

/** An integer type: its name and its least and greatest values. */
export type IntegerType = readonly [name: string, min: number | bigint, max: number | bigint];

/** The integer types that the typed consumers check. */
export const INT32: IntegerType = ["int32", -0x80000000, 0x7fffffff];
export const UINT32: IntegerType = ["uint32", 0, 0xffffffff];
export const INT64: IntegerType = ["int64", -0x8000000000000000n, 0x7fffffffffffffffn];
export const UINT64: IntegerType = ["uint64", 0, 0xffffffffffffffffn];

/** The most characters that `currentLine` reads ahead in chunked input to find the line's end. */
const LONGEST_LINE = 1 << 20;

const REST_OF_LINE = /[^\r\n]*/y;

/**
 * The key by which the helpers reach a tokenizer's scanner. No member of a subclass can clash with a
 * symbol, and this one is the same in the ESM and the CommonJS build.
 */
const SCANNER: unique symbol = /* @__PURE__ */ Symbol.for("lookingat.scanner");

const INSPECT: unique symbol = /* @__PURE__ */ Symbol.for("nodejs.util.inspect.custom");

/** A tokenizer of any dialect, for the parameter of a helper that works with all of them. */
export type AnyTokenizer = Tokenizer<TokenType>;

/**
 * The tokenizer of a dialect, as in `TokenizerOf<typeof dialect>`. The compiler checks the kinds,
 * states, keywords and punctuation that it is asked for, and that it is given its dialect.
 *
 * A long list of allowed texts is shown in full only with the compiler's `noErrorTruncation`.
 */
export type TokenizerOf<D> = Tokenizer<TokenOf<D>, StateOf<D>, D>;

/**
 * Holds the current token, for a parser to ask for what its grammar wants next. `lookingAtX` tests
 * the token's shape, `consumeX` reads it or throws a `ParseError`, and `tryConsumeX` reads it or
 * gives `undefined`. A consumer that fails moves nothing.
 */
export class Tokenizer<
  T extends TokenType = ProtobufToken,
  StateName extends string = string,
  D = unknown,
> {
  readonly #scanner: Scanner;
  readonly #dialect: Dialect;
  readonly #literals: Literals;
  /** The state object that `pushState` made last. It is reused if the same push is repeated. */
  #pushed: ParserState | undefined;

  constructor(input: Input, ...options: OptionsFor<T, StateName, D>);
  constructor(input: Input, options: TokenizerOptions<T, StateName> = {}) {
    this.#dialect = options.dialect ?? protobuf;
    this.#literals = this.#dialect.literals;
    this.#scanner = new Scanner(input, this.#dialect, options);
  }

  /** A tokenizer over lines, with or without their line ends, which are pulled lazily. */
  static fromLines<
    T extends TokenType = ProtobufToken,
    StateName extends string = string,
    D = unknown,
  >(lines: Iterable<string>, ...options: OptionsFor<T, StateName, D>): Tokenizer<T, StateName, D>;
  static fromLines(lines: Iterable<string>, options?: TokenizerOptions<TokenType>): AnyTokenizer {
    return new Tokenizer(typeof lines === "string" ? lines : joinLines(lines), options);
  }

  // ── Matching ──

  /** Whether the current token is well formed and is written exactly as `text`. */
  lookingAt(text: TextOf<D>): boolean {
    const token = this.#scanner.current();
    return token.spells(text) || token.miss(Asked.ByText, text);
  }

  /**
   * Like `lookingAt`, but no error will list `text` as expected. Use it to test for a token that
   * the grammar does not allow here, such as to give a better message for a common mistake.
   */
  isAt(text: TextOf<D>): boolean {
    return this.#scanner.current().spells(text);
  }

  /** Consumes the current token if it is `text`, and says whether it did. */
  tryConsume(text: TextOf<D>): boolean {
    const token = this.#scanner.current();
    if (!token.spells(text)) return token.miss(Asked.ByText, text);
    token.advance();
    return true;
  }

  /** Consumes the current token, which must be `text`. */
  consume(text: TextOf<D>): void {
    if (!this.tryConsume(text)) this.#fail();
  }

  // The next three signatures write out the union instead of using its alias `Kind<T>`, so that the
  // compiler's message for a misspelt kind lists the valid kinds.

  /** Whether the current token is of a kind. */
  lookingAtKind(kind: T["kind"] | "INVALID" | "END"): boolean {
    return this.kind === kind || this.#scanner.miss(Asked.ByKind, kind);
  }

  /** Consumes and returns the current token if it is of a kind. */
  tryConsumeKind<K extends T["kind"] | "INVALID" | "END">(
    kind: K,
  ): (Token<T> & { kind: K }) | undefined {
    if (!this.lookingAtKind(kind)) return undefined;
    const token = this.#token();
    if (kind !== "END") this.#scanner.advance();
    return token as Token<T> & { kind: K };
  }

  /** Consumes and returns the current token, which must be of a kind. */
  consumeKind<K extends T["kind"] | "INVALID" | "END">(kind: K): Token<T> & { kind: K } {
    return this.tryConsumeKind(kind) ?? this.#fail();
  }

  /** Whether there are no more tokens. */
  atEnd(): boolean {
    return this.#scanner.current().kind === "END";
  }

  /** Moves to the next token, whatever the current one is. At the end it stays. */
  nextToken(): void {
    const token = this.#scanner.current();
    if (token.kind !== "END") token.advance();
  }

  // ── Errors ──

  /** An error to throw, at the current token unless `details` gives a range. */
  parseError(reason: string, details: ErrorDetails = {}): ParseError {
    const { start = this.start, end = details.start ?? this.end } = details;
    return this.#scanner.error(reason, start, end, details);
  }

  /**
   * An error to throw, at what was last consumed. If that was a number with a sign, or adjacent
   * strings that were joined, the error covers all of those tokens.
   */
  parseErrorPreviousToken(reason: string, details: ErrorDetails = {}): ParseError {
    const { base, previousStart, previousEnd } = this.#scanner.current();
    return this.parseError(reason, {
      start: base + previousStart,
      end: base + previousEnd,
      ...details,
    });
  }

  /**
   * The error "expected `wanted`, found ...". By default, `wanted` lists all that has been tried at
   * this token. A malformed token gives its own error instead, such as that a string is not closed.
   */
  unexpected(wanted?: string, details?: Omit<ErrorDetails, keyof Range>): ParseError {
    const token = this.#scanner.current();
    // `hiding` is set at the first token of a rule that runs inside `expecting(t, label, rule)`.
    // There the error names that label, even if the caller has given `wanted`.
    if (wanted === undefined || token.tried.hiding) return token.errorForTried(undefined, details);
    return token.errorFor(whyNot(wanted, token, this.#dialect, true), details);
  }

  // ── The current token ──

  /** The kind of the current token. */
  get kind(): Kind<T> {
    return this.#scanner.current().kind;
  }

  /** The current token as it is written. It is empty at the end. */
  get text(): string {
    return textOf(this.#scanner.current());
  }

  /** What the current token means in its dialect, such as a number or an unescaped string. */
  get value(): T["value"] | string {
    return this.#scanner.current().value();
  }

  /** The offset where the current token starts. */
  get start(): number {
    const token = this.#scanner.current();
    return token.base + token.start;
  }

  /** The offset just past the current token. */
  get end(): number {
    const token = this.#scanner.current();
    return token.base + token.end;
  }

  /** The line where the current token starts, from 1. */
  get line(): number {
    const token = this.#scanner.current();
    return token.pager.view.page.lineAt(token.start);
  }

  /** The column where the current token starts, from 1. */
  get column(): number {
    const token = this.#scanner.current();
    return token.pager.view.page.columnAt(token.start);
  }

  /** The offset just past what was last consumed. Raw reading resumes here. */
  get previousEnd(): number {
    return this.#scanner.base + this.#scanner.previousEnd;
  }

  /**
   * The character that ends lines: LF, or CR in an input that has only CRs. In a dialect with
   * `lineEnds: "any"`, it is the first character of the next line end. Either way,
   * `readUntil(t.lineEnd)` reads the rest of the line.
   */
  get lineEnd(): "\n" | "\r" {
    const scanner = this.#scanner.current();
    if (!scanner.hasAnyLineEnds) return scanner.lineEnd;
    scanner.readLine(this.previousEnd, scanner.maxTokenLength);
    const { text, previousEnd } = scanner;
    return text[skip(REST_OF_LINE, text, Math.max(previousEnd, 0))] === "\r" ? "\r" : "\n";
  }

  /** The same as `text`. */
  currentToken(): string {
    return this.text;
  }

  // ── Typed consumers ──

  /** Whether the current token is a name. */
  lookingAtIdentifier(): boolean {
    return this.#fits(this.#literals.identifier(this.#scanner.current()), Consumer.Identifier);
  }

  /** Consumes a name, if there is one. */
  tryConsumeIdentifier(): string | undefined {
    return this.#take(this.#literals.identifier(this.#scanner.current()), Consumer.Identifier);
  }

  /** Consumes a name. */
  consumeIdentifier(): string {
    return this.tryConsumeIdentifier() ?? this.#fail();
  }

  /** Like `consumeIdentifierOrNumber`, if there is such a token. */
  tryConsumeIdentifierOrNumber(): string | undefined {
    const name = this.tryConsumeIdentifier();
    if (name !== undefined) return name;
    const { text } = this;
    const token = this.#scanner;
    const isNumber = (this.#literals.float(token) ?? this.#literals.integer(token)) !== undefined;
    // A name that starts with a digit, such as `3d_model`, is accepted even if the dialect has
    // scanned it as a malformed number.
    const isWord =
      /^\d[\w.]*$/.test(text) &&
      (token.kind !== "INVALID" || this.#dialect.problem?.(token)?.code === "INVALID_NUMBER");
    return this.#take(
      isWord || (isNumber && /^[\d.]/.test(text)) ? text : undefined,
      Consumer.Number,
    );
  }

  /** Consumes a name, which may start with a digit, or an unsigned number; gives it as written. */
  consumeIdentifierOrNumber(): string {
    return this.tryConsumeIdentifierOrNumber() ?? this.#fail();
  }

  /** Consumes a name or number of a TypeScript enum or name-to-number record; gives the number. */
  consumeEnum<E extends Record<string, string | number>>(values: E): E[keyof E] & number;
  /** The same, but an `open` enum also takes a 32-bit number that it does not list. */
  consumeEnum(
    values: Record<string, string | number>,
    options: { open?: boolean | undefined },
  ): number;
  consumeEnum(
    values: Record<string, string | number>,
    options?: { open?: boolean | undefined },
  ): number {
    const mark = this.mark();
    const { start, text } = this;
    const isNumber = this.#signed("integer") !== undefined;
    const key = isNumber
      ? this.consumeInt32()
      : (this.#take(this.#literals.identifier(this.#scanner), "an enum value") ?? this.#fail());
    const value = typeof key === "string" ? Object.hasOwn(values, key) && values[key] : key;
    const isAllowed = !isNumber || options?.open || Object.values(values).includes(key);
    if (typeof value === "number" && isAllowed) return value;
    const end = this.previousEnd;
    this.reset(mark);
    const names = Object.keys(values).filter((name) => typeof values[name] === "number");
    const near = closest(`${key}`, names);
    // If the name is written in quotes, as it is in JSON, the suggested replacement needs them too.
    const advice = didYouMean(near, { start, end }, text[0] === '"' ? `"${near}"` : near);
    const reason = `expected one of ${someOf(names)}, found ${quote(`${key}`)}`;
    throw this.parseError(reason, { code: "UNKNOWN_ENUM_VALUE", start, end, ...advice });
  }

  /** Whether an integer of any size comes next, with or without a sign. */
  lookingAtInteger(): boolean {
    return this.#fits(this.#signed("integer"), Consumer.Integer);
  }

  /** Consumes an integer of any size, if there is one. */
  tryConsumeInteger(): bigint | undefined {
    const sign = this.#takeSign();
    const value = this.#literals.integer(this.#scanner.current());
    if (value === undefined || isProblem(value)) return this.#noNumber(sign, Consumer.Integer);
    this.#finishNumber(sign);
    return BigInt(sign ? -value : value);
  }

  /** Consumes an integer of any size. */
  consumeInteger(): bigint {
    const value = this.tryConsumeInteger();
    if (value === undefined) throw this.#notANumber("an integer", "integer");
    return value;
  }

  /** Consumes a signed 32-bit integer. */
  consumeInt32(): number {
    return this.#consumeInRange(INT32) as number;
  }

  /** Consumes an unsigned 32-bit integer. */
  consumeUInt32(): number {
    return this.#consumeInRange(UINT32) as number;
  }

  /** Consumes a signed 64-bit integer, as a `Long`. */
  consumeInt64(): Long {
    return toLong(this.#consumeInRange(INT64), false);
  }

  /** Consumes an unsigned 64-bit integer, as a `Long`. */
  consumeUInt64(): Long {
    return toLong(this.#consumeInRange(UINT64), true);
  }

  /** Consumes a signed 64-bit integer, as a bigint. */
  consumeBigInt64(): bigint {
    return BigInt(this.#consumeInRange(INT64));
  }

  /** Consumes an unsigned 64-bit integer, as a bigint. */
  consumeBigUInt64(): bigint {
    return BigInt(this.#consumeInRange(UINT64));
  }

  /** Whether a floating-point number comes next. A decimal integer is one too. */
  lookingAtFloat(): boolean {
    return this.#fits(this.#signed("float"), Consumer.Number);
  }

  /** Consumes a number, if there is one, rounded to the nearest 32-bit float. */
  tryConsumeFloat(): number | undefined {
    const sign = this.#takeSign();
    const double = this.#literals.float(this.#scanner.current());
    if (double === undefined) return this.#noNumber(sign, Consumer.Number);
    const value = toFloat32(double, this.#scanner);
    this.#finishNumber(sign);
    return sign ? -value : value;
  }

  /** Consumes a number, rounded to the nearest 32-bit float. */
  consumeFloat(): number {
    const value = this.tryConsumeFloat();
    if (value === undefined) throw this.#notANumber("a float", "float");
    return value;
  }

  /** Consumes a number, if there is one, rounded to the nearest double. */
  tryConsumeDouble(): number | undefined {
    const sign = this.#takeSign();
    const value = this.#literals.float(this.#scanner.current());
    if (value === undefined) return this.#noNumber(sign, Consumer.Number);
    this.#finishNumber(sign);
    return sign ? -value : value;
  }

  /** Consumes a number, rounded to the nearest double. */
  consumeDouble(): number {
    const value = this.tryConsumeDouble();
    if (value === undefined) throw this.#notANumber("a double", "float");
    return value;
  }

  /** Whether the current token is a boolean. */
  lookingAtBoolean(): boolean {
    return this.#fits(this.#literals.boolean(this.#scanner.current()), "a bool");
  }

  /** Consumes a boolean, if there is one. */
  tryConsumeBoolean(): boolean | undefined {
    return this.#take(this.#literals.boolean(this.#scanner.current()), "a bool");
  }

  /** Consumes a boolean. */
  consumeBoolean(): boolean {
    return this.tryConsumeBoolean() ?? this.#fail("a bool (true or false)");
  }

  /** Whether the current token is a string literal. */
  lookingAtString(): boolean {
    return this.#fits(this.#literals.string(this.#scanner.current()), Consumer.String);
  }

  /** Consumes a string, if there is one and it is valid text. */
  tryConsumeString(): string | undefined {
    return takeStrings(this.#scanner, this.#dialect, this.#literals, "text", false);
  }

  /** Consumes a string. Where adjacent literals join, they join as bytes, which must be UTF-8. */
  consumeString(): string {
    return takeStrings(this.#scanner, this.#dialect, this.#literals, "text", true) as string;
  }

  /** Consumes a string as bytes, if there is one. */
  tryConsumeByteString(): Uint8Array | undefined {
    return takeStrings(this.#scanner, this.#dialect, this.#literals, "bytes", false);
  }

  /** Consumes a string as bytes. */
  consumeByteString(): Uint8Array {
    return takeStrings(this.#scanner, this.#dialect, this.#literals, "bytes", true) as Uint8Array;
  }

  // ── Looking ahead and going back ──

  /** The token `n` places after the current one, without moving. `peek(0)` is the current one. */
  peek(n = 1): Token<T> {
    if (!(n > 0)) return this.#token();
    const here = this.#scanner.save();
    try {
      for (let i = 0; i < n && !this.atEnd(); i++) this.nextToken();
      return this.#token();
    } finally {
      this.#scanner.restore(here);
    }
  }

  /** Saves the place and the state, for `reset`. */
  mark(): Mark {
    this.#scanner.tried.keep();
    return this.#scanner.save() as unknown as Mark;
  }

  /** Goes back, or forwards, to a mark. A mark can be used any number of times. */
  reset(mark: Mark): void {
    this.#scanner.restore(mark as unknown as Snapshot);
  }

  /** Closes the iterator of chunked input, when the rest is not wanted. */
  close(): void {
    this.#scanner.pager.source?.close();
  }

  // ── States ──

  /**
   * The dialect's state after the last consumed token. If you set it, the current token is scanned
   * again in the new state.
   */
  get state(): StateOf<D> {
    return this.#scanner.stateBefore.name as StateOf<D>;
  }

  set state(name: StateOf<D>) {
    this.#enter({ ...this.#scanner.stateBefore, name });
  }

  /**
   * The names of the whole stack of states, with the present state last. At the end of the input,
   * the stack includes states that skipped text has entered, such as that of a comment that is
   * still open. Pass the array as the option `states` for another tokenizer to go on from there.
   */
  get states(): StateOf<D>[] {
    const names: string[] = [];
    const top = this.atEnd() ? this.#scanner.state : this.#scanner.stateBefore;
    for (let state: State | undefined = top; state; state = state.below) names.push(state.name);
    return names.reverse() as StateOf<D>[];
  }

  /** Enters a state, keeping the present one for `popState`. */
  pushState(name: StateName): void;
  /** The same, for a name that is known only at run time. */
  pushState<Name extends string>(name: string extends Name ? Name : StateName): void;
  pushState(name: string): void {
    const below = this.#scanner.stateBefore;
    // A parser may push the same state again and again, so the object is reused. It is a copy of
    // `below`, to keep the dialect's own fields. Copying is slow, and a spread would be slower than
    // `Object.assign`.
    if (this.#pushed?.below !== below || this.#pushed.name !== name) {
      this.#pushed = Object.assign({}, below, { name, below, byParser: true } as const);
    }
    this.#enter(this.#pushed);
  }

  /** Returns to the state before the last push. */
  popState(): void {
    const { below } = this.#scanner.stateBefore;
    if (!below) throw new RangeError("there is no state to pop");
    this.#enter(below);
  }

  // ── Comments ──

  /** Whether the current token is a comment. It never is unless comments are kept. */
  lookingAtComment(): boolean {
    return this.#scanner.current().found === "comment";
  }

  /** Consumes a comment and returns its text, with its marker. */
  consumeComment(): string {
    if (!this.lookingAtComment()) {
      this.#scanner.miss(Asked.ByType, "a comment");
      this.#fail();
    }
    const { text } = this;
    this.nextToken();
    return text;
  }

  /** Consumes a comment, and also says whether it shares a line with the token before it. */
  consumeCommentOrTrailingComment(): { text: string; trailing: boolean } {
    const { previousStart, previousEnd, start, text } = this.#scanner.current();
    const before = text.slice(Math.max(previousEnd - 1, 0), start);
    const trailing = previousEnd > previousStart && !this.#scanner.hasLineEnd(before, 0);
    return { text: this.consumeComment(), trailing };
  }

  // ── Raw text ──

  /**
   * Reads raw text from the end of the last consumed token up to `terminator`, which is consumed
   * but not returned. With `allowEnd`, the end of the input will do instead.
   */
  readUntil(terminator: string, options: { allowEnd?: boolean | undefined } = {}): string {
    if (typeof terminator !== "string") {
      throw new TypeError("the terminator must be a string; for a pattern, use readMatch");
    }
    const scanner = this.#scanner;
    scanner.rewind();
    let at: number;
    do {
      at = scanner.text.indexOf(terminator, scanner.end);
      const reached = at < 0 ? scanner.text.length - terminator.length : at;
      scanner.checkLength(this.previousEnd, reached - scanner.end);
    } while (at < 0 && scanner.readMore());
    // With `lineEnds: "any"`, a CRLF is one line end, so `readUntil("\r")` consumes its LF too.
    const isCrlf = terminator === "\r" && scanner.hasAnyLineEnds && scanner.text[at + 1] === "\n";
    if (at >= 0) return scanner.takeRaw(at, at + (isCrlf ? 2 : terminator.length));
    if (options.allowEnd) return scanner.takeRaw(scanner.text.length, scanner.text.length);
    const reason = `expected ${quote(terminator)}, found the end of the input`;
    throw scanner.errorFor({ code: "UNEXPECTED_END", reason, end: scanner.text.length });
  }

  /** Reads one raw character, a whole code point, after the last consumed token or character. */
  nextChar(): string {
    const scanner = this.#scanner;
    scanner.rewind();
    while (scanner.end + 2 > scanner.text.length && scanner.readMore());
    if (scanner.end === scanner.text.length) throw this.unexpected("a character");
    const end = skipChar(scanner.text, scanner.end);
    return scanner.takeRaw(end, end);
  }

  /** Steps back over one raw character. */
  unreadChar(): void {
    const scanner = this.#scanner;
    const end = scanner.rewind();
    if (end === 0) throw new RangeError("there is no character to unread");
    scanner.previousEnd = skipChar(scanner.text, end - 2) === end ? end - 2 : end - 1;
    scanner.previousStart = Math.min(scanner.previousStart, scanner.rewind());
    scanner.consumed++;
  }

  /**
   * Moves back or forwards to an offset, as if the text before it had just been consumed. Text that
   * is passed over is not scanned, so the state does not change. Throws a RangeError if the offset
   * is outside the input, or in a chunk that has been dropped.
   */
  moveTo(offset: number): void {
    const scanner = this.#scanner;
    const isAhead = (): boolean => offset > scanner.base + scanner.text.length;
    const move = (index: number): void => {
      scanner.previousStart = scanner.previousEnd = index;
      scanner.rewind();
    };
    if (!scanner.text) scanner.readMore();
    const isGone = offset < scanner.pager.firstOffset();
    if (!Number.isInteger(offset) || isGone || (scanner.final && isAhead())) {
      throw new RangeError(`offset ${offset} is out of reach`);
    }
    // Move only as far as the text that is held, read more, and repeat. That way the chunks that
    // are passed over can be dropped one by one.
    do move(Math.min(scanner.pager.view.page.indexOf(offset), scanner.text.length));
    while (isAhead() && scanner.readMore());
    scanner.consumed++;
    if (isAhead()) throw new RangeError(`offset ${offset} is out of reach`);
  }

  /** The raw text from the start of the current token to the end of the input, without moving. */
  remainder(): string {
    return this.slice(this.start, Infinity);
  }

  // ── Places and excerpts ──

  /**
   * The line and column of an offset. Throws a RangeError if the offset is outside the input, or in
   * a chunk that has been dropped.
   */
  positionAt(offset: number): Position {
    const scanner = this.#scanner;
    while ((!scanner.text || offset > scanner.base + scanner.text.length) && scanner.readMore());
    const page = scanner.pager.pageAt(offset);
    if (!page) throw new RangeError(`offset ${offset} is out of reach`);
    return page.positionAt(offset);
  }

  /**
   * Lets `positionAt` and `parseError` use some offsets even after chunked input has moved far past
   * them. Each time that text is about to be dropped, the function `offsets` is called with all the
   * text that is held, and gives the offsets to keep. It must not use the tokenizer.
   */
  remember(offsets: (held: Excerpt) => Iterable<number>): void {
    this.#scanner.remembered = offsets;
  }

  /**
   * The text between two offsets, less any part that chunked input has already dropped. The
   * tokenizer does not move.
   */
  slice(start: number, end: number): string {
    const token = this.#scanner.current();
    while (end > token.base + token.text.length && token.readMore()) {
      // `maxTokenLength` applies only to a long slice, such as `remainder()`. A short one, such as
      // the text that a hint looks at, must work even under a small limit.
      const length = Math.min(end - token.base, token.text.length) - token.start;
      if (end - this.start > 1 << 15) token.checkLength(this.start, length);
    }
    const { text, base } = token;
    return text.slice(Math.max(start - base, 0), Math.max(end - base, 0));
  }

  /** The text of the line where the current token starts, without its line end. */
  currentLine(): string {
    const scanner = this.#scanner;
    scanner.readLine(this.start, LONGEST_LINE);
    return scanner.text.slice(...scanner.pager.view.page.lineAround(scanner.start));
  }

  /** The text that leads up to the end of the current token, shortened for a message. */
  recentText(): string {
    const text = this.slice(this.end - 34, this.end);
    return text.length < 34 ? text : `...${text.slice(-30).replace(/\s+/g, " ").trim()}`;
  }

  // ── Private ──

  /** @internal What Node's `console.log` shows: the current token, its place, and a subclass's fields. */
  [INSPECT](
    _depth: number,
    options: object,
    inspect: (value: object, options: object) => string,
  ): string {
    const { kind, text, line, column, start, end, states } = this;
    const shown = {
      kind,
      text,
      line,
      column,
      start,
      end,
      ...(this.#dialect.states?.[1] && { states }),
    };
    return `${this.constructor.name} ${inspect(Object.assign(shown, this), options)}`;
  }

  /** @internal */
  get [SCANNER](): Scanner {
    return this.#scanner;
  }

  /** Throws the error that lists what was tried. See `Tried.whyNone` for `alone`. */
  #fail(alone?: string): never {
    throw this.#scanner.errorForTried(alone);
  }

  #token(): Token<T> {
    const { kind, base, start, end, pager } = this.#scanner.current();
    const { page } = pager.view;
    const line = page.lineAt(start);
    const column = page.columnAt(start);
    const text = page.text.slice(start, end);
    const value = this.#scanner.value(text);
    const token: object = new PlainToken(kind, text, value, base + start, base + end, line, column);
    return token as Token<T>;
  }

  #enter(state: ParserState): void {
    const scanner = this.#scanner;
    const dialect = this.#dialect;
    checkState(dialect, state.name);
    scanner.rewind();
    scanner.state = scanner.stateBefore = state;
    scanner.contextBefore = dialect.enterState?.(state.name, scanner.context) ?? scanner.context;
    scanner.context = scanner.contextBefore;
  }

  #fits(value: unknown, wanted: string): boolean {
    return value !== undefined || this.#scanner.miss(Asked.ByType, wanted);
  }

  #take<Value>(value: Value | undefined, wanted: string): Value | undefined {
    if (this.#fits(value, wanted)) this.#scanner.advance();
    return value;
  }

  /**
   * If the current token is a "-" that counts as a sign, consumes it and returns a snapshot of the
   * place before it, for `#putBack`. Otherwise it gives `undefined` and does not move.
   */
  #takeSign(): Snapshot | undefined {
    const { minus } = this.#literals;
    const scanner = this.#scanner;
    if (!scanner.current().spells("-") || minus === "never") return undefined;
    const sign = scanner.save();
    scanner.advance();
    const { start, previousEnd, text } = scanner.current();
    if (minus === "spaced" || (start === previousEnd && !/[+-]/.test(text[start]))) return sign;
    return this.#putBack(sign);
  }

  #putBack(sign: Snapshot | undefined): undefined {
    if (sign) this.#scanner.restore(sign);
  }

  #noNumber(sign: Snapshot | undefined, wanted: string): undefined {
    this.#putBack(sign);
    this.#scanner.miss(Asked.ByType, wanted);
  }

  #finishNumber(sign: Snapshot | undefined): void {
    const scanner = this.#scanner;
    const start = sign ? scanner.previousStart : scanner.start;
    scanner.advance();
    scanner.previousStart = start;
  }

  /** The number in the current token, or in the one after a minus. It does not move. */
  #signed(type: "integer" | "float"): unknown {
    const sign = this.#takeSign();
    const value = this.#literals[type](this.#scanner.current());
    this.#putBack(sign);
    return value;
  }

  #consumeInRange(type: IntegerType): number | bigint {
    // A fast path: every integer type can hold 1 to 2^31 - 1, so such a value skips the comparison
    // with the type's bounds, which is slow when they are bigints.
    const small = this.#literals.integer(this.#scanner.current());
    if (typeof small === "number" && small > 0 && small <= 0x7fffffff) {
      this.#scanner.advance();
      return small;
    }
    const [name, min, max] = type;
    const sign = this.#takeSign();
    const size = sign ? this.#literals.integer(this.#scanner.current()) : small;
    if (size !== undefined && typeof size !== "object") {
      const value = sign ? -size : size;
      // The specification of text format refuses even -0 for an unsigned type.
      if (value >= min && value <= max && !(min === 0 && Object.is(value, -0))) {
        this.#finishNumber(sign);
        return value || 0;
      }
    }
    const { end } = this;
    const written = quote((sign ? "-" : "") + this.text);
    if (size === undefined) {
      this.#noNumber(sign, Consumer.Integer);
      throw this.#notANumber(`an integer (${name})`, "integer");
    }
    this.#putBack(sign);
    const reason = `expected an integer from ${min} to ${max} (${name}), found ${written}`;
    throw this.parseError(reason, { code: "OUT_OF_RANGE", end });
  }

  // The error for a missing number. In `- x`, it points at `x` and not at the sign.
  #notANumber(wanted: string, type: "integer" | "float"): ParseError {
    const sign = this.#takeSign();
    const result = this.#literals[type](this.#scanner.current());
    const error = isProblem(result)
      ? this.#scanner.errorFor(result)
      : this.#scanner.errorForTried(wanted);
    this.#putBack(sign);
    return error;
  }
}

/**
 * The scanner of a tokenizer. Only the helpers in `core/` use it, and the fast paths of the text
 * format and JSON readers (the two files `lane.ts`).
 */
export function scannerOf(t: AnyTokenizer): Scanner {
  return t[SCANNER];
}

function toLong(value: number | bigint, unsigned: boolean): Long {
  return typeof value === "number"
    ? Long.fromNumber(value, unsigned)
    : Long.fromBigInt(value, unsigned);
}

function* joinLines(lines: Iterable<string>): Iterable<string> {
  let missingEnd = "";
  for (const line of lines) {
    yield missingEnd + line;
    missingEnd = line.endsWith("\n") ? "" : "\n";
  }
}
