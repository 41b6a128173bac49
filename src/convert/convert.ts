// With a schema, every conversion goes by way of the binary form, which can hold any message.
import { createRegistry, type DescMessage } from "@bufbuild/protobuf";
import { EmptySchema } from "@bufbuild/protobuf/wkt";
import { JsonReader } from "../message/json/reader.js";
import type { MessageOptions } from "../message/reading.js";
import { TextReader } from "../message/text/reader.js";
import { bytesOf, wirePlanOf } from "../message/wire/plan.js";
import { planOf, resolverOf } from "../runtimes/protobuf-es-plan.js";
import { concatBytes } from "../source/utf8.js";
import { Decoder, type TypeRegistry } from "./decoder.js";
import { type JsonStyle, JsonWriter } from "./json-writer.js";
import { Output } from "./output.js";
import { TextWriter } from "./text-writer.js";
import { ConvertError } from "./wire.js";

export { ConvertError };

/** A way to write a message down. Each but the binary one needs a reader and a writer below. */
export type Form = "json" | "binary" | "text";

/** The type of a message, and where the types inside it are looked up. */
interface MessageType {
  readonly desc: DescMessage;
  readonly schema: TypeRegistry;
}

/** How a message is read, and how it is written as JSON. */
export type ConvertOptions = MessageOptions & JsonStyle;

/** The type of a message with no schema. It has no fields, so all are written by their numbers. */
export const UNKNOWN_TYPE: MessageType = {
  desc: EmptySchema,
  schema: {
    resolver: resolverOf(createRegistry()),
    getExtensionFor: () => undefined,
    typeAt: () => undefined,
  },
};

const READERS = { text: TextReader, json: JsonReader };
const WRITERS = { text: TextWriter, json: JsonWriter };

/** The binary form of a message. Bad text or JSON is a ParseError, and bad binary a ConvertError. */
export function toBinary(
  { desc, schema }: MessageType,
  chunks: Iterable<Uint8Array>,
  from: Form,
  options: MessageOptions,
): Uint8Array {
  if (from !== "binary") {
    const reader = new READERS[from](chunks, schema.resolver, options);
    return bytesOf(reader.read(wirePlanOf(planOf(desc))));
  }
  // Not a Buffer, whose `subarray` is slower.
  const bytes = concatBytes([...chunks]);
  new Decoder(schema, options).validate(desc, bytes);
  return bytes;
}

/**
 * A binary message in another form, in pieces, and whether that form left out fields that the schema
 * lacks. Nothing is given unless all of it can be: else it throws a ConvertError.
 */
export function fromBinary(
  { desc, schema }: MessageType,
  bytes: Uint8Array,
  to: Form,
  options: ConvertOptions,
): { pieces: Uint8Array[]; droppedFields: boolean } {
  if (to === "binary") return { pieces: [bytes], droppedFields: false };
  const output = new Output();
  const writer = new WRITERS[to](new Decoder(schema, options), output, options);
  const droppedFields = writer.write(desc, bytes);
  return { pieces: output.take(), droppedFields };
}
