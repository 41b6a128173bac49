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

/** Until this much input has come since the last item, the reader is run again after each chunk. */
const EAGER = 1024;

/**
 * The most input to collect before the reader is run again. This bounds the memory for a long
 * stretch with no item, such as comments.
 */
const LARGEST_BATCH = 1 << 24;

/**
 * Runs a synchronous reader on asynchronous input. `open` gets the chunks and returns the reader: a
 * function that gives the next item, or `undefined` at the end.
 *
 * When the chunks run out, `STARVED` is thrown through the reader, which is called again once more
 * have come. So the reader must be able to resume where it was. A reader that has had to undo the
 * same step twice calls `onStuck`, which lifts the limit of `LARGEST_BATCH` for the next batch.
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
      // The reader may have to read an unfinished item again at each try. Waiting until the input
      // since the last item has doubled keeps the total time linear.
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
