import { printable } from "../errors/printable.js";
import { Failure } from "../project/failure.js";
import { statOf } from "../project/files.js";
import { isText } from "../project/walk.js";
import { Workspace } from "../project/workspace.js";
import { detectEncoding } from "../source/decoder.js";
import { format } from "../textproto/format/format.js";
import { wholeText } from "../textproto/options.js";
import type { Call } from "./arguments.js";
import { encode } from "./encode.js";
import { BadInput, Exit } from "./exit.js";
import { Findings } from "./findings.js";
import { displayName, withFile } from "./input.js";
import { isTerminal, print, unlessClosed } from "./output.js";
import { replaceFile } from "./replace-file.js";
import { forEachFile } from "./walk.js";

/** `lookingat fmt`: prints files formatted, rewrites them, or lists those that would change. */
export async function fmt({ files, flags, options, schemas }: Call): Promise<Exit> {
  if (flags.write && flags.check) throw new Failure("give --write or --check, not both");
  if (flags.write && files.includes("-")) {
    throw new Failure("--write needs a file, not standard input");
  }
  const findings = new Findings();
  const show = (piece: string | Uint8Array): void => unlessClosed(() => print(piece));
  await forEachFile(files, isText, new Workspace(schemas), findings, async (file) => {
    const fileName = displayName(file);
    const name = printable(fileName);
    if (flags.write && statOf(file)?.isFile() === false) {
      throw new Failure(`cannot rewrite ${name}: it is not a regular file`);
    }
    const bytes = await withFile(file, ({ chunks }) => Buffer.concat([...chunks]));
    const { text } = wholeText(bytes, { ...options, fileName });
    const formatted = format(text, { ...options, fileName });
    if (formatted === text && (flags.check || flags.write)) return;
    if (flags.check) {
      findings.raise(Exit.BadInput);
      return show(`${name}\n`);
    }
    if (!flags.write && isTerminal(1)) return show(formatted);
    const encoding = detectEncoding(bytes, options.encoding);
    // If the text as it was does not give back the very same bytes, some would be lost.
    if (!bytes.equals(encode(text, encoding))) {
      throw new BadInput(`${name} cannot be written as ${encoding} without changing bytes`);
    }
    if (flags.write) replaceFile(file, (sink) => sink(encode(formatted, encoding)));
    else show(encode(formatted, encoding));
  });
  return findings.status;
}
