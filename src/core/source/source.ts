import { Decoder } from "./decoder.js";
import { FIRST, LineEndDetector, type LineEnds, positionIn } from "./page.js";
import { LONE_SURROGATE } from "./utf8.js";

/** A piece of input: text, or the bytes of text. */
export type Chunk = string | Uint8Array;

/**
 * The whole input, or its chunks. Chunks are pulled lazily, and joined with nothing between them.
 */
export type Input = Chunk | Iterable<Chunk>;

/** How to read an input. */
export interface InputOptions {
  /** The name that errors give. */
  fileName?: string | undefined;
  /** The encoding of bytes with no byte order mark, as `TextDecoder` names it. Default: UTF-8. */
  encoding?: string | undefined;
}

/** Where text that is embedded in a larger file lies. */
export interface EmbeddingOptions {
  /** The offset to start reading at. Offsets still count from the start of the input. */
  start?: number | undefined;
  /** The offset to stop before. */
  end?: number | undefined;
  /** The line at `start`. Default: its line in the input. */
  line?: number | undefined;
  /** The column at `start`. Default: its column in the input. */
  column?: number | undefined;
}

/** All the options of a `Source`. */
export interface SourceOptions extends InputOptions, EmbeddingOptions {
  /** Reads bytes only as UTF-8, and refuses what is not Unicode text even in a comment. */
  strictUtf8?: boolean | undefined;
}

/**
 * A chunk that is longer than `Chunk` is cut, since V8 takes several times as long to allocate a
 * page of more than 128 kB. Bytes that are the whole input are cut only if longer than `Whole`.
 */
const enum Longest {
  Chunk = 1 << 15,
  Whole = 1 << 28,
}

/**
 * Whether a value is one chunk. A `Uint8Array` from another realm, such as an iframe, counts too.
 */
export function isChunk(value: unknown): value is Chunk {
  return typeof value === "string" || (ArrayBuffer.isView(value) && "subarray" in value);
}

/**
 * Turns any input into pieces of text. It leaves out a byte order mark, and all text outside the
 * options `start` and `end`.
 */
export class Source {
  /** The offset of the first piece, known once that has been read. */
  start: number;
  /** The position of the first piece, known once that has been read. */
  origin = FIRST;
  /** Whether only a byte order mark comes before the first piece. */
  followsMark = false;
  /** Whether the last piece has been read. */
  done = false;
  readonly decoder: Decoder;
  readonly #lineEnds: LineEndDetector;
  readonly #options: SourceOptions;
  readonly #end: number;
  #chunks: Iterator<Chunk> | undefined;
  #rest: Chunk | undefined;
  #offset = 0;

  constructor(input: Input, options: SourceOptions, lineEnd?: LineEnds) {
    const { start = 0, end = -1 } = options;
    this.start = Math.max(start, 0);
    this.decoder = new Decoder(options.encoding, options.strictUtf8);
    this.#lineEnds = new LineEndDetector(lineEnd);
    this.#options = options;
    this.#end = end < 0 ? Infinity : end;
    if (isChunk(input)) this.#rest = input;
    else if (input?.[Symbol.iterator]) this.#chunks = input[Symbol.iterator]();
    else throw new TypeError("the input must be a string, a Uint8Array or an iterable of them");
  }

  get lineEnd(): LineEnds {
    return this.#lineEnds.lineEnd ?? "\n";
  }

  /** The next piece of text, or "" at the end. */
  read(): string {
    while (!this.done) {
      const text = this.#clip(this.#lineEnds.push(this.#decode(), this.done));
      if (text !== "") return text;
    }
    return "";
  }

  /** Tells the chunks' iterator that no more are wanted. */
  close(): void {
    const chunks = this.#chunks;
    this.#chunks = undefined;
    this.done = true;
    chunks?.return?.();
  }

  #decode(): string {
    let chunk = this.#rest;
    this.#rest = undefined;
    if (chunk === undefined) {
      const next = this.#chunks?.next();
      if (next?.done) this.#chunks = undefined;
      chunk = next?.done ? "" : next?.value;
      if (!isChunk(chunk)) throw new TypeError("a chunk must be a string or a Uint8Array");
    }
    const whole = !this.#chunks && (typeof chunk === "string" || chunk.length <= Longest.Whole);
    if (!whole && chunk.length > Longest.Chunk) {
      const cut = Longest.Chunk;
      this.#rest = typeof chunk === "string" ? chunk.slice(cut) : chunk.subarray(cut);
      chunk = chunk.slice(0, cut);
    }
    this.done = whole;
    if (typeof chunk !== "string") return this.decoder.decode(chunk, this.done);
    if (this.#options.strictUtf8 && LONE_SURROGATE.test(chunk)) this.decoder.damaged = true;
    return this.decoder.flush() + chunk;
  }

  #clip(text: string): string {
    const offset = this.#offset;
    const { line, column } = this.#options;
    const mark = offset === 0 && text[0] === "\ufeff" ? 1 : 0;
    this.#offset += text.length;
    this.start = Math.max(this.start, mark);
    this.followsMark ||= mark === 1 && this.start === 1;
    if (this.#offset >= this.#end) this.close();
    if (offset <= this.start) {
      const known = line !== undefined && column !== undefined;
      const skipped = known ? 0 : this.start - offset - mark;
      const reached = positionIn(text.slice(mark), skipped, this.origin, this.lineEnd);
      this.origin = { line: line ?? reached.line, column: column ?? reached.column };
    }
    return text.slice(Math.max(this.start - offset, 0), Math.max(this.#end - offset, 0));
  }
}
