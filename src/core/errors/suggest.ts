import type { Span } from "../source/page.js";
import { fixOf } from "./fix.js";
import type { Advice } from "./parse-error.js";
import { quote } from "./printable.js";

const LONGEST_NAME = 200;

/** The candidate that `word` is most likely a misspelling of, if any is close. */
export function closest(word: string, candidates: Iterable<string>): string | undefined {
  if (word.length > LONGEST_NAME) return undefined;
  const wanted = fold(word);
  let best: string | undefined;
  let least = Math.min(Math.floor(wanted.length / 3), 3) + 1;
  for (const candidate of candidates) {
    const folded = fold(candidate);
    if (Math.abs(folded.length - wanted.length) >= least) continue;
    const edits = distance(wanted, folded);
    if (edits < least) [best, least] = [candidate, edits];
  }
  return best;
}

/**
 * Offers a name, if there is one. Where the mistake is in the input, the fix puts `written`, which
 * is the name in any quotes that it needs, in its `place`.
 */
export function didYouMean(
  name: string | undefined,
  place?: Span,
  written = name,
): Advice | undefined {
  if (!name || !written) return undefined;
  const shown = quote(name, LONGEST_NAME);
  const fix = place && fixOf(`change to ${shown}`, place, written);
  return { hint: `did you mean ${shown}?`, fix, hintCause: "NEAR_MISS" };
}

/** The first few of some names, for a message. */
export function someOf(names: readonly string[]): string {
  return names.slice(0, 8).join(", ") + (names.length > 8 ? ", ..." : "");
}

/** A name without case and underscores, which are the commonest slips. */
export function fold(name: string): string {
  return name.toLowerCase().replaceAll("_", "");
}

// Edit distance, where swapping two neighbours is one edit.
function distance(a: string, b: string): number {
  let twoUp: number[] = [];
  let above = [...Array(b.length + 1).keys()];
  for (let i = 0; i < a.length; i++) {
    const row = [i + 1];
    for (let k = 0; k < b.length; k++) {
      const swap = a[i] === b[k - 1] && a[i - 1] === b[k] ? twoUp[k - 1] + 1 : Infinity;
      row.push(Math.min(row[k] + 1, above[k + 1] + 1, above[k] + +(a[i] !== b[k]), swap));
    }
    [twoUp, above] = [above, row];
  }
  return above[b.length];
}
