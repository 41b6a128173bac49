import { quote } from "../../errors/printable.js";
import type { Problem } from "../../errors/problem.js";
import { skipChar } from "../chars.js";
import type { Cursor } from "../dialect.js";
import { badEscape, unclosedOnLine } from "../problems.js";
import type { Matcher } from "./compile.js";
import { mayReachEnd } from "./partial.js";

const UNFINISHED_ESCAPE = /\\(?:x\w?|u\w{0,3}|U\w{0,7}|u\{\w*)?$/;

/**
 * The problem of a character that no rule matches, if it opens a string: the first character that
 * none of the rules that can start there could have read.
 */
export function badString(token: Cursor, candidates: readonly Matcher[]): Problem | undefined {
  const { text, start } = token;
  const isQuote = "\"'`".includes(text[start]);
  const rules = candidates.filter((rule) => isQuote || rule.string || rule.kind === "STRING");
  const at = rules.reduce((most, { pattern }) => Math.max(most, reach(pattern, token)), start);
  if (at === start) return undefined;
  const closer = isQuote ? text[start] : "a closer";
  // Without a quote to go by, one character that fits is no sign of a string.
  if (!isQuote && at === start + 1 && /[\w\s]/.test(text[start])) return undefined;
  if (at === text.length) {
    return { code: "UNCLOSED_STRING", reason: `expected ${closer} to close the string` };
  }
  if (/[\r\n]/.test(text[at])) return unclosedOnLine(closer);
  const end = skipChar(text, at);
  const char = text.slice(at, end);
  const before = text.slice(start, at).replaceAll("\\\\", "  ");
  const [begun] = UNFINISHED_ESCAPE.exec(before.slice(-16)) ?? [];
  if (begun) return badEscape(begun + (char === closer ? "" : char), at - begun.length);
  if (char === closer || (text[at - 1] === closer && at > start + 1)) {
    return { code: "INVALID_VALUE", reason: "this string is not well formed", end };
  }
  const reason = `${quote(char)} is not allowed in this string`;
  return { code: "INVALID_CHARACTER", reason, start: at, end };
}

/** The end of the longest text at the token that could be the start of a match. */
function reach(pattern: RegExp, { text, start }: Cursor): number {
  const fits = (end: number) =>
    end <= text.length && mayReachEnd(pattern, text.slice(0, end), start);
  let end = start;
  let step = 1;
  for (; fits(end + step); step *= 2) end += step;
  for (; step >= 1; step /= 2) if (fits(end + step)) end += step;
  // Half a surrogate pair always fits.
  return skipChar(text, end - 1) > end ? end - 1 : end;
}
