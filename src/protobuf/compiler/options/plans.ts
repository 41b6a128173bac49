// Makes plans from the linker's declarations. Reading a custom option with them builds `Values`.
import {
  FieldDescriptorProto_Label as Label,
  FieldDescriptorProto_Type as Type,
} from "@bufbuild/protobuf/wkt";
import { onceEach } from "../../../core/util/caches.js";
import { addTo } from "../../../core/util/objects.js";
import {
  Encoding,
  type FieldPlan,
  type FieldSpec,
  Kind,
  MessagePlan,
  planField,
  type Target,
  type ValuePlan,
} from "../../message/plan.js";
import { enumValuePlan, messageValuePlan, scalarPlan } from "../../message/values.js";
import { isZero } from "../../message/wire/plan.js";
import { toFloat } from "../descriptors.js";
import { hasPresence } from "../linker/check-fields.js";
import { isDelimited, isOpen, isPacked, isRequired, isUtf8 } from "../linker/features.js";
import {
  type Declaration,
  descend,
  type FieldDeclaration,
  isInMapEntry,
  rootOf,
  type TypeDeclaration,
} from "../linker/symbols.js";
import { valuesByName } from "./aggregates.js";

/** A message inside an option: the values of each field that is set. Later options can add to it. */
export type Values = { readonly fields: Map<FieldDeclaration, unknown[]> };

/** A message with nothing set. */
export function noValues(): Values {
  return { fields: new Map() };
}

/** The message or enum that is the type of a linked field, or `undefined` for a scalar. */
export function typeOf(field: FieldDeclaration): TypeDeclaration | undefined {
  const { typeName } = field.node;
  return typeName ? (descend(rootOf(field), typeName) as TypeDeclaration) : undefined;
}

/** The full name of the message that a field is in, or that an extension is for, with no dot before it. */
export function containerOf({ node, parent }: FieldDeclaration): string {
  return (node.extendee || parent.fullName).slice(1);
}

/** The plan for a message type, which builds `Values`. A map is read as the list of entries that it is. */
export const messagePlanOf: (type: Declaration<"message">) => MessagePlan =
  /* @__PURE__ */ onceEach(
    ({ fullName, node, members }) =>
      new MessagePlan({
        typeName: fullName.slice(1),
        fields: node.field.map(({ name }) => fieldPlanOf(members?.get(name) as FieldDeclaration)),
        reserved: node.reservedName,
        create: noValues,
      }),
  );

/**
 * The plan for a field or an extension. It is made without the plan of the message that holds it.
 */
export const fieldPlanOf: (field: FieldDeclaration) => FieldPlan = /* @__PURE__ */ onceEach(
  (field) => {
    const { node, parent } = field;
    const type = typeOf(field);
    const encoding = encodingOf(field, type);
    const isGroupLike =
      encoding === Encoding.Group &&
      type?.parent === parent &&
      type.node.name.toLowerCase() === node.name;
    const oneofs =
      parent.kind === "message" ? (parent as Declaration<"message">).node.oneofDecl : [];
    const store: FieldSpec["store"] = (target: Target, value) => {
      if (encoding !== Encoding.Implicit || !isZero(value)) {
        addTo((target as Values).fields, field, value);
      }
    };
    return planField({
      ...valuePlan(field, type),
      name: node.extendee ? `[${field.fullName.slice(1)}]` : node.name,
      alias: isGroupLike ? type.node.name : undefined,
      number: node.number,
      encoding,
      repeated: node.label === Label.REPEATED,
      oneof: Object.hasOwn(node, "oneofIndex") ? oneofs[node.oneofIndex].name : undefined,
      required: isRequired(field) ? () => false : undefined,
      store,
    });
  },
);

function valuePlan(field: FieldDeclaration, type: TypeDeclaration | undefined): ValuePlan {
  const name = type ? type.fullName.slice(1) : Type[field.node.type].toLowerCase();
  if (type?.kind === "message") return messageValuePlan(name, () => messagePlanOf(type));
  if (type) return enumValuePlan(name, valuesByName(type.node.value), isOpen(type));
  if (name === "float") return { type: name, kind: Kind.Double, convert: toFloat };
  return name === "string" && !isUtf8(field) ? { type: name, kind: Kind.Bytes } : scalarPlan(name);
}

function encodingOf(field: FieldDeclaration, type: TypeDeclaration | undefined): Encoding {
  const { extendee, label } = field.node;
  if (type?.kind === "message") {
    const extended = extendee ? (descend(rootOf(field), extendee) as typeof type) : undefined;
    if (extended?.node.options?.messageSetWireFormat) return Encoding.MessageSetItem;
    return isDelimited(field, type) ? Encoding.Group : Encoding.Plain;
  }
  if (label === Label.REPEATED) return isPacked(field) ? Encoding.Packed : Encoding.Plain;
  return hasPresence(field) || isInMapEntry(field) ? Encoding.Plain : Encoding.Implicit;
}
