import Long from "long";
import type { ParseError } from "../errors/parse-error.js";
import { quote } from "../errors/printable.js";
import { isProblem } from "../errors/problem.js";
import { closest, didYouMean, someOf } from "../errors/suggest.js";
import type { Input } from "../source/source.js";
import type { ProtobufToken } from "./default-dialect/protobuf.js";
import type { Cursor, Literals, StateOf, TokenOf, TokenType } from "./dialect.js";
import { toFloat32 } from "./float32.js";
import type { Snapshot } from "./scanner.js";
import { takeStrings } from "./strings.js";
import { TokenStream } from "./token-stream.js";
import type { OptionsFor, TokenizerOptions } from "./types.js";
import { Asked, Typed } from "./unexpected.js";

/** An integer type: its name and its least and greatest values. */
export type IntegerType = readonly [name: string, min: number | bigint, max: number | bigint];

/** The integer types that the typed consumers check. */
export const INT32: IntegerType = ["int32", -0x80000000, 0x7fffffff];
export const UINT32: IntegerType = ["uint32", 0, 0xffffffff];
export const INT64: IntegerType = ["int64", -0x8000000000000000n, 0x7fffffffffffffffn];
export const UINT64: IntegerType = ["uint64", 0, 0xffffffffffffffffn];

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
> extends TokenStream<T, StateName, D> {
  readonly #literals: Literals;

  constructor(input: Input, ...options: OptionsFor<T, StateName, D>);
  constructor(input: Input, options?: TokenizerOptions<T, StateName>) {
    super(input, options);
    this.#literals = this.dialect.literals;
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

  /** Whether the current token is a name. */
  lookingAtIdentifier(): boolean {
    return this.#fits(this.#literals.identifier(this.scanner.current()), Typed.Identifier);
  }

  /** Consumes a name, if there is one. */
  tryConsumeIdentifier(): string | undefined {
    return this.#take(this.#literals.identifier(this.scanner.current()), Typed.Identifier);
  }

  /** Consumes a name. */
  consumeIdentifier(): string {
    return this.tryConsumeIdentifier() ?? this.fail();
  }

  /** Like `consumeIdentifierOrNumber`, if there is such a token. */
  tryConsumeIdentifierOrNumber(): string | undefined {
    const name = this.tryConsumeIdentifier();
    if (name !== undefined) return name;
    const { scanner: token, text } = this;
    const isNumber = (this.#literals.float(token) ?? this.#literals.integer(token)) !== undefined;
    // To a dialect, a name such as `3d_model` may be a malformed number.
    const isWord =
      /^\d[\w.]*$/.test(text) &&
      (token.kind !== "INVALID" || this.dialect.problem?.(token)?.code === "INVALID_NUMBER");
    return this.#take(isWord || (isNumber && /^[\d.]/.test(text)) ? text : undefined, Typed.Number);
  }

  /** Consumes a name, which may start with a digit, or an unsigned number; gives it as written. */
  consumeIdentifierOrNumber(): string {
    return this.tryConsumeIdentifierOrNumber() ?? this.fail();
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
    const isNumber = this.#signed(this.#literals.integer) !== undefined;
    const key = isNumber
      ? this.consumeInt32()
      : (this.#take(this.#literals.identifier(this.scanner), "an enum value") ?? this.fail());
    const value = typeof key === "string" ? Object.hasOwn(values, key) && values[key] : key;
    const isAllowed = !isNumber || options?.open || Object.values(values).includes(key);
    if (typeof value === "number" && isAllowed) return value;
    const end = this.previousEnd;
    this.reset(mark);
    const names = Object.keys(values).filter((name) => typeof values[name] === "number");
    const near = closest(`${key}`, names);
    // In JSON, the name has quotes around it.
    const advice = didYouMean(near, { start, end }, text[0] === '"' ? `"${near}"` : near);
    const reason = `expected one of ${someOf(names)}, found ${quote(`${key}`)}`;
    throw this.parseError(reason, { code: "UNKNOWN_ENUM_VALUE", start, end, ...advice });
  }

  /** Whether an integer of any size comes next, with or without a sign. */
  lookingAtInteger(): boolean {
    return this.#fits(this.#signed(this.#literals.integer), Typed.Integer);
  }

  /** Consumes an integer of any size, if there is one. */
  tryConsumeInteger(): bigint | undefined {
    const sign = this.#takeSign();
    const value = this.#literals.integer(this.scanner.current());
    if (value === undefined || isProblem(value)) return this.#noNumber(sign, Typed.Integer);
    this.#finishNumber(sign);
    return BigInt(sign ? -value : value);
  }

  /** Consumes an integer of any size. */
  consumeInteger(): bigint {
    const value = this.tryConsumeInteger();
    if (value === undefined) throw this.#notANumber("an integer", this.#literals.integer);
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
    return this.#fits(this.#signed(this.#literals.float), Typed.Number);
  }

  /** Consumes a number, if there is one, rounded to the nearest 32-bit float. */
  tryConsumeFloat(): number | undefined {
    const sign = this.#takeSign();
    const double = this.#literals.float(this.scanner.current());
    if (double === undefined) return this.#noNumber(sign, Typed.Number);
    const value = toFloat32(double, this.scanner);
    this.#finishNumber(sign);
    return sign ? -value : value;
  }

  /** Consumes a number, rounded to the nearest 32-bit float. */
  consumeFloat(): number {
    const value = this.tryConsumeFloat();
    if (value === undefined) throw this.#notANumber("a float", this.#literals.float);
    return value;
  }

  /** Consumes a number, if there is one, rounded to the nearest double. */
  tryConsumeDouble(): number | undefined {
    const sign = this.#takeSign();
    const value = this.#literals.float(this.scanner.current());
    if (value === undefined) return this.#noNumber(sign, Typed.Number);
    this.#finishNumber(sign);
    return sign ? -value : value;
  }

  /** Consumes a number, rounded to the nearest double. */
  consumeDouble(): number {
    const value = this.tryConsumeDouble();
    if (value === undefined) throw this.#notANumber("a double", this.#literals.float);
    return value;
  }

  /** Whether the current token is a boolean. */
  lookingAtBoolean(): boolean {
    return this.#fits(this.#literals.boolean(this.scanner.current()), "a bool");
  }

  /** Consumes a boolean, if there is one. */
  tryConsumeBoolean(): boolean | undefined {
    return this.#take(this.#literals.boolean(this.scanner.current()), "a bool");
  }

  /** Consumes a boolean. */
  consumeBoolean(): boolean {
    return this.tryConsumeBoolean() ?? this.fail("a bool (true or false)");
  }

  /** Whether the current token is a string literal. */
  lookingAtString(): boolean {
    return this.#fits(this.#literals.string(this.scanner.current()), Typed.String);
  }

  /** Consumes a string, if there is one and it is valid text. */
  tryConsumeString(): string | undefined {
    return takeStrings(this.scanner, this.dialect, this.#literals, "text", false);
  }

  /** Consumes a string. Where adjacent literals join, they join as bytes, which must be UTF-8. */
  consumeString(): string {
    return takeStrings(this.scanner, this.dialect, this.#literals, "text", true) as string;
  }

  /** Consumes a string as bytes, if there is one. */
  tryConsumeByteString(): Uint8Array | undefined {
    return takeStrings(this.scanner, this.dialect, this.#literals, "bytes", false);
  }

  /** Consumes a string as bytes. */
  consumeByteString(): Uint8Array {
    return takeStrings(this.scanner, this.dialect, this.#literals, "bytes", true) as Uint8Array;
  }

  #fits(value: unknown, wanted: string): boolean {
    return value !== undefined || this.scanner.miss(Asked.ByType, wanted);
  }

  #take<Value>(value: Value | undefined, wanted: string): Value | undefined {
    if (this.#fits(value, wanted)) this.scanner.advance();
    return value;
  }

  /** Moves past a minus that is a token of its own, and returns the way back. */
  #takeSign(): Snapshot | undefined {
    const { minus } = this.#literals;
    const { scanner } = this;
    if (!scanner.current().spells("-") || minus === "never") return undefined;
    const sign = scanner.save();
    scanner.advance();
    const { start, previousEnd, text } = scanner.current();
    if (minus === "spaced" || (start === previousEnd && !/[+-]/.test(text[start]))) return sign;
    return this.#putBack(sign);
  }

  #putBack(sign: Snapshot | undefined): undefined {
    if (sign) this.scanner.restore(sign);
  }

  #noNumber(sign: Snapshot | undefined, wanted: string): undefined {
    this.#putBack(sign);
    this.scanner.miss(Asked.ByType, wanted);
  }

  #finishNumber(sign: Snapshot | undefined): void {
    const { scanner } = this;
    const start = sign ? scanner.previousStart : scanner.start;
    scanner.advance();
    scanner.previousStart = start;
  }

  /** What `read` makes of the current token, or of the one after a sign. It does not move. */
  #signed(read: (token: Cursor) => unknown): unknown {
    const sign = this.#takeSign();
    const value = read(this.scanner.current());
    this.#putBack(sign);
    return value;
  }

  #consumeInRange(type: IntegerType): number | bigint {
    // Every type holds a small positive integer, and comparing with bigint bounds is slow.
    const small = this.#literals.integer(this.scanner.current());
    if (typeof small === "number" && small > 0 && small <= 0x7fffffff) {
      this.scanner.advance();
      return small;
    }
    const [name, min, max] = type;
    const sign = this.#takeSign();
    const size = sign ? this.#literals.integer(this.scanner.current()) : small;
    if (size !== undefined && typeof size !== "object") {
      const value = sign ? -size : size;
      // The specification refuses even -0 for an unsigned type.
      if (value >= min && value <= max && !(min === 0 && Object.is(value, -0))) {
        this.#finishNumber(sign);
        return value || 0;
      }
    }
    const { end } = this;
    const written = quote((sign ? "-" : "") + this.text);
    if (size === undefined) {
      this.#noNumber(sign, Typed.Integer);
      throw this.#notANumber(`an integer (${name})`, this.#literals.integer);
    }
    this.#putBack(sign);
    const reason = `expected an integer from ${min} to ${max} (${name}), found ${written}`;
    throw this.parseError(reason, { code: "OUT_OF_RANGE", end });
  }

  // After a sign, the token to blame is the one that follows it.
  #notANumber(wanted: string, read: (token: Cursor) => unknown): ParseError {
    const sign = this.#takeSign();
    const result = read(this.scanner.current());
    const error = this.scanner.errorFor(isProblem(result) ? result : this.scanner.whyNone(wanted));
    this.#putBack(sign);
    return error;
  }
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
