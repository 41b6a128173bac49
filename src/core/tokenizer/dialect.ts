import type { Problem } from "../errors/problem.js";

/** A kind of token and the type of its value. A dialect's tokens are a union of these. */
export interface TokenType<Kind extends string = string, Value = unknown> {
  readonly kind: Kind;
  readonly value: Value;
}

/** The kinds that every dialect has. Their value is their text. */
export type CommonToken = TokenType<"INVALID", string> | TokenType<"END", string>;

/**
 * The top of a stack of scanning states. A `State` is never changed, so a mark can save the whole
 * stack by keeping this one object.
 */
export interface State {
  readonly name: string;
  readonly below: State | undefined;
}

/** What a dialect scans, and where it writes the token that it finds. */
export interface Cursor<Kind extends string = string> {
  /** The part of the input that is held in memory. `start` and `end` are indexes into it. */
  readonly text: string;
  /** The offset of `text` in the input. */
  readonly base: number;
  /** Whether `text` reaches the end of the input. */
  readonly final: boolean;
  /** The character that ends lines in this input. With `lineEnds: "any"`, it is CR. */
  readonly lineEnd: "\n" | "\r";
  /** The most digits that an integer may have. */
  readonly maxIntegerDigits: number;
  kind: Kind | CommonToken["kind"];
  start: number;
  end: number;
  /**
   * A number that `Dialect.scan` may set for the dialect's other functions to read about this
   * token, such as a number's radix.
   */
  detail: number;
  /**
   * A number that one call of `Dialect.scan` leaves for the next, such as whether an operator is
   * due. Starts at 0.
   */
  context: number;
  state: State;
  /**
   * A cache for the dialect's own use, such as `text` as an array of character codes. It is cleared
   * when `text` changes.
   */
  memo: unknown;
  /**
   * @internal The `scan` function of the tokenizer's dialect. A dialect compares this with its own
   * `scan` to learn whether another dialect, such as `indented`, wraps it.
   */
  readonly scan?: unknown;
  /**
   * @internal A token that ends at or before this index is accepted as it was scanned. One that
   * ends later is checked first, since it may be cut off by the end of a chunk, be too long, or
   * hold bytes that could not be decoded.
   */
  readonly safeEnd?: number;
}

/** What a scan found: a token, a comment, or text to pass over. */
export type Found = "token" | "comment" | "skip";

/**
 * How the typed consumers read a dialect's tokens. Each function gives `undefined` for a token of
 * another shape, and a `Problem` for one of the right shape that has no value.
 */
export interface Literals {
  /**
   * When a `-` token counts as the sign of the number after it. `"spaced"` takes both `-1` and
   * `- 1`, and `"touching"` takes only `-1`.
   */
  readonly minus: "spaced" | "touching" | "never";
  /** Whether adjacent strings are one value. */
  readonly joinsStrings: boolean;
  identifier(token: Cursor): string | undefined;
  /** The integer as a `number` if that holds it exactly, or else as a `bigint`. */
  integer(token: Cursor): number | bigint | Problem | undefined;
  float(token: Cursor): number | undefined;
  boolean(token: Cursor): boolean | undefined;
  /** Text, or bytes if escapes spell something that is not UTF-8. */
  string(token: Cursor): string | Uint8Array | Problem | undefined;
  /**
   * Like `string`, for a consumer that wants bytes. If the result is text, the tokenizer encodes it
   * as UTF-8.
   */
  bytes(token: Cursor): string | Uint8Array | Problem | undefined;
}

/** The tokens of a dialect, to name its tokenizer: `Tokenizer<TokenOf<typeof dialect>>`. */
export type TokenOf<D> = D extends Dialect<infer T> ? T : never;

/**
 * The same union as `Text`, but rebuilt so that it loses its alias. The compiler's messages then
 * list the members, as in `"if" | "else"`, and not the name of the alias.
 */
type Listed<Text> = (Text extends string ? [Text] : never)[0];

/**
 * The texts that `consume` and `lookingAt` accept for a dialect: its keywords and punctuation, or
 * any string if the dialect does not list them.
 */
export type TextOf<D> = D extends Dialect<TokenType, string, infer Text> ? Listed<Text> : string;

/** The names of a dialect's states. */
export type StateOf<D> = D extends Dialect<TokenType, infer StateName> ? Listed<StateName> : string;

/**
 * @internal The main groups of typed consumers. Each value is what an error says was expected, as
 * in "expected an integer".
 */
export const enum Consumer {
  Identifier = "an identifier",
  Integer = "an integer",
  Number = "a number",
  String = "a string",
}

/**
 * A language: how its text is cut into tokens, and what they mean. `_Text` is its keywords and
 * punctuation, which only `TokenizerOf` reads.
 */
export interface Dialect<
  T extends TokenType = TokenType,
  StateName extends string = string,
  _Text extends string = string,
> {
  /**
   * Finds the first token at or after `cursor.end`, and sets `kind`, `start` and `end`. A token
   * other than `END` may be empty only if the scan changes `state` or `context`, or else the next
   * scan would find the same token again. If the answer depends on text that has not arrived
   * (`final` is false), `scan` sets `end` to `text.length`, and is called again at `start` with
   * more text.
   */
  scan(cursor: Cursor<T["kind"]>): Found;
  /** The value of a token. Throwing makes a ParseError at that token. */
  value(token: Cursor<T["kind"]>): T["value"];
  readonly literals: Literals;
  /** What is wrong with a token, if it is malformed. */
  problem?(token: Cursor<T["kind"]>): Problem | undefined;
  /** What messages call a kind, such as `a name` or `")"`. Default: the kind itself. */
  label?(kind: string): string | undefined;
  /**
   * Whether a `KEYWORD` token counts as `text` though it is spelt differently, as `SELECT` counts
   * as `select` in a language that ignores case.
   */
  spells?(token: Cursor<T["kind"]>, text: string): boolean;
  /**
   * @internal If true, the tokenizer calls `spells` for tokens of every kind, and not only for
   * keywords. It still does so only if such a token has the length of the wanted text.
   */
  readonly ignoresCase?: boolean;
  /** @internal The kind of token that a typed consumer reads in a state, if there is just one. */
  kindReadBy?(consumer: Consumer, state: string): string | undefined;
  /**
   * For a dialect whose strings can hold bytes: the range in `token.text` of the escape that gives
   * the string's byte number `index`. An error about invalid UTF-8 points at that range.
   */
  escapeAt?(token: Cursor<T["kind"]>, index: number): [start: number, end: number];
  /** How many characters past a token's end can change it. Default: 1. */
  readonly lookahead?: number;
  /** The names of its states. The first is the one to start in. Default: only `DEFAULT`. */
  readonly states?: readonly StateName[];
  /**
   * Gives the new `Cursor.context` when the parser itself changes the state, as with `pushState`.
   */
  enterState?(name: string, context: number): number;
  /**
   * @internal Makes the `State` for one of the names in the option `states`. A dialect needs this
   * only if its states hold more than a name.
   */
  resumeState?(name: string, below: State | undefined): State;
  /** Set to `"\n"` if a lone CR never ends a line. */
  readonly lineEnd?: "\n";
  /** Set to `"any"` if CR, LF and CRLF each end a line, even in one text. */
  readonly lineEnds?: "any" | undefined;
}
