// The texts that a rule names, and how they are compared when it ignores case.
import { Char, codeAt, textOf } from "../tokenizer/chars.js";
import type { Cursor } from "../tokenizer/dialect.js";
import type { Rule } from "./rule.js";

const PAST_ASCII = /[^\0-\x7f]/;

/** The texts of a rule's `match`. A pattern has none. */
export function literalsOf({ match }: Rule): string[] {
  return [match].flat().filter((text) => typeof text === "string");
}

/** A rule's keywords, grouped by kind. If `keywords` is an array, all have the kind `KEYWORD`. */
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

/**
 * For a rule with `ignoreCase`, makes the function that tells whether a token equals `text` when
 * case is ignored. If the rule has keywords, only its keywords, `words` and literals are compared
 * that way, and the function gives false for any other name.
 */
export function caselessTest(rule: Rule): (token: Cursor, text: string) => boolean {
  const { keywords, words = [] } = rule;
  const named = [...keywordsOf(rule).flatMap(([, all]) => all), ...words, ...literalsOf(rule)];
  const caseless = keywords && new Set(named.map(foldCase));
  return (token, text) => {
    // A parser tries many words at each token, and most differ from the token in their first
    // letter. Testing that first avoids the slower `foldCase`.
    const first = codeAt(token.text, token.start);
    if (first < Char.Delete && (first | Char.Lower) !== (codeAt(text, 0) | Char.Lower)) {
      return false;
    }
    const folded = foldCase(text);
    return foldCase(textOf(token)) === folded && (!caseless || caseless.has(folded));
  };
}

/**
 * Converts a text to upper case the way a pattern's `i` flag does (ECMAScript's Canonicalize,
 * without the `u` flag). Two texts that such a pattern treats as equal give the same result.
 */
function foldCase(text: string): string {
  if (!PAST_ASCII.test(text)) return text.toUpperCase();
  return text.replace(/./gs, (char) => {
    const upper = char.toUpperCase();
    return upper.length === 1 && PAST_ASCII.test(upper) === PAST_ASCII.test(char) ? upper : char;
  });
}
