// The standard options are read into their messages. Custom ones are passed over.
import {
  create,
  type DescField,
  type DescMessage,
  isFieldSet,
  type Message,
  ScalarType,
} from "@bufbuild/protobuf";
import { BinaryWriter, WireType } from "@bufbuild/protobuf/wire";
import { quote } from "../../errors/printable.js";
import { closest, didYouMean } from "../../errors/suggest.js";
import { consumeOneOf, tryConsumeOneOf } from "../../parsing/choice.js";
import { consumeList } from "../../parsing/list.js";
import { expecting } from "../../parsing/rule.js";
import { kindOf, type Owner, valuesOf } from "../descriptors.js";
import { type ProtoTokenizer, parseTypeName, tryConsumeCloser } from "./proto-tokenizer.js";

const CLOSERS = { "{": "}", "<": ">" };
const BOOLS = ["true", "True", "t", "1", "false", "False", "f", "0"];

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
      store(message, field, parseValue(t, field));
      return;
    }
    type = field.message;
    if (!isFieldSet(message, field)) store(message, field, create(type));
    message = valuesOf(message)[field.localName] as Message;
  }
  parseCustomOption(t, message);
}

// Only inside another literal may one be in angle brackets.
function consumeEquals(t: ProtoTokenizer): void {
  t.consume("=");
  if (t.text === "<") throw t.unexpected("a value", { hint: "write a message in braces" });
}

// The name must be that of a field which can still take a value.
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

/** Value = Literal | IDENT | [ "-" ], INTEGER | STRING */
function parseValue(t: ProtoTokenizer, field: DescField): unknown {
  if (field.message) return parseLiteral(t, field.message);
  if (field.enum) {
    if (t.kind !== "IDENTIFIER") throw t.unexpected(`a value of ${field.enum.name}`);
    return t.consumeEnum(valuesByName(field));
  }
  // No standard option has another scalar type than these three.
  if (field.scalar === ScalarType.BOOL) return t.consumeBoolean();
  return field.scalar === ScalarType.STRING ? t.consumeText() : t.consumeInt32();
}

/**
 * A message in text format. No standard option can contain itself, so this cannot nest deeply.
 *
 *     Literal = "{", { LiteralField }, "}" | "<", { LiteralField }, ">"
 */
function parseLiteral(t: ProtoTokenizer, type: DescMessage): Message {
  const message = create(type);
  const { start } = t;
  const closer = CLOSERS[consumeOneOf(t, ["{", "<"])];
  while (!tryConsumeCloser(t, closer, start)) {
    // Text format's comments hold here, and the .proto dialect has made tokens of them.
    if (t.text !== "#") parseLiteralField(t, type, message);
    else for (const { line } = t; !t.atEnd() && t.line === line; ) t.nextToken();
  }
  return message;
}

/**
 *     LiteralField = ( IDENT, [ ":" ], Value | Extension ), [ "," | ";" ]
 *     Extension    = "[", TypeName, "]", [ ":" ], CustomValue
 */
function parseLiteralField(t: ProtoTokenizer, type: DescMessage, message: Message): void {
  if (t.tryConsume("[")) {
    parseTypeName(t);
    t.consume("]");
    t.tryConsume(":");
    expecting(t, "a value", skipCustomValue);
  } else {
    const field = parseFieldName(t, type, message);
    if (field.message) t.tryConsume(":");
    else t.consume(":");
    store(message, field, parseLiteralValue(t, field));
  }
  tryConsumeOneOf(t, [",", ";"]);
}

// Text format has more ways to write an enum or a bool.
function parseLiteralValue(t: ProtoTokenizer, field: DescField): unknown {
  if (field.enum) return t.consumeEnum(valuesByName(field));
  if (field.scalar !== ScalarType.BOOL) return parseValue(t, field);
  return /^[t1]/i.test(expecting(t, "a bool", () => consumeOneOf(t, BOOLS)));
}

function valuesByName(field: DescField): Record<string, number> {
  return Object.fromEntries(field.enum?.values.map(({ name, number }) => [name, number]) ?? []);
}

/** CustomOption = ExtensionName, { ".", ( ExtensionName | IDENT ) }, "=", CustomValue */
function parseCustomOption(t: ProtoTokenizer, options: Message): void {
  if (isEnumJson(parseExtensionName(t), options)) {
    parseEnumJson(t, options);
    return;
  }
  while (t.tryConsume(".")) {
    if (t.lookingAt("(")) parseExtensionName(t);
    else t.consumeIdentifier();
  }
  consumeEquals(t);
  expecting(t, "a value", skipCustomValue);
}

/** ExtensionName = "(", TypeName, ")" */
function parseExtensionName(t: ProtoTokenizer): string {
  t.consume("(");
  const name = parseTypeName(t);
  t.consume(")");
  return name;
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

/** Whether this is the one custom option that affects reading: an enum value's name in JSON. */
function isEnumJson(name: string, options: Message): boolean {
  return options.$typeName.endsWith(".EnumValueOptions") && /^\.?pb\.enumvalue\.json$/.test(name);
}

/**
 * Parses what follows the option's name, into the unknown field where protobuf-es looks for it.
 *
 *     EnumJson = ".", "string", "=", STRING | "=", "{", [ "string", ":", STRING, [ "," | ";" ] ], "}"
 */
function parseEnumJson(t: ProtoTokenizer, options: Message): void {
  // The numbers of the extension and of its one field, in json_enumvalue_options.proto.
  const [EXTENSION, STRING] = [998, 1];
  const value = new BinaryWriter();
  const parseString = (separator: string): void => {
    t.consume("string");
    t.consume(separator);
    value.tag(STRING, WireType.LengthDelimited).string(t.consumeString());
  };
  if (t.tryConsume(".")) parseString("=");
  else {
    t.consume("=");
    t.consume("{");
    if (!t.lookingAt("}")) parseString(":");
    tryConsumeOneOf(t, [",", ";"]);
    t.consume("}");
  }
  const data = new BinaryWriter().bytes(value.finish()).finish();
  options.$unknown = [{ no: EXTENSION, wireType: WireType.LengthDelimited, data }];
}
