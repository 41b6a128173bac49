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

/** A folder to look in: for every name, or for those that start with a prefix, which it replaces. */
export interface ImportPath {
  readonly prefix: string;
  readonly folder: string;
}

/** Where the names of schema files are looked up. */
export interface SearchPath {
  /** The folder that protoc would be run from. */
  readonly root: string;
  readonly importPaths: readonly ImportPath[];
  /** The folders that were given whole, as schemas. */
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

/** The paths that a name may have under some import paths, in their order. */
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

/** Whether a real path lies in none of the folders that the user has named or is working in. */
export function isOutside(path: string, { root, importPaths, folders }: SearchPath): boolean {
  const tops = [root, ...importPaths.map(({ folder }) => folder), ...folders];
  return !tops.some((top) => pathBelow(top, path) ?? pathBelow(realPathOf(top), path));
}

/** A file that names a schema file, in its header or in an import. */
export interface Referrer {
  readonly path: string;
  /** The text in which it names the types that it wants from that file, if it names any. */
  readonly text?: (() => string) | undefined;
}

/** The referrer for a line of the header of the text at a path. */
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
 * The schema files that a name stands for. The first way of looking that finds any decides, so
 * there are several only if they fit equally well.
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

  // With no clone, nothing shows where the repository ends, so every folder above counts as its own.
  const clone = cloneAround(above[0]);
  const isOwn = (path: string): boolean => !clone || pathBelow(clone, path) !== undefined;
  const top = clone ?? root;
  function isUsable(path: string): boolean {
    const other = isFile(path) && cloneAround(dirname(path));
    return !other || !areCheckoutsOfOneRepository(top, other, from.path);
  }
  function* waysFrom(
    starts: readonly string[],
    hasRoot: boolean,
    isKept: typeof isUsable,
  ): Iterable<string[]> {
    const outer = starts.filter((folder) => above.includes(folder));
    // Many repositories have more roots below their top, such as `proto/`. None of them is preferred.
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
  // A path that leads from outside back into the clone is dropped: it depends on the clone's name.
  const outside = starts.filter((folder) => !isOwn(folder));
  yield* waysFrom(outside, false, (path) => !isOwn(path) && isUsable(path));
}

/**
 * The paths that a name may have if it starts with the folders that its repository is usually cloned
 * into: `app/proto/m.proto` and `acme/app/proto/m.proto` may both be `proto/m.proto` below a top.
 */
function* waysWithoutLeadingFolders(
  name: string,
  tops: readonly string[],
  from: Referrer,
): Iterable<string[]> {
  if (FORGE.test(name) || name.startsWith("google/protobuf/")) return;
  const parts = name.split("/");
  for (let count = 1; count < parts.length; count++) {
    // Other repositories have files called `config.proto` too. A first folder is taken for the name
    // of this repository. Where more is left out, the file must also have what is wanted of it.
    const isSure = count === 1 && parts[0] !== "google" && parts[0] !== "third_party";
    for (const top of tops) {
      const path = join(top, ...parts.slice(count));
      if (path !== from.path && schemaFileAt(path) && (isSure || mayServe(path, from)))
        yield [path];
    }
  }
}

/** Whether a schema file has a type that a referrer mentions, or there are no types to compare. */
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
  // On other hosts an address has one to three parts, as in `acme.dev/app`, so each length is tried.
  // At least a folder and a file must be left, or after a short address of a host the file alone.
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

/** Why a name that several files fit is refused. */
export function ambiguity(name: string, files: readonly string[]): Problem {
  const reason = `${quote(name, 200)} could be any of ${filesInWords(files)}`;
  const hint = "give its path from the project's root, or choose one with -I";
  return { code: "IMPORT_NOT_FOUND", reason, hint };
}

/** The import path under which a name is found, if just one of some files can be meant. */
export function importPathFor(name: string, files: readonly string[]): ImportPath | undefined {
  const [file, other] = filesEndingIn(name, files);
  return file && !other ? { prefix: "", folder: resolve(file.slice(0, -name.length)) } : undefined;
}

/** For a name that is not found, the files of the project whose paths end like it. */
export function similarFilesHint(name: string, files: readonly string[]): string | undefined {
  const alike = filesEndingIn(name, files);
  if (alike.length === 0) return undefined;
  return `it may be ${filesInWords(alike)}; give the folder where the name starts with -I`;
}

function filesEndingIn(name: string, files: readonly string[]): string[] {
  const ending = `/${name.replace(/^\/+/, "")}`;
  return files.filter((file) => file.replaceAll("\\", "/").endsWith(ending));
}
