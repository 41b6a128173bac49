import { type DescEnum, type DescMessage, ScalarType } from "@bufbuild/protobuf";
import { quote } from "../../core/errors/printable.js";
import { Char } from "../../core/tokenizer/chars.js";
import { onceEach } from "../../core/util/caches.js";
import { Form, NULL_VALUE, TYPE_KEY } from "../message/json/well-known.js";
import type { AnyField } from "../runtimes/protobuf-es-descriptors.js";
import { planOf } from "../runtimes/protobuf-es-plan.js";
import { type Decoder, type Visitor, walk } from "./decoder.js";
import { escaped, JsonPrinter } from "./json-printer.js";
import { stringOf } from "./json-strings.js";
import { type Field, type Layout, UNKNOWN } from "./layout.js";
import type { Level, Run } from "./level.js";
import {
  isInLongList,
  shortestFloat,
  tryWriteFloat,
  writeInteger,
  writeLongList,
} from "./numbers.js";
import { Escapes, Label, type Output } from "./output.js";
import { ConvertError, floatOf } from "./wire.js";

/** ProtoJSON's print options, and the layout. */
export interface JsonStyle {
  readonly protoNames?: boolean | undefined;
  readonly enumNumbers?: boolean | undefined;
  readonly emitDefaults?: boolean | undefined;
  readonly oneLine?: boolean | undefined;
}

/** The key of a field. */
interface Key {
  readonly text: string;
  /** With its quotes and its colon. */
  readonly label: Label;
  /** Why a value under it would not come back to the field. */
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
 * Writes binary messages as ProtoJSON. Throws `ConvertError`, also for what would not read back.
 *
 * That is a string that is not UTF-8, an Any of an unknown type, a key that two fields share, a
 * FieldMask path that camel case cannot hold, a time out of range, or a Value that is not finite.
 */
export class JsonWriter implements Visitor {
  readonly #decoder: Decoder;
  readonly #output: Output;
  readonly #style: JsonStyle;
  readonly #json: JsonPrinter;
  readonly #keyOf = onceEach((field: Field) => keyOf(field.desc as AnyField, this.#style));
  /** A default is no value to lose, so one whose key clashes is just left out. */
  readonly #withDefaults = onceEach(({ fields }: Layout) =>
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

  value(level: Level): Level | undefined {
    const { field, layout } = level;
    if (layout.isEntry && field.number === 1) {
      if (field.scalar === ScalarType.STRING) checkText(level);
      this.#json.next(field.scalar === ScalarType.STRING ? level.text() : `${level.key()}`);
      return undefined;
    }
    if (level.index === 0) {
      if (layout.form === Form.Object && !layout.isEntry) this.#key(level);
      if (isMany(field)) this.#json.open(field.isMap ? "{" : "[");
    }
    if (!(isMany(field) && level.isDefault())) {
      if (field.isList) this.#json.next();
      if (field.message) return this.#begin(this.#decoder.open(level));
      this.#scalar(level);
      if (isInLongList(level)) this.#longList(level);
    }
    this.#endValue(level);
    return undefined;
  }

  end(level: Level): void {
    if (hasBraces(level)) this.#json.close("}");
    if (level.outer) this.#endValue(level.outer);
  }

  /** Writes what comes before the fields of a message, and leaves it those that are to be written. */
  #begin(level: Level): Level {
    const { layout, runs } = level;
    const { form } = layout;
    for (; runs.at(-1)?.field === UNKNOWN; runs.pop()) this.#droppedFields = true;
    if (layout.isEntry) return level;
    if (hasBraces(level)) this.#json.open("{");
    if (form === Form.Object) {
      if (this.#style.emitDefaults) level.addDefaults(this.#defaultsOf(level));
      level.sort(byPlace);
    } else if (form === Form.Any) this.#any(level);
    else if (form === Form.Value) checkValue(level);
    else if (form === Form.OneField) level.addDefaults(layout.fields);
    else this.#json.scalar(stringOf(form, level));
    return level;
  }

