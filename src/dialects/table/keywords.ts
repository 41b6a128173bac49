import type { Rule } from "./rule.js";

const PAST_ASCII = /[^\0-\x7f]/;

/** A rule's keywords by their kind, whichever form they have. */
export function keywordsOf({ keywords = {} }: Rule): [kind: string, words: string[]][] {
  const byKind = Array.isArray(keywords) ? { KEYWORD: keywords } : keywords;
  return Object.entries(byKind).map(([kind, words]) => [kind, [words].flat()]);
}

/** Makes the function that gives the kind of a text, if it is one of a rule's keywords. */
export function keywordKinds(rule: Rule): (text: string) => string | undefined {
  const { ignoreCase } = rule;
  const kinds = new Map<string, string>();
  for (const [kind, words] of keywordsOf(rule).reverse()) {
    for (const word of words) kinds.set(ignoreCase ? foldCase(word) : word, kind);
  }
  return (text) => kinds.get(ignoreCase ? foldCase(text) : text);
}

/** Makes texts equal if a pattern's `i` flag would: ECMAScript's Canonicalize, without `u`. */
export function foldCase(text: string): string {
  if (!PAST_ASCII.test(text)) return text.toUpperCase();
  return text.replace(/./gs, (char) => {
    const upper = char.toUpperCase();
    return upper.length === 1 && PAST_ASCII.test(upper) === PAST_ASCII.test(char) ? upper : char;
  });
}
