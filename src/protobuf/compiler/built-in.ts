// The files that ship with protoc.
import { clone, type DescFile } from "@bufbuild/protobuf";
import { FileDescriptorProtoSchema } from "@bufbuild/protobuf/wkt";
import { parseFile } from "./parser/file.js";
import { SchemaFile } from "./schema-file.js";
import { wellKnownFiles } from "./well-known.js";

const FOLDER = "google/protobuf/";

/**
 * The files that `wellKnownFiles` gives, without their folder and extension. They are listed here
 * so that the command can know their names without the cost of loading them.
 */
// biome-ignore format: a list of words
const FROM_RUNTIME = [
  "any", "api", "compiler/plugin", "cpp_features", "descriptor", "duration", "empty", "field_mask",
  "go_features", "java_features", "source_context", "struct", "timestamp", "type", "wrappers",
];

const IMPORT_DESCRIPTOR = `import '${FOLDER}descriptor.proto';`;

/**
 * The source of the built-in files that `wellKnownFiles` lacks. Only the newest protobuf-es has
 * them, and it does not export them from `wkt`.
 */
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

/**
 * Matches the files of options for other code generators, such as `python_features.proto`. They
 * declare only custom options, so an empty file can stand in for them.
 */
const OPTIONS_ONLY = /^google\/protobuf\/(?:\w+_features|cpp_\w*options)\.proto$/;

/** The names of the files that ship with protoc. */
export const BUILT_IN_NAMES: readonly string[] = [...FROM_RUNTIME, ...Object.keys(FROM_TEXT)].map(
  (stem) => `${FOLDER}${stem}.proto`,
);

/** Whether a file can be imported with no source. */
export function isBuiltIn(name: string): boolean {
  return BUILT_IN_NAMES.includes(name) || OPTIONS_ONLY.test(name);
}

/** A new copy of a built-in file. It has no source text for errors to point into. */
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
