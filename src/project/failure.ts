import { printable } from "../errors/printable.js";

/** A problem that has no position, such as a file that cannot be read. It is told in one line. */
export class Failure extends Error {}

const CAUSES: Record<string, string> = {
  ENOENT: "no such file or folder",
  EISDIR: "it is a folder, not a file",
  EACCES: "permission denied",
  ENOSPC: "the disk is full",
};

/** Runs `action`, and turns what it throws into a Failure that starts with `doing`. */
export function attempt<Result>(doing: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    if (error instanceof Failure) throw error;
    const { code = "", message } = error as NodeJS.ErrnoException;
    throw new Failure(`${doing}: ${CAUSES[code] ?? printable(message.slice(0, 300))}`);
  }
}
