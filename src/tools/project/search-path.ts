import { dirname, isAbsolute, join, resolve } from "node:path";
import { quote } from "../../core/errors/printable.js";
import type { Problem } from "../../core/errors/problem.js";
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

/** The top of the git clone that a folder is in, if it is in one. */
export function cloneAround(folder: string): string | undefined {
  return foldersFrom(folder).find((path) => statOf(join(path, ".git")));
}

/** The schema files below the root and the import paths, from at most `mostFolders` of each. */
export function schemaFilesIn(
  { root, importPaths }: SearchPath,
  mostFolders = MOST_FOLDERS,
): Listing {
  const tops = new Set([root, ...importPaths.map(({ folder }) => folder)]);
  const listings = [...tops].map((top) => filesBelow(top, PROTO_FILE, mostFolders));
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

/**
 * The schema files that a name in the file `from` stands for. The first way of looking that finds
 * any decides, so there are several only if they fit equally well.
 */
export function findSchemaFiles(name: string, from: string, search: SearchPath): string[] {
  for (const paths of waysToLook(name, from, search)) {
    const files = new Set(paths.flatMap((path) => schemaFileAt(path) ?? []));
    if (files.size > 0) return [...files];
  }
  return [];
}

function* waysToLook(
  written: string,
  from: string,
  { root, importPaths, folders }: SearchPath,
): Iterable<string[]> {
  const around = foldersFrom(dirname(from));
  if (/^\.\.?\//.test(written)) yield [resolve(around[0], written)];
  // The root may be written "/", or "//" as in a Bazel label.
  const name = written.replace(/^\/\/(.*):/, "$1/").replace(/^\/+/, "");

  // As protoc would.
  for (const path of pathsUnder(importPaths, name)) yield [path];
  yield [resolve(root, name)];
  if (isAbsolute(written)) yield [written];
  yield folders.map((folder) => resolve(folder, name));

  // Many projects have roots of their own further down, such as `proto/`.
  const inner = around.filter((folder) => pathBelow(root, folder));
  yield inner.map((folder) => resolve(folder, name));
  for (const folder of [...around, "."]) yield [resolve(folder, name)];

  // A clone lacks the folders that name its repository.
  for (const clones of [[root], inner, around]) {
    const paths = clones.flatMap((folder) => pathsInClone(name, folder));
    yield paths.filter((path) => path !== from);
  }
}

/** The paths that a name may have if a folder is a clone of the repository that it starts with. */
function pathsInClone(name: string, folder: string): string[] {
  const [, repository, rest] = FORGE.exec(name) ?? [];
  if (repository) {
    const module = FORGE.exec(`${goModuleIn(folder)}/.`)?.[1] ?? repository;
    if (module.toLowerCase() !== repository.toLowerCase()) return [];
    // A link to a web page has a branch there, and a Go module its major version.
    const bare = rest.replace(/^(?:(?:-\/)?(?:blob|tree|raw)\/[^/]+|v\d+)\//, "");
    return [join(folder, statOf(join(folder, rest)) ? rest : bare)];
  }
  const isHosted = HOSTED.test(name);
  if (!isHosted && !name.startsWith("third_party/")) return [];
  // Elsewhere, a repository's address has one to three parts.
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
