import type { Type } from "protobufjs";
import type { ParseError } from "../errors/parse-error.js";
import type { Target } from "../message/plan.js";
import type { MessageOptions } from "../message/reading.js";
import { TextReader } from "../message/text/reader.js";
import type { Input } from "../source/source.js";
import type { RecoveryOptions } from "../textproto/recovery/recovery.js";
import { planOf, resolverOf } from "./protobufjs-plan.js";

/** A reflected message type of protobufjs 7 or 8, as `root.lookupType` gives it. */
export interface MessageType<Message extends object> {
  readonly fullName: string;
  readonly fieldsArray: readonly unknown[];
  create(): Message;
}

/** The options of `fromText` and `mergeFromText`. */
export interface TextReadOptions extends MessageOptions {}

/** The options of `checkText`. */
export interface TextCheckOptions extends TextReadOptions, RecoveryOptions {}

/** Reads text format into a new protobufjs message. Throws a ParseError at the first mistake. */
export function fromText<Message extends object>(
  type: MessageType<Message>,
  input: Input,
  options: TextReadOptions = {},
): Message {
  return readerOf(type, input, options).read(planOf(reflected(type))) as Message;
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
  return readerOf(type, input, options).read(planOf(reflected(type)), target as Target) as Message;
}

/** Every independent mistake in a text, in order; none if it is valid. It builds no message. */
export function checkText(
  type: MessageType<object>,
  input: Input,
  options: TextCheckOptions = {},
): ParseError[] {
  return readerOf(type, input, options).check(planOf(reflected(type)));
}

function readerOf(type: MessageType<object>, input: Input, options: TextCheckOptions): TextReader {
  return new TextReader(input, resolverOf(reflected(type)), options);
}

function reflected(type: MessageType<object>): Type {
  if (type?.fieldsArray) return type as unknown as Type;
  throw new TypeError("expected a protobufjs Type from root.lookupType; static code has no schema");
}
