import { printable } from "../errors/printable.js";
import { detectEncoding } from "../source/decoder.js";
import { format } from "../textproto/format/format.js";
import { wholeText } from "../textproto/options.js";
import type { Call } from "./arguments.js";
import { encode } from "./encode.js";
import { Exit, Failure } from "./failure.js";
import { displayName, forEachFile, withFile } from "./input.js";
import { isTerminal, print } from "./output.js";
import { replaceFile } from "./replace-file.js";

/** `lookingat fmt`: prints files formatted, rewrites them, or lists those that would change. */
export function fmt({ files, flags, options }: Call): Promise<Exit> {
  if (flags.write && flags.check) throw new Failure("give --write or --check, not both");
  if (flags.write && files.includes("-")) {
    throw new Failure("--write needs a file, not standard input");
  }
  return forEachFile(files, async (file) => {
    const fileName = displayName(file);
    const bytes = await withFile(file, ({ chunks }) => Buffer.concat([...chunks]));
    const { text } = wholeText(bytes, { ...options, fileName });
    const formatted = format(text, { ...options, fileName });
    if (flags.check) {
      if (formatted !== text) print(`${printable(fileName)}\n`);
      return formatted === text ? Exit.Fine : Exit.BadInput;
    }
    if (!flags.write && isTerminal(1)) print(formatted);
    else if (!flags.write || formatted !== text) {
      const encoding = detectEncoding(bytes, options.encoding);
      // If the text as it was does not give back the very same bytes, some would be lost.
      if (!bytes.equals(encode(text, encoding))) {
        throw new Failure(
          `${printable(fileName)} cannot be written as ${encoding} without changing bytes`,
          Exit.BadInput,
        );
      }
      if (flags.write) replaceFile(file, (sink) => sink(encode(formatted, encoding)));
      else print(encode(formatted, encoding));
    }
    return Exit.Fine;
  });
}
