export {
  checkText,
  fromText,
  mergeFromText,
  type TextCheckOptions,
  type TextReadOptions,
} from "./runtimes/protobuf-es.js";
