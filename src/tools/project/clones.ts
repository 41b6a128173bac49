// Where a git clone starts, and whether two of them hold the same repository.
import { dirname, join, resolve } from "node:path";
import { unlessFailed } from "./failure.js";
import { foldersFrom, isFile, pathBelow, readBytes, realPathOf, statOf } from "./files.js";

/** The top of the git clone that a folder is in, if it is in one. A worktree and a submodule count. */
export function cloneAround(folder: string): string | undefined {
  return foldersFrom(folder).find((path) => statOf(join(path, ".git")));
}

/**
 * Like `cloneAround`, but for a folder in a submodule it gives the clone that holds the submodule.
 */
export function repositoryAround(folder: string): string | undefined {
  const clone = cloneAround(folder);
  const isSubmodule = clone && /[\\/]modules[\\/]/.test(gitLinkIn(clone) ?? "");
  return (isSubmodule && cloneAround(dirname(clone))) || clone;
}

/**
 * Whether two folders are the tops of two checkouts of one repository. They are if git has linked
 * them as worktrees, or if `file`, which is in the first, is at the same place in the second.
 */
export function areCheckoutsOfOneRepository(first: string, second: string, file?: string): boolean {
  if (first === second) return false;
  const way = file && pathBelow(first, file);
  return (!!way && isFile(join(second, way))) || gitFolderOf(first) === gitFolderOf(second);
}

/** The folder with a clone's history. All its worktrees have the same one. */
function gitFolderOf(clone: string): string {
  const link = gitLinkIn(clone)?.replace(/[\\/]worktrees[\\/][^\\/]+$/, "");
  return realPathOf(resolve(clone, link ?? ".git"));
}

/**
 * In a worktree or a submodule, `.git` is a file with a line such as `gitdir:
 * /app/.git/worktrees/fix`. This returns the path in that line, or `undefined` for an ordinary
 * clone.
 */
function gitLinkIn(clone: string): string | undefined {
  const path = join(clone, ".git");
  const text = isFile(path) ? unlessFailed(() => `${readBytes(path)}`) : undefined;
  return text && /^gitdir: (.*)/.exec(text)?.[1];
}
