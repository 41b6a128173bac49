export {
  checkJsonString,
  checkText,
  fromJsonString,
  fromText,
  type JsonCheckOptions,
  type JsonReadOptions,
  type MessageType,
  mergeFromJsonString,
  mergeFromText,
  type TextCheckOptions,
  type TextReadOptions,
} from "./protobuf/runtimes/protobufjs.js";
