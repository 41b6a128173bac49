import { quote } from "./printable.js";

const enum Longest {
  Name = 200,
}

/** The candidate that `word` is most likely a misspelling of, if any is close. */
export function closest(word: string, candidates: Iterable<string>): string | undefined {
  if (word.length > Longest.Name) return undefined;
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

/** The hint that offers a name, if there is one. */
export function didYouMean(name: string | undefined): string | undefined {
  return name && `did you mean ${quote(name, Longest.Name)}?`;
}

/** The name that a hint offers, if it is one of `didYouMean`. */
export function offeredBy(hint: string | undefined): string | undefined {
  return /^did you mean "(.*)"\?$/.exec(hint ?? "")?.[1];
}

/** The first few of some names, for a message. */
export function someOf(names: readonly string[]): string {
  return names.slice(0, 8).join(", ") + (names.length > 8 ? ", ..." : "");
}

/** A name without case and underscores, which are the commonest slips. */
function fold(name: string): string {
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
