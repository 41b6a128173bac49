// What a parser puts around a rule of its grammar: a count of depth, a name and a span.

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
  if (scanner.nestedAtToken !== scanner.consumed || scanner.depth < scanner.depthAtToken) {
    scanner.nestedAtToken = scanner.consumed;
    scanner.depthAtToken = scanner.depth;
  }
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
  const details = { code: "LIMIT_EXCEEDED", start: at?.start, end: at?.end };
  const { depth, depthAtToken, nestedAtToken, consumed } = scannerOf(t);
  const idle = nestedAtToken === consumed ? depth - depthAtToken : 0;
  // A few rules may well begin at one token, as a statement, its expression and its operand do.
  if (idle < Math.max(Math.min(limit, 10), 2)) return t.parseError(reason, details);
  const hint =
    "a rule calls itself before it has consumed a token; write such left recursion as a loop";
  return t.parseError(`${reason}, and nothing was consumed in the last ${idle}`, {
    ...details,
    hint,
  });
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

/**
 * Runs `parse`, and sets `start` and `end` in the object that it gives: the offsets from the current
 * token to the end of the last one that it consumed. `NEWLINE`, `INDENT` and `DEDENT` tokens at the
 * end are left out. A result of `undefined` or `null`, as of an optional rule, stays as it is.
 */
export function spanned<T extends AnyTokenizer, Result extends object | undefined | null>(
  t: T,
  parse: (t: T) => Result,
): Result extends object ? Result & { start: number; end: number } : Result;
export function spanned(
  t: AnyTokenizer,
  parse: (t: AnyTokenizer) => object | undefined | null,
): unknown {
  const scanner = scannerOf(t);
  const { start } = t;
  scanner.notesLayout = true;
  const node: { start?: number; end?: number } | undefined | null = parse(t);
  if (!node) return node;
  node.start = start;
  node.end = Math.max(scanner.endBeforeLayout(), start);
  return node;
}
