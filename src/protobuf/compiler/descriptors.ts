// What parser and linker both know of descriptors: the scalar types, the limits of numbers, the
// names that protoc makes up, and which descriptors can have options.
import type { DescMessage, Message } from "@bufbuild/protobuf";
import {
  type DescriptorProto,
  EnumOptionsSchema,
  EnumValueOptionsSchema,
  ExtensionRangeOptionsSchema,
  type FeatureSet,
  FieldOptionsSchema,
  FileOptionsSchema,
  MessageOptionsSchema,
  MethodOptionsSchema,
  OneofOptionsSchema,
  ServiceOptionsSchema,
  FieldOptions_OptionTargetType as Target,
  FieldDescriptorProto_Type as Type,
} from "@bufbuild/protobuf/wkt";
import { memo } from "../../core/util/caches.js";

/** The edition in which protobuf tries out future features. Older runtimes have no name for it. */
export const EDITION_UNSTABLE = 9999;

const COMMON = {
  double: Type.DOUBLE,
  float: Type.FLOAT,
  bool: Type.BOOL,
  string: Type.STRING,
  bytes: Type.BYTES,
};

/** The scalar types, by name. */
export const SCALARS: Readonly<Record<string, Type>> = {
  int32: Type.INT32,
  int64: Type.INT64,
  uint32: Type.UINT32,
  uint64: Type.UINT64,
  sint32: Type.SINT32,
  sint64: Type.SINT64,
  fixed32: Type.FIXED32,
  fixed64: Type.FIXED64,
  sfixed32: Type.SFIXED32,
  sfixed64: Type.SFIXED64,
  ...COMMON,
};

const UNSTABLE_SCALARS: Readonly<Record<string, Type>> = {
  varint32: Type.INT32,
  varint64: Type.INT64,
  uvarint32: Type.UINT32,
  uvarint64: Type.UINT64,
  zigzag32: Type.SINT32,
  zigzag64: Type.SINT64,
  uint32: Type.FIXED32,
  uint64: Type.FIXED64,
  int32: Type.SFIXED32,
  int64: Type.SFIXED64,
  ...COMMON,
};

/** The scalar type that a name means in an edition, if any. */
export function scalarNamed(name: string, edition: number): Type | undefined {
  const scalars = edition === EDITION_UNSTABLE ? UNSTABLE_SCALARS : SCALARS;
  return Object.hasOwn(scalars, name) ? scalars[name] : undefined;
}

/** The greatest number that a descriptor can hold. */
export const INT32_MAX = 2 ** 31 - 1;

/** The greatest number of a field or an extension of a message. */
export function greatestNumberIn(message: DescriptorProto): number {
  return message.options?.messageSetWireFormat ? INT32_MAX - 1 : 2 ** 29 - 1;
}

const GREATEST_FLOAT = 2 ** 128 - 2 ** 104;
/**
 * The number half-way between the greatest float and the next power of two. protoc rounds it down
 * to that float, where `Math.fround` gives Infinity.
 */
const OVERFLOW_TIE = 2 ** 128 - 2 ** 103;

/** Rounds a double to a float. protoc too reads a float as a double first, and then rounds that. */
export function toFloat(double: number): number {
  const isTie = Math.abs(double) === OVERFLOW_TIE;
  return isTie ? Math.sign(double) * GREATEST_FLOAT : Math.fround(double);
}

/** The default JSON name of a field. */
export function jsonNameOf(fieldName: string): string {
  const [first, ...rest] = fieldName.split("_");
  return rest.reduce((name, word) => name + word.charAt(0).toUpperCase() + word.slice(1), first);
}

/** The name of the message that stands for the entries of a map field. */
export function entryNameOf(fieldName: string): string {
  return `${jsonNameOf(`_${fieldName}`)}Entry`;
}

/** The name of the oneof that holds an optional field of proto3, given the names that are taken. */
export function oneofNameOf(fieldName: string, taken: ReadonlySet<string>): string {
  let name = fieldName.startsWith("_") ? fieldName : `_${fieldName}`;
  while (taken.has(name)) name = `X${name}`;
  return name;
}

/** A descriptor that can have options. */
export interface Owner extends Message {
  options?: (Message & { features?: FeatureSet | undefined }) | undefined;
}

/**
 * A kind of descriptor: what errors call it, the type of its options, and the value that stands for
 * it in an option's `targets`.
 */
interface OwnerKind {
  readonly noun: string;
  readonly options: DescMessage;
  readonly target: Target;
}

const KINDS: Record<string, [noun: string, options: DescMessage, target: Target]> = {
  FileDescriptorProto: ["a file", FileOptionsSchema, Target.TARGET_TYPE_FILE],
  DescriptorProto: ["a message", MessageOptionsSchema, Target.TARGET_TYPE_MESSAGE],
  FieldDescriptorProto: ["a field", FieldOptionsSchema, Target.TARGET_TYPE_FIELD],
  OneofDescriptorProto: ["a oneof", OneofOptionsSchema, Target.TARGET_TYPE_ONEOF],
  ExtensionRange: ["a range", ExtensionRangeOptionsSchema, Target.TARGET_TYPE_EXTENSION_RANGE],
  EnumDescriptorProto: ["an enum", EnumOptionsSchema, Target.TARGET_TYPE_ENUM],
  EnumValueDescriptorProto: [
    "an enum value",
    EnumValueOptionsSchema,
    Target.TARGET_TYPE_ENUM_ENTRY,
  ],
  ServiceDescriptorProto: ["a service", ServiceOptionsSchema, Target.TARGET_TYPE_SERVICE],
  MethodDescriptorProto: ["a method", MethodOptionsSchema, Target.TARGET_TYPE_METHOD],
};

/** What kind of descriptor an owner is. */
export function kindOf({ $typeName }: Owner): OwnerKind {
  return kindNamed($typeName);
}

const kindNamed = /* @__PURE__ */ memo((typeName): OwnerKind => {
  const [noun, options, target] = KINDS[typeName.slice(typeName.lastIndexOf(".") + 1)];
  return { noun, options, target };
});

/** A message, typed so that its fields can be reached by their local names. */
export function valuesOf(message: Message): Message & Record<string, unknown> {
  return message as Message & Record<string, unknown>;
}
