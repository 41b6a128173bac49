// Stores options in descriptors, and drops those that are declared with `RETENTION_SOURCE`.
import { clearField, type DescMessage, isFieldSet, type Message } from "@bufbuild/protobuf";
import {
  type FieldDescriptorProto,
  FieldOptions_OptionRetention as Retention,
} from "@bufbuild/protobuf/wkt";
import { onceEach } from "../../../core/util/caches.js";
import { Encoding, type Target } from "../../message/plan.js";
import { wireField } from "../../message/wire/plan.js";
import { Encoder } from "../../message/wire/writer.js";
import { kindOf, type Owner, valuesOf } from "../descriptors.js";
import type { FieldDeclaration } from "../linker/symbols.js";
import { fieldPlanOf, type Values } from "./plans.js";

/** Stores custom options in the unknown fields of a message, where protobuf-es looks for them. */
export function storeCustomOptions(message: Message, options: Values): void {
  for (const [field, values] of keptIn(options, true)) {
    const isPacked = fieldPlanOf(field).encoding === Encoding.Packed;
    for (const run of isPacked ? [values] : values.map((value) => [value])) {
      const bytes = write(Encoder.take(), field, run, true).finish();
      // The bytes start with the tag, which `data` leaves out. The tag is a varint, so it ends at
      // the first byte below 0x80, and its lowest three bits are the wire type.
      const data = bytes.slice(bytes.findIndex((byte) => byte < 0x80) + 1);
      message.$unknown ??= [];
      message.$unknown.push({ no: field.node.number, wireType: bytes[0] & 7, data });
    }
  }
}

/** The fields to write, in the order of their numbers. */
function keptIn({ fields }: Values, strips: boolean): [FieldDeclaration, unknown[]][] {
  return [...fields]
    .filter(([{ node }]) => !(strips && isSourceOnly(node)))
    .sort(([a], [b]) => a.node.number - b.node.number);
}

const wireFieldOf = /* @__PURE__ */ onceEach((field: FieldDeclaration) =>
  wireField(fieldPlanOf(field)),
);

function write(
  encoder: Encoder,
  field: FieldDeclaration,
  values: unknown[],
  strips: boolean,
): Encoder {
  const { message, encoding, store } = wireFieldOf(field);
  // protoc keeps the fields with `RETENTION_SOURCE` that are inside a group.
  const stripsInside = strips && encoding !== Encoding.Group;
  for (const value of values) {
    const encoded = message ? encode(value as Values, stripsInside) : value;
    store(encoder as unknown as Target, encoded);
  }
  return encoder;
}

function encode(message: Values, strips: boolean): Encoder {
  const encoder = Encoder.take();
  for (const [field, values] of keptIn(message, strips)) write(encoder, field, values, strips);
  return encoder;
}

/** Removes a descriptor's standard options that have `RETENTION_SOURCE`. */
export function dropSourceOptions(owner: Owner): void {
  if (owner.options && drop(kindOf(owner).options, owner.options)) dropIfEmpty(owner);
}

/**
 * Clears the fields with `RETENTION_SOURCE` in a message, at any depth. Returns whether it has
 * cleared a field of the outermost message.
 */
function drop(type: DescMessage, message: Message): boolean {
  let hasDropped = false;
  for (const field of droppableIn(type)) {
    if (!isFieldSet(message, field)) continue;
    if (isSourceOnly(field.proto)) {
      clearField(message, field);
      hasDropped = true;
    } else drop(field.message as DescMessage, valuesOf(message)[field.localName] as Message);
  }
  return hasDropped;
}

/**
 * The fields that `drop` must visit: those with `RETENTION_SOURCE`, and those that hold a message.
 */
const droppableIn = /* @__PURE__ */ onceEach(({ fields }: DescMessage) =>
  fields.filter((field) => isSourceOnly(field.proto) || field.fieldKind === "message"),
);

function isSourceOnly({ options }: FieldDescriptorProto): boolean {
  return options?.retention === Retention.RETENTION_SOURCE;
}

/** Deletes a descriptor's `options` message if nothing is set in it. */
export function dropIfEmpty(owner: Owner): void {
  const { options } = owner;
  if (!options || options.$unknown) return;
  if (!kindOf(owner).options.fields.some((field) => isFieldSet(options, field))) {
    delete owner.options;
  }
}
