import type { TextOf, TokenType } from "../tokenizer/dialect.js";
import type { Snapshot } from "../tokenizer/scanner.js";
import { type AnyTokenizer, scannerOf, type Tokenizer } from "../tokenizer/tokenizer.js";
import type { Token } from "../tokenizer/types.js";
import { Asked } from "../tokenizer/unexpected.js";

/** A token to look for: by its text, or by its kind, as in `{ kind: "NEWLINE" }`. */
export type Choice<T extends TokenType = TokenType, Text extends string = string> =
  Text | ByKind<T>;

/**
 * A choice by kind. Signatures write `Text | ByKind<T>` instead of the alias `Choice`, so that the
 * compiler's messages list the allowed texts.
 */
export type ByKind<T extends TokenType> = { readonly kind: T["kind"] | "INVALID" | "END" };

/** The type of some texts joined with spaces: `["group", "by"]` gives `"group by"`. */
type Joined<Texts> = Texts extends readonly [infer Only extends string]
  ? Only
  : Texts extends readonly [infer First extends string, ...infer Rest]
    ? `${First} ${Joined<Rest>}`
    : string;

/**
 * The result of consuming the choice `C`. A text gives that text, an array gives its texts joined
 * with spaces, and a kind gives the token.
 */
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

/**
 * The phrase that matches at the current token, if any does. Of several, it is the one with the
 * most tokens, and among those the first in `phrases`.
 */
function fittingPhrase(t: AnyTokenizer, phrases: readonly Phrase[]): Phrase | undefined {
  let single: Choice | undefined;
  let begun: (readonly Choice[])[] | undefined;
  for (const phrase of phrases) {
    if (!isSequence(phrase)) single ??= lookingAtChoice(t, phrase) ? phrase : undefined;
    else if (lookingAtChoice(t, firstOf(phrase))) begun = [...(begun ?? []), phrase];
  }
  return (begun && longestSequence(t, begun, single !== undefined)) ?? single;
}

/** The first token of a phrase. */
export function firstOf(phrase: Phrase): Choice {
  if (!isSequence(phrase)) return phrase;
  if (phrase.length === 0) throw new TypeError("a choice of several tokens is empty");
  return phrase[0];
}

/** Whether a phrase is an array of tokens. */
export function isSequence(phrase: Phrase): phrase is readonly Choice[] {
  return Array.isArray(phrase);
}

/**
 * The longest of `sequences` that matches from the current token on. The caller has checked that
 * the first token of each matches. The tokenizer does not move.
 *
 * If no sequence matches in full, the token at which the last of them failed is saved in
 * `Tried.brokeOff`. So after `["group", "by"]` has been tried on `group bt`, an error points at
 * `bt`, where the mistake is, and not at `group`. Nothing is saved if the caller `hasShorter`, a
 * choice of one token that fits.
 */
export function longestSequence<Sequence extends readonly Choice[]>(
  t: AnyTokenizer,
  sequences: readonly Sequence[],
  hasShorter: boolean,
): Sequence | undefined {
  const scanner = scannerOf(t);
  const { tried } = scanner;
  const mark = t.mark();
  let longest: Sequence | undefined;
  for (let fitting = sequences, length = 1; fitting.length > 0; length++) {
    t.nextToken();
    longest = fitting.find((sequence) => sequence.length === length) ?? longest;
    fitting = fitting.filter(
      (sequence) => length < sequence.length && lookingAtChoice(t, sequence[length]),
    );
  }
  const earlier = tried.brokeOff as Snapshot | undefined;
  if (!longest && !hasShorter && scanner.consumed >= (earlier?.consumed ?? 0)) {
    // An earlier call may have failed at this same token, such as one for `["group", "all"]` before
    // this one for `["group", "by"]`. The error then lists both "all" and "by".
    const sameToken = earlier?.consumed === scanner.consumed;
    for (const text of sameToken ? earlier.tried.texts() : []) scanner.miss(Asked.ByText, text);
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

/** Like `lookingAtChoice`, but no error will list the choice as expected. */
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
  // The whole token may have pushed or popped a state. Undo that, since only its start is consumed.
  scanner.state = scanner.stateBefore;
  scanner.advance();
  return true;
}

/** Consumes `text`, which the current token must be or start with. */
export function consumePrefix(t: AnyTokenizer, text: string): void {
  if (!tryConsumePrefix(t, text)) throw t.unexpected();
}
