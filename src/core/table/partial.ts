// With chunked input, a match may depend on text that has not arrived, and a RegExp cannot report
// that. So the pattern is rewritten to let each of its parts also match at the end of the text:
// `ab` becomes roughly `(a|$)(b|$)`. The RegExp engine tries the same paths in the same order as
// before, and the first path that reaches the end of the text succeeds there. A match that ends
// there thus means that more text is needed.
//
// This serves `readMatch`, and the few rules of a table that an automaton cannot express.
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
  // If the text ends with the first half of a surrogate pair, leave that half out, since the rest
  // of the character has not arrived.
  const isCut = (text.charCodeAt(text.length - 1) & 0xfc00) === 0xd800;
  const known = isCut ? text.slice(0, -1) : text;
  try {
    const partial =
      partials.get(pattern) ??
      new RegExp(
        rewrite(parsePattern(pattern), pattern.flags),
        `${pattern.flags.replace(/[dgy]/g, "")}y`,
      );
    partials.set(pattern, partial);
    partial.lastIndex = from;
    return (partial.test(known) ? partial.lastIndex : from) >= known.length;
  } catch {
    // The engine has run out of stack.
    return true;
  }
}

/**
 * How a term is rewritten:
 * - `partial`: it matches what it did before, and also where the text ends inside it.
 * - `exact`: it matches only what it did before.
 * - `loose`: like `partial`, but without captures, look-arounds, `^`, `$` and `\b`. This is for the
 *   copy of a group that stands in for a back-reference.
 */
type Mode = "partial" | "exact" | "loose";

function rewrite(pattern: Alternatives, patternFlags: string): string {
  /** The capture groups written so far, by their bodies: each one's new number, and its flags. */
  const groups = new Map<Alternatives, { number: number; flags: string }>();
  let captures = 0;
  /** Those of the flags `ims` that hold at the term being written. `(?i:` changes them. */
  let flags = patternFlags.replace(/[^ims]/g, "");

  function write(alternatives: Alternatives, mode: Mode): string {
    return alternatives.map((terms) => terms.map((term) => one(term, mode)).join("")).join("|");
  }

  function one(term: Term, mode: Mode): string {
    const { type, source, quantifier, min } = term;
    if (type !== "char") return `(?:${atom(term, mode)})${quantifier}`;
    // The rewriting adds groups, which could turn an octal escape such as `\1` into a
    // back-reference. Written as `[\1]`, it stays an octal escape.
    const char = /^\\\d/.test(source) ? `[${source}]` : `(?:${source})`;
    // The quantifier stays on the character alone, and the end of the text is a separate branch.
    // The engine runs `a+` without using its stack, but `(?:a|$)+` could overflow it on a long
    // token.
    const run = char + quantifier;
    return min === 0 || mode === "exact" ? run : `(?:${run}|${char}{0,${min - 1}}${END})`;
  }

  function atom(term: Term, mode: Mode): string {
    const { type, source, opener, body } = term;
    if (type === "reference") return reference(body, mode);
    if (isCapture(opener)) {
      if (mode === "loose") return write(body, mode);
      groups.set(body, { number: ++captures, flags });
      return `(${write(body, mode)})`;
    }
    if (type === "group" || mode === "exact") return opener ? enclosed(opener, body, mode) : source;
    if (type === "strings") return `[\\s\\S]{0,${source.length + LONGEST_EMOJI}}${END}|${source}`;
    if (mode === "loose") return "";
    if (type !== "ahead") return `${END}|${atom(term, "exact")}`;
    // If a look-ahead reads to the end of the text, the whole match is made to end there too.
    const toEnd = `\\${++captures}${END}`;
    const look = `(?=(${write(body, mode)}))`;
    return opener === "(?=" ? `${look}(?:${toEnd}|)` : `${look}${toEnd}|(?!${write(body, mode)})`;
  }

  function enclosed(opener: string, body: Alternatives, mode: Mode): string {
    const outer = flags;
    const [, on = "", off = ""] = /^\(\?(\w*)-?(\w*):/.exec(opener) ?? [];
    flags = [..."ims"]
      .filter((flag) => (outer + on).includes(flag) && !off.includes(flag))
      .join("");
    const written = `${opener}${write(body, mode)})`;
    flags = outer;
    return written;
  }

  // Rewrites a back-reference. If the text ends in the middle of `\1`, the part that is there must
  // be the start of some match of group 1. So a `loose` copy of that group is added as a second
  // branch.
  function reference(body: Alternatives, mode: Mode): string {
    const group = groups.get(body);
    if (mode === "loose" || !group) return REST;
    const exact = `\\${group.number}`;
    if (mode === "exact") return exact;
    // In `(end)-(?i:\1)`, the reference matches "END", which a copy of the group would not. So here
    // the second branch takes all the rest of the text.
    if (flags.includes("i") && !group.flags.includes("i")) return `${exact}|${REST}`;
    const off = [...flags].filter((flag) => !group.flags.includes(flag)).join("");
    const opener = flags === group.flags ? "(?:" : `(?${group.flags}-${off}:`;
    return `${exact}|${enclosed(opener, body, "loose")}${END}`;
  }

  const isUnsure = (term: Term): boolean =>
    seesFarAhead(term) || (term.type === "reference" && term.body.length === 0);
  return hasTerm(pattern, isUnsure) ? REST : write(pattern, "partial");
}
