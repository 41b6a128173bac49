/** How a value is laid out after its tag. */
export const enum WireType {
  Varint,
  Bit64,
  LengthDelimited,
  StartGroup,
  EndGroup,
  Bit32,
}

/** The fields of a MessageSet, which holds each extension in a group of its own. */
export const enum MessageSet {
  Item = 1,
  TypeId,
  Message,
}

/** Up to this many bytes, a loop copies faster than `set` on a `subarray`. */
const SHORT_COPY = 48;

const encoder = /* @__PURE__ */ new TextEncoder();
const scratch = /* @__PURE__ */ new Uint8Array(8);
const scratchView = /* @__PURE__ */ new DataView(scratch.buffer);

/**
 * Writes the values of the binary format. It is our own, since a user may have either runtime and
 * not the other.
 */
export class Writer {
  buffer = new Uint8Array(64);
  length = 0;

  tag(number: number, wireType: WireType): this {
    return this.varint(((number << 3) | wireType) >>> 0);
  }

  /** An integer of up to 64 bits. A negative one takes ten bytes. */
  varint(value: number | bigint): this {
    const buffer = this.#reserve(10);
    if (typeof value === "number" && value >>> 0 === value) {
      for (; value > 0x7f; value >>>= 7) buffer[this.length++] = value | 0x80;
      buffer[this.length++] = value;
      return this;
    }
    let rest = BigInt.asUintN(64, BigInt(value));
    for (; rest > 0x7f; rest >>= 7n) buffer[this.length++] = Number(rest & 0x7fn) | 0x80;
    buffer[this.length++] = Number(rest);
    return this;
  }

  /** A signed integer that is short if it is near zero. */
  zigzag(value: number | bigint): this {
    const isSmall = typeof value === "number" && (value | 0) === value;
    if (isSmall) return this.varint(((value << 1) ^ (value >> 31)) >>> 0);
    return this.varint((BigInt(value) << 1n) ^ (BigInt(value) >> 63n));
  }

  fixed32(value: number): this {
    scratchView.setUint32(0, value, true);
    return this.raw(scratch, 0, 4);
  }

  fixed64(value: number | bigint): this {
    scratchView.setBigUint64(0, BigInt(value), true);
    return this.raw(scratch, 0, 8);
  }

  float(value: number): this {
    scratchView.setFloat32(0, value, true);
    return this.raw(scratch, 0, 4);
  }

  double(value: number): this {
    scratchView.setFloat64(0, value, true);
    return this.raw(scratch, 0, 8);
  }

  bytes(value: Uint8Array): this {
    return this.varint(value.length).raw(value, 0, value.length);
  }

  /**
   * A string, with its length. Most are short and ASCII, and a loop writes those faster than a call
   * of `TextEncoder` would.
   */
  string(value: string): this {
    const { length } = value;
    if (length > 0x7f) return this.#encoded(value);
    const buffer = this.#reserve(length + 1);
    let at = this.length;
    buffer[at++] = length;
    for (let i = 0; i < length; i++) {
      const code = value.charCodeAt(i);
      if (code > 0x7f) return this.#encoded(value);
      buffer[at++] = code;
    }
    this.length = at;
    return this;
  }

  /** Some of `bytes`, as they are. */
  raw(bytes: Uint8Array, start: number, end: number): this {
    const buffer = this.#reserve(end - start);
    const at = this.length;
    if (end - start > SHORT_COPY) buffer.set(bytes.subarray(start, end), at);
    else for (let i = start; i < end; i++) buffer[at + i - start] = bytes[i];
    this.length += end - start;
    return this;
  }

  // The length in bytes comes first, but is known only after encoding. So the bytes are written
  // past the room for the longest length, and then moved back.
  #encoded(text: string): this {
    const buffer = this.#reserve(3 * text.length + 10);
    const start = this.length + 5;
    const { written } = encoder.encodeInto(text, buffer.subarray(start));
    this.varint(written);
    buffer.copyWithin(this.length, start, start + written);
    this.length += written;
    return this;
  }

  #reserve(more: number): Uint8Array {
    const { buffer, length } = this;
    if (length + more <= buffer.length) return buffer;
    this.buffer = new Uint8Array(Math.max(2 * buffer.length, length + more));
    this.buffer.set(buffer.subarray(0, length));
    return this.buffer;
  }
}

/** Encoders whose messages have ended, to be used again unless they have grown large. */
const pool: Encoder[] = [];
const POOL_SIZE = 64;
const LARGEST_POOLED = 1 << 14;
const MOST_SEARCHED = 32;

/**
 * A long inner message that has not been copied yet, and the offset in the outer one's buffer where
 * it belongs.
 */
interface Link {
  readonly at: number;
  readonly message: Encoder;
}

