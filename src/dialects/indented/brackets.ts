import { textOf } from "../chars.js";
import type { Cursor, Dialect, State } from "../dialect.js";
import type { Layout } from "./layout.js";

/** Follows the brackets that the tokens of a dialect open and close. */
export class Brackets {
  readonly #dialect: Dialect;
  readonly #closerOf: ReadonlyMap<string, string>;
  readonly #closers: ReadonlySet<string>;

  constructor(dialect: Dialect, pairs: Readonly<Record<string, string>>) {
    this.#dialect = dialect;
    this.#closerOf = new Map(Object.entries(pairs));
    this.#closers = new Set(Object.values(pairs));
  }

  /** Takes note of a token, which was scanned in the state `before`. */
  follow(layout: Layout, token: Cursor, before: State): void {
    const { depth } = layout;
    const pushed = token.state.below === before;
    if (pushed) layout.depth++;
    else if (token.state === before.below && depth > 0) layout.depth--;
    for (const mark of this.#marksIn(token, pushed)) {
      const outer = layout.bracket;
      const closer = this.#closerOf.get(mark);
      // Any closer will do, so that one wrong bracket does not hide all later line ends.
      const closes = closer === undefined ? this.#closers.has(mark) : mark === outer?.closer;
      if (closes && outer?.depth === depth) layout.bracket = outer.outer;
      else if (closer !== undefined) layout.bracket = { closer, depth: layout.depth, outer };
    }
    // A bracket in a template string's text goes with the string's state.
    while (layout.bracket && layout.bracket.depth > layout.depth) {
      layout.bracket = layout.bracket.outer;
    }
  }

  /** The texts in a token that may be brackets. */
  #marksIn(token: Cursor, pushed: boolean): Iterable<string> {
    if (token.kind === "INVALID") return [];
    const text = textOf(token);
    if (this.#closerOf.has(text) || this.#closers.has(text)) return [text];
    // In prose, a run such as ")." is one token.
    if (token.kind === "PUNCTUATION") return text;
    // A template's "${" enters a state, and XPath's "count(" has the value "count".
    const last = text.slice(-1);
    return this.#closerOf.has(last) && (pushed || this.#valueDrops(token, last)) ? [last] : [];
  }

  #valueDrops(token: Cursor, opener: string): boolean {
    try {
      const value = this.#dialect.value(token);
      return typeof value === "string" && !value.includes(opener);
    } catch {
      return false;
    }
  }
}
