import * as fs from "node:fs";
import { dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { printable } from "../errors/printable.js";
import { someOf } from "../errors/suggest.js";
import { attempt } from "./failure.js";

/** Matches the name of a text-format file. */
export const TEXT_FORMAT_FILE = /\.(?:txtpb|textproto|textpb|pbtxt|prototxt)$/i;

/** Matches the name of a ProtoJSON file. */
export const JSON_FILE = /\.json$/i;

/** Matches the name of a schema file. */
export const PROTO_FILE = /\.proto(?:devel)?$/i;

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

/** The bytes of a file. Throws a Failure. */
export function readBytes(path: string): Buffer {
  disk.onAccess?.(path, false);
  return attempt(`cannot read ${printable(shortPath(path))}`, () => fs.readFileSync(path));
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

/** The schema files below a folder, from at most `mostFolders`. Links to folders are not followed. */
export function schemaFilesBelow(top: string, mostFolders = Infinity): string[] {
  const files: string[] = [];
  const folders = [top];
  for (let i = 0; i < folders.length && i < mostFolders; i++) {
    disk.onAccess?.(folders[i], true);
    for (const entry of schemaEntriesOf(folders[i])) {
      const path = join(folders[i], entry.name);
      if (entry.isDirectory()) folders.push(path);
      else if (entry.isFile() || schemaFileAt(path)) files.push(path);
    }
  }
  return files.sort();
}

/** The entries of a folder that may be schema files, or hold some. */
export function schemaEntriesOf(folder: string): fs.Dirent[] {
  try {
    return fs
      .readdirSync(folder, { withFileTypes: true })
      .filter(
        (entry) =>
          !isPassedOver(entry.name) && (entry.isDirectory() || PROTO_FILE.test(entry.name)),
      );
  } catch {
    // What such a folder defines is unknown, which is an error where it is needed.
    return [];
  }
}
