// The head of a field: its label, type, number, options and default value.
import { clone, create } from "@bufbuild/protobuf";
import {
  type DescriptorProto,
  DescriptorProtoSchema,
  Edition,
  FeatureSetSchema,
  type FieldDescriptorProto,
  FieldDescriptorProtoSchema,
  FieldOptionsSchema,
  FieldDescriptorProto_Label as Label,
  FieldDescriptorProto_Type as Type,
} from "@bufbuild/protobuf/wkt";
import { entryNameOf, scalarNamed, toFloat } from "../descriptors.js";
import type { Place } from "../schema-file.js";
import { parseOption, parseOptionList, shareCustomOptions } from "./options.js";
import { type ProtoTokenizer, parseName, parseTypeName } from "./proto-tokenizer.js";

const LABELS = new Map([
  ["optional", Label.OPTIONAL],
  ["required", Label.REQUIRED],
  ["repeated", Label.REPEATED],
]);
const NOT_KEYS = [undefined, Type.DOUBLE, Type.FLOAT, Type.BYTES];

/**
 * Parses a field up to its ";" or its body, and returns the place of its name.
 *
 *     FieldHead = ( MapType | [ Label ], FieldType ), Name, "=", INTEGER, [ FieldOptions ]
 */
export function parseFieldHead(
  t: ProtoTokenizer,
  field: FieldDescriptorProto,
  messages: DescriptorProto[],
): Place {
  const entry = lookingAtMap(t) ? parseMapType(t, field) : undefined;
  if (!entry) {
    parseLabel(t, field);
    parseFieldType(t, field);
  }
  const name = t.read(field, "name", parseName);
  t.consume("=");
  t.read(field, "number", () => t.consumeInt32());
  parseOptionList(t, () => parseFieldOption(t, field));
  if (entry) {
    t.note(entry, "name", name);
    messages.push(completeEntry(t, entry, field));
  }
  return name;
}

/** Label = "optional" | "required" | "repeated" */
function parseLabel(t: ProtoTokenizer, field: FieldDescriptorProto): void {
  const isInOneof = Object.hasOwn(field, "oneofIndex");
  const label = LABELS.get(t.text);
  field.label = label ?? Label.OPTIONAL;
  if (label === undefined) {
    if (isInOneof || t.edition !== Edition.EDITION_PROTO2) return;
    if (t.kind !== "IDENTIFIER") throw t.unexpected("a field");
    const hint = 'a field needs a label in proto2; for proto3, start with: syntax = "proto3";';
    throw t.unexpected('"optional", "required" or "repeated"', { hint });
  }
  if (isInOneof) throw t.notAllowed("a field of a oneof has no label");
  if (t.edition >= Edition.EDITION_2023 && label !== Label.REPEATED) {
    const presence = label === Label.REQUIRED ? "LEGACY_REQUIRED" : "EXPLICIT";
    throw t.notAllowed(`editions have no "${t.text}"`, `use features.field_presence = ${presence}`);
  }
  if (t.edition === Edition.EDITION_PROTO3 && label !== Label.REPEATED) {
    if (label === Label.REQUIRED) throw t.notAllowed("proto3 has no required fields");
    field.proto3Optional = true;
  }
  t.begin(field, "label");
  t.nextToken();
}

/** FieldType = "double" | "float" | "int32" | ... | "group" | TypeName */
function parseFieldType(t: ProtoTokenizer, field: FieldDescriptorProto): void {
  const { text } = t;
  if (lookingAtMap(t)) throw t.notAllowed("a map cannot have a label or be the value of a map");
  if (text === "group" && t.edition !== Edition.EDITION_PROTO2) {
    throw t.notAllowed("only proto2 has groups", "declare a message, and a field of that type");
  }
  const type = text === "group" ? Type.GROUP : scalarNamed(text, t.edition);
  if (type === undefined) t.read(field, "typeName", parseTypeName);
  else {
    field.type = type;
    t.begin(field, "type");
    t.nextToken();
  }
}

// `map` alone is not enough: in `map m = 1;` it is the name of a message type.
function lookingAtMap(t: ProtoTokenizer): boolean {
  return t.text === "map" && t.peek().text === "<";
}

/** MapType = "map", "<", FieldType, ",", FieldType, ">" */
function parseMapType(t: ProtoTokenizer, field: FieldDescriptorProto): DescriptorProto {
  if (field.extendee) throw t.notAllowed("an extension cannot be a map");
  if (Object.hasOwn(field, "oneofIndex")) throw t.notAllowed("a oneof cannot hold a map");
  const [key, value] = ["key", "value"].map((name, i) =>
    create(FieldDescriptorProtoSchema, { name, number: i + 1, label: Label.OPTIONAL }),
  );
  const place = t.begin(field, "typeName");
  t.consume("map");
  t.consume("<");
  if (NOT_KEYS.includes(scalarNamed(t.text, t.edition))) {
    throw t.unexpected("an integer type, bool or string as the key");
  }
  parseFieldType(t, key);
  t.consume(",");
  if (t.text === "group") throw t.notAllowed("the value of a map cannot be a group");
  parseFieldType(t, value);
  t.consume(">");
  place.end = t.previousEnd;
  field.label = Label.REPEATED;
  return create(DescriptorProtoSchema, { field: [key, value], options: { mapEntry: true } });
}

