import { type Chunk, type Input, isChunk } from "./source.js";

/** The part of a web `ReadableStream` that is used, for browsers where it is not iterable. */
interface WebStream {
  getReader(): {
    read(): Promise<{ done: boolean; value?: Chunk | undefined }>;
    cancel(): Promise<void>;
    releaseLock(): void;
  };
}

/** A Node stream, a web stream, an async iterable of chunks, or any ordinary input. */
export type StreamInput = AsyncIterable<Chunk> | WebStream | Input;

/** Thrown through a reader when its next chunk has not arrived. It never reaches the user. */
const STARVED: unique symbol = /* @__PURE__ */ Symbol("starved");

/** Up to this much unread input, every chunk is worth another try. */
const EAGER = 1024;

/** Bounds the memory for a long stretch with no item, such as comments. */
const LARGEST_BATCH = 1 << 24;

/**
 * Runs a synchronous reader on asynchronous input. `open` gets the chunks and returns a function
 * that reads one item, or `undefined` at the end. When chunks run out, an exception passes through
 * that function and it is called again later, so it must be able to pick up where it was. If it
 * has had to undo the same work twice, it calls `onStuck`, and then gets a batch of any size.
 */
export async function* feed<Item>(
  input: StreamInput,
  open: (chunks: Iterable<Chunk>, onStuck: () => void) => () => Item | undefined,
): AsyncGenerator<Item, void, undefined> {
  const stream = chunksOf(input);
  let batch: Chunk[] = [];
  let taken = 0;
  let ended = false;
  const next = (): IteratorResult<Chunk> => {
    if (taken < batch.length) return { done: false, value: batch[taken++] };
    if (ended) return { done: true, value: undefined };
    throw STARVED;
  };
  let largest = LARGEST_BATCH;
  const read = open({ [Symbol.iterator]: () => ({ next }) }, () => {
    largest = Infinity;
  });
  try {
    for (let sinceItem = 0; ; ) {
      try {
        for (let item = read(); item !== undefined; item = read()) {
          sinceItem = 0;
          yield item;
        }
        return;
      } catch (error) {
        if (error !== STARVED) throw error;
      }
      // Doubling the wait keeps the repeated tries at a long item linear in sum.
      const wanted = sinceItem + (sinceItem < EAGER ? 1 : Math.min(sinceItem, largest));
      largest = LARGEST_BATCH;
      batch = [];
      taken = 0;
      while (!ended && sinceItem < wanted) {
        const { done, value } = await stream.next();
        if (done) ended = true;
        else if (!isChunk(value)) throw new TypeError("a chunk must be a string or a Uint8Array");
        else {
          // Bytes are copied, because the stream may fill the same buffer again.
          batch.push(typeof value === "string" ? value : new Uint8Array(value));
          sinceItem += value.length;
        }
      }
    }
  } finally {
    await stream.return();
  }
}

async function* chunksOf(input: StreamInput): AsyncGenerator<Chunk, void, undefined> {
  if (isChunk(input)) yield input;
  else if (!("getReader" in input)) yield* input;
  else {
    const reader = input.getReader();
    try {
      for (let next = await reader.read(); !next.done; next = await reader.read()) {
        yield next.value as Chunk;
      }
    } finally {
      // Cancelling a stream that has failed would only repeat its error.
      await reader.cancel().catch(() => {});
      reader.releaseLock();
    }
  }
}
