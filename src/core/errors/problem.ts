import type { Position } from "../source/page.js";
import type { ErrorCode, ErrorDetails } from "./parse-error.js";
import { inWords } from "./printable.js";

/** What is wrong with a token. Dialects return one, and the tokenizer makes the error. */
export interface Problem {
  readonly code: ErrorCode;
  readonly reason: string;
  /** The part of the token to blame, as indexes into the cursor's text. Default: all of it. */
  readonly start?: number;
  readonly end?: number;
  readonly hint?: string | undefined;
  /** @internal The option that `reason` tells the user to set, if there is one. */
  readonly option?: ErrorDetails["option"];
}

/** Whether the result of reading a literal is a problem. */
export function isProblem(result: unknown): result is Problem {
  return typeof result === "object" && result !== null && "reason" in result;
}

/**
 * The parts of the error for a bracket that is not closed. `wanted` is the words after "expected",
 * such as `"]" to close the "[" at line 1, column 4`, and `related` marks the opener.
 */
export function missingCloser(
  opener: string,
  start: number,
  position: Position,
): [wanted: string, related: ErrorDetails["related"]] {
  const closer = ")]}>"["([{<".indexOf(opener)];
  const wanted = `"${closer}" to close the "${opener}" at ${inWords(position)}`;
  return [wanted, [{ start, end: start + 1, label: "opened here" }]];
}

/** The problem of passing a limit, naming the option that sets it. */
export function pastLimit(what: string, limit: number, option: string): Problem {
  const reason = `more than ${limit} ${what} (the limit is ${option})`;
  return { code: "LIMIT_EXCEEDED", reason, option: { name: option, words: option } };
}
