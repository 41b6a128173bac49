// What protobuf-es's descriptors say, whatever is built from the values that are read.
import {
  type DescExtension,
  type DescField,
  type DescMessage,
  ScalarType,
} from "@bufbuild/protobuf";
import { addTo } from "../../core/util/objects.js";

/** A field of a message, or an extension of it. */
export type AnyField = DescField | DescExtension;

/** The name of a scalar type in a `.proto` file, which is also that of its wire method. */
type ScalarName = Lowercase<keyof typeof ScalarType>;

/** The values of `google.protobuf.FeatureSet.FieldPresence`. */
const enum Presence {
  Explicit = 1,
  Implicit,
  Required,
}

/** Whether a message is incomplete without a field. */
export function isRequired(field: AnyField): boolean {
  return (field.presence as number) === Presence.Required;
}

/** The name of a scalar type. */
export function scalarName(scalar: ScalarType): ScalarName {
  return ScalarType[scalar].toLowerCase() as ScalarName;
}

/** Whether a field's messages lie between two tags, and have no length before them. */
export function isDelimited(field: AnyField): boolean {
  return "delimitedEncoding" in field && field.delimitedEncoding;
}

/** Whether a field is a proto2 group, or would be one but for the edition. */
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
 * Gives the other fields that share a field's property, as `frame_id` and `frameId` do, or a field
 * and a oneof with those names. The members of one oneof share it by design, if their cases differ.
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
