export type {
  Cursor,
  Dialect,
  Found,
  Literals,
  State,
  TextOf,
  TokenOf,
  TokenType,
} from "./dialects/dialect.js";
export type { ProtobufToken } from "./dialects/protobuf/protobuf.js";
export { defineDialect } from "./dialects/table/define-dialect.js";
export type { Rule, TableOptions } from "./dialects/table/rule.js";
export { type RejectionDetails, rejectToken } from "./dialects/table/values.js";
export {
  type ErrorCode,
  type ErrorDetails,
  type Fix,
  ParseError,
  type RelatedRange,
} from "./errors/parse-error.js";
export type { Problem } from "./errors/problem.js";
export {
  type Choice,
  consumeOneOf,
  consumePrefix,
  lookingAtOneOf,
  tryConsumeOneOf,
  tryConsumePrefix,
} from "./parsing/choice.js";
export { commentsBefore } from "./parsing/comments.js";
export { consumeExpression, type OperatorTable } from "./parsing/expression.js";
export { consumeList, type ListOptions } from "./parsing/list.js";
export { readMatch } from "./parsing/read-match.js";
export { type RecoverOptions, recover } from "./parsing/recover.js";
export { expecting, nested } from "./parsing/rule.js";
export { type UnescaperOptions, unescaper } from "./parsing/unescaper.js";
export type { StreamInput } from "./source/feed.js";
export type { Position, Range } from "./source/page.js";
export type { Input } from "./source/source.js";
export { tokenize, tokenizeStream } from "./tokenizer/tokenize.js";
export { type AnyTokenizer, Tokenizer, type TokenizerOf } from "./tokenizer/tokenizer.js";
export type { Kind, Mark, Token, TokenizerOptions } from "./tokenizer/types.js";
