import Long from "long";
import type { Enum, Field, MapField, NamespaceBase, Type } from "protobufjs";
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
  camelCase,
  everythingIn,
  extensionName,
  fullNameOf,
  isGroupLike,
  isType,
  jsonNameOf,
  jsonValuesOf,
  keepsSpelling,
  protoName,
} from "./protobufjs-names.js";
import { isClosed } from "./protobufjs-syntax.js";

/** The plan for a message type, compiled on first use. */
export const planOf: (type: Type) => MessagePlan = /* @__PURE__ */ onceEach((type) => {
  type.root.resolveAll();
  const keeps = keepsSpelling(type);
  const fields = type.fieldsArray.filter((field) => !field.declaringField);
  const reserved = type.reserved?.filter((entry) => typeof entry === "string") ?? [];
  // A reserved name is no field's spelling, however likely it looks.
  const nameOf = (field: Field): string =>
    protoName(field, keeps || reserved.includes(protoName(field, keeps)));
  const names = new Map(fields.map((field) => [field.name, nameOf(field)]));
  const respell = (name: string): string =>
    reserved.includes(name) ? name : (names.get(camelCase(name)) ?? name);
  return new MessagePlan({
    typeName: fullNameOf(type),
    descriptor: type,
    fields: fields.map((field) => fieldSpec(field, nameOf(field))),
    reserved,
    respell: keeps ? undefined : respell,
    create: () => type.create(),
  });
});

/** Finds extensions and the types of Any values in the root of a type. */
export function resolverOf({ root }: Type): Resolver {
  // A map entry has no type of its own.
  const fieldsOf = ({ spec }: MessagePlan): Type["fields"] =>
    (spec.descriptor as Type | undefined)?.fields ?? {};
  const extensionsOf = (plan: MessagePlan): Field[] =>
    Object.values(fieldsOf(plan)).filter((field) => field.declaringField);
  return {
    extension(extended, name) {
      const fields = fieldsOf(extended);
      // Most are found by their property's name; a group's is spelt like its type.
      const field: Field | undefined =
        fields[`.${name}`] ??
        fields[`.${name.replace(/[^.]+$/, camelCase)}`] ??
        extensionsOf(extended).find((candidate) => extensionName(candidate) === name);
      const declared = field?.declaringField;
      if (!declared) return undefined;
      const spellingIsKnown =
        isGroupLike(declared) || (declared.protoName ?? declared.name) !== declared.name;
      return spellingIsKnown && extensionName(field) !== name ? undefined : extensionPlan(field);
    },
    extensionNames: (extended) => extensionsOf(extended).map(extensionName),
    extendedBy(name) {
      const isIt = (field: Field): boolean =>
        !!field.declaringField && extensionName(field) === name;
      const type = everythingIn(root)
        .filter(isType)
        .find(({ fieldsArray }) => fieldsArray.some(isIt));
      return type && fullNameOf(type);
    },
    type(name) {
      let found: NamespaceBase | undefined = root;
      for (const part of name.split(".")) {
        const nested: NamespaceBase["nested"] = found?.nested;
        found = nested && Object.hasOwn(nested, part) ? (nested[part] as NamespaceBase) : undefined;
      }
      return found && isType(found) ? planOf(found) : undefined;
    },
    typeNames: () => everythingIn(root).filter(isType).map(fullNameOf),
    advice: "load the .proto file that defines it",
  };
}

const extensionPlan = /* @__PURE__ */ onceEach(
  (field: Field): FieldPlan => planField(fieldSpec(field.resolve(), `[${extensionName(field)}]`)),
);

function encodingOf(field: Field, { kind }: ValuePlan): Encoding {
  if (kind === Kind.Message) {
    if (field.parent?.options?.message_set_wire_format) return Encoding.MessageSetItem;
    const isGroup = field.delimited || (field.resolvedType as { group?: boolean }).group;
    return isGroup ? Encoding.Group : Encoding.Plain;
  }
  // Version 7, which has no JSON names, may not know of presence, and always writes a zero.
  const hidesZero = field.jsonName !== undefined && !field.hasPresence;
  if (!field.repeated) return hidesZero ? Encoding.Implicit : Encoding.Plain;
  const isPacked = field.packed && kind !== Kind.String && kind !== Kind.Bytes;
  return isPacked ? Encoding.Packed : Encoding.Plain;
}

function fieldSpec(field: Field, name: string): FieldSpec {
  const { name: key, id: number, partOf, repeated } = field;
  const value = valuePlan(field);
  const jsonName = jsonNameOf(field);
  if (field.map) {
    const { keyType } = field as Field & MapField;
    return {
      ...mapEntryPlan(keyType, value),
      name,
      jsonName,
      number,
      repeated: true,
      store: mapStore(key, keyType),
    };
  }
  return {
    ...value,
    name,
    alias: isGroupLike(field) ? field.resolvedType?.name : undefined,
    jsonName,
    number,
    encoding: encodingOf(field, value),
    repeated,
    oneof: partOf?.name,
    required: field.required ? (target) => own(target, key) !== undefined : undefined,
    store: repeated ? listStore(key) : (target, given) => put(target, key, given),
    reopen(target) {
      for (const member of partOf?.oneof ?? []) if (member !== key) delete target[member];
      return value.message && !repeated ? (own(target, key) as Target | undefined) : undefined;
    },
    clear(target) {
      if (repeated) put(target, key, []);
      else delete target[key];
    },
  };
}

function mapStore(key: string, keyType: string): FieldSpec["store"] {
  return (target, entry) => {
    const { key: mapKey, value } = entry as MapEntry;
    if (!Object.hasOwn(target, key)) put(target, key, {});
    const map = target[key] as Target;
    if (keyType.endsWith("64")) {
      // A decoded message has a 64-bit key as its eight bytes, which this entry replaces.
      const decoded = String.fromCharCode(...Long.fromBigInt(BigInt(mapKey as number)).toBytesLE());
      if (decoded in map && !/^-?\d+$/.test(decoded)) delete map[decoded];
    }
    put(map, `${mapKey}`, value);
  };
}

function valuePlan(field: Field): ValuePlan {
  const { resolvedType, type } = field;
  if (resolvedType && isType(resolvedType)) {
    return messageValuePlan(fullNameOf(resolvedType), () => planOf(resolvedType));
  }
  if (resolvedType) return enumPlan(resolvedType);
  if (type === "bytes" && typeof Buffer === "function") {
    // Where there is a Buffer, protobufjs gives bytes as one.
    return { type, kind: Kind.Bytes, convert: (bytes: Uint8Array) => Buffer.from(bytes) };
  }
  // The default value leads to the Long class of the caller's own protobufjs.
  const OwnLong = Long.isLong(field.typeDefault)
    ? (field.typeDefault.constructor as typeof Long)
    : Long;
  const unsigned = type === "uint64" || type === "fixed64";
  return scalarPlan(type, (value) =>
    typeof value === "number"
      ? OwnLong.fromNumber(value, unsigned)
      : OwnLong.fromBits(
          Number(BigInt.asIntN(32, value)),
          Number(BigInt.asIntN(32, value >> 32n)),
          unsigned,
        ),
  );
}

function enumPlan(type: Enum): ValuePlan {
  const values = new Map(Object.entries(type.values));
  const closed = isClosed(type) ? new Set(values.values()) : undefined;
  return {
    type: fullNameOf(type),
    kind: Kind.Enum,
    enum: { values, jsonValues: jsonValuesOf(type), closed },
  };
}
