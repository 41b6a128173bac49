// The binary form: its records, and the wire types that the fields of a schema have.
import { ScalarType } from "@bufbuild/protobuf";
import { WireType } from "../message/wire/writer.js";
import { type AnyField, isDelimited } from "../runtimes/protobuf-es-descriptors.js";

/** Why some bytes are not a message of a type, or why another form cannot hold that message. */
export class ConvertError extends Error {
  /** The field that the fault lies in, from the outermost. */
  readonly path: string[] = [];
  /** The option that would let it pass. */
  readonly option?: "recursionLimit" | "allowPartial";
  /** The bytes of a message that ends in the middle of a field. */
  readonly truncated?: Uint8Array;

  constructor(message: string, details?: Pick<ConvertError, "option" | "truncated">) {
    super(message);
    Object.assign(this, details);
  }
}

/** One field as it is encoded, whatever its type. */
export interface WireRecord {
  readonly number: number;
  readonly wireType: WireType;
  /** Its value, without a length or a group's tags. */
  readonly data: Uint8Array;
}

/** Walks over the fields of a message in binary form, and throws `ConvertError` if it is none. */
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
    if (this.wireType === WireType.EndGroup)
      throw new ConvertError("a group ends that never began");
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
      throw new ConvertError(`${tag} is not the tag of a field`);
    }
    this.#value(this.wireType);
  }

  #value(wireType: WireType): void {
    const length = wireType === WireType.LengthDelimited ? this.#varint() : 0;
    this.start = this.#at;
    if (wireType === WireType.Varint) this.#varint();
    else this.#at += wireType === WireType.Bit64 ? 8 : wireType === WireType.Bit32 ? 4 : length;
    if (this.#at > this.#bytes.length) throw this.#overrun();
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
        throw new ConvertError("a group ends with the tag of another");
      }
    }
    Object.assign(this, { number, wireType: WireType.StartGroup, start, end });
  }

  // Past 2 ** 53 the result is rounded, but no tag or length is that large.
  #varint(): number {
    let value = 0;
    for (let scale = 1; scale <= 2 ** 63; scale *= 128) {
      if (this.#at === this.#bytes.length) throw this.#overrun();
      const byte = this.#bytes[this.#at++];
      value += (byte & 0x7f) * scale;
      if (byte < 0x80) return value;
    }
    throw new ConvertError("a number is longer than ten bytes");
  }

  #overrun(): ConvertError {
    return new ConvertError("a field runs past the end of its message", { truncated: this.#bytes });
  }
}

/** All fields of a message whose type is not known. */
export function recordsOf(bytes: Uint8Array): WireRecord[] {
  const records: WireRecord[] = [];
  for (const cursor = new RecordCursor(bytes); cursor.next(); ) records.push(cursor.record());
  return records;
}

/** The scalar type that a field's values are encoded as, unless they are messages. */
export function scalarOf(field: AnyField): ScalarType | undefined {
  return field.enum ? ScalarType.INT32 : field.scalar;
}

/** The wire type of one value of a scalar type, or of a message with a length. */
export function scalarWireType(scalar: ScalarType | undefined): WireType {
  switch (scalar) {
    case undefined:
    case ScalarType.STRING:
    case ScalarType.BYTES:
      return WireType.LengthDelimited;
    case ScalarType.DOUBLE:
    case ScalarType.FIXED64:
    case ScalarType.SFIXED64:
      return WireType.Bit64;
    case ScalarType.FLOAT:
    case ScalarType.FIXED32:
    case ScalarType.SFIXED32:
      return WireType.Bit32;
    default:
      return WireType.Varint;
  }
}

/** The wire type of one value of a field, when it is not packed. */
export function wireTypeOf(field: AnyField): WireType {
  if (field.fieldKind === "map") return WireType.LengthDelimited;
  return isDelimited(field) ? WireType.StartGroup : scalarWireType(scalarOf(field));
}
