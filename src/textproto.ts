export {
  type Comments,
  type Document,
  type DocumentField,
  parseDocument,
} from "./protobuf/document/document.js";
export type { Path, Selector } from "./protobuf/document/path.js";
export { format } from "./protobuf/formatter/format.js";
export type { ReadOptions } from "./protobuf/text/options.js";
export { type Message, type ParseOptions, parse, type Value } from "./protobuf/text/parse.js";
export { type StreamedField, streamFields } from "./protobuf/text/stream-fields.js";
export {
  type EnumValue,
  enumValue,
  type NewMessage,
  type NewValue,
  type StringifyOptions,
  stringify,
} from "./protobuf/text/stringify.js";
export type { Scalar } from "./protobuf/text/terminals.js";
