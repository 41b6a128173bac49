import { isProblem, type Problem, pastLimit } from "../errors/problem.js";
import type { Cursor } from "./dialect.js";

/** The exact value of an optional sign and digits, which are decimal or start with `0x` or `0o`. */
export function exactInteger(text: string, token: Cursor): number | bigint | Problem {
  const negative = text[0] === "-";
  const digits = negative || text[0] === "+" ? text.slice(1) : text;
  const limit = token.maxIntegerDigits;
  if (digits.length - (/^0[xo]/i.test(digits) ? 2 : 0) > limit) {
    return pastLimit("digits in an integer", limit, "maxIntegerDigits");
  }
  const rounded = Number(digits);
  const value = Number.isSafeInteger(rounded) ? rounded : BigInt(digits);
  return negative ? -value : value;
}

/** For `Dialect.value`, which has no way to return a problem: the result, or the problem thrown. */
export function orThrow<Value>(result: Value | Problem | undefined): Value {
  if (isProblem(result)) throw result;
  return result as Value;
}
