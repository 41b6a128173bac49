// With a schema, every conversion goes by way of the binary form, which can hold any message.
import { printable } from "../../errors/printable.js";
import { JsonReader } from "../../message/json/reader.js";
import type { MessageOptions } from "../../message/reading.js";
import { TextReader } from "../../message/text/reader.js";
import { bytesOf, wirePlanOf } from "../../message/wire/plan.js";
import type { MessageType } from "../../project/schema.js";
import { planOf } from "../../runtimes/protobuf-es-plan.js";
import { concatBytes } from "../../source/utf8.js";
import { inBlocks } from "../blocks.js";
import { BadInput } from "../exit.js";
import { JsonLayout } from "../json.js";
import { warn } from "../report.js";
import { Decoder } from "./decoder.js";
import { JsonWriter } from "./json-writer.js";
import { TextWriter } from "./text-writer.js";
import { Malformed, Truncated } from "./wire-record.js";

/** A way to write a message down. */
export type Form = "json" | "binary" | "text";

/** A message in another form, in pieces. Nothing is given unless all of it can be. */
export function convertMessage(
  type: MessageType,
  chunks: Iterable<Uint8Array>,
  [from, to]: readonly [Form, Form],
  options: MessageOptions,
): Uint8Array[] {
  const name = printable(options.fileName ?? "");
  const bytes = encode(type, chunks, from, options);
  const decoder = new Decoder(type.schema, options);

  /** Runs a pass over the bytes, and gives what is wrong with them in one line. */
  function explaining(doing: string, pass: () => void): void {
    try {
      pass();
    } catch (error) {
      if (!(error instanceof Malformed)) throw error;
      const isCut = error instanceof Truncated && error.bytes === bytes;
      const reason = isCut ? "it is truncated, ending in the middle of a field" : error.message;
      const place = error.path.length > 0 ? `in ${error.path.join(".").slice(-200)}, ` : "";
      throw new BadInput(`${doing}: ${place}${printable(reason)}`);
    }
  }

  if (from === "binary") {
    explaining(`${name} is not a ${type.desc.name} in binary form`, () =>
      decoder.validate(type.desc, bytes, 0),
    );
  }
  if (to === "binary") return [bytes];
  // As bytes, the pieces lie outside the heap.
  const pieces: Uint8Array[] = [];
  explaining(`cannot write ${name} as ${to}`, () =>
    inBlocks(
      (piece) => pieces.push(Buffer.from(piece)),
      (out) => {
        if (to === "text") return new TextWriter(decoder, out).message(type.desc, bytes);
        const writer = new JsonWriter(decoder, new JsonLayout(out));
        writer.message(type.desc, bytes);
        out.add("\n");
        if (writer.droppedFields)
          warn(`${name} has fields that the schema lacks; JSON leaves them out`);
      },
    ),
  );
  return pieces;
}

function encode(
  type: MessageType,
  chunks: Iterable<Uint8Array>,
  from: Form,
  options: MessageOptions,
): Uint8Array {
  if (from !== "binary") {
    const reader = new (from === "json" ? JsonReader : TextReader)(
      chunks,
      type.schema.resolver,
      options,
    );
    return bytesOf(reader.read(wirePlanOf(planOf(type.desc))));
  }
  // Not a Buffer, whose `subarray` is slower.
  return concatBytes([...chunks]);
}
