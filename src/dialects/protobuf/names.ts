import { codeAt, textOf } from "../chars.js";
import type { Cursor } from "../dialect.js";
import { codesOf } from "./codes.js";

/** The `detail` of a name is a hash of it, below this. */
export const enum Hash {
  Slots = 2048,
}

const names: string[] = /* @__PURE__ */ Array(Hash.Slots).fill("");

/** The length of the longest name that is cached. */
export const LONGEST_CACHED_NAME = 64;

/**
 * The text of an identifier. A file uses few names many times, and a string that has been a key
 * before is much faster to look up again than a new slice, so names are cached by their hash.
 */
export function nameOf(token: Cursor): string {
  const codes = codesOf(token);
  const { start, end, detail: slot } = token;
  const name = names[slot];
  let i = start;
  while (i < end && codeAt(name, i - start) === codes[i]) i++;
  if (i === end && name.length === end - start) return name;
  if (end - start > LONGEST_CACHED_NAME) return textOf(token);
  // A slice would keep the whole input alive.
  names[slot] = asKey(textOf(token));
  return names[slot];
}

/** The one copy of a text that the engine keeps for keys, which it compares by address. */
export function asKey(text: string): string {
  return Object.keys({ __proto__: null, [text]: 0 })[0];
}
