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

/**
 * What to write a term as: `partial`, which also matches at the end; `exact`, as it was; or
 * `loose`, like `partial` but with no captures and no conditions on the text around it.
 */
type Mode = "partial" | "exact" | "loose";

function rewrite(pattern: Alternatives): string {
  /** The new numbers of the capture groups written so far, by their bodies. */
  const numbers = new Map<Alternatives, number>();
  let captures = 0;

  function write(alternatives: Alternatives, mode: Mode): string {
    return alternatives.map((terms) => terms.map((term) => one(term, mode)).join("")).join("|");
  }

  function one(term: Term, mode: Mode): string {
    const { type, source, quantifier, min } = term;
    if (type !== "char") return `(?:${atom(term, mode)})${quantifier}`;
    // In a class, an octal escape cannot be taken for one of the added groups.
    const char = /^\\\d/.test(source) ? `[${source}]` : `(?:${source})`;
    // A loop over a bare class needs no stack.
    const run = char + quantifier;
    return min === 0 || mode === "exact" ? run : `(?:${run}|${char}{0,${min - 1}}${END})`;
  }

  function atom(term: Term, mode: Mode): string {
    const { type, source, opener, body } = term;
    if (type === "reference") {
      const exact = `\\${numbers.get(body)}`;
      // Text that ends inside a repeat of a group's text is the start of a match of that group.
      return mode === "loose"
        ? REST
        : mode === "exact"
          ? exact
          : `${exact}|(?:${write(body, "loose")})${END}`;
    }
    if (isCapture(opener)) {
      if (mode === "loose") return write(body, mode);
      numbers.set(body, ++captures);
      return `(${write(body, mode)})`;
    }
    if (type === "group" || mode === "exact") {
      return opener ? `${opener}${write(body, mode)})` : source;
    }
    if (type === "strings") return `[\\s\\S]{0,${source.length + LONGEST_EMOJI}}${END}|${source}`;
    if (mode === "loose") return "";
    if (type !== "ahead") return `${END}|${atom(term, "exact")}`;
    // If what it looks at comes to the end, the match goes there too.
    const toEnd = `\\${++captures}${END}`;
    const look = `(?=(${write(body, mode)}))`;
    return opener === "(?=" ? `${look}(?:${toEnd}|)` : `${look}${toEnd}|(?!${write(body, mode)})`;
  }

  const isUnsure = (term: Term): boolean =>
    seesFarAhead(term) || (term.type === "reference" && term.body.length === 0);
  return hasTerm(pattern, isUnsure) ? REST : write(pattern, "partial");
}
