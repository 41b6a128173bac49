import { WireType } from "../../message/wire/writer.js";

/** Why some bytes are not a message of a type. */
export class Malformed extends Error {
  /** The field that the fault lies in, from the outermost. */
  readonly path: string[] = [];
}

/** A message that ends in the middle of a field. */
export class Truncated extends Malformed {
  /** The bytes that end too early. */
  readonly bytes: Uint8Array;

  constructor(bytes: Uint8Array) {
    super("a field runs past the end of its message");
    this.bytes = bytes;
  }
}

/** One field as it is encoded, whatever its type. */
export interface WireRecord {
  readonly number: number;
  readonly wireType: WireType;
  /** Its value, without a length or a group's tags. */
  readonly data: Uint8Array;
}

/** Walks over the fields of a message in binary form, and throws `Malformed` if it is none. */
export class RecordCursor {
  number = 0;
  wireType = WireType.Varint;
  /** Where the value lies, without a length or a group's tags. */
  start = 0;
  end = 0;
  readonly #bytes: Uint8Array;
  #at = 0;

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
  }

  /** Moves to the next field, and says whether there is one. */
  next(): boolean {
    if (this.#at === this.#bytes.length) return false;
    this.#record();
    if (this.wireType === WireType.EndGroup) throw new Malformed("a group ends that never began");
    if (this.wireType === WireType.StartGroup) this.#group();
    return true;
  }

  /** The current field. */
  record(): WireRecord {
    const { number, wireType, start, end } = this;
    return { number, wireType, data: this.#bytes.subarray(start, end) };
  }

  /** Moves over one value of a packed field, which has no tag, and says whether there is one. */
  nextPacked(wireType: WireType): boolean {
    if (this.#at === this.#bytes.length) return false;
    this.#value(wireType);
    return true;
  }

  #record(): void {
    const tag = this.#varint();
    this.number = tag >>> 3;
    this.wireType = tag & 7;
    if (this.number === 0 || tag > 0xffffffff || this.wireType > WireType.Bit32) {
      throw new Malformed(`${tag} is not the tag of a field`);
    }
    this.#value(this.wireType);
  }

  #value(wireType: WireType): void {
    const length = wireType === WireType.LengthDelimited ? this.#varint() : 0;
    this.start = this.#at;
    if (wireType === WireType.Varint) this.#varint();
    else this.#at += wireType === WireType.Bit64 ? 8 : wireType === WireType.Bit32 ? 4 : length;
    if (this.#at > this.#bytes.length) throw new Truncated(this.#bytes);
    this.end = this.#at;
  }

  #group(): void {
    const { number, start } = this;
    let end = start;
    for (const open = [number]; open.length > 0; ) {
      end = this.#at;
      this.#record();
      if (this.wireType === WireType.StartGroup) open.push(this.number);
      else if (this.wireType === WireType.EndGroup && open.pop() !== this.number) {
        throw new Malformed("a group ends with the tag of another");
      }
    }
    Object.assign(this, { number, wireType: WireType.StartGroup, start, end });
  }

  // Past 2 ** 53 the result is rounded, but no tag or length is that large.
  #varint(): number {
    let value = 0;
    for (let scale = 1; scale <= 2 ** 63; scale *= 128) {
      if (this.#at === this.#bytes.length) throw new Truncated(this.#bytes);
      const byte = this.#bytes[this.#at++];
      value += (byte & 0x7f) * scale;
      if (byte < 0x80) return value;
    }
    throw new Malformed("a number is longer than ten bytes");
  }
}

/** All fields of a message whose type is not known. */
export function recordsOf(bytes: Uint8Array): WireRecord[] {
  const records: WireRecord[] = [];
  for (const cursor = new RecordCursor(bytes); cursor.next(); ) records.push(cursor.record());
  return records;
}
