// Parses options. A standard option is stored in its descriptor at once. A custom option is only
// noted, and is read after linking.
import {
  create,
  type DescField,
  type DescMessage,
  isFieldSet,
  type Message,
  ScalarType,
} from "@bufbuild/protobuf";
import { quote } from "../../../core/errors/printable.js";
import { closest, didYouMean } from "../../../core/errors/suggest.js";
import { consumeList } from "../../../core/parsing/list.js";
import { expecting } from "../../../core/parsing/rule.js";
import { MessagePlan, type Target } from "../../message/plan.js";
import { scalarPlan } from "../../message/values.js";
import { WireType, Writer } from "../../message/wire/writer.js";
import { kindOf, type Owner, valuesOf } from "../descriptors.js";
import { standardPlanOf, valuesByName } from "../options/aggregates.js";
import type { CustomOption, NamePart } from "../schema-file.js";
import {
  type ProtoTokenizer,
  parseName,
  parseTypeName,
  tryConsumeCloser,
} from "./proto-tokenizer.js";

const CLOSERS = { "{": "}", "<": ">" };

/** OptionStatement = "option", Option, ";" */
export function parseOptionStatement(t: ProtoTokenizer, owner: Owner): void {
  t.consume("option");
  parseOption(t, owner);
  t.consume(";");
}

/** OptionList = "[", Option, { ",", Option }, "]" */
export function parseOptionList(t: ProtoTokenizer, parseItem: () => void): void {
  consumeList(t, parseItem, { open: "[", close: "]", nonEmpty: true, optional: true });
}

/** Option = { IDENT, "." }, ( IDENT, "=", Value | CustomOption ) */
export function parseOption(t: ProtoTokenizer, owner: Owner): void {
  let type = kindOf(owner).options;
  owner.options ??= create(type);
  let message = owner.options;
  while (!t.lookingAt("(")) {
    const field = parseFieldName(t, type, message);
    if (field.fieldKind !== "message" || !t.tryConsume(".")) {
      consumeEquals(t);
      store(message, field, parseValue(t, owner, field));
      return;
    }
    type = field.message;
    if (!isFieldSet(message, field)) store(message, field, create(type));
    message = valuesOf(message)[field.localName] as Message;
  }
  parseCustomOption(t, owner, message);
}

/**
 * Notes the custom options of `original` for `copy` too. Both are messages of options, or both are
 * messages of features.
 */
export function shareCustomOptions(
  t: ProtoTokenizer,
  original: Message | undefined,
  copy: Message | undefined,
  owner: Owner,
): void {
  const custom = original && t.customOptions.get(original);
  if (custom && copy) t.customOptions.set(copy, { owner, written: custom.written });
}

// An option's value cannot be `< ... >`. Angle brackets are allowed only inside an aggregate.
function consumeEquals(t: ProtoTokenizer): void {
  t.consume("=");
  if (t.text === "<") throw t.unexpected("a value", { hint: "write a message in braces" });
}

// Parses the name of a standard option. It must name a field of `type` that can take a value: one
// that is not set yet, is repeated, or is a message that the name leads into with a dot.
function parseFieldName(t: ProtoTokenizer, type: DescMessage, message: Message): DescField {
  const { start, end } = t;
  const name = t.consumeIdentifier();
  const field = type.fields.find((field) => field.name === name);
  if (!field || name === "uninterpreted_option") {
    const names = type.fields.filter((other) => other !== field).map((other) => other.name);
    if (type.name === "FieldOptions") names.push("default", "json_name");
    const advice = didYouMean(closest(name, names), { start, end }) ?? {
      hint: "a custom option is written in parentheses",
    };
    const reason = `${type.name} has no option ${quote(name)}`;
    throw t.parseErrorPreviousToken(reason, { code: "UNKNOWN_FIELD", ...advice });
  }
  if (name === "map_entry") {
    const details = { code: "INVALID_SCHEMA", hint: "declare a field of the type map<Key, Value>" };
    throw t.parseErrorPreviousToken('"map_entry" cannot be set by hand', details);
  }
  if (field.fieldKind !== "list" && isFieldSet(message, field) && t.text !== ".") {
    throw t.parseErrorPreviousToken(`"${name}" is already set`, { code: "DUPLICATE_FIELD" });
  }
  t.note(valuesOf(message), field.localName, { start, end });
  return field;
}

function store(message: Message, field: DescField, value: unknown): void {
  const values = valuesOf(message);
  if (field.fieldKind === "list") (values[field.localName] as unknown[]).push(value);
  else values[field.localName] = value;
}

/** Value = Aggregate | IDENT | [ "-" ], INTEGER | STRING */
function parseValue(t: ProtoTokenizer, owner: Owner, field: DescField): unknown {
  if (field.message) return parseAggregate(t, owner, field.message);
  if (field.enum) {
    if (t.kind !== "IDENTIFIER") throw t.unexpected(`a value of ${field.enum.name}`);
    return t.consumeEnum(Object.fromEntries(valuesByName(field.enum.values)));
  }
  // No standard option has another scalar type than these three.
  if (field.scalar === ScalarType.BOOL) return t.consumeBoolean();
  return field.scalar === ScalarType.STRING ? t.consumeText() : t.consumeInt32();
}

