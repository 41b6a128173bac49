import { type DescMessage, ScalarType } from "@bufbuild/protobuf";
import { hex } from "../errors/printable.js";
import { Form } from "../message/json/well-known.js";
import { WireType } from "../message/wire/writer.js";
import { encodeUtf8 } from "../source/utf8.js";
import { escaped, writeScalar } from "../textproto/stringify.js";
import { isBracketedName } from "../textproto/terminals.js";
import { type Decoder, type Visitor, walk } from "./decoder.js";
import { slicesOf } from "./json-printer.js";
import { NO_FIELDS, UNKNOWN } from "./layout.js";
import type { Level, Run } from "./level.js";
import { Char, type Output, shortestFloat } from "./output.js";

/** How deep an unknown field's bytes are still tried as a message, which is only a guess. */
const DEEPEST_GUESS = 10;

/** Deeper lines are not indented, or 100,000 levels would take 20 GB. */
const DEEPEST_INDENT = 5000;

/** How each byte is written. In an unknown field, protoc's very spelling is kept. */
const BYTES = Array.from({ length: 256 }, (_, byte) => encodeUtf8(escaped(Uint8Array.of(byte))));
const UNKNOWN_BYTES = BYTES.with("'".charCodeAt(0), encodeUtf8("\\'"));

/** Writes binary messages in text format, one field a line. Throws `ConvertError`. */
export class TextWriter implements Visitor {
  readonly #decoder: Decoder;
  readonly #output: Output;
  #guessesLeft = DEEPEST_GUESS;

  constructor(decoder: Decoder, output: Output) {
    this.#decoder = decoder;
    this.#output = output;
  }

  /** Writes a message, and says that no field was left out. */
  write(type: DescMessage, bytes: Uint8Array): boolean {
    walk(this.#begin(this.#decoder.top(type, bytes)), this);
    return false;
  }

  value(level: Level): Level | undefined {
    const output = this.#output;
    const { field } = level;
    this.#indent(level.depth);
    let inner: Level | undefined;
    if (field === UNKNOWN) {
      output.integer(level.number);
      inner = this.#decoder.guess(level, this.#guessesLeft);
      if (inner) this.#guessesLeft--;
    } else {
      output.bytes(field.label);
      if (field.message) inner = this.#begin(this.#decoder.open(level));
    }
    output.char(inner ? Char.Space : Char.Colon);
    output.char(inner ? Char.OpenBrace : Char.Space);
    if (field.scalar) this.#scalar(level, field.scalar);
    else if (!inner) this.#unknown(level);
    output.char(Char.Newline);
    return inner;
  }

  end({ depth, layout }: Level): void {
    if (depth === 0) return;
    if (layout === NO_FIELDS) this.#guessesLeft++;
    this.#indent(depth - 1);
    this.#output.char(Char.CloseBrace);
    this.#output.char(Char.Newline);
  }

  #begin(level: Level): Level {
    if (level.layout.form === Form.Any) this.#expandAny(level);
    else if (level.layout.hasMaps) level.sort(byKey);
    return level;
  }

  /** Has an Any written as the message that it holds, if that would read back as the same. */
  #expandAny(any: Level): void {
    const decoder = this.#decoder;
    const given = [...any.runs];
    const url = decoder.urlOf(any);
    const mayExpand = any.runs.length === 2 && url.includes("/") && isBracketedName(url);
    const content = mayExpand && decoder.contentOf(url);
    if (content && decoder.holds(any, content)) decoder.unpack(any, content);
    else any.runs = given;
    any.rewind();
  }

  #scalar(level: Level, scalar: ScalarType): void {
    const output = this.#output;
    const name = level.field.enum?.get(level.low)?.name;
    if (name) output.write(name);
    else if (scalar === ScalarType.STRING || scalar === ScalarType.BYTES) {
      if (output.tryString(level.bytes, level.start, level.end)) return;
      if (scalar === ScalarType.STRING && level.isText()) this.#text(level.text());
      else this.#bytes(level.data(), BYTES);
    } else if (scalar === ScalarType.FLOAT) {
      const float = level.float();
      if (!output.tryFloat(float)) output.write(writeScalar(shortestFloat(float)));
    } else if (scalar === ScalarType.DOUBLE) output.write(writeScalar(level.double()));
    else if (scalar === ScalarType.BOOL) output.write(level.bool() ? "true" : "false");
    else output.integer(level.integer(scalar));
  }

  /** Writes the value of a field that the schema lacks, as protoc does. */
  #unknown(level: Level): void {
    const { wireType, low, high } = level;
    if (wireType === WireType.Varint) this.#output.integer(level.integer(ScalarType.UINT64));
    else if (wireType === WireType.LengthDelimited) this.#bytes(level.data(), UNKNOWN_BYTES);
    else {
      const digits = (wireType === WireType.Bit64 ? hex(high >>> 0, 8) : "") + hex(low >>> 0, 8);
      this.#output.write(`0x${digits.toLowerCase()}`);
    }
  }

  #text(text: string): void {
    this.#output.char(Char.Quote);
    for (const slice of slicesOf(text)) this.#output.write(escaped(slice));
    this.#output.char(Char.Quote);
  }

  #bytes(bytes: Uint8Array, spellings: readonly Uint8Array[]): void {
    this.#output.char(Char.Quote);
    this.#output.spelt(bytes, spellings);
    this.#output.char(Char.Quote);
  }

  #indent(depth: number): void {
    if (depth <= DEEPEST_INDENT) this.#output.spaces(2 * depth);
  }
}

function byKey(a: Run, b: Run): number {
  return a.field.number - b.field.number || (a.key < b.key ? -1 : a.key > b.key ? 1 : 0);
}
