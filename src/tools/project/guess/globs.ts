// Few and plain globs that match some paths, and none of some others.

import { groupsOf } from "../../../core/util/objects.js";
import { matcherOf } from "../project-file.js";

/** Only the commonest words of some file names are tried in a glob. */
const MOST_WORDS = 12;

/** Globs that match all of `paths` and none of `others`. Every path has "/" between its parts. */
export function globsFor(paths: readonly string[], others: readonly string[]): string[] {
  return groupsOf(paths, extensionOf).flatMap((group) => {
    const rivals = others.filter((path) => path.endsWith(extensionOf(group[0])));
    return cover(group, rivals);
  });
}

/** The same, for paths with one extension. If no glob matches half of them, it goes folder by folder. */
function cover(paths: readonly string[], others: readonly string[]): string[] {
  if (paths.length <= 1) return paths.map(escaped);
  const folder = commonFolder(paths);
  const rivals = others.filter((path) => path.startsWith(folder));
  let best = { glob: "", left: paths };
  for (const glob of candidates(folder, paths, rivals)) {
    const matches = matcherOf([glob]);
    if (rivals.some((path) => matches(path))) continue;
    const left = paths.filter((path) => !matches(path));
    if (left.length < best.left.length) best = { glob, left };
    if (left.length === 0) break;
  }
  const groups = groupsOf(paths, (path) => subfolderOf(folder, path));
  const covered = paths.length - best.left.length;
  if (covered >= 2 && (groups.length === 1 || covered >= best.left.length)) {
    return [best.glob, ...cover(best.left, rivals)];
  }
  return groups.length > 1 ? groups.flatMap((group) => cover(group, rivals)) : paths.map(escaped);
}

/** Globs that may tell some paths from their rivals in a folder, the plainest first. */
function* candidates(
  folder: string,
  paths: readonly string[],
  rivals: readonly string[],
): Iterable<string> {
  const subfolders = (some: readonly string[]): string[] =>
    [...new Set(some.map((path) => subfolderOf(folder, path)))].filter(Boolean);
  const [own, mixed] = [subfolders(paths), subfolders(rivals)];
  for (const name of namePatterns(paths, rivals)) {
    yield `${escaped(folder)}${own.length > 0 ? "**/" : ""}${name}`;
  }
  if (mixed.length > 0 && own.length > 2 * mixed.length + 1) {
    yield `${escaped(folder)}!(${mixed.map(escaped).join("|")})/**/*${escaped(extensionOf(paths[0]))}`;
  }
}

/** Globs for a file's name, the plainest first. */
function* namePatterns(paths: readonly string[], rivals: readonly string[]): Iterable<string> {
  const extension = escaped(extensionOf(paths[0]));
  const names = commonest(paths.map(nameOf));
  if (names.length > 1) yield `*${extension}`;
  yield* names.map(escaped);
  for (const word of wordsOf(paths)) {
    yield* [`*${word}${extension}`, `${word}*${extension}`, `*${word}*${extension}`];
  }
  for (const word of wordsOf(rivals)) yield `!(*${word}*)${extension}`;
}

function wordsOf(paths: readonly string[]): string[] {
  const stemOf = (path: string): string => nameOf(path).slice(0, -extensionOf(path).length);
  return commonest(paths.flatMap((path) => stemOf(path).match(/[a-z]{3,}/gi) ?? []));
}

function commonest(items: readonly string[]): string[] {
  const groups = groupsOf(items, (item) => item).sort((a, b) => b.length - a.length);
  return groups.slice(0, MOST_WORDS).map(([item]) => item);
}

/** The deepest folder that holds all of some paths, with its last "/". */
function commonFolder(paths: readonly string[]): string {
  let folder = paths[0].replace(/[^/]*$/, "");
  for (const path of paths) {
    while (!path.startsWith(folder)) folder = folder.replace(/[^/]*\/$/, "");
  }
  return folder;
}

/** The name of the folder in `folder` that a path leads through, or "" if it is a file of that. */
function subfolderOf(folder: string, path: string): string {
  return path.slice(folder.length, Math.max(path.indexOf("/", folder.length), 0));
}

function nameOf(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

function extensionOf(path: string): string {
  return /(?:\.pb)?\.\w+$/.exec(path)?.[0] ?? "";
}

function escaped(path: string): string {
  return path.replace(/[\\*?[\]{}()!|+@^$"]/g, "\\$&");
}
