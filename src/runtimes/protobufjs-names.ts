// protobufjs renames fields to camel case unless told not to, and version 7 forgets the original.
import type { Enum, Field, NamespaceBase, ReflectionObject, Type } from "protobufjs";

/** protobufjs's own rule for a property's name. */
export function camelCase(name: string): string {
  return (
    name.slice(0, 1) +
    name.slice(1).replace(/_([a-z])/g, (_, letter: string) => letter.toUpperCase())
  );
}

function snakeCase(name: string): string {
  return name.replace(/(?<=[a-z\d])[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
}

/** Whether the fields of a type still have the spelling of their `.proto` file. */
export function keepsSpelling(type: Type): boolean {
  return type.fieldsArray.some(
    ({ name, protoName, declaringField }) =>
      !declaringField &&
      (/._[a-z]/.test(name) || (protoName && (protoName !== name || type.filename))),
  );
}

/** Whether a field is a proto2 group, or would be one but for the edition. */
export function isGroupLike(field: Field): boolean {
  const type = field.resolvedType as (Type & { group?: boolean }) | null;
  if (!type || type.parent !== field.parent) return false;
  const lower = type.name.toLowerCase();
  const name = field.protoName ?? field.name;
  if (!type.group) return field.delimited && name === lower;
  return name.toLowerCase() === lower || name === camelCase(lower);
}

/** A field's name in its `.proto` file: known if its type `keeps` spellings, else the likeliest. */
export function protoName(field: Field, keeps: boolean): string {
  if (isGroupLike(field)) return (field.resolvedType as Type).name.toLowerCase();
  const name = field.protoName ?? field.name;
  return keeps || name !== field.name ? name : snakeCase(name);
}

/** A field's name in JSON. Version 7 does not work it out, so there protoc's rule does. */
export function jsonNameOf({ jsonName, options, name }: Field): string {
  const camel = (): string => name.replace(/_+(.?)/g, (_, letter: string) => letter.toUpperCase());
  return jsonName ?? options?.json_name ?? camel();
}

/** The values of an enum that an option gives other names in JSON. */
export function jsonValuesOf({ values, valuesOptions }: Enum): Map<string, number> {
  const entries = Object.entries(valuesOptions ?? {}).flatMap(([name, options]) => {
    const jsonName: string | undefined = options["(pb.enumvalue.json).string"];
    return jsonName === undefined ? [] : [[jsonName, values[name]] as const];
  });
  return new Map(entries);
}

/** An object's full name, without protobufjs's leading dot. */
export function fullNameOf({ fullName }: { fullName: string }): string {
  return fullName.replace(/^\./, "");
}

/** The full name of the extension that a field of the extended type stands for. */
export function extensionName({ declaringField }: Field): string {
  const declared = declaringField as Field;
  const scope = declared.parent?.fullName ?? "";
  return fullNameOf({
    fullName: `${scope}.${protoName(declared, !!declared.protoName && !!declared.filename)}`,
  });
}

/** All that a namespace holds, at any depth. */
export function everythingIn(namespace: NamespaceBase): ReflectionObject[] {
  const nested = namespace.nestedArray ?? [];
  return nested.flatMap((child) => [child, ...everythingIn(child as NamespaceBase)]);
}

/** Whether an object is a message type. Not by `instanceof`: it may be of any copy of protobufjs. */
export function isType(object: object): object is Type {
  return "fieldsArray" in object && "encode" in object;
}
