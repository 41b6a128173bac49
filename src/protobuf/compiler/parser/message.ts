// Messages and enums, and the statements inside them.
import { clone, create, type Message } from "@bufbuild/protobuf";
import {
  type DescriptorProto,
  DescriptorProtoSchema,
  Edition,
  type EnumDescriptorProto,
  EnumDescriptorProtoSchema,
  EnumDescriptorProto_EnumReservedRangeSchema as EnumRangeSchema,
  type EnumValueDescriptorProto,
  EnumValueDescriptorProtoSchema,
  ExtensionRangeOptionsSchema,
  DescriptorProto_ExtensionRangeSchema as ExtensionRangeSchema,
  type FieldDescriptorProto,
  FieldDescriptorProtoSchema,
  type FileDescriptorProto,
  OneofDescriptorProtoSchema,
  DescriptorProto_ReservedRangeSchema as ReservedRangeSchema,
  FieldDescriptorProto_Type as Type,
} from "@bufbuild/protobuf/wkt";
import { consumeOneOf, lookingAtOneOf } from "../../../core/parsing/choice.js";
import { consumeList } from "../../../core/parsing/list.js";
import { nested } from "../../../core/parsing/rule.js";
import { greatestNumberIn, INT32_MAX, oneofNameOf } from "../descriptors.js";
import type { Place } from "../schema-file.js";
import { parseFieldHead } from "./field.js";
import {
  parseOption,
  parseOptionList,
  parseOptionStatement,
  shareCustomOptions,
} from "./options.js";
import {
  endStatement,
  type ProtoTokenizer,
  parseBlock,
  parseFieldBlock,
  parseName,
  parseTypeName,
} from "./proto-tokenizer.js";

type NumberRange = Message & { start: number; end: number };

/** The values of `SymbolVisibility`, which protobuf-es did not always export. */
const VISIBILITY = { local: 1, export: 2 };

/**
 * Parses a message into `messages` or an enum into `enums`, and returns false if neither is next.
 *
 *     Type = [ "export" | "local" ], ( Message | Enum )
 */
export function tryParseType(
  t: ProtoTokenizer,
  messages: DescriptorProto[],
  enums: EnumDescriptorProto[],
): boolean {
  const isMarked = t.edition >= Edition.EDITION_2024 && lookingAtOneOf(t, ["export", "local"]);
  const marks = isMarked ? { visibility: VISIBILITY[consumeOneOf(t, ["export", "local"])] } : {};
  if (t.lookingAt("message")) messages.push(Object.assign(parseMessage(t), marks));
  else if (t.lookingAt("enum")) enums.push(Object.assign(parseEnum(t), marks));
  else if (isMarked) throw t.unexpected();
  else return false;
  return true;
}

/** Message = "message", Name, Body */
function parseMessage(t: ProtoTokenizer): DescriptorProto {
  const message = create(DescriptorProtoSchema);
  const place = t.begin(message);
  t.consume("message");
  t.read(message, "name", parseName);
  parseBody(t, message, place);
  return message;
}

/** Body = Block of Member */
function parseBody(t: ProtoTokenizer, message: DescriptorProto, place: Place): void {
  nested(t, () => parseBlock(t, place, () => parseMember(t, message)));
  closeOpenRanges(message);
  addSyntheticOneofs(message);
}

/** Member = OptionStatement | Oneof | Reserved | Extensions | Extend | Type | Field */
function parseMember(t: ProtoTokenizer, message: DescriptorProto): void {
  const { text } = t;
  if (text === "option") parseOptionStatement(t, message);
  else if (text === "oneof") parseOneof(t, message);
  else if (text === "reserved") parseReserved(t, message);
  else if (text === "extensions") parseExtensions(t, message);
  else if (text === "extend") parseExtend(t, message, message.nestedType);
  else if (!tryParseType(t, message.nestedType, message.enumType)) {
    message.field.push(parseField(t, message.nestedType));
  }
}

/** Oneof = "oneof", Name, FieldBlock of ( OptionStatement | Field ) */
function parseOneof(t: ProtoTokenizer, message: DescriptorProto): void {
  const oneof = create(OneofDescriptorProtoSchema);
  const oneofIndex = message.oneofDecl.push(oneof) - 1;
  const place = t.begin(oneof);
  t.consume("oneof");
  t.read(oneof, "name", parseName);
  parseFieldBlock(t, place, () => {
    if (t.lookingAt("option")) parseOptionStatement(t, oneof);
    else message.field.push(parseField(t, message.nestedType, { oneofIndex }));
  });
}

/** Extend = "extend", TypeName, FieldBlock of Field */
export function parseExtend(
  t: ProtoTokenizer,
  parent: FileDescriptorProto | DescriptorProto,
  messages: DescriptorProto[],
): void {
  const place = t.begin(parent, "extension");
  t.consume("extend");
  const { start } = t;
  const extendee = parseTypeName(t);
  const range = { start, end: t.previousEnd };
  parseFieldBlock(t, place, () => {
    const field = parseField(t, messages, { extendee });
    t.note(field, "extendee", range);
    parent.extension.push(field);
  });
}

/**
 * The message that a map or a group stands for is added to `messages`.
 *
 *     Field = FieldHead, ( ";" | Body )
 */
