import type * as eager from "../../protobuf/compiler/well-known.js";

/**
 * The command's build puts this in place of `protobuf/compiler/well-known.ts`, and bundles that as
 * a separate file which is loaded on demand. Decoding the well-known `.proto` files takes a fifth
 * of a check's time, and most schemas import none of them.
 */
export const wellKnownFiles: typeof eager.wellKnownFiles = () =>
  require("./well-known.cjs").wellKnownFiles();
