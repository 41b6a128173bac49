/** The formatted text, made by going through the source and keeping or replacing each stretch. */
export class Output {
  /** The offset in the source up to which the output is settled. */
  done = 0;
  readonly #source: string;
  readonly #blocks: string[] = [];
  #parts: string[] = [];
  /** Where the stretch starts that has been kept but not yet copied. */
  #keptFrom = 0;

  constructor(source: string) {
    this.#source = source;
  }

  /** Keeps the source up to an offset. */
  keep(end: number): void {
    this.done = end;
  }

  /** Puts a text in place of the source up to an offset. Most are the same, and cost no copy. */
  replace(end: number, text: string): void {
    if (end - this.done !== text.length || !this.#source.startsWith(text, this.done)) {
      this.#parts.push(this.#source.slice(this.#keptFrom, this.done), text);
      this.#keptFrom = end;
      // Joined early, so that the many small parts die young.
      if (this.#parts.length > 2048) {
        this.#blocks.push(this.#parts.join(""));
        this.#parts = [];
      }
    }
    this.done = end;
  }

  toString(): string {
    return [...this.#blocks, ...this.#parts, this.#source.slice(this.#keptFrom, this.done)].join(
      "",
    );
  }
}
