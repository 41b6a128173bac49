// When the main thread runs out of heap, V8 ends the process with a dump, and long before the
// machine has run out. A worker's heap can be as large as the machine, and its end is an event.
import { fstatSync } from "node:fs";
import { Failure } from "../project/failure.js";
import { statOf } from "../project/files.js";
import type { Exit } from "./exit.js";

/** Less input than this fits any heap, and is done before a worker would have started. */
const SMALL_INPUT = 1 << 20;

/** Whether a file, or standard input for "-", may be large. A pipe does not say. */
export function mayBeLarge(file: string): boolean {
  const stats = file === "-" ? fstatSync(0) : statOf(file);
  return stats !== undefined && (stats.isFile() ? stats.size > SMALL_INPUT : !stats.isDirectory());
}

/** Runs `command` on a heap of its own, by starting this program again in a worker. */
export async function onOwnHeap(command: () => Promise<Exit>): Promise<Exit> {
  const { isMainThread, Worker } = await import("node:worker_threads");
  if (!isMainThread) return command().catch((error) => Promise.reject(explained(error)));
  const { totalmem } = await import("node:os");
  const memory = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  // The rest is for the bytes of the input and the output, which lie outside the heap.
  const resourceLimits = { maxOldGenerationSizeMb: (0.6 * memory) / 2 ** 20 };
  return new Promise((resolve, reject) => {
    new Worker(process.argv[1], { argv: process.argv.slice(2), resourceLimits })
      .on("exit", resolve)
      .on("error", (error) => reject(explained(error)));
  });
}

function explained(error: NodeJS.ErrnoException): Error {
  const isTooLarge =
    error instanceof RangeError &&
    /allocation failed|Invalid (?:\w+ )+length|exceeded/i.test(error.message);
  if (!isTooLarge && error.code !== "ERR_WORKER_OUT_OF_MEMORY") return error;
  return new Failure(`there is not enough memory for this input (${error.message})`);
}
