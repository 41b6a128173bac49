// Each number and each name of a message or an enum has one use at most.
import type { Message } from "@bufbuild/protobuf";
import type { DescriptorProto, EnumDescriptorProto } from "@bufbuild/protobuf/wkt";
import { quote } from "../../errors/printable.js";
import { greatestNumberIn, INT32_MAX } from "../numbers.js";
import { clash, errorAt, relatedTo, type SchemaFile, type Spot } from "../schema-file.js";

type Member = Message & { name: string; number: number };
type NumberRange = Message & { start: number; end: number };

/** The numbers from `first` to `last`, and what has them. */
type Claim = { readonly first: number; readonly last: number } & (
  | { readonly use: "member"; readonly node: Member }
  | { readonly use: "reserved" | "kept for extensions"; readonly node: NumberRange }
);

/** Checks the numbers and the reserved names of a message. */
export function checkMessageNumbers(file: SchemaFile, message: DescriptorProto): void {
  const greatest = greatestNumberIn(message);
  for (const field of message.field) checkFieldNumber(file, field, greatest);
  const reserved = message.reservedRange.map((node) => claimOf(node, "reserved", node.end - 1));
  const kept = message.extensionRange.map((node) =>
    claimOf(node, "kept for extensions", node.end - 1),
  );
  for (const range of reserved) checkRange(file, range, 1, INT32_MAX - 1);
  for (const range of kept) checkRange(file, range, 1, greatest);
  checkOverlaps(file, [...reserved, ...kept, ...message.field.map(claimOfMember)]);
  checkReservedNames(file, message, message.field);
}

/** Checks the numbers and the reserved names of an enum. */
export function checkEnumNumbers(file: SchemaFile, type: EnumDescriptorProto): void {
  const reserved = type.reservedRange.map((node) => claimOf(node, "reserved", node.end));
  for (const range of reserved) checkRange(file, range, -INT32_MAX - 1, INT32_MAX);
  const values = type.options?.allowAlias
    ? [...new Map(type.value.map((value) => [value.number, value])).values()]
    : type.value;
  const hint = "if that is meant, add: option allow_alias = true;";
  checkOverlaps(file, [...reserved, ...values.map(claimOfMember)], hint);
  checkReservedNames(file, type, type.value);
}

/** Checks that a field or an extension has a number which any may have. */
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

function claimOf(node: NumberRange, use: "reserved" | "kept for extensions", last: number): Claim {
  return { use, node, first: node.start, last };
}

function claimOfMember(node: Member): Claim {
  return { use: "member", node, first: node.number, last: node.number };
}

function checkRange(file: SchemaFile, range: Claim, least: number, greatest: number): void {
  const { first, last } = range;
  if (least <= first && first <= last && last <= greatest) return;
  const reason =
    last < first
      ? "this range ends before it starts"
      : `expected a range of numbers from ${least} to ${greatest}`;
  throw errorAt(spotOf(file, range), reason, { code: "OUT_OF_RANGE" });
}

// In order of their starts, claims overlap only if two neighbours do.
function checkOverlaps(file: SchemaFile, claims: Claim[], aliasHint?: string): void {
  claims.sort((a, b) => a.first - b.first);
  for (let i = 1; i < claims.length; i++) {
    const [a, b] = [claims[i - 1], claims[i]];
    if (a.last < b.first) continue;
    const spots: [Spot, Spot] = [spotOf(file, a), spotOf(file, b)];
    if (b.use !== "member") {
      throw clash("DUPLICATE_NUMBER", `the number ${b.first} is in two ranges`, spots);
    }
    if (a.use === "member") {
      const reason = `${quote(a.node.name)} and ${quote(b.node.name)} both have the number ${b.first}`;
      throw clash("DUPLICATE_NUMBER", reason, spots, aliasHint);
    }
    const related = relatedTo(spots[0], `${a.use} here`);
    throw errorAt(spots[1], `the number ${b.first} is ${a.use}`, { code: "RESERVED", related });
  }
}

function spotOf(file: SchemaFile, claim: Claim): Spot {
  return claim.use === "member" ? file.at(claim.node, "number") : file.at(claim.node);
}

function checkReservedNames(
  file: SchemaFile,
  type: DescriptorProto | EnumDescriptorProto,
  members: readonly Member[],
): void {
  const at = (index: number): Spot => file.at(type, "reservedName", index);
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
