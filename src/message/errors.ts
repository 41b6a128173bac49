// The errors that only a schema can find, in any syntax.
import type { Advice, ParseError } from "../errors/parse-error.js";
import { inWords, quote } from "../errors/printable.js";
import { closest, didYouMean, someOf } from "../errors/suggest.js";
import type { Range, Span } from "../source/page.js";
import type { AnyTokenizer } from "../tokenizer/tokenizer.js";
import { ANY, type EnumPlan, type FieldPlan, type MessagePlan, type Resolver } from "./plan.js";

const LONG_NAME = 120;

/** What the errors about names need of a reading. */
export interface Context {
  readonly t: AnyTokenizer;
  readonly resolver: Resolver;
}

/** Where a name is written, and the part of that which a fix replaces: in JSON, inside the quotes. */
export interface Written extends Span {
  readonly name: Span;
}

/** A name that a message has no field for. */
export function unknownField(
  t: AnyTokenizer,
  name: string,
  at: Span,
  { spec }: MessagePlan,
  advice: Advice,
): ParseError {
  const reason = `unknown field ${quote(name)} in ${spec.typeName}`;
  return t.parseError(reason, { code: "UNKNOWN_FIELD", ...at, ...advice });
}

/** Offers the extension that has a name as its last part, or else the nearest of some fields. */
export function offerField(
  { resolver }: Context,
  name: string,
  place: Span,
  plan: MessagePlan,
  fields: Iterable<string>,
): Advice | undefined {
  const extension = resolver.extensionNames(plan).find((full) => `.${full}`.endsWith(`.${name}`));
  const near = extension ? `[${extension}]` : closest(name, fields);
  // A field's name in JSON may need escapes.
  return didYouMean(near, place, near && JSON.stringify(near).slice(1, -1));
}

/** The hint that names all fields of a message, if they are few. */
export function listOfFields(names: readonly string[]): Advice {
  return names.length > 0 && names.length <= 8
    ? { hint: `its fields are ${names.join(", ")}` }
    : {};
}

/** An extension that a message does not have, by its name without brackets. */
export function unknownExtension(
  { t, resolver }: Context,
  name: string,
  at: Written,
  plan: MessagePlan,
): ParseError {
  const { typeName } = plan.spec;
  const near = closest(name, resolver.extensionNames(plan));
  const advice =
    typeName === ANY
      ? adviceInAny(name, at.name, resolver)
      : howToFind(name, didYouMean(near && `[${near}]`, at.name), resolver);
  const reason = `unknown extension ${quote(name, LONG_NAME)} of ${typeName}`;
  return t.parseError(reason, { code: "UNKNOWN_EXTENSION", ...at, ...advice });
}

function adviceInAny(name: string, place: Span, resolver: Resolver): Advice {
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
export function unknownType({ t, resolver }: Context, url: string, at: Written): ParseError {
  const host = url.slice(0, url.lastIndexOf("/") + 1);
  const type = url.slice(host.length);
  const near = closestType(type, resolver.typeNames());
  // In JSON, the host may have characters that need escapes.
  const offer = didYouMean(near, at.name, JSON.stringify(host + near).slice(1, -1));
  const reason = `unknown message type ${quote(type, LONG_NAME)}`;
  return t.parseError(reason, { code: "UNKNOWN_TYPE", ...at, ...howToFind(type, offer, resolver) });
}

/** For an unknown extension or type: the file that defines it, or a near miss, or how to add one. */
function howToFind(name: string, offer: Advice | undefined, resolver: Resolver): Advice {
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

/** A name or a number that an enum does not have. */
export function unknownEnumValue(
  t: AnyTokenizer,
  given: string | number,
  at: Written,
  field: FieldPlan,
): ParseError {
  const names = [...(field.enum as EnumPlan).values.keys()];
  const suffix = `_${given}`.toUpperCase();
  const near = closest(`${given}`, names) ?? names.find((name) => name.endsWith(suffix));
  const offer = typeof given === "string" ? didYouMean(near, at.name) : undefined;
  const advice = offer ?? { hint: `its values are ${someOf(names)}` };
  const reason = `expected a value of the enum ${field.type}, found ${quote(`${given}`)}`;
  return t.parseError(reason, { code: "UNKNOWN_ENUM_VALUE", ...at, ...advice });
}

/** The range of an earlier name, which must still be in reach. */
export function rangeAt(t: AnyTokenizer, start: number, length: number): Range {
  return { start, end: start + length, ...t.positionAt(start) };
}

/** A singular field that was set before. */
export function duplicateField(t: AnyTokenizer, name: string, at: Span, first: Range): ParseError {
  const reason = `"${name}" is already set, at ${inWords(first)}, and is not repeated`;
  const related = [{ ...first, label: "first set here" }];
  return t.parseError(reason, {
    code: "DUPLICATE_FIELD",
    ...at,
    hint: "remove one of the two",
    related,
  });
}

/** A member of a oneof, another of which was set at the offset `first`. */
export function oneofConflict(
  t: AnyTokenizer,
  field: FieldPlan,
  at: Span,
  other: string,
  first: number,
): ParseError {
  const range = rangeAt(t, first, other.length);
  const reason = `"${field.name}" and "${other}", at ${inWords(range)}, are both in the oneof "${field.oneof}"`;
  const related = [{ ...range, label: "the oneof is set here" }];
  return t.parseError(reason, {
    code: "ONEOF_CONFLICT",
    ...at,
    hint: "keep only one of them",
    related,
  });
}

/** Required fields that a message lacks. With no place, it is at the current token. */
export function missingFields(
  t: AnyTokenizer,
  { spec }: MessagePlan,
  fields: readonly FieldPlan[],
  at?: Span,
): ParseError {
  const names = fields.map(({ name }) => quote(name)).join(", ");
  const reason = `${spec.typeName} lacks its required field${fields.length > 1 ? "s" : ""} ${names}`;
  const hint = "add it, or use the allowPartial option";
  const hintWithFlag = "add it, or use --allow-partial";
  return t.parseError(reason, { code: "MISSING_FIELD", ...at, hint, hintWithFlag });
}

/** What a field takes, to follow "expected". */
export function wantedFor(field: FieldPlan): string {
  const kind = field.message ? "a message" : field.enum ? "an enum value" : "a value";
  return `${kind} of type ${field.type} for ${quote(field.name, LONG_NAME)}`;
}
