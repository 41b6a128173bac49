// Counting brackets only shows that a closer is missing or is one too many. Indentation shows where:
//
//     a {
//       b {
//         c: 1
//       d: 2      <- out of line: no further in than `b {`, so a "}" before it is a candidate
//     }           <- out of line too, for as long as it is taken to close `b {`
//
// Each candidate is tried in turn, and the one that leaves the fewest lines out of line wins.
import { Tokenizer } from "../../tokenizer/tokenizer.js";

/** A token that matters to the layout: a bracket, or the first of a line. */
export interface LayoutToken {
  /** Its first character. */
  readonly char: string;
  readonly start: number;
  /** The end of the token before it. */
  readonly previousEnd: number;
  /** 1 for an opener, -1 for a closer, 0 for anything else. */
  readonly nesting: number;
  /** The indentation of its line. */
  readonly indent: number;
  readonly startsLine: boolean;
}

/** A closer to insert before the token `at`; or, with no `opener`, the closer `at` to delete. */
export interface Repair {
  readonly at: LayoutToken;
  /** The bracket that lacks its closer. */
  readonly opener: LayoutToken | undefined;
}

/** Each trial takes a pass over the text, and a file that needs more has no indentation to trust. */
const MOST_TRIALS = 24;
const MOST_REPAIRS = 3;

/**
 * The brackets and the indentation of a text that starts outside all brackets. Each
 * method is given the repairs that have been `made` so far.
 */
export class Indentation {
  readonly #tokens: LayoutToken[] = [];

  /** The text starts at the offset `base`. */
  constructor(text: string, base: number, lineEnd: string) {
    let indent = 0;
    for (const t = new Tokenizer(text); !t.atEnd(); t.nextToken()) {
      const { start, previousEnd } = t;
      const gap = text.slice(previousEnd, start);
      const startsLine = previousEnd === 0 || gap.includes(lineEnd);
      if (startsLine) indent = gap.length - gap.lastIndexOf(lineEnd) - 1;
      const char = text[start];
      const nesting = "{<[".includes(char) ? 1 : "}>]".includes(char) ? -1 : 0;
      if (nesting === 0 && !startsLine) continue;
      const place = { start: base + start, previousEnd: base + previousEnd };
      this.#tokens.push({ char, ...place, nesting, indent, startsLine });
    }
  }

  /** The places where the indentation goes against the brackets: the first for each bracket. */
  candidates(made: readonly Repair[]): Repair[] {
    const tokens = this.#tokens;
    const candidates: Repair[] = [];
    const judged = new Set<LayoutToken>();
    const isIndented = tokens.some(({ indent }) => indent > tokens[0].indent);
    this.walk(made, (at, open) => {
      const opener = open.at(-1);
      if (!opener || judged.has(opener) || !isOutOfLine(at, opener)) return;
      judged.add(opener);
      // Where nothing is indented, a block that goes on below its opener's line says nothing.
      if (!isIndented && at.previousEnd === opener.start + 1) return;
      // A closer that is further in than its opener is one too many.
      candidates.push({ at, opener: at.indent > opener.indent ? undefined : opener });
    });
    return candidates.slice(-MOST_TRIALS);
  }

  /** The candidates that bring the openers and the closers nearer in number. */
  balancing(candidates: readonly Repair[], made: readonly Repair[]): Repair[] {
    const unclosed =
      this.#tokens.reduce((sum, { nesting }) => sum + nesting, 0) -
      made.reduce((sum, { opener }) => sum + (opener ? 1 : -1), 0);
    return candidates.filter(({ opener }) => (opener ? unclosed > 0 : unclosed < 0));
  }

  /** The candidate that leaves the fewest lines out of line, if that is fewer than now. */
  best(candidates: readonly Repair[], made: readonly Repair[]): Repair | undefined {
    let best: Repair | undefined;
    let least = candidates.length > 0 ? this.#faultsAfter(made) : 0;
    for (const candidate of candidates) {
      const faults = this.#faultsAfter([...made, candidate]);
      if (faults < least) [best, least] = [candidate, faults];
    }
    return best;
  }

  /** Visits each token with the brackets that are open before it, as they are after some repairs. */
  walk(
    repairs: readonly Repair[],
    visit: (token: LayoutToken, open: readonly LayoutToken[]) => void,
  ): void {
    const open: LayoutToken[] = [];
    for (const token of this.#tokens) {
      const repair = repairs.find(({ at }) => at.start === token.start);
      if (repair?.opener) open.pop();
      else if (repair) continue;
      visit(token, open);
      if (token.nesting > 0) open.push(token);
      else if (token.nesting < 0) open.pop();
    }
  }

  #faultsAfter(repairs: readonly Repair[]): number {
    const margin = this.#tokens[0].indent;
    let faults = 0;
    this.walk(repairs, (at, open) => {
      const opener = open.at(-1);
      if (opener) faults += +isOutOfLine(at, opener);
      // A closer with nothing to close is worse than a top-level field that is indented.
      else faults += at.nesting < 0 ? 2 : +(at.startsLine && at.indent !== margin);
    });
    return faults;
  }
}

/** The first few repairs that explain why the brackets of a whole text do not balance. */
export function repairsOf(text: string): Repair[] {
  const made: Repair[] = [];
  const layout = new Indentation(text, 0, text.includes("\n") ? "\n" : "\r");
  while (made.length < MOST_REPAIRS) {
    const repair = layout.best(layout.balancing(layout.candidates(made), made), made);
    if (!repair) break;
    made.push(repair);
  }
  return made;
}

/** A closer that starts its line stands below its opener's line, and anything else further in. */
function isOutOfLine({ startsLine, nesting, indent }: LayoutToken, opener: LayoutToken): boolean {
  return startsLine && (nesting < 0 ? indent !== opener.indent : indent <= opener.indent);
}