function completeEntry(
  t: ProtoTokenizer,
  entry: DescriptorProto,
  map: FieldDescriptorProto,
): DescriptorProto {
  entry.name = map.typeName = entryNameOf(map.name);
  const features = map.options?.features;
  if (!features) return entry;
  for (const field of entry.field) {
    field.options = create(FieldOptionsSchema, { features: clone(FeatureSetSchema, features) });
    shareCustomOptions(t, features, field.options.features, field);
  }
  return entry;
}

/** FieldOption = "default", "=", Default | "json_name", "=", STRING | Option */
function parseFieldOption(t: ProtoTokenizer, field: FieldDescriptorProto): void {
  if (t.lookingAt("default")) {
    if (t.edition === Edition.EDITION_PROTO3) throw t.notAllowed("proto3 has no default values");
    if (field.label === Label.REPEATED) throw t.notAllowed("a repeated field has no default value");
    consumeOnce(t, field, "defaultValue");
    t.read(field, "defaultValue", () => parseDefault(t, field));
  } else if (t.lookingAt("json_name")) {
    const place = t.begin(field, "jsonName");
    consumeOnce(t, field, "jsonName");
    place.end = t.read(field, "jsonName", () => t.consumeText()).end;
  } else parseOption(t, field);
}

function consumeOnce(t: ProtoTokenizer, field: FieldDescriptorProto, part: string): void {
  if (Object.hasOwn(field, part)) {
    throw t.parseError(`"${t.text}" is already set`, { code: "DUPLICATE_FIELD" });
  }
  t.nextToken();
  t.consume("=");
}

/**
 * A descriptor holds a default value as text, in protoc's own spelling.
 *
 *     Default = [ "-" ], ( INTEGER | FLOAT | "inf" | "nan" ) | STRING | IDENT
 */
function parseDefault(t: ProtoTokenizer, field: FieldDescriptorProto): string {
  // A named type may be an enum or a message. The linker finds out which, and checks the value.
  if (field.typeName || field.type === Type.GROUP) {
    return t.tryConsumeIdentifierOrNumber() ?? t.consumeIdentifier();
  }
  switch (field.type) {
    case Type.INT32:
    case Type.SINT32:
    case Type.SFIXED32:
      return `${t.consumeInt32()}`;
    case Type.UINT32:
    case Type.FIXED32:
      return `${t.consumeUInt32()}`;
    case Type.INT64:
    case Type.SINT64:
    case Type.SFIXED64:
      return `${t.consumeBigInt64()}`;
    case Type.UINT64:
    case Type.FIXED64:
      return `${t.consumeBigUInt64()}`;
    case Type.FLOAT:
      return floatText(t.consumeDouble());
    case Type.DOUBLE:
      return doubleText(t.consumeDouble());
    case Type.BOOL:
      return `${t.consumeBoolean()}`;
    case Type.BYTES:
      return Array.from(t.consumeByteString(), byteText).join("");
    default:
      return t.consumeText();
  }
}

function byteText(byte: number): string {
  const char = String.fromCharCode(byte);
  const short = "tnr\"'\\"["\t\n\r\"'\\".indexOf(char)];
  if (short) return `\\${short}`;
  return char >= " " && char <= "~" ? char : `\\${byte.toString(8).padStart(3, "0")}`;
}

function doubleText(value: number): string {
  const short = withDigits(value, 15);
  return Number(short) === value ? short : withDigits(value, 17);
}

const LEAST_NORMAL_FLOAT = 2 ** -126;

function floatText(double: number): string {
  const value = toFloat(double);
  const short = withDigits(value, 6);
  const isEnough = Math.fround(Number(short)) === value && Math.abs(value) >= LEAST_NORMAL_FLOAT;
  return isEnough ? short : withDigits(value, 9);
}

/** A number as C's `printf` writes it for `%.*g`. */
function withDigits(value: number, count: number): string {
  if (Number.isNaN(value)) return "nan";
  if (value < 0 || Object.is(value, -0)) return `-${withDigits(-value, count)}`;
  if (value === Infinity) return "inf";
  // A value that is half-way between two results is rounded up by JavaScript, but to the even digit
  // by C. For an even digit, the exact digits are therefore cut off and not rounded.
  const exact = value.toExponential(100);
  const isEvenTie = /^[02468]50*e/.test(exact.slice(count));
  const [mantissa, power] = (isEvenTie ? exact : value.toExponential(count - 1)).split("e");
  const digits = mantissa.replace(".", "").slice(0, count);
  const exponent = Number(power);
  if (exponent < -4 || exponent >= count) {
    return `${withPoint(digits, 1)}e${power[0]}${power.slice(1).padStart(2, "0")}`;
  }
  return withPoint("0".repeat(Math.max(-exponent, 0)) + digits, Math.max(exponent, 0) + 1);
}

function withPoint(digits: string, at: number): string {
  return `${digits.slice(0, at)}.${digits.slice(at)}`.replace(/\.?0*$/, "");
}
