// The rules for a message or an enum as a whole. Each number and each name has one use at most.

import type { Message } from "@bufbuild/protobuf";
import type {
  DescriptorProto,
  EnumDescriptorProto,
  FieldDescriptorProto,
} from "@bufbuild/protobuf/wkt";
import { quote } from "../../../core/errors/printable.js";
import { greatestNumberIn, INT32_MAX, jsonNameOf } from "../descriptors.js";
import { clash, errorAt, type Location, relatedTo, type SchemaFile } from "../schema-file.js";
import { isOpen, isStrictInJson } from "./features.js";
import { type Declaration, quoteName } from "./symbols.js";

type Member = Message & { name: string; number: number };

type NumberRange = Message & { start: number; end: number };

/** The numbers from `first` to `last`, and the field, enum value or range that uses them. */
type NumberUse = { readonly first: number; readonly last: number } & (
  | { readonly kind: "member"; readonly node: Member }
  | { readonly kind: "reserved" | "kept for extensions"; readonly node: NumberRange }
);

/** Checks a message as a whole. Its fields are checked one by one in `checkField`. */
export function checkMessage(message: Declaration<"message">): void {
  const { file, node } = message;
  checkMessageNumbers(file, node);
  if (node.options?.messageSetWireFormat) {
    if (file.descriptor.syntax === "proto3") {
      throw errorAt(file.at(node.options, "messageSetWireFormat"), "proto3 has no message sets");
    }
    if (node.field.length > 0) {
      throw errorAt(file.at(node.field[0], "name"), "a message set has only extensions");
    }
  }
  if (!node.options?.deprecatedLegacyJsonFieldConflicts) checkJsonNames(message);
}

/** Checks an enum and its values. */
export function checkEnum(type: Declaration<"enum">): void {
  const { file, node } = type;
  const [first] = node.value;
  if (!first) throw errorAt(file.at(node, "name"), `the enum ${quoteName(type)} has no values`);
  if (first.number !== 0 && isOpen(type)) {
    const hint = "it is the value of a field that is not set";
    throw errorAt(file.at(first, "number"), "the first value of an open enum must be 0", { hint });
  }
  checkEnumNumbers(file, node);
}

// Two fields may not have the same JSON name. In proto2, or with `LEGACY_BEST_EFFORT`, that is an
// error only if both got the name from `json_name`.
function checkJsonNames(message: Declaration<"message">): void {
  const { file, node } = message;
  const fields = new Map<string, FieldDescriptorProto>();
  for (const field of node.field) {
    const { jsonName } = field;
    if (/^\[.*\]$/s.test(jsonName)) {
      throw errorAt(file.at(field, "jsonName"), "in JSON, a name in brackets is an extension's");
    }
    const other = fields.get(jsonName);
    if (!other) fields.set(jsonName, field);
    else if (isStrictInJson(message) || (isRenamed(other) && isRenamed(field))) {
      const both = `${quote(other.name)} and ${quote(field.name)}`;
      const reason = `${both} both have the JSON name ${quote(jsonName)}`;
      throw clash("DUPLICATE_NAME", reason, [file.at(other, "name"), file.at(field, "name")]);
    }
  }
}

function isRenamed({ name, jsonName }: FieldDescriptorProto): boolean {
  return jsonName !== jsonNameOf(name);
}

/** Checks the numbers and the reserved names of a message. */
function checkMessageNumbers(file: SchemaFile, message: DescriptorProto): void {
  const greatest = greatestNumberIn(message);
  for (const field of message.field) checkFieldNumber(file, field, greatest);
  const reserved = message.reservedRange.map((node) => useByRange(node, "reserved", node.end - 1));
  const kept = message.extensionRange.map((node) =>
    useByRange(node, "kept for extensions", node.end - 1),
  );
  for (const range of reserved) checkRange(file, range, 1, INT32_MAX - 1);
  for (const range of kept) checkRange(file, range, 1, greatest);
  checkOverlaps(file, [...reserved, ...kept, ...message.field.map(useByMember)]);
  checkReservedNames(file, message, message.field);
}

