import { create } from "@bufbuild/protobuf";
import { type FileDescriptorSet, FileDescriptorSetSchema } from "@bufbuild/protobuf/wkt";
import type { ParseError } from "../../core/errors/parse-error.js";
import { isChunk } from "../../core/source/source.js";
import { link } from "./linker/link.js";
import { ownersIn } from "./linker/symbols.js";
import { load, type Open, type ProtoSource, parseSource, type Root } from "./load.js";
import { setCustomOptions } from "./options/custom.js";
import { dropSourceOptions } from "./options/store.js";
import type { SchemaFile } from "./schema-file.js";
import { sourceInfoOf } from "./source-info.js";

/**
 * Compiles .proto files, with all that they import, as `protoc --include_imports` does. `read`
 * gives the text or the bytes of a file, or `undefined` if there is no such file. The well-known
 * files are built in, so `read` need not give them. Throws a ParseError at the first mistake, but a
 * custom option that is unknown or wrong is only left out.
 *
 * Each file comes after its imports. `source_code_info` has the place and the comments of each
 * declaration, but not of its smaller parts or its options, and built-in files have none.
 *
 * A custom option is also left out if it is set twice, is outside its `targets` or its editions, or
 * nests more than 100 levels deep. Two more cases are left out although protoc accepts them: a
 * value such as `{ a: 0 a: 1 }` in proto3, and an ordinary field that is named as an extension. As
 * in protoc, options with `RETENTION_SOURCE` are dropped, and `targets` are checked only in the
 * files of `names`. A mistake in a standard option is an error. So is a mistake in
 * `(pb.enumvalue.json)`, because that option changes how JSON is read.
 */
export function compileProtos(
  names: readonly string[],
  read: (name: string) => string | Uint8Array | undefined,
  options: {
    /** Called for each custom option that is left out, with an error that says why. */
    onWarning?: ((warning: ParseError) => void) | undefined;
  } = {},
): FileDescriptorSet {
  const sources = new Map<string, ProtoSource | undefined>();
  function open(name: string): ProtoSource | undefined {
    if (!sources.has(name)) {
      const input = read(name);
      // A test for `undefined` is not enough. If `read` is `(name) => files[name]`, it gives a
      // function for the name "constructor".
      sources.set(name, isChunk(input) ? { name, fileName: name, input } : undefined);
    }
    return sources.get(name);
  }
  const roots = names.map((name) => open(name) ?? name);
  const linked = link(load(roots, open, parseWithSourceInfo));
  setCustomOptions(linked, new Set(names), options?.onWarning);
  // Options with `RETENTION_SOURCE` are dropped last, because linking needs one of them:
  // `default_symbol_visibility` decides which types a file exports.
  for (const [file, declarations] of linked.declared) {
    dropSourceOptions(file.descriptor);
    for (const declaration of declarations) ownersIn(declaration).forEach(dropSourceOptions);
  }
  return descriptorsOf(linked.declared.keys());
}

// The source info is made straight after parsing, while the file is still in the processor's cache.
// That is faster than making it after linking.
function parseWithSourceInfo(source: ProtoSource): SchemaFile {
  const file = parseSource(source);
  file.descriptor.sourceCodeInfo = sourceInfoOf(file);
  file.forgetPlaces(() => parseSource({ ...source, input: file.text }));
  return file;
}

/**
 * Like `compileProtos`, but with no custom options and no source info, for a caller that finds
 * imports by rules of its own. Calls that find imports by the same rules can share the map
 * `compiled`, so that each file is compiled only once.
 */
export function compileSources(
  roots: readonly Root[],
  open: Open,
  compiled = new Map<string, SchemaFile>(),
): FileDescriptorSet {
  const files = load(roots, open, parseSource, compiled);
  link(files);
  for (const file of files) {
    // A file is not cached if it depends on an absent import. The fields that it loses are reported
    // only while it is being linked, so each call must link it again.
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