function parseField(
  t: ProtoTokenizer,
  messages: DescriptorProto[],
  within?: { oneofIndex: number } | { extendee: string },
): FieldDescriptorProto {
  const field = create(FieldDescriptorProtoSchema, within);
  const place = t.begin(field);
  const name = parseFieldHead(t, field, messages);
  if (field.type !== Type.GROUP) {
    endStatement(t, place);
    return field;
  }
  const group = create(DescriptorProtoSchema, { name: field.name });
  const groupPlace = t.note(group, undefined, place);
  t.note(group, "name", name);
  t.note(field, "typeName", name);
  if (!/^[A-Z]/.test(group.name)) {
    const reason = "the name of a group must start with a capital letter";
    throw t.parseError(reason, { code: "INVALID_NAME", start: name.start, end: name.end });
  }
  field.typeName = group.name;
  field.name = group.name.toLowerCase();
  messages.push(group);
  parseBody(t, group, groupPlace);
  place.end = groupPlace.end;
  return field;
}

// A descriptor puts each `optional` field of proto3 alone in a made-up oneof. These oneofs come
// after those that are written in the message.
function addSyntheticOneofs({ field: fields, oneofDecl }: DescriptorProto): void {
  let taken: Set<string> | undefined;
  for (const field of fields) {
    if (!field.proto3Optional) continue;
    taken ??= new Set([...fields, ...oneofDecl].map(({ name }) => name));
    const name = oneofNameOf(field.name, taken);
    taken.add(name);
    field.oneofIndex = oneofDecl.push(create(OneofDescriptorProtoSchema, { name })) - 1;
  }
}

/** Enum = "enum", Name, Block of ( OptionStatement | Reserved | EnumValue ) */
function parseEnum(t: ProtoTokenizer): EnumDescriptorProto {
  const type = create(EnumDescriptorProtoSchema);
  const place = t.begin(type);
  t.consume("enum");
  t.read(type, "name", parseName);
  parseBlock(t, place, () => {
    if (t.lookingAt("option")) parseOptionStatement(t, type);
    else if (t.lookingAt("reserved")) parseReserved(t, type);
    else type.value.push(parseEnumValue(t));
  });
  return type;
}

/** EnumValue = Name, "=", [ "-" ], INTEGER, [ OptionList ], ";" */
function parseEnumValue(t: ProtoTokenizer): EnumValueDescriptorProto {
  const value = create(EnumValueDescriptorProtoSchema);
  const place = t.begin(value);
  t.read(value, "name", parseName);
  t.consume("=");
  t.read(value, "number", () => t.consumeInt32());
  parseOptionList(t, () => parseOption(t, value));
  endStatement(t, place);
  return value;
}

/** Extensions = "extensions", Range, { ",", Range }, [ OptionList ], ";" */
function parseExtensions(t: ProtoTokenizer, message: DescriptorProto): void {
  if (t.edition === Edition.EDITION_PROTO3) throw t.notAllowed("proto3 has no extension ranges");
  const place = t.begin(message, "extensionRange");
  t.consume("extensions");
  const [first, ...others] = consumeList(t, () => parseFieldRange(t, create(ExtensionRangeSchema)));
  parseOptionList(t, () => parseOption(t, first));
  endStatement(t, place);
  message.extensionRange.push(first);
  for (const range of others) {
    message.extensionRange.push(range);
    if (!first.options) continue;
    range.options = clone(ExtensionRangeOptionsSchema, first.options);
    shareCustomOptions(t, first.options, range.options, range);
    shareCustomOptions(t, first.options.features, range.options.features, range);
  }
}

/** Reserved = "reserved", ( Range, { ",", Range } | ReservedName, { ",", ReservedName } ), ";" */
function parseReserved(t: ProtoTokenizer, type: DescriptorProto | EnumDescriptorProto): void {
  const { start, end } = t;
  t.consume("reserved");
  const hasRanges = t.lookingAtInteger();
  const place = t.note(type, hasRanges ? "reservedRange" : "reservedName", { start, end });
  consumeList(t, () => {
    if (!hasRanges) parseReservedName(t, type);
    else if ("value" in type) {
      type.reservedRange.push(parseRange(t, create(EnumRangeSchema), INT32_MAX));
    } else type.reservedRange.push(parseFieldRange(t, create(ReservedRangeSchema)));
  });
  endStatement(t, place);
}

/** ReservedName = STRING in proto2 and proto3 | IDENT in editions */
function parseReservedName(t: ProtoTokenizer, type: DescriptorProto | EnumDescriptorProto): void {
  const place = t.begin(type, "reservedName", type.reservedName.length);
  type.reservedName.push(
    t.edition < Edition.EDITION_2023 ? t.consumeText() : t.consumeIdentifier(),
  );
  place.end = t.previousEnd;
}

/** Range = INTEGER, [ "to", ( INTEGER | "max" ) ] */
function parseRange<Range extends NumberRange>(
  t: ProtoTokenizer,
  range: Range,
  max: number,
): Range {
  const place = t.begin(range);
  // If there is no `to`, protoc gives the range's end the place of the first token. For `-5`, that
  // is the sign alone.
  const first = { start: t.start, end: t.end };
  t.read<NumberRange, "start">(range, "start", () => t.consumeInt32());
  if (t.tryConsume("to")) {
    t.read<NumberRange, "end">(range, "end", () => (t.tryConsume("max") ? max : t.consumeInt32()));
  } else {
    range.end = range.start;
    t.note<NumberRange>(range, "end", first);
  }
  place.end = t.previousEnd;
  return range;
}

// A range of field numbers excludes its end, unlike a range of enum numbers: `5 to 9` ends at 10.
// The value of `max` depends on the message's options, so it is Infinity until `closeOpenRanges`.
function parseFieldRange<Range extends NumberRange>(t: ProtoTokenizer, range: Range): Range {
  parseRange(t, range, Infinity).end++;
  return range;
}

/** Gives "max" its value in the ranges of a message that has been parsed. */
function closeOpenRanges(message: DescriptorProto): void {
  for (const range of [...message.reservedRange, ...message.extensionRange]) {
    if (range.end === Infinity) range.end = greatestNumberIn(message) + 1;
  }
}
