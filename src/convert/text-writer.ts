import { type DescMessage, ScalarType } from "@bufbuild/protobuf";
import { BinaryReader } from "@bufbuild/protobuf/wire";
import { hex } from "../errors/printable.js";
import { ANY } from "../message/plan.js";
import { WireType } from "../message/wire/writer.js";
import { type AnyField, isGroupLike } from "../runtimes/protobuf-es-descriptors.js";
import { escaped, writeScalar } from "../textproto/stringify.js";
import { isBracketedName } from "../textproto/terminals.js";
import {
  below,
  type Decoder,
  enumValueOf,
  type Field,
  forEachValue,
  type Level,
  shortestFloat,
  type Value,
} from "./decoder.js";
import { type Output, slicesOf, type Write } from "./output.js";
import { ConvertError, recordsOf, type WireRecord } from "./wire.js";

/** How deep an unknown field's bytes are still tried as a message, which is only a guess. */
const DEEPEST_GUESS = 10;

/** Writes a binary message in text format, one field a line. Throws `ConvertError`. */
export class TextWriter {
  readonly #decoder: Decoder;
  readonly #write: Write;
  #indent = "";

  constructor(decoder: Decoder, output: Output) {
    this.#decoder = decoder;
    this.#write = (text) => output.write(text);
  }

  /** Writes a message, and says that no field was left out. */
  write(type: DescMessage, bytes: Uint8Array): boolean {
    this.#indent = "";
    this.#message(type, bytes, 0);
    return false;
  }

  #message(type: DescMessage, bytes: Uint8Array, depth: number): void {
    const level = this.#decoder.level(type, bytes, depth);
    if (type.typeName === ANY && this.#expandAny(level, depth)) return;
    for (const field of level.fields) this.#field(field, depth);
    this.#unknown(level.unknown, depth, DEEPEST_GUESS);
  }

  #field({ desc, keys, values }: Field, depth: number): void {
    const name = nameOf(desc);
    if (desc.fieldKind !== "map") {
      forEachValue(desc, values, (value) => this.#value(name, desc, value, depth));
      return;
    }
    const order = [...keys.keys()].sort((a, b) => (keys[a] < keys[b] ? -1 : 1));
    forEachValue(desc, order, (index) =>
      this.#block(name, () => {
        this.#scalar("key", keys[index as number], desc.mapKey);
        this.#value("value", desc, values[index as number], depth);
      }),
    );
  }

  #value(name: string, desc: AnyField, value: Value, depth: number): void {
    const { message, enum: enumType, scalar } = desc;
    if (message)
      this.#block(name, () => this.#message(message, value as Uint8Array, below(desc, depth)));
    else if (enumType) this.#line(name, enumValueOf(enumType, value as number)?.name ?? `${value}`);
    else this.#scalar(name, value, scalar);
  }

  #scalar(name: string, value: Value, scalar?: ScalarType): void {
    if (typeof value !== "string" && typeof value !== "object") {
      const isFloat = scalar === ScalarType.FLOAT;
      this.#line(name, writeScalar(isFloat ? shortestFloat(value as number) : value));
      return;
    }
    this.#write(`${this.#indent}${name}: "`);
    for (const slice of slicesOf(value)) this.#write(escaped(slice));
    this.#write('"\n');
  }

  /** Writes an Any as the message that it holds, if that would read back as the same. */
  #expandAny({ fields, unknown }: Level, depth: number): boolean {
    const [url, bytes = new Uint8Array()] = fields.map(({ values }) => values[0]);
    if (typeof url !== "string" || unknown.length > 0) return false;
    const type = url.includes("/") && isBracketedName(url) && this.#decoder.schema.typeAt(url);
    if (
      !type ||
      !isWellFormed(() => this.#decoder.validate(type, bytes as Uint8Array, depth + 1))
    ) {
      return false;
    }
    this.#block(`[${url}]`, () => this.#message(type, bytes as Uint8Array, depth + 1));
    return true;
  }

  /** Writes fields by their numbers, as protoc does. */
  #unknown(records: readonly WireRecord[], depth: number, guesses: number): void {
    for (const { number, wireType, data } of records) {
      const name = `${number}`;
      if (wireType === WireType.Varint) this.#line(name, `${new BinaryReader(data).uint64()}`);
      else if (wireType === WireType.Bit32 || wireType === WireType.Bit64) {
        const digits = data.reduce((lower, byte) => hex(byte, 2) + lower, "");
        this.#line(name, `0x${digits.toLowerCase()}`);
      } else if (wireType === WireType.StartGroup) {
        this.#block(name, () => this.#unknown(recordsOf(data), depth + 1, guesses - 1));
      } else if (guesses > 0 && this.#mayBeMessage(data, depth + 1)) {
        this.#block(name, () => this.#unknown(recordsOf(data), depth + 1, guesses - 1));
      } else this.#scalar(name, data);
    }
  }

  #mayBeMessage(bytes: Uint8Array, depth: number): boolean {
    return (
      bytes.length > 0 && isWellFormed(() => this.#decoder.validateUnknown(recordsOf(bytes), depth))
    );
  }

  #line(name: string, value: string): void {
    this.#write(`${this.#indent}${name}: ${value}\n`);
  }

  #block(name: string, writeInside: () => void): void {
    const indent = this.#indent;
    this.#write(`${indent}${name} {\n`);
    this.#indent = `${indent}  `;
    writeInside();
    this.#indent = indent;
    this.#write(`${indent}}\n`);
  }
}

function nameOf(desc: AnyField): string {
  if (desc.kind === "extension") return `[${desc.typeName}]`;
  return isGroupLike(desc) ? (desc.message as DescMessage).name : desc.name;
}

function isWellFormed(decode: () => unknown): boolean {
  try {
    decode();
    return true;
  } catch (error) {
    if (error instanceof ConvertError) return false;
    throw error;
  }
}
