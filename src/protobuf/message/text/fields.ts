// A field in text format: what its name stands for, its scalar, and the hints for one of another type.

import { fixOf } from "../../../core/errors/fix.js";
import { type Advice, isUnexpected, ParseError } from "../../../core/errors/parse-error.js";
import { hex } from "../../../core/errors/printable.js";
import { closest } from "../../../core/errors/suggest.js";
import type { Tokenizer } from "../../../core/tokenizer/tokenizer.js";
import { PLACEHOLDER } from "../../diagnosis/hints.js";
import { Site } from "../../diagnosis/site.js";
import { unquotedValue } from "../../text/recovery/index.js";
import { listOfBytes, offer, wantedFor } from "../errors.js";
import { duration, Form, formOf, timestamp } from "../json/well-known.js";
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
    // An item of a MessageSet may be written `[pkg.Item]`, for `[pkg.Item.message_set_extension]`.
    return (
      extensionOf(plan, inner, resolver) ??
      extensionOf(plan, `${inner}.message_set_extension`, resolver)
    );
  }
  return plan.spec.typeName === ANY ? contentField(plan, inner, resolver) : undefined;
}

/** Whether a name is `reserved` in a message. Such a field is skipped with no error. */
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
  const names = ["true", "false"];
  error.advise((isBool && offer(t, closest(t.text, names), error, names)) || typeAdvice(t, field));
  return error;
}

/** The advice for `data: [1, 2, 3]`, whose "[" is at an offset, if the field holds bytes. */
export function bytesAsList(t: Tokenizer, field: FieldPlan, start: number): Advice | undefined {
  const escaped = (bytes: number[]): string => bytes.map((byte) => `\\x${hex(byte, 2)}`).join("");
  const hint = 'bytes are a string and not a list of numbers; write them as in "\\x01\\x02"';
  return field.kind === Kind.Bytes ? listOfBytes(new Site(t, start), hint, escaped) : undefined;
}

function typeAdvice(t: Tokenizer, field: FieldPlan): Advice {
  const { type, message, enum: enumPlan } = field;
  const { kind, text } = t;
  const site = new Site(t, t.start);
  if (kind === "SYMBOL") return type === "string" ? { hintCause: "NO_QUOTES" } : {};
  if (kind === "IDENTIFIER" && /^(?:null|None|nil)$/.test(text)) {
    const fix = site.back(/\w+\s*:[ \t]*$/).rewrite("remove the field", /^\w+\s*:\s*\w+[,;]?/, "");
    return { hint: "there is no null; leave the field out", fix };
  }
  const form = formOf(type);
  if (kind === "STRING" && (form === Form.Timestamp || form === Form.Duration)) {
    const parts = (form === Form.Timestamp ? timestamp : duration)(`${t.value}`);
    const [seconds = "...", nanos] = Array.isArray(parts) ? parts : [undefined, "..."];
    const block = `{ seconds: ${seconds}${nanos ? ` nanos: ${nanos}` : ""} }`;
    const fix = Array.isArray(parts) ? fixOf("write it as a message", t, block) : undefined;
    return { hint: `text format has no string for it; write "${block}"`, fix };
  }
  if (message) {
    const isWrapper = /^google\.protobuf\.\w+Value$/.test(type) && message().field("value");
    if (!isWrapper) return { hint: 'put its fields between "{" and "}"' };
    const fix = fixOf("write it as a message", t, `{ value: ${text} }`);
    return { hint: 'a wrapper is written "{ value: ... }"', fix };
  }
  if (type === "string" || type === "bytes") {
    const inList = field.repeated && bytesAsList(t, field, site.back(/\[\s*$/).start);
    return inList || unquotedValue("a string needs quotes", site);
  }
  if (kind === "STRING") {
    if (/^.\$\{.*\}.$/.test(text)) return { hint: PLACEHOLDER };
    const what = enumPlan ? "an enum value" : type === "bool" ? "a bool" : "a number";
    const fix = site.rewrite("remove the quotes", /^(["'])([\w.+-]+)\1/, (_, __, word) => word);
    return { hint: `${what} is written without quotes`, fix };
  }
  if (type === "bool") {
    const meant = /^(?:yes|on)$/i.test(text) ? "true" : /^(?:no|off)$/i.test(text) && "false";
    return {
      hint: "write true or false",
      fix: meant ? fixOf(`write ${meant}`, t, meant) : undefined,
    };
  }
  if (type === "float" || type === "double") {
    if (kind !== "INTEGER") return {};
    const decimal = /^0x/i.test(text) ? `${t.value}` : text.replace(/^0+(?=.)/, "");
    const fix = fixOf("write it as a decimal", t, decimal);
    return { hint: "a float is decimal, with no leading 0 or 0x", fix };
  }
  if (kind !== "FLOAT") return {};
  const fix = Number.isSafeInteger(t.value)
    ? fixOf("write an integer", t, `${t.value}`)
    : undefined;
  return { hint: "an integer has no point, exponent or suffix", fix };
}
