import {
  create,
  type DescExtension,
  type DescField,
  type DescMessage,
  getExtension,
  hasExtension,
  isFieldSet,
  type Message,
  type Registry,
  setExtension,
  toBinary,
} from "@bufbuild/protobuf";
import {
  type FieldPlan,
  type FieldSpec,
  listStore,
  MessagePlan,
  own,
  planField,
  put,
  type Resolver,
  type Target,
} from "../message/plan.js";
import { type MapEntry, mapEntryPlan } from "../message/values.js";
import {
  isGroupLike,
  isRequired,
  registryResolver,
  scalarName,
  valuePlan,
} from "./protobuf-es-descriptors.js";
import { localForm } from "./protobuf-es-forms.js";

const MOST_KEYS_OF_SHAPE = 64;

const plans = new WeakMap<DescMessage, MessagePlan>();
const extensionPlans = new WeakMap<DescExtension, FieldPlan>();

/** protobuf-es keeps extensions encoded, so their values wait here until their message ends. */
const pending = new WeakMap<Target, Map<DescExtension, Target>>();

/** The plan for a message type, compiled on first use. */
export function planOf(desc: DescMessage): MessagePlan {
  let plan = plans.get(desc);
  if (!plan) {
    if (desc?.kind !== "message") {
      throw new TypeError("expected a protobuf-es schema, such as NetSchema");
    }
    plan = new MessagePlan({
      typeName: desc.typeName,
      fields: desc.fields.map((field) => fieldSpec(field, field.name, field.localName)),
      reserved: desc.proto.reservedName,
      create: copier(create(desc)),
      encode: (message) => toBinary(desc, message as Message),
      finish: desc.proto.extensionRange.length > 0 ? setPendingExtensions : undefined,
    });
    plans.set(desc, plan);
  }
  return plan;
}

/** Copies a blank message. The runtime's `create` would also visit the fields left unset. */
function copier(blank: Target): () => Target {
  const prototype = Object.getPrototypeOf(blank);
  const keys = Object.keys(blank);
  const values = Object.values(blank);
  const makers = values.map((value): (() => unknown) | undefined => {
    if (typeof value !== "object" || value instanceof Uint8Array) return undefined;
    if (Array.isArray(value)) return () => [];
    return "case" in (value as object) ? () => ({ case: undefined }) : () => ({});
  });
  const empty = (): Target => (prototype === Object.prototype ? {} : Object.create(prototype));
  function copy(): Target {
    const message = empty();
    for (let i = 0; i < keys.length; i++) message[keys[i]] = makers[i]?.() ?? values[i];
    return message;
  }
  // V8 makes a hash table, at three times the cost, of an object that gets more than about 16 keys
  // in a loop, unless one of the same shape is alive.
  const shape = keys.length <= MOST_KEYS_OF_SHAPE ? Object.getOwnPropertyDescriptors(blank) : {};
  const model = Object.defineProperties(empty(), shape);
  return Object.assign(copy, { model });
}

/** Finds extensions and the types of Any values in a registry. */
export function resolverOf(registry: Registry | undefined): Resolver {
  return registryResolver(registry, planOf, extensionPlan);
}

function fieldSpec(field: DescField | DescExtension, name: string, key: string): FieldSpec {
  const value = valuePlan(field, planOf, "longAsString" in field && field.longAsString);
  const { toLocal, fromLocal } = localForm(field);
  const { oneof } = field;
  const alias = isGroupLike(field) ? field.message?.name : undefined;
  if (field.fieldKind === "map") {
    const store = (target: Target, entry: unknown): void => {
      const { key: mapKey, value: mapValue } = entry as MapEntry;
      put(target[key] as Target, `${mapKey}`, toLocal ? toLocal(mapValue) : mapValue);
    };
    return { ...mapEntryPlan(scalarName(field.mapKey), value), name, repeated: true, store };
  }

  let store: FieldSpec["store"];
  let get: (target: Target) => unknown = (target) => own(target, key);
  if (field.fieldKind === "list") {
    store = listStore(key);
  } else if (oneof) {
    const { localName } = oneof;
    store = (target, given) => put(target, localName, { case: key, value: given });
    get = (target) => {
      const member = target[localName] as { case: string | undefined; value: unknown };
      return member.case === key ? member.value : undefined;
    };
  } else store = (target, given) => put(target, key, given);

  return {
    ...value,
    name,
    alias,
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
  };
}

function extensionPlan(extension: DescExtension): FieldPlan {
  let plan = extensionPlans.get(extension);
  if (!plan) {
    const spec = fieldSpec(extension, `[${extension.typeName}]`, "value");
    plan = planField({
      ...spec,
      store: (target, value) => spec.store(holderOf(target, extension), value),
      reopen: (target) => spec.reopen?.(holderOf(target, extension)),
    });
    extensionPlans.set(extension, plan);
  }
  return plan;
}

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
