import { textOf } from "../chars.js";
import type { Cursor } from "../dialect.js";
import { codesOf } from "./codes.js";

/** The bounds of the cache. The `detail` of a name is its slot. */
export const enum NameCache {
  Slots = 2048,
  LongestName = 64,
}

const cache: { name: string; spelling: Uint16Array }[] = /* @__PURE__ */ Array(NameCache.Slots);

/**
 * The text of an identifier. A file uses few names many times, and a string that has been a key
 * before is much faster to look up again than a new slice, so names are cached by their hash.
 */
export function nameOf(token: Cursor): string {
  const codes = codesOf(token);
  const { start, end, detail: slot } = token;
  const known = cache[slot];
  let i = start;
  if (known?.spelling.length === end - start)
    while (i < end && known.spelling[i - start] === codes[i]) i++;
  if (i === end) return known.name;
  if (end - start > NameCache.LongestName) return textOf(token);
  // A slice of the text would keep the whole input alive.
  cache[slot] = { name: asKey(textOf(token)), spelling: codes.slice(start, end) };
  return cache[slot].name;
}

/** The one copy of a text that the engine keeps for keys, which it compares by address. */
export function asKey(text: string): string {
  return Object.keys({ __proto__: null, [text]: 0 })[0];
}
