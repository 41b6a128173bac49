import { fstatSync, writeSync } from "node:fs";
import { printable } from "../../core/errors/printable.js";
import { attempt, Failure } from "../project/failure.js";

/** Takes the output, a piece at a time. */
export type Sink = (piece: string | Uint8Array) => void;

/**
 * Whether standard output or error is a terminal. `fstat` rules out files and pipes without loading
 * `node:tty`.
 */
export function isTerminal(fd: 1 | 2): boolean {
  return fstatSync(fd).isCharacterDevice() && require("node:tty").isatty(fd);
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
  try {
    for (let done = 0; done < bytes.length; ) done += whenReady(() => writeSync(fd, bytes, done));
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw code === "EPIPE" ? new Failure(message, "closed pipe") : error;
  }
}

/** Writes to standard output. On a terminal, control characters in text are shown as escapes. */
export function print(piece: string | Uint8Array): void {
  const safe =
    typeof piece === "string" && isTerminal(1)
      ? piece.replace(/(?:[^\t\r\n]|\r(?!\n)){1,999}/gu, printable)
      : piece;
  attempt("cannot write the output", () => writeAll(1, safe));
}

/** Writes to standard error. If that fails, there is nowhere left to say so. */
export function printError(text: string): void {
  try {
    writeAll(2, text);
  } catch {}
}

/**
 * Runs `printing`, and ignores a closed pipe. In `check . --json | head -1`, the exit status must
 * still say whether there were errors.
 */
export function unlessClosed(printing: () => void): void {
  try {
    printing();
  } catch (error) {
    if (!(error instanceof Failure && error.kind === "closed pipe")) throw error;
  }
}
