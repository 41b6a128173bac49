export {
  checkJsonString,
  checkText,
  fromJsonString,
  fromText,
  type JsonCheckOptions,
  type JsonReadOptions,
  mergeFromJsonString,
  mergeFromText,
  type TextCheckOptions,
  type TextReadOptions,
} from "./protobuf/runtimes/protobuf-es.js";
