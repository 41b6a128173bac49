// What a parser puts around a rule of its grammar: a count of depth, and a name.

import type { ParseError } from "../errors/parse-error.js";
import type { Span } from "../source/page.js";
import { type AnyTokenizer, scannerOf } from "../tokenizer/tokenizer.js";
import { Asked } from "../tokenizer/unexpected.js";

/**
 * Runs `parse` one level deeper. With a call on each cycle of a grammar's rules, input that nests
 * past `limit` gets a ParseError and cannot overflow the stack. Default: the `recursionLimit`.
 */
export function nested<T extends AnyTokenizer, Result>(
  t: T,
  parse: (t: T) => Result,
  limit: number = scannerOf(t).recursionLimit,
): Result {
  const scanner = scannerOf(t);
  if (scanner.depth >= limit) throw tooDeep(t, limit);
  scanner.depth++;
  try {
    return parse(t);
  } finally {
    scanner.depth--;
  }
}

/** The error for more levels than a limit allows, at the current token or in a span. */
export function tooDeep(t: AnyTokenizer, limit: number, at?: Span): ParseError {
  const reason = `this nests too deeply: more than ${limit} levels`;
  return t.parseError(reason, { code: "LIMIT_EXCEEDED", start: at?.start, end: at?.end });
}

/**
 * Runs `parse`. An error at its first token says that `label` was expected, such as
 * `an expression`, in place of all that the rule tried there.
 */
export function expecting<T extends AnyTokenizer, Result>(
  t: T,
  label: string,
  parse: (t: T) => Result,
): Result {
  const { tried } = scannerOf(t);
  // Of rules that begin at one token, the outermost gives the name.
  if (tried.hiding) return parse(t);
  tried.add(Asked.ByName, label);
  tried.hiding = Asked.Unlisted;
  try {
    return parse(t);
  } finally {
    tried.hiding = 0;
  }
}
