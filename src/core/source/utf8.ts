const encoder = /* @__PURE__ */ new TextEncoder();
const decoder = /* @__PURE__ */ new TextDecoder("utf-8", { ignoreBOM: true });

/** Matches half of a surrogate pair, which no encoding can hold. */
export const LONE_SURROGATE = /[\ud800-\udfff]/u;

/** The UTF-8 bytes of a text. */
export function encodeUtf8(text: string): Uint8Array {
  return encoder.encode(text);
}

/** Writes the UTF-8 bytes of a code point at an index, and returns the index after them. */
export function putUtf8(bytes: Uint8Array, at: number, codePoint: number): number {
  const tail = codePoint < 0x80 ? 0 : codePoint < 0x800 ? 1 : codePoint < 0x10000 ? 2 : 3;
  bytes[at] = tail === 0 ? codePoint : (0xff80 >> tail) | (codePoint >> (6 * tail));
  for (let i = 1; i <= tail; i++) bytes[at + i] = 0x80 | ((codePoint >> (6 * (tail - i))) & 0x3f);
  return at + tail + 1;
}

/** The text of UTF-8 bytes. A byte order mark is kept, and bad bytes become U+FFFD. */
export function decodeUtf8(bytes: Uint8Array): string {
  return decoder.decode(bytes);
}

/** How many bytes the sequence that starts with `lead` takes. */
export function sequenceLength(lead: number): number {
  return lead < 0xc0 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
}

/** The index of the first byte at or after `from` that starts no valid sequence, or -1. */
export function findInvalidUtf8(bytes: Uint8Array, from = 0): number {
  for (let i = from; i < bytes.length; ) {
    const lead = bytes[i];
    if (lead < 0x80) {
      i++;
      continue;
    }
    const end = i + sequenceLength(lead);
    if (lead < 0xc2 || lead > 0xf4 || end > bytes.length) return i;
    // The second byte's range rules out overlong forms, surrogates and values past U+10FFFF.
    const lowest = lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80;
    const highest = lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf;
    if (bytes[i + 1] < lowest || bytes[i + 1] > highest) return i;
    for (let k = i + 2; k < end; k++) if (bytes[k] >> 6 !== 2) return i;
    i = end;
  }
  return -1;
}

/** The low byte of each UTF-16 unit. */
export function lowBytes(text: string): Uint8Array {
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

/** Joins byte arrays into a new one. */
export function concatBytes(parts: readonly Uint8Array[]): Uint8Array {
  const joined = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    joined.set(part, offset);
    offset += part.length;
  }
  return joined;
}
