// The files that a command reads: finding them in folders, and reading each in chunks.
import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { join, sep } from "node:path";
import { printable } from "../../core/errors/printable.js";
import { attempt, Failure } from "../project/failure.js";
import {
  CHUNK,
  isFolder,
  isPassedOver,
  JSON_FILE,
  statOf,
  TEXT_FORMAT_FILE,
  walk,
} from "../project/files.js";
import type { Project } from "../project/project-file.js";
import type { Text } from "../project/text.js";
import type { Workspace } from "../project/workspace.js";
import { isTerminal, printError, whenReady } from "./output.js";
import type { Findings } from "./report.js";

/** Says whether a command should work on a file that it finds in a folder. */
type FileTest = (path: string, project: Project | undefined) => boolean;

/**
 * A file that is open for reading. `head` is its first chunk. `chunks` starts with that same chunk,
 * and can be gone through only once.
 */
export interface InputFile extends Text {
  readonly head: Uint8Array;
  readonly chunks: Iterable<Uint8Array>;
}

/**
 * Runs `action` on each file in `paths`, and on each wanted file below each folder in it. An error
 * with one file goes to `findings`, and does not stop the others. `foundIn` is the folder of
 * `paths` that the file was found in.
 *
 * A folder with no files to work on is reported. A file for which `action` returns `false` is not
 * counted as one.
 */
export async function forEachFile(
  paths: readonly string[],
  isWanted: FileTest,
  workspace: Workspace,
  findings: Findings,
  action: (file: string, foundIn: string | undefined) => Promise<unknown>,
): Promise<void> {
  for (const path of paths) {
    const foundIn = path !== "-" && isFolder(path) ? path : undefined;
    const all: Found[] =
      foundIn === undefined ? [{ path }] : await searchFolder(path, isWanted, workspace);
    let isEmpty = true;
    for (const { path: file, error } of all) {
      let counts = true;
      await findings.during(displayName(file), async () => {
        if (error) throw error;
        counts = (await action(file, foundIn)) !== false;
      });
      if (counts) isEmpty = false;
    }
    if (!isEmpty) continue;
    const message = `found no text-format files in ${printable(path)}`;
    if (workspace.choice.requireSchema) findings.error(new Failure(message, "input"));
    else findings.warning(message);
  }
}

/** A wanted file, or a folder and the reason why it cannot be searched. */
interface Found {
  readonly path: string;
  readonly error?: unknown;
}

/** The wanted files below a folder, in the order of a sorted tree. */
async function searchFolder(
  top: string,
  isWanted: FileTest,
  workspace: Workspace,
): Promise<Found[]> {
  const found: Found[] = [];
  for (const folder of walk(top)) {
    const { entries } = folder;
    folder.entries = [];
    try {
      const project = await workspace.projectOf(folder.path);
      if (folder.error) throw folder.error;
      for (const entry of entries) {
        const path = join(folder.path, entry.name);
        if (isPassedOver(entry.name) && !project?.names(entry.name)) continue;
        if (project?.excludes(path)) continue;
        if (entry.isDirectory()) folder.entries.push(entry);
        // A link that leads nowhere is kept, to be reported.
        else if (isWanted(path, project) && (statOf(path)?.isFile() ?? true)) found.push({ path });
      }
    } catch (error) {
      found.push({ path: folder.path, error });
    }
  }
  // With NUL for "/", the paths sort name by name: `a/z` comes before `a.txtpb`, because `a` does.
  const keyOf = ({ path }: Found): string => path.replaceAll(sep, "\0");
  return found.sort((a, b) => (keyOf(a) < keyOf(b) ? -1 : 1));
}

/** Whether a file is text format, going by its extension or by a rule of the project file. */
export function isText(path: string, project: Project | undefined): boolean {
  return holdsMessage(path, project) && !JSON_FILE.test(path);
}

/** Whether a file is text format, or JSON that its project names. */
export function holdsMessage(path: string, project: Project | undefined): boolean {
  return TEXT_FORMAT_FILE.test(path) || project?.ruleFor(path) !== undefined;
}

/** The name of a file in errors, which is `<stdin>` for "-". */
export function displayName(file: string): string {
  return file === "-" ? "<stdin>" : file;
}

/**
 * Opens a file, or standard input for "-", for as long as `use` runs. `isLive` is for a stream that
 * is converted as it arrives: each chunk then has whatever bytes are ready, and no progress line is
 * shown.
 */
export async function withFile<Result>(
  file: string,
  use: (input: InputFile) => Result | Promise<Result>,
  isLive = false,
): Promise<Result> {
  const [path, fileName] = [file === "-" ? undefined : file, displayName(file)];
  const doing = `cannot read ${printable(fileName)}`;
  const fd = file === "-" ? 0 : attempt(doing, () => openSync(file, "r"));
  const progress = progressOf(fileName, fd);
  const least = isLive ? 1 : CHUNK;
  function read(): Uint8Array {
    const chunk = Buffer.allocUnsafe(CHUNK);
    let length = 0;
    for (let got = 1; got > 0 && length < least; length += got) {
      got = attempt(doing, () =>
        whenReady(() => readSync(fd, chunk, length, CHUNK - length, null)),
      );
    }
    if (!isLive) progress.add(length);
    return chunk.subarray(0, length);
  }
  function* chunksFrom(first: Uint8Array): Iterable<Uint8Array> {
    try {
      let chunk = first;
      for (; chunk.length >= least; chunk = read()) yield chunk;
      yield chunk;
    } finally {
      progress.clear();
    }
  }
  try {
    const head = read();
    return await use({ path, fileName, head, chunks: chunksFrom(head) });
  } finally {
    if (file !== "-") closeSync(fd);
  }
}

/** Shows how far a long read has come, if standard error is a terminal. */
function progressOf(fileName: string, fd: number): { add(bytes: number): void; clear(): void } {
  let total = 0;
  let due = Date.now() + 1000;
  let isShown = false;
  return {
    add(bytes) {
      total += bytes;
      if (bytes < CHUNK || Date.now() < due) return;
      due = Date.now() + 200;
      if (!isTerminal(2)) return;
      const { size } = fstatSync(fd);
      const share = size > 0 ? ` (${Math.floor((100 * total) / size)}%)` : "";
      printError(`\r${printable(fileName)}: read ${Math.round(total / 1e6)} MB${share}\x1b[K`);
      isShown = true;
    },
    clear() {
      if (isShown) printError("\r\x1b[K");
    },
  };
}
