// The runtime's own `fromBinary` takes a value of the wrong wire type, or one that overruns its
// message, for garbage; replaces bytes that are not UTF-8; and cannot hold every Struct.
import {
  type DescEnum,
  type DescEnumValue,
  type DescExtension,
  type DescField,
  type DescMessage,
  ScalarType,
} from "@bufbuild/protobuf";
import { BinaryReader } from "@bufbuild/protobuf/wire";
import { quote } from "../errors/printable.js";
import { onceEach } from "../message/caches.js";
import type { Resolver } from "../message/plan.js";
import type { MessageOptions } from "../message/reading.js";
import { isZero } from "../message/wire/plan.js";
import { MessageSet, WireType } from "../message/wire/writer.js";
import {
  type AnyField,
  hidesZero,
  isMessageSet,
  isRequired,
  scalarName,
} from "../runtimes/protobuf-es-descriptors.js";
import { concatBytes, decodeUtf8, findInvalidUtf8 } from "../source/utf8.js";
import { toFloat32 } from "../tokenizer/float32.js";
import { RECURSION_LIMIT } from "../tokenizer/types.js";
import {
  ConvertError,
  RecordCursor,
  recordsOf,
  scalarOf,
  scalarWireType,
  type WireRecord,
  wireTypeOf,
} from "./wire.js";

/** Where the types of extensions and of Any values are looked up. */
export interface TypeRegistry {
  /** For text and JSON. */
  readonly resolver: Resolver;
  getExtensionFor(type: DescMessage, number: number): DescExtension | undefined;
  typeAt(url: string): DescMessage | undefined;
}

/** A value. Bytes also stand for a message that is not decoded yet, and a string that is not text. */
export type Value = string | number | bigint | boolean | Uint8Array;

/** A field that is set. Only a list or a map has several values, and only a map has keys. */
export interface Field {
  readonly desc: AnyField;
  values: Value[];
  keys: Value[];
}

/** One level of a message: its fields in the order of their numbers, and those that its type lacks. */
export interface Level {
  readonly fields: Field[];
  readonly unknown: WireRecord[];
}

const NO_BYTES = new Uint8Array();
const SMALLEST_NORMAL_FLOAT = 2 ** -126;

const byNumber = onceEach(({ fields }: DescMessage) => new Map(fields.map((f) => [f.number, f])));
const requiredFields = onceEach(({ fields }: DescMessage) => fields.filter(isRequired));

/** Decodes binary messages one level at a time, as protoc reads them. Throws `ConvertError`. */
export class Decoder {
  readonly schema: TypeRegistry;
  readonly #recursionLimit: number;
  readonly #allowPartial: boolean | undefined;

  constructor(schema: TypeRegistry, options: MessageOptions) {
    this.schema = schema;
    this.#recursionLimit = options.recursionLimit ?? RECURSION_LIMIT;
    this.#allowPartial = options.allowPartial;
  }

  /** Decodes a message that lies `depth` levels below the top. */
  level(type: DescMessage, bytes: Uint8Array, depth: number): Level {
    this.#checkDepth(depth);
    const level: Level = { fields: [], unknown: [] };
    if (isMessageSet(type)) this.#readItems(type, bytes, level);
    else this.#readFields(type, bytes, level);
    const fields = level.fields.filter(settle).sort((a, b) => a.desc.number - b.desc.number);
    if (!this.#allowPartial) checkRequired(type, fields);
    this.validateUnknown(level.unknown, depth);
    return { fields, unknown: level.unknown };
  }

  /** Decodes all of a message but the content of its Any values, only to see that it is one. */
  validate(type: DescMessage, bytes: Uint8Array, depth = 0): void {
    try {
      this.#validate(type, bytes, depth);
    } catch (error) {
      if (!(error instanceof ConvertError) || error.truncated !== bytes) throw error;
      throw new ConvertError("it is truncated, ending in the middle of a field");
    }
  }

  #validate(type: DescMessage, bytes: Uint8Array, depth: number): void {
    for (const { desc, values } of this.level(type, bytes, depth).fields) {
      const { message } = desc;
      if (!message) continue;
      forEachValue(desc, values, (value) =>
        this.#validate(message, value as Uint8Array, below(desc, depth)),
      );
    }
  }

  /** Sees that the fields of a message of unknown type do not lie too deep. */
  validateUnknown(records: readonly WireRecord[], depth: number): void {
    this.#checkDepth(depth);
    for (const { wireType, data } of records) {
      if (wireType === WireType.StartGroup) this.validateUnknown(recordsOf(data), depth + 1);
    }
  }

