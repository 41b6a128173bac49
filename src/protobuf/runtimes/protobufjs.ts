import type { Type } from "protobufjs";
import type { ParseError } from "../../core/errors/parse-error.js";
import type { Input } from "../../core/source/source.js";
import type { RecoveryOptions } from "../diagnosis/error-log.js";
import { checkJsonAs } from "../message/json/checker.js";
import { type JsonOptions, JsonReader } from "../message/json/reader.js";
import type { Target } from "../message/plan.js";
import type { MessageOptions } from "../message/reading.js";
import { checkTextAs } from "../message/text/checker.js";
import { TextReader } from "../message/text/reader.js";
import { planOf, resolverOf } from "./protobufjs-plan.js";

/**
 * A reflected message type of protobufjs 7 or 8, as `root.lookupType` gives it.
 *
 * Extensions and the types of Any values are looked up in its root. A 64-bit integer is read as a
 * `Long`, or in a map's key as a decimal string, and bytes as a `Buffer` where there is one. What
 * is learnt of a type is cached, so add any fields before you first read it.
 *
 * - Version 7 without `keepCase`, and a JSON descriptor without `protoName`, forget how a field is
 *   spelt. In such a type, both `lr_mult` and `lrMult` set `lrMult`.
 * - Before 7.5, a root does not say that a file is proto2, whose enums are closed. Unless the file
 *   uses something that only proto2 has, a number that its enum does not list is accepted.
 * - Before 8.2, protobufjs's encoder writes the map key `false` as `true`.
 */
export interface MessageType<Message extends object> {
  readonly fullName: string;
  readonly fieldsArray: readonly unknown[];
  create(): Message;
}

/** The options of `fromText` and `mergeFromText`. */
export interface TextReadOptions extends MessageOptions {}

/** The options of `checkText`. */
export interface TextCheckOptions extends TextReadOptions, RecoveryOptions {}

/** The options of `fromJsonString` and `mergeFromJsonString`. */
export interface JsonReadOptions extends JsonOptions {}

/** The options of `checkJsonString`. */
export interface JsonCheckOptions extends JsonReadOptions, RecoveryOptions {}

/** Reads text format into a new protobufjs message. Throws a ParseError at the first mistake. */
export function fromText<Message extends object>(
  type: MessageType<Message>,
  input: Input,
  options: TextReadOptions = {},
): Message {
  return textReader(type, input, options).read(planOf(reflected(type))) as Message;
}

/**
 * Reads text format into `target` and returns it: scalars are overwritten, messages merged, lists
 * extended and map keys replaced. After an error, `target` may hold some of the text's values.
 */
export function mergeFromText<Message extends object>(
  type: MessageType<object>,
  target: Message,
  input: Input,
  options: TextReadOptions = {},
): Message {
  const reader = textReader(type, input, options);
  return reader.read(planOf(reflected(type)), target as Target) as Message;
}

/** Every independent mistake in a text, in order; none if it is valid. It builds no message. */
export function checkText(
  type: MessageType<object>,
  input: Input,
  options: TextCheckOptions = {},
): ParseError[] {
  return checkTextAs(planOf(reflected(type)), input, resolverOf(reflected(type)), options);
}

/** Reads ProtoJSON into a new protobufjs message. Throws a ParseError at the first mistake. */
export function fromJsonString<Message extends object>(
  type: MessageType<Message>,
  input: Input,
  options: JsonReadOptions = {},
): Message {
  return jsonReader(type, input, options).read(planOf(reflected(type))) as Message;
}

/** Like `mergeFromText`, for ProtoJSON. A `null` unsets a field that is not repeated. */
export function mergeFromJsonString<Message extends object>(
  type: MessageType<object>,
  target: Message,
  input: Input,
  options: JsonReadOptions = {},
): Message {
  const reader = jsonReader(type, input, options);
  return reader.read(planOf(reflected(type)), target as Target) as Message;
}

/** Every independent mistake in ProtoJSON, in order; none if it is valid. It builds no message. */
export function checkJsonString(
  type: MessageType<object>,
  input: Input,
  options: JsonCheckOptions = {},
): ParseError[] {
  return checkJsonAs(planOf(reflected(type)), input, resolverOf(reflected(type)), options);
}

function jsonReader(type: MessageType<object>, input: Input, options: JsonReadOptions): JsonReader {
  return new JsonReader(input, resolverOf(reflected(type)), options);
}

function textReader(type: MessageType<object>, input: Input, options: TextReadOptions): TextReader {
  return new TextReader(input, resolverOf(reflected(type)), options);
}

function reflected(type: MessageType<object>): Type {
  if (type?.fieldsArray) return type as unknown as Type;
  throw new TypeError("expected a protobufjs Type from root.lookupType; static code has no schema");
}
