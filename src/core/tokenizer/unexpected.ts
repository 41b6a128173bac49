import type { Advice } from "../errors/parse-error.js";
import { hex, quote } from "../errors/printable.js";
import type { Problem } from "../errors/problem.js";
import { closest, didYouMean } from "../errors/suggest.js";
import { BAD_BYTE } from "../source/decoder.js";
import { LONE_SURROGATE } from "../source/utf8.js";
import { codeAt, skipChar, textOf } from "./chars.js";
import type { Consumer, Cursor, Dialect } from "./dialect.js";

/** How a parser asked for a token. */
export const enum Asked {
  ByText,
  ByKind,
  /** By a typed consumer, which describes it in words. */
  ByType,
  /** By the name of a rule. */
  ByName,
  /** Added to the others: a message leaves it out, since the name of a rule stands for it. */
  Unlisted = 4,
}

/** The most alternatives that a message lists: when that is all, and before it counts the rest. */
const enum Most {
  Whole = 7,
  Cut = 5,
}

/**
 * What a parser has asked for in vain at one token. Most of these records are never read, so one
 * is used again for token after token, and nothing is put into words until there is an error.
 */
export class Tried {
  /** `Unlisted` while `expecting` runs a rule that began at this token. */
  hiding: Asked = 0;
  /** The number of the token. */
  token = -1;
  /** The scanner's snapshot at a later token, where a phrase that begins at this one broke off. */
  brokeOff: { readonly consumed: number } | undefined = undefined;
  #isKept = false;
  #count = 0;
  readonly #how: Asked[] = [];
  readonly #what: string[] = [];

  /** The record for another token: this one, cleared, unless a mark keeps it. */
  next(token: number): Tried {
    if (this.#isKept) return new Tried().next(token);
    this.token = token;
    this.#count = this.hiding = 0;
    return this;
  }

  keep(): void {
    this.#isKept = true;
  }

  add(how: Asked, what: string): void {
    // Past this many, repeats are looked for, so that a parser which stands still needs no memory.
    const few = 64;
    const count = this.#count;
    if (count > few && this.#what.lastIndexOf(what, count - 1) >= 0) return;
    this.#how[count] = how | this.hiding;
    this.#what[count] = what;
    this.#count++;
  }

  /** The texts that were asked for. */
  texts(): string[] {
    const isText = (i: number): boolean => (this.#how[i] & ~Asked.Unlisted) === Asked.ByText;
    return this.#what.filter((_, i) => i < this.#count && isText(i));
  }

  /** Why a token is none of these. If only one thing was tried, `alone` says it more exactly. */
  whyNone(token: Cursor, dialect: Dialect, state: string, alone?: string): Problem & Advice {
    const words: string[] = [];
    let exact = alone;
    for (let i = 0; i < this.#count; i++) {
      const [how, what] = [this.#how[i], this.#what[i]];
      const label = how === Asked.ByType ? labelFor(what as Consumer, dialect, state) : undefined;
      if (label || how === Asked.ByName) exact = undefined;
      if (how >= Asked.Unlisted) continue;
      if (how !== Asked.ByKind) words.push(label ?? (how ? what : quote(what)));
      else if (what === "END") words.push("the end of the input");
      else if (what !== "INVALID") words.push(dialect.label?.(what) ?? what);
    }
    let list = [...new Set(words)];
    if (list.length > Most.Whole) {
      // Enclosing rules ask later, so what was tried last is most likely what is missing.
      const latest = [...new Set(words.reverse())].slice(0, Most.Cut).reverse();
      list = [...latest, `one of ${list.length - Most.Cut} others`];
    }
    const last = list.pop();
    const wanted = list.length > 0 ? `${list.join(", ")} or ${last}` : (exact ?? last);
    const problem = whyNot(wanted, token, dialect, alone !== undefined);
    const text = textOf(token);
    const isReserved =
      token.kind === "KEYWORD" ||
      dialect.label?.(token.kind)?.toLowerCase() === quote(text).toLowerCase();
    if (problem.code !== "UNEXPECTED_TOKEN" || !isWord(text) || isReserved) return problem;
    const candidates = this.texts().filter((word) => isWord(word) && word !== text);
    const place = { start: token.base + token.start, end: token.base + token.end };
    return { ...problem, ...didYouMean(closest(text, candidates), place) };
  }
}

/** The dialect's own word for what a typed consumer reads, such as "a name" for an identifier. */
function labelFor(consumer: Consumer, dialect: Dialect, state: string): string | undefined {
  const kind = dialect.kindReadBy?.(consumer, state);
  return kind && dialect.label?.(kind);
}

function isWord(text: string): boolean {
  return /^[^"']?\p{L}[^"']*$/u.test(text);
}

/**
 * Why a token is not what was wanted. A malformed token has a reason of its own. `isGiven` says that
 * a reader chose the words.
 */
export function whyNot(
  wanted: string | undefined,
  token: Cursor,
  dialect: Dialect,
  isGiven: boolean,
): Problem {
  const lead = wanted === undefined ? "did not expect" : `expected ${wanted}, found`;
  // A rule table can stop before the end of the text.
  const stopped = token.kind === "END" && token.start < token.text.length;
  if (token.kind === "END" && !stopped) {
    return { code: "UNEXPECTED_END", reason: `${lead} the end of the input` };
  }
  const text = stopped
    ? token.text.slice(token.start, skipChar(token.text, token.start))
    : textOf(token);
  const invalid = stopped || token.kind === "INVALID";
  const problem =
    (invalid ? badEncoding(text, token.start) : undefined) ?? dialect.problem?.(token);
  if (problem) return problem;
  // A token with no text to show, such as an INDENT, goes by its kind.
  const found = (!invalid && !text.trim() && dialect.label?.(token.kind)) || quote(text);
  // A string's own quotes make it look like a name. The readers of text format and JSON, whose
  // dialects have no labels, say what value they want, and there it is plain enough.
  const isString =
    (dialect.label || !isGiven) &&
    /^["']./s.test(text) &&
    dialect.literals.string(token) !== undefined;
  const reason = `${lead} ${isString ? "the string " : ""}${found}`;
  if (!invalid) return { code: "UNEXPECTED_TOKEN", reason };
  const [odd] = /[^ -~]/u.exec(text) ?? [];
  const name = odd ? ` (U+${hex(odd.codePointAt(0) as number, 4)})` : "";
  return { code: "INVALID_CHARACTER", reason: reason + name };
}

/** The problem of the first bad byte or lone surrogate in a text that starts at index `from`. */
export function badEncoding(text: string, from: number): Problem | undefined {
  const index = text.search(LONE_SURROGATE);
  if (index < 0) return undefined;
  const byte = codeAt(text, index) - BAD_BYTE;
  const what =
    byte >> 7 === 1 ? `byte 0x${hex(byte, 2)} is not UTF-8` : "not a character that can be decoded";
  const option = { name: "encoding", words: "the encoding option" };
  return {
    code: "INVALID_ENCODING",
    reason: `${what}; if the file has another encoding, set ${option.words}`,
    option,
    start: from + index,
    end: from + index + 1,
  };
}
