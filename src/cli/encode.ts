import { BAD_BYTE } from "../source/decoder.js";

/** Text as bytes again. Bytes that could not be decoded as UTF-8 come back as they were. */
export function encode(text: string, encoding: string): Uint8Array {
  if (encoding === "utf-16le") return Buffer.from(text, "utf16le");
  if (encoding === "utf-16be") return Buffer.from(text, "utf16le").swap16();
  if (encoding === "utf-8") {
    // Splitting on a group leaves what it matched at the odd indexes.
    const parts = text.split(/(\p{Cs})/u);
    return Buffer.concat(
      parts.map((part, i) =>
        i % 2 ? Buffer.of(part.charCodeAt(0) - BAD_BYTE) : Buffer.from(part),
      ),
    );
  }
  const table = encodingTable(encoding);
  return Buffer.from(
    text.replace(/[^\0-\x7f]/gu, (char) => table.get(char) ?? "?"),
    "latin1",
  );
}

/** JavaScript has no legacy encoders, so one is made by decoding all one- and two-byte codes. */
function encodingTable(encoding: string): Map<string, string> {
  const table = new Map<string, string>();
  const decoder = new TextDecoder(encoding);
  function learn(...bytes: number[]): boolean {
    const char = decoder.decode(Uint8Array.from(bytes), { stream: true }) + decoder.decode();
    if (char.includes("\ufffd")) return false;
    if (!table.has(char)) table.set(char, String.fromCharCode(...bytes));
    return true;
  }
  for (let lead = 0x80; lead <= 0xff; lead++) {
    if (!learn(lead)) for (let trail = 0x40; trail <= 0xff; trail++) learn(lead, trail);
  }
  return table;
}
