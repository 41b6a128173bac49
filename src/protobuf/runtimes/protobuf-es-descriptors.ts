// Helpers that read protobuf-es's descriptors, shared by its plans and by the code in `convert/`.
import {
  type DescExtension,
  type DescField,
  type DescMessage,
  ScalarType,
} from "@bufbuild/protobuf";
import { addTo } from "../../core/util/objects.js";

/** A field of a message, or an extension of it. */
export type AnyField = DescField | DescExtension;

/**
 * The name of a scalar type in a `.proto` file, such as `sint32`. protobuf-es's binary reader and
 * writer have a method of the same name.
 */
type ScalarName = Lowercase<keyof typeof ScalarType>;

/** The values of `google.protobuf.FeatureSet.FieldPresence`. */
const enum Presence {
  Explicit = 1,
  Implicit,
  Required,
}

/** Whether a field is required. */
export function isRequired(field: AnyField): boolean {
  return (field.presence as number) === Presence.Required;
}

/** The name of a scalar type. */
export function scalarName(scalar: ScalarType): ScalarName {
  return ScalarType[scalar].toLowerCase() as ScalarName;
}

/** Whether a field's messages are encoded like a group: between a start tag and an end tag. */
export function isDelimited(field: AnyField): boolean {
  return "delimitedEncoding" in field && field.delimitedEncoding;
}

/**
 * Whether a field is a proto2 group, or has that form in an edition: it is delimited, and is named
 * after its type, which is declared in the same scope.
 */
export function isGroupLike(field: AnyField): boolean {
  const { message, name, parent } = field;
  return isDelimited(field) && message?.name.toLowerCase() === name && message.parent === parent;
}

/** Whether a field counts as not set while it has its zero value. */
export function hidesZero({ presence, fieldKind }: AnyField): boolean {
  const isSingle = fieldKind === "scalar" || fieldKind === "enum";
  return isSingle && (presence as number) === Presence.Implicit;
}

/** Whether a type is a MessageSet. */
export function isMessageSet(type: DescMessage): boolean {
  return type.proto.options?.messageSetWireFormat === true;
}

/** The property of a message that holds a field. */
export function propertyOf(field: DescField): string {
  return (field.oneof ?? field).localName;
}

/**
 * Makes a function that gives a field's rivals: the other fields that protobuf-es keeps in the same
 * property. `frame_id` and `frameId` are rivals, and so are a field and the members of a oneof with
 * those two names. Members of one oneof share a property by design, so they are rivals only if
 * their `case` is the same too.
 */
export function rivalsIn({ fields }: DescMessage): (field: DescField) => DescField[] {
  const byProperty = new Map<string, DescField[]>();
  for (const field of fields) addTo(byProperty, propertyOf(field), field);
  return (field) =>
    (byProperty.get(propertyOf(field)) ?? []).filter(
      (other) =>
        other !== field && (other.oneof !== field.oneof || other.localName === field.localName),
    );
}
