// Descriptors from the disk: compiled from .proto files, or read from what protoc has written.
import {
  create,
  createFileRegistry,
  equals,
  type FileRegistry,
  fromBinary,
} from "@bufbuild/protobuf";
import {
  type FileDescriptorProto,
  FileDescriptorProtoSchema,
  FileDescriptorSetSchema,
} from "@bufbuild/protobuf/wkt";
import { printable, quote } from "../../core/errors/printable.js";
import { isBuiltIn } from "../../protobuf/compiler/built-in.js";
import { compileSources } from "../../protobuf/compiler/compile.js";
import type { ProtoSource } from "../../protobuf/compiler/load.js";
import type { AbsentImport, SchemaFile } from "../../protobuf/compiler/schema-file.js";
import { attempt } from "./failure.js";
import { readBytes, shortPath } from "./files.js";
import { ambiguity, findSchemaFiles, type SearchPath } from "./search-path.js";

/**
 * An import that cannot be found, with the types and extensions that are unknown because of that.
 */
export interface Absence extends Required<AbsentImport> {
  readonly name: string;
}

/** Some files and their imports, compiled. */
interface Compiled {
  readonly registry: FileRegistry;
  readonly absent: readonly Absence[];
  /** The files that were read. */
  readonly paths: Iterable<string>;
}

/**
 * Compiles files, each given by its path or as the name of a built-in one. An import that cannot be
 * found is no error here, and is listed in `absent`. `compiled` is a cache of files, which calls
 * with the same search path share.
 */
export function compileFiles(
  files: readonly string[],
  search: SearchPath,
  compiled: Map<string, SchemaFile>,
): Compiled {
  const paths = new Map<string, string>();
  const standIns = new Map<string, AbsentImport>();
  const needed = new Set<string>();
  function sourceOf(file: string): ProtoSource {
    const name = descriptorName(file);
    if (!paths.has(name)) paths.set(name, file);
    return { name, fileName: shortPath(file), input: contentOf(file) };
  }
  function open(name: string, importer: ProtoSource, isWeak: boolean): ProtoSource | undefined {
    const path = paths.get(importer.name) ?? search.root;
    const found = findSchemaFiles(name, { path, text: () => `${readBytes(path)}` }, search);
    if (found.length > 1) throw ambiguity(name, found);
    if (found.length > 0) return sourceOf(found[0]);
    if (isBuiltIn(name)) return undefined;
    const absent = standIns.get(name) ?? { types: new Set(), extensions: new Set() };
    standIns.set(name, absent);
    if (!isWeak) needed.add(name);
    return { name, fileName: name, input: "", absent };
  }
  const roots = files.map((file) => (isBuiltIn(file) ? file : sourceOf(file)));
  const set = compileSources(roots, open, compiled);
  const absent = [...standIns].map(([name, found]) => ({ name, ...found }) as Absence);
  return {
    registry: attempt("cannot load the schema", () => createFileRegistry(set)),
    absent: absent.filter(({ name, types }) => needed.has(name) || types.size > 0),
    paths: paths.values(),
  };
}

/**
 * The name that a file has in descriptors, which is its path. A copy of a well-known file is named
 * as the original is, such as `google/protobuf/any.proto`, so that the two count as one file.
 */
export function descriptorName(file: string): string {
  const [name = ""] = /google\/protobuf\/[\w/]+\.proto$/.exec(file.replaceAll("\\", "/")) ?? [];
  return isBuiltIn(name) ? name : file;
}

/**
 * The bytes of a file. As a generator, it reads nothing if the compiler finds the file in its
 * cache.
 */
function* contentOf(file: string): Iterable<Uint8Array> {
  yield readBytes(file);
}

/**
 * Loads binary `FileDescriptorSet`s, whose files may be in any order and lack the built-in ones. Of
 * two files with one name the later is used, and `onWarning` hears if they differ.
 */
export function loadDescriptorSets(
  paths: readonly string[],
  onWarning: (warning: string) => void,
): FileRegistry {
  const doing = (sets: readonly string[]): string =>
    `cannot load the descriptor set ${printable(sets.map(shortPath).join(", "))} (protoc writes one with --include_imports -o)`;
  const given = new Map<string, FileDescriptorProto>();
  for (const path of paths) {
    const bytes = readBytes(path);
    const set = attempt(doing([path]), () => fromBinary(FileDescriptorSetSchema, bytes));
    for (const file of set.file) {
      file.sourceCodeInfo = undefined;
      const earlier = given.get(file.name);
      given.set(file.name, file);
      if (!earlier || isBuiltIn(file.name) || equals(FileDescriptorProtoSchema, earlier, file)) {
        continue;
      }
      const used = printable(shortPath(path));
      onWarning(`the descriptor sets differ on ${quote(file.name, 200)}; that of ${used} is used`);
    }
  }
  return attempt(doing(paths), () => registryOf([...given.values()]));
}

function registryOf(given: readonly FileDescriptorProto[]): FileRegistry {
  const wanted = given.flatMap(({ dependency }) => dependency.filter(isBuiltIn));
  const builtIn = compileSources(wanted, () => undefined).file;
  const byName = new Map([...builtIn, ...given].map((file) => [file.name, file]));
  const ordered = new Set<FileDescriptorProto>();
  // Imports that the set lacks are dropped, since they may only define options. If one defines a
  // type that a field uses, making the registry fails on that type.
  for (const file of given) file.dependency = file.dependency.filter((name) => byName.has(name));
  for (const root of given) {
    // Puts each file after its imports. It uses no recursion, since a long chain of imports would
    // overflow the stack.
    const chain = [root];
    for (let file = chain.at(-1); file; file = chain.at(-1)) {
      const imports = file.dependency.map((name) => byName.get(name) as FileDescriptorProto);
      const next = imports.find((imported) => !ordered.has(imported));
      if (!next) ordered.add(chain.pop() as FileDescriptorProto);
      else if (!chain.includes(next)) chain.push(next);
      else throw new Error(`the imports of ${quote(next.name, 200)} form a circle`);
    }
  }
  return createFileRegistry(create(FileDescriptorSetSchema, { file: [...ordered] }));
}
