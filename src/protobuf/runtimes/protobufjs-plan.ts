// Makes plans from protobufjs's types. protobufjs may forget how a field's name was spelt, and
// whether a file was proto2, so this file also works those out.

import Long from "long";
import type { Enum, Field, MapField, NamespaceBase, ReflectionObject, Type } from "protobufjs";
import { onceEach } from "../../core/util/caches.js";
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
import {
  enumValuePlan,
  type MapEntry,
  mapEntryPlan,
  messageValuePlan,
  scalarPlan,
} from "../message/values.js";
import { listStore, own, put } from "./properties.js";

/** The plan for a message type, compiled on first use. */
export const planOf: (type: Type) => MessagePlan = /* @__PURE__ */ onceEach((type) => {
  type.root.resolveAll();
  const keeps = keepsSpelling(type);
  const fields = type.fieldsArray.filter((field) => !field.declaringField);
  const reserved = type.reserved?.filter((entry) => typeof entry === "string") ?? [];
  // A field is never guessed to have a reserved name: with `reserved "foo_bar"`, the field `fooBar`
  // keeps that spelling.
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
  // The plan of a map's entry has no descriptor, since protobufjs makes no type for it.
  const fieldsOf = ({ spec }: MessagePlan): Type["fields"] =>
    (spec.descriptor as Type | undefined)?.fields ?? {};
  const extensionsOf = (plan: MessagePlan): Field[] =>
    Object.values(fieldsOf(plan)).filter((field) => field.declaringField);
  return {
    extension(extended, name) {
      const fields = fieldsOf(extended);
      // protobufjs keys an extension by its full name, whose last part may be in camel case. The
      // key of a group is spelt like its type instead, so a group needs a search, as does a
      // MessageSet's item.
      const field: Field | undefined =
        fields[`.${name}`] ??
        fields[`.${name.replace(/[^.]+$/, camelCase)}`] ??
        extensionsOf(extended).find(
          (candidate) => extensionName(candidate) === name || isItem(candidate, name),
        );
      const declared = field?.declaringField;
      if (!declared) return undefined;
      if (isItem(field, name)) return extensionPlan(field);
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

/**
 * Whether `name` refers to an extension of a MessageSet by its message type, as `[pkg.Item]` does.
 * The extension must be declared inside that type.
 */
function isItem({ parent, declaringField, resolvedType }: Field, name: string): boolean {
  if (!parent?.options?.message_set_wire_format || !resolvedType) return false;
  return declaringField?.parent === resolvedType && fullNameOf(resolvedType) === name;
}

function encodingOf(field: Field, { kind }: ValuePlan): Encoding {
  if (kind === Kind.Message) {
    if (field.parent?.options?.message_set_wire_format) return Encoding.MessageSetItem;
    const isGroup = field.delimited || (field.resolvedType as { group?: boolean }).group;
    return isGroup ? Encoding.Group : Encoding.Plain;
  }
  // protobufjs 7 always encodes a zero that is set, and may lack `hasPresence`. It is recognised by
  // its fields having no `jsonName`.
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
    const store = mapStore(key, keyType);
    return { ...mapEntryPlan(keyType, value), name, jsonName, number, repeated: true, store };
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
      // In a message that protobufjs has decoded, a 64-bit key is a string of its eight bytes. The
      // new entry has a decimal key, so an old entry for the same number must be deleted.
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
    // Where `Buffer` exists, as in Node, protobufjs gives bytes as a `Buffer`.
    return { type, kind: Kind.Bytes, convert: (bytes: Uint8Array) => Buffer.from(bytes) };
  }
  // The caller's protobufjs may use another copy of the Long class than this module does. The
  // default value of a 64-bit field is an instance of that copy.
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
  return enumValuePlan(fullNameOf(type), values, !isClosed(type), jsonValuesOf(type));
}

/**
 * Renames a field as protobufjs does without `keepCase`. Version 7 then forgets the original name.
 */
function camelCase(name: string): string {
  return name.replace(/(?!^)_([a-z])/g, (_, letter: string) => letter.toUpperCase());
}

function snakeCase(name: string): string {
  return name.replace(/(?<=[a-z\d])[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
}

/** Whether the fields of a type still have the spelling of their `.proto` file. */
function keepsSpelling(type: Type): boolean {
  return type.fieldsArray.some(
    ({ name, protoName, declaringField }) =>
      !declaringField &&
      (/._[a-z]/.test(name) || (protoName && (protoName !== name || type.filename))),
  );
}

/**
 * Whether a field is a proto2 group, or has that form in an edition: it is delimited, and is named
 * after its type, which is declared in the same scope.
 */
function isGroupLike(field: Field): boolean {
  const type = field.resolvedType as (Type & { group?: boolean }) | null;
  if (!type || type.parent !== field.parent) return false;
  const lower = type.name.toLowerCase();
  const name = field.protoName ?? field.name;
  if (!type.group) return field.delimited && name === lower;
  return name.toLowerCase() === lower || name === camelCase(lower);
}

/**
 * A field's name in its `.proto` file. If `keeps` is false and protobufjs has not recorded that
 * name, it is guessed: `fooBar` was probably `foo_bar`.
 */
function protoName(field: Field, keeps: boolean): string {
  if (isGroupLike(field)) return (field.resolvedType as Type).name.toLowerCase();
  const name = field.protoName ?? field.name;
  return keeps || name !== field.name ? name : snakeCase(name);
}

/** A field's name in JSON. protobufjs 7 does not give it, so there it is made by protoc's rule. */
function jsonNameOf({ jsonName, options, name }: Field): string {
  const camel = (): string => name.replace(/_+(.?)/g, (_, letter: string) => letter.toUpperCase());
  return jsonName ?? options?.json_name ?? camel();
}

/** The values of an enum that an option gives other names in JSON. */
function jsonValuesOf({ values, valuesOptions }: Enum): Map<string, number> {
  const entries = Object.entries(valuesOptions ?? {}).flatMap(([name, options]) => {
    const jsonName: string | undefined = options["(pb.enumvalue.json).string"];
    return jsonName === undefined ? [] : [[jsonName, values[name]] as const];
  });
  return new Map(entries);
}

/** An object's full name, without protobufjs's leading dot. */
function fullNameOf({ fullName }: { fullName: string }): string {
  return fullName.replace(/^\./, "");
}

/** The full name of the extension that a field of the extended type stands for. */
function extensionName({ declaringField }: Field): string {
  const declared = declaringField as Field;
  const scope = declared.parent?.fullName ?? "";
  return fullNameOf({
    fullName: `${scope}.${protoName(declared, !!declared.protoName && !!declared.filename)}`,
  });
}

/** All that a namespace holds, at any depth. */
function everythingIn(namespace: NamespaceBase): ReflectionObject[] {
  const nested = namespace.nestedArray ?? [];
  return nested.flatMap((child) => [child, ...everythingIn(child as NamespaceBase)]);
}

/**
 * Whether an object is a message type. `instanceof` would fail for a type from another copy of
 * protobufjs.
 */
function isType(object: object): object is Type {
  return "fieldsArray" in object && "encode" in object;
}

/**
 * Whether an enum allows only the numbers that it lists, as every enum of proto2 does. Before
 * version 7.5, protobufjs does not record whether a file is proto2. That is then inferred from the
 * file's declarations, such as a required field, which nearly always works.
 */
function isClosed(type: Enum): boolean {
  const { _features: features } = type as Enum & { _features?: { enum_type?: string } };
  if (features) return features.enum_type === "CLOSED";
  const all = everythingIn(type.root).filter(
    ({ fullName }) => !fullName.startsWith(".google.protobuf."),
  );
  const declared = all.filter(
    (object) => isType(object) || "values" in object || "extend" in object,
  );
  // What was parsed from a string has no file name, so it is grouped by its package instead.
  const scopeOf = (object: ReflectionObject): unknown => object.filename ?? packageOf(object);
  const near = declared.filter((object) => scopeOf(object) === scopeOf(type));
  const fields = near
    .filter(isType)
    .flatMap(({ fieldsArray }) => fieldsArray)
    .filter((field) => !field.declaringField);
  if (fields.some(onlyInProto3)) return false;
  // Version 7.4 records only the syntax of the last file that it has read. That is the enum's
  // syntax if all declarations come from one file.
  if (near.length === declared.length && type.root.options?.syntax === "proto2") return true;
  return (
    Object.values(type.values)[0] !== 0 ||
    fields.some(onlyInProto2) ||
    near.filter(isType).some(hasProto2Parts)
  );
}

function packageOf({ parent }: ReflectionObject): NamespaceBase | null {
  return parent && isType(parent) ? packageOf(parent) : parent;
}

function hasProto2Parts(type: Type): boolean {
  return type.extensions?.length > 0 || (type as Type & { group?: boolean }).group === true;
}

// In proto2, protobufjs's parser adds `packed: false` to the `options` of a repeated number. It
// does not add it to `parsedOptions`, which has only the options that are written in the file.
function onlyInProto2({ required, options, parsedOptions }: Field): boolean {
  const isMarked =
    options?.packed === false && !parsedOptions?.some((option) => "packed" in option);
  return required || options?.default !== undefined || isMarked;
}

function onlyInProto3({ repeated, map, type, options }: Field): boolean {
  const isUnmarked =
    repeated &&
    !map &&
    /^(?:bool|double|float|\w+(?:32|64))$/.test(type) &&
    options?.packed === undefined;
  return options?.proto3_optional === true || isUnmarked;
}
