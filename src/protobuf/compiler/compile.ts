import { create } from "@bufbuild/protobuf";
import { type FileDescriptorSet, FileDescriptorSetSchema } from "@bufbuild/protobuf/wkt";
import type { ParseError } from "../../core/errors/parse-error.js";
import { isChunk } from "../../core/source/source.js";
import { link } from "./linker/link.js";
import { declareFile, ownersIn } from "./linker/symbols.js";
import { load, type Open, type ProtoSource, parseSource, type Root } from "./load.js";
import { setCustomOptions } from "./options/custom.js";
import { dropSourceOptions } from "./options/store.js";
import type { SchemaFile } from "./schema-file.js";
import { sourceInfoOf } from "./source-info.js";

/**
 * Compiles .proto files, with all that they import, as `protoc --include_imports` does. `read`
 * gives the text or the bytes of a file, or `undefined` if there is none; the well-known files need
 * none. Throws a ParseError at the first mistake, but a custom option that is unknown or wrong is
 * only left out.
 *
 * Each file comes after its imports. `source_code_info` has the place and the comments of each
 * declaration, but not of its smaller parts or its options, and built-in files have none.
 *
 * A custom option is also left out if it is set twice, is outside its `targets` or its editions, or
 * nests more than 100 levels deep. Unlike in protoc, so is one with `a: 0 a: 1` in proto3, or one
 * that names an ordinary field as an extension. As in protoc, what has `RETENTION_SOURCE` is
 * dropped, and `targets` are checked only in the files of `names`. A mistake in a standard option
 * is an error, and so is one in `(pb.enumvalue.json)`, which changes how JSON is read.
 */
export function compileProtos(
  names: readonly string[],
  read: (name: string) => string | Uint8Array | undefined,
  options: {
    /** Hears of each custom option that is left out, as the error that it would otherwise be. */
    onWarning?: ((warning: ParseError) => void) | undefined;
  } = {},
): FileDescriptorSet {
  const sources = new Map<string, ProtoSource | undefined>();
  function open(name: string): ProtoSource | undefined {
    if (!sources.has(name)) {
      const input = read(name);
      // Not a test for `undefined`: to `sources[name]`, even "constructor" is a file.
      sources.set(name, isChunk(input) ? { name, fileName: name, input } : undefined);
    }
    return sources.get(name);
  }
  const roots = names.map((name) => open(name) ?? name);
  const linked = link(load(roots, open, parseWithSourceInfo));
  setCustomOptions(linked, new Set(names), options?.onWarning);
  // Not before all is linked, because what a file exports depends on such an option.
  for (const [file, declarations] of linked.declared) {
    dropSourceOptions(file.descriptor);
    for (const declaration of declarations) ownersIn(declaration).forEach(dropSourceOptions);
  }
  return descriptorsOf(linked.declared.keys());
}

// This is faster now than after linking, since the file is still in the processor's cache.
function parseWithSourceInfo(source: ProtoSource): SchemaFile {
  const file = parseSource(source);
  file.descriptor.sourceCodeInfo = sourceInfoOf(file);
  file.forgetPlaces(() => parseSource({ ...source, input: file.text }));
  return file;
}

/**
 * The same with no custom options and no source info, for a caller that finds imports by rules of its
 * own. Calls that find them alike can share a map, and then compile each file once.
 */
export function compileSources(
  roots: readonly Root[],
  open: Open,
  compiled = new Map<string, SchemaFile>(),
): FileDescriptorSet {
  const files = load(roots, open, parseSource, compiled);
  link(files);
  for (const file of files) {
    // What an absent import has cost is told only as it is found out.
    const isWhole =
      !file.absent && file.imports.every(({ descriptor }) => compiled.has(descriptor.name));
    if (isWhole) compiled.set(file.descriptor.name, file);
  }
  return descriptorsOf(files);
}

function descriptorsOf(files: Iterable<SchemaFile>): FileDescriptorSet {
  return create(FileDescriptorSetSchema, {
    file: Array.from(files, ({ descriptor }) => descriptor),
  });
}

/** The full names of the messages and of the extensions that a source declares. It opens no import. */
export function declaredNames(source: ProtoSource): Record<"message" | "extension", string[]> {
  const names = { message: [] as string[], extension: [] as string[] };
  for (const { kind, node, fullName } of declareFile(parseSource(source), { fullName: "" })) {
    if (kind === "message" && !node.options?.mapEntry) names.message.push(fullName.slice(1));
    else if (kind === "field" && node.extendee) names.extension.push(fullName.slice(1));
  }
  return names;
}
