// Before version 7.5, protobufjs does not record whether a file is proto2. What it made of the file
// nearly always shows it.
import type { Enum, Field, NamespaceBase, ReflectionObject, Type } from "protobufjs";
import { everythingIn, isType } from "./protobufjs-names.js";

/** Whether an enum allows only the numbers that it lists, as all of proto2 do. */
export function isClosed(type: Enum): boolean {
  const { _features: features } = type as Enum & { _features?: { enum_type?: string } };
  if (features) return features.enum_type === "CLOSED";
  const all = everythingIn(type.root).filter(
    ({ fullName }) => !fullName.startsWith(".google.protobuf."),
  );
  const declared = all.filter(
    (object) => isType(object) || "values" in object || "extend" in object,
  );
  // Text that was parsed has no file's name, and then its package must do.
  const scopeOf = (object: ReflectionObject): unknown => object.filename ?? packageOf(object);
  const near = declared.filter((object) => scopeOf(object) === scopeOf(type));
  const fields = near
    .filter(isType)
    .flatMap(({ fieldsArray }) => fieldsArray)
    .filter((field) => !field.declaringField);
  if (fields.some(onlyInProto3)) return false;
  // Version 7.4 notes the syntax of the last file that it has read.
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

// The parser marks each list of proto2 as not packed, without noting that as an option it has read.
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
