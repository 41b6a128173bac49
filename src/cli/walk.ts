import { printable } from "../errors/printable.js";
import { statOf } from "../project/files.js";
import { entriesToVisit, type FileTest } from "../project/walk.js";
import type { Workspace } from "../project/workspace.js";
import { BadInput } from "./exit.js";
import type { Findings } from "./findings.js";
import { displayName } from "./input.js";
import { warn } from "./report.js";

/** Whether an argument is a folder. */
export function isFolder(path: string): boolean {
  return path !== "-" && statOf(path)?.isDirectory() === true;
}

/**
 * Runs `action` on each file, and on each wanted file below each folder. What one file throws
 * goes to `findings`, and does not stop the others.
 */
export async function forEachFile(
  paths: readonly string[],
  isWanted: FileTest,
  workspace: Workspace,
  findings: Findings,
  action: (file: string) => Promise<void>,
): Promise<void> {
  /** Says whether there was anything to do. */
  async function visit(path: string): Promise<boolean> {
    let hasFiles = !isFolder(path);
    const isFine = await findings.during(displayName(path), async () => {
      if (hasFiles) return action(path);
      for (const entry of entriesToVisit(path, await workspace.projectOf(path), isWanted)) {
        if (await visit(entry)) hasFiles = true;
      }
    });
    return hasFiles || !isFine;
  }

  for (const path of paths) {
    if (await visit(path)) continue;
    const message = `found no text-format files in ${printable(path)}`;
    if (workspace.choice.requireSchema) findings.error(new BadInput(message));
    else warn(message);
  }
}
