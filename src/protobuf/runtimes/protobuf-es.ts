import type { DescMessage, Message, MessageShape, Registry } from "@bufbuild/protobuf";
import type { ParseError } from "../../core/errors/parse-error.js";
import type { Input } from "../../core/source/source.js";
import type { RecoveryOptions } from "../diagnosis/error-log.js";
import { checkJsonAs } from "../message/json/checker.js";
import { type JsonOptions, JsonReader } from "../message/json/reader.js";
import type { MessageOptions } from "../message/reading.js";
import { checkTextAs } from "../message/text/checker.js";
import { TextReader } from "../message/text/reader.js";
import { planOf, resolverOf } from "./protobuf-es-plan.js";

/** The options of `fromText` and `mergeFromText`. */
export interface TextReadOptions extends MessageOptions {
  /** Where extensions and the types of expanded Any values are looked up. */
  registry?: Registry | undefined;
}

/** The options of `checkText`. */
export interface TextCheckOptions extends TextReadOptions, RecoveryOptions {}

/** The options of `fromJsonString` and `mergeFromJsonString`. */
export interface JsonReadOptions extends JsonOptions, TextReadOptions {}

/** The options of `checkJsonString`. */
export interface JsonCheckOptions extends JsonReadOptions, RecoveryOptions {}

/**
 * Reads text format into a new protobuf-es message. Throws a ParseError at the first mistake.
 *
 * The runtime keeps `frame_id` and `frameId` in one property. A value that would replace the
 * other's is a `DUPLICATE_NAME` error, which `checkText` does not report. An item of a MessageSet
 * is read, but the runtime encodes it as an ordinary extension.
 */
export function fromText<Desc extends DescMessage>(
  schema: Desc,
  input: Input,
  options: TextReadOptions = {},
): MessageShape<Desc> {
  return textReader(input, options).read(planOf(schema)) as MessageShape<Desc>;
}

/**
 * Reads text format into `target` and returns it: scalars are overwritten, messages merged, lists
 * extended and map keys replaced. After an error, `target` may hold some of the text's values.
 */
export function mergeFromText<Desc extends DescMessage>(
  schema: Desc,
  target: MessageShape<Desc>,
  input: Input,
  options: TextReadOptions = {},
): MessageShape<Desc> {
  checkTarget(schema, target);
  return textReader(input, options).read(planOf(schema), target) as MessageShape<Desc>;
}

/** Every independent mistake in a text, in order; none if it is valid. It builds no message. */
export function checkText(
  schema: DescMessage,
  input: Input,
  options: TextCheckOptions = {},
): ParseError[] {
  return checkTextAs(planOf(schema), input, resolverOf(options.registry), options);
}

/** Reads ProtoJSON into a new protobuf-es message. Throws a ParseError at the first mistake. */
export function fromJsonString<Desc extends DescMessage>(
  schema: Desc,
  input: Input,
  options: JsonReadOptions = {},
): MessageShape<Desc> {
  return jsonReader(input, options).read(planOf(schema)) as MessageShape<Desc>;
}

/** Like `mergeFromText`, for ProtoJSON. A `null` unsets a field that is not repeated. */
export function mergeFromJsonString<Desc extends DescMessage>(
  schema: Desc,
  target: MessageShape<Desc>,
  input: Input,
  options: JsonReadOptions = {},
): MessageShape<Desc> {
  checkTarget(schema, target);
  return jsonReader(input, options).read(planOf(schema), target) as MessageShape<Desc>;
}

/** Every independent mistake in ProtoJSON, in order; none if it is valid. It builds no message. */
export function checkJsonString(
  schema: DescMessage,
  input: Input,
  options: JsonCheckOptions = {},
): ParseError[] {
  return checkJsonAs(planOf(schema), input, resolverOf(options.registry), options);
}

function checkTarget({ typeName }: DescMessage, { $typeName }: Message): void {
  if ($typeName === typeName) return;
  throw new TypeError(`expected a target of type ${typeName}, found one of type ${$typeName}`);
}

function jsonReader(input: Input, options: JsonReadOptions): JsonReader {
  return new JsonReader(input, resolverOf(options.registry), options);
}

function textReader(input: Input, options: TextReadOptions): TextReader {
  return new TextReader(input, resolverOf(options.registry), options);
}
