/** The branches of a pattern or a group, each a sequence. */
export type Alternatives = readonly (readonly Term[])[];

/** An atom, and how often it repeats. */
export interface Term {
  /** `strings` is a class, under the `v` flag, that can match several characters at once. */
  readonly type: "char" | "strings" | "assertion" | "reference" | "group" | "ahead" | "behind";
  /** The atom as it is written, or only its opener if it has a `body`. */
  readonly source: string;
  readonly body: Alternatives;
  /** As it is written, or empty. */
  readonly quantifier: string;
  readonly fewest: number;
  /** For a capture group, its number and its name, as a reference would spell them. */
  readonly references: readonly string[];
}

const OPENER = /\((?:\?(?:<?[=!]|<[^>]*>|[a-z-]*:))?/y;
const ASSERTION = /[\^$]|\\[bB]/y;
const NUMBERED_REFERENCE = /\\[1-9]\d*/y;
const NAMED_REFERENCE = /\\k<[^>]*>/y;
const QUANTIFIER = /(?:[*+?]|\{\d+(?:,\d*)?\})\??/y;
const CLASS = /\[(?:[^\]\\]|\\.)*\]/sy;
const UNICODE_CHAR = /\\[pPu]\{[^}]*\}|\\u[dD][89abAB]\w\w\\u[dD][c-fC-F]\w\w|[^\\]/suy;
const CHAR = /\\(?:u[\da-fA-F]{4}|x[\da-fA-F]{2}|c[a-zA-Z]|.)|./sy;
const OCTAL = /\\(?:[0-3][0-7]{0,2}|[4-7][0-7]?)/y;
/** Before a `c` that starts no control escape, a backslash stands for itself. */
const LONE_BACKSLASH = /\\(?=c(?![a-zA-Z]))/y;

/** A match that has all the capture groups of a pattern, each of them unset. */
export function groupsOf({ source, flags }: RegExp): RegExpExecArray {
  return new RegExp(`|${source}`, flags).exec("") as RegExpExecArray;
}

/** Reads the source of a pattern, which the engine has found to be well formed. */
export function parsePattern(pattern: RegExp): Alternatives {
  const { source, flags } = pattern;
  const groups = groupsOf(pattern);
  let at = 0;
  let captures = 0;

  function take(piece: RegExp): string | undefined {
    piece.lastIndex = at;
    const text = piece.exec(source)?.[0];
    at += text?.length ?? 0;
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
    const opener = take(OPENER);
    const [type, source] = opener ? [typeOfGroup(opener), opener] : leaf();
    const references = opener === "(" || opener?.endsWith(">") ? [`\\${++captures}`] : [];
    if (opener?.endsWith(">")) references.push(`\\k${opener.slice(2)}`);
    const body = opener ? alternatives() : [];
    const quantifier = take(QUANTIFIER) ?? "";
    const fewest = /^[*?]/.test(quantifier) ? 0 : Number(/\d+/.exec(quantifier)?.[0] ?? 1);
    return { type, source, body, quantifier, fewest, references };
  }

  function leaf(): [Term["type"], string] {
    const assertion = take(ASSERTION);
    if (assertion) return ["assertion", assertion];
    const start = at;
    const reference = take(NUMBERED_REFERENCE) ?? (groups.groups && take(NAMED_REFERENCE));
    // A number past the last group is an octal escape, or else a digit.
    if (reference && !(Number(reference.slice(1)) >= groups.length)) {
      return ["reference", reference];
    }
    at = start;
    if (flags.includes("v")) return set();
    // These are spelt anew, so that they mean the same in a pattern with more groups.
    const octal = take(OCTAL)?.slice(1);
    if (octal) return ["char", `\\x${Number.parseInt(octal, 8).toString(16).padStart(2, "0")}`];
    if (take(/\\(?=[89])/y)) return leaf();
    if (take(LONE_BACKSLASH)) return ["char", "\\\\"];
    const char = take(CLASS) ?? (flags.includes("u") ? take(UNICODE_CHAR) : undefined);
    return ["char", char ?? (take(CHAR) as string)];
  }

  // With the v flag, classes nest and can match whole strings.
  function set(): [Term["type"], string] {
    const start = at;
    let depth = 0;
    do {
      const text = take(UNICODE_CHAR) ?? take(CHAR);
      depth += text === "[" ? 1 : text === "]" ? -1 : 0;
    } while (depth > 0);
    const text = source.slice(start, at);
    return [/\\q|\\p\{(?:RGI_|Basic_Emoji|Emoji_Keycap)/.test(text) ? "strings" : "char", text];
  }

  return alternatives();
}

function typeOfGroup(opener: string): Term["type"] {
  return /^\(\?[=!]/.test(opener) ? "ahead" : /^\(\?<[=!]/.test(opener) ? "behind" : "group";
}
