// The features of editions, as far as the linker needs them. In proto2 and proto3, each feature has
// a fixed value.
import { isFieldSet } from "@bufbuild/protobuf";
import {
  Edition,
  FeatureSet_RepeatedFieldEncoding as Encoding,
  FeatureSet_EnumType as EnumType,
  type FeatureSet,
  FeatureSetSchema,
  FeatureSet_JsonFormat as JsonFormat,
  FieldDescriptorProto_Label as Label,
  FeatureSet_MessageEncoding as MessageEncoding,
  FeatureSet_FieldPresence as Presence,
  FieldDescriptorProto_Type as Type,
  FeatureSet_Utf8Validation as Utf8Validation,
} from "@bufbuild/protobuf/wkt";
import { kindOf, type Owner, valuesOf } from "../descriptors.js";
import { editionOf, errorAt, type SchemaFile } from "../schema-file.js";
import {
  type Declaration,
  type FieldDeclaration,
  isInMapEntry,
  type Scope,
  type TypeDeclaration,
} from "./symbols.js";

/**
 * The numbers of the values of `SymbolVisibility` and `DefaultSymbolVisibility` that export a type.
 */
const [EXPORT, EXPORT_ALL, EXPORT_TOP_LEVEL] = [2, 1, 2];

/**
 * The value of a feature, as set on a declaration, or else on the nearest scope or file around it.
 */
function featureOf<Name extends keyof FeatureSet>(
  declaration: Declaration,
  name: Name,
): FeatureSet[Name] | undefined {
  for (let scope: Scope | undefined = declaration; scope; scope = scope.parent) {
    const value = scope.node?.options?.features?.[name];
    if (value) return value;
  }
  return declaration.file.descriptor.options?.features?.[name] || undefined;
}

function isProto2({ file }: Declaration): boolean {
  return editionOf(file.descriptor) === Edition.EDITION_PROTO2;
}

/** Whether an enum is open: a field of that type can hold numbers that the enum does not list. */
export function isOpen(type: Declaration<"enum">): boolean {
  return !isProto2(type) && featureOf(type, "enumType") !== EnumType.CLOSED;
}

/** Whether a message must have a distinct JSON name for each field. */
export function isStrictInJson(message: Declaration<"message">): boolean {
  return !isProto2(message) && featureOf(message, "jsonFormat") !== JsonFormat.LEGACY_BEST_EFFORT;
}

/** The presence that features give a field. */
export function presenceOf(field: FieldDeclaration): Presence {
  if (field.file.descriptor.syntax === "proto3") return Presence.IMPLICIT;
  return featureOf(field, "fieldPresence") ?? Presence.EXPLICIT;
}

/** Whether a field is required, by its label or by a feature. */
export function isRequired(field: FieldDeclaration): boolean {
  return field.node.label === Label.REQUIRED || presenceOf(field) === Presence.LEGACY_REQUIRED;
}

/** Whether a field's values can be packed. */
export function isPackable({ node }: FieldDeclaration): boolean {
  const delimited = [Type.STRING, Type.BYTES, Type.MESSAGE, Type.GROUP];
  return node.label === Label.REPEATED && !delimited.includes(node.type);
}

/** Whether a field's values are packed. */
export function isPacked(field: FieldDeclaration): boolean {
  const { options } = field.node;
  if (!isPackable(field)) return false;
  if (options && Object.hasOwn(options, "packed")) return options.packed;
  return !isProto2(field) && featureOf(field, "repeatedFieldEncoding") !== Encoding.EXPANDED;
}

/** Whether a field's messages are encoded like a group: between a start tag and an end tag. */
export function isDelimited(field: FieldDeclaration, type: Declaration<"message">): boolean {
  if (type.node.options?.mapEntry || isInMapEntry(field)) return false;
  return (
    field.node.type === Type.GROUP ||
    featureOf(field, "messageEncoding") === MessageEncoding.DELIMITED
  );
}

/** Whether a field's strings must be UTF-8. */
export function isUtf8(field: FieldDeclaration): boolean {
  return !isProto2(field) && featureOf(field, "utf8Validation") !== Utf8Validation.NONE;
}

/** Whether other files may use a type. */
export function isExported(type: TypeDeclaration): boolean {
  const edition = editionOf(type.file.descriptor);
  if (edition < Edition.EDITION_2024) return true;
  if (type.node.visibility) return type.node.visibility === EXPORT;
  const usual = edition === Edition.EDITION_2024 ? EXPORT_TOP_LEVEL : undefined;
  const rule: number | undefined = featureOf(type, "defaultSymbolVisibility") ?? usual;
  const isNested = type.parent.kind === "message";
  return rule === EXPORT_ALL || (rule === EXPORT_TOP_LEVEL && !isNested);
}

/** Checks that a descriptor may set each feature that it sets, and to the value that it gives. */
export function checkFeatures(file: SchemaFile, owner: Owner): void {
  const { options } = owner;
  const features = options?.features;
  if (!features) return;
  if (file.descriptor.syntax !== "editions") {
    throw errorAt(file.at(options, "features"), "only editions have features");
  }
  const { noun, target } = kindOf(owner);
  const values = valuesOf(features);
  for (const feature of FeatureSetSchema.fields) {
    if (!isFieldSet(features, feature)) continue;
    const fail = (why: string): never => {
      throw errorAt(file.at(values, feature.localName), `"${feature.name}" ${why}`);
    };
    if (!feature.proto.options?.targets.includes(target)) fail(`cannot be set on ${noun}`);
    if (values[feature.localName] === 0) fail("cannot be set to its unknown value");
  }
  if (owner === file.descriptor && features.fieldPresence === Presence.LEGACY_REQUIRED) {
    throw errorAt(file.at(features, "fieldPresence"), "a file cannot make all its fields required");
  }
}
