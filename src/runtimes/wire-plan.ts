// Plans that encode each value as it is read, and build no message. So a text of any size takes
// little more memory than its binary form, and nothing depends on how a runtime holds a value.
import type { DescExtension, DescMessage, ScalarType } from "@bufbuild/protobuf";
import { type BinaryWriter, WireType } from "@bufbuild/protobuf/wire";
import {
  type FieldPlan,
  type FieldSpec,
  MessagePlan,
  planField,
  type Resolver,
  type Target,
} from "../message/plan.js";
import { type MapEntry, mapEntryPlan } from "../message/values.js";
import {
  type AnyField,
  isGroupLike,
  isRequired,
  registryResolver,
  scalarName,
  type TypeSource,
  valuePlan,
} from "./protobuf-es-descriptors.js";
import { Encoder } from "./wire-encoder.js";
import {
  hidesZero,
  isMessageSet,
  isZero,
  MessageSet,
  scalarOf,
  scalarWireType,
  wireTypeOf,
} from "./wire-format.js";

type Store = (encoder: Encoder, value: unknown) => void;

const plans = new WeakMap<DescMessage, MessagePlan>();
const extensionPlans = new WeakMap<DescExtension, FieldPlan>();

/** The plan for a message type, compiled on first use. What it builds is for `bytesOf`. */
export function wirePlanOf(type: DescMessage): MessagePlan {
  let plan = plans.get(type);
  if (!plan) {
    plan = new MessagePlan({
      typeName: type.typeName,
      fields: type.fields.map((field) => fieldSpec(field, field.name)),
      reserved: type.proto.reservedName,
      create: () => new Encoder() as unknown as Target,
      encode: bytesOf,
    });
    plans.set(type, plan);
  }
  return plan;
}

/** The binary form of what a wire plan has built. It can be taken once. */
export function bytesOf(target: unknown): Uint8Array {
  return (target as Encoder).finish();
}

/** Finds extensions and the types of Any values, as wire plans. */
export function wireResolverOf(types: TypeSource): Resolver {
  return registryResolver(types, wirePlanOf, (extension) => {
    const plan =
      extensionPlans.get(extension) ?? planField(fieldSpec(extension, `[${extension.typeName}]`));
    extensionPlans.set(extension, plan);
    return plan;
  });
}

function fieldSpec(field: AnyField, name: string): FieldSpec {
  const value = valuePlan(field, wirePlanOf);
  const store = storeOf(field) as unknown as FieldSpec["store"];
  if (field.fieldKind === "map") {
    return { ...mapEntryPlan(scalarName(field.mapKey), value), name, repeated: true, store };
  }
  return {
    ...value,
    name,
    alias: isGroupLike(field) ? field.message?.name : undefined,
    repeated: field.fieldKind === "list",
    oneof: field.oneof?.name,
    // Nothing is merged into an encoder, so it never has the field already.
    required: isRequired(field) ? () => false : undefined,
    store,
  };
}

function storeOf(field: AnyField): Store {
  const { number } = field;
  const write = valueWriter(scalarOf(field));
  const wireType = wireTypeOf(field);
  if (field.fieldKind === "map") {
    const writeKey = valueWriter(field.mapKey);
    const [keyType, valueType] = [field.mapKey, scalarOf(field)].map(scalarWireType);
    return (encoder, entry) => {
      const writer = encoder.field(number, wireType).fork();
      writeKey(writer.tag(1, keyType), (entry as MapEntry).key);
      write(writer.tag(2, valueType), (entry as MapEntry).value).join();
    };
  }
  if (field.kind === "extension" && isMessageSet(field.extendee)) {
    return (encoder, message) => {
      const writer = encoder.field(MessageSet.Item, WireType.StartGroup);
      writer.tag(MessageSet.TypeId, WireType.Varint).uint32(number);
      write(writer.tag(MessageSet.Message, WireType.LengthDelimited), message);
      writer.tag(MessageSet.Item, WireType.EndGroup);
    };
  }
  if (wireType === WireType.StartGroup) {
    return (encoder, group) =>
      encoder.field(number, wireType).raw(bytesOf(group)).tag(number, WireType.EndGroup);
  }
  if (field.fieldKind === "list" && field.packed) {
    return (encoder, value) => write(encoder.packed(number), value);
  }
  const skipsZero = hidesZero(field);
  return (encoder, value) => {
    if (!skipsZero || !isZero(value)) write(encoder.field(number, wireType), value);
  };
}

/** Writes a value with no tag: one of a scalar type, or else a message. */
function valueWriter(
  scalar: ScalarType | undefined,
): (writer: BinaryWriter, value: unknown) => BinaryWriter {
  if (scalar === undefined) return (writer, message) => writer.bytes(bytesOf(message));
  const method = scalarName(scalar);
  return (writer, value) => writer[method](value as never);
}
