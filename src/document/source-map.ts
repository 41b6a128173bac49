import { type LineEnd, Page, type Range } from "../source/page.js";
import { type Block, type Entry, print, valueOffset } from "./tree.js";

/** Where the entries of a tree lie in its text as it is now. */
export class SourceMap {
  readonly lineEnd: LineEnd;
  readonly #root: Block;
  #page: Page | undefined;
  #text: string | undefined;

  constructor(root: Block, lineEnd: LineEnd) {
    this.#root = root;
    this.lineEnd = lineEnd;
  }

  /** The text as a page, which like every page leaves out the byte order mark. */
  get page(): Page {
    if (!this.#page || this.#root.text !== this.#text) {
      const base = this.#root.opener.length;
      this.#text = print(this.#root);
      this.#page = new Page(this.#text.slice(base), base, { line: 1, column: 1 }, this.lineEnd);
    }
    return this.#page;
  }

  /** The range of an entry's value, or from its name on. With no entry, the start of the file. */
  rangeOf(entry: Entry | undefined, withName = false): Range {
    const { page } = this;
    const valueStart = entry ? valueOffset(entry) : page.base;
    const start = valueStart - (withName && entry ? entry.head.length : 0);
    const end = valueStart + print(entry?.value ?? "").length;
    const { line, column } = page.positionAt(start);
    return { line, column, start, end };
  }
}
