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
} from "./runtimes/protobuf-es.js";
