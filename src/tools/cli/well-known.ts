import type * as eager from "../../protobuf/compiler/well-known.js";

/**
 * Stands for `proto/well-known.ts` in the command, whose build makes a file of its own of that.
 * Decoding the well-known files is a fifth of a check's time, and most schemas import none.
 */
export const wellKnownFiles: typeof eager.wellKnownFiles = () =>
  require("./well-known.cjs").wellKnownFiles();
