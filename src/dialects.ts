export { type CmakeToken, cmake } from "./dialects/cmake.js";
export { type GrammarToken, grammar } from "./dialects/grammar.js";
export { type IndentedOptions, indented, type LayoutToken } from "./dialects/indented.js";
export { type JsonToken, json } from "./dialects/json.js";
export { lenientJson } from "./dialects/lenient-json.js";
export {
  type CalendarDate,
  type ProseToken,
  prose,
  proseGroups,
  proseRules,
  type TimeOfDay,
  type Timestamp,
} from "./dialects/prose.js";
export { proto } from "./dialects/proto.js";
export { protobuf } from "./dialects/protobuf/protobuf.js";
export { type Container, type WordsOptions, type WordsToken, words } from "./dialects/words.js";
export { type XPathToken, xpath } from "./dialects/xpath/xpath.js";
export {
  consumeWords,
  type NestedWords,
  parseGrammar,
  printGrammar,
} from "./parsing/small-parsers.js";
