import type { Cursor } from "../dialect.js";

/**
 * The cursor's text as an array of character codes, with a NUL after the last. Scanning that is
 * twice as fast as `charCodeAt`, which must work out each time how V8 stores the string.
 */
export function codesOf(cursor: Cursor): Uint16Array {
  cursor.memo ??= toCodes(cursor.text);
  return cursor.memo as Uint16Array;
}

function toCodes(text: string): Uint16Array {
  const { length } = text;
  // Buffer, where there is one, makes the copy at the speed of memory.
  const bytes = globalThis.Buffer?.allocUnsafe(2 * length + 2);
  const codes = bytes
    ? new Uint16Array(bytes.buffer, bytes.byteOffset, length + 1)
    : new Uint16Array(length + 1);
  bytes?.write(text, "utf16le");
  // The test also catches a big-endian machine.
  bytes?.writeUInt16LE(1, 2 * length);
  if (codes[length] !== 1) for (let i = 0; i < length; i++) codes[i] = text.charCodeAt(i);
  codes[length] = 0;
  return codes;
}
