import { ParseError } from "../../core/errors/parse-error.js";
import { printable } from "../../core/errors/printable.js";

/** An error that has no position, such as a file that cannot be read. It is told in one line. */
export class Failure extends Error {
  /**
   * Where the fault lies: in the call or the system, or in the input. A closed pipe is no fault:
   * whoever reads the output has stopped, as `head` does.
   */
  readonly kind: "call" | "input" | "closed pipe";

  constructor(message: string, kind: Failure["kind"] = "call") {
    super(message);
    this.kind = kind;
  }
}

/** An error that is told to the user. Any other is a bug. */
export type UserError = ParseError | Failure;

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

/** Whether what was thrown is for the user. */
export function isUserError(error: unknown): error is UserError {
  return error instanceof ParseError || error instanceof Failure;
}

/** The result of `action`, or `undefined` if it throws an error for the user, which `note` gets. */
export function unlessFailed<Result>(
  action: () => Result,
  note?: (error: UserError) => void,
): Result | undefined {
  try {
    return action();
  } catch (error) {
    if (!isUserError(error)) throw error;
    note?.(error);
    return undefined;
  }
}
