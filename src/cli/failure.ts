import { printable } from "../errors/printable.js";

/** The command's exit statuses. A higher one wins over a lower. */
export const enum Exit {
  Fine,
  BadInput,
  BadCall,
}

/** A problem that has no position, and is reported in one line. */
export class Failure extends Error {
  readonly status: Exit;

  constructor(message: string, status = Exit.BadCall) {
    super(message);
    this.status = status;
  }
}

const CAUSES: Record<string, string> = {
  ENOENT: "no such file or folder",
  EISDIR: "it is a folder, not a file",
  EACCES: "permission denied",
  ENOSPC: "the disk is full",
};

/** Runs `action`, and turns what it throws into a Failure that starts with `doing`. */
export function attempt<Result>(
  doing: string,
  action: () => Result,
  status = Exit.BadCall,
): Result {
  try {
    return action();
  } catch (error) {
    if (error instanceof Failure) throw error;
    const { code = "", message } = error as NodeJS.ErrnoException;
    throw new Failure(`${doing}: ${CAUSES[code] ?? printable(message.slice(0, 300))}`, status);
  }
}
