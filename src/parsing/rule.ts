// What a parser puts around a rule of its grammar: a count of depth, and a name.
import type { AnyTokenizer } from "../tokenizer/tokenizer.js";
import { Asked } from "../tokenizer/unexpected.js";

/**
 * Runs `parse` one level deeper. With a call on each cycle of a grammar's rules, input that nests
 * past `limit` gets a ParseError and cannot overflow the stack. Default: the `recursionLimit`.
 */
export function nested<T extends AnyTokenizer, Result>(
  t: T,
  parse: (t: T) => Result,
  limit: number = t.scanner.recursionLimit,
): Result {
  const { scanner } = t;
  if (scanner.depth >= limit) {
    const reason = `this nests too deeply: more than ${limit} levels`;
    throw t.parseError(reason, { code: "LIMIT_EXCEEDED" });
  }
  scanner.depth++;
  try {
    return parse(t);
  } finally {
    scanner.depth--;
  }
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
  const { tried } = t.scanner;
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
