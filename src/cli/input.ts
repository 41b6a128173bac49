import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { printable } from "../errors/printable.js";
import { attempt } from "../project/failure.js";
import type { Text } from "../project/text.js";
import { isTerminal, say, whenReady } from "./output.js";

const CHUNK = 1 << 16;

/** What messages call a file. */
export function displayName(file: string): string {
  return file === "-" ? "<stdin>" : file;
}

/** An open file: its first chunk, and all its chunks, that one included, to be read once. */
interface OpenFile extends Text {
  readonly head: Uint8Array;
  readonly chunks: Iterable<Uint8Array>;
}

/** Opens a file, or standard input for "-", for as long as `use` runs. */
export async function withFile<Result>(
  file: string,
  use: (input: OpenFile) => Result | Promise<Result>,
): Promise<Result> {
  const doing = `cannot read ${printable(displayName(file))}`;
  const fd = file === "-" ? 0 : attempt(doing, () => openSync(file, "r"));
  const progress = new Progress(file, fd);
  function read(): Uint8Array {
    const chunk = Buffer.allocUnsafe(CHUNK);
    let length = 0;
    for (let got = 1; got > 0 && length < CHUNK; length += got) {
      got = attempt(doing, () =>
        whenReady(() => readSync(fd, chunk, length, CHUNK - length, null)),
      );
    }
    progress.add(length);
    return chunk.subarray(0, length);
  }
  function* chunksFrom(first: Uint8Array): Iterable<Uint8Array> {
    try {
      let chunk = first;
      for (; chunk.length === CHUNK; chunk = read()) yield chunk;
      yield chunk;
    } finally {
      progress.clear();
    }
  }
  try {
    const head = read();
    return await use({
      path: file === "-" ? undefined : file,
      fileName: displayName(file),
      head,
      chunks: chunksFrom(head),
    });
  } finally {
    if (file !== "-") closeSync(fd);
  }
}

/** Shows how far a long read has come, if standard error is a terminal. */
class Progress {
  readonly #file: string;
  readonly #fd: number;
  #bytes = 0;
  #due = Date.now() + 1000;
  #shown = false;

  constructor(file: string, fd: number) {
    this.#file = file;
    this.#fd = fd;
  }

  add(bytes: number): void {
    this.#bytes += bytes;
    if (bytes < CHUNK || Date.now() < this.#due) return;
    this.#due = Date.now() + 200;
    if (!isTerminal(2)) return;
    const { size } = fstatSync(this.#fd);
    const share = size > 0 ? ` (${Math.floor((100 * this.#bytes) / size)}%)` : "";
    say(
      `\r${printable(displayName(this.#file))}: read ${Math.round(this.#bytes / 1e6)} MB${share}\x1b[K`,
    );
    this.#shown = true;
  }

  clear(): void {
    if (this.#shown) say("\r\x1b[K");
  }
}
