import { format } from "../../protobuf/formatter/format.js";
import { Workspace } from "../project/workspace.js";
import type { Call } from "./arguments.js";
import { nameAtLineStart } from "./github.js";
import { forEachFile, isText } from "./input.js";
import { Exit, printReport } from "./report.js";
import { printOrRewrite, readOriginal } from "./rewrite.js";

/** `lookingat fmt`: prints files formatted, rewrites them, or lists those that would change. */
export async function fmt({ files, flags, options, schemas, findings }: Call): Promise<Exit> {
  await forEachFile(files, isText, new Workspace(schemas), findings, async (file) => {
    const original = await readOriginal(file, flags.write, options);
    const { text, fileName } = original;
    const formatted = format(text, { ...options, fileName });
    if (!flags.check) await printOrRewrite(original, formatted, flags.write);
    else if (formatted !== text) {
      findings.raise(Exit.BadInput);
      printReport(`${nameAtLineStart(fileName)}\n`);
    }
  });
  return findings.status;
}
