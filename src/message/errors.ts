// The wording of the errors that only a schema can find.
import type { Advice, ErrorDetails } from "../errors/parse-error.js";
import { quote } from "../errors/printable.js";
import { closest, didYouMean, someOf } from "../errors/suggest.js";
import type { Range, Span } from "../source/page.js";
import { ANY, type EnumPlan, type FieldPlan, type MessagePlan, type Resolver } from "./plan.js";

/** A reason, and the details that do not depend on the place. */
export type Mistake = readonly [reason: string, details: ErrorDetails];

const LONG_NAME = 120;

/** A name that a message has no field, extension or type for. `tail` may be more words of it. */
export function unknownName(
  name: string,
  tail: string,
  { start, end }: Span,
  plan: MessagePlan,
  resolver: Resolver,
): Mistake {
  const { typeName } = plan.spec;
  if (!name.startsWith("[")) {
    const whole = { start, end: end + tail.length };
    const advice = fieldAdvice(name + tail.replace(/\W/g, "_"), whole, plan, resolver);
    return [`unknown field ${quote(name)} in ${typeName}`, { code: "UNKNOWN_FIELD", ...advice }];
  }
  const inner = name.slice(1, -1);
  if (!inner.includes("/")) {
    const reason = `unknown extension ${quote(inner, LONG_NAME)} of ${typeName}`;
    const near = closest(inner, resolver.extensionNames(plan));
    const advice =
      typeName === ANY
        ? anyAdvice(inner, { start, end }, resolver)
        : adviceOn(inner, didYouMean(near && `[${near}]`, { start, end }), resolver);
    return [reason, { code: "UNKNOWN_EXTENSION", ...advice }];
  }
  if (typeName === ANY) return unknownType(inner, { start: start + 1, end: end - 1 }, resolver);
  const reason = `a type URL can only stand in a ${ANY}, and this is a ${typeName}`;
  return [reason, { code: "UNKNOWN_FIELD" }];
}

function anyAdvice(name: string, place: Span, resolver: Resolver): Advice {
  const url = (type: string): string => `[type.googleapis.com/${type}]`;
  const extended = resolver.extendedBy(name);
  if (extended) {
    return {
      hint: `it is an extension of ${extended}, and goes inside "${url(extended)} { ... }"`,
    };
  }
  const type = resolver.type(name) ? name : closestType(name, resolver.typeNames());
  const hint = `an Any has no extensions; its message is written "${url("package.Type")} { ... }"`;
  return didYouMean(type && url(type), place) ?? { hint };
}

/** The URL in an Any, if its type is not known. */
export function unknownType(url: string, place: Span, resolver: Resolver): Mistake {
  const host = url.slice(0, url.lastIndexOf("/") + 1);
  const type = url.slice(host.length);
  const near = closestType(type, resolver.typeNames());
  // In JSON, the host may have characters that need escapes.
  const offer = didYouMean(near, place, JSON.stringify(host + near).slice(1, -1));
  const advice = adviceOn(type, offer, resolver);
  return [`unknown message type ${quote(type, LONG_NAME)}`, { code: "UNKNOWN_TYPE", ...advice }];
}

/** For an unknown extension or type: the file that defines it, or a near miss, or how to add one. */
function adviceOn(name: string, offer: Advice | undefined, resolver: Resolver): Advice {
  const hint = resolver.adviceFor?.(name);
  return hint === undefined ? (offer ?? { hint: resolver.advice }) : { hint };
}

/** The full name that a type's name is closest to, with or without its package. */
export function closestType(name: string, fullNames: readonly string[]): string | undefined {
  const short = (full: string): string => full.slice(full.lastIndexOf(".") + 1);
  const near = closest(short(name), fullNames.map(short));
  const alike = fullNames.filter((full) => short(full) === near);
  return closest(name, alike) ?? alike[0] ?? closest(name, fullNames);
}

function fieldAdvice(name: string, place: Span, plan: MessagePlan, resolver: Resolver): Advice {
  if (/^\d/.test(name)) return { hint: "fields are given by name, not by number" };
  const extension = resolver.extensionNames(plan).find((full) => full.endsWith(`.${name}`));
  const offer = didYouMean(extension ? `[${extension}]` : closest(name, plan.byName.keys()), place);
  return offer ?? listOfFields(plan.fields.map((field) => field.name));
}

/** The hint that names all fields of a message, if they are few. */
export function listOfFields(names: readonly string[]): Advice {
  return names.length > 0 && names.length <= 8
    ? { hint: `its fields are ${names.join(", ")}` }
    : {};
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
  const hint = "add it, or use the allowPartial option";
  return [reason, { code: "MISSING_FIELD", hint, hintWithFlag: "add it, or use --allow-partial" }];
}

/** A name or a number that an enum does not have. The place is that of the name, inside any quotes. */
export function unknownEnumValue(given: string | number, place: Span, field: FieldPlan): Mistake {
  const names = [...(field.enum as EnumPlan).values.keys()];
  const suffix = `_${given}`.toUpperCase();
  const near = closest(`${given}`, names) ?? names.find((name) => name.endsWith(suffix));
  const offer = typeof given === "string" ? didYouMean(near, place) : undefined;
  const reason = `expected a value of the enum ${field.type}, found ${quote(`${given}`)}`;
  return [
    reason,
    { code: "UNKNOWN_ENUM_VALUE", ...(offer ?? { hint: `its values are ${someOf(names)}` }) },
  ];
}

/** What a field takes, to follow "expected". */
export function wantedFor(field: FieldPlan): string {
  const kind = field.message ? "a message" : field.enum ? "an enum value" : "a value";
  return `${kind} of type ${field.type} for ${quote(field.name, LONG_NAME)}`;
}
