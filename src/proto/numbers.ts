import type { DescriptorProto } from "@bufbuild/protobuf/wkt";

/** The greatest number that a descriptor can hold. */
export const INT32_MAX = 2 ** 31 - 1;

/** The greatest number of a field or an extension of a message. */
export function greatestNumberIn(message: DescriptorProto): number {
  return message.options?.messageSetWireFormat ? INT32_MAX - 1 : 2 ** 29 - 1;
}
