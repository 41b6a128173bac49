export type { Comments } from "./textproto/document/comments.js";
export { type Document, parseDocument } from "./textproto/document/document.js";
export type { DocumentField } from "./textproto/document/field.js";
export type { Path, Selector } from "./textproto/document/path.js";
export { format } from "./textproto/format/format.js";
export type { ReadOptions } from "./textproto/options.js";
export { type Message, type ParseOptions, parse, type Value } from "./textproto/parse.js";
export type { Scalar } from "./textproto/scalars.js";
export { type StreamedField, streamFields } from "./textproto/stream-fields.js";
export { type StringifyOptions, stringify } from "./textproto/stringify.js";
export {
  type EnumValue,
  enumValue,
  type NewMessage,
  type NewValue,
} from "./textproto/values.js";
