import { codeAt, skipChar, textOf } from "../dialects/chars.js";
import type { Cursor, Dialect } from "../dialects/dialect.js";
import { hex, quote } from "../errors/printable.js";
import type { Problem } from "../errors/problem.js";
import { BAD_BYTE } from "../source/decoder.js";
import { LONE_SURROGATE } from "../source/utf8.js";

/** How a parser asked for a token. */
export const enum Asked {
  ByText,
  ByKind,
  /** By a typed consumer, which describes it in words. */
  ByType,
}

/**
 * What a parser has asked for in vain at one token. Most of these records are never read, so one
 * is used again for token after token, and nothing is put into words until there is an error.
 */
export class Tried {
  /** The number of the token. */
  #token = -1;
  #isKept = false;
  #count = 0;
  readonly #how: Asked[] = [];
  readonly #what: string[] = [];

  /** The record for a token: this one, cleared if it was another's, unless a mark keeps it. */
  at(token: number): Tried {
    if (token === this.#token) return this;
    if (this.#isKept) return new Tried().at(token);
    this.#token = token;
    this.#count = 0;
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
    this.#how[count] = how;
    this.#what[count] = what;
    this.#count++;
  }

  /** The words to follow "expected". If only one thing was tried, `alone` says it more exactly. */
  inWords(dialect: Dialect, alone?: string): string | undefined {
    const words = new Set<string>();
    for (let i = 0; i < this.#count; i++) {
      const what = this.#what[i];
      if (this.#how[i] !== Asked.ByKind) words.add(this.#how[i] ? what : quote(what));
      else if (what === "END") words.add("the end of the input");
      else if (what !== "INVALID") words.add(dialect.label?.(what) ?? what);
    }
    const list = [...words];
    const last = list.pop();
    return list.length > 0 ? `${list.join(", ")} or ${last}` : (alone ?? last);
  }
}

/** Why a token is not what was wanted. A malformed token has a reason of its own. */
export function whyNot(wanted: string | undefined, token: Cursor, dialect: Dialect): Problem {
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
  const reason = `${lead} ${found}`;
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
  const reason = (option: string): string =>
    `${what}; if the file has another encoding, set ${option}`;
  return {
    code: "INVALID_ENCODING",
    reason: reason("the encoding option"),
    reasonWithFlag: reason("--encoding"),
    start: from + index,
    end: from + index + 1,
  };
}
