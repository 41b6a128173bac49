import type { AnyTokenizer } from "../tokenizer/tokenizer.js";

const depths = /* @__PURE__ */ new WeakMap<AnyTokenizer, number>();

/**
 * Runs `parse` one level deeper. With a call on each cycle of a grammar's rules, input that nests
 * past `limit` gets a ParseError and cannot overflow the stack.
 */
export function nested<T extends AnyTokenizer, Result>(
  t: T,
  parse: (t: T) => Result,
  limit = 100,
): Result {
  const depth = depths.get(t) ?? 0;
  if (depth >= limit) {
    const reason = `this nests too deeply: more than ${limit} levels`;
    throw t.parseError(reason, { code: "LIMIT_EXCEEDED" });
  }
  depths.set(t, depth + 1);
  try {
    return parse(t);
  } finally {
    depths.set(t, depth);
  }
}
