import type { Sink } from "./output.js";

const BLOCK = 1 << 16;

/** A slice is sure to fit in a string once it is escaped. As bytes, it is whole in base64. */
const LONGEST_SLICE = 3 << 18;

/** Passes many small pieces of text on as a few large ones. */
export class Blocks {
  readonly #sink: Sink;
  #block = "";

  constructor(sink: Sink) {
    this.#sink = sink;
  }

  add(piece: string): void {
    this.#block += piece;
    if (this.#block.length >= BLOCK) this.flush();
  }

  flush(): void {
    this.#sink(this.#block);
    this.#block = "";
  }
}

/** Runs `write`, and passes what it adds on to a sink. */
export function inBlocks(sink: Sink, write: (out: Blocks) => void): void {
  const out = new Blocks(sink);
  write(out);
  out.flush();
}

/** A long text or long bytes in slices, to escape one at a time. No character is cut. */
export function slicesOf<Whole extends string | Uint8Array>(whole: Whole): Whole[] {
  if (whole.length <= LONGEST_SLICE) return [whole];
  const slices: Whole[] = [];
  for (let start = 0, end = 0; start < whole.length; start = end) {
    end = start + LONGEST_SLICE;
    if (typeof whole === "string" && (whole.codePointAt(end - 1) ?? 0) > 0xffff) end++;
    slices.push(
      (typeof whole === "string" ? whole.slice(start, end) : whole.subarray(start, end)) as Whole,
    );
  }
  return slices;
}
