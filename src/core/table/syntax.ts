/** The branches of a pattern or a group, each a sequence. */
export type Alternatives = readonly (readonly Term[])[];

/** One atom of a pattern, such as `a`, `[0-9]` or a group, and how often it repeats. */
export interface Term {
  /**
   * `strings` is a class, under the `v` flag, that can match several characters at once. `edge` is
   * one of `^`, `$`, `\b` and `\B`.
   */
  readonly type: "char" | "strings" | "edge" | "reference" | "group" | "ahead" | "behind";
  /** The whole atom, without its quantifier. */
  readonly source: string;
  /** How a group or a look-around starts, such as `(?!`. Otherwise empty. */
  readonly opener: string;
  /**
   * The inside of a group or a look-around. For a back-reference, it is the inside of the group
   * that is referred to, if that group ends before the reference. Otherwise it is empty.
   */
  readonly body: Alternatives;
  /** The quantifier as it is written, such as `+?` or `{2,3}`. It is empty if there is none. */
  readonly quantifier: string;
  readonly min: number;
  readonly max: number;
}

const OPENER = /\((?:\?(?:<?[=!]|<[^>]*>|[a-z-]*:))?/y;
const EDGE = /[\^$]|\\[bB]/y;
const REFERENCE = /\\(?:[1-9]\d*|k<[^>]*>)/y;
const QUANTIFIER = /(?:[*+?]|\{\d+(?:,\d*)?\})\??/y;
const CLASS = /\[(?:[^\]\\]|\\.)*\]/sy;
const UNICODE_CHAR = /\\[pPu]\{[^}]*\}|\\u[dD][89abAB]\w\w\\u[dD][c-fC-F]\w\w|[^\\]/suy;
const CHAR = /\\(?:u[\da-fA-F]{4}|x[\da-fA-F]{2}|c[a-zA-Z]|[0-3][0-7]{0,2}|[4-7][0-7]?|[^c])|./sy;

/**
 * A dummy match of a pattern, which shows how many capture groups it has and whether any have
 * names. The added empty branch makes it match the empty string.
 */
function groupsOf({ source, flags }: RegExp): RegExpExecArray {
  return new RegExp(`|${source}`, flags).exec("") as RegExpExecArray;
}

/** Parses the source of a pattern. It checks nothing, since a `RegExp` is always well formed. */
export function parsePattern(pattern: RegExp): Alternatives {
  const { source, flags } = pattern;
  /**
   * The bodies of the groups read so far. The key is a back-reference, such as `\1` or `\k<name>`.
   */
  const bodies = new Map<string, Alternatives>();
  let at = 0;
  let captures = 0;

  function take(piece: RegExp): string {
    piece.lastIndex = at;
    const text = piece.exec(source)?.[0] ?? "";
    at += text.length;
    return text;
  }

  // alternatives = { term }, { "|", { term } }
  function alternatives(): Alternatives {
    const branches: Term[][] = [];
    do {
      const terms: Term[] = [];
      while (at < source.length && source[at] !== "|" && source[at] !== ")") terms.push(term());
      branches.push(terms);
    } while (source[at++] === "|");
    return branches;
  }

  // term = ( opener, alternatives, ")" | leaf ), [ quantifier ]
  function term(): Term {
    const start = at;
    const opener = take(OPENER);
    const type = opener ? typeOfGroup(opener) : leaf();
    const body = opener ? group(opener) : (bodies.get(source.slice(start, at)) ?? []);
    // In `\c1`, which is no control escape, the backslash is an atom that matches a backslash. It
    // is stored as `\\`, so that it is a valid pattern by itself.
    const atom = source[start] === "\\" && at === start + 1 ? "\\\\" : source.slice(start, at);
    const quantifier = take(QUANTIFIER);
    const { min, max } = countsOf(quantifier);
    return { type, source: atom, opener, body, quantifier, min, max };
  }

  function group(opener: string): Alternatives {
    const number = isCapture(opener) && ++captures;
    const body = alternatives();
    if (number) bodies.set(`\\${number}`, body);
    // Groups in different branches may share a name, as in `(?<x>a)|(?<x>b)`. Then `\k<x>` may mean
    // either, so it gets an empty body, which stands for "unknown".
    const name = `\\k${opener.slice(2)}`;
    if (opener.endsWith(">")) bodies.set(name, bodies.has(name) ? [] : body);
    return body;
  }

  function leaf(): Term["type"] {
    if (take(EDGE)) return "edge";
    const start = at;
    // `\3` is a back-reference only if the pattern has three groups or more. Otherwise it is an
    // octal escape, and `\8` or `\9` is a plain digit.
    const reference = take(REFERENCE).slice(1);
    const groups = reference && groupsOf(pattern);
    if (groups && (reference[0] === "k" ? groups.groups : Number(reference) < groups.length)) {
      return "reference";
    }
    at = start;
    if (flags.includes("v")) return set();
    take(CLASS) || (flags.includes("u") && take(UNICODE_CHAR)) || take(CHAR);
    return "char";
  }

  // With the v flag, classes nest and can match whole strings.
  function set(): Term["type"] {
    const start = at;
    let depth = 0;
    do {
      const text = take(UNICODE_CHAR) || take(CHAR);
      depth += text === "[" ? 1 : text === "]" ? -1 : 0;
    } while (depth > 0);
    const hasStrings = /\\q|\\p\{(?:RGI_|Basic_Emoji|Emoji_Keycap)/.test(source.slice(start, at));
    return hasStrings ? "strings" : "char";
  }

  return alternatives();
}

function typeOfGroup(opener: string): Term["type"] {
  const isLook = opener.endsWith("=") || opener.endsWith("!");
  return !isLook ? "group" : opener[2] === "<" ? "behind" : "ahead";
}

function countsOf(quantifier: string): { min: number; max: number } {
  const sign = quantifier[0];
  if (sign === "{") {
    const [min, max = min] = quantifier.replace(/[{}?]/g, "").split(",");
    return { min: Number(min), max: Number(max || Infinity) };
  }
  return {
    min: sign === "*" || sign === "?" ? 0 : 1,
    max: sign === "*" || sign === "+" ? Infinity : 1,
  };
}

/** Whether an opener is that of a capture group. */
export function isCapture(opener: string): boolean {
  return opener === "(" || opener.endsWith(">");
}

/** Whether a match can be empty. Any condition on the text around it is taken to hold. */
export function canBeEmpty(alternatives: Alternatives): boolean {
  return alternatives.some((terms) =>
    terms.every(
      ({ type, body, min }) =>
        min === 0 || (type === "group" ? canBeEmpty(body) : type !== "char" && type !== "strings"),
    ),
  );
}

/** Whether some term passes a test, at any depth. */
export function hasTerm(alternatives: Alternatives, test: (term: Term) => boolean): boolean {
  return alternatives.some((terms) => terms.some((term) => test(term) || hasTerm(term.body, test)));
}

/** Whether a sequence is one character, with no quantifier. */
export function isOneChar([first, second]: readonly Term[]): boolean {
  return first?.type === "char" && !first.quantifier && !second;
}

/**
 * Whether a term is a look-behind that contains a look-ahead of more than one character, such as
 * `(?<=a(?=bc))`.
 */
export function seesFarAhead({ type, body }: Term): boolean {
  return (
    type === "behind" &&
    hasTerm(body, (term) => term.type === "ahead" && !term.body.every(isOneChar))
  );
}
