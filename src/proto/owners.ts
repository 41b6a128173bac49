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
export interface OwnerKind {
  readonly noun: string;
  readonly options: DescMessage;
  readonly target: Target;
}

const KINDS: Record<string, [string, DescMessage, Target]> = {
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
  const [noun, options, target] = KINDS[$typeName.slice($typeName.lastIndexOf(".") + 1)];
  return { noun, options, target };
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
  const set = type.fields.filter((field) => isFieldSet(message, field));
  const dropped = set.filter(
    (field) =>
      field.proto.options?.retention === Retention.RETENTION_SOURCE ||
      (field.fieldKind === "message" &&
        empties(field.message, valuesOf(message)[field.localName] as Message)),
  );
  for (const field of dropped) clearField(message, field);
  return dropped.length > 0 && dropped.length === set.length && !message.$unknown;
}