  #checkDepth(depth: number): void {
    if (depth <= this.#recursionLimit) return;
    const reason = `more than ${this.#recursionLimit} levels of nesting`;
    throw new ConvertError(reason, { option: "recursionLimit" });
  }

  #readFields(type: DescMessage, bytes: Uint8Array, level: Level): void {
    const reader = new BinaryReader(bytes);
    for (const cursor = new RecordCursor(bytes); cursor.next(); ) {
      const desc = this.#field(type, cursor.number);
      if (!desc) level.unknown.push(cursor.record());
      else if (cursor.wireType !== wireTypeOf(desc)) readPacked(desc, cursor.record(), level);
      else if (desc.fieldKind === "map") readEntry(desc, cursor.record(), level);
      else {
        const value = valueAt(cursor, reader, bytes, scalarOf(desc), desc);
        if (isListed(desc, value)) fieldIn(level, desc).values.push(value);
        else level.unknown.push(cursor.record());
      }
    }
  }

  #readItems(type: DescMessage, bytes: Uint8Array, level: Level): void {
    for (const item of recordsOf(bytes)) {
      const isItem = item.number === MessageSet.Item && item.wireType === WireType.StartGroup;
      const parts = isItem ? recordsOf(item.data) : [];
      const id = parts.find(
        ({ number, wireType }) => number === MessageSet.TypeId && wireType === WireType.Varint,
      );
      const { data, wireType } = isItem
        ? (parts.find(({ number }) => number === MessageSet.Message) ?? item)
        : item;
      const desc = this.#field(type, id ? new BinaryReader(id.data).uint32() : item.number);
      if (desc && wireType === WireType.LengthDelimited) fieldIn(level, desc).values.push(data);
      else level.unknown.push(item);
    }
  }

  #field(type: DescMessage, number: number): AnyField | undefined {
    return byNumber(type).get(number) ?? this.schema.getExtensionFor(type, number);
  }
}

/** The depth of a field's messages. As in text format, the entry of a map is a level. */
export function below(desc: AnyField, depth: number): number {
  return depth + (desc.fieldKind === "map" ? 2 : 1);
}

/** Runs `visit` on each value of a field, and adds that value to the path of what it throws. */
export function forEachValue(
  desc: AnyField,
  values: readonly Value[],
  visit: (value: Value, index: number) => void,
): void {
  let index = 0;
  try {
    for (; index < values.length; index++) visit(values[index], index);
  } catch (error) {
    const name = desc.kind === "extension" ? `[${desc.typeName}]` : desc.name;
    if (error instanceof ConvertError)
      error.path.unshift(desc.fieldKind === "list" ? `${name}[${index}]` : name);
    throw error;
  }
}

/** The entry of a field in a level. Setting a member of a oneof clears the others. */
function fieldIn({ fields }: Level, desc: AnyField): Field {
  const { oneof } = desc;
  const index = fields.findLastIndex(
    (field) => field.desc === desc || (oneof && field.desc.oneof === oneof),
  );
  if (index >= 0 && fields[index].desc === desc) return fields[index];
  const field = { desc, values: [], keys: [] };
  fields[index < 0 ? fields.length : index] = field;
  return field;
}

function valueAt(
  { start, end }: RecordCursor,
  reader: BinaryReader,
  bytes: Uint8Array,
  scalar: ScalarType | undefined,
  desc: AnyField,
): Value {
  if (scalar === undefined || scalar === ScalarType.BYTES) return bytes.subarray(start, end);
  if (scalar === ScalarType.STRING) return stringOf(bytes.subarray(start, end), desc);
  reader.pos = start;
  return reader[scalarName(scalar)]();
}

function stringOf(bytes: Uint8Array, desc: AnyField): Value {
  const text = decodeUtf8(bytes);
  if (!text.includes("\ufffd") || findInvalidUtf8(bytes) < 0) return text;
  if (desc.utf8Validation) throw new ConvertError(`the string ${quote(desc.name)} is not UTF-8`);
  return bytes;
}

/** Whether a value is anything but a number that a closed enum lacks, which is an unknown field. */
function isListed({ enum: type }: AnyField, value: Value): boolean {
  return !type || type.open || Object.hasOwn(type.value, value as number);
}

