import { create, type DescMessage, ScalarType, toJson } from "@bufbuild/protobuf";
import { quote } from "../errors/printable.js";
import { Form, formOf, NULL_VALUE } from "../message/json/well-known.js";
import { type AnyField, hidesZero } from "../runtimes/protobuf-es-descriptors.js";
import {
  below,
  type Decoder,
  enumValueOf,
  type Field,
  forEachValue,
  shortestFloat,
  type Value,
  zeroOf,
} from "./decoder.js";
import { JsonPrinter, type Output } from "./output.js";
import { ConvertError, scalarOf } from "./wire.js";

/** ProtoJSON's print options, and the layout. */
export interface JsonStyle {
  readonly protoNames?: boolean | undefined;
  readonly enumNumbers?: boolean | undefined;
  readonly emitDefaults?: boolean | undefined;
  readonly oneLine?: boolean | undefined;
}

/** Writes a binary message as ProtoJSON. Throws `ConvertError`, also for what JSON cannot hold. */
export class JsonWriter {
  readonly #decoder: Decoder;
  readonly #output: Output;
  readonly #style: JsonStyle;
  readonly #json: JsonPrinter;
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
    this.#message(type, bytes, 0);
    this.#output.write("\n");
    return this.#droppedFields;
  }

  #message(type: DescMessage, bytes: Uint8Array, depth: number): void {
    const fields = this.#fieldsOf(type, bytes, depth);
    const form = formOf(type.typeName);
    if (form === Form.Object) {
      this.#json.open("{");
      this.#members(type, fields, depth);
      this.#json.close("}");
    } else if (form === Form.Any) this.#any(fields, depth);
    else if (form === Form.Value) this.#dynamicValue(fields[0], depth);
    else if (form === Form.OneField) this.#field(fields[0] ?? unset(type.fields[0]), depth);
    else this.#json.scalar(stringOf(type, fields));
  }

  #fieldsOf(type: DescMessage, bytes: Uint8Array, depth: number): Field[] {
    const { fields, unknown } = this.#decoder.level(type, bytes, depth);
    this.#droppedFields ||= unknown.length > 0;
    return fields;
  }

  /** Writes fields in the order of the schema, and extensions after them. */
  #members(type: DescMessage, fields: Field[], depth: number): void {
    const declared: readonly AnyField[] = type.fields;
    const place = ({ desc }: Field): number =>
      desc.kind === "field" ? declared.indexOf(desc) : declared.length;
    for (const desc of this.#style.emitDefaults ? declared : []) {
      const hasDefault = hidesZero(desc) || desc.fieldKind === "list" || desc.fieldKind === "map";
      if (hasDefault && !fields.some((field) => field.desc === desc)) fields.push(unset(desc));
    }
    for (const field of fields.sort((a, b) => place(a) - place(b))) {
      const { kind, name, jsonName } = field.desc;
      this.#json.next(this.#style.protoNames && kind === "field" ? name : jsonName);
      this.#field(field, depth);
    }
  }

  #field({ desc, keys, values }: Field, depth: number): void {
    const json = this.#json;
    const isMap = desc.fieldKind === "map";
    const isMany = isMap || desc.fieldKind === "list";
    if (isMany) json.open(isMap ? "{" : "[");
    forEachValue(desc, values, (value, index) => {
      if (isMany) json.next(isMap ? `${asText(keys[index])}` : undefined);
      this.#value(desc, value, depth);
    });
    if (isMany) json.close(isMap ? "}" : "]");
  }

  #value(desc: AnyField, value: Value, depth: number): void {
    const json = this.#json;
    if (desc.message) this.#message(desc.message, value as Uint8Array, below(desc, depth));
    else if (desc.enum?.typeName === NULL_VALUE) json.scalar(null);
    else if (desc.enum && this.#style.enumNumbers) json.scalar(value);
    else if (desc.enum) json.scalar(enumValueOf(desc.enum, value as number)?.jsonName ?? value);
    else if (desc.scalar === ScalarType.FLOAT) json.scalar(shortestFloat(value as number));
    else json.scalar(desc.scalar === ScalarType.STRING ? asText(value) : value);
  }

  #any(fields: Field[], depth: number): void {
    const json = this.#json;
    json.open("{");
    if (fields.length > 0) {
      const part = (number: number): Value | undefined =>
        fields.find(({ desc }) => desc.number === number)?.values[0];
      const [url, bytes] = [`${part(1) ?? ""}`, (part(2) as Uint8Array) ?? new Uint8Array()];
      const type = this.#decoder.schema.typeAt(url);
      if (!type) throw new ConvertError(`the schema lacks the type ${quote(url, 200)} of an Any`);
      json.next("@type");
      json.scalar(url);
      if (formOf(type.typeName) !== Form.Object) {
        json.next("value");
        this.#message(type, bytes, depth + 1);
      } else this.#members(type, this.#fieldsOf(type, bytes, depth + 1), depth + 1);
    }
    json.close("}");
  }

  #dynamicValue(kind: Field | undefined, depth: number): void {
    if (!kind) throw new ConvertError("a google.protobuf.Value has no kind set");
    const [value] = kind.values;
    if (typeof value === "number" && !Number.isFinite(value)) {
      throw new ConvertError(
        `a google.protobuf.Value is ${value}, which would read back as a string`,
      );
    }
    this.#field(kind, depth);
  }
}

function unset(desc: AnyField): Field {
  return {
    desc,
    keys: [],
    values: desc.fieldKind === "list" || desc.fieldKind === "map" ? [] : [zeroOf(scalarOf(desc))],
  };
}

function asText(value: Value): Value {
  if (value instanceof Uint8Array) throw new ConvertError("a string is not UTF-8");
  return value;
}

/** The runtime knows the form and the range of each. */
function stringOf(type: DescMessage, fields: readonly Field[]): unknown {
  const entries = fields.map(({ desc, values }) => [
    desc.name,
    desc.fieldKind === "list" ? values : values[0],
  ]);
  try {
    return toJson(type, create(type, Object.fromEntries(entries)));
  } catch (error) {
    throw new ConvertError((error as Error).message);
  }
}
