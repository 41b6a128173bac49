import { BinaryReader, BinaryWriter, WireType } from "@bufbuild/protobuf/wire";

/** The writers of messages that have ended, whose buffers can be used again. */
const spareWriters: BinaryWriter[] = [];

function takeWriter(): BinaryWriter {
  return spareWriters.pop() ?? new BinaryWriter();
}

function bytesOf(writer: BinaryWriter): Uint8Array {
  spareWriters.push(writer);
  return writer.finish();
}

/** Gathers the binary form of a message, from values that come in any order. */
export class Encoder {
  readonly #writer = takeWriter();
  #packed: Map<number, BinaryWriter> | undefined;
  #lastNumber = 0;
  #inOrder = true;

  /** Writes a tag, and gives the writer for its value. */
  field(number: number, wireType: WireType): BinaryWriter {
    this.#inOrder &&= number >= this.#lastNumber;
    this.#lastNumber = number;
    return this.#writer.tag(number, wireType);
  }

  /** The writer for the values of a packed field, which share one tag. */
  packed(number: number): BinaryWriter {
    this.#packed ??= new Map();
    let writer = this.#packed.get(number);
    if (!writer) {
      writer = takeWriter();
      this.#packed.set(number, writer);
    }
    return writer;
  }

  /** Ends the message. Its fields are in the order of their numbers, as protoc has them. */
  finish(): Uint8Array {
    for (const [number, writer] of this.#packed ?? []) {
      this.field(number, WireType.LengthDelimited).bytes(bytesOf(writer));
    }
    const bytes = bytesOf(this.#writer);
    return this.#inOrder ? bytes : sortFields(bytes);
  }
}

function sortFields(bytes: Uint8Array): Uint8Array {
  const runs: { number: number; start: number; end: number }[] = [];
  for (const reader = new BinaryReader(bytes); reader.pos < reader.len; ) {
    const start = reader.pos;
    const [number, wireType] = reader.tag();
    reader.skip(wireType, number, Infinity);
    const last = runs.at(-1);
    if (last?.number === number) last.end = reader.pos;
    else runs.push({ number, start, end: reader.pos });
  }
  const sorted = new Uint8Array(bytes.length);
  let at = 0;
  for (const { start, end } of runs.sort((a, b) => a.number - b.number)) {
    for (let i = start; i < end; i++) sorted[at++] = bytes[i];
  }
  return sorted;
}
