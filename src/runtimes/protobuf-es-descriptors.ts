// What protobuf-es's descriptors say, whatever is built from the values that are read.
import {
  type DescEnum,
  type DescExtension,
  type DescField,
  type DescMessage,
  type Registry,
  ScalarType,
} from "@bufbuild/protobuf";
import {
  type FieldPlan,
  lazy,
  type MessagePlan,
  type Resolver,
  type ValuePlan,
} from "../message/plan.js";
import { scalarPlan } from "../message/values.js";

/** A field of a message, or an extension of it. */
export type AnyField = DescField | DescExtension;

/** The name of a scalar type in a `.proto` file, which is also that of its wire method. */
export type ScalarName = Lowercase<keyof typeof ScalarType>;

/** The values of `google.protobuf.FeatureSet.FieldPresence`. */
export const enum Presence {
  Explicit = 1,
  Implicit,
  Required,
}

/** Whether a message is incomplete without a field. */
export function isRequired(field: AnyField): boolean {
  return (field.presence as number) === Presence.Required;
}

/** The name of a scalar type. */
export function scalarName(scalar: ScalarType): ScalarName {
  return ScalarType[scalar].toLowerCase() as ScalarName;
}

/** Whether a field's messages lie between two tags, and have no length before them. */
export function isDelimited(field: AnyField): boolean {
  return "delimitedEncoding" in field && field.delimitedEncoding;
}

/** Whether a field is a proto2 group, or would be one but for the edition. */
export function isGroupLike(field: AnyField): boolean {
  const { message, name, parent } = field;
  return isDelimited(field) && message?.name.toLowerCase() === name && message.parent === parent;
}

/** How to read a field's values. `asString` is for a 64-bit integer that is held as text. */
export function valuePlan(
  { message, enum: enumType, scalar }: AnyField,
  planOf: (desc: DescMessage) => MessagePlan,
  asString = false,
): ValuePlan {
  if (message) return { type: message.typeName, message: lazy(() => planOf(message)) };
  if (enumType) return enumPlan(enumType);
  return scalarPlan(scalarName(scalar as ScalarType), asString ? String : undefined);
}

function enumPlan({ typeName, values, open }: DescEnum): ValuePlan {
  const closed = open ? undefined : new Set(values.map(({ number }) => number));
  return {
    type: typeName,
    enum: { values: new Map(values.map(({ name, number }) => [name, number])), closed },
  };
}

/** The part of a registry that reading needs. */
export type TypeSource = Pick<Registry, "getMessage" | "getExtension" | typeof Symbol.iterator>;

/** Finds extensions and the types of Any values in a registry, and gives their plans. */
export function registryResolver(
  registry: TypeSource | undefined,
  planOf: (desc: DescMessage) => MessagePlan,
  extensionPlan: (extension: DescExtension) => FieldPlan,
): Resolver {
  const all = () => [...(registry ?? [])];
  return {
    extension({ spec }, name) {
      const extension = registry?.getExtension(name);
      return extension?.extendee.typeName === spec.typeName ? extensionPlan(extension) : undefined;
    },
    extensionNames: ({ spec }) =>
      all()
        .filter((desc) => desc.kind === "extension" && desc.extendee.typeName === spec.typeName)
        .map((desc) => desc.typeName),
    type(name) {
      const desc = registry?.getMessage(name);
      return desc && planOf(desc);
    },
    typeNames: () => all().flatMap((desc) => (desc.kind === "message" ? desc.typeName : [])),
    advice: registry
      ? "add it to the registry"
      : "pass a registry that has it, as the registry option",
  };
}
