import { ParseError } from "../../core/errors/parse-error.js";
import { printable } from "../../core/errors/printable.js";

/**
 * An error that has no position in a text, such as a file that cannot be read. It is printed as one
 * line.
 */
export class Failure extends Error {
  /**
   * What is at fault, which decides the exit status: "call" for the arguments or the system, and
   * "input" for the content of a file. "closed pipe" means that the reader of our output has
   * stopped, as `head` does, which is no error.
   */
  readonly kind: "call" | "input" | "closed pipe";

  constructor(message: string, kind: Failure["kind"] = "call") {
    super(message);
    this.kind = kind;
  }
}

/**
 * An error that is reported to the user as a message. Any other kind of error is a bug in
 * lookingat.
 */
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

/** Whether a thrown value is a `UserError`. */
export function isUserError(error: unknown): error is UserError {
  return error instanceof ParseError || error instanceof Failure;
}

/**
 * The result of `action`. If that throws a `UserError`, the result is `undefined`, and `note` gets
 * the error.
 */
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
