import type { TextOf, TokenType } from "../tokenizer/dialect.js";
import type { Snapshot } from "../tokenizer/scanner.js";
import { type AnyTokenizer, scannerOf, type Tokenizer } from "../tokenizer/tokenizer.js";
import type { Token } from "../tokenizer/types.js";

/** A token to look for: by its text, or by its kind, as in `{ kind: "NEWLINE" }`. */
export type Choice<T extends TokenType = TokenType, Text extends string = string> =
  Text | ByKind<T>;

/** A choice by kind. Beside it, signatures spell out the texts, so that the compiler shows them. */
export type ByKind<T extends TokenType> = { readonly kind: T["kind"] | "INVALID" | "END" };

/** Some texts with a space between them. */
type Joined<Texts> = Texts extends readonly [infer Only extends string]
  ? Only
  : Texts extends readonly [infer First extends string, ...infer Rest]
    ? `${First} ${Joined<Rest>}`
    : string;

/** What consuming a choice gives: a text itself, several texts joined, and for a kind the token. */
type Chosen<T extends TokenType, C> = C extends { kind: infer K }
  ? Token<T> & { kind: K }
  : C extends readonly string[]
    ? Joined<C>
    : C;

/** One token, or several that must follow each other, such as `["group", "by"]`. */
export type Phrase = Choice | readonly Choice[];

/** Whether one of some choices comes next. A choice may be several texts, such as `["group", "by"]`. */
export function lookingAtOneOf<T extends TokenType, D = unknown>(
  t: Tokenizer<T, string, D>,
  choices: readonly (TextOf<D> | ByKind<T> | readonly TextOf<D>[])[],
): boolean {
  return fittingPhrase(t, choices) !== undefined;
}

/**
 * Consumes the first choice that fits, if one does. Gives its text, or for a kind the token. Where
 * choices have several texts, the longest that fits wins, and is given with spaces between its texts.
 */
export function tryConsumeOneOf<
  T extends TokenType,
  const C extends TextOf<D> | ByKind<T> | readonly TextOf<D>[],
  D = unknown,
>(t: Tokenizer<T, string, D>, choices: readonly C[]): Chosen<T, C> | undefined;
export function tryConsumeOneOf(t: AnyTokenizer, choices: readonly Phrase[]): unknown {
  const choice = fittingPhrase(t, choices);
  if (choice === undefined) return undefined;
  if (isSequence(choice)) {
    for (const _ of choice) t.nextToken();
    return choice.join(" ");
  }
  if (typeof choice !== "string") return t.consumeKind(choice.kind);
  scannerOf(t).advance();
  return choice;
}

/** Like `tryConsumeOneOf`, but one of the choices must fit. */
export function consumeOneOf<
  T extends TokenType,
  const C extends TextOf<D> | ByKind<T> | readonly TextOf<D>[],
  D = unknown,
>(t: Tokenizer<T, string, D>, choices: readonly C[]): Chosen<T, C> {
  const chosen = tryConsumeOneOf(t, choices);
  if (chosen === undefined) throw t.unexpected();
  return chosen;
}

/** The phrase with the most tokens that comes next, and of equals the first. */
function fittingPhrase(t: AnyTokenizer, phrases: readonly Phrase[]): Phrase | undefined {
  let single: Choice | undefined;
  let begun: (readonly Choice[])[] | undefined;
  for (const phrase of phrases) {
    if (!isSequence(phrase)) single ??= lookingAtChoice(t, phrase) ? phrase : undefined;
    else if (lookingAtChoice(t, phrase[0])) begun = [...(begun ?? []), phrase];
  }
  return (begun && longestSequence(t, begun)) ?? single;
}

/** Whether a phrase is an array of tokens. */
export function isSequence(phrase: Phrase): phrase is readonly Choice[] {
  return Array.isArray(phrase);
}

/**
 * Of some sequences that begin with the current token, the longest that comes next. It does not move.
 * If they all break off, as `["group", "by"]` does in `group bt`, it notes the token where they did.
 * An error at the current token is then made there, since that is where the mistake is.
 */
export function longestSequence<Sequence extends readonly Choice[]>(
  t: AnyTokenizer,
  sequences: readonly Sequence[],
): Sequence | undefined {
  const scanner = scannerOf(t);
  const { tried } = scanner;
  const mark = t.mark();
  let longest: Sequence | undefined;
  for (let fitting = sequences, length = 1; fitting.length > 0; length++) {
    t.nextToken();
    // If an earlier call broke off at this token too, the error lists the choices of both.
    if (tried.brokeOff?.consumed === scanner.consumed) scanner.restore(tried.brokeOff as Snapshot);
    longest = fitting.find((sequence) => sequence.length === length) ?? longest;
    fitting = fitting.filter(
      (sequence) => length < sequence.length && lookingAtChoice(t, sequence[length]),
    );
  }
  if (!longest && scanner.consumed >= (tried.brokeOff?.consumed ?? 0)) {
    scanner.tried.keep();
    tried.brokeOff = scanner.save();
  }
  t.reset(mark);
  return longest;
}

/** Whether the current token is a choice. If it is not, the next error lists that choice. */
function lookingAtChoice(t: AnyTokenizer, choice: Choice): boolean {
  return typeof choice === "string" ? t.lookingAt(choice) : t.lookingAtKind(choice.kind);
}

/** Consumes the current token if it is a choice, and says whether it did. */
export function skipChoice(t: AnyTokenizer, choice: Choice): boolean {
  if (typeof choice === "string") return t.tryConsume(choice);
  if (!t.lookingAtKind(choice.kind)) return false;
  t.nextToken();
  return true;
}

/** Like `lookingAtChoice`, for a token that may not stand here, so that no error lists it. */
export function isAt(t: AnyTokenizer, choice: Choice): boolean {
  return typeof choice === "string" ? t.isAt(choice) : t.kind === choice.kind;
}

/**
 * Consumes `text` if the current token is that or starts with it, and says whether it did. The rest
 * is scanned again, so a parser of `List<List<T>>` can take `>` off `>>`.
 */
export function tryConsumePrefix(t: AnyTokenizer, text: string): boolean {
  if (text === "") throw new TypeError("the prefix is empty");
  if (t.tryConsume(text)) return true;
  if (t.kind === "INVALID" || !t.text.startsWith(text)) return false;
  const scanner = scannerOf(t);
  scanner.end = scanner.start + text.length;
  // The longer token is not read after all, so neither is its change of state.
  scanner.state = scanner.stateBefore;
  scanner.advance();
  return true;
}

/** Consumes `text`, which the current token must be or start with. */
export function consumePrefix(t: AnyTokenizer, text: string): void {
  if (!tryConsumePrefix(t, text)) throw t.unexpected();
}
