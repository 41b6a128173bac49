import type { TokenType } from "../dialect.js";

/** One row of a rule table. */
export interface Rule {
  /** The kind of the tokens that it makes, in upper case by convention. */
  readonly kind: string;
  /** A pattern, a literal, or literals, of which the longest that fits is taken. */
  readonly match: RegExp | string | readonly string[];
  /** A last test of the matched text. If it fails, the next rule is tried. */
  readonly accept?: (text: string) => boolean;
  /** Passes over the text. */
  readonly skip?: boolean;
  /** Makes it a comment: passed over unless comments are kept. */
  readonly comment?: boolean;
  /** Makes the token's value. `groups` is the match, if the pattern has capture groups. */
  readonly value?: (text: string, groups: RegExpExecArray) => unknown;
  /** Makes it a string literal, and gives what `consumeString` returns. */
  readonly string?: (text: string) => string;
  /** Other kinds, each with the words that take it when they are the whole token. */
  readonly keywords?: Readonly<Record<string, string | readonly string[]>>;
  /** Compares keywords and literals without regard to case. */
  readonly ignoreCase?: boolean;
  /** The states in which it applies. Default: `DEFAULT`, the state to start in. */
  readonly in?: string | readonly string[];
  /** Enters a state after the token, keeping the present one for `pop`. */
  readonly push?: string;
  /** Returns to the state before the last push, if there is one. */
  readonly pop?: boolean;
  /** Replaces the state after the token. */
  readonly set?: string;
}

/** The options of `defineDialect`. */
export interface TableOptions {
  /**
   * What becomes of a character that no rule matches: an `INVALID` token (the default), skipped,
   * or the place of `END`, from where `remainder()` gives the rest.
   */
  readonly unmatched?: "invalid" | "skip" | "stop";
  /** With chunked input, how far past a token's end the rules may look. Default: 65,536. */
  readonly lookahead?: number;
}

type KindsOf<R extends Rule> =
  R["kind"] | (R extends { keywords: infer Keywords } ? keyof Keywords & string : never);

type ValueOf<R extends Rule> = R extends { value: (...args: never[]) => infer V } ? V : string;

type OfEachKind<Kind, Value> = Kind extends string ? TokenType<Kind, Value> : never;

/** The tokens that rules make. */
export type RuleToken<R extends Rule> = R extends { skip: true }
  ? never
  : OfEachKind<KindsOf<R>, ValueOf<R>>;
