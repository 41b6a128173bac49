import * as fs from "node:fs";
import { dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { printable } from "../../core/errors/printable.js";
import { someOf } from "../../core/errors/suggest.js";
import { attempt, type UserError } from "./failure.js";

/** Matches the name of a text-format file. */
export const TEXT_FORMAT_FILE = /\.(?:txtpb|textproto|textpb|pbtxt|prototxt)$/i;

/** Matches the name of a file that is most likely text format too. Until that is declared, it is a guess. */
export const LIKELY_TEXT_FILE = /\.(?:pb\.txt|asciipb)$/i;

/** Matches all those, and the name of a file that is text format only if it reads as a known type. */
export const GUESSABLE_FILE = /* @__PURE__ */ new RegExp(
  `${TEXT_FORMAT_FILE.source}|${LIKELY_TEXT_FILE.source}|\\.(?:cfg|config)$`,
  "i",
);

/** Matches the name of a ProtoJSON file. */
export const JSON_FILE = /\.json$/i;

/** Matches the name of a schema file. */
export const PROTO_FILE = /\.proto(?:devel)?$/i;

/** How many bytes of a text are read at a time. The first so many are its head. */
export const CHUNK = 1 << 16;

/** What nobody has asked for is not worth a search of a whole disk. */
export const MOST_FOLDERS = 20_000;

/** Hears of each path before it is looked at, and whether that is to list a folder. */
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

/** The real path of a schema file. A pipe, or a link to some other kind of file, is none. */
export function schemaFileAt(path: string): string | undefined {
  const real = PROTO_FILE.test(path) && isFile(path) && fs.realpathSync.native(path);
  return real && PROTO_FILE.test(real) ? real : undefined;
}

/** A path with its links followed, as far as it exists. */
export function realPathOf(path: string): string {
  return statOf(path) ? fs.realpathSync.native(path) : resolve(path);
}

/**
 * The same path, unless a ".." in it follows a link. The system then goes up from where the link
 * leads, but `join` and `resolve` would strike out both.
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

/** A path as messages give it: from the working folder, if it lies in that. */
export function shortPath(path: string): string {
  return (pathBelow(".", path) ?? path) || ".";
}

/** Some files, for a message. */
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

/** The entries that a search for some names goes on with: those that match, and the folders. */
export function entriesFor(names: RegExp, { entries }: Folder): fs.Dirent[] {
  return entries.filter(
    (entry) => !isPassedOver(entry.name) && (entry.isDirectory() || names.test(entry.name)),
  );
}

/**
 * The files below a folder whose names match, from at most `mostFolders`. A link counts only if it
 * leads to such a file. A folder that cannot be read counts as empty, and so does a clone
 * below `top` that `isForeign`.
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