/** Checks the numbers and the reserved names of an enum. */
function checkEnumNumbers(file: SchemaFile, type: EnumDescriptorProto): void {
  const reserved = type.reservedRange.map((node) => useByRange(node, "reserved", node.end));
  for (const range of reserved) checkRange(file, range, -INT32_MAX - 1, INT32_MAX);
  const values = type.options?.allowAlias
    ? [...new Map(type.value.map((value) => [value.number, value])).values()]
    : type.value;
  const hint = "if that is meant, add: option allow_alias = true;";
  checkOverlaps(file, [...reserved, ...values.map(useByMember)], hint);
  checkReservedNames(file, type, type.value);
}

/**
 * Checks that the number of a field or an extension is in range, and is not reserved by protobuf.
 */
export function checkFieldNumber(file: SchemaFile, field: Member, greatest: number): void {
  const { number } = field;
  if (number < 1 || number > greatest) {
    const reason = `expected a field number from 1 to ${greatest}, found ${number}`;
    throw errorAt(file.at(field, "number"), reason, { code: "OUT_OF_RANGE" });
  }
  if (number >= 19_000 && number <= 19_999) {
    const reason = "the numbers from 19000 to 19999 are reserved for protobuf itself";
    throw errorAt(file.at(field, "number"), reason, { code: "RESERVED" });
  }
}

function useByRange(
  node: NumberRange,
  kind: "reserved" | "kept for extensions",
  last: number,
): NumberUse {
  return { kind, node, first: node.start, last };
}

function useByMember(node: Member): NumberUse {
  return { kind: "member", node, first: node.number, last: node.number };
}

function checkRange(file: SchemaFile, range: NumberUse, least: number, greatest: number): void {
  const { first, last } = range;
  if (least <= first && first <= last && last <= greatest) return;
  const reason =
    last < first
      ? "this range ends before it starts"
      : `expected a range of numbers from ${least} to ${greatest}`;
  throw errorAt(locationOfUse(file, range), reason, { code: "OUT_OF_RANGE" });
}

// Once the uses are sorted by their first numbers, it is enough to compare each with the next.
function checkOverlaps(file: SchemaFile, uses: NumberUse[], aliasHint?: string): void {
  uses.sort((a, b) => a.first - b.first);
  for (let i = 1; i < uses.length; i++) {
    const [a, b] = [uses[i - 1], uses[i]];
    if (a.last < b.first) continue;
    const locations: [Location, Location] = [locationOfUse(file, a), locationOfUse(file, b)];
    if (b.kind !== "member") {
      throw clash("DUPLICATE_NUMBER", `the number ${b.first} is in two ranges`, locations);
    }
    if (a.kind === "member") {
      const reason = `${quote(a.node.name)} and ${quote(b.node.name)} both have the number ${b.first}`;
      throw clash("DUPLICATE_NUMBER", reason, locations, aliasHint);
    }
    const related = relatedTo(locations[0], `${a.kind} here`);
    throw errorAt(locations[1], `the number ${b.first} is ${a.kind}`, {
      code: "RESERVED",
      related,
    });
  }
}

function locationOfUse(file: SchemaFile, use: NumberUse): Location {
  return use.kind === "member" ? file.at(use.node, "number") : file.at(use.node);
}

function checkReservedNames(
  file: SchemaFile,
  type: DescriptorProto | EnumDescriptorProto,
  members: readonly Member[],
): void {
  const at = (index: number): Location => file.at(type, "reservedName", index);
  const indexes = new Map<string, number>();
  for (const [index, name] of type.reservedName.entries()) {
    const first = indexes.get(name);
    if (first === undefined) indexes.set(name, index);
    else throw clash("DUPLICATE_NAME", `${quote(name)} is reserved twice`, [at(first), at(index)]);
  }
  for (const member of members) {
    const index = indexes.get(member.name);
    if (index === undefined) continue;
    const details = { code: "RESERVED", related: relatedTo(at(index), "reserved here") };
    throw errorAt(file.at(member, "name"), `the name ${quote(member.name)} is reserved`, details);
  }
}
