export {
  type Comments,
  type Document,
  type DocumentField,
  parseDocument,
} from "./document/document.js";
export { format } from "./document/format/format.js";
export type { Path, Selector } from "./document/path.js";
export type { ReadOptions } from "./textproto/options.js";
export { type Message, type ParseOptions, parse, type Value } from "./textproto/parse.js";
export { type StreamedField, streamFields } from "./textproto/stream-fields.js";
export {
  type EnumValue,
  enumValue,
  type NewMessage,
  type NewValue,
  type StringifyOptions,
  stringify,
} from "./textproto/stringify.js";
export type { Scalar } from "./textproto/terminals.js";
