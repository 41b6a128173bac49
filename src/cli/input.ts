import { closeSync, fstatSync, openSync, readdirSync, readSync, statSync } from "node:fs";
import { join } from "node:path";
import { printable } from "../errors/printable.js";
import { attempt, type Exit } from "./failure.js";
import { isTerminal, say, whenReady } from "./output.js";
import { reportFailure, warn } from "./report.js";

const CHUNK = 1 << 16;

/** Matches the name of a text-format file. */
export const TEXT_FORMAT_FILE = /\.(?:txtpb|textproto|textpb|pbtxt|prototxt)$/i;

/** What messages call a file. */
export function displayName(file: string): string {
  return file === "-" ? "<stdin>" : file;
}

/** An open file: its first chunk, and all its chunks, that one included, to be read once. */
interface OpenFile {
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
    return await use({ head, chunks: chunksFrom(head) });
  } finally {
    if (file !== "-") closeSync(fd);
  }
}

/**
 * Runs `action` on each file, and on each text-format file below each folder, and returns the
 * worst status. A file that fails is reported and does not stop the others.
 */
export async function forEachFile(
  paths: string[],
  action: (file: string) => Promise<Exit>,
): Promise<Exit> {
  let worst = 0;
  let count = 0;
  const queue = paths.toReversed();
  for (let path = queue.pop(); path !== undefined; path = queue.pop()) {
    try {
      const inside = path === "-" ? undefined : entriesOf(path);
      if (!inside) count++;
      if (inside) for (const entry of inside.reverse()) queue.push(entry);
      else worst = Math.max(worst, await action(path));
    } catch (error) {
      worst = Math.max(worst, reportFailure(error));
    }
  }
  if (count === 0 && worst === 0) warn("found no text-format files");
  return worst;
}

/** What to visit in a folder, or `undefined` for a file. Links to folders are not followed. */
function entriesOf(path: string): string[] | undefined {
  return attempt(`cannot read ${printable(path)}`, () => {
    if (!statSync(path).isDirectory()) return undefined;
    const isFile = (name: string): boolean =>
      statSync(join(path, name), { throwIfNoEntry: false })?.isFile() ?? true;
    return readdirSync(path, { withFileTypes: true })
      .filter(({ name }) => !name.startsWith(".") && name !== "node_modules")
      .filter(
        (entry) => entry.isDirectory() || (TEXT_FORMAT_FILE.test(entry.name) && isFile(entry.name)),
      )
      .map(({ name }) => join(path, name))
      .sort();
  });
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
