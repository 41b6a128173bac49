// Makes plans from protobuf-es's descriptors. Reading with them builds protobuf-es's messages.
import {
  clearExtension,
  clearField,
  create,
  type DescEnum,
  type DescExtension,
  type DescField,
  type DescMessage,
  getExtension,
  hasExtension,
  isFieldSet,
  type Message,
  type Registry,
  type ScalarType,
  setExtension,
} from "@bufbuild/protobuf";
import type { Struct, Value } from "@bufbuild/protobuf/wkt";
import { onceEach } from "../../core/util/caches.js";
import { asConstructor, asKey } from "../../core/util/objects.js";
import {
  Encoding,
  type FieldPlan,
  type FieldSpec,
  MessagePlan,
  planField,
  type Resolver,
  StoreError,
  type Target,
  type ValuePlan,
} from "../message/plan.js";
import {
  enumValuePlan,
  type MapEntry,
  mapEntryPlan,
  messageValuePlan,
  scalarPlan,
} from "../message/values.js";
import { listOf, listStore, own, put } from "./properties.js";
import {
  type AnyField,
  hidesZero,
  isDelimited,
  isGroupLike,
  isMessageSet,
  isRequired,
  propertyOf,
  rivalsIn,
  scalarName,
} from "./protobuf-es-descriptors.js";

/**
 * protobuf-es stores an extension in encoded form. So the values of a message's extensions are
 * collected here, and are encoded once, when the message ends.
 */
const pending = new WeakMap<Target, Map<DescExtension, Target>>();

/** The plan for a message type, compiled on first use. */
export const planOf: (desc: DescMessage) => MessagePlan = /* @__PURE__ */ onceEach((desc) => {
  if (desc?.kind !== "message") {
    throw new TypeError("expected a protobuf-es schema, such as NetSchema");
  }
  const rivalsOf = rivalsIn(desc);
  return new MessagePlan({
    typeName: desc.typeName,
    fields: desc.fields.map((field) =>
      guarded(fieldSpec(field, field.name, asKey(field.localName)), rivalsOf(field)),
    ),
    reserved: desc.proto.reservedName,
    create: copier(create(desc)),
    finish: desc.proto.extensionRange.length > 0 ? setPendingExtensions : undefined,
    descriptor: desc,
  });
});

/**
 * Makes a field throw if one of its rivals, the fields that share its property, is set. The check
 * runs before a value is stored, which would overwrite the rival's, and again after, since the new
 * value may be taken for the rival's. `isFieldSet` decides, as it tells what would be encoded.
 */
function guarded(spec: FieldSpec, rivals: readonly DescField[]): FieldSpec {
  if (rivals.length === 0) return spec;
  function checked(target: Target): Target {
    const rival = rivals.find((field) => isFieldSet(target as Message, field));
    if (!rival) return target;
    const names = `"${spec.name}" and "${rival.name}" of ${rival.parent.typeName}`;
    const reason = `protobuf-es keeps ${names} in one property, "${propertyOf(rival)}", and cannot tell them apart`;
    throw new StoreError(reason, target);
  }
  return {
    ...spec,
    store(target, value) {
      spec.store(checked(target), value);
      checked(target);
    },
    reopen: (target) => spec.reopen?.(checked(target)),
    clear: (target) => spec.clear?.(checked(target)),
  };
}

/** The part of a registry that reading needs. */
type TypeSource = Pick<Registry, "getMessage" | "getExtension" | typeof Symbol.iterator>;

