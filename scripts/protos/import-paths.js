// Works out the import paths of a tree of .proto files from their imports.
import { readFileSync, statSync } from "node:fs";
import { basename, dirname, join, relative } from "node:path";
import { filesIn } from "../support/protoc.js";

/** The `read` of compileProtos for import paths. As in protoc, one can be PREFIX=FOLDER. */
export function readerOf(importPaths) {
  return (name) => {
    for (const importPath of importPaths) {
      const [folder, prefix = ""] = importPath.split("=").reverse();
      const path = name.startsWith(prefix) && join(folder, name.slice(prefix.length));
      if (path && statSync(path, { throwIfNoEntry: false })?.isFile()) return readFileSync(path);
    }
  };
}

/**
 * The names of all the files in a tree, by import path, the largest group first. An import path is
 * a folder from which some import finds a file. A file has the innermost above it, or else the tree.
 */
export function groupByImportPath(tree) {
  const paths = filesIn(tree, /\.proto$/).map((name) => join(tree, name));
  const namesakes = new Map();
  for (const path of paths) append(namesakes, basename(path), path);

  const prefixes = new Map([[tree, ""]]);
  for (const path of paths) {
    for (const [, name] of readFileSync(path, "utf8").matchAll(/^import [a-z ]*"(.+?)"/gm)) {
      const candidates = namesakes.get(basename(name)) ?? [];
      const folders = candidates
        .filter((each) => each.endsWith(`/${name}`) && each.length - name.length > tree.length)
        .map((each) => each.slice(0, -name.length - 1));
      const above = folders.filter((folder) => path.startsWith(`${folder}/`));
      for (const folder of above.length > 0 ? above : folders.slice(0, 1)) {
        if (!prefixes.has(folder)) prefixes.set(folder, "");
      }
      // Go projects import their own files by the address of the repository.
      const [, address, rest] = /^(\w+\.\w+\/[^/]+\/[^/]+)\/(.+)/.exec(name) ?? [];
      if (address && candidates.includes(join(tree, rest))) prefixes.set(tree, address);
    }
  }

  const groups = new Map();
  for (const path of paths) {
    let folder = dirname(path);
    while (!prefixes.has(folder)) folder = dirname(folder);
    const prefix = prefixes.get(folder);
    append(groups, prefix ? `${prefix}=${folder}` : folder, join(prefix, relative(folder, path)));
  }
  for (const folder of prefixes.keys()) if (!groups.has(folder)) groups.set(folder, []);
  return new Map([...groups].sort(([, a], [, b]) => b.length - a.length));
}

function append(lists, key, item) {
  if (!lists.has(key)) lists.set(key, []);
  lists.get(key).push(item);
}
