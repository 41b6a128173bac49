// Messages, and the rules that lead back to them.
import { create } from "@bufbuild/protobuf";
import {
  type DescriptorProto,
  DescriptorProtoSchema,
  Edition,
  type EnumDescriptorProto,
  type FieldDescriptorProto,
  FieldDescriptorProtoSchema,
  type FileDescriptorProto,
  OneofDescriptorProtoSchema,
  FieldDescriptorProto_Type as Type,
} from "@bufbuild/protobuf/wkt";
import { consumeOneOf, lookingAtOneOf } from "../../parsing/choice.js";
import { nested } from "../../parsing/rule.js";
import { oneofNameOf } from "../names.js";
import type { Place } from "../schema-file.js";
import { endStatement, parseBlock, parseFieldBlock, parseName, parseTypeName } from "./common.js";
import { parseEnum } from "./enum.js";
import { parseFieldHead } from "./field.js";
import { parseOptionStatement } from "./options.js";
import type { ProtoTokenizer } from "./proto-tokenizer.js";
import { closeOpenRanges, parseExtensions, parseReserved } from "./ranges.js";

/** The values of `SymbolVisibility`, which protobuf-es did not always export. */
const VISIBILITY = { local: 1, export: 2 };

/**
 * Parses a message or an enum into its list, if one comes next.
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

// In a descriptor, each optional field of proto3 is alone in a oneof. Those follow the real ones.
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
