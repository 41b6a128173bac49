export type {
  Cursor,
  Dialect,
  Found,
  Literals,
  State,
  TokenOf,
  TokenType,
} from "./dialects/dialect.js";
export type { ProtobufToken } from "./dialects/protobuf/protobuf.js";
export { defineDialect } from "./dialects/table/define-dialect.js";
export type { Rule, TableOptions } from "./dialects/table/rule.js";
export type { ErrorCode } from "./errors/codes.js";
export { type ErrorDetails, ParseError } from "./errors/parse-error.js";
export type { Problem } from "./errors/problem.js";
export type { StreamInput } from "./source/feed.js";
export type { Position, Range } from "./source/page.js";
export type { Input } from "./source/source.js";
export { tokenize, tokenizeStream } from "./tokenizer/tokenize.js";
export { Tokenizer } from "./tokenizer/tokenizer.js";
export type { Mark, Token, TokenizerOptions } from "./tokenizer/types.js";
