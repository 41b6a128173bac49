// Plans that encode each value as it is read, and build no message. They serve the content of an
// Any, and the command, where a text of any size takes little more memory than its binary form.
import { onceEach } from "../../../core/util/caches.js";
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
} from "../plan.js";
import { converted, isMap, type MapEntry, mapEntryPlan, messageValuePlan } from "../values.js";
import { Encoder, MessageSet, WireType } from "./writer.js";

type Store = (encoder: Encoder, value: never) => void;
type Write = (out: Encoder, value: never) => Encoder;

/**
 * Turns a runtime's plan into one that reads the same fields but encodes them. `bytesOf` gives the
 * result.
 */
export const wirePlanOf: (plan: MessagePlan) => MessagePlan = /* @__PURE__ */ onceEach(
  ({ spec }) =>
    new MessagePlan({
      ...spec,
      fields: spec.fields.map(wireField),
      create: Encoder.take as unknown as () => Target,
      finish: undefined,
      isWire: true,
    }),
);

const wireExtension = /* @__PURE__ */ onceEach((field: FieldPlan) => planField(wireField(field)));

/** The binary form of what a wire plan has built. It can be taken once. */
export function bytesOf(target: unknown): Uint8Array {
  return (target as Encoder).finish();
}

/**
 * The extension of a message with a name. If the message's plan encodes, so does the extension's.
 */
export function extensionOf(
  plan: MessagePlan,
  name: string,
  resolver: Resolver,
): FieldPlan | undefined {
  const field = resolver.extension(plan, name);
  return field && plan.spec.isWire ? wireExtension(field) : field;
}

/** The field that stands for the content of an Any, if the type at its URL is known. */
export function contentField(
  any: MessagePlan,
  url: string,
  resolver: Resolver,
): FieldPlan | undefined {
  const packed = resolver.type(url.slice(url.lastIndexOf("/") + 1));
  if (!packed) return undefined;
  const [typeUrl, value] = any.fields;
  function store(target: Target, content: unknown): void {
    typeUrl.store(target, url);
    if (!any.spec.isWire) value.store(target, converted(value, bytesOf(content)));
    else if (!(content as Encoder).isEmpty()) {
      const out = (target as unknown as Encoder).field(value.number, WireType.LengthDelimited);
      (content as Encoder).finishInto(out, true);
    }
  }
  const { type, kind, message } = messageValuePlan(packed.spec.typeName, () => wirePlanOf(packed));
  return planField({ name: `[${url}]`, number: value.number, type, kind, message, store });
}

/** Turns a field into one that reads the same values, but stores them into an `Encoder`. */
export function wireField(field: FieldSpec): FieldSpec {
  return {
    ...field,
    ...wireValue(field),
    // `required` asks whether the target of a merge has the field already. An encoder never has.
    required: field.required && (() => false),
    reopen: undefined,
    clear: undefined,
    store: storeOf(field) as unknown as FieldSpec["store"],
  };
}

function wireValue({ type, kind, enum: enumPlan, message }: ValuePlan): ValuePlan {
  if (!message) return { type, kind, enum: enumPlan, convert: undefined };
  if (!isMap(type)) return messageValuePlan(type, () => wirePlanOf(message()));
  const [key, value] = message().fields;
  return mapEntryPlan(key.type, wireValue(value));
}

function storeOf(field: FieldSpec): Store {
  const { number } = field;
  if (field.message && isMap(field.type)) return entryStore(number, field.message());
  const [wireType, write] = layoutOf(field);
  switch (field.encoding) {
    case Encoding.Packed:
      return (encoder, value) => write(encoder.packed(number), value);
    case Encoding.Implicit:
      return (encoder, value) => isZero(value) || write(encoder.field(number, wireType), value);
    case Encoding.Group:
      return (encoder, group: Encoder) => {
        const writer = encoder.field(number, WireType.StartGroup);
        group.finishInto(writer, false).tag(number, WireType.EndGroup);
      };
    case Encoding.MessageSetItem:
      return (encoder, message) => {
        const writer = encoder.field(MessageSet.Item, WireType.StartGroup);
        writer.tag(MessageSet.TypeId, WireType.Varint).varint(number);
        write(writer.tag(MessageSet.Message, wireType), message);
        writer.tag(MessageSet.Item, WireType.EndGroup);
      };
    default:
      return (encoder, value) => write(encoder.field(number, wireType), value);
  }
}

function entryStore(number: number, { fields }: MessagePlan): Store {
  const [storeKey, storeValue] = fields.map(storeOf);
  return (encoder, { key, value }: MapEntry) => {
    const entry = Encoder.take();
    storeKey(entry, key as never);
    storeValue(entry, value as never);
    entry.finishInto(encoder.field(number, WireType.LengthDelimited), true);
  };
}

/** The wire type of one value, and how to write it after its tag. */
function layoutOf({ type, kind, enum: enumPlan, message }: ValuePlan): [WireType, Write] {
  if (message) {
    return [WireType.LengthDelimited, (out, value: Encoder) => value.finishInto(out, true)];
  }
  switch (enumPlan ? "int32" : kind === Kind.Bytes ? "bytes" : type) {
    case "string":
      return [WireType.LengthDelimited, (out, value) => out.string(value)];
    case "bytes":
      return [WireType.LengthDelimited, (out, value) => out.bytes(value)];
    case "float":
      return [WireType.Bit32, (out, value) => out.float(value)];
    case "double":
      return [WireType.Bit64, (out, value) => out.double(value)];
    case "fixed32":
    case "sfixed32":
      return [WireType.Bit32, (out, value) => out.fixed32(value)];
    case "fixed64":
    case "sfixed64":
      return [WireType.Bit64, (out, value) => out.fixed64(value)];
    case "sint32":
    case "sint64":
      return [WireType.Varint, (out, value) => out.zigzag(value)];
    case "bool":
      return [WireType.Varint, (out, value) => out.varint(value ? 1 : 0)];
    default:
      return [WireType.Varint, (out, value) => out.varint(value)];
  }
}

/** Whether a scalar is the zero of its type, which -0 is not. */
export function isZero(value: unknown): boolean {
  if (typeof value === "number") return Object.is(value, 0);
  return value instanceof Uint8Array ? value.length === 0 : !value;
}
