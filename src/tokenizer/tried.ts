import type { Dialect } from "../dialects/dialect.js";
import { quote } from "../errors/printable.js";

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
