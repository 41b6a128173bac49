import type { Range } from "../source/page.js";
import type { SourceOptions } from "../source/source.js";
import { asConstructor } from "../util/objects.js";
import type { ProtobufToken } from "./default-dialect/protobuf.js";
import type { CommonToken, Dialect, TokenType } from "./dialect.js";

/** A token and its place. Testing `kind` narrows `value`. */
export type Token<T extends TokenType = ProtobufToken> = (T | CommonToken) &
  Range & { readonly text: string };

/** Some text of the input, and its place. */
export type Excerpt = Range & { readonly text: string };

/** The kinds of a dialect's tokens. */
export type Kind<T extends TokenType> = T["kind"] | CommonToken["kind"];

/** The default of `recursionLimit`. protobuf-es and protobufjs have the same limit. */
export const RECURSION_LIMIT = 100;

/** The limits of reading any text. Past one, the error has the code `LIMIT_EXCEEDED`. */
export interface TokenLimits {
  /**
   * The most characters in one token, or in adjacent strings that are joined. Default: 268,435,456.
   */
  maxTokenLength?: number | undefined;
  /** The most digits in an integer. Default: 100,000. */
  maxIntegerDigits?: number | undefined;
}

/** The options of `Tokenizer`, `tokenize` and `tokenizeStream`. */
export interface TokenizerOptions<
  T extends TokenType = ProtobufToken,
  StateName extends string = string,
> extends SourceOptions,
    TokenLimits {
  /** The language. Default: protobuf text format. */
  dialect?: Dialect<T, StateName> | undefined;
  /** Whether comments are passed over or are tokens. Default: `"skip"`. */
  comments?: "skip" | "keep" | undefined;
  /** How many levels of `nested` and `consumeExpression` may be open. Default: 100. */
  recursionLimit?: number | undefined;
  /**
   * The stack of states to start with. To go on from an earlier text, such as the line before, pass
   * the `states` that its tokenizer had at the end.
   */
  states?: readonly string[] | undefined;
}

/**
 * The options parameter of the constructor, as a tuple. For a `TokenizerOf<D>`, the options are
 * required and must give the dialect, unless `D` is the default dialect.
 */
export type OptionsFor<T extends TokenType, StateName extends string, D> = [
  Dialect<ProtobufToken>,
] extends [D]
  ? [options?: TokenizerOptions<T, StateName>]
  : [options: TokenizerOptions<T, StateName> & { dialect: Dialect<T, StateName> }];

declare const MARK: unique symbol;

/** A place to go back to with `reset`. With chunked input it keeps the text from there on. */
export interface Mark {
  readonly [MARK]: never;
}

/**
 * The constructor of tokens, which are plain objects. With an object literal in its place,
 * `tokenize` would be three times as slow once a program has kept many tokens. `asConstructor`
 * explains why.
 */
export const PlainToken = /* @__PURE__ */ asConstructor(function (
  kind: string,
  text: string,
  value: unknown,
  start: number,
  end: number,
  line: number,
  column: number,
) {
  this.kind = kind;
  this.text = text;
  this.value = value;
  this.start = start;
  this.end = end;
  this.line = line;
  this.column = column;
});
