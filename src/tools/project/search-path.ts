import { dirname, isAbsolute, join, resolve } from "node:path";
import { quote } from "../../core/errors/printable.js";
import type { Problem } from "../../core/errors/problem.js";
import type { HeaderLine } from "../../protobuf/text/header.js";
import { areCheckoutsOfOneRepository, cloneAround } from "./clones.js";
import { unlessFailed } from "./failure.js";
import {
  filesBelow,
  filesInWords,
  foldersFrom,
  followLinkedParents,
  isFile,
  type Listing,
  MOST_FOLDERS,
  PROTO_FILE,
  pathBelow,
  readBytes,
  realPathOf,
  schemaFileAt,
  statOf,
} from "./files.js";

/**
 * A folder to look for schema files in. With the prefix `acme/lib/`, it is only for names that
 * start so, and `acme/lib/a.proto` is the folder's `a.proto`.
 */
export interface ImportPath {
  readonly prefix: string;
  readonly folder: string;
}

/** Where the names of schema files are looked up. */
export interface SearchPath {
  /** The folder that protoc would be run from. */
  readonly root: string;
  readonly importPaths: readonly ImportPath[];
  /** The folders that `--proto` or a rule's `proto` names. */
  readonly folders: readonly string[];
}

/** A name that starts at a repository's address, such as `github.com/acme/app/m.proto`. */
const HOSTED = /^(?:https?:\/\/)?[\w-]+(?:\.[\w-]+)+\//;

/** Such a name at a well-known host, where the address has three parts. It captures that, and the rest. */
const FORGE = /^(?:https?:\/\/)?((?:github\.com|gitlab\.com|bitbucket\.org)\/[^/]+\/[^/]+)\/(.+)/;

/** Reads an import path as protoc does: `folder` or `prefix=folder`, starting at `base`. */
export function importPathOf(text: string, base: string): ImportPath {
  const [, prefix, folder] = /^([^=]*)=(.*)$/s.exec(text) ?? [];
  const at = (path: string): string =>
    resolve(followLinkedParents(isAbsolute(path) ? path : `${base}/${path}`));
  if (folder === undefined || statOf(at(text))) return { prefix: "", folder: at(text) };
  return { prefix: prefix.replace(/([^/])$/, "$1/"), folder: at(folder) };
}

/**
 * The paths that a name such as `lib/a.proto` may stand for, one for each import path whose prefix
 * fits.
 */
export function pathsUnder(importPaths: readonly ImportPath[], name: string): string[] {
  const fitting = importPaths.filter(({ prefix }) => name.startsWith(prefix));
  return fitting.map(({ prefix, folder }) => resolve(folder, name.slice(prefix.length)));
}

/**
 * The search path for the files of a folder: the import paths that are given, then its project's.
 * With no project, the root is the top of the folder's clone, or else `start` if that is above it.
 */
export function searchPathOf(
  folder: string,
  given: readonly string[],
  project: { readonly folder: string; readonly importPaths: readonly ImportPath[] } | undefined,
  start = ".",
): SearchPath {
  return {
    root:
      project?.folder ??
      cloneAround(folder) ??
      resolve(pathBelow(start, folder) === undefined ? folder : start),
    importPaths: [...given.map((path) => importPathOf(path, ".")), ...(project?.importPaths ?? [])],
    folders: [],
  };
}

/** The schema files below the root and the import paths, from at most `mostFolders` of each. */
export function schemaFilesIn(
  { root, importPaths }: SearchPath,
  mostFolders = MOST_FOLDERS,
): Listing {
  const tops = new Set([root, ...importPaths.map(({ folder }) => folder)]);
  // A worktree that lies inside the clone has a second version of every schema.
  const isWorktree = (clone: string): boolean =>
    areCheckoutsOfOneRepository(cloneAround(root) ?? root, clone);
  const listings = [...tops].map((top) => filesBelow(top, PROTO_FILE, mostFolders, isWorktree));
  return {
    files: [...new Set(listings.flatMap(({ files }) => files))],
    isComplete: listings.every(({ isComplete }) => isComplete),
  };
}

/** Whether a real path is outside the root, the import paths and the folders of schemas. */
export function isOutside(path: string, { root, importPaths, folders }: SearchPath): boolean {
  const tops = [root, ...importPaths.map(({ folder }) => folder), ...folders];
  return !tops.some((top) => pathBelow(top, path) ?? pathBelow(realPathOf(top), path));
}

