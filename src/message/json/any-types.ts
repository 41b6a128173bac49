import { contentOf } from "../../dialects/json.js";
import type { Range } from "../../source/page.js";
import type { AnyTokenizer } from "../../tokenizer/tokenizer.js";

/** The key that names the type of an Any. */
export const TYPE_KEY = "@type";

/** What follows that key. */
interface TypeUrl extends Range {
  /** `undefined` if it is not a string. */
  readonly url: string | undefined;
}

/** Looks ahead for the type of an Any, which may come after its fields. */
export class AnyTypes {
  readonly #t: AnyTokenizer;
  /** The types of all objects passed on the way, by their offsets, so that none is searched twice. */
  readonly #found = new Map<number, TypeUrl>();
  #searchedTo = 0;

  constructor(t: AnyTokenizer) {
    this.#t = t;
  }

  /** The type of the object that opens at the current token. It does not move. */
  ahead(): TypeUrl | undefined {
    const { start } = this.#t;
    if (start >= this.#searchedTo) this.#search(start);
    return this.#found.get(start);
  }

  #search(start: number): void {
    const t = this.#t;
    const mark = t.mark();
    const open: number[] = [];
    this.#found.clear();
    do {
      const { kind } = t;
      const text = kind === "STRING" ? contentOf(t.scanner) : t.text;
      if (kind === "SYMBOL" && "{[".includes(text)) open.push(t.start);
      else if (kind === "SYMBOL" && "}]".includes(text)) open.pop();
      t.nextToken();
      if (kind === "STRING" && text === TYPE_KEY && t.text === ":") {
        t.nextToken();
        this.#note(open[open.length - 1]);
      }
    } while (open.length > 0 && !t.atEnd() && !this.#found.has(start));
    this.#searchedTo = t.start;
    t.reset(mark);
  }

  #note(object: number): void {
    const { kind, start, end, line, column, scanner } = this.#t;
    const url = kind === "STRING" ? contentOf(scanner) : undefined;
    if (!this.#found.has(object)) this.#found.set(object, { url, start, end, line, column });
  }
}
