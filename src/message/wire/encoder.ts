import { WireType, Writer } from "./writer.js";

/** Encoders whose messages have ended, to be used again unless they have grown large. */
const spares: Encoder[] = [];
const MOST_SPARES = 64;
const LARGEST_SPARE = 1 << 14;

/** Gathers the binary form of a message, from values that come in any order. */
export class Encoder extends Writer {
  /** The number of each field in its own buffer, rising, each followed by where that field starts. */
  #marks: number[] = [];
  #lastNumber = 0;
  /** The fields that are packed, or came after one with a higher number. */
  #aside: { number: number; isPacked: boolean; values: Encoder }[] | undefined;

  /** An empty encoder. */
  static take(): Encoder {
    return spares.pop() ?? new Encoder();
  }

  /** Writes a tag, and gives the writer for its value. */
  field(number: number, wireType: WireType): Writer {
    if (number < this.#lastNumber) return this.#setAside(number, false).tag(number, wireType);
    if (number > this.#lastNumber) this.#marks.push(number, this.length);
    this.#lastNumber = number;
    return this.tag(number, wireType);
  }

  /** The writer for the values of a packed field, which share one tag. */
  packed(number: number): Writer {
    return this.#setAside(number, true);
  }

  /** Ends the message, and writes it with or without its length. */
  finishInto(out: Writer, withLength: boolean): Writer {
    const whole = this.#inOrder();
    if (withLength) out.varint(whole.length);
    out.raw(whole.buffer, 0, whole.length);
    whole.#release();
    return out;
  }

  /** Ends the message, and gives its bytes. */
  finish(): Uint8Array {
    const whole = this.#inOrder();
    if (whole.length > LARGEST_SPARE) return whole.buffer.subarray(0, whole.length);
    const bytes = whole.buffer.slice(0, whole.length);
    whole.#release();
    return bytes;
  }

  #setAside(number: number, isPacked: boolean): Writer {
    this.#aside ??= [];
    for (const field of this.#aside) if (field.number === number) return field.values;
    const values = Encoder.take();
    this.#aside.push({ number, isPacked, values });
    return values;
  }

  /** An encoder with all fields in its buffer, in the order of their numbers, as protoc has them. */
  #inOrder(): Encoder {
    if (!this.#aside) return this;
    const whole = Encoder.take();
    const marks = this.#marks;
    let mark = 0;
    let done = 0;
    for (const { number, isPacked, values } of this.#aside.sort((a, b) => a.number - b.number)) {
      while (mark < marks.length && marks[mark] <= number) mark += 2;
      const end = mark < marks.length ? marks[mark + 1] : this.length;
      whole.raw(this.buffer, done, end);
      done = end;
      if (isPacked) whole.tag(number, WireType.LengthDelimited);
      values.finishInto(whole, isPacked);
    }
    whole.raw(this.buffer, done, this.length);
    this.#release();
    return whole;
  }

  #release(): void {
    if (this.buffer.length > LARGEST_SPARE || spares.length >= MOST_SPARES) return;
    this.length = this.#lastNumber = 0;
    this.#marks = [];
    this.#aside = undefined;
    spares.push(this);
  }
}