/** Gathers the binary form of a message, from values that come in any order. */
export class Encoder extends Writer {
  /**
   * Pairs of a field's number and the offset where it starts in this buffer, in rising order. They
   * show where the fields of `#aside` must go.
   */
  #marks: number[] = [];
  #lastNumber = 0;
  /**
   * The fields that cannot go straight into the buffer: the packed ones, and those that came after
   * one with a higher number. `#inOrder` merges them in.
   */
  #aside: { number: number; isPacked: boolean; values: Encoder }[] | undefined;
  /** The same by their numbers, once they are too many to search. */
  #asideByNumber: Map<number, Encoder> | undefined;
  /**
   * The long inner messages, which are copied only once, into the final bytes. To copy each into
   * its parent would be quadratic in the depth of nesting.
   */
  #links: Link[] | undefined;
  #sizeOfLinks = 0;

  /** An empty encoder. */
  static take(): Encoder {
    return pool.pop() ?? new Encoder();
  }

  /** Writes a tag, and gives the writer for its value. */
  field(number: number, wireType: WireType): Encoder {
    if (number < this.#lastNumber) return this.#setAside(number, false).tag(number, wireType);
    if (number > this.#lastNumber) this.#marks.push(number, this.length);
    this.#lastNumber = number;
    return this.tag(number, wireType);
  }

  /** The writer for the values of a packed field, which share one tag. */
  packed(number: number): Encoder {
    return this.#setAside(number, true);
  }

  /** Whether no field has been written. */
  isEmpty(): boolean {
    return this.length === 0 && !this.#aside;
  }

  /** Ends the message, and writes it with or without its length. */
  finishInto(out: Encoder, withLength: boolean): Encoder {
    const whole = this.#inOrder();
    if (withLength) out.varint(whole.#size());
    if (whole.#size() > LARGEST_POOLED) out.#link(whole, out.length);
    else {
      out.raw(whole.buffer, 0, whole.length);
      whole.#release();
    }
    return out;
  }

  /** Ends the message, and gives its bytes. */
  finish(): Uint8Array {
    const whole = this.#inOrder();
    if (whole.#links) return whole.#joined();
    if (whole.length > LARGEST_POOLED) return whole.buffer.subarray(0, whole.length);
    const bytes = whole.buffer.slice(0, whole.length);
    whole.#release();
    return bytes;
  }

  #size(): number {
    return this.length + this.#sizeOfLinks;
  }

  #link(message: Encoder, at: number): void {
    this.#links ??= [];
    this.#links.push({ at, message });
    this.#sizeOfLinks += message.#size();
  }

  #joined(): Uint8Array {
    const bytes = new Uint8Array(this.#size());
    const queue: Link[] = [{ at: 0, message: this }];
    for (let { at: to, message } of queue) {
      let done = 0;
      for (const { at, message: inner } of message.#links ?? []) {
        bytes.set(message.buffer.subarray(done, at), to + done);
        queue.push({ at: to + at, message: inner });
        to += inner.#size();
        done = at;
      }
      bytes.set(message.buffer.subarray(done, message.length), to + done);
    }
    return bytes;
  }

  #setAside(number: number, isPacked: boolean): Encoder {
    this.#aside ??= [];
    if (this.#aside.length > MOST_SEARCHED) {
      this.#asideByNumber ??= new Map(this.#aside.map((field) => [field.number, field.values]));
      const known = this.#asideByNumber.get(number);
      if (known) return known;
    } else for (const field of this.#aside) if (field.number === number) return field.values;
    const values = Encoder.take();
    this.#aside.push({ number, isPacked, values });
    this.#asideByNumber?.set(number, values);
    return values;
  }

  /** An encoder with all fields in its buffer, in the order of their numbers, as protoc has them. */
  #inOrder(): Encoder {
    if (!this.#aside) return this;
    const whole = Encoder.take();
    const marks = this.#marks;
    const links = this.#links?.reverse();
    let mark = 0;
    let done = 0;
    for (const { number, isPacked, values } of this.#aside.sort((a, b) => a.number - b.number)) {
      while (mark < marks.length && marks[mark] <= number) mark += 2;
      const end = mark < marks.length ? marks[mark + 1] : this.length;
      this.#copyTo(whole, done, end, links);
      done = end;
      if (isPacked) whole.tag(number, WireType.LengthDelimited);
      values.finishInto(whole, isPacked);
    }
    this.#copyTo(whole, done, this.length, links);
    this.#release();
    return whole;
  }

  /**
   * Copies part of the buffer to another encoder, with the links that lie in that part. `links` is
   * in reverse order, so those are taken from its end.
   */
  #copyTo(out: Encoder, start: number, end: number, links: Link[] | undefined): void {
    while (links?.length && links[links.length - 1].at <= end) {
      const { at, message } = links.pop() as Link;
      out.#link(message, out.length + at - start);
    }
    out.raw(this.buffer, start, end);
  }

  #release(): void {
    if (this.#links || this.buffer.length > LARGEST_POOLED || pool.length >= POOL_SIZE) return;
    this.length = this.#lastNumber = 0;
    this.#marks = [];
    this.#aside = this.#asideByNumber = undefined;
    pool.push(this);
  }
}
