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
 * What to write a term as: `partial`, which also matches at the end; `exact`, as it was; or
 * `loose`, like `partial` but with no captures and no conditions on the text around it.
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
    // In a class, an octal escape cannot be taken for one of the added groups.
    const char = /^\\\d/.test(source) ? `[${source}]` : `(?:${source})`;
    // A loop over a bare class needs no stack.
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

  // If the text ends inside `\1`, the part that is there is the start of a match of group 1.
  function reference(body: Alternatives, mode: Mode): string {
    const group = groups.get(body);
    if (mode === "loose" || !group) return REST;
    const exact = `\\${group.number}`;
    if (mode === "exact") return exact;
    // In `(end)-(?i:\1)`, the reference matches texts that its group does not.
    if (flags.includes("i") && !group.flags.includes("i")) return `${exact}|${REST}`;
    const off = [...flags].filter((flag) => !group.flags.includes(flag)).join("");
    const opener = flags === group.flags ? "(?:" : `(?${group.flags}-${off}:`;
    return `${exact}|${enclosed(opener, body, "loose")}${END}`;
  }

  const isUnsure = (term: Term): boolean =>
    seesFarAhead(term) || (term.type === "reference" && term.body.length === 0);
  return hasTerm(pattern, isUnsure) ? REST : write(pattern, "partial");
}
