// The descriptors that can have options.
import { clearField, type DescMessage, isFieldSet, type Message } from "@bufbuild/protobuf";
import {
  EnumOptionsSchema,
  EnumValueOptionsSchema,
  ExtensionRangeOptionsSchema,
  type FeatureSet,
  FieldOptionsSchema,
  FileOptionsSchema,
  MessageOptionsSchema,
  MethodOptionsSchema,
  OneofOptionsSchema,
  FieldOptions_OptionRetention as Retention,
  ServiceOptionsSchema,
  FieldOptions_OptionTargetType as Target,
} from "@bufbuild/protobuf/wkt";

/** A descriptor that can have options. */
export interface Owner extends Message {
  options?: (Message & { features?: FeatureSet | undefined }) | undefined;
}

/** A kind of descriptor: what errors call it, the type of its options, and its name as a target. */
interface OwnerKind {
  readonly noun: string;
  readonly options: DescMessage;
  readonly target: Target;
}

const KINDS = new Map([
  kind("FileDescriptorProto", "a file", FileOptionsSchema, Target.TARGET_TYPE_FILE),
  kind("DescriptorProto", "a message", MessageOptionsSchema, Target.TARGET_TYPE_MESSAGE),
  kind("FieldDescriptorProto", "a field", FieldOptionsSchema, Target.TARGET_TYPE_FIELD),
  kind("OneofDescriptorProto", "a oneof", OneofOptionsSchema, Target.TARGET_TYPE_ONEOF),
  kind(
    "DescriptorProto.ExtensionRange",
    "a range",
    ExtensionRangeOptionsSchema,
    Target.TARGET_TYPE_EXTENSION_RANGE,
  ),
  kind("EnumDescriptorProto", "an enum", EnumOptionsSchema, Target.TARGET_TYPE_ENUM),
  kind(
    "EnumValueDescriptorProto",
    "an enum value",
    EnumValueOptionsSchema,
    Target.TARGET_TYPE_ENUM_ENTRY,
  ),
  kind("ServiceDescriptorProto", "a service", ServiceOptionsSchema, Target.TARGET_TYPE_SERVICE),
  kind("MethodDescriptorProto", "a method", MethodOptionsSchema, Target.TARGET_TYPE_METHOD),
]);

function kind(
  name: string,
  noun: string,
  options: DescMessage,
  target: Target,
): [string, OwnerKind] {
  return [`google.protobuf.${name}`, { noun, options, target }];
}

/** What kind of descriptor an owner is. */
export function kindOf(owner: Owner): OwnerKind {
  return KINDS.get(owner.$typeName) as OwnerKind;
}

/** A message, typed so that its fields can be reached by their local names. */
export function valuesOf(message: Message): Message & Record<string, unknown> {
  return message as Message & Record<string, unknown>;
}

/** Removes the options that are kept only in source, as protoc does. */
export function dropSourceOptions(owner: Owner): void {
  if (owner.options && empties(kindOf(owner).options, owner.options)) delete owner.options;
}

/** Removes such options from a message, and says whether that has left it empty. */
function empties(type: DescMessage, message: Message): boolean {
  let hasDropped = false;
  for (const field of type.fields) {
    const isSourceOnly = field.proto.options?.retention === Retention.RETENTION_SOURCE;
    if (!(isSourceOnly || field.fieldKind === "message") || !isFieldSet(message, field)) continue;
    const value = valuesOf(message)[field.localName] as Message;
    if (!isSourceOnly && !empties(field.message as DescMessage, value)) continue;
    clearField(message, field);
    hasDropped = true;
  }
  return (
    hasDropped && !message.$unknown && !type.fields.some((field) => isFieldSet(message, field))
  );
}
