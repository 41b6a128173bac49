import type { Problem } from "../../errors/problem.js";
import { textOf } from "../chars.js";
import type { Cursor } from "../dialect.js";
import { noValue } from "../problems.js";
import type { Matcher } from "./compile.js";
import { Rejection } from "./reject.js";

/** The cursor's `memo`: the value that the last scan made, until it is asked for. */
interface Made {
  matcher: Matcher | undefined;
  start: number;
  value: unknown;
}

/** The value of a token that a rule made. Throws what the rule throws. */
export function ruleValue(matcher: Matcher, token: Cursor): unknown {
  const { value, string, pattern } = matcher;
  if (!value && !string) return textOf(token);
  const made = token.memo as Made | undefined;
  if (made?.matcher === matcher && made.start === token.start) {
    made.matcher = undefined;
    return made.value;
  }
  const text = textOf(token);
  if (!value) return string?.(text) ?? text;
  pattern.lastIndex = token.start;
  return value(
    text,
    (matcher.wantsGroups ? pattern.exec(token.text) : undefined) as RegExpExecArray,
  );
}

/** Makes the value of the token just scanned, and says whether its rule rejects it. */
export function isRejected(matcher: Matcher, token: Cursor): boolean {
  try {
    const value = ruleValue(matcher, token);
    if (matcher.value) matcher.string?.(textOf(token));
    token.memo = { matcher, start: token.start, value } satisfies Made;
    return false;
  } catch (cause) {
    // Anything else that `value` throws is an error only for whoever asks for the value.
    return cause instanceof Rejection || !matcher.value;
  }
}

/** Why a rule gives its token no value, if it gives none. */
export function valueProblem(matcher: Matcher, token: Cursor): Problem | undefined {
  try {
    ruleValue(matcher, token);
    matcher.string?.(textOf(token));
    return undefined;
  } catch (cause) {
    return problemOf(cause, token);
  }
}

/** The problem for what a rule's function threw. */
export function problemOf(cause: unknown, token: Cursor): Problem {
  return cause instanceof Rejection ? cause.problemAt(token) : noValue(textOf(token), cause);
}
