// Message types and fields in the form that the decoder and the writers need. Each is worked out
// from its descriptor once, so that the loops over values only read plain properties.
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

/**
 * A field number, and a position in JSON, that sorts after that of every real field. The extensions
 * of a MessageSet may have numbers up to 2^31 - 2.
 */
const LAST = 2 ** 31 - 1;

/**
 * A field or an extension. The key and the value of a map's entry, and the content of an Any, are
 * made into fields too. Only this file sets its properties.
 */
export class CompiledField {
  readonly number: number;
  /** Its name in the path of an error, such as `port` or `[app.more]`. */
  readonly name: string;
  /** What text format writes before its value, such as `port: ` or `route {`. */
  readonly label: Label;
  /**
   * The scalar type of its values, which is `INT32` for an enum. It is `undefined` if they are
   * messages.
   */
  readonly scalar: ScalarType | undefined;
  /** The values of its enum, by number. */
  readonly enum: ReadonlyMap<number, DescEnumValue> | undefined;
  /**
   * The type of its values if they are messages, or for a map the type of its entries. It is a
   * function because a type can contain itself.
   */
  readonly message: (() => CompiledMessage) | undefined;
  /** The wire type of one value that is not packed. */
  wireType: WireType;
  /** Its descriptor. The key and the value of a map's entry have that of the map field. */
  desc: AnyField | undefined = undefined;
  /**
   * Its position among the keys of a JSON object. Fields come in the schema's order, and extensions
   * last.
   */
  jsonOrder = LAST;
  /** The index of its oneof, or -1. */
  oneof = -1;
  isList = false;
  isMap = false;
  /**
   * Whether its enum is closed, as in proto2. A number that the enum lacks then counts as an
   * unknown field.
   */
  isClosed = false;
  /**
   * Whether it has no presence, like a plain field of proto3, so that a zero is the same as no
   * value.
   */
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
  /**
   * Its descriptor. It is `undefined` for the entry of a map, and for a message whose type is
   * unknown.
   */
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

/** The type that is used for a message whose real type is unknown. */
export const NO_FIELDS = new CompiledMessage(undefined, []);

/**
 * One list field that holds all the values whose fields the schema lacks. It sorts after the known
 * fields.
 */
export const UNKNOWN: CompiledField = Object.assign(new CompiledField(LAST, "", {}), {
  isList: true,
});

/** A message type, compiled. */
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

/** A made-up field, named `[URL]`, that holds the message inside an Any. */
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

/**
 * The values of an enum by their numbers. Where aliases share a number, the first is kept, as in
 * protoc.
 */
const valuesByNumber = onceEach(
  ({ values }: DescEnum) => new Map(values.toReversed().map((value) => [value.number, value])),
);

function textName(desc: AnyField): string {
  const { message } = desc;
  if (desc.kind === "field") return message && isGroupLike(desc) ? message.name : desc.name;
  // An extension of a MessageSet that is declared inside its own message type is written with the
  // name of that type: `[app.Item]`, and not `[app.Item.ext]`.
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
