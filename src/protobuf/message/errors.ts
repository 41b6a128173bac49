// The errors for a name that the schema lacks or that is given twice, in any syntax.

import { fixOf } from "../../core/errors/fix.js";
import type { Advice, ParseError, RelatedRange } from "../../core/errors/parse-error.js";
import { inWords, quote } from "../../core/errors/printable.js";
import { closest, didYouMean, fold, someOf } from "../../core/errors/suggest.js";
import type { Range, Span } from "../../core/source/page.js";
import type { AnyTokenizer } from "../../core/tokenizer/tokenizer.js";
import type { Site } from "../diagnosis/site.js";
import type { Frame } from "./frame.js";
import { ANY, type EnumPlan, type FieldPlan, type MessagePlan, type Resolver } from "./plan.js";

const LONG_NAME = 120;

/** What these errors need of a `Reading`. */
export interface Context {
  readonly t: AnyTokenizer;
  readonly resolver: Resolver;
  readonly frame: Frame;
}

/**
 * Like `didYouMean`. In JSON, the fix keeps the quotes, and escapes what it puts between them. It is
 * a slip if only the case is wrong, and no other of the `names` could be meant.
 */
export function offer(
  t: AnyTokenizer,
  name: string | undefined,
  at: Span,
  names?: readonly string[],
): Advice | undefined {
  if (!name) return undefined;
  const quotes = /["'”]/.test(t.slice(at.end - 1, at.end)) ? 1 : 0;
  const inside = { start: at.start + quotes, end: at.end - quotes };
  const isSlip = !!names && differsInCase(t.slice(inside.start, inside.end), name, names);
  return { ...didYouMean(name, inside, JSON.stringify(name).slice(1, -1)), isSlip };
}

/** Whether a word is a name but for its case or camel-casing, and is like no other of some names. */
function differsInCase(word: string, name: string, names: Iterable<string>): boolean {
  const inWords = name.replace(/(?<=[a-z\d])(?=[A-Z])/g, "_");
  const forms = [name, inWords, name.replace(/(?<=[^_])_(?=[^_])/g, "")];
  return (
    forms.some((form) => form.toLowerCase() === word.toLowerCase()) &&
    [...names].every((other) => other === name || fold(other) !== fold(name))
  );
}

/** The current name, which the open message has no field for. It may be that of a oneof. */
export function unknownField({ t, frame }: Context, at: Span, otherwise: Advice): ParseError {
  const { name, plan } = frame;
  const members = plan?.fields.filter(({ oneof }) => oneof && fold(oneof) === fold(name)) ?? [];
  const hint = `it names a oneof; set one of its fields in its place: ${someOf(members.map(({ name }) => name))}`;
  const reason = `unknown field ${quote(name)} in ${plan?.spec.typeName}`;
  const advice = members.length > 0 ? { hint } : otherwise;
  return t.parseError(reason, { code: "UNKNOWN_FIELD", ...at, ...advice });
}

/** The advice for bytes that are given as `[1, 2, 3]`. `write` gives the string for them. */
export function listOfBytes(
  site: Site,
  hint: string,
  write: (bytes: number[]) => string,
): Advice | undefined {
  if (!/^\[\s*-?\d/.test(site.ahead(/\[\s*\S./, 2000))) return undefined;
  const [list, items] = /^\[([\s\w,-]*)\]/.exec(site.ahead(/\]/, 30_000)) ?? [];
  const bytes = items?.match(/[\w-]+/g)?.map(Number) ?? [];
  // Java prints bytes as numbers from -128 to 127.
  if (!list || !bytes.every((byte) => byte >= -128 && byte <= 255)) return { hint };
  const span = { start: site.start, end: site.start + list.length };
  return {
    hint,
    fix: fixOf("write a string", span, `"${write(bytes.map((byte) => byte & 255))}"`),
  };
}

/**
 * What an unknown name was meant as: an extension, such as `[pkg.note]` for `note`, or else the
 * closest of some fields.
 */
export function fieldMeant(
  context: Context,
  name: string,
  fields: Iterable<string>,
): string | undefined {
  const extensions = context.resolver.extensionNames(context.frame.plan as MessagePlan);
  const extension = extensions.find((full) => `.${full}`.endsWith(`.${name}`));
  return extension ? `[${extension}]` : closest(name, fields);
}

/** The hint that names all fields of a message, if they are few. */
export function listOfFields(names: readonly string[]): Advice {
  const areFew = names.length > 0 && names.length <= 8;
  return areFew ? { hint: `its fields are ${names.join(", ")}` } : {};
}

/** The current name, which is in brackets, and is no extension of the open message. */
export function unknownExtension({ t, resolver, frame }: Context, at: Span): ParseError {
  const plan = frame.plan as MessagePlan;
  const name = frame.name.slice(1, -1);
  const extensions = resolver.extensionNames(plan);
  const names = extensions.map((full) => `[${full}]`);
  const near = closest(name, extensions);
  const extended = near ? undefined : resolver.extendedBy(name);
  const ofOther = extended ? { hint: `it is an extension of ${extended}` } : undefined;
  const advice =
    plan.spec.typeName === ANY
      ? adviceInAny(t, name, at, resolver)
      : (ofOther ?? howToFind(name, offer(t, near && `[${near}]`, at, names), resolver));
  const reason = `unknown extension ${quote(name, LONG_NAME)} of ${plan.spec.typeName}`;
  return t.parseError(reason, { code: "UNKNOWN_EXTENSION", ...at, ...advice });
}

function adviceInAny(t: AnyTokenizer, name: string, at: Span, resolver: Resolver): Advice {
  const url = (type: string): string => `[type.googleapis.com/${type}]`;
  const extended = resolver.extendedBy(name);
  const hint = extended
    ? `it is an extension of ${extended}, and goes inside "${url(extended)} { ... }"`
    : `an Any has no extensions; its message is written "${url("package.Type")} { ... }"`;
  const type = resolver.type(name) ? name : closestType(name, resolver.typeNames());
  return (!extended && offer(t, type && url(type), at)) || { hint };
}

/** The URL in an Any, in its brackets or quotes, if its type is not known. */
export function unknownType({ t, resolver }: Context, url: string, at: Span): ParseError {
  const host = url.slice(0, url.lastIndexOf("/") + 1);
  const type = url.slice(host.length);
  const near = closestType(type, resolver.typeNames());
  const inside = { start: at.start + 1, end: at.end - 1 };
  const isPlain = inside.end - inside.start === url.length;
  const isSlip = isPlain && !!near && differsInCase(type, near, resolver.typeNames());
  const advice = didYouMean(near, inside, JSON.stringify(host + near).slice(1, -1));
  const reason = `unknown message type ${quote(type, LONG_NAME)}`;
  return t.parseError(reason, {
    code: "UNKNOWN_TYPE",
    ...at,
    ...howToFind(type, advice && { ...advice, isSlip }, resolver),
  });
}

/** For an unknown extension or type: the file that defines it, or a near miss, or how to add one. */
function howToFind(name: string, nearMiss: Advice | undefined, resolver: Resolver): Advice {
  const hint = resolver.adviceFor?.(name);
  return hint === undefined ? (nearMiss ?? { hint: resolver.advice }) : { hint };
}

/** The full name that a type's name is closest to, with or without its package. */
export function closestType(name: string, fullNames: readonly string[]): string | undefined {
  const short = (full: string): string => full.slice(full.lastIndexOf(".") + 1);
  const near = closest(short(name), fullNames.map(short));
  const alike = fullNames.filter((full) => short(full) === near);
  return closest(name, alike) ?? alike[0] ?? closest(name, fullNames);
}

/** The name or number that has just been consumed, which an enum does not have. */
export function unknownEnumValue(
  t: AnyTokenizer,
  given: string | number,
  start: number,
  field: FieldPlan,
): ParseError {
  const at = { start, end: t.previousEnd };
  const names = [...(field.enum as EnumPlan).values.keys()];
  const suffix = `_${given}`.toUpperCase();
  const near = closest(`${given}`, names) ?? names.find((name) => name.endsWith(suffix));
  const hint = `its values are ${someOf(names)}`;
  const advice = (typeof given === "string" && offer(t, near, at, names)) || { hint };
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
  return givenTwice(t, reason, at, { ...first, label: "first set here" });
}

/** A key that an object has had before, in this spelling or another. */
export function duplicateKey(t: AnyTokenizer, key: string, at: Span, first: Range): ParseError {
  const reason = `the key ${quote(key)} is already given, at ${inWords(first)}`;
  return givenTwice(t, reason, at, { ...first, label: "first given here" });
}

function givenTwice(t: AnyTokenizer, reason: string, at: Span, first: RelatedRange): ParseError {
  const hint = "remove one of the two";
  return t.parseError(reason, { code: "DUPLICATE_FIELD", ...at, hint, related: [first] });
}

/** What a field takes, to follow "expected". */
export function wantedFor(field: FieldPlan): string {
  const kind = field.message ? "a message" : field.enum ? "an enum value" : "a value";
  return `${kind} of type ${field.type} for ${quote(field.name, LONG_NAME)}`;
}
