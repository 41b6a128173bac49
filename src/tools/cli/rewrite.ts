// Reading a file whole and giving it a new text, in the encoding that it had.
import { printable } from "../../core/errors/printable.js";
import { BAD_BYTE, detectEncoding } from "../../core/source/decoder.js";
import type { ReadOptions } from "../../protobuf/text/options.js";
import { wholeText } from "../../protobuf/text/whole-text.js";
import { Failure } from "../project/failure.js";
import { statOf } from "../project/files.js";
import { displayName, withFile } from "./input.js";
import { isTerminal, print, unlessClosed } from "./output.js";
import { fileWithBytes, replaceFile } from "./replace.js";

/** A file that is read whole, for a command that gives it a new text. */
export interface Original {
  readonly file: string;
  readonly fileName: string;
  readonly bytes: Buffer;
  readonly text: string;
  readonly encoding: string;
}

/** Reads a file. With `write`, it must be one that can be replaced. */
export async function readOriginal(
  file: string,
  write: boolean | undefined,
  options: ReadOptions,
): Promise<Original> {
  const fileName = displayName(file);
  if (write && statOf(file)?.isFile() === false) {
    throw new Failure(`cannot rewrite ${printable(fileName)}: it is not a regular file`);
  }
  const bytes = await withFile(file, ({ chunks }) => Buffer.concat([...chunks]));
  const { text } = wholeText(bytes, { ...options, fileName });
  return { file, fileName, bytes, text, encoding: detectEncoding(bytes, options.encoding) };
}

/** Prints a file's new text, or with `write` replaces the file, in the encoding that it had. */
export async function printOrRewrite(
  { file, fileName, bytes, text, encoding }: Original,
  changed: string,
  write: boolean | undefined,
): Promise<void> {
  if (write && changed === text) return;
  if (!write && isTerminal(1)) {
    unlessClosed(() => print(changed));
    return;
  }
  const name = printable(fileName);
  // Decoding can lose bytes: Shift_JIS has two codes for "≒", and only one is written back. So the
  // old text must encode to exactly the old bytes.
  if (!bytes.equals(encode(text, encoding))) {
    throw new Failure(`${name} cannot be written as ${encoding} without changing bytes`, "input");
  }
  const encoded = encode(changed, encoding);
  if (!encoding.startsWith("utf-") && wholeText(encoded, { encoding }).text !== changed) {
    throw new Failure(
      `${name} is in ${encoding}, which cannot hold the new text; use escapes`,
      "input",
    );
  }
  if (write) await replaceFile(fileWithBytes(file, bytes), (sink) => sink(encoded));
  else unlessClosed(() => print(encoded));
}

/** Text as bytes again. Bytes that could not be decoded as UTF-8 come back as they were. */
function encode(text: string, encoding: string): Uint8Array {
  if (encoding === "utf-16le") return Buffer.from(text, "utf16le");
  if (encoding === "utf-16be") return Buffer.from(text, "utf16le").swap16();
  if (encoding === "utf-8") {
    // The decoder keeps a bad byte as a lone surrogate. `split` puts those at the odd indexes.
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

/**
 * The bytes for each character in an encoding such as Shift_JIS. JavaScript can only decode those,
 * so the table is made by decoding every code of one and two bytes.
 */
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
