export {
  type ErrorCode,
  type ErrorDetails,
  type Fix,
  ParseError,
  type RelatedRange,
} from "./core/errors/parse-error.js";
export type { Problem } from "./core/errors/problem.js";
export {
  type Choice,
  consumeOneOf,
  consumePrefix,
  lookingAtOneOf,
  tryConsumeOneOf,
  tryConsumePrefix,
} from "./core/parsing/choice.js";
export { commentsBefore } from "./core/parsing/comments.js";
export { consumeExpression, type OperatorTable } from "./core/parsing/expression.js";
export { consumeBetween, consumeList, type ListOptions } from "./core/parsing/list.js";
export { readMatch } from "./core/parsing/read-match.js";
export { type RecoverOptions, recover } from "./core/parsing/recover.js";
export { expecting, nested, spanned } from "./core/parsing/rule.js";
export type { StreamInput } from "./core/source/feed.js";
export type { Position, Range } from "./core/source/page.js";
export type { Input } from "./core/source/source.js";
export { defineDialect } from "./core/table/define-dialect.js";
export type { Rule, TableOptions } from "./core/table/rule.js";
export { type UnescaperOptions, unescaper } from "./core/table/unescaper.js";
export { type RejectionDetails, rejectToken } from "./core/table/values.js";
export type { ProtobufToken } from "./core/tokenizer/default-dialect/protobuf.js";
export type {
  Cursor,
  Dialect,
  Found,
  Literals,
  State,
  TextOf,
  TokenOf,
  TokenType,
} from "./core/tokenizer/dialect.js";
export { tokenize, tokenizeStream } from "./core/tokenizer/tokenize.js";
export { type AnyTokenizer, Tokenizer, type TokenizerOf } from "./core/tokenizer/tokenizer.js";
export type { Kind, Mark, Token, TokenizerOptions } from "./core/tokenizer/types.js";
