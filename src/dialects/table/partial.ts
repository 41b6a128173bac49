// A regular expression cannot say that it needs more text. But it can be rewritten so that each of
// its parts also matches at the end of the text. The engine then tries the same paths in the same
// order, and the first that comes to the end succeeds there.
import { type Alternatives, parsePattern, type Term } from "./syntax.js";

const END = "(?![\\s\\S])";
const REST = "[\\s\\S]*";

/** No emoji sequence is longer than this. */
const LONGEST_EMOJI = 32;

const partials = new WeakMap<RegExp, RegExp>();

/** Whether more text could change what a pattern matches at `from`. True when it is unsure. */
export function mayReachEnd(pattern: RegExp, text: string, from: number): boolean {
  return settledEnd(pattern, text, from) === undefined;
}

/**
 * The end of the match at `from`, which is `from` if there is none; or `undefined` if more text
 * could change that.
 */
export function settledEnd(pattern: RegExp, text: string, from: number): number | undefined {
  // Half a surrogate pair is not yet a character.
  const isCut = (text.charCodeAt(text.length - 1) & 0xfc00) === 0xd800;
  const known = isCut ? text.slice(0, -1) : text;
  try {
    const partial = partials.get(pattern) ?? partialOf(pattern);
    partial.lastIndex = from;
    const end = partial.test(known) ? partial.lastIndex : from;
    return end < known.length ? end : undefined;
  } catch {
    // The engine has run out of stack.
    return undefined;
  }
}

function partialOf(pattern: RegExp): RegExp {
  const source = rewrite(parsePattern(pattern));
  const partial = new RegExp(source, `${pattern.flags.replace(/[dgy]/g, "")}y`);
  partials.set(pattern, partial);
  return partial;
}

/**
 * What to write a term as: `partial`, which also matches at the end; `exact`, as it was; or
 * `loose`, like `partial` but with no conditions on the text around it.
 */
type Mode = "partial" | "exact" | "loose";

function rewrite(pattern: Alternatives): string {
  /** The groups written so far and their new numbers, by the references that mean them. */
  const groups = new Map<string, [group: Term, number: number]>();
  let captures = 0;
  let isUnsure = false;

  function write(alternatives: Alternatives, mode: Mode): string {
    return alternatives.map((terms) => terms.map((term) => one(term, mode)).join("")).join("|");
  }

  function one(term: Term, mode: Mode): string {
    const { type, source, quantifier, fewest } = term;
    if (type !== "char" || mode === "exact") return `(?:${atom(term, mode)})${quantifier}`;
    // A loop over a bare class needs no stack.
    const run = `(?:${source})${quantifier}`;
    if (fewest === 0) return run;
    return `(?:${run}|${fewest > 1 ? `(?:${source}){0,${fewest - 1}}` : ""}${END})`;
  }

  function atom(term: Term, mode: Mode): string {
    const { type, source, body } = term;
    if (type === "group") return group(term, mode);
    if (type === "reference") return reference(source, mode);
    if (mode === "exact") {
      // From inside a look-behind, it could see any distance ahead.
      isUnsure ||= type === "ahead" && !isOneChar(body);
      return body.length > 0 ? `${source}${write(body, mode)})` : source;
    }
    if (type === "strings") return `[\\s\\S]{0,${source.length + LONGEST_EMOJI}}${END}|${source}`;
    if (mode === "loose") return "";
    return type === "ahead" ? lookahead(term) : `${END}|${atom(term, "exact")}`;
  }

  function group(term: Term, mode: Mode): string {
    const { source, body, references } = term;
    if (references.length === 0) return `${source}${write(body, mode)})`;
    if (mode === "loose") return write(body, mode);
    const number = ++captures;
    const inside = write(body, mode);
    for (const reference of references) {
      // Groups in different branches may share a name.
      isUnsure ||= (groups.get(reference)?.[0] ?? term) !== term;
      groups.set(reference, [term, number]);
    }
    return `(${inside})`;
  }

  // Text that ends inside a repeat of a group's text is the start of a match of that group.
  function reference(source: string, mode: Mode): string {
    const [group, number] = groups.get(source) ?? [];
    isUnsure ||= !group;
    if (!group || mode === "loose") return REST;
    return mode === "exact" ? `\\${number}` : `\\${number}|(?:${write(group.body, "loose")})${END}`;
  }

  // If what it looks at comes to the end, the match goes there too.
  function lookahead({ source, body }: Term): string {
    const number = ++captures;
    const look = `(?=(${write(body, "partial")}))`;
    const toEnd = `\\${number}${END}`;
    return source === "(?="
      ? `${look}(?:${toEnd}|)`
      : `${look}${toEnd}|(?!${write(body, "partial")})`;
  }

  const source = write(pattern, "partial");
  return isUnsure ? REST : source;
}

function isOneChar(alternatives: Alternatives): boolean {
  return alternatives.every(
    ([first, second]) => first?.type === "char" && first.quantifier === "" && !second,
  );
}
