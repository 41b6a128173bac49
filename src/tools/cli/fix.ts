import { dirname } from "node:path";
import { printable } from "../../core/errors/printable.js";
import type { MessageOptions } from "../../protobuf/message/reading.js";
import { readHeader } from "../../protobuf/text/header.js";
import { isFile, LIKELY_TEXT_FILE } from "../project/files.js";
import { fixAll, hasFixes } from "../project/fix.js";
import type { Text } from "../project/text.js";
import type { Workspace } from "../project/workspace.js";
import { holdsMessage, withFile } from "./input.js";
import { printOrRewrite, readOriginal } from "./rewrite.js";

/**
 * Makes the safe fixes in a file, for `check --fix`, and says how many there were. `hasForm` says
 * that the user has named its form.
 */
export async function fixFile(
  file: Omit<Text, "head"> & { path: string },
  workspace: Workspace,
  given: MessageOptions,
  hasForm: boolean,
): Promise<number> {
  const { path, fileName } = file;
  const options = { ...given, fileName };
  // A file with nothing to fix is never held whole. What is no file is refused below.
  if (isFile(path)) {
    const isFixable = await withFile(path, ({ head, chunks }) =>
      hasFixes(workspace, { ...file, head, encoding: options.encoding }, chunks, options),
    );
    if (!isFixable) return 0;
  }
  const original = await readOriginal(path, true, options);
  const { text, count } = await fixAll(workspace, file, original.text, options);
  if (count === 0) return 0;

  // A program or a `.proto` file that is named by a slip, as in `--fix *`, has `//` and `=` too.
  const fixed = { ...file, head: text };
  if (!hasForm && !(await isDeclared(fixed, workspace))) {
    const { against, errors } = await workspace.check(fixed, text, options);
    if (against !== "schema" || errors.length > 0) {
      const why = "nothing shows that it is text format; if it is, add --from text";
      workspace.choice.onWarning(`${printable(path)} is left as it is, since ${why}`);
      return 0;
    }
  }
  await printOrRewrite(original, text, true);
  return count;
}

/** Whether a file holds a message by its name, its header or its project's word. */
async function isDeclared(file: Text & { path: string }, workspace: Workspace): Promise<boolean> {
  const { path, head, isJson } = file;
  if (isJson || LIKELY_TEXT_FILE.test(path) || readHeader(head, {}).length > 0) return true;
  return holdsMessage(path, await workspace.projectOf(dirname(path)).catch(() => undefined));
}
