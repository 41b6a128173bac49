import type { TokenType } from "../tokenizer/dialect.js";

/** One row of a rule table. */
export interface Rule {
  /** The kind of the tokens that it makes, in upper case by convention. */
  readonly kind: string;
  /**
   * What messages call the rule's kind, such as `a name`. If the kind has just one literal, the
   * default is that literal in quotes.
   */
  readonly label?: string;
  /**
   * What the rule matches: a pattern, a literal text, or an array of texts, of which the longest
   * that fits is taken.
   */
  readonly match: RegExp | string | readonly string[];
  /** A last test of the matched text. If it fails, the next rule is tried. */
  readonly accept?: (text: string) => boolean;
  /** Passes over the text. */
  readonly skip?: boolean;
  /** Makes it a comment: passed over unless comments are kept. */
  readonly comment?: boolean;
  /** Makes its tokens `INVALID`, with this as the reason and its `kind` as the error's code. */
  readonly error?: string;
  /** Makes the token's value, or calls `rejectToken`. `groups` is the match. */
  readonly value?: (text: string, groups: RegExpExecArray) => unknown;
  /** Makes it a string literal, and gives the string, or calls `rejectToken`. */
  readonly string?: (text: string) => string;
  /**
   * An array lists reserved words: a token that is exactly one of them gets the kind `KEYWORD`. A
   * record gives words other kinds, as in `{ BOOLEAN: ["true", "false"] }`.
   */
  readonly keywords?: readonly string[] | Readonly<Record<string, string | readonly string[]>>;
  /**
   * Words that the pattern matches and that a parser may ask for by their text, though they are not
   * reserved. Listing them lets `consume("word")` compile on a `TokenizerOf`.
   */
  readonly words?: readonly string[];
  /**
   * Ignores case in the rule's literals, keywords and words, so that `consume("by")` takes `BY`.
   * The rule's pattern ignores case too, unless the rule has keywords. In such a rule, a name that
   * is neither a keyword nor one of `words` must be asked for in its exact case.
   */
  readonly ignoreCase?: boolean;
  /** The states in which it applies, or `"*"` for all. Default: `DEFAULT`, the state to start in. */
  readonly in?: string | readonly string[];
  /** Enters a state after the token, keeping the present one for `pop`. */
  readonly push?: string;
  /** With `push`: makes it an error, with this reason, if the input ends before the `pop`. */
  readonly unclosed?: string;
  /** With `unclosed`: a line end in that state is the same error, and leaves the state. */
  readonly singleLine?: boolean;
  /** Returns to the state before the last push, if there is one. */
  readonly pop?: boolean;
  /** Replaces the state after the token. */
  readonly set?: string;
}

/** The options of `defineDialect`. */
export interface TableOptions {
  /**
   * The longest match wins. Of matches of the same length, that of the first rule wins. A rule that
   * can then never win is a TypeError.
   */
  readonly longest?: boolean;
  /**
   * Makes it a TypeError if a rule, a literal, a keyword or a word can never match, such as `"<="`
   * after a rule for `"<"`, or the keyword `"order by"` of the pattern `/\w+/`.
   */
  readonly strict?: boolean;
  /**
   * What happens at a character that no rule matches. `"invalid"`, the default, makes it an
   * `INVALID` token, and `"skip"` passes over it. `"stop"` gives the `END` token there, and
   * `remainder()` then gives the rest of the input.
   */
  readonly unmatched?: "invalid" | "skip" | "stop";
  /** With chunked input, how many characters must follow a token before it is given. Default: 65,536. */
  readonly lookahead?: number;
  /** With `"any"`, CR, LF and CRLF each end a line. Otherwise CR does only in a text with no LF. */
  readonly lineEnds?: "any";
}

type KindsOf<R extends Rule> =
  R["kind"] | (R extends { keywords: infer Keywords } ? KeywordKinds<Keywords> : never);

type KeywordKinds<Keywords> = Keywords extends readonly string[]
  ? "KEYWORD"
  : keyof Keywords & string;

type ValueOf<R extends Rule> = R extends { value: (...args: never[]) => infer V } ? V : string;

type OfEachKind<Kind, Value> = Kind extends string ? TokenType<Kind, Value> : never;

/** The tokens that rules make. */
export type RuleToken<R extends Rule> = R extends { skip: true } | { error: string }
  ? never
  : OfEachKind<KindsOf<R>, ValueOf<R>>;

type TextsIn<Texts> = Texts extends string
  ? Texts
  : Texts extends readonly (infer Text)[]
    ? Text & string
    : never;

type KeywordsIn<Keywords> = Keywords extends readonly string[]
  ? Keywords[number]
  : TextsIn<Keywords[keyof Keywords]>;

type Spelt<R extends Rule> =
  TextsIn<R["match" | ("words" & keyof R)]> | KeywordsIn<NonNullable<R["keywords" & keyof R]>>;

/** The texts that rules name: their literals, keywords and words. */
export type RuleText<R extends Rule> = R extends { skip: true } | { error: string }
  ? never
  : R extends { ignoreCase: true }
    ? Spelt<R> | Lowercase<Spelt<R>> | Uppercase<Spelt<R>>
    : Spelt<R>;

type NamesIn<In> = In extends readonly (infer Name)[] ? Name : In;

type Named<R> = R extends Rule ? NamesIn<R["in" & keyof R]> : never;

type Entered<R> = R extends Rule ? R[("push" | "set") & keyof R] : never;

/** The names of the states that rules apply in. */
export type RuleState<R extends Rule> =
  "DEFAULT" | (Exclude<Named<R>, "*"> & string) | Extract<Entered<R>, "*">;
