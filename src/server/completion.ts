import { CompletionItemKind } from "vscode-languageserver";
import { ANY, type FieldPlan, Kind } from "../message/plan.js";
import { fieldNamed } from "../message/text/field-names.js";
import type { MessageType } from "../project/schema.js";
import { headerOffers } from "./header.js";
import { declarationOf, enumValuesOf, fieldAt, planAt, typeOf } from "./meaning.js";
import { messageNames, type Offer, type Offers } from "./offers.js";
import type { OpenFile } from "./open-file.js";
import type { Block, Field } from "./sketch.js";
import type { Slot } from "./slot.js";

const BODY = ["{\n  ", "\n}"] as const;
const QUOTES = ['"', '"'] as const;

/** The well-known types that an Any is likely to hold. Every schema has them. */
const WELL_KNOWN = `BoolValue BytesValue DoubleValue Duration Empty FieldMask FloatValue Int32Value
  Int64Value ListValue StringValue Struct Timestamp UInt32Value UInt64Value Value`
  .split(/\s+/)
  .map((name) => `google.protobuf.${name}`);

/** What may be written at an offset. */
export async function offersAt(file: OpenFile, offset: number): Promise<Offers | undefined> {
  const slot = file.slotAt(offset, "cursor");
  if (!slot) return undefined;
  if (slot.kind === "comment") return headerOffers(file, slot, offset);
  const { type } = await file.binding();
  if (!type) return undefined;
  const typed = file.text.slice(slot.start, offset);
  if (slot.kind === "name") return nameOffers(type, slot, typed);
  const { start, end } = slot;
  return /^\w*$/.test(typed)
    ? { start, end, offers: valueOffers(type, slot.field, start) }
    : undefined;
}

function nameOffers(
  type: MessageType,
  slot: Slot & { kind: "name" },
  typed: string,
): Offers | undefined {
  const { block, field: current, start, end } = slot;
  const { schema } = type;
  const plan = planAt(type, block);
  if (!plan) return undefined;
  const named = (name: string): FieldPlan[] | FieldPlan =>
    fieldNamed(plan, name, schema.resolver) ?? [];
  const others = new Set(block.fields.filter((field) => field !== current).map(({ name }) => name));
  const isAny = plan.spec.typeName === ANY;
  // Its message sets both fields of an Any.
  if (isAny && [...others].some((name) => name.includes("/"))) return undefined;

  const set = [...others].flatMap(named);
  const extensions = schema.extensionNames(plan).flatMap((name) => named(`[${name}]`));
  // A name that has its value already is only replaced.
  const isAlone = !current || current.end === current.nameEnd;
  const offers = [...(typed.startsWith("[") ? [] : plan.fields), ...extensions]
    .filter((field) => mayJoin(field, set))
    .map((field) => fieldOffer(type, block, field, isAlone));
  if (!isAny || set.length > 0) return { start, end, offers };

  const [, host = "type.googleapis.com/", rest] = /^\[?(.*\/)?(.*)/s.exec(typed) ?? [];
  const { names, isIncomplete } = messageNames(schema, rest);
  const contents = [...new Set([...names, ...WELL_KNOWN])].map((name): Offer => {
    const label = `[${host}${name}]`;
    return {
      label,
      kind: CompletionItemKind.Struct,
      ...(isAlone && { text: `${label} `, around: BODY }),
    };
  });
  return { start, end, offers: [...contents, ...offers], isIncomplete };
}

/** Whether a field may stand beside those that are set. */
function mayJoin({ name, repeated, oneof }: FieldPlan, set: readonly FieldPlan[]): boolean {
  return repeated || !set.some((other) => other.name === name || (oneof && other.oneof === oneof));
}

function fieldOffer(type: MessageType, block: Block, field: FieldPlan, isAlone: boolean): Offer {
  // Every reader knows a group by the name of its type.
  const label = field.alias ?? field.name;
  const desc = declarationOf(type, block, field);
  const offer = { label, kind: CompletionItemKind.Field, detail: typeOf(field), desc };
  if (!isAlone) return offer;
  if (field.message) return { ...offer, text: `${label} `, around: BODY };
  const isQuoted = field.kind === Kind.String || field.kind === Kind.Bytes;
  return { ...offer, text: `${label}: `, around: isQuoted ? QUOTES : undefined };
}

function valueOffers(type: MessageType, written: Field, start: number): Offer[] {
  const field = fieldAt(type, written);
  if (!field || start < (written.colonEnd ?? Infinity)) return [];
  if (field.kind === Kind.Bool) {
    return ["true", "false"].map((label) => ({ label, kind: CompletionItemKind.Keyword }));
  }
  const values = enumValuesOf(field, declarationOf(type, written.parent, field));
  const kind = CompletionItemKind.EnumMember;
  return values.map((desc) => ({ label: desc.name, kind, detail: `= ${desc.number}`, desc }));
}
