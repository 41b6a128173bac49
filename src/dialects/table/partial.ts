// A regular expression cannot say that it needs more text. But it can be rewritten so that each of
// its parts also matches at the end of the text. The engine then tries the same paths in the same
// order, and the first that comes to the end succeeds there. This serves `readMatch`, and the few
// rules that an automaton cannot express.
import {
  type Alternatives,
  hasTerm,
  isCapture,
  parsePattern,
  seesFarAhead,
  type Term,
} from "./syntax.js";

const END = "(?![\\s\\S])";
const REST = "[\\s\\S]*";

/** No emoji sequence is longer than this. */
const LONGEST_EMOJI = 32;

const partials = new WeakMap<RegExp, RegExp>();

/** Whether more text could change what a pattern matches at `from`. True when it is unsure. */
export function mayReachEnd(pattern: RegExp, text: string, from: number): boolean {
  // Half a surrogate pair is not yet a character.
  const isCut = (text.charCodeAt(text.length - 1) & 0xfc00) === 0xd800;
  const known = isCut ? text.slice(0, -1) : text;
  try {
    const partial =
      partials.get(pattern) ??
      new RegExp(rewrite(parsePattern(pattern)), `${pattern.flags.replace(/[dgy]/g, "")}y`);
    partials.set(pattern, partial);
    partial.lastIndex = from;
    return (partial.test(known) ? partial.lastIndex : from) >= known.length;
  } catch {
    // The engine has run out of stack.
    return true;
  }
}

/** A loose copy has no captures and no conditions, so it takes all the paths that could be tried. */
function rewrite(alternatives: Alternatives, isLoose = false): string {
  const one = (term: Term): string => {
    const { type, source, quantifier, min } = term;
    if (type !== "char") return `(?:${atom(term, isLoose)})${quantifier}`;
    // A loop over a bare class needs no stack.
    const run = `(?:${source})${quantifier}`;
    return min === 0 ? run : `(?:${run}|(?:${source}){0,${min - 1}}${END})`;
  };
  return alternatives.map((terms) => terms.map(one).join("")).join("|");
}

function atom(term: Term, isLoose: boolean): string {
  const { type, source, opener, body } = term;
  if (type === "group") {
    return `${isLoose && isCapture(opener) ? "(?:" : opener}${rewrite(body, isLoose)})`;
  }
  if (type === "strings") return `[\\s\\S]{0,${source.length + LONGEST_EMOJI}}${END}|${source}`;
  const exact = isLoose ? "" : source;
  if (seesFarAhead(term) || (type === "reference" && body.length === 0)) return `${REST}|${exact}`;
  if (type === "edge" || type === "behind") return `${END}|${exact}`;
  const loose = `(?:${rewrite(body, true)})`;
  // Text that ends inside a repeat of a group's text is the start of a match of that group.
  if (type === "reference") return isLoose ? `${loose}|` : `${source}|${loose}${END}`;
  // A look-ahead that has matched short of the end is settled, unless it could capture more.
  const captures = isLoose || hasTerm(body, (inner) => isCapture(inner.opener));
  const unsettled = captures ? "" : `(?!(?:${rewrite(body)})[\\s\\S])`;
  return `${unsettled}(?=${loose}${END})${REST}|${exact}`;
}
