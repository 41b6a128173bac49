// The wording of the errors that only a schema can find.
import type { ErrorDetails } from "../errors/parse-error.js";
import { quote } from "../errors/printable.js";
import { closest, didYouMean, someOf } from "../errors/suggest.js";
import type { Range } from "../source/page.js";
import { ANY, type EnumPlan, type FieldPlan, type MessagePlan, type Resolver } from "./plan.js";

/** A reason, and the details that do not depend on the place. */
export type Mistake = readonly [reason: string, details: ErrorDetails];

const LONG_NAME = 120;

/** A name that a message has no field, extension or type for. `tail` may be more words of it. */
export function unknownName(
  name: string,
  tail: string,
  plan: MessagePlan,
  resolver: Resolver,
): Mistake {
  const { typeName } = plan.spec;
  if (!name.startsWith("[")) {
    const reason = `unknown field ${quote(name)} in ${typeName}`;
    return [
      reason,
      { code: "UNKNOWN_FIELD", hint: fieldHint(name + tail.replace(/\W/g, "_"), plan, resolver) },
    ];
  }
  const inner = name.slice(1, -1);
  const type = inner.slice(inner.lastIndexOf("/") + 1);
  if (type === inner) {
    const near = closest(inner, resolver.extensionNames(plan));
    const hint =
      (typeName === ANY ? anyHint(inner, resolver) : undefined) ??
      resolver.adviceFor?.(inner) ??
      didYouMean(near && `[${near}]`) ??
      resolver.advice;
    return [
      `unknown extension ${quote(inner, LONG_NAME)} of ${typeName}`,
      { code: "UNKNOWN_EXTENSION", hint },
    ];
  }
  if (typeName !== ANY) {
    return [
      `a type URL can only stand in a ${ANY}, and this is a ${typeName}`,
      { code: "UNKNOWN_FIELD" },
    ];
  }
  return unknownType(type, resolver);
}

function anyHint(name: string, resolver: Resolver): string | undefined {
  const url = (type: string): string => `[type.googleapis.com/${type}]`;
  const extended = resolver.extendedBy(name);
  if (extended)
    return `it is an extension of ${extended}, and goes inside "${url(extended)} { ... }"`;
  const type = resolver.type(name) ? name : closestType(name, resolver.typeNames());
  return (
    didYouMean(type && url(type)) ??
    `an Any has no extensions; its message is written "${url("package.Type")} { ... }"`
  );
}

/** A type that an Any names, and that is not known. */
export function unknownType(type: string, resolver: Resolver): Mistake {
  const hint =
    resolver.adviceFor?.(type) ??
    didYouMean(closestType(type, resolver.typeNames())) ??
    resolver.advice;
  return [`unknown message type ${quote(type, LONG_NAME)}`, { code: "UNKNOWN_TYPE", hint }];
}

/** The full name that a type's name is closest to, with or without its package. */
export function closestType(name: string, fullNames: readonly string[]): string | undefined {
  const short = (full: string): string => full.slice(full.lastIndexOf(".") + 1);
  const near = closest(short(name), fullNames.map(short));
  const alike = fullNames.filter((full) => short(full) === near);
  return closest(name, alike) ?? alike[0] ?? closest(name, fullNames);
}

function fieldHint(name: string, plan: MessagePlan, resolver: Resolver): string | undefined {
  if (/^\d/.test(name)) return "fields are given by name, not by number";
  const extension = resolver.extensionNames(plan).find((full) => full.endsWith(`.${name}`));
  const hint = didYouMean(extension ? `[${extension}]` : closest(name, plan.byName.keys()));
  return hint ?? listOfFields(plan.fields.map((field) => field.name));
}

/** The hint that names all fields of a message, if they are few. */
export function listOfFields(names: readonly string[]): string | undefined {
  return names.length > 0 && names.length <= 8 ? `its fields are ${names.join(", ")}` : undefined;
}

/** Where a field was set before: its name's range, and its position in words. */
export interface Earlier extends Range {
  readonly where: string;
}

/** A singular field that was set before. */
export function duplicateField(name: string, { start, end, where }: Earlier): Mistake {
  const reason = `"${name}" is already set, at ${where}, and is not repeated`;
  const related = [{ start, end, label: "first set here" }];
  return [reason, { code: "DUPLICATE_FIELD", hint: "remove one of the two", related }];
}

/** A member of a oneof, another of which was set before. */
export function oneofConflict(field: FieldPlan, other: string, earlier: Earlier): Mistake {
  const { start, end, where } = earlier;
  const reason = `"${field.name}" and "${other}", at ${where}, are both in the oneof "${field.oneof}"`;
  const related = [{ start, end, label: "the oneof is set here" }];
  return [reason, { code: "ONEOF_CONFLICT", hint: "keep only one of them", related }];
}

/** Required fields that a message lacks. */
export function missingFields({ spec }: MessagePlan, fields: readonly FieldPlan[]): Mistake {
  const names = fields.map(({ name }) => quote(name)).join(", ");
  const reason = `${spec.typeName} lacks its required field${fields.length > 1 ? "s" : ""} ${names}`;
  return [reason, { code: "MISSING_FIELD", hint: "add it, or use the allowPartial option" }];
}

/** A name or a number that an enum does not have. */
export function unknownEnumValue(given: string | number, field: FieldPlan): Mistake {
  const names = [...(field.enum as EnumPlan).values.keys()];
  const suffix = `_${given}`.toUpperCase();
  const near = closest(`${given}`, names) ?? names.find((name) => name.endsWith(suffix));
  const hint = (typeof given === "string" && didYouMean(near)) || `its values are ${someOf(names)}`;
  const reason = `expected a value of the enum ${field.type}, found ${quote(`${given}`)}`;
  return [reason, { code: "UNKNOWN_ENUM_VALUE", hint }];
}

/** What a field takes, to follow "expected". */
export function wantedFor(field: FieldPlan): string {
  const kind = field.message ? "a message" : field.enum ? "an enum value" : "a value";
  return `${kind} of type ${field.type} for ${quote(field.name, LONG_NAME)}`;
}
