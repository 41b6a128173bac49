// With a schema, every conversion goes by way of the binary form, which can hold any message.
import type { DescMessage } from "@bufbuild/protobuf";
import { JsonReader } from "../message/json/reader.js";
import type { MessageOptions } from "../message/reading.js";
import { TextReader } from "../message/text/reader.js";
import { bytesOf, wirePlanOf } from "../message/wire/plan.js";
import { planOf } from "../runtimes/protobuf-es-plan.js";
import { concatBytes, encodeUtf8 } from "../source/utf8.js";
import { Decoder, type TypeRegistry } from "./decoder.js";
import { JsonWriter } from "./json-writer.js";
import { buffered, JsonPrinter, type Write } from "./output.js";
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

/** Writes a binary message, and says whether that left out fields that the schema lacks. */
type Writer = (decoder: Decoder, write: Write, type: DescMessage, bytes: Uint8Array) => boolean;

const READERS = { text: TextReader, json: JsonReader };

const WRITERS: Record<Exclude<Form, "binary">, Writer> = {
  text(decoder, write, type, bytes) {
    new TextWriter(decoder, write).message(type, bytes);
    return false;
  },
  json(decoder, write, type, bytes) {
    const writer = new JsonWriter(decoder, new JsonPrinter(write));
    writer.message(type, bytes);
    write("\n");
    return writer.droppedFields;
  },
};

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
  try {
    new Decoder(schema, options).validate(desc, bytes, 0);
  } catch (error) {
    if (!(error instanceof ConvertError) || error.truncated !== bytes) throw error;
    throw new ConvertError("it is truncated, ending in the middle of a field");
  }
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
  options: MessageOptions,
): { pieces: Uint8Array[]; droppedFields: boolean } {
  if (to === "binary") return { pieces: [bytes], droppedFields: false };
  const decoder = new Decoder(schema, options);
  // As bytes, the pieces lie outside the heap.
  const pieces: Uint8Array[] = [];
  const keep: Write = (piece) => pieces.push(encodeUtf8(piece));
  const droppedFields = buffered(keep, (write) => WRITERS[to](decoder, write, desc, bytes));
  return { pieces, droppedFields };
}
