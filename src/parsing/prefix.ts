import type { AnyTokenizer } from "../tokenizer/tokenizer.js";

/**
 * Consumes `text` if the current token is that or starts with it, and says whether it did. The rest
 * is scanned again, so a parser of `List<List<T>>` can take `>` off `>>`.
 */
export function tryConsumePrefix(t: AnyTokenizer, text: string): boolean {
  if (text === "") throw new TypeError("the prefix is empty");
  if (t.tryConsume(text)) return true;
  if (t.kind === "INVALID" || !t.text.startsWith(text)) return false;
  const { scanner } = t;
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
