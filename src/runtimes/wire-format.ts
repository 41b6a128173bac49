// The facts of the binary format that its writer and its reader share.
import { type DescMessage, ScalarType } from "@bufbuild/protobuf";
import { WireType } from "@bufbuild/protobuf/wire";
import { type AnyField, isDelimited, Presence } from "./protobuf-es-descriptors.js";

/** The fields of a MessageSet, which holds each extension in a group of its own. */
export const enum MessageSet {
  Item = 1,
  TypeId,
  Message,
}

/** Whether a type is a MessageSet. */
export function isMessageSet(type: DescMessage): boolean {
  return type.proto.options?.messageSetWireFormat === true;
}

/** The scalar type that a field's values are encoded as, unless they are messages. */
export function scalarOf(field: AnyField): ScalarType | undefined {
  return field.enum ? ScalarType.INT32 : field.scalar;
}

/** The wire type of one value of a scalar type, or of a message with a length. */
export function scalarWireType(scalar: ScalarType | undefined): WireType {
  switch (scalar) {
    case undefined:
    case ScalarType.STRING:
    case ScalarType.BYTES:
      return WireType.LengthDelimited;
    case ScalarType.DOUBLE:
    case ScalarType.FIXED64:
    case ScalarType.SFIXED64:
      return WireType.Bit64;
    case ScalarType.FLOAT:
    case ScalarType.FIXED32:
    case ScalarType.SFIXED32:
      return WireType.Bit32;
    default:
      return WireType.Varint;
  }
}

/** The wire type of one value of a field, when it is not packed. */
export function wireTypeOf(field: AnyField): WireType {
  if (field.fieldKind === "map") return WireType.LengthDelimited;
  return isDelimited(field) ? WireType.StartGroup : scalarWireType(scalarOf(field));
}

/** Whether a field counts as not set while it has its zero value. */
export function hidesZero({ presence, fieldKind }: AnyField): boolean {
  const isSingle = fieldKind === "scalar" || fieldKind === "enum";
  return isSingle && (presence as number) === Presence.Implicit;
}

/** Whether a scalar is the zero of its type, which -0 is not. */
export function isZero(value: unknown): boolean {
  if (typeof value === "number") return Object.is(value, 0);
  return value instanceof Uint8Array ? value.length === 0 : !value;
}
