export { type CmakeToken, cmake } from "./core/dialects/cmake.js";
export { type GrammarToken, grammar } from "./core/dialects/grammar.js";
export { type IndentedOptions, indented, type LayoutToken } from "./core/dialects/indented.js";
export { type JsonToken, json } from "./core/dialects/json.js";
export { lenientJson } from "./core/dialects/lenient-json.js";
export {
  type CalendarDate,
  type ProseToken,
  prose,
  proseGroups,
  proseRules,
  type TimeOfDay,
  type Timestamp,
} from "./core/dialects/prose.js";
export { proto } from "./core/dialects/proto.js";
export {
  type Container,
  type WordsOptions,
  type WordsToken,
  words,
} from "./core/dialects/words.js";
export { type XPathToken, xpath } from "./core/dialects/xpath/xpath.js";
export {
  consumeWords,
  type NestedWords,
  parseGrammar,
  printGrammar,
} from "./core/parsing/small-parsers.js";
export { protobuf } from "./core/tokenizer/default-dialect/protobuf.js";
