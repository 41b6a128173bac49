import { type DescEnum, type DescMessage, ScalarType } from "@bufbuild/protobuf";
import { quote } from "../../core/errors/printable.js";
import { Char } from "../../core/tokenizer/chars.js";
import { onceEach } from "../../core/util/caches.js";
import { Form, NULL_VALUE, TYPE_KEY } from "../message/json/well-known.js";
import type { AnyField } from "../runtimes/protobuf-es-descriptors.js";
import { planOf } from "../runtimes/protobuf-es-plan.js";
import { type CompiledField, type CompiledMessage, UNKNOWN } from "./compiled-types.js";
import { type Decoder, type Visitor, walk } from "./decoder.js";
import { escaped, JsonPrinter } from "./json-printer.js";
import { stringOf } from "./json-strings.js";
import type { MessageCursor, Run } from "./message-cursor.js";
import {
  isInLongList,
  shortestFloat,
  tryWriteFloat,
  writeInteger,
  writeLongList,
} from "./numbers.js";
import { Escapes, Label, type Output } from "./output.js";
import { ConvertError, floatOf } from "./wire.js";

/** ProtoJSON's print options, and whether a message is written on one line. */
export interface JsonStyle {
  readonly protoNames?: boolean | undefined;
  readonly enumNumbers?: boolean | undefined;
  readonly emitDefaults?: boolean | undefined;
  readonly oneLine?: boolean | undefined;
}

/** The key of a field. */
interface Key {
  readonly text: string;
  /** The key as it is written, with its quotes and its colon. */
  readonly label: Label;
  /** If a reader would take this key for that of another field, the error that says so. */
  readonly clash: string | undefined;
}

const SIXTY_FOUR_BITS = new Set([
  ScalarType.INT64,
  ScalarType.UINT64,
  ScalarType.SINT64,
  ScalarType.FIXED64,
  ScalarType.SFIXED64,
]);

const ESCAPES = new Escapes(escaped);

const namesOf = onceEach(({ values }: DescEnum) => new Set(values.map(({ name }) => name)));

/**
 * Writes binary messages as ProtoJSON. It throws `ConvertError` for bad bytes, and also for a value
 * that would not read back from JSON as the same. Those are: a string that is not UTF-8, an Any of
 * an unknown type, a key that two fields share, a FieldMask path that camel case cannot hold, a
 * time that is out of range, and a Value that is not finite.
 */
export class JsonWriter implements Visitor {
  readonly #decoder: Decoder;
  readonly #output: Output;
  readonly #style: JsonStyle;
  readonly #json: JsonPrinter;
  readonly #keyOf = onceEach((field: CompiledField) => keyOf(field.desc as AnyField, this.#style));
  /**
   * The fields of a type that `emitDefaults` writes when they are not set. One whose key clashes
   * with another field's is left out, and is no error, since no data is lost.
   */
  readonly #withDefaults = onceEach(({ fields }: CompiledMessage) =>
    fields.filter((field) => (field.hidesZero || isMany(field)) && !this.#keyOf(field).clash),
  );
  #droppedFields = false;

  constructor(decoder: Decoder, output: Output, style: JsonStyle) {
    this.#decoder = decoder;
    this.#output = output;
    this.#style = style;
    this.#json = new JsonPrinter((text) => output.write(text), style.oneLine ? "" : "  ");
  }

  /** Writes a message and a line end, and says whether it left out fields that the schema lacks. */
  write(type: DescMessage, bytes: Uint8Array): boolean {
    this.#droppedFields = false;
    walk(this.#begin(this.#decoder.top(type, bytes)), this);
    this.#output.char(Char.LineFeed);
    return this.#droppedFields;
  }

  value(cursor: MessageCursor): MessageCursor | undefined {
    const { field, type } = cursor;
    if (type.isEntry && field.number === 1) {
      if (field.scalar === ScalarType.STRING) checkText(cursor);
      this.#json.next(field.scalar === ScalarType.STRING ? cursor.text() : `${cursor.key()}`);
      return undefined;
    }
    if (cursor.index === 0) {
      if (type.form === Form.Object && !type.isEntry) this.#key(cursor);
      if (isMany(field)) this.#json.open(field.isMap ? "{" : "[");
    }
    if (!(isMany(field) && cursor.isDefault())) {
      if (field.isList) this.#json.next();
      if (field.message) return this.#begin(this.#decoder.open(cursor));
      this.#scalar(cursor);
      if (isInLongList(cursor)) this.#longList(cursor);
    }
    this.#endValue(cursor);
    return undefined;
  }

  end(cursor: MessageCursor): void {
    if (hasBraces(cursor)) this.#json.close("}");
    if (cursor.outer) this.#endValue(cursor.outer);
  }

  /**
   * Starts a message. It writes the "{" or the whole string of a well-known type, drops the unknown
   * fields from the cursor, and puts the others in JSON's order.
   */
  #begin(cursor: MessageCursor): MessageCursor {
    const { type, runs } = cursor;
    const { form } = type;
    for (; runs.at(-1)?.field === UNKNOWN; runs.pop()) this.#droppedFields = true;
    if (type.isEntry) return cursor;
    if (hasBraces(cursor)) this.#json.open("{");
    if (form === Form.Object) {
      if (this.#style.emitDefaults) cursor.addDefaults(this.#defaultsOf(cursor));
      cursor.sort(inJsonOrder);
    } else if (form === Form.Any) this.#any(cursor);
    else if (form === Form.Value) checkValue(cursor);
    else if (form === Form.OneField) cursor.addDefaults(type.fields);
    else this.#json.scalar(stringOf(form, cursor));
    return cursor;
  }

  #defaultsOf(cursor: MessageCursor): readonly CompiledField[] {
    const fields = this.#withDefaults(cursor.type);
    return isInAny(cursor) ? fields.filter((f) => this.#keyOf(f).text !== TYPE_KEY) : fields;
  }

  #any(any: MessageCursor): void {
    if (any.runs.length === 0) return;
    const url = this.#decoder.readTypeUrl(any);
    const content = this.#decoder.contentOf(url);
    if (!content) throw new ConvertError(`the schema lacks the type ${quote(url, 200)} of an Any`);
    if (!url.includes("/")) {
      throw new ConvertError(
        `the type URL ${quote(url, 200)} of an Any has no "/" before the name`,
      );
    }
    this.#decoder.unpack(any, content);
    this.#json.next(TYPE_KEY);
    this.#json.scalar(url);
    if (content.message?.().form !== Form.Object) this.#json.next("value");
  }

