// Splits a stream into its messages: binary ones by their lengths, and JSON by its lines. Only one
// message is held at a time. Streams in text format are in text-stream.ts.
import { hex, printable } from "../../core/errors/printable.js";
import { type Chunk, type InputOptions, Source } from "../../core/source/source.js";
import { concatBytes, decodeUtf8 } from "../../core/source/utf8.js";

/** The forms that put a length before each binary message. */
export type Framing = "delimited" | "grpc";

/** Where a message of a stream is: its number from 1, and the byte or the line that it starts at. */
export interface Place {
  readonly number: number;
  readonly byte?: number;
  readonly line?: number;
}

/** One message of a stream, with its bytes or its text, which have not been parsed yet. */
export interface Item<Content> extends Place {
  readonly content: Content;
}

/**
 * Why the rest of a stream cannot be read. `message` is the end of a sentence, such as "is cut
 * short", and the caller puts "message 2 (at byte 5) of a.bin" before it.
 */
export class StreamError extends Error {
  readonly place: Place;
  /**
   * Whether the reason is a compressed gRPC frame. The input is then surely gRPC, though we cannot
   * read it.
   */
  readonly isCompressed: boolean;

  constructor(message: string, place: Place, isCompressed = false) {
    super(message);
    this.place = place;
    this.isCompressed = isCompressed;
  }
}

/** The most bytes that a protobuf message may have. */
const LONGEST_MESSAGE = 2 ** 31 - 1;

/** The bits of the byte that starts a frame of gRPC. */
const enum Flag {
  Compressed = 1,
  /** In gRPC-Web, the frame holds the headers that end a call. */
  Trailers = 0x80,
}

/**
 * The messages of a binary stream. `onFailedCall` hears the trailers of a call that did not succeed.
 *
 *     delimited = { length as a varint, message }
 *     grpc      = { flags in one byte, length in four bytes from the highest, message }
 */
export function* framesOf(
  chunks: Iterable<Uint8Array>,
  framing: Framing,
  onFailedCall?: (trailers: string) => void,
): Iterable<Item<Uint8Array>> {
  const input = new ByteReader(chunks);
  for (let number = 1; !input.atEnd(); ) {
    const place = { number, byte: input.offset };
    const flags = framing === "grpc" ? (input.byte() as number) : 0;
    if (flags & ~(Flag.Compressed | Flag.Trailers)) {
      const reason = `is no frame of gRPC, which starts with 0 or 1 and not 0x${hex(flags, 2)}`;
      throw new StreamError(reason, place);
    }
    const length = framing === "grpc" ? fixedLength(input) : varintLength(input);
    if (length === undefined) throw new StreamError("is cut short, inside its length", place);
    if (length > LONGEST_MESSAGE) throw new StreamError("has a length of 2 GiB or more", place);
    const content = input.take(length);
    if (content.length < length) {
      throw new StreamError(`is cut short, after ${content.length} of its ${length} bytes`, place);
    }
    if (flags === 0) yield { number: number++, byte: place.byte, content };
    else if (flags & Flag.Compressed) {
      const how = content[0] === 0x1f && content[1] === 0x8b ? " with gzip" : "";
      throw new StreamError(
        `is compressed${how}; capture the call with compression off`,
        place,
        true,
      );
    } else {
      const trailers = decodeUtf8(content).trim();
      if (/^grpc-status: *[1-9]/im.test(trailers)) onFailedCall?.(trailers);
    }
  }
}

function fixedLength(input: ByteReader): number | undefined {
  const bytes = input.take(4);
  return bytes.length < 4 ? undefined : bytes.reduce((sum, byte) => 256 * sum + byte, 0);
}

function varintLength(input: ByteReader): number | undefined {
  let length = 0;
  for (let scale = 1; scale <= 2 ** 63; scale *= 128) {
    const byte = input.byte();
    if (byte === undefined) return undefined;
    length += (byte & 0x7f) * scale;
    if (byte < 0x80) return length;
  }
  return Infinity;
}

/**
 * The bytes that go before a message of `length` bytes: a varint, or the header of a gRPC frame.
 */
export function prefixOf(framing: Framing, length: number): Uint8Array {
  if (framing === "grpc") return Uint8Array.of(0, length >> 24, length >> 16, length >> 8, length);
  const bytes: number[] = [];
  for (; length > 0x7f; length >>>= 7) bytes.push(length | 0x80);
  return Uint8Array.of(...bytes, length);
}

/**
 * Reads bytes from chunks. It asks for the next chunk only when it needs a byte of it, since a live
 * pipe would make it wait.
 */
class ByteReader {
  /** How many bytes have been read. */
  offset = 0;
  readonly #chunks: Iterator<Uint8Array>;
  #chunk: Uint8Array = new Uint8Array();
  #at = 0;

  constructor(chunks: Iterable<Uint8Array>) {
    this.#chunks = chunks[Symbol.iterator]();
  }

  atEnd(): boolean {
    while (this.#at === this.#chunk.length) {
      const { done, value } = this.#chunks.next();
      if (done) return true;
      // The chunk may be a Node Buffer, whose `subarray` is slower than that of a plain Uint8Array.
      this.#chunk = new Uint8Array(value.buffer, value.byteOffset, value.length);
      this.#at = 0;
    }
    return false;
  }

  byte(): number | undefined {
    if (this.atEnd()) return undefined;
    this.offset++;
    return this.#chunk[this.#at++];
  }

  /**
   * The next `length` bytes, or fewer if the input ends first. Damaged input can claim a length of
   * 2 GB, so nothing is allocated until the bytes have come.
   */
  take(length: number): Uint8Array {
    const parts: Uint8Array[] = [];
    for (const end = this.offset + length; this.offset < end && !this.atEnd(); ) {
      const part = this.#chunk.subarray(this.#at, this.#at + end - this.offset);
      this.#at += part.length;
      this.offset += part.length;
      parts.push(part);
    }
    return parts.length === 1 ? parts[0] : concatBytes(parts);
  }
}

/** The messages of a JSON Lines input, one for each line. Blank lines are skipped. */
export function* jsonLinesOf(
  chunks: Iterable<Uint8Array>,
  options: InputOptions,
): Iterable<Item<string>> {
  let [number, line] = [0, 0];
  for (const content of linesOf(chunks, options)) {
    line++;
    if (/[^ \t\r]/.test(content)) yield { number: ++number, line, content };
  }
}

/** The lines of a text, without their line ends. */
export function* linesOf(chunks: Iterable<Chunk>, { encoding }: InputOptions): Iterable<string> {
  const source = new Source(chunks, { encoding });
  let begun = "";
  for (let piece = source.read(); piece !== ""; piece = source.read()) {
    const lines = piece.split(source.lineEnd);
    lines[0] = begun + lines[0];
    begun = lines.pop() as string;
    for (const line of lines) yield line.endsWith("\r") ? line.slice(0, -1) : line;
  }
  if (begun !== "") yield begun;
}

/**
 * Names a message in an error: "message 2 (at line 5) of a.jsonl", or with no place just "a.jsonl".
 */
export function nameOf({ fileName = "" }: InputOptions, place?: Place): string {
  if (!place) return printable(fileName);
  const { number, byte, line } = place;
  const at = line === undefined ? `byte ${byte}` : `line ${line}`;
  return `message ${number} (at ${at}) of ${printable(fileName)}`;
}
