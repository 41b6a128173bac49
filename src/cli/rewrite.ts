import { printable } from "../errors/printable.js";
import { Failure } from "../project/failure.js";
import { statOf } from "../project/files.js";
import { detectEncoding } from "../source/decoder.js";
import { type ReadOptions, wholeText } from "../textproto/options.js";
import { encode } from "./encode.js";
import { BadInput } from "./exit.js";
import { displayName, withFile } from "./input.js";
import { isTerminal, print, unlessClosed } from "./output.js";
import { replaceFile } from "./replace-file.js";

/** A file that is read whole, for a command that gives it a new text. */
interface Original {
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
export function deliver(
  { file, fileName, bytes, text, encoding }: Original,
  changed: string,
  write: boolean | undefined,
): void {
  if (write && changed === text) return;
  if (!write && isTerminal(1)) {
    unlessClosed(() => print(changed));
    return;
  }
  const name = printable(fileName);
  // If the text as it was does not give back the very same bytes, some would be lost.
  if (!bytes.equals(encode(text, encoding))) {
    throw new BadInput(`${name} cannot be written as ${encoding} without changing bytes`);
  }
  const encoded = encode(changed, encoding);
  if (!encoding.startsWith("utf-") && wholeText(encoded, { encoding }).text !== changed) {
    throw new BadInput(`${name} is in ${encoding}, which cannot hold the new text; use escapes`);
  }
  if (write) replaceFile(file, (sink) => sink(encoded));
  else unlessClosed(() => print(encoded));
}
