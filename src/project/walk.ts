import { readdirSync } from "node:fs";
import { join } from "node:path";
import { printable } from "../errors/printable.js";
import { attempt } from "./failure.js";
import { isPassedOver, statOf, TEXT_FORMAT_FILE } from "./files.js";
import type { Project } from "./project-file.js";

/** The text-format files and the folders in a folder, sorted. Links to folders are not followed. */
export function entriesToVisit(folder: string, project: Project | undefined): string[] {
  const entries = attempt(`cannot read ${printable(folder)}`, () =>
    readdirSync(folder, { withFileTypes: true }),
  );
  const paths = entries.flatMap((entry) => {
    const path = join(folder, entry.name);
    if ((isPassedOver(entry.name) && !project?.names(entry.name)) || project?.excludes(path))
      return [];
    if (entry.isDirectory()) return path;
    // A link that leads nowhere is kept, to be reported.
    return isText(path, project) && (statOf(path)?.isFile() ?? true) ? path : [];
  });
  return paths.sort();
}

/** Whether a file is text format, by its name or by its project's word. */
export function isText(path: string, project: Project | undefined): boolean {
  return (
    TEXT_FORMAT_FILE.test(path) || (project?.ruleFor(path) !== undefined && !/\.json$/i.test(path))
  );
}
