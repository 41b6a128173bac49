// The files that ship with protoc.
import { clone, type DescFile } from "@bufbuild/protobuf";
import * as wkt from "@bufbuild/protobuf/wkt";
import { parseFile } from "./parser/file.js";
import { SchemaFile } from "./schema-file.js";

const FOLDER = "google/protobuf/";

/** An older protobuf-es lacks some of these. */
const FROM_RUNTIME: Record<string, () => DescFile | undefined> = {
  any: () => wkt.file_google_protobuf_any,
  api: () => wkt.file_google_protobuf_api,
  "compiler/plugin": () => wkt.file_google_protobuf_compiler_plugin,
  cpp_features: () => wkt.file_google_protobuf_cpp_features,
  descriptor: () => wkt.file_google_protobuf_descriptor,
  duration: () => wkt.file_google_protobuf_duration,
  empty: () => wkt.file_google_protobuf_empty,
  field_mask: () => wkt.file_google_protobuf_field_mask,
  go_features: () => wkt.file_google_protobuf_go_features,
  java_features: () => wkt.file_google_protobuf_java_features,
  source_context: () => wkt.file_google_protobuf_source_context,
  struct: () => wkt.file_google_protobuf_struct,
  timestamp: () => wkt.file_google_protobuf_timestamp,
  type: () => wkt.file_google_protobuf_type,
  wrappers: () => wkt.file_google_protobuf_wrappers,
};

/** Files that only declare custom options. Those are left out, so an empty file can stand in. */
const OPTIONS_ONLY = /^google\/protobuf\/(?:\w+_features|cpp_\w*options|json_\w*options)\.proto$/;

/** The names of the built-in files that declare anything. */
export const BUILT_IN_NAMES: readonly string[] = Object.keys(FROM_RUNTIME).map(
  (stem) => `${FOLDER}${stem}.proto`,
);

/** Whether a file can be imported with no source. */
export function isBuiltIn(name: string): boolean {
  return BUILT_IN_NAMES.includes(name) || OPTIONS_ONLY.test(name);
}

/** A new copy of a built-in file. */
export function builtIn(name: string): SchemaFile {
  const file = fromRuntime(name);
  if (!file) return parseFile("", name);
  return new SchemaFile(clone(wkt.FileDescriptorProtoSchema, file.proto), name);
}

/** The built-in file that declares a type at its top level, if one does. */
export function builtInFileOf(typeName: string): string | undefined {
  return BUILT_IN_NAMES.find((name) => {
    const { messages = [], enums = [] } = fromRuntime(name) ?? {};
    return [...messages, ...enums].some((type) => type.typeName === typeName.replace(/^\./, ""));
  });
}

function fromRuntime(name: string): DescFile | undefined {
  return Object.values(FROM_RUNTIME)[BUILT_IN_NAMES.indexOf(name)]?.();
}
