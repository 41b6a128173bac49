import { create } from "@bufbuild/protobuf";
import { type FileDescriptorSet, FileDescriptorSetSchema } from "@bufbuild/protobuf/wkt";
import { isChunk } from "../source/source.js";
import { link } from "./linker/link.js";
import { declareFile } from "./linker/symbols.js";
import { load, type Open, type ProtoSource, parseSource, type Root } from "./load.js";
import { sourceInfoOf } from "./source-info.js";

export { BUILT_IN_NAMES, isBuiltIn } from "./built-in.js";
export type { ProtoSource } from "./load.js";

/**
 * Compiles .proto files, with all that they import, as `protoc --include_imports` does. `read`
 * gives the text or the bytes of a file, or `undefined` if there is none; the well-known files need
 * none. Custom options are left out. Throws a ParseError at the first mistake.
 */
export function compileProtos(
  names: readonly string[],
  read: (name: string) => string | Uint8Array | undefined,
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
  return compileSources(
    names.map((name) => open(name) ?? name),
    open,
  );
}

/** Like `compileProtos`, for a caller that finds imports by rules of its own. */
export function compileSources(
  roots: readonly Root[],
  open: Open,
  { sourceInfo = true }: { sourceInfo?: boolean | undefined } = {},
): FileDescriptorSet {
  const files = load(roots, open);
  link(files);
  for (const file of files) {
    if (sourceInfo && file.places.length > 0) file.descriptor.sourceCodeInfo = sourceInfoOf(file);
  }
  return create(FileDescriptorSetSchema, { file: files.map(({ descriptor }) => descriptor) });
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
