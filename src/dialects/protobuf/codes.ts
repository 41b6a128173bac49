import { codeAt } from "../chars.js";
import type { Cursor } from "../dialect.js";

/**
 * The cursor's text as an array of character codes, with a NUL after the last. Scanning that is
 * twice as fast as `charCodeAt`, which must work out each time how V8 stores the string.
 */
export function codesOf(cursor: Cursor): Uint16Array {
  cursor.memo ??= toCodes(cursor.text);
  return cursor.memo as Uint16Array;
}

/** Short texts share a block, since getting memory takes longer than reading them. */
const BLOCK = 1 << 17;
let block: Buffer | undefined;
let used = BLOCK;

function toCodes(text: string): Uint16Array {
  const { length } = text;
  const size = 2 * length + 2;
  // Buffer, where there is one, makes the copy at the speed of memory.
  if (used + size > BLOCK) {
    block = globalThis.Buffer?.alloc(Math.max(size, BLOCK));
    used = 0;
  }
  const codes = block
    ? new Uint16Array(block.buffer, used, length + 1)
    : new Uint16Array(length + 1);
  block?.write(text, used, "utf16le");
  used += size;
  // The test also catches a big-endian machine.
  block?.write("\x01", used - 2, "utf16le");
  if (codes[length] !== 1) for (let i = 0; i < length; i++) codes[i] = codeAt(text, i);
  codes[length] = 0;
  if (used > BLOCK) block = undefined;
  return codes;
}
