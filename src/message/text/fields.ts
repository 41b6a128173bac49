// A field in text format: what its name stands for, its scalar, and the hints for one of another type.
import { PLACEHOLDER } from "../../errors/hints.js";
import { isUnexpected, ParseError } from "../../errors/parse-error.js";
import { closest, didYouMean } from "../../errors/suggest.js";
import type { Tokenizer } from "../../tokenizer/tokenizer.js";
import { wantedFor } from "../errors.js";
import { Form, formOf, partsOf } from "../json/well-known.js";
import { ANY, type FieldPlan, Kind, type MessagePlan, type Resolver } from "../plan.js";
import { contentField, extensionOf } from "../wire/plan.js";

/** The field that a name stands for: a message's own, an extension, or the content of an Any. */
export function fieldNamed(
  plan: MessagePlan,
  name: string,
  resolver: Resolver,
): FieldPlan | undefined {
  if (!name.startsWith("[")) return plan.field(name);
  const inner = name.slice(1, -1);
  if (!inner.includes("/")) {
    // The usual name of a MessageSet's item may be left off.
    return (
      extensionOf(plan, inner, resolver) ??
      extensionOf(plan, `${inner}.message_set_extension`, resolver)
    );
  }
  return plan.spec.typeName === ANY ? contentField(plan, inner, resolver) : undefined;
}

/** Whether a name is one that a message has given up, which is skipped in silence. */
export function isReserved({ spec }: MessagePlan, name: string): boolean {
  return spec.reserved?.includes(name) ?? false;
}

/** Consumes a value of a field that holds no message. An enum's is its name or its number. */
export function consumeValue(t: Tokenizer, field: FieldPlan): unknown {
  try {
    return consumeOfKind(t, field.kind);
  } catch (error) {
    const isWrongType = error instanceof ParseError && isUnexpected(error);
    throw isWrongType && error.start === t.start ? wrongType(t, field) : error;
  }
}

function consumeOfKind(t: Tokenizer, kind: Kind): unknown {
  switch (kind) {
    case Kind.Int32:
      return t.consumeInt32();
    case Kind.UInt32:
      return t.consumeUInt32();
    case Kind.Int64:
      return t.consumeBigInt64();
    case Kind.UInt64:
      return t.consumeBigUInt64();
    case Kind.Float:
      return t.consumeFloat();
    case Kind.Double:
      return t.consumeDouble();
    case Kind.Bool:
      return t.consumeBoolean();
    case Kind.String:
      return t.consumeString();
    case Kind.Bytes:
      return t.consumeByteString();
    case Kind.Enum:
      return t.tryConsumeIdentifier() ?? t.consumeInt32();
    default:
      throw t.unexpected("a message");
  }
}

/** The error for a current token that is not a value of a field. */
function wrongType(t: Tokenizer, field: FieldPlan): ParseError {
  const error = t.unexpected(wantedFor(field));
  if (error.code !== "UNEXPECTED_TOKEN") return error;
  const isBool = field.type === "bool" && t.kind !== "STRING";
  const offer = isBool ? didYouMean(closest(t.text, ["true", "false"]), error) : undefined;
  error.advise(offer ?? { hint: typeHint(t, field) });
  return error;
}

function typeHint(t: Tokenizer, { type, message, enum: enumPlan }: FieldPlan): string | undefined {
  const { kind, text } = t;
  if (kind === "SYMBOL") return undefined;
  if (kind === "IDENTIFIER" && /^(?:null|None|nil)$/.test(text)) {
    return "there is no null; leave the field out";
  }
  const form = formOf(type);
  if (kind === "STRING" && (form === Form.Timestamp || form === Form.Duration)) {
    const parts = partsOf(form, `${t.value}`);
    const [seconds = "...", nanos] = Array.isArray(parts) ? parts : [undefined, "..."];
    return `text format has no string for it; write "{ seconds: ${seconds}${nanos ? ` nanos: ${nanos}` : ""} }"`;
  }
  if (message) {
    const isWrapper = /^google\.protobuf\.\w+Value$/.test(type) && message().field("value");
    return isWrapper
      ? 'a wrapper is written "{ value: ... }"'
      : 'put its fields between "{" and "}"';
  }
  if (type === "string" || type === "bytes") return "a string needs quotes";
  if (kind === "STRING") {
    if (/^.\$\{.*\}.$/.test(text)) return PLACEHOLDER;
    return `${enumPlan ? "an enum value" : type === "bool" ? "a bool" : "a number"} is written without quotes`;
  }
  if (type === "bool") return "write true or false";
  if (type === "float" || type === "double") {
    return kind === "INTEGER" ? "a float is decimal, with no leading 0 or 0x" : undefined;
  }
  return kind === "FLOAT" ? "an integer has no point, exponent or suffix" : undefined;
}
