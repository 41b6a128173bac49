// The files that ship with protoc.
import { clone, type DescFile } from "@bufbuild/protobuf";
import { FileDescriptorProtoSchema } from "@bufbuild/protobuf/wkt";
import { parseFile } from "./parser/file.js";
import { SchemaFile } from "./schema-file.js";
import { wellKnownFiles } from "./well-known.js";

const FOLDER = "google/protobuf/";

/** The stems of `wellKnownFiles`, which the command must know before it loads them. */
// biome-ignore format: a list of words
const FROM_RUNTIME = [
  "any", "api", "compiler/plugin", "cpp_features", "descriptor", "duration", "empty", "field_mask",
  "go_features", "java_features", "source_context", "struct", "timestamp", "type", "wrappers",
];

const IMPORT_DESCRIPTOR = `import '${FOLDER}descriptor.proto';`;

/** What the rest declare. Only the newest protobuf-es has these, and not in `wkt` itself. */
const FROM_TEXT: Record<string, string> = {
  c_sharp_features: `package pb; ${IMPORT_DESCRIPTOR}
    extend google.protobuf.FeatureSet { optional CSharpFeatures csharp = 1004; }
    message CSharpFeatures { optional bool nullable_reference_types = 1 [
      targets = TARGET_TYPE_FIELD, targets = TARGET_TYPE_MESSAGE, targets = TARGET_TYPE_FILE]; }`,
  cpp_file_options: `edition = "2024"; package pb.file; ${IMPORT_DESCRIPTOR}
    extend google.protobuf.FileOptions { CppFileOptions cpp = 990; }
    local message CppFileOptions { string namespace = 1; }`,
  cpp_options: `edition = "2024"; package pb; import public '${FOLDER}cpp_file_options.proto';`,
  json_enumvalue_options: `edition = "2024"; package pb.enumvalue; ${IMPORT_DESCRIPTOR}
    extend google.protobuf.EnumValueOptions { JsonEnumValueOptions json = 998; }
    local message JsonEnumValueOptions { string string = 1; }`,
  json_options: `edition = "2024"; package pb;
    import public '${FOLDER}json_enumvalue_options.proto';`,
};

/** Other generators' files of this kind only declare custom options, so an empty file will do. */
const OPTIONS_ONLY = /^google\/protobuf\/(?:\w+_features|cpp_\w*options)\.proto$/;

/** The names of the files that ship with protoc. */
export const BUILT_IN_NAMES: readonly string[] = [...FROM_RUNTIME, ...Object.keys(FROM_TEXT)].map(
  (stem) => `${FOLDER}${stem}.proto`,
);

/** Whether a file can be imported with no source. */
export function isBuiltIn(name: string): boolean {
  return BUILT_IN_NAMES.includes(name) || OPTIONS_ONLY.test(name);
}

/** A new copy of a built-in file. It has no places. */
export function builtIn(name: string): SchemaFile {
  const file = wellKnownFiles().find((known) => known?.proto.name === name);
  const stem = name.slice(FOLDER.length, -".proto".length);
  const descriptor = file
    ? clone(FileDescriptorProtoSchema, file.proto)
    : parseFile(FROM_TEXT[stem] ?? "", name).descriptor;
  return new SchemaFile(descriptor, name);
}

/** The built-in file that declares a type at its top level, if one does. */
export function builtInFileOf(typeName: string): string | undefined {
  const name = typeName.replace(/^\./, "");
  const declares = ({ messages, enums }: DescFile): boolean =>
    [...messages, ...enums].some((type) => type.typeName === name);
  return wellKnownFiles().find((file) => file && declares(file))?.proto.name;
}