/** Reads a record of another wire type than its field's: packed values, or else an unknown field. */
function readPacked(desc: AnyField, record: WireRecord, level: Level): void {
  const { number, data } = record;
  if (desc.fieldKind !== "list" || desc.message || record.wireType !== WireType.LengthDelimited) {
    level.unknown.push(record);
    return;
  }
  const [scalar, wireType, reader] = [scalarOf(desc), wireTypeOf(desc), new BinaryReader(data)];
  const { values } = fieldIn(level, desc);
  for (const cursor = new RecordCursor(data); cursor.nextPacked(wireType); ) {
    const value = valueAt(cursor, reader, data, scalar, desc);
    if (isListed(desc, value)) values.push(value);
    else level.unknown.push({ ...cursor.record(), number, wireType });
  }
}

function readEntry(desc: DescField & { fieldKind: "map" }, record: WireRecord, level: Level): void {
  const { data } = record;
  const reader = new BinaryReader(data);
  const scalars = [desc.mapKey, scalarOf(desc)];
  const [keys, values]: Value[][] = [[], []];
  for (const cursor = new RecordCursor(data); cursor.next(); ) {
    const scalar = scalars[cursor.number - 1];
    // As in every runtime, an entry has no room for unknown fields.
    if (cursor.number > 2 || cursor.wireType !== scalarWireType(scalar)) continue;
    (cursor.number === 1 ? keys : values).push(valueAt(cursor, reader, data, scalar, desc));
  }
  const value = desc.message
    ? merged(values)
    : (values.at(-1) ?? desc.enum?.values[0].number ?? zeroOf(scalars[1]));
  if (!isListed(desc, value)) level.unknown.push(record);
  else {
    const field = fieldIn(level, desc);
    field.keys.push(keys.at(-1) ?? zeroOf(desc.mapKey));
    field.values.push(value);
  }
}

/** The value of a scalar that is not set. */
export function zeroOf(scalar: ScalarType | undefined): Value {
  return new BinaryReader(new Uint8Array(8))[scalarName(scalar as ScalarType)]();
}

/** A message that is given in several parts is the one that their bytes make together. */
function merged(parts: Value[]): Uint8Array {
  return parts.length > 1
    ? concatBytes(parts as Uint8Array[])
    : ((parts[0] as Uint8Array) ?? NO_BYTES);
}

/** Lets a later value replace an earlier one, where it does. Says whether the field is still set. */
function settle(field: Field): boolean {
  const { desc, keys, values } = field;
  if (desc.fieldKind === "map") {
    const nameOf = (key: Value): unknown => (key instanceof Uint8Array ? `\ud800${key}` : key);
    const indexes = [...new Map(keys.map((key, index) => [nameOf(key), index])).values()];
    [field.keys, field.values] = [keys, values].map((list) => indexes.map((index) => list[index]));
  } else if (desc.fieldKind !== "list" && values.length > 1) {
    field.values = desc.message ? [merged(values)] : values.slice(-1);
  }
  return values.length > 0 && !(hidesZero(desc) && isZero(field.values[0]));
}

function checkRequired(type: DescMessage, fields: readonly Field[]): void {
  const missing = requiredFields(type).find(
    (wanted) => !fields.some(({ desc }) => desc === wanted),
  );
  if (!missing) return;
  const reason = `${type.typeName} lacks its required field ${quote(missing.name)}`;
  throw new ConvertError(reason, { option: "allowPartial" });
}

/** The double that has the fewest digits and rounds to a float, such as 0.1 for 0.10000000149. */
export function shortestFloat(float: number): number {
  // Any decimal of up to six digits comes back from a normal float, so six also finds a shorter one.
  const fewest = Math.abs(float) < SMALLEST_NORMAL_FLOAT ? 1 : 6;
  for (let digits = fewest; digits <= 9 && float !== 0 && Number.isFinite(float); digits++) {
    const text = float.toPrecision(digits);
    const double = Number(text);
    // Readers that round twice, and those that round once, must both get the float back.
    if (
      Math.fround(double) === float &&
      toFloat32(double, { text, start: 0, end: text.length }) === float
    ) {
      return double;
    }
  }
  return float;
}

/** The value of an enum that has a number. Of several, protoc writes the first. */
export function enumValueOf(type: DescEnum, number: number): DescEnumValue | undefined {
  const hasAliases = type.proto.options?.allowAlias;
  return hasAliases ? type.values.find((value) => value.number === number) : type.value[number];
}
