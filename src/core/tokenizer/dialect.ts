import type { Problem } from "../errors/problem.js";

/** A kind of token and the type of its value. A dialect's tokens are a union of these. */
export interface TokenType<Kind extends string = string, Value = unknown> {
  readonly kind: Kind;
  readonly value: Value;
}

/** The kinds that every dialect has. Their value is their text. */
export type CommonToken = TokenType<"INVALID", string> | TokenType<"END", string>;

/** The top of a stack of scanning states. Never changed, so that a mark can share it. */
export interface State {
  readonly name: string;
  readonly below: State | undefined;
}

/** What a dialect scans, and where it writes the token that it finds. */
export interface Cursor<Kind extends string = string> {
  /** The text in reach. `start` and `end` are indexes into it. */
  readonly text: string;
  /** The offset of `text` in the input. */
  readonly base: number;
  /** Whether `text` reaches the end of the input. */
  readonly final: boolean;
  /** The character that ends lines in this input. It is CR where either does. */
  readonly lineEnd: "\n" | "\r";
  /** The most digits that an integer may have. */
  readonly maxIntegerDigits: number;
  kind: Kind | CommonToken["kind"];
  start: number;
  end: number;
  /** A note from the scanner to its own readers about this token, such as a number's radix. */
  detail: number;
  /** A note from one token to the next, such as whether an operator is due. Starts at 0. */
  context: number;
  state: State;
  /** What the scanner has worked out about `text`. Cleared when `text` changes. */
  memo: unknown;
  /** @internal The function that the tokenizer itself calls. */
  readonly scan?: unknown;
  /** @internal A token that ends by this index needs no second look. */
  readonly safeEnd?: number;
}

/** What a scan found: a token, a comment, or text to pass over. */
export type Found = "token" | "comment" | "skip";

/**
 * How the typed consumers read a dialect's tokens. Each function gives `undefined` for a token of
 * another shape, and a `Problem` for one of the right shape that has no value.
 */
export interface Literals {
  /** Whether a `-` token before a number is its sign: even across spaces, or only touching it. */
  readonly minus: "spaced" | "touching" | "never";
  /** Whether adjacent strings are one value. */
  readonly joinsStrings: boolean;
  identifier(token: Cursor): string | undefined;
  /** A number where that is exact, else a bigint. */
  integer(token: Cursor): number | bigint | Problem | undefined;
  float(token: Cursor): number | undefined;
  boolean(token: Cursor): boolean | undefined;
  /** Text, or bytes if escapes spell something that is not UTF-8. */
  string(token: Cursor): string | Uint8Array | Problem | undefined;
  /** Like `string`. Text stands for its UTF-8 bytes. */
  bytes(token: Cursor): string | Uint8Array | Problem | undefined;
}

/** The tokens of a dialect, to name its tokenizer: `Tokenizer<TokenOf<typeof dialect>>`. */
export type TokenOf<D> = D extends Dialect<infer T> ? T : never;

/** A union that is made anew, so that the compiler's messages list its members and not an alias. */
type Listed<Text> = (Text extends string ? [Text] : never)[0];

/** The texts that a dialect's tokens are asked for by. Any text, unless the dialect lists them. */
export type TextOf<D> = D extends Dialect<TokenType, string, infer Text> ? Listed<Text> : string;

/** The names of a dialect's states. */
export type StateOf<D> = D extends Dialect<TokenType, infer StateName> ? Listed<StateName> : string;

/** @internal The typed consumers that read one kind of token, each in the words of its errors. */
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
   * Finds the first token at or after `cursor.end`, and sets `kind`, `start` and `end`. A token other
   * than `END` may be empty only if it changes `state` or `context`, so that the next differs.
   * If the answer depends on text that has not arrived (`final` is false), it
   * sets `end` to `text.length`, and is called again at `start` with more text.
   */
  scan(cursor: Cursor<T["kind"]>): Found;
  /** The value of a token. Throwing makes a ParseError at that token. */
  value(token: Cursor<T["kind"]>): T["value"];
  readonly literals: Literals;
  /** What is wrong with a token, if it is malformed. */
  problem?(token: Cursor<T["kind"]>): Problem | undefined;
  /** What messages call a kind, such as `a name` or `")"`. Default: the kind itself. */
  label?(kind: string): string | undefined;
  /** Whether a `KEYWORD` token counts as `text` though it is written otherwise. */
  spells?(token: Cursor<T["kind"]>, text: string): boolean;
  /** @internal Has `spells` asked about a token of any kind, if it is as long as the text. */
  readonly ignoresCase?: boolean;
  /** @internal The kind of token that a typed consumer reads in a state, if there is just one. */
  kindReadBy?(consumer: Consumer, state: string): string | undefined;
  /** Where the escape for the byte at `index` of a string lies, if strings can be bytes. */
  escapeAt?(token: Cursor<T["kind"]>, index: number): [start: number, end: number];
  /** How many characters past a token's end can change it. Default: 1. */
  readonly lookahead?: number;
  /** The names of its states. The first is the one to start in. Default: only `DEFAULT`. */
  readonly states?: readonly StateName[];
  /** The context to go on with when the parser enters a state. */
  enterState?(name: string, context: number): number;
  /** @internal Makes a state of the option `states`, if it needs more than its name. */
  resumeState?(name: string, below: State | undefined): State;
  /** Set to `"\n"` if a lone CR never ends a line. */
  readonly lineEnd?: "\n";
  /** Set to `"any"` if CR, LF and CRLF each end a line, even in one text. */
  readonly lineEnds?: "any" | undefined;
}
