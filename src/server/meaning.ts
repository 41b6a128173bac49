// What the names of a sketch stand for in a schema.
import type { DescEnumValue, DescMessage } from "@bufbuild/protobuf";
import type { FieldPlan, MessagePlan } from "../message/plan.js";
import { isMap } from "../message/values.js";
import type { MessageType } from "../project/schema.js";
import { planOf } from "../runtimes/protobuf-es-plan.js";
import type { Declared } from "./declarations.js";
import type { Block, Field } from "./sketch.js";
import { namesTo } from "./slot.js";

/** The type of a message in a text of some type. */
export function planAt({ desc, schema }: MessageType, block: Block): MessagePlan | undefined {
  return block.owner ? schema.fieldAt(desc, namesTo(block))?.message?.() : planOf(desc);
}

/** The field that a name in a text stands for. */
export function fieldAt({ desc, schema }: MessageType, field: Field): FieldPlan | undefined {
  return schema.fieldAt(desc, [...namesTo(field.parent), field.name]);
}

/** What declares a field of a message in a text. For the key or value of a map, that is the map. */
export function declarationOf(
  type: MessageType,
  block: Block,
  field: FieldPlan,
): Declared | undefined {
  const inner = field.name.slice(1, -1);
  if (field.name.startsWith("[")) {
    return inner.includes("/") ? type.schema.typeAt(inner) : type.schema.getExtension(inner);
  }
  const message = planAt(type, block)?.spec.descriptor as DescMessage | undefined;
  if (message) return message.fields.find(({ number }) => number === field.number);
  const map = block.owner && fieldAt(type, block.owner);
  return block.owner && map && declarationOf(type, block.owner.parent, map);
}

/** The values that a field may have, if it is declared with an enum. */
export function enumValuesOf(field: FieldPlan, desc: Declared | undefined): DescEnumValue[] {
  // The key of a map has the map's declaration, and so the enum of its values.
  return field.enum && desc && "enum" in desc ? (desc.enum?.values ?? []) : [];
}

/** A field's type, with its label. */
export function typeOf({ type, repeated, required }: FieldPlan): string {
  return `${repeated && !isMap(type) ? "repeated " : required ? "required " : ""}${type}`;
}
