export { type CmakeToken, cmake } from "./dialects/cmake.js";
export { type GrammarToken, grammar } from "./dialects/grammar.js";
export { type IndentedOptions, indented, type LayoutToken } from "./dialects/indented/indented.js";
export { type JsonToken, json } from "./dialects/json/json.js";
export { lenientJson } from "./dialects/json/lenient-json.js";
export { type ProseToken, prose, proseGroups, proseRules } from "./dialects/prose/prose.js";
export type { CalendarDate, TimeOfDay, Timestamp } from "./dialects/prose/temporal.js";
export { proto } from "./dialects/proto/proto.js";
export { protobuf } from "./dialects/protobuf/protobuf.js";
export type { Container, WordsOptions } from "./dialects/words/options.js";
export { type WordsToken, words } from "./dialects/words/words.js";
export { type XPathToken, xpath } from "./dialects/xpath/xpath.js";
export {
  consumeWords,
  type NestedWords,
  parseGrammar,
  printGrammar,
} from "./parsing/small-parsers.js";
