import * as fs from "node:fs";
import { dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { printable } from "../../core/errors/printable.js";
import { someOf } from "../../core/errors/suggest.js";
import { attempt, type UserError } from "./failure.js";

/** Matches the name of a text-format file. */
export const TEXT_FORMAT_FILE = /\.(?:txtpb|textproto|textpb|pbtxt|prototxt)$/i;

/**
 * Matches the name of a file that is probably text format. `check` only warns of its mistakes until
 * the project file lists it.
 */
export const LIKELY_TEXT_FILE = /\.(?:pb\.txt|asciipb)$/i;

/**
 * Matches the files whose types `init` tries to guess: those of the two patterns above, and `.cfg`
 * and `.config` files, which count as text format only if they fit a known type.
 */
export const GUESSABLE_FILE = /* @__PURE__ */ new RegExp(
  `${TEXT_FORMAT_FILE.source}|${LIKELY_TEXT_FILE.source}|\\.(?:cfg|config)$`,
  "i",
);

/** Matches the name of a ProtoJSON file. */
export const JSON_FILE = /\.json$/i;

/** Matches the name of a schema file. */
export const PROTO_FILE = /\.proto(?:devel)?$/i;

/**
 * How many bytes of a file are read at a time. The first chunk is the file's head, where its header
 * is looked for.
 */
export const CHUNK = 1 << 16;

/**
 * A search for schemas that the user has not named stops after this many folders, as the root may
 * be a whole disk.
 */
export const MOST_FOLDERS = 20_000;

/**
 * A hook that is called before a path is read or tested, or with `isListed` before a folder is
 * listed. The language server sets it, to learn which paths it must watch.
 */
export const disk: { onAccess?: (path: string, isListed: boolean) => void } = {};

/** What a path leads to, if it can be reached. */
export function statOf(path: string): fs.Stats | undefined {
  disk.onAccess?.(path, false);
  try {
    return fs.statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** Whether a path leads to a regular file. */
export function isFile(path: string): boolean {
  return statOf(path)?.isFile() === true;
}

/** Whether a path leads to a folder. */
export function isFolder(path: string): boolean {
  return statOf(path)?.isDirectory() === true;
}

/**
 * The real path of the `.proto` file at a path, or `undefined` if there is none. A pipe does not
 * count, and nor does a link to a file with another extension, whose content an error could
 * otherwise show.
 */
export function schemaFileAt(path: string): string | undefined {
  const real = PROTO_FILE.test(path) && isFile(path) && fs.realpathSync.native(path);
  return real && PROTO_FILE.test(real) ? real : undefined;
}

/** A path with its symbolic links followed. A path that does not exist is only made absolute. */
export function realPathOf(path: string): string {
  return statOf(path) ? fs.realpathSync.native(path) : resolve(path);
}

/**
 * Resolves a ".." that comes after a symbolic link, and leaves any other path as it is. If `link`
 * leads to `real/sub`, the system takes `link/../x` for `real/x`, but `join` and `resolve` would
 * make it `x`.
 */
export function followLinkedParents(path: string): string {
  const [, way, rest] = /^(.*[^.\\/].*[\\/]\.\.)(?:[\\/](.*))?$/s.exec(path) ?? [];
  if (!way || realPathOf(way) === realPathOf(resolve(way))) return path;
  return join(shortPath(realPathOf(way)), rest ?? "");
}

/** The bytes of a file. Throws a Failure. */
export function readBytes(path: string): Buffer {
  disk.onAccess?.(path, false);
  return attempt(`cannot read ${printable(shortPath(path))}`, () => fs.readFileSync(path));
}

/** The bytes of a regular file, a chunk at a time, and at most `most` chunks. Throws a Failure. */
export function* chunksOf(path: string, most = Infinity): Iterable<Uint8Array> {
  const doing = `cannot read ${printable(shortPath(path))}`;
  const fd = attempt(doing, () => fs.openSync(path, "r"));
  try {
    for (let count = 0, length = CHUNK; count < most && length > 0; count++) {
      const chunk = Buffer.allocUnsafe(CHUNK);
      length = attempt(doing, () => fs.readSync(fd, chunk));
      yield chunk.subarray(0, length);
    }
  } finally {
    fs.closeSync(fd);
  }
}

/** The first chunk of a regular file, or the first few. Throws a Failure. */
export function headOf(path: string, chunks = 1): Uint8Array {
  return Buffer.concat([...chunksOf(path, chunks)]);
}

/** A folder and each one above it. */
export function foldersFrom(folder: string): string[] {
  const folders = [resolve(folder)];
  for (let last = folders[0]; dirname(last) !== last; folders.push(last)) last = dirname(last);
  return folders;
}

/** The path from a folder to something in it, with "/" between its parts; `undefined` if outside. */
export function pathBelow(folder: string, path: string): string | undefined {
  const way = relative(folder, path);
  const parts = way.split(sep);
  return parts[0] === ".." || isAbsolute(way) ? undefined : parts.join("/");
}

/**
 * A path for an error: relative to the working folder if it lies below that, and otherwise as it
 * is.
 */
export function shortPath(path: string): string {
  return (pathBelow(".", path) ?? path) || ".";
}

/** The short paths of the first few of some files, with commas between them, for an error. */
export function filesInWords(files: readonly string[]): string {
  return printable(someOf(files.map(shortPath)));
}

/** Whether a search of a folder passes over an entry with this name. */
export function isPassedOver(name: string): boolean {
  return name.startsWith(".") || name === "node_modules";
}

/** The files that a search has found, and whether it has looked in every folder. */
export interface Listing {
  readonly files: string[];
  readonly isComplete: boolean;
}

/** A folder that `walk` has come to. */
export interface Folder {
  readonly path: string;
  /** What is in it. `walk` goes on into the folders that the caller leaves in this list. */
  entries: fs.Dirent[];
  /** Why it cannot be read. It then has no entries. */
  readonly error?: UserError | undefined;
}

/** Lists a folder and then the folders below it, the nearest first. It follows no link to a folder. */
export function* walk(top: string): Iterable<Folder> {
  const queue = [top];
  for (const path of queue) {
    disk.onAccess?.(path, true);
    const folder = listFolder(path);
    yield folder;
    for (const entry of folder.entries) if (entry.isDirectory()) queue.push(join(path, entry.name));
  }
}

/** Lists one folder. */
export function listFolder(path: string): Folder {
  const list = (): fs.Dirent[] => fs.readdirSync(path, { withFileTypes: true });
  try {
    return { path, entries: attempt(`cannot read ${printable(path)}`, list) };
  } catch (error) {
    return { path, entries: [], error: error as UserError };
  }
}

/**
 * The entries of a folder that a search needs: its subfolders and the files whose names match, but
 * no hidden ones.
 */
export function entriesFor(names: RegExp, { entries }: Folder): fs.Dirent[] {
  return entries.filter(
    (entry) => !isPassedOver(entry.name) && (entry.isDirectory() || names.test(entry.name)),
  );
}

/**
 * The files below a folder whose names match, from at most `mostFolders` folders. A link counts
 * only if its target's name matches too. It skips folders that cannot be read, and each git clone
 * below `top` for which `isForeign` returns true.
 */
export function filesBelow(
  top: string,
  names: RegExp,
  mostFolders = Infinity,
  isForeign?: (clone: string) => boolean,
): Listing {
  const files: string[] = [];
  let count = 0;
  for (const folder of walk(top)) {
    if (++count > mostFolders) break;
    const isClone = count > 1 && folder.entries.some(({ name }) => name === ".git");
    folder.entries = isClone && isForeign?.(folder.path) ? [] : entriesFor(names, folder);
    for (const entry of folder.entries) {
      if (entry.isDirectory()) continue;
      const path = join(folder.path, entry.name);
      if (entry.isFile() || (isFile(path) && names.test(realPathOf(path)))) files.push(path);
    }
  }
  return { files: files.sort(), isComplete: count <= mostFolders };
}
