export {
  checkText,
  fromText,
  type MessageType,
  mergeFromText,
  type TextCheckOptions,
  type TextReadOptions,
} from "./runtimes/protobufjs.js";
