// Schema files, or a descriptor set, to the runtime's descriptors.
import { create, createFileRegistry, type FileRegistry, fromBinary } from "@bufbuild/protobuf";
import { type FileDescriptorProto, FileDescriptorSetSchema } from "@bufbuild/protobuf/wkt";
import type { ParseError } from "../errors/parse-error.js";
import { printable } from "../errors/printable.js";
import type { Problem } from "../errors/problem.js";
import { compileSources, isBuiltIn, type ProtoSource } from "../proto/compile.js";
import { attempt } from "./failure.js";
import { readBytes, shortPath } from "./files.js";
import { ambiguity, findSchemaFiles, isHosted, type SearchPath } from "./search-path.js";

/** Schema files that are compiled together. */
export interface Compiled {
  readonly registry: FileRegistry;
  /** The imports of other repositories that were done without. */
  readonly absent: ReadonlyMap<string, ParseError>;
}

/** The name in descriptors of a file. A copy of a well-known file goes by that file's name. */
export function descriptorName(file: string): string {
  const [name = ""] = /google\/protobuf\/[\w/]+\.proto$/.exec(file.replaceAll("\\", "/")) ?? [];
  return isBuiltIn(name) ? name : file;
}

/**
 * Compiles files, each given by its path or as the name of a built-in one. With `allowAbsent`, an
 * import from another repository may be missing, and the fields of its types are then not checked.
 */
export function compileFiles(
  files: readonly string[],
  search: SearchPath,
  allowAbsent: boolean,
): Compiled {
  const paths = new Map<string, string>();
  const absent = new Map<string, ParseError>();
  function sourceOf(file: string): ProtoSource {
    const name = descriptorName(file);
    if (!paths.has(name)) paths.set(name, file);
    return { name, fileName: shortPath(file), input: contentOf(file) };
  }
  function open(name: string, importer: ProtoSource, isWeak: boolean): ProtoSource | undefined {
    const found = findSchemaFiles(name, paths.get(importer.name) ?? search.root, search);
    if (found.length > 1)
      throw { code: "IMPORT_NOT_FOUND", ...ambiguity(name, found) } satisfies Problem;
    if (found.length > 0) return sourceOf(found[0]);
    if (isBuiltIn(name)) return undefined;
    const empty = { name, fileName: name, input: "" };
    if (!allowAbsent || !isHosted(name)) return isWeak ? empty : undefined;
    const hint = "fields of its types are checked for syntax alone; add its folder with -I";
    const onAbsent = (error: ParseError): void => {
      if (!absent.has(name)) absent.set(name, Object.assign(error, { hint }));
    };
    return { ...empty, onAbsent };
  }
  const roots = files.map((file) => (isBuiltIn(file) ? file : sourceOf(file)));
  const set = compileSources(roots, open, { sourceInfo: false });
  return { registry: attempt("cannot load the schema", () => createFileRegistry(set)), absent };
}

/** A file is read only if it is compiled, however many others import it. */
function* contentOf(file: string): Iterable<Uint8Array> {
  yield readBytes(file);
}

/** Loads a binary `FileDescriptorSet`, whose files may be in any order and lack the built-in ones. */
export function loadDescriptorSet(path: string): Compiled {
  const bytes = readBytes(path);
  const name = printable(shortPath(path));
  return attempt(
    `cannot load the descriptor set ${name} (protoc writes one with --include_imports -o)`,
    () => {
      const given = fromBinary(FileDescriptorSetSchema, bytes).file;
      const wanted = given.flatMap(({ dependency }) => dependency.filter(isBuiltIn));
      const builtIn = compileSources(wanted, () => undefined, { sourceInfo: false }).file;
      const byName = new Map([...builtIn, ...given].map((file) => [file.name, file]));
      const ordered = new Set<FileDescriptorProto>();
      function add(file: FileDescriptorProto | undefined): void {
        if (!file || ordered.has(file)) return;
        // An import that only gives options is not needed. If another is missing, so is a type.
        file.dependency = file.dependency.filter((imported) => byName.has(imported));
        for (const imported of file.dependency) add(byName.get(imported));
        ordered.add(file);
      }
      for (const file of given) add(byName.get(file.name));
      return {
        registry: createFileRegistry(create(FileDescriptorSetSchema, { file: [...ordered] })),
        absent: new Map(),
      };
    },
  );
}