/** A file that names a schema file, in its header or in an import. */
export interface Referrer {
  readonly path: string;
  /**
   * Gives the text that mentions the types it wants: the whole importing file, or the value of
   * `proto-message`.
   */
  readonly text?: (() => string) | undefined;
}

/**
 * The `Referrer` for a `proto-file` or `proto-import` line. Only the first has a type that its file
 * should define.
 */
export function headerReferrer(
  path: string | undefined,
  header: readonly HeaderLine[],
  { key }: HeaderLine,
): Referrer {
  const type =
    key === "proto-file" ? header.find((line) => line.key === "proto-message") : undefined;
  return { path: resolve(path ?? "-"), text: type && (() => type.value) };
}

/**
 * The schema files that a name in a header or an import stands for. The first step of the search
 * that finds any decides. More than one file means that the name is ambiguous.
 */
export function findSchemaFiles(name: string, from: Referrer, search: SearchPath): string[] {
  for (const paths of waysToLook(name, from, search)) {
    const files = new Set(paths.flatMap((path) => schemaFileAt(path) ?? []));
    if (files.size > 0) return [...files];
  }
  return [];
}

/** The paths that a name may have, in groups that fit equally well. docs/projects.md lists the order. */
function* waysToLook(
  written: string,
  from: Referrer,
  { root, importPaths, folders }: SearchPath,
): Iterable<string[]> {
  const above = foldersFrom(dirname(from.path));
  if (/^\.\.?\//.test(written)) yield [resolve(above[0], written)];
  // A name may start at the root, as in `/proto/m.proto` or the Bazel label `//proto:m.proto`.
  const name = written.replace(/^\/\/(.*):/, "$1/").replace(/^\/+/, "");

  // First the places that the user has named, in protoc's order.
  for (const path of pathsUnder(importPaths, name)) yield [path];
  yield [resolve(root, name)];
  if (isAbsolute(written)) yield [written];
  yield folders.map((folder) => resolve(folder, name));

  // Outside a git clone, nothing shows where the repository ends, so every folder above counts as
  // part of it.
  const clone = cloneAround(above[0]);
  const isOwn = (path: string): boolean => !clone || pathBelow(clone, path) !== undefined;
  const top = clone ?? root;
  // A file in a second checkout of this repository may be of another version, and is never used.
  function isUsable(path: string): boolean {
    const other = isFile(path) && cloneAround(dirname(path));
    return !other || !areCheckoutsOfOneRepository(top, other, from.path);
  }
  // Looks below each of `starts`: for the name as it is, and then for the name without a
  // repository's address.
  function* waysFrom(
    starts: readonly string[],
    hasRoot: boolean,
    isKept: typeof isUsable,
  ): Iterable<string[]> {
    const outer = starts.filter((folder) => above.includes(folder));
    // Names often start at a folder between the root and the file, such as `proto/`. These folders
    // form one group, so a name that is found in two of them is ambiguous.
    const inner = outer.filter((folder) => pathBelow(root, folder));
    for (const group of [inner, ...starts.map((folder) => [folder])]) {
      yield group.map((folder) => resolve(folder, name)).filter(isKept);
    }
    for (const group of [hasRoot ? [root] : [], inner, outer]) {
      const paths = group.flatMap((folder) => pathsWithoutAddress(name, folder));
      yield paths.filter((path) => path !== from.path && isKept(path));
    }
  }

  const starts = [...above, resolve(".")];
  yield* waysFrom(starts.filter(isOwn), true, isUsable);
  const tops = above.filter((folder) => folder === clone || folder === realPathOf(root));
  if (!/^\.{0,2}\//.test(written)) yield* waysWithoutLeadingFolders(name, tops.filter(isOwn), from);
  // A path such as `../app/c.proto` that leads back into the clone is dropped, since it works only
  // while the clone's folder has that name.
  const outside = starts.filter((folder) => !isOwn(folder));
  yield* waysFrom(outside, false, (path) => !isOwn(path) && isUsable(path));
}

/**
 * Tries a name without its first folders, below each of `tops`. A name may start with the folders
 * that the repository is usually cloned into, so `app/proto/m.proto` and `acme/app/proto/m.proto`
 * may both mean `proto/m.proto`.
 */
function* waysWithoutLeadingFolders(
  name: string,
  tops: readonly string[],
  from: Referrer,
): Iterable<string[]> {
  if (FORGE.test(name) || name.startsWith("google/protobuf/")) return;
  const parts = name.split("/");
  for (let count = 1; count < parts.length; count++) {
    // One leading folder is taken to be the repository's own name. But
    // `tensorflow/core/config.proto` is unlikely to mean our `config.proto`, so if more is left
    // out, the file must define a type that the referrer mentions. The same goes for `google/` and
    // `third_party/`, which usually lead to others' files.
    const isSure = count === 1 && parts[0] !== "google" && parts[0] !== "third_party";
    for (const top of tops) {
      const path = join(top, ...parts.slice(count));
      if (path !== from.path && schemaFileAt(path) && (isSure || mayServe(path, from))) {
        yield [path];
      }
    }
  }
}

/**
 * Whether a schema file may be the one that a referrer wants, because it defines a type that the
 * referrer mentions. It is also true if either has no type to compare.
 */
function mayServe(path: string, { text }: Referrer): boolean {
  const source = unlessFailed(() => `${readBytes(path)}`) ?? "";
  const types = source.match(/(?<=\b(?:message|enum) {1,9})\w+(?=\s*{)/g);
  const mentioned = new Set(text?.().match(/\w+/g));
  return !text || !types || types.some((type) => mentioned.has(type));
}

/**
 * The paths that a name such as `github.com/acme/app/m.proto` or `third_party/app/m.proto` may have,
 * if a folder is the top of the repository that the name starts with.
 */
function pathsWithoutAddress(name: string, folder: string): string[] {
  const [, repository, rest] = FORGE.exec(name) ?? [];
  if (repository) {
    // If the folder has a `go.mod`, that says which repository it is.
    const module = FORGE.exec(`${goModuleIn(folder)}/.`)?.[1] ?? repository;
    if (module.toLowerCase() !== repository.toLowerCase()) return [];
    // After the repository, a link has its branch (`blob/main/`), and a Go import its version (`v2/`).
    const bare = rest.replace(/^(?:(?:-\/)?(?:blob|tree|raw)\/[^/]+|v\d+)\//, "");
    return [join(folder, statOf(join(folder, rest)) ? rest : bare)];
  }
  const isHosted = HOSTED.test(name);
  if (!isHosted && !name.startsWith("third_party/")) return [];
  // On other hosts, the address of a repository may have one to three parts, as `acme.dev/app` has
  // two, so each count is tried. A folder and a file must be left over, except that a file alone
  // will do after a host's address of one or two parts.
  const parts = name.replace(/^https?:\/\//, "").split("/");
  const counts = [1, 2, 3].filter(
    (count) => count < parts.length - (count < 3 && isHosted ? 0 : 1),
  );
  return counts.map((count) => join(folder, ...parts.slice(count)));
}

function goModuleIn(folder: string): string | undefined {
  const path = join(folder, "go.mod");
  return isFile(path) ? /^module\s+(\S+)/m.exec(`${readBytes(path)}`)?.[1] : undefined;
}

/** The error for a name that several files fit equally well. */
export function ambiguity(name: string, files: readonly string[]): Problem {
  const reason = `${quote(name, 200)} could be any of ${filesInWords(files)}`;
  const hint = "give its path from the project's root, or choose one with -I";
  return { code: "IMPORT_NOT_FOUND", reason, hint };
}

/**
 * The import path that would make a name lead to one of `files`, if just one ends in that name. For
 * `lib/a.proto` and the file `vendor/lib/a.proto`, it is `vendor`.
 */
export function importPathFor(name: string, files: readonly string[]): ImportPath | undefined {
  const [file, other] = filesEndingIn(name, files);
  return file && !other ? { prefix: "", folder: resolve(file.slice(0, -name.length)) } : undefined;
}

/**
 * The hint for a name that is not found, which lists the files of the project whose paths end in
 * that name.
 */
export function similarFilesHint(name: string, files: readonly string[]): string | undefined {
  const alike = filesEndingIn(name, files);
  if (alike.length === 0) return undefined;
  return `it may be ${filesInWords(alike)}; give the folder where the name starts with -I`;
}

function filesEndingIn(name: string, files: readonly string[]): string[] {
  const ending = `/${name.replace(/^\/+/, "")}`;
  return files.filter((file) => file.replaceAll("\\", "/").endsWith(ending));
}
