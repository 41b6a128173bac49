import { readdirSync } from "node:fs";
import { join } from "node:path";
import { printable } from "../errors/printable.js";
import { attempt } from "./failure.js";
import { isPassedOver, JSON_FILE, statOf, TEXT_FORMAT_FILE } from "./files.js";
import type { Project } from "./project-file.js";

/** Says which files of a folder a command is for. */
export type FileTest = (path: string, project: Project | undefined) => boolean;

/** The folders and the wanted files in a folder, sorted. Links to folders are not followed. */
export function entriesToVisit(
  folder: string,
  project: Project | undefined,
  isWanted: FileTest,
): string[] {
  const entries = attempt(`cannot read ${printable(folder)}`, () =>
    readdirSync(folder, { withFileTypes: true }),
  );
  const paths = entries.flatMap((entry) => {
    const path = join(folder, entry.name);
    if ((isPassedOver(entry.name) && !project?.names(entry.name)) || project?.excludes(path))
      return [];
    if (entry.isDirectory()) return path;
    // A link that leads nowhere is kept, to be reported.
    return isWanted(path, project) && (statOf(path)?.isFile() ?? true) ? path : [];
  });
  return paths.sort();
}

/** Whether a file is text format, by its name or by its project's word. */
export function isText(path: string, project: Project | undefined): boolean {
  return holdsMessage(path, project) && !JSON_FILE.test(path);
}

/** Whether a file is text format, or JSON that its project names. */
export function holdsMessage(path: string, project: Project | undefined): boolean {
  return TEXT_FORMAT_FILE.test(path) || project?.ruleFor(path) !== undefined;
}
