import { fstatSync, writeSync } from "node:fs";
import { printable } from "../errors/printable.js";
import { Failure } from "./failure.js";

/** Thrown when whoever reads the output has stopped, as `head` does. */
export class ClosedPipe extends Error {}

/** Takes the output, a piece at a time. */
export type Sink = (piece: string | Uint8Array) => void;

const BLOCK = 1 << 16;

/** Whether a standard stream is a terminal. Most are files or pipes, which is quicker to ask. */
export function isTerminal(fd: 1 | 2): boolean {
  return (
    fstatSync(fd).isCharacterDevice() && (fd === 1 ? process.stdout : process.stderr).isTTY === true
  );
}

/** Runs a read or a write, waiting as long as a non-blocking descriptor is not ready. */
export function whenReady(transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
    }
  }
}

/** Writes all of a piece to a descriptor. */
export function writeAll(fd: number, piece: string | Uint8Array): void {
  const bytes = typeof piece === "string" ? Buffer.from(piece) : piece;
  for (let done = 0; done < bytes.length; ) done += whenReady(() => writeSync(fd, bytes, done));
}

/** Writes to standard output. On a terminal, control characters in text are shown as escapes. */
export function print(piece: string | Uint8Array): void {
  const safe =
    typeof piece === "string" && isTerminal(1)
      ? piece.replace(/(?:[^\t\r\n]|\r(?!\n)){1,999}/gu, printable)
      : piece;
  try {
    writeAll(1, safe);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw code === "EPIPE" ? new ClosedPipe() : new Failure(`cannot write the output: ${message}`);
  }
}

/** Writes to standard error. If that fails, there is nowhere left to say so. */
export function say(text: string): void {
  try {
    writeAll(2, text);
  } catch {}
}

/** Passes many small pieces on as a few large ones. */
export function inBlocks(pieces: Iterable<string>, sink: Sink): void {
  let block = "";
  for (const piece of pieces) {
    block += piece;
    if (block.length < BLOCK) continue;
    sink(block);
    block = "";
  }
  sink(block);
}
