import { textOf } from "../chars.js";
import type { Cursor } from "../dialect.js";
import { codesOf } from "./codes.js";

const SLOTS = 2048;
const SLOT_SIZE = 64;
const names: string[] = /* @__PURE__ */ Array(SLOTS).fill("");
/** For each slot, the length of its name and then the characters. */
const spellings = /* @__PURE__ */ new Uint8Array(SLOTS * SLOT_SIZE);

/**
 * The text of an identifier. A file uses few names many times, and a string that has been a key
 * before is much faster to look up again than a new slice, so names are cached by their hash.
 */
export function nameOf(token: Cursor): string {
  const codes = codesOf(token);
  const { start, end } = token;
  const slot = token.detail & (SLOTS - 1);
  let at = slot * SLOT_SIZE;
  if (spellings[at] !== end - start) return cacheName(token, slot);
  for (let i = start; i < end; i++) if (spellings[++at] !== codes[i]) return cacheName(token, slot);
  return names[slot];
}

function cacheName(token: Cursor, slot: number): string {
  const name = textOf(token);
  if (name.length >= SLOT_SIZE) return name;
  spellings[slot * SLOT_SIZE] = name.length;
  spellings.set(codesOf(token).subarray(token.start, token.end), slot * SLOT_SIZE + 1);
  // A slice would keep the whole input alive.
  names[slot] = asKey(name);
  return names[slot];
}

/** The one copy of a text that the engine keeps for keys, which it compares by address. */
export function asKey(text: string): string {
  return Object.keys({ __proto__: null, [text]: 0 })[0];
}
