// Each message type, compiled once into what the decoder and the writers ask of it.
import {
  type DescEnum,
  type DescEnumValue,
  type DescField,
  type DescMessage,
  ScalarType,
} from "@bufbuild/protobuf";
import { lazy, onceEach } from "../../core/util/caches.js";
import { Form, formOf } from "../message/json/well-known.js";
import { WireType } from "../message/wire/writer.js";
import {
  type AnyField,
  hidesZero,
  isDelimited,
  isGroupLike,
  isMessageSet,
  isRequired,
} from "../runtimes/protobuf-es-descriptors.js";
import { Label } from "./output.js";

/** The type of a field's values. */
type ValueType = Partial<Pick<AnyField, "scalar" | "enum">> & {
  message?: CompiledField["message"];
};

/** A number, and a place, after those of every field, even of an extension of a MessageSet. */
const LAST = 2 ** 31 - 1;

/** A field, an extension, or something that is written as one. Only this file sets its properties. */
export class CompiledField {
  readonly number: number;
  /** Its name in a path, and what comes before its value in text format. */
  readonly name: string;
  readonly label: Label;
  /** The type that its values are encoded as, unless they are messages. */
  readonly scalar: ScalarType | undefined;
  /** The values of its enum, by number. */
  readonly enum: ReadonlyMap<number, DescEnumValue> | undefined;
  /** A function, because types can contain themselves. A map's messages are its entries. */
  readonly message: (() => CompiledMessage) | undefined;
  /** The wire type of one value that is not packed. */
  wireType: WireType;
  /** For the key and the value of a map's entry, it is the map's. */
  desc: AnyField | undefined = undefined;
  /** Its place in JSON, which has the order of the schema, and extensions last. */
  jsonOrder = LAST;
  /** The index of its oneof, or -1. */
  oneof = -1;
  isList = false;
  isMap = false;
  /** Whether a number that its enum lacks is an unknown field. */
  isClosed = false;
  hidesZero = false;
  mustBeUtf8 = false;
  isRequired = false;

  constructor(number: number, name: string, type: ValueType, inText = name) {
    this.number = number;
    this.name = name;
    this.label = new Label(inText && inText + (type.message ? " {\n" : ": "));
    this.scalar = type.enum ? ScalarType.INT32 : type.scalar;
    this.enum = type.enum && valuesByNumber(type.enum);
    this.message = type.message;
    this.wireType = wireTypeOf(this.scalar);
  }
}

/** A message type. */
export class CompiledMessage {
  /** The entry of a map has none, and nor has a message of unknown type. */
  readonly desc: DescMessage | undefined;
  readonly fields: readonly CompiledField[];
  readonly byNumber: (CompiledField | undefined)[] = [];
  readonly required: readonly CompiledField[];
  readonly form: Form;
  readonly isEntry: boolean;
  readonly hasMaps: boolean;
  readonly isMessageSet: boolean;

  constructor(desc: DescMessage | undefined, fields: readonly CompiledField[]) {
    this.desc = desc;
    this.fields = fields;
    for (const field of fields) this.byNumber[field.number] = field;
    this.required = fields.filter((field) => field.isRequired);
    this.form = desc ? formOf(desc.typeName) : Form.Object;
    this.isEntry = !desc && fields.length > 0;
    this.hasMaps = fields.some((field) => field.isMap);
    this.isMessageSet = desc !== undefined && isMessageSet(desc);
  }
}

/** The layout of a message whose type is not known. */
export const NO_FIELDS = new CompiledMessage(undefined, []);

/** Stands for all the fields that a type lacks. They come after the others. */
export const UNKNOWN: CompiledField = Object.assign(new CompiledField(LAST, "", {}), {
  isList: true,
});

/** The layout of a message type. */
export const compiledMessageOf: (desc: DescMessage) => CompiledMessage = onceEach((desc) => {
  const fields = desc.fields.map(compiledFieldOf);
  for (const [jsonOrder, field] of fields.entries()) field.jsonOrder = jsonOrder;
  for (const [index, oneof] of desc.oneofs.entries()) {
    for (const member of oneof.fields) compiledFieldOf(member).oneof = index;
  }
  return new CompiledMessage(desc, fields);
});

/** A field or an extension, compiled. */
export const compiledFieldOf: (desc: AnyField) => CompiledField = onceEach((desc) => {
  const name = desc.kind === "extension" ? `[${desc.typeName}]` : desc.name;
  const type =
    desc.fieldKind === "map" ? { message: lazy(() => compileEntry(desc)) } : typeOf(desc);
  const field = declaredBy(desc, new CompiledField(desc.number, name, type, textName(desc)));
  field.isList = desc.fieldKind === "list";
  field.isMap = desc.fieldKind === "map";
  field.isClosed = desc.enum?.open === false;
  field.hidesZero = hidesZero(desc);
  field.isRequired = isRequired(desc);
  if (isDelimited(desc) && !field.isMap) field.wireType = WireType.StartGroup;
  return field;
});

/** The field that stands for the content of an Any. */
export function contentField(url: string, message: DescMessage): CompiledField {
  return new CompiledField(2, `[${url}]`, typeOf({ message }));
}

function compileEntry(desc: DescField & { fieldKind: "map" }): CompiledMessage {
  return new CompiledMessage(undefined, [
    declaredBy(desc, new CompiledField(1, "key", { scalar: desc.mapKey })),
    declaredBy(desc, new CompiledField(2, "value", typeOf(desc))),
  ]);
}

function declaredBy(desc: AnyField, field: CompiledField): CompiledField {
  field.desc = desc;
  field.mustBeUtf8 = field.scalar === ScalarType.STRING && desc.utf8Validation;
  return field;
}

function typeOf(desc: Partial<Pick<AnyField, "scalar" | "enum" | "message">>): ValueType {
  const { message } = desc;
  return message
    ? { message: lazy(() => compiledMessageOf(message)) }
    : { scalar: desc.scalar, enum: desc.enum };
}

/** Of several values with one number, protoc writes the first. */
const valuesByNumber = onceEach(
  ({ values }: DescEnum) => new Map(values.toReversed().map((value) => [value.number, value])),
);

function textName(desc: AnyField): string {
  const { message } = desc;
  if (desc.kind === "field") return message && isGroupLike(desc) ? message.name : desc.name;
  // The item of a MessageSet goes by its type, if it is declared in that.
  const isItem = message && message === desc.parent && isMessageSet(desc.extendee);
  return `[${isItem ? message.typeName : desc.typeName}]`;
}

function wireTypeOf(scalar: ScalarType | undefined): WireType {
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
