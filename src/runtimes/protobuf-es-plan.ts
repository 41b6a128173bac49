import {
  clearExtension,
  clearField,
  create,
  type DescEnum,
  type DescExtension,
  type DescMessage,
  getExtension,
  hasExtension,
  isFieldSet,
  type Message,
  type Registry,
  type ScalarType,
  setExtension,
} from "@bufbuild/protobuf";
import { asKey } from "../dialects/protobuf/scan.js";
import { onceEach } from "../message/caches.js";
import {
  Encoding,
  type FieldPlan,
  type FieldSpec,
  Kind,
  MessagePlan,
  planField,
  type Resolver,
  type Target,
  type ValuePlan,
} from "../message/plan.js";
import { type MapEntry, mapEntryPlan, messageValuePlan, scalarPlan } from "../message/values.js";
import { listStore, own, put } from "./properties.js";
import {
  type AnyField,
  hidesZero,
  isDelimited,
  isGroupLike,
  isMessageSet,
  isRequired,
  scalarName,
} from "./protobuf-es-descriptors.js";
import { localForm } from "./protobuf-es-forms.js";
import { copier, OneofMember } from "./protobuf-es-objects.js";

/** protobuf-es keeps extensions encoded, so their values wait here until their message ends. */
const pending = new WeakMap<Target, Map<DescExtension, Target>>();

/** The plan for a message type, compiled on first use. */
export const planOf: (desc: DescMessage) => MessagePlan = /* @__PURE__ */ onceEach((desc) => {
  if (desc?.kind !== "message") {
    throw new TypeError("expected a protobuf-es schema, such as NetSchema");
  }
  return new MessagePlan({
    typeName: desc.typeName,
    fields: desc.fields.map((field) => fieldSpec(field, field.name, asKey(field.localName))),
    reserved: desc.proto.reservedName,
    create: copier(create(desc)),
    finish: desc.proto.extensionRange.length > 0 ? setPendingExtensions : undefined,
    descriptor: desc,
  });
});

/** The part of a registry that reading needs. */
type TypeSource = Pick<Registry, "getMessage" | "getExtension" | typeof Symbol.iterator>;

/** Finds extensions and the types of Any values in a registry. */
export function resolverOf(registry: TypeSource | undefined): Resolver {
  const all = () => [...(registry ?? [])];
  return {
    extension({ spec }, name) {
      const extension = registry?.getExtension(name);
      return extension?.extendee.typeName === spec.typeName ? extensionPlan(extension) : undefined;
    },
    extensionNames: ({ spec }) =>
      all()
        .filter((desc) => desc.kind === "extension" && desc.extendee.typeName === spec.typeName)
        .map((desc) => desc.typeName),
    extendedBy: (name) => registry?.getExtension(name)?.extendee.typeName,
    type(name) {
      const desc = registry?.getMessage(name);
      return desc && planOf(desc);
    },
    typeNames: () => all().flatMap((desc) => (desc.kind === "message" ? desc.typeName : [])),
    advice: registry
      ? "add it to the registry"
      : "pass a registry that has it, as the registry option",
  };
}

function valuePlan(field: AnyField): ValuePlan {
  const { message, scalar } = field;
  if (message) return messageValuePlan(message.typeName, () => planOf(message));
  if (field.enum) return enumPlan(field.enum);
  const isText = "longAsString" in field && field.longAsString;
  return scalarPlan(scalarName(scalar as ScalarType), isText ? String : BigInt);
}

const enumPlan = /* @__PURE__ */ onceEach(({ typeName, values, open }: DescEnum): ValuePlan => {
  const byName = new Map(values.map(({ name, number }) => [name, number]));
  const renamed = values.filter(({ name, jsonName }) => (jsonName ?? name) !== name);
  const jsonValues = new Map(renamed.map(({ jsonName, number }) => [jsonName, number]));
  const closed = open ? undefined : new Set(byName.values());
  return { type: typeName, kind: Kind.Enum, enum: { values: byName, jsonValues, closed } };
});

function encodingOf(field: AnyField): Encoding {
  if (field.kind === "extension" && isMessageSet(field.extendee)) return Encoding.MessageSetItem;
  if (field.fieldKind === "list" && field.packed) return Encoding.Packed;
  return isDelimited(field)
    ? Encoding.Group
    : hidesZero(field)
      ? Encoding.Implicit
      : Encoding.Plain;
}

function fieldSpec(field: AnyField, name: string, key: string): FieldSpec {
  const value = valuePlan(field);
  const { toLocal, fromLocal } = localForm(field);
  const { oneof, number, jsonName } = field;
  const alias = isGroupLike(field) ? field.message?.name : undefined;
  if (field.fieldKind === "map") {
    const store = (target: Target, entry: unknown): void => {
      const { key: mapKey, value: mapValue } = entry as MapEntry;
      put(target[key] as Target, `${mapKey}`, toLocal ? toLocal(mapValue) : mapValue);
    };
    return {
      ...mapEntryPlan(scalarName(field.mapKey), value),
      name,
      jsonName,
      number,
      repeated: true,
      store,
    };
  }

  let store: FieldSpec["store"];
  let get: (target: Target) => unknown = (target) => own(target, key);
  if (field.fieldKind === "list") {
    store = listStore(key);
  } else if (oneof) {
    const localName = asKey(oneof.localName);
    store = (target, given) => put(target, localName, new OneofMember(key, given));
    get = (target) => {
      const member = target[localName] as { case: string | undefined; value: unknown };
      return member.case === key ? member.value : undefined;
    };
  } else store = (target, given) => put(target, key, given);

  return {
    ...value,
    name,
    alias,
    jsonName,
    number,
    encoding: encodingOf(field),
    repeated: field.fieldKind === "list",
    oneof: oneof?.name,
    required:
      field.kind === "field" && isRequired(field)
        ? (target) => isFieldSet(target as Message, field)
        : undefined,
    store: toLocal ? (target, given) => store(target, toLocal(given)) : store,
    reopen(target) {
      const old = field.fieldKind === "message" ? get(target) : undefined;
      return (fromLocal && old !== undefined ? fromLocal(old) : old) as Target | undefined;
    },
    clear(target) {
      if (field.kind === "field") clearField(target as Message, field);
      else clearExtension(target as Message, field);
    },
  };
}

const extensionPlan = /* @__PURE__ */ onceEach((extension: DescExtension): FieldPlan => {
  const spec = fieldSpec(extension, `[${extension.typeName}]`, "value");
  return planField({
    ...spec,
    store: (target, value) => spec.store(holderOf(target, extension), value),
    reopen: (target) => spec.reopen?.(holderOf(target, extension)),
  });
});

/** An object whose `value` stands in for an extension of a message. */
function holderOf(target: Target, extension: DescExtension): Target {
  const holders = pending.get(target) ?? new Map<DescExtension, Target>();
  pending.set(target, holders);
  const message = target as Message;
  const hasValue = (): boolean =>
    extension.fieldKind === "list" || hasExtension(message, extension);
  const holder = holders.get(extension) ?? {
    value: hasValue() ? getExtension(message, extension) : undefined,
  };
  holders.set(extension, holder);
  return holder;
}

function setPendingExtensions(target: Target): void {
  const holders = pending.get(target) ?? [];
  pending.delete(target);
  for (const [extension, { value }] of holders) setExtension(target as Message, extension, value);
}