/** Finds extensions and the types of Any values in a registry. */
export function resolverOf(registry: TypeSource | undefined): Resolver {
  const all = () => [...(registry ?? [])];
  // An extension of a MessageSet may be named by its message type, as in `[pkg.Item] { ... }`, if
  // it is declared inside that type.
  const item = (name: string, set: DescMessage): DescExtension | undefined =>
    registry
      ?.getMessage(name)
      ?.nestedExtensions.find(
        ({ extendee, message }) => extendee.typeName === set.typeName && message?.typeName === name,
      );
  return {
    extension({ spec }, name) {
      const desc = spec.descriptor as DescMessage | undefined;
      const extension =
        (desc && isMessageSet(desc) && item(name, desc)) || registry?.getExtension(name);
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
  return enumValuePlan(typeName, byName, open, jsonValues);
});

function encodingOf(field: AnyField): Encoding {
  if (field.kind === "extension" && isMessageSet(field.extendee)) return Encoding.MessageSetItem;
  if (field.fieldKind === "list" && field.packed) return Encoding.Packed;
  if (isDelimited(field)) return Encoding.Group;
  return hidesZero(field) ? Encoding.Implicit : Encoding.Plain;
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
    const entry = mapEntryPlan(scalarName(field.mapKey), value);
    return { ...entry, name, jsonName, number, repeated: true, store };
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

/** The object whose `value` collects an extension's value until the message `target` ends. */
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

/** How a field's messages turn into the runtime's form, and back. Most need no conversion. */
interface LocalForm {
  readonly toLocal?: (message: unknown) => unknown;
  readonly fromLocal?: (local: unknown) => Target;
}

const WRAPPER = /^google\.protobuf\.(?:Double|Float|U?Int64|U?Int32|Bool|String|Bytes)Value$/;

/** When text is merged into an existing Struct, the JSON that it held is kept under this key. */
const OLD = Symbol("old");

/**
 * In most fields, protobuf-es holds a wrapper such as `Int32Value` as its bare value, and a
 * `Struct` as plain JSON.
 */
function localForm(field: AnyField): LocalForm {
  const $typeName = field.message?.typeName ?? "";
  if (WRAPPER.test($typeName) && field.fieldKind === "message" && !field.oneof) {
    return {
      toLocal: (message) => (message as Target).value,
      fromLocal: (value) => ({ $typeName, value }),
    };
  }
  if (
    $typeName === "google.protobuf.Struct" &&
    field.parent?.typeName !== "google.protobuf.Value"
  ) {
    return { toLocal: structToJson, fromLocal: (json) => ({ $typeName, fields: {}, [OLD]: json }) };
  }
  return {};
}

// This uses a queue and not recursion, since `recursionLimit` can be higher than the stack allows.
function structToJson(struct: unknown): Target {
  const json: Target = { ...(struct as { [OLD]?: Target })[OLD] };
  const queue: [from: object, to: object][] = [[(struct as Struct).fields, json]];
  for (const [from, to] of queue) {
    for (const [key, { kind }] of Object.entries(from) as [string, Value][]) {
      let value: unknown = kind.case === "nullValue" ? null : (kind.value ?? null);
      if (kind.case === "structValue" || kind.case === "listValue") {
        const isList = kind.case === "listValue";
        value = isList ? [] : {};
        queue.push([isList ? kind.value.values : kind.value.fields, value as object]);
      }
      put(to as Target, key, value);
    }
  }
  return json;
}

const MOST_KEYS_OF_SHAPE = 64;

/**
 * What a property of a new message starts as: a value that all messages can share, or an empty
 * list, oneof or map of its own.
 */
const enum Blank {
  Shared,
  List,
  Oneof,
  Map,
}

/** The value of a oneof that is set. */
const OneofMember = /* @__PURE__ */ asConstructor(function (name: string, value: unknown) {
  this.case = name;
  this.value = value;
});

const NoMember = /* @__PURE__ */ asConstructor(function () {
  this.case = undefined;
});

/**
 * Makes a function that creates messages by copying a blank one. That is faster than the runtime's
 * `create`, which also visits the fields that it leaves unset.
 */
function copier(blank: Target): () => Target {
  const keys = Object.keys(blank);
  const values = Object.values(blank);
  const kinds = values.map(kindOf);
  // biome-ignore lint/complexity/useArrowFunction: an arrow function cannot construct
  const Empty = asConstructor(function () {}, Object.getPrototypeOf(blank));
  function copy(): Target {
    const message = new Empty();
    for (let i = 0; i < keys.length; i++) {
      message[keys[i]] = kinds[i] === Blank.Shared ? values[i] : fresh(kinds[i]);
    }
    return message;
  }
  // If an object gets more than about 16 keys in a loop, V8 turns it into a hash table, which costs
  // three times as much. It does not if another object of the same shape is alive. `model` is such
  // an object, and is kept alive as a property of `copy`.
  const shape = keys.length <= MOST_KEYS_OF_SHAPE ? Object.getOwnPropertyDescriptors(blank) : {};
  const model = Object.defineProperties(new Empty(), shape);
  return Object.assign(copy, { model });
}

function kindOf(value: unknown): Blank {
  if (typeof value !== "object" || value instanceof Uint8Array) return Blank.Shared;
  return Array.isArray(value) ? Blank.List : "case" in (value as object) ? Blank.Oneof : Blank.Map;
}

function fresh(kind: Blank): unknown {
  return kind === Blank.List ? listOf() : kind === Blank.Oneof ? new NoMember() : {};
}
