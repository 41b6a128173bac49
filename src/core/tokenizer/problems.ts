// The problems that tokens have in more than one dialect.
import { clip, quote } from "../errors/printable.js";
import type { Problem } from "../errors/problem.js";

/** The problem of a token that starts like a number but is not a valid one, such as `1.2.3`. */
export function badNumber(text: string, hint?: string): Problem {
  return { code: "INVALID_NUMBER", reason: `${quote(text)} is not a valid number`, hint };
}

/** An escape, written at the index `start`, that has no meaning. */
export function badEscape(written: string, start: number): Problem {
  const reason = `${quote(written)} is not a valid escape`;
  return { code: "INVALID_ESCAPE", reason, start, end: start + written.length };
}

/** A NUL in a string, at the index `start`. */
export function unescapedNul(start: number): Problem {
  return { code: "INVALID_CHARACTER", reason: "a NUL must be written \\0", start, end: start + 1 };
}

/** A string that must close on its line, and does not. */
export function unclosedOnLine(closer: string): Problem {
  const reason = `expected ${closer} to close the string before the end of the line`;
  return { code: "UNCLOSED_STRING", reason };
}

/** The problem of a token whose `value` function threw `cause`. */
export function noValue(text: string, cause: unknown): Problem {
  const why = cause instanceof Error ? cause.message : String(cause);
  return { code: "INVALID_VALUE", reason: `${quote(text)} is not valid: ${clip(why, 200)}` };
}
