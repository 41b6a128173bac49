// Makes the globs that `init` writes: as few and as plain as it can, to match some paths and none
// of some others.

import { groupsOf } from "../../../core/util/objects.js";
import { matcherOf } from "../project-file.js";

/**
 * How many of the commonest file names, and of the commonest words in them, are tried as a glob.
 */
const MOST_WORDS = 12;

/** Globs that match all of `paths` and none of `others`. Every path has "/" between its parts. */
export function globsFor(paths: readonly string[], others: readonly string[]): string[] {
  return groupsOf(paths, extensionOf).flatMap((group) => {
    const rivals = others.filter((path) => path.endsWith(extensionOf(group[0])));
    return cover(group, rivals);
  });
}

/**
 * Like `globsFor`, for paths that all have one extension. It takes the glob that matches the most
 * paths, and goes on with the rest. If no glob matches half of them, it treats each subfolder
 * apart.
 */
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

/**
 * Globs to try for some paths below a folder, the plainest first. `rivals` are the paths that must
 * not match.
 */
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

/**
 * The first folder of a path below `folder`: "b" for `a/b/c/x` below `a/`. It is "" for a file
 * directly in `folder`.
 */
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
