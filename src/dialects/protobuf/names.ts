import { codeAt, textOf } from "../chars.js";
import type { Cursor } from "../dialect.js";

const LONGEST_CACHED = 64;
const cache: string[] = /* @__PURE__ */ Array(4096).fill("");

/**
 * The text of an identifier. A file uses few names many times, and a string that has been a key
 * before is much faster to look up again than a new slice, so names are cached by their hash.
 */
export function nameOf(token: Cursor): string {
  const { text, start, end } = token;
  const slot = token.detail & (cache.length - 1);
  const cached = cache[slot];
  if (cached.length === end - start) {
    let i = 0;
    while (i < cached.length && codeAt(cached, i) === codeAt(text, start + i)) i++;
    if (i === cached.length) return cached;
  }
  if (end - start > LONGEST_CACHED) return textOf(token);
  // Using it as a key gives a string of its own; a slice would keep the whole input alive.
  cache[slot] = Object.keys({ __proto__: null, [textOf(token)]: 0 })[0];
  return cache[slot];
}
