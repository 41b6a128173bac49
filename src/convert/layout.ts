// Each message type, compiled once into what the decoder and the writers ask of it.
import {
  type DescEnum,
  type DescEnumValue,
  type DescField,
  type DescMessage,
  ScalarType,
} from "@bufbuild/protobuf";
import { lazy, onceEach } from "../message/caches.js";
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
import { encodeUtf8 } from "../source/utf8.js";

/** A field, an extension, or something that is written as one. */
export interface Field {
  /** For the key and the value of a map's entry, it is the map's. */
  readonly desc: AnyField | undefined;
  readonly number: number;
  /** Its name in a path, and the bytes of its name in text format. */
  readonly name: string;
  readonly label: Uint8Array;
  /** Its place in JSON, which has the order of the schema, and extensions last. */
  readonly place: number;
  readonly isList: boolean;
  readonly isMap: boolean;
  /** The wire type of one value that is not packed. */
  readonly wireType: WireType;
  /** The type that its values are encoded as, unless they are messages. */
  readonly scalar: ScalarType | undefined;
  /** The values of its enum, by number. */
  readonly enum: ReadonlyMap<number, DescEnumValue> | undefined;
  /** Whether a number that its enum lacks is an unknown field. */
  readonly isClosed: boolean;
  /** A function, because types can contain themselves. A map's messages are its entries. */
  readonly message: (() => Layout) | undefined;
  /** The index of its oneof, or -1. */
  readonly oneof: number;
  readonly hidesZero: boolean;
  readonly mustBeUtf8: boolean;
  readonly isRequired: boolean;
}

/** A message type. */
export class Layout {
  /** The entry of a map has none, and nor has a message of unknown type. */
  readonly desc: DescMessage | undefined;
  readonly fields: readonly Field[];
  readonly byNumber: (Field | undefined)[] = [];
  readonly required: readonly Field[];
  readonly form: Form;
  readonly isEntry: boolean;
  readonly hasMaps: boolean;
  readonly isMessageSet: boolean;

  constructor(desc: DescMessage | undefined, fields: readonly Field[]) {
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
export const NO_FIELDS = new Layout(undefined, []);

/** Stands for all the fields that a type lacks. They come after the others. */
export const UNKNOWN: Field = {
  desc: undefined,
  number: 2 ** 29,
  name: "",
  label: new Uint8Array(),
  place: 2 ** 29,
  isList: true,
  isMap: false,
  wireType: WireType.LengthDelimited,
  scalar: undefined,
  enum: undefined,
  isClosed: false,
  message: undefined,
  oneof: -1,
  hidesZero: false,
  mustBeUtf8: false,
  isRequired: false,
};

/** The layout of a message type. */
export const layoutOf: (desc: DescMessage) => Layout = onceEach((desc) => {
  const oneofs = new Map(desc.oneofs.map((oneof, index) => [oneof, index]));
  const fields = desc.fields.map((field, place) => ({
    ...fieldOf(field),
    place,
    oneof: (field.oneof && oneofs.get(field.oneof)) ?? -1,
  }));
  return new Layout(desc, fields);
});

/** An extension, or a field apart from its message. */
export const fieldOf: (desc: AnyField) => Field = onceEach((desc) => {
  const field = {
    ...named(desc.kind === "extension" ? `[${desc.typeName}]` : desc.name, textName(desc)),
    desc,
    number: desc.number,
    isList: desc.fieldKind === "list",
    isClosed: desc.enum?.open === false,
    hidesZero: hidesZero(desc),
    isRequired: isRequired(desc),
  };
  if (desc.fieldKind !== "map") return { ...field, ...valuesOf(desc, desc) };
  return { ...field, isMap: true, message: lazy(() => entryLayout(desc)) };
});

/** The field that stands for the content of an Any. */
export function contentField(url: string, type: DescMessage): Field {
  return { ...named(`[${url}]`), number: 2, message: lazy(() => layoutOf(type)) };
}

function named(name: string, inText = name): Field {
  return { ...UNKNOWN, name, label: encodeUtf8(inText), isList: false };
}

function entryLayout(desc: DescField & { fieldKind: "map" }): Layout {
  return new Layout(undefined, [
    { ...named("key"), ...valuesOf(desc, { scalar: desc.mapKey }), desc, number: 1 },
    { ...named("value"), ...valuesOf(desc, desc), desc, number: 2 },
  ]);
}

function valuesOf(
  desc: AnyField,
  type: Partial<Pick<AnyField, "scalar" | "enum" | "message">>,
): Pick<Field, "scalar" | "enum" | "message" | "wireType" | "mustBeUtf8"> {
  const { message } = type;
  const scalar = type.enum ? ScalarType.INT32 : type.scalar;
  const isGroup = desc.fieldKind !== "map" && isDelimited(desc);
  return {
    scalar,
    enum: type.enum && valuesByNumber(type.enum),
    message: message && lazy(() => layoutOf(message)),
    wireType: isGroup ? WireType.StartGroup : wireTypeOf(scalar),
    mustBeUtf8: scalar === ScalarType.STRING && desc.utf8Validation,
  };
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
