import type { TextOf, TokenType } from "../tokenizer/dialect.js";
import { type AnyTokenizer, scannerOf, type Tokenizer } from "../tokenizer/tokenizer.js";
import type { Token } from "../tokenizer/types.js";

/** A token to look for: by its text, or by its kind, as in `{ kind: "NEWLINE" }`. */
export type Choice<T extends TokenType = TokenType, Text extends string = string> =
  Text | ByKind<T>;

/** A choice by kind. Beside it, signatures spell out the texts, so that the compiler shows them. */
export type ByKind<T extends TokenType> = { readonly kind: T["kind"] | "INVALID" | "END" };

/** What consuming a choice gives: a text itself, and for a kind the token. */
type Chosen<T extends TokenType, C> = C extends { kind: infer K } ? Token<T> & { kind: K } : C;

/** Whether the current token is one of some choices. */
export function lookingAtOneOf<T extends TokenType, D = unknown>(
  t: Tokenizer<T, string, D>,
  choices: readonly (TextOf<D> | ByKind<T>)[],
): boolean {
  return choices.some((choice) => lookingAtChoice(t, choice));
}

/** Consumes the first choice that fits, if one does. Gives its text, or for a kind the token. */
export function tryConsumeOneOf<
  T extends TokenType,
  const C extends TextOf<D> | ByKind<T>,
  D = unknown,
>(t: Tokenizer<T, string, D>, choices: readonly C[]): Chosen<T, C> | undefined {
  for (const choice of choices) {
    if (!lookingAtChoice(t, choice)) continue;
    if (typeof choice !== "string") return t.consumeKind(choice.kind) as Chosen<T, C>;
    scannerOf(t).advance();
    return choice as Chosen<T, C>;
  }
  return undefined;
}

/** Consumes the first choice that fits. Gives its text, or for a kind the token. */
export function consumeOneOf<
  T extends TokenType,
  const C extends TextOf<D> | ByKind<T>,
  D = unknown,
>(t: Tokenizer<T, string, D>, choices: readonly C[]): Chosen<T, C> {
  const chosen = tryConsumeOneOf(t, choices);
  if (chosen === undefined) throw t.unexpected();
  return chosen;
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
