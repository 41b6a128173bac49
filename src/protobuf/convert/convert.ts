// With a schema, every conversion goes by way of the binary form, which can hold any message.
import type { DescMessage } from "@bufbuild/protobuf";
import { EmptySchema } from "@bufbuild/protobuf/wkt";
import { ParseError } from "../../core/errors/parse-error.js";
import { clip, printable } from "../../core/errors/printable.js";
import type { Input } from "../../core/source/source.js";
import { concatBytes } from "../../core/source/utf8.js";
import { JsonReader } from "../message/json/reader.js";
import type { MessageOptions } from "../message/reading.js";
import { TextReader } from "../message/text/reader.js";
import { bytesOf, wirePlanOf } from "../message/wire/plan.js";
import { planOf, resolverOf } from "../runtimes/protobuf-es-plan.js";
import { Decoder, type TypeRegistry } from "./decoder.js";
import { type Form, isStream, syntaxOf } from "./forms.js";
import { type JsonStyle, JsonWriter } from "./json-writer.js";
import { Output } from "./output.js";
import {
  type Framing,
  framesOf,
  type Item,
  jsonLinesOf,
  nameOf,
  type Place,
  prefixOf,
  StreamError,
} from "./streams.js";
import { headingOf, textMessagesOf } from "./text-stream.js";
import { TextWriter } from "./text-writer.js";
import { ConvertError } from "./wire.js";

/** The type of a message, and where the types inside it are looked up. */
interface MessageType {
  readonly desc: DescMessage;
  readonly schema: TypeRegistry;
}

/** What is converted, and how it is read and written. */
export interface ConvertOptions extends MessageOptions, JsonStyle {
  readonly from: Form;
  readonly to: Form;
  /**
   * Whether the input holds any number of messages. It does if `from` is a form such as `jsonl`, or
   * if it is text with a `# message N` line before each message.
   */
  readonly hasMany: boolean;
  /** Hears the readers' warnings, and as a string each one that has no position in a text. */
  readonly onWarning: (warning: ParseError | string) => void;
}

/**
 * What the user could change to make a failed conversion work: an option, reading the input as
 * `delimited` or `grpc`, or with "many" an output form that holds any number of messages.
 */
export type Remedy = NonNullable<ConvertError["option"]> | Framing | "many";

/**
 * Why a message cannot be converted, as a sentence that is ready to print. A mistake in a text or
 * in JSON has a line and a column, and is a ParseError instead.
 */
export class MessageError extends Error {
  readonly remedy: Remedy | undefined;

  constructor(message: string, remedy?: Remedy) {
    super(message);
    this.remedy = remedy;
  }
}

/** The type of a message with no schema. It has no fields, so all are written by their numbers. */
const UNKNOWN_TYPE: MessageType = {
  desc: EmptySchema,
  schema: {
    resolver: resolverOf(undefined),
    getExtensionFor: () => undefined,
    typeAt: () => undefined,
  },
};

const ON_MANY_LINES = "each message must be on one line; for a single message, use --from json";

/**
 * How many bytes of output are gathered before they go to the sink. They go sooner if the converter
 * has to wait for more input.
 */
const BATCH = 1 << 16;

/**
 * Converts one input, and gives the output to a sink. If a message fails halfway, the sink gets the
 * messages before it and no part of that one.
 */
export class Converter {
  readonly #type: MessageType;
  readonly #options: ConvertOptions;
  readonly #sink: (piece: Uint8Array) => void;
  readonly #decoder: Decoder;
  readonly #output = new Output();
  readonly #writer: TextWriter | JsonWriter | undefined;
  /** How many bytes at the start of `#output` belong to messages that are complete. */
  #ready = 0;
  #hasDropped = false;

  constructor(
    type: MessageType | undefined,
    options: ConvertOptions,
    sink: (piece: Uint8Array) => void,
  ) {
    const { to } = options;
    this.#type = type ?? UNKNOWN_TYPE;
    // `#encode` sets `line` in the options for each message of a stream, so they are copied once
    // here. A new copy for each message would take a sixth of the conversion's time.
    this.#options = { ...options };
    this.#sink = sink;
    this.#decoder = new Decoder(this.#type.schema, options);
    if (to === "text") this.#writer = new TextWriter(this.#decoder, this.#output);
    else if (syntaxOf(to) === "json") {
      const style = { ...options, oneLine: to === "jsonl" };
      this.#writer = new JsonWriter(this.#decoder, this.#output, style);
    }
  }

  run(chunks: Iterable<Uint8Array>): void {
    const { from, to, hasMany } = this.#options;
    try {
      if (hasMany) {
        const holdsMany = to === "text" || isStream(to);
        const items = holdsMany
          ? this.#itemsOf(this.#flushingBetween(chunks))
          : [this.#onlyItemOf(chunks)];
        for (const item of items) this.#convert(item.content, item);
      } else this.#convert(from === "binary" ? concatBytes([...chunks]) : chunks);
    } catch (error) {
      if (!(error instanceof StreamError)) throw error;
      throw new MessageError(`${nameOf(this.#options, error.place)} ${error.message}`);
    } finally {
      this.#flush();
    }
  }

  #itemsOf(chunks: Iterable<Uint8Array>): Iterable<Item<Input>> {
    const options = this.#options;
    if (options.from === "jsonl") return jsonLinesOf(chunks, options);
    if (options.from === "text") return textMessagesOf(chunks, options, options.onWarning);
    return framesOf(chunks, options.from as Framing, (trailers) => {
      const status = clip(trailers.replace(/\s*\n/g, ", "), 200);
      options.onWarning(`a call in ${nameOf(options)} failed: ${status}`);
    });
  }

