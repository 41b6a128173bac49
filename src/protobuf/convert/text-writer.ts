import { type DescMessage, ScalarType } from "@bufbuild/protobuf";
import { hex } from "../../core/errors/printable.js";
import { Char } from "../../core/tokenizer/chars.js";
import { Form } from "../message/json/well-known.js";
import { WireType } from "../message/wire/writer.js";
import { escaped, writeScalar } from "../text/stringify.js";
import { isBracketedName } from "../text/terminals.js";
import { NO_FIELDS, UNKNOWN } from "./compiled-types.js";
import { type Decoder, type Visitor, walk } from "./decoder.js";
import type { MessageCursor, Run } from "./message-cursor.js";
import {
  isInLongList,
  shortestFloat,
  tryWriteFloat,
  writeInteger,
  writeLongList,
} from "./numbers.js";
import { Escapes, Label, type Output } from "./output.js";
import { floatOf } from "./wire.js";

/**
 * The bytes of a field that the schema lacks are written as a nested message if they read as one.
 * That is only a guess, and as in protoc it is made for at most this many levels.
 */
const DEEPEST_GUESS = 10;

/**
 * Lines that are nested deeper than this get no indentation. The spaces grow with the square of the
 * depth, and would take 20 GB for 100,000 levels.
 */
const DEEPEST_INDENT = 5000;

const CLOSER = new Label("}\n");
const ESCAPES = new Escapes(escaped);

/**
 * The spelling of each byte in a string. `UNKNOWN_BYTES` is for fields that the schema lacks, where
 * the output matches protoc's exactly, and protoc also escapes `'`.
 */
const BYTES = Array.from({ length: 256 }, (_, byte) => new Label(escaped(Uint8Array.of(byte))));
const UNKNOWN_BYTES = BYTES.with("'".charCodeAt(0), new Label("\\'"));

/** Writes binary messages in text format, one field a line. Throws `ConvertError`. */
export class TextWriter implements Visitor {
  readonly #decoder: Decoder;
  readonly #output: Output;
  #guessesLeft = DEEPEST_GUESS;

  constructor(decoder: Decoder, output: Output) {
    this.#decoder = decoder;
    this.#output = output;
  }

  /**
   * Writes a message. The result says whether fields were left out, as in `JsonWriter`. It is
   * always false, since text format writes unknown fields by their numbers.
   */
  write(type: DescMessage, bytes: Uint8Array): boolean {
    walk(this.#begin(this.#decoder.top(type, bytes)), this);
    return false;
  }

  value(cursor: MessageCursor): MessageCursor | undefined {
    const output = this.#output;
    const { field, depth } = cursor;
    const indent = indentOf(depth);
    output.label(field.label, indent);
    if (field.message) return this.#begin(this.#decoder.open(cursor));
    if (field === UNKNOWN) return this.#unknown(cursor);
    this.#scalar(cursor);
    if (isInLongList(cursor)) this.#longList(cursor, `\n${" ".repeat(indent)}${field.label.text}`);
    output.char(Char.LineFeed);
    return undefined;
  }

  end({ depth, type }: MessageCursor): void {
    if (depth === 0) return;
    if (type === NO_FIELDS) this.#guessesLeft++;
    this.#output.label(CLOSER, indentOf(depth - 1));
  }

  #begin(cursor: MessageCursor): MessageCursor {
    if (cursor.type.form === Form.Any) this.#expandAny(cursor);
    else if (cursor.type.hasMaps) cursor.sort(byKey);
    return cursor;
  }

  /**
   * Sets the cursor up to write an Any as `[type.googleapis.com/app.M] { ... }`. It keeps the plain
   * `type_url` and `value` fields if that form would lose something: if the Any has unknown fields,
   * its URL cannot stand in brackets, or its bytes are not a message of a known type.
   */
  #expandAny(any: MessageCursor): void {
    const decoder = this.#decoder;
    const given = [...any.runs];
    const url = decoder.readTypeUrl(any);
    const mayExpand = any.runs.length === 2 && url.includes("/") && isBracketedName(url);
    const content = mayExpand && decoder.contentOf(url);
    if (content && decoder.holds(any, content)) decoder.unpack(any, content);
    else any.runs = given;
    any.rewind();
  }

  #longList(cursor: MessageCursor, separator: string): void {
    writeLongList(cursor, this.#output, separator, () => this.#scalar(cursor));
  }

  #scalar(cursor: MessageCursor): void {
    const scalar = cursor.field.scalar as ScalarType;
    const output = this.#output;
    const name = cursor.field.enum?.get(cursor.low)?.name;
    if (name) output.write(name);
    else if (scalar === ScalarType.STRING || scalar === ScalarType.BYTES) {
      const { field, bytes, start, end } = cursor;
      const isText = field.mustBeUtf8 || (scalar === ScalarType.STRING && cursor.isText());
      if (isText) output.string(bytes, start, end, ESCAPES);
      else output.byteString(bytes, start, end, BYTES);
    } else if (scalar === ScalarType.FLOAT) {
      const float = floatOf(cursor.low);
      if (!tryWriteFloat(output, float)) output.write(writeScalar(shortestFloat(float)));
    } else if (scalar === ScalarType.DOUBLE) output.write(writeScalar(cursor.double()));
    else if (scalar === ScalarType.BOOL) output.write(cursor.bool() ? "true" : "false");
    else writeInteger(output, cursor.integer(scalar));
  }

  /** Writes a field that the schema lacks by its number, as protoc does. */
  #unknown(cursor: MessageCursor): MessageCursor | undefined {
    const output = this.#output;
    const { wireType, bytes, start, end, low, high } = cursor;
    const inner = this.#decoder.openUnknown(cursor, this.#guessesLeft);
    writeInteger(output, cursor.number);
    output.write(inner ? " {" : ": ");
    if (inner) this.#guessesLeft--;
    else if (wireType === WireType.Varint) writeInteger(output, cursor.integer(ScalarType.UINT64));
    else if (wireType === WireType.LengthDelimited) {
      output.byteString(bytes, start, end, UNKNOWN_BYTES);
    } else {
      const digits = (wireType === WireType.Bit64 ? hex(high >>> 0, 8) : "") + hex(low >>> 0, 8);
      output.write(`0x${digits.toLowerCase()}`);
    }
    output.char(Char.LineFeed);
    return inner;
  }
}

function indentOf(depth: number): number {
  return depth <= DEEPEST_INDENT ? 2 * depth : 0;
}

function byKey(a: Run, b: Run): number {
  return a.field.number - b.field.number || (a.key < b.key ? -1 : a.key > b.key ? 1 : 0);
}
