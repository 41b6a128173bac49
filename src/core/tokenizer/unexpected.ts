import type { Advice } from "../errors/parse-error.js";
import { hex, quote } from "../errors/printable.js";
import type { Problem } from "../errors/problem.js";
import { closest, didYouMean } from "../errors/suggest.js";
import { BAD_BYTE } from "../source/decoder.js";
import { LONE_SURROGATE } from "../source/utf8.js";
import { codeAt, skipChar, textOf } from "./chars.js";
import { Consumer, type Cursor, type Dialect } from "./dialect.js";

/** How a parser asked for a token. */
export const enum Asked {
  ByText,
  ByKind,
  /** By a typed consumer, such as `consumeInt32`. What it wanted is in words: "an integer". */
  ByType,
  /** By a label for a whole rule, such as the "an expression" that is given to `expecting`. */
  ByName,
  /**
   * A flag to combine with the values above. The message does not list such a request, because a
   * rule's label is listed in its place, but a "did you mean" hint can still suggest it.
   */
  Unlisted = 4,
}

/**
 * A message lists up to `Whole` alternatives in full. If there are more, it lists `Cut` of them and
 * counts the rest, as in "or one of 4 others".
 */
const enum Most {
  Whole = 7,
  Cut = 5,
}

/**
 * What a parser has asked for at one token and did not find, for the message "expected a, b or c".
 * Most tokens cause no error, so one `Tried` object is reused for token after token, and no message
 * is built until there is an error.
 */
export class Tried {
  /**
   * The flag that `add` puts on each request. It is `Asked.Unlisted` while `expecting` runs a rule
   * that began at this token, and otherwise 0.
   */
  hiding: Asked = 0;
  /** The token that this record is about, as the count of the tokens consumed before it. */
  token = -1;
  /**
   * Set if a choice of several tokens began at this token and matched only in part. It is the
   * scanner's snapshot at the first token that did not match, such as `bt` when `["group", "by"]`
   * is tried on `group bt`.
   */
  brokeOff: { readonly consumed: number } | undefined = undefined;
  #isKept = false;
  #count = 0;
  readonly #how: Asked[] = [];
  readonly #what: string[] = [];

  /**
   * An empty record for another token. This object is cleared and reused, unless `keep` has been
   * called because a mark refers to it.
   */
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
    // Once there are this many requests, duplicates are left out. Otherwise a parser that asks
    // again and again at one token would use more and more memory.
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

  /**
   * The problem "expected a, b or c, found ...", which lists the requests, with a "did you mean"
   * hint if one fits. `alone` is a more exact wording for when there is only one request to list,
   * such as "an integer (int32)" for "an integer".
   */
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
      // List the latest requests. Inner rules first try their optional parts, and the enclosing
      // rules then ask for what must come, such as ";". So the last requests are the likeliest to
      // be what is missing.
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

/** The kinds that the typed consumers read in a dialect that is written by hand. */
const USUAL_KINDS: Record<string, string> = {
  [Consumer.Identifier]: "IDENTIFIER",
  [Consumer.Integer]: "INTEGER",
  [Consumer.String]: "STRING",
};

/** The dialect's own word for what a typed consumer reads, such as "a name" for an identifier. */
function labelFor(consumer: Consumer, dialect: Dialect, state: string): string | undefined {
  const kind = dialect.kindReadBy ? dialect.kindReadBy(consumer, state) : USUAL_KINDS[consumer];
  return kind && dialect.label?.(kind);
}

function isWord(text: string): boolean {
  return /^[^"']?\p{L}[^"']*$/u.test(text);
}

/**
 * The problem "expected `wanted`, found ...", or a malformed token's own problem. `isGiven` is true
 * if the caller supplied the wording, as in `t.unexpected("a colour")`, and false if `wanted` is
 * only the list of what was tried.
 */
export function whyNot(
  wanted: string | undefined,
  token: Cursor,
  dialect: Dialect,
  isGiven: boolean,
): Problem {
  const lead = wanted === undefined ? "did not expect" : `expected ${wanted}, found`;
  // With `unmatched: "stop"`, a table gives END at the first character that no rule matches. The
  // message then shows that character, and not "the end of the input".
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
  // A token with no text to show, such as an INDENT, is called by the label of its kind.
  const found = (!invalid && !text.trim() && dialect.label?.(token.kind)) || quote(text);
  // Messages put each token in quotes, so the string "a" would look just like the name a. It is
  // therefore called `the string "a"`. The exception is a dialect with no labels whose caller
  // supplied the wording, as the readers of text format and JSON do:
  // `expected an integer (int32), found "a"` is clear enough.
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

/**
 * The problem of the first lone surrogate in `text`, if there is one. The decoder turns each byte
 * that is not UTF-8 into a lone surrogate, so this finds those bytes too. `from` is the index at
 * which `text` starts in the cursor's text.
 */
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
