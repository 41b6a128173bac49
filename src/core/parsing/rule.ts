// Helpers that wrap one rule of a grammar: `nested` counts its depth, `expecting` names it in
// errors, and `spanned` records where it starts and ends.

import type { ParseError } from "../errors/parse-error.js";
import type { Span } from "../source/page.js";
import { type AnyTokenizer, scannerOf } from "../tokenizer/tokenizer.js";
import { Asked } from "../tokenizer/unexpected.js";

/**
 * Runs `parse` one level deeper, and throws a ParseError past `limit` levels. If every recursion in
 * a grammar passes through this function, deeply nested input cannot overflow the stack. `limit`
 * defaults to the option `recursionLimit`.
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

/**
 * The error for nesting deeper than `limit`. It points at the span `at`, or else at the current
 * token.
 */
export function tooDeep(t: AnyTokenizer, limit: number, at?: Span): ParseError {
  const reason = `this nests too deeply: more than ${limit} levels`;
  const details = { code: "LIMIT_EXCEEDED", start: at?.start, end: at?.end };
  const { depth, depthAtToken, nestedAtToken, consumed } = scannerOf(t);
  const idle = nestedAtToken === consumed ? depth - depthAtToken : 0;
  // `idle` is the number of levels that were entered at this token. A few are normal, since a
  // statement, its expression and its operand all start at one token. Many are a sign of left
  // recursion.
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
  // If an enclosing `expecting` began at this same token, errors use its label and not this one.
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
 * Runs `parse`, and sets `start` and `end` in the object that `parse` returns. They are the offsets
 * from the current token to the end of the last token that `parse` consumed, not counting
 * `NEWLINE`, `INDENT` and `DEDENT` tokens at the end. If `parse` returns `undefined` or `null`, as
 * an optional rule may, that is returned unchanged.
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