  #defaultsOf(level: Level): readonly Field[] {
    const fields = this.#withDefaults(level.layout);
    return isInAny(level) ? fields.filter((f) => this.#keyOf(f).text !== TYPE_KEY) : fields;
  }

  #any(any: Level): void {
    if (any.runs.length === 0) return;
    const url = this.#decoder.urlOf(any);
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

  #key(level: Level): void {
    const { text, label, clash } = this.#keyOf(level.field);
    if (clash) throw new ConvertError(clash);
    if (isInAny(level) && text === TYPE_KEY) {
      throw new ConvertError(`the key "${TYPE_KEY}" of this field is also that of the Any's type`);
    }
    this.#json.next();
    this.#output.label(label);
  }

  #endValue(level: Level): void {
    const { field } = level;
    if (isMany(field) && level.isLast()) this.#json.close(field.isMap ? "}" : "]");
  }

  #longList(level: Level): void {
    writeLongList(level, this.#output, `,${this.#json.newline()}`, () => this.#scalar(level));
  }

  #scalar(level: Level): void {
    const scalar = level.field.scalar as ScalarType;
    const output = this.#output;
    const json = this.#json;
    if (level.field.enum) json.scalar(this.#enumValue(level));
    else if (scalar === ScalarType.STRING) {
      checkText(level);
      output.string(level.bytes, level.start, level.end, ESCAPES);
    } else if (scalar === ScalarType.FLOAT) {
      const float = floatOf(level.low);
      if (!tryWriteFloat(output, float)) json.scalar(shortestFloat(float));
    } else if (scalar === ScalarType.DOUBLE) json.scalar(level.double());
    else if (scalar === ScalarType.BYTES) json.scalar(level.data());
    else if (scalar === ScalarType.BOOL) output.write(level.bool() ? "true" : "false");
    else {
      const isQuoted = SIXTY_FOUR_BITS.has(scalar);
      if (isQuoted) output.char(Char.Quote);
      writeInteger(output, level.integer(scalar));
      if (isQuoted) output.char(Char.Quote);
    }
  }

  #enumValue({ field, low: number }: Level): string | number | null {
    const value = field.enum?.get(number);
    if (!value) return number;
    const { name, jsonName, parent } = value;
    if (parent.typeName === NULL_VALUE) return null;
    // A schema can give one value the name of another for JSON, but a number is never in doubt.
    const isInDoubt = jsonName !== name && namesOf(parent).has(jsonName);
    return this.#style.enumNumbers || isInDoubt ? number : jsonName;
  }
}

function isMany({ isList, isMap }: Field): boolean {
  return isList || isMap;
}

/** The fields of an Any's content stand among the braces of the Any. */
function isInAny({ outer }: Level): boolean {
  return outer?.layout.form === Form.Any;
}

function hasBraces(level: Level): boolean {
  const { form, isEntry } = level.layout;
  return form === Form.Any || (form === Form.Object && !isEntry && !isInAny(level));
}

function byPlace(a: Run, b: Run): number {
  return a.field.place - b.field.place;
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

function checkText(level: Level): void {
  if (!level.field.mustBeUtf8 && !level.isText()) throw new ConvertError("a string is not UTF-8");
}

/** JSON tells the kind of a google.protobuf.Value by its looks alone. */
function checkValue(level: Level): void {
  if (!level.next()) throw new ConvertError("a google.protobuf.Value has no kind set");
  const number = level.field.scalar === ScalarType.DOUBLE ? level.double() : 0;
  if (!Number.isFinite(number)) {
    throw new ConvertError(
      `a google.protobuf.Value is ${number}, which would read back as a string`,
    );
  }
  if (level.field.enum && level.low !== 0) {
    throw new ConvertError(
      `a google.protobuf.Value has the null_value ${level.low}, and null is 0`,
    );
  }
  level.rewind();
}
