import type { DescMessage, MessageShape, Registry } from "@bufbuild/protobuf";
import type { ParseError } from "../errors/parse-error.js";
import type { MessageOptions } from "../message/reading.js";
import { TextReader } from "../message/text/reader.js";
import type { Input } from "../source/source.js";
import type { RecoveryOptions } from "../textproto/recovery/recovery.js";
import { planOf, resolverOf } from "./protobuf-es-plan.js";

/** The options of `fromText` and `mergeFromText`. */
export interface TextReadOptions extends MessageOptions {
  /** Where extensions and the types of expanded Any values are looked up. */
  registry?: Registry | undefined;
}

/** The options of `checkText`. */
export interface TextCheckOptions extends TextReadOptions, RecoveryOptions {}

/** Reads text format into a new protobuf-es message. Throws a ParseError at the first mistake. */
export function fromText<Desc extends DescMessage>(
  schema: Desc,
  input: Input,
  options: TextReadOptions = {},
): MessageShape<Desc> {
  return readerOf(input, options).read(planOf(schema)) as MessageShape<Desc>;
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
  if (target.$typeName !== schema.typeName) {
    throw new TypeError(`the target is a ${target.$typeName}, not a ${schema.typeName}`);
  }
  return readerOf(input, options).read(planOf(schema), target) as MessageShape<Desc>;
}

/** Every independent mistake in a text, in order; none if it is valid. It builds no message. */
export function checkText(
  schema: DescMessage,
  input: Input,
  options: TextCheckOptions = {},
): ParseError[] {
  return readerOf(input, options).check(planOf(schema));
}

function readerOf(input: Input, options: TextCheckOptions): TextReader {
  return new TextReader(input, resolverOf(options.registry), options);
}
