// The wording of the mistakes that only ProtoJSON has.
import type { ParseError } from "../../errors/parse-error.js";
import { quote } from "../../errors/printable.js";
import { closest, didYouMean } from "../../errors/suggest.js";
import type { Span } from "../../source/page.js";
import type { AnyTokenizer } from "../../tokenizer/tokenizer.js";
import { type Earlier, listOfFields, type Mistake, unknownName, unknownType } from "../errors.js";
import { ANY, Kind, type MessagePlan, type Resolver, type ValuePlan } from "../plan.js";
import { TYPE_KEY } from "./any-types.js";

/** The inside of a string's quotes. */
export function unquoted({ start, end }: Span): Span {
  return { start: start + 1, end: end - 1 };
}

/** A key that a message has no field or extension for. The place is that inside its quotes. */
export function unknownKey(
  key: string,
  place: Span,
  plan: MessagePlan,
  resolver: Resolver,
): Mistake {
  if (/^\[[\w.]+\]$/.test(key)) return unknownName(key, "", place, plan, resolver);
  const extension = resolver.extensionNames(plan).find((full) => `.${full}`.endsWith(`.${key}`));
  const names = plan.fields.map((field) => (key.includes("_") ? field.name : field.jsonName));
  const near = extension ? `[${extension}]` : closest(key, names);
  const advice =
    didYouMean(near, place, near && JSON.stringify(near).slice(1, -1)) ??
    (key === TYPE_KEY ? { hint: `only a ${ANY} has a "${TYPE_KEY}"` } : listOfFields(names));
  return [
    `unknown field ${quote(key)} in ${plan.spec.typeName}`,
    { code: "UNKNOWN_FIELD", ...advice },
  ];
}

/** A key that an object has had before, in this spelling or another. */
export function duplicateKey(key: string, earlier: Earlier): Mistake {
  const related = [{ ...earlier, label: "first given here" }];
  const reason = `the key ${quote(key)} is already given, at ${earlier.where}`;
  return [reason, { code: "DUPLICATE_FIELD", hint: "remove one of the two", related }];
}

/** An Any that lacks a key. */
export function missingKey(key: string): Mistake {
  const hint =
    key === TYPE_KEY
      ? 'name its type, as in "@type": "type.googleapis.com/package.Message"'
      : "a type with a form of its own stands under that key";
  return [`a ${ANY} lacks its key "${key}"`, { code: "MISSING_FIELD", hint }];
}

/** What stands for the type of an Any, but names none that is known. */
export function badTypeUrl(url: string | undefined, place: Span, resolver: Resolver): Mistake {
  if (url?.includes("/")) return unknownType(url, place, resolver);
  const advice = didYouMean(url && resolver.type(url) && `type.googleapis.com/${url}`, place);
  const reason = 'expected the URL of a type, such as "type.googleapis.com/package.Message"';
  return [reason, { code: "INVALID_NAME", ...advice }];
}

/** The error for a current token that does not start what a field takes. */
export function wrongType(t: AnyTokenizer, wanted: string, plan?: ValuePlan): ParseError {
  return t.unexpected(wanted, { hint: typeHint(t, wanted, plan) });
}

function typeHint(t: AnyTokenizer, wanted: string, plan?: ValuePlan): string | undefined {
  const { kind, text } = t;
  if (wanted.startsWith("an array")) return 'the field is repeated; put its values in "[" and "]"';
  if (text === "null") return "null can stand for a whole field, but not inside a list or a map";
  if (!plan || kind === "SYMBOL") return undefined;
  if (plan.kind === Kind.String) return "a string needs quotes";
  if (plan.kind === Kind.Bytes) return "bytes are a string in base64";
  return plan.kind === Kind.Bool ? "write true or false, without quotes" : undefined;
}
