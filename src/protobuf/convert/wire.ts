// Reads the binary form with no schema. A message is a sequence of records, and a record is a tag,
// which has a field number and a wire type, followed by a value.
import { ScalarType } from "@bufbuild/protobuf";
import { WireType } from "../message/wire/writer.js";

/** Why some bytes are not a message of a type, or why another form cannot hold that message. */
export class ConvertError extends Error {
  /**
   * The path to the field with the fault, from the outermost message, such as `["layer[0]",
   * "name"]`.
   */
  path: string[] = [];
  /** The option that would make the message acceptable, if there is one. */
  readonly option: "recursionLimit" | "allowPartial" | undefined;

  constructor(message: string, option?: ConvertError["option"]) {
    super(message);
    this.option = option;
  }
}

/** Why some bytes cannot be read as records. `Decoder` has the words for each. */
export const enum Fault {
  None,
  Overrun,
  LongNumber,
  BadTag,
  StrayEnd,
  WrongEnd,
  TooDeep,
}

/** The bytes of a whole message. */
export interface Encoded {
  readonly bytes: Uint8Array;
  /**
   * At the offset where a group's content starts, the offset where it ends, or 0 if that is not
   * known yet. A group has no length, so without this, nested groups would be searched again at
   * each level.
   */
  groupEnds: Uint32Array | undefined;
}

/** The longest record that `skipRepeats` can meet: a tag of one byte, and a varint of ten. */
const LONGEST_NUMBER_RECORD = 11;

const scratch = new DataView(new ArrayBuffer(8));

/**
 * Reads records one at a time. For bad bytes it sets `fault` and does not throw: the bytes of each
 * unknown field are tried as a message, most are not one, and exceptions are slow.
 */
export abstract class RecordCursor {
  readonly encoded: Encoded;
  readonly bytes: Uint8Array;
  /** The bytes from `at` up to `limit` are still to be read. */
  at = 0;
  limit = 0;
  /** The field number and the wire type of the current record. */
  number = 0;
  wireType = WireType.Varint;
  /**
   * The offsets of the current value's bytes, without the length before them or the tags around a
   * group.
   */
  start = 0;
  end = 0;
  /**
   * The low and the high 32 bits of the current number. For a length-delimited value, they are of
   * its length.
   */
  low = 0;
  high = 0;
  fault = Fault.None;
  /** How deep groups may nest. */
  groupLimit = 0;
  /**
   * Whether a tag or a length of more than 32 bits is cut down to 32, instead of being a fault.
   * protoc does that when it tries the bytes of an unknown field as a message.
   */
  ignoresHighBits = false;
  /** Whether the last varint had more than 32 bits. */
  #isWide = false;

  constructor(encoded: Encoded) {
    this.encoded = encoded;
    this.bytes = encoded.bytes;
  }

  /** Sets the range of bytes that the next records are read from. */
  seek(start: number, end: number): void {
    this.at = start;
    this.limit = end;
  }