/** Reads a standard option's message, in text format. Its extensions are custom options. */
function parseAggregate(t: ProtoTokenizer, owner: Owner, type: DescMessage): Message {
  const message = valuesOf(create(type));
  const value = { start: t.start, end: Infinity };
  let hasExtensions = false;
  value.end = t.aggregates.read(value, standardPlanOf(type), message, {
    tryTakeField(inner) {
      const field = type.fields.find(({ name }) => inner.isAt(name));
      if (field) t.note(message, field.localName, inner);
      if (!inner.isAt("[")) return false;
      hasExtensions = true;
      t.moveTo(inner.end);
      parseTypeName(t);
      t.consume("]");
      t.tryConsume(":");
      expecting(t, "a value", skipCustomValue);
      inner.moveTo(t.previousEnd);
      return true;
    },
  });
  t.moveTo(value.end);
  if (hasExtensions) {
    noteCustomOption(t, owner, message, { name: value, parts: [], value, standard: type });
  }
  return message;
}

/** CustomOption = NamePart, { ".", NamePart }, "=", CustomValue */
function parseCustomOption(t: ProtoTokenizer, owner: Owner, message: Message): void {
  const name = { start: t.start, end: t.end };
  const parts = [parseNamePart(t)];
  if (isEnumJson(parts[0].name, message)) {
    parseEnumJson(t, message);
    return;
  }
  while (t.tryConsume(".")) parts.push(parseNamePart(t));
  name.end = t.previousEnd;
  consumeEquals(t);
  const { start } = t;
  expecting(t, "a value", skipCustomValue);
  noteCustomOption(t, owner, message, { name, parts, value: { start, end: t.previousEnd } });
}

/** NamePart = "(", TypeName, ")" | IDENT */
function parseNamePart(t: ProtoTokenizer): NamePart {
  const isExtension = t.tryConsume("(");
  const { start } = t;
  const name = isExtension ? parseTypeName(t) : parseName(t);
  const part = { name, isExtension, start, end: t.previousEnd };
  if (isExtension) t.consume(")");
  return part;
}

function noteCustomOption(
  t: ProtoTokenizer,
  owner: Owner,
  message: Message,
  option: CustomOption,
): void {
  const known = t.customOptions.get(message);
  if (known) known.written.push(option);
  else t.customOptions.set(message, { owner, written: [option] });
}

/** CustomValue = [ "-" ], number | IDENT | STRING | any tokens in paired "{" "}" or "<" ">" */
function skipCustomValue(t: ProtoTokenizer): void {
  const { start, text: opener } = t;
  if (opener === "{" || opener === "<") {
    t.nextToken();
    for (let depth = 1; depth > 0; ) {
      if (tryConsumeCloser(t, CLOSERS[opener], start)) depth--;
      else if (t.tryConsume(opener)) depth++;
      else if (t.kind === "INVALID") throw t.unexpected("the rest of the option's value");
      else t.nextToken();
    }
  } else if (t.lookingAtString()) t.consumeByteString();
  else if (t.tryConsumeDouble() === undefined) t.consumeIdentifier();
}

/**
 * Whether an option is `(pb.enumvalue.json)`. It gives an enum value its name in JSON, which
 * affects reading, so it is parsed at once like a standard option.
 */
function isEnumJson(name: string, options: Message): boolean {
  return options.$typeName.endsWith(".EnumValueOptions") && /^\.?pb\.enumvalue\.json$/.test(name);
}

/**
 * Parses the rest of a `(pb.enumvalue.json)` option, and stores the value as an unknown field of
 * `options`, where protobuf-es looks for it.
 *
 *     EnumJson = ".", "string", "=", STRING | "=", Aggregate
 */
function parseEnumJson(t: ProtoTokenizer, options: Message): void {
  // The numbers of the extension and of its one field, in json_enumvalue_options.proto.
  const [EXTENSION, STRING] = [998, 1];
  const value = new Writer();
  const store = (_: Target, name: unknown): Writer =>
    value.tag(STRING, WireType.LengthDelimited).string(name as string);
  if (options.$unknown?.some(({ no }) => no === EXTENSION)) {
    throw t.parseErrorPreviousToken('"(pb.enumvalue.json)" is already set', {
      code: "DUPLICATE_FIELD",
    });
  }
  if (t.tryConsume(".")) {
    t.consume("string");
    t.consume("=");
    store({}, t.consumeString());
  } else {
    t.consume("=");
    const fields = [{ ...scalarPlan("string"), name: "string", number: STRING, store }];
    const typeName = "pb.enumvalue.JsonEnumValueOptions";
    const plan = new MessagePlan({ typeName, fields, create: () => ({}) });
    t.moveTo(t.aggregates.read({ start: t.start, end: Infinity }, plan, {}));
  }
  const { buffer, length } = new Writer().bytes(value.buffer.subarray(0, value.length));
  const wireType = WireType.LengthDelimited as number;
  options.$unknown = [{ no: EXTENSION, wireType, data: buffer.slice(0, length) }];
}
