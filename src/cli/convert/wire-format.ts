// The wire types that the fields of a schema have.
import { ScalarType } from "@bufbuild/protobuf";
import { WireType } from "../../message/wire/writer.js";
import { type AnyField, isDelimited } from "../../runtimes/protobuf-es-descriptors.js";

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