  #key(cursor: MessageCursor): void {
    const { text, label, clash } = this.#keyOf(cursor.field);
    if (clash) throw new ConvertError(clash);
    if (isInAny(cursor) && text === TYPE_KEY) {
      throw new ConvertError(`the key "${TYPE_KEY}" of this field is also that of the Any's type`);
    }
    this.#json.next();
    this.#output.label(label);
  }

  #endValue(cursor: MessageCursor): void {
    const { field } = cursor;
    if (isMany(field) && cursor.isLast()) this.#json.close(field.isMap ? "}" : "]");
  }

  #longList(cursor: MessageCursor): void {
    writeLongList(cursor, this.#output, `,${this.#json.newline()}`, () => this.#scalar(cursor));
  }

  #scalar(cursor: MessageCursor): void {
    const scalar = cursor.field.scalar as ScalarType;
    const output = this.#output;
    const json = this.#json;
    if (cursor.field.enum) json.scalar(this.#enumValue(cursor));
    else if (scalar === ScalarType.STRING) {
      checkText(cursor);
      output.string(cursor.bytes, cursor.start, cursor.end, ESCAPES);
    } else if (scalar === ScalarType.FLOAT) {
      const float = floatOf(cursor.low);
      if (!tryWriteFloat(output, float)) json.scalar(shortestFloat(float));
    } else if (scalar === ScalarType.DOUBLE) json.scalar(cursor.double());
    else if (scalar === ScalarType.BYTES) json.scalar(cursor.data());
    else if (scalar === ScalarType.BOOL) output.write(cursor.bool() ? "true" : "false");
    else {
      const isQuoted = SIXTY_FOUR_BITS.has(scalar);
      if (isQuoted) output.char(Char.Quote);
      writeInteger(output, cursor.integer(scalar));
      if (isQuoted) output.char(Char.Quote);
    }
  }

  #enumValue({ field, low: number }: MessageCursor): string | number | null {
    const value = field.enum?.get(number);
    if (!value) return number;
    const { name, jsonName, parent } = value;
    if (parent.typeName === NULL_VALUE) return null;
    // An option can give an enum value another name in JSON. If that is also the name of a second
    // value, a reader could take it for that one, so the number is written.
    const isInDoubt = jsonName !== name && namesOf(parent).has(jsonName);
    return this.#style.enumNumbers || isInDoubt ? number : jsonName;
  }
}

function isMany({ isList, isMap }: CompiledField): boolean {
  return isList || isMap;
}

/**
 * Whether a message is the content of an Any. Its fields then go beside "@type", with no braces of
 * their own.
 */
function isInAny({ outer }: MessageCursor): boolean {
  return outer?.type.form === Form.Any;
}

function hasBraces(cursor: MessageCursor): boolean {
  const { form, isEntry } = cursor.type;
  return form === Form.Any || (form === Form.Object && !isEntry && !isInAny(cursor));
}

function inJsonOrder(a: Run, b: Run): number {
  return a.field.jsonOrder - b.field.jsonOrder;
}

function keyOf(desc: AnyField, { protoNames, oneLine }: JsonStyle): Key {
  const text = protoNames && desc.kind === "field" ? desc.name : desc.jsonName;
  const label = new Label(`"${escaped(text)}"${oneLine ? ":" : ": "}`);
  return { text, label, clash: clashOf(desc, text) };
}

function clashOf(desc: AnyField, key: string): string | undefined {
  const plan = planOf(desc.kind === "field" ? desc.parent : desc.extendee);
  const meant = plan.jsonField(key);
  if (meant ? meant.number === desc.number : desc.kind === "extension") return undefined;
  const other = meant ?? plan.sharingJsonName(key).find(({ number }) => number !== desc.number);
  const both = `${quote(desc.name)} and ${quote(`${other?.name}`)}`;
  return `the fields ${both} share the key ${quote(key)}, so the value would not read back`;
}

function checkText(cursor: MessageCursor): void {
  if (!cursor.field.mustBeUtf8 && !cursor.isText()) throw new ConvertError("a string is not UTF-8");
}

/**
 * Throws if a google.protobuf.Value would read back as another. JSON has no word for the kind that
 * is set, so the number NaN, written "NaN", would come back as a string.
 */
function checkValue(cursor: MessageCursor): void {
  if (!cursor.next()) throw new ConvertError("a google.protobuf.Value has no kind set");
  const number = cursor.field.scalar === ScalarType.DOUBLE ? cursor.double() : 0;
  if (!Number.isFinite(number)) {
    throw new ConvertError(
      `a google.protobuf.Value is ${number}, which would read back as a string`,
    );
  }
  if (cursor.field.enum && cursor.low !== 0) {
    throw new ConvertError(
      `a google.protobuf.Value has the null_value ${cursor.low}, and null is 0`,
    );
  }
  cursor.rewind();
}
