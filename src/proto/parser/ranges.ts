// The statements that set numbers and names aside.
import { clone, create, type Message } from "@bufbuild/protobuf";
import {
  type DescriptorProto,
  Edition,
  type EnumDescriptorProto,
  EnumDescriptorProto_EnumReservedRangeSchema as EnumRangeSchema,
  ExtensionRangeOptionsSchema,
  DescriptorProto_ExtensionRangeSchema as ExtensionRangeSchema,
  DescriptorProto_ReservedRangeSchema as ReservedRangeSchema,
} from "@bufbuild/protobuf/wkt";
import { consumeList } from "../../parsing/list.js";
import { greatestNumberIn, INT32_MAX } from "../numbers.js";
import { endStatement } from "./common.js";
import { parseOption, parseOptionList } from "./options.js";
import type { ProtoTokenizer } from "./proto-tokenizer.js";

type NumberRange = Message & { start: number; end: number };

/** Extensions = "extensions", Range, { ",", Range }, [ OptionList ], ";" */
export function parseExtensions(t: ProtoTokenizer, message: DescriptorProto): void {
  if (t.edition === Edition.EDITION_PROTO3) throw t.notAllowed("proto3 has no extension ranges");
  const place = t.begin(message, "extensionRange");
  t.consume("extensions");
  const [first, ...others] = consumeList(t, () => parseFieldRange(t, create(ExtensionRangeSchema)));
  parseOptionList(t, () => parseOption(t, first));
  endStatement(t, place);
  message.extensionRange.push(first);
  for (const range of others) {
    if (first.options) range.options = clone(ExtensionRangeOptionsSchema, first.options);
    message.extensionRange.push(range);
  }
}

/** Reserved = "reserved", ( Range, { ",", Range } | ReservedName, { ",", ReservedName } ), ";" */
export function parseReserved(
  t: ProtoTokenizer,
  type: DescriptorProto | EnumDescriptorProto,
): void {
  const { start, end } = t;
  t.consume("reserved");
  const hasRanges = t.lookingAtInteger();
  const place = t.note(type, hasRanges ? "reservedRange" : "reservedName", { start, end });
  consumeList(t, () => {
    if (!hasRanges) parseReservedName(t, type);
    else if ("value" in type)
      type.reservedRange.push(parseRange(t, create(EnumRangeSchema), INT32_MAX));
    else type.reservedRange.push(parseFieldRange(t, create(ReservedRangeSchema)));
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
  // The first token alone, as protoc has it.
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

// Unlike a range of enum numbers, this leaves out its end. "max" waits for the message's options.
function parseFieldRange<Range extends NumberRange>(t: ProtoTokenizer, range: Range): Range {
  parseRange(t, range, Infinity).end++;
  return range;
}

/** Gives "max" its value in the ranges of a message that has been parsed. */
export function closeOpenRanges(message: DescriptorProto): void {
  for (const range of [...message.reservedRange, ...message.extensionRange]) {
    if (range.end === Infinity) range.end = greatestNumberIn(message) + 1;
  }
}