  /**
   * Reads the next record, and returns true. It returns false at the end, and also if it has set
   * `fault`.
   */
  nextRecord(): boolean {
    if (this.at === this.limit || !this.#tagged()) return false;
    if (this.wireType === WireType.StartGroup) return this.#group();
    return this.wireType !== WireType.EndGroup || this.#fail(Fault.StrayEnd);
  }

  /**
   * A fast path for a long list of numbers that is not packed: skips the following records that
   * have the current tag. It may stop early, and `nextRecord` then reads the rest.
   */
  skipRepeats(): void {
    const { bytes, wireType, number } = this;
    // Only numbers with a tag of one byte are handled, which are those of the fields 1 to 15.
    if (number > 15 || wireType === WireType.LengthDelimited) return;
    const tag = (number << 3) | wireType;
    const last = this.limit - LONGEST_NUMBER_RECORD;
    this.at =
      wireType === WireType.Varint
        ? endOfVarints(bytes, this.at, last, tag)
        : endOfFixed(bytes, this.at, last, tag, wireType === WireType.Bit32 ? 4 : 8);
  }

  /** Like `nextRecord`, for a value that has no tag, such as a packed one. */
  nextBare(wireType: WireType): boolean {
    this.wireType = wireType;
    return this.at < this.limit && this.#value();
  }

  /**
   * The current value, read as an integer type. It is a bigint only if it is too large for a
   * number.
   */
  integer(type: ScalarType): number | bigint {
    const { low, high } = this;
    switch (type) {
      case ScalarType.INT32:
      case ScalarType.SFIXED32:
        return low;
      case ScalarType.UINT32:
      case ScalarType.FIXED32:
        return low >>> 0;
      case ScalarType.SINT32:
        return (low >>> 1) ^ -(low & 1);
      case ScalarType.SINT64:
        return joined((high >>> 1) ^ -(low & 1), ((low >>> 1) | (high << 31)) ^ -(low & 1));
      case ScalarType.INT64:
      case ScalarType.SFIXED64:
        return joined(high, low);
      default:
        return joined(high >>> 0, low);
    }
  }

  double(): number {
    scratch.setInt32(0, this.high);
    scratch.setInt32(4, this.low);
    return scratch.getFloat64(0);
  }

  bool(): boolean {
    return (this.low | this.high) !== 0;
  }

  /** The bytes of the value. */
  data(): Uint8Array {
    return this.bytes.subarray(this.start, this.end);
  }

  #tagged(): boolean {
    if (!this.#varint()) return false;
    this.number = this.low >>> 3;
    this.wireType = this.low & 7;
    const isTag = this.number > 0 && this.wireType <= WireType.Bit32;
    return isTag && (!this.#isWide || this.ignoresHighBits)
      ? this.#value()
      : this.#fail(Fault.BadTag);
  }

  #value(): boolean {
    const { wireType } = this;
    this.start = this.at;
    if (wireType === WireType.Varint) {
      if (!this.#varint()) return false;
    } else if (wireType === WireType.LengthDelimited) {
      if (!this.#varint()) return false;
      this.start = this.at;
      this.at += this.#isWide && !this.ignoresHighBits ? this.limit : this.low >>> 0;
    } else if (wireType === WireType.Bit32 || wireType === WireType.Bit64) {
      this.low = int32At(this.bytes, this.at);
      this.high = wireType === WireType.Bit64 ? int32At(this.bytes, this.at + 4) : 0;
      this.at += wireType === WireType.Bit64 ? 8 : 4;
    }
    this.end = this.at;
    return this.at <= this.limit || this.#fail(Fault.Overrun);
  }

  #group(): boolean {
    const { number, start } = this;
    this.encoded.groupEnds ??= new Uint32Array(this.bytes.length + 1);
    const ends = this.encoded.groupEnds;
    if (ends[start] > 0) {
      this.at = ends[start];
      this.#varint();
    } else if (!this.#findEnds(ends)) return false;
    this.number = number;
    this.wireType = WireType.StartGroup;
    this.start = start;
    this.end = ends[start];
    return true;
  }

  #findEnds(ends: Uint32Array): boolean {
    // Two entries for each group that is open: the offset of its content, and its field number.
    for (const open = [this.start, this.number]; open.length > 0; ) {
      if (open.length > 2 * this.groupLimit) return this.#fail(Fault.TooDeep);
      const end = this.at;
      if (!this.#tagged()) return false;
      if (this.wireType === WireType.StartGroup) open.push(this.start, this.number);
      else if (this.wireType === WireType.EndGroup) {
        if (open.pop() !== this.number) return this.#fail(Fault.WrongEnd);
        ends[open.pop() as number] = end;
      }
    }
    return true;
  }

  #varint(): boolean {
    if (this.at === this.limit) return this.#fail(Fault.Overrun);
    const byte = this.bytes[this.at++];
    this.low = byte & 0x7f;
    this.high = 0;
    this.#isWide = false;
    return byte < 0x80 || this.#restOfVarint();
  }

  #restOfVarint(): boolean {
    const { bytes, limit } = this;
    let { at, low } = this;
    for (let shift = 7; shift < 64; shift += 7) {
      if (at === limit) return this.#fail(Fault.Overrun);
      const byte = bytes[at++];
      const bits = byte & 0x7f;
      if (shift < 32) low |= bits << shift;
      if (shift >= 28) {
        this.high |= shift < 32 ? bits >> 4 : bits << (shift - 32);
        this.#isWide ||= bits > (shift < 32 ? 0xf : 0);
      }
      if (byte >= 0x80) continue;
      this.at = at;
      this.low = low;
      return true;
    }
    return this.#fail(Fault.LongNumber);
  }

  #fail(fault: Fault): false {
    this.fault = fault;
    return false;
  }
}

/**
 * The little-endian 32-bit integer at an offset. Bytes past the end of the array count as zeros.
 */
export function int32At(bytes: Uint8Array, at: number): number {
  return bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24);
}

/** The float whose IEEE 754 bits are those of a 32-bit integer. */
export function floatOf(bits: number): number {
  scratch.setInt32(0, bits);
  return scratch.getFloat32(0);
}

/**
 * Skips the records that have a one-byte `tag` and a value of `size` bytes, and returns where it
 * stops. No record that starts after `last` is skipped, so that none can run past the message's
 * end.
 */
function endOfFixed(
  bytes: Uint8Array,
  at: number,
  last: number,
  tag: number,
  size: number,
): number {
  while (at <= last && bytes[at] === tag) at += 1 + size;
  return at;
}

/**
 * Like `endOfFixed`, for varints. It also stops at one of more than ten bytes, for the cursor to
 * report.
 */
function endOfVarints(bytes: Uint8Array, at: number, last: number, tag: number): number {
  while (at <= last && bytes[at] === tag) {
    let end = at + 1;
    while (bytes[end] >= 0x80) if (++end > at + 10) return at;
    at = end + 1;
  }
  return at;
}

function joined(high: number, low: number): number | bigint {
  if (Math.abs(high) < 2 ** 21) return high * 2 ** 32 + (low >>> 0);
  return (BigInt(high) << 32n) + BigInt(low >>> 0);
}