  #onlyItemOf(chunks: Iterable<Uint8Array>): Item<Input> {
    const [first, second] = this.#itemsOf(chunks);
    if (first && !second) return first;
    const count = first ? "more than one message" : "no message";
    const reason = `${nameOf(this.#options)} has ${count}, and ${this.#options.to} holds exactly one`;
    throw new MessageError(reason, "many");
  }

  /**
   * Yields the chunks, and flushes the output before it asks for the next. A live pipe may not send
   * that for a long time, and the messages so far should not wait for it.
   */
  *#flushingBetween(chunks: Iterable<Uint8Array>): Iterable<Uint8Array> {
    for (const chunk of chunks) {
      yield chunk;
      this.#flush();
    }
  }

  #flush(): void {
    const pieces = this.#output.take(this.#ready);
    this.#ready = 0;
    for (const piece of pieces) if (piece.length > 0) this.#sink(piece);
  }

  #convert(input: Input, place?: Place): void {
    const isBinary = syntaxOf(this.#options.from) === "binary";
    const bytes = isBinary ? (input as Uint8Array) : this.#encode(input, place);
    // Binary to binary copies the bytes unread, so they are validated here. The writers of text and
    // JSON find the same faults while they decode.
    if (isBinary && !this.#writer) this.#validate(bytes, place);
    try {
      this.#write(bytes, place);
    } catch (error) {
      if (!(error instanceof ConvertError)) throw error;
      // If the bytes are no valid message, that is the better error. Otherwise they are valid, and
      // the output form cannot hold one of their values.
      if (isBinary) this.#validate(bytes, place);
      throw explained(`cannot write ${nameOf(this.#options, place)} as ${this.#options.to}`, error);
    }
    this.#ready = this.#output.size;
    if (this.#ready >= BATCH) this.#flush();
  }

  /** The binary form of a message in text format or JSON. */
  #encode(input: Input, place: Place | undefined): Uint8Array {
    const { desc, schema } = this.#type;
    const options = this.#options;
    const Reader = options.from === "text" ? TextReader : JsonReader;
    options.line = place?.line;
    options.strictUtf8 = place !== undefined;
    try {
      return bytesOf(new Reader(input, schema.resolver, options).read(wirePlanOf(planOf(desc))));
    } catch (error) {
      if (error instanceof ParseError && place) {
        if (options.from === "jsonl" && input === "{") error.advise({ hint: ON_MANY_LINES });
        error.path = `message ${place.number}${error.path ? `, ${error.path}` : ""}`;
      }
      throw error;
    }
  }

  #validate(bytes: Uint8Array, place: Place | undefined): void {
    try {
      this.#decoder.validate(this.#type.desc, bytes);
    } catch (error) {
      if (!(error instanceof ConvertError)) throw error;
      const ofType = this.#type === UNKNOWN_TYPE ? "" : ` of type ${this.#type.desc.name}`;
      const lead = `${nameOf(this.#options, place)} is not a message${ofType} in binary form`;
      const framing = place ? undefined : FRAMINGS.find((it) => this.#fits(bytes, it));
      throw explained(lead, error, framing);
    }
  }

  #write(bytes: Uint8Array, place: Place | undefined): void {
    const { to } = this.#options;
    if (this.#writer) {
      if (place && to === "text") this.#output.write(headingOf(place.number));
      if (this.#writer.write(this.#type.desc, bytes)) this.#warnOfDropped(place);
    } else if (to === "binary") this.#sink(bytes);
    else {
      this.#output.bytes(prefixOf(to as Framing, bytes.length));
      this.#output.bytes(bytes);
    }
  }

  #warnOfDropped(place: Place | undefined): void {
    if (this.#hasDropped) return;
    this.#hasDropped = true;
    const name = nameOf(this.#options, place);
    const others = place ? ", here and in later messages" : "";
    this.#options.onWarning(
      `${name} has fields that the schema lacks; JSON leaves them out${others}`,
    );
  }

  /**
   * Whether some bytes, which are no single message, read as a stream in a framing. The error can
   * then suggest that form. A stream that is cut short counts if two messages come before the cut.
   */
  #fits(bytes: Uint8Array, framing: Framing): boolean {
    let count = 0;
    try {
      for (const { content } of framesOf([bytes], framing)) {
        this.#decoder.validate(this.#type.desc, content);
        if (++count === ENOUGH) break;
      }
      return true;
    } catch (error) {
      if (error instanceof StreamError) return error.isCompressed || count > 1;
      if (error instanceof ConvertError) return false;
      throw error;
    }
  }
}

/**
 * The framings that `#fits` tries, in order. gRPC comes first, because each zero byte in the header
 * of its frames would also read as an empty delimited message.
 */
const FRAMINGS: readonly Framing[] = ["grpc", "delimited"];

/**
 * `#fits` stops after this many valid messages, since other bytes would not give so many by chance.
 */
const ENOUGH = 100;

function explained(lead: string, error: ConvertError, framing?: Framing): MessageError {
  const { path, message, option } = error;
  const place = path.length > 0 ? `in ${path.join(".").slice(-200)}, ` : "";
  return new MessageError(`${lead}: ${place}${printable(message)}`, framing ?? option);
}
