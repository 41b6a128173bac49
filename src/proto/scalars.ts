import { FieldDescriptorProto_Type as Type } from "@bufbuild/protobuf/wkt";

/** The edition in which protobuf tries out what may come. Older runtimes have no name for it. */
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
