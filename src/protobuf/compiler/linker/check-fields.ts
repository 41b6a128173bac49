// The rules for a field, once its type is known.
import {
  FeatureSet_RepeatedFieldEncoding as Encoding,
  type FeatureSet,
  FieldDescriptorProto_Label as Label,
  FeatureSet_FieldPresence as Presence,
  FieldDescriptorProto_Type as Type,
} from "@bufbuild/protobuf/wkt";
import { quote } from "../../../core/errors/printable.js";
import { closest, didYouMean } from "../../../core/errors/suggest.js";
import { entryNameOf, greatestNumberIn } from "../descriptors.js";
import { errorAt, type Part, partOf, relatedTo } from "../schema-file.js";
import { checkFieldNumber } from "./check-types.js";
import { isOpen, isPackable, presenceOf } from "./features.js";
import {
  type Declaration,
  type FieldDeclaration,
  isInMapEntry,
  locationOf,
  quoteName,
  type TypeDeclaration,
} from "./symbols.js";

const NOT_PACKABLE = "only repeated numbers, bools and enums can be packed";

/** Checks a field or an extension. `type` is its message or enum, or `undefined` for a scalar. */
export function checkField(field: FieldDeclaration, type: TypeDeclaration | undefined): void {
  const { file, node } = field;
  if (type?.kind === "enum") checkEnumField(field, type);
  if (type?.kind === "message") checkMessageField(field, type);
  if (Object.hasOwn(node, "defaultValue") && !hasPresence(field)) {
    throw errorAt(file.at(node, "defaultValue"), "a field with implicit presence has no default");
  }
  const { options } = node;
  if (!options || isInMapEntry(field)) return;
  if (file.descriptor.syntax === "editions" && Object.hasOwn(options, "packed")) {
    const hint = "use features.repeated_field_encoding";
    throw errorAt(file.at(options, "packed"), 'editions have no option "packed"', { hint });
  }
  if (options.packed && !isPackable(field)) {
    throw errorAt(file.at(options, "packed"), NOT_PACKABLE);
  }
  if (options.features) checkFieldFeatures(field, options.features, type);
}

/** Checks an extension against the message that it extends. */
export function checkExtension(field: FieldDeclaration, extendee: Declaration<"message">): void {
  const { file, node } = field;
  const { number } = node;
  const { extensionRange, options } = extendee.node;
  checkFieldNumber(file, node, greatestNumberIn(extendee.node));
  if (!extensionRange.some(({ start, end }) => start <= number && number < end)) {
    const reason = `${quoteName(extendee)} does not keep the number ${number} for extensions`;
    const [range] = extensionRange;
    const related = range
      ? relatedTo(extendee.file.at(range), "it keeps these")
      : relatedTo(locationOf(extendee), "it keeps none");
    throw errorAt(file.at(node, "number"), reason, { code: "OUT_OF_RANGE", related });
  }
  if (node.label === Label.REQUIRED) {
    throw errorAt(file.at(node, "label"), "an extension cannot be required");
  }
  if (options?.messageSetWireFormat && (node.type !== Type.MESSAGE || isRepeated(field))) {
    throw errorAt(locationOf(field), "an extension of a message set must be a single message");
  }
}

function checkEnumField(field: FieldDeclaration, type: Declaration<"enum">): void {
  const { file, node } = field;
  const values = type.node.value;
  if (node.defaultValue && !values.some(({ name }) => name === node.defaultValue)) {
    const names = values.map(({ name }) => name);
    const at = file.at(node, "defaultValue");
    const advice = didYouMean(closest(node.defaultValue, names), partOf(at, node.defaultValue));
    const reason = `${quoteName(type)} has no value ${quote(node.defaultValue)}`;
    throw errorAt(at, reason, { code: "UNKNOWN_ENUM_VALUE", ...advice });
  }
  const fail = (why: string): never => {
    const related = relatedTo(locationOf(type), "declared here");
    throw errorAt(file.at(node, "typeName"), `${quoteName(type)} ${why}`, { related });
  };
  if (isOpen(type)) return;
  if (file.descriptor.syntax === "proto3") fail("is a closed enum, which proto3 cannot use");
  if (!isRepeated(field) && !hasPresence(field)) {
    fail("is a closed enum, which a field with implicit presence cannot hold");
  }
  if (isInMapEntry(field) && values[0]?.number) fail("must start at 0 to be the value of a map");
}

function checkMessageField(
  { file, node, parent }: FieldDeclaration,
  type: Declaration<"message">,
): void {
  if (Object.hasOwn(node, "defaultValue")) {
    throw errorAt(file.at(node, "defaultValue"), "a message has no default value");
  }
  if (!type.node.options?.mapEntry) return;
  const isItsMap =
    type.parent === parent &&
    type.node.name === entryNameOf(node.name) &&
    node.label === Label.REPEATED &&
    !node.extendee;
  if (isItsMap) return;
  const reason = `${quoteName(type)} stands for the entries of a map, and no other field can use it`;
  throw errorAt(file.at(node, "typeName"), reason);
}

function checkFieldFeatures(
  field: FieldDeclaration,
  features: FeatureSet,
  type?: TypeDeclaration,
): void {
  const { file, node } = field;
  const fail = (feature: Part<FeatureSet>, reason: string): never => {
    throw errorAt(file.at(features, feature), reason);
  };
  const isMap = type?.kind === "message" && type.node.options?.mapEntry;
  if (features.fieldPresence && (isRepeated(field) || hasFixedPresence(field))) {
    fail(
      "fieldPresence",
      "a repeated field, a field of a oneof or an extension has a fixed presence",
    );
  }
  if (features.fieldPresence === Presence.IMPLICIT && node.type === Type.MESSAGE) {
    fail("fieldPresence", "a message cannot have implicit presence");
  }
  if (features.repeatedFieldEncoding && !isRepeated(field)) {
    fail("repeatedFieldEncoding", "this field is not repeated");
  }
  if (features.repeatedFieldEncoding === Encoding.PACKED && !isPackable(field)) {
    fail("repeatedFieldEncoding", NOT_PACKABLE);
  }
  const held = isMap ? type.node.field : [node];
  if (features.utf8Validation && !held.some((each) => each.type === Type.STRING)) {
    fail("utf8Validation", "this field holds no string");
  }
  if (features.messageEncoding && (node.type !== Type.MESSAGE || isMap)) {
    fail("messageEncoding", "this field is not a message");
  }
}

function isRepeated({ node }: FieldDeclaration): boolean {
  return node.label === Label.REPEATED;
}

function hasFixedPresence({ node }: FieldDeclaration): boolean {
  return node.extendee !== "" || Object.hasOwn(node, "oneofIndex");
}

/** Whether a scalar that is not repeated counts as set even with its zero value. */
export function hasPresence(field: FieldDeclaration): boolean {
  return hasFixedPresence(field) || presenceOf(field) !== Presence.IMPLICIT;
}
