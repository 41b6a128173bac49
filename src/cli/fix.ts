import { dirname } from "node:path";
import { printable } from "../errors/printable.js";
import type { MessageOptions } from "../message/reading.js";
import { isFile, LIKELY_TEXT_FILE } from "../project/files.js";
import { fixAll, safeFixesOf } from "../project/fix.js";
import type { Text } from "../project/text.js";
import type { Workspace } from "../project/workspace.js";
import { checkSyntax } from "../textproto/diagnosis/index.js";
import { holdsMessage, withFile } from "./input.js";
import { warn } from "./report.js";
import { printOrRewrite, readOriginal } from "./rewrite.js";

/** Makes the safe fixes in a file, for `check --fix`, and says how many there were. */
export async function fixFile(
  file: Omit<Text, "head"> & { path: string },
  workspace: Workspace,
  given: MessageOptions,
): Promise<number> {
  const { path, fileName, isJson } = file;
  const options = { ...given, fileName };
  // A file with nothing to fix is never held whole. What is no file is refused below.
  if (isFile(path)) {
    const fixes = await withFile(path, ({ head, chunks }) =>
      safeFixesOf(workspace, { ...file, head, encoding: options.encoding }, chunks, options),
    );
    if (fixes.length === 0) return 0;
  }
  const original = await readOriginal(path, true, options);
  const { text, count } = await fixAll(workspace, file, original.text, options);

  // A `.proto` file or a program, given by a slip, has `//` and `=` too.
  const project = await workspace.projectOf(dirname(path)).catch(() => undefined);
  const isSure = isJson || holdsMessage(path, project) || LIKELY_TEXT_FILE.test(path);
  if (!isSure && checkSyntax(text, { ...options, maxErrors: 1 }).length > 0) {
    const why = "neither its name nor, after the fixes, its syntax is that of text format";
    warn(`${printable(path)} is left as it is, since ${why}`);
    return 0;
  }
  printOrRewrite(original, text, true);
  return count;
}
