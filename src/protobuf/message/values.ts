// The plans for scalars and map entries, which are the same in both runtimes.
import type { Cursor } from "../../core/tokenizer/dialect.js";
import { toFloat32 } from "../../core/tokenizer/float32.js";
import { lazy } from "../../core/util/caches.js";
import {
  type EnumPlan,
  type FieldSpec,
  Kind,
  MessagePlan,
  type Target,
  type ValuePlan,
} from "./plan.js";

const KINDS: Record<string, Kind> = {
  uint32: Kind.UInt32,
  fixed32: Kind.UInt32,
  int64: Kind.Int64,
  sint64: Kind.Int64,
  sfixed64: Kind.Int64,
  uint64: Kind.UInt64,
  fixed64: Kind.UInt64,
  float: Kind.Float,
  double: Kind.Double,
  bool: Kind.Bool,
  string: Kind.String,
  bytes: Kind.Bytes,
};

/** The plan for a scalar type. `toLong` gives a 64-bit integer the runtime's form. */
export function scalarPlan(type: string, toLong?: (value: number | bigint) => unknown): ValuePlan {
  const convert = type.endsWith("64") ? toLong : undefined;
  return { type, kind: KINDS[type] ?? Kind.Int32, convert };
}

/** The plan for the values of an enum, of which `jsonValues` have other names in JSON. */
export function enumValuePlan(
  type: string,
  values: EnumPlan["values"],
  isOpen: boolean,
  jsonValues: EnumPlan["jsonValues"] = new Map(),
): ValuePlan {
  const closed = isOpen ? undefined : new Set(values.values());
  return { type, kind: Kind.Enum, enum: { values, jsonValues, closed } };
}

/** The plan for the values of a message type, which is compiled when the first is read. */
export function messageValuePlan(type: string, planOf: () => MessagePlan): ValuePlan {
  return { type, kind: Kind.Message, message: lazy(planOf) };
}

/** A scalar as the runtime holds it. */
export function converted({ convert }: ValuePlan, value: unknown): unknown {
  return convert ? convert(value as never) : value;
}

/** The number of an enum's value, by its name or by a number that the enum allows. */
export function enumNumber(
  { values, closed }: EnumPlan,
  given: string | number,
): number | undefined {
  if (typeof given === "string") return values.get(given);
  return !closed || closed.has(given) ? given : undefined;
}

/** For the fast lanes: the value of a number token, if the type holds it. An integer must be exact. */
export function numberFor({ kind }: ValuePlan, token: Cursor, number: number): number | undefined {
  if (kind === Kind.Float) return toFloat32(number, token);
  if (kind === Kind.Double) return number;
  // Text format and JSON differ on which types take -0, so that is left to their own readers.
  if (token.kind !== "INTEGER" || Object.is(number, -0)) return undefined;
  if (kind === Kind.Int32) return (number | 0) === number ? number | 0 : undefined;
  if (kind === Kind.UInt32) return number >>> 0 === number ? number >>> 0 : undefined;
  return kind === Kind.Int64 || (kind === Kind.UInt64 && number >= 0) ? number : undefined;
}

/** What the plan of a map's entries builds. */
export interface MapEntry {
  key: unknown;
  value: unknown;
}

/** Whether a type's name is that of the entries of a map. */
export function isMap(type: string): boolean {
  return type.startsWith("map<");
}

/** The plan for the entries of a map field. A key or value that is left out has its zero value. */
export function mapEntryPlan(keyType: string, value: ValuePlan): ValuePlan {
  const key = scalarPlan(keyType);
  const typeName = `map<${keyType}, ${value.type}>`;
  return messageValuePlan(typeName, () => {
    // A message that is left out is empty, which it cannot be if it has required fields.
    const required = value.message?.().required.length ? () => false : undefined;
    const fields: FieldSpec[] = [
      { ...key, name: "key", number: 1, store: storeKey },
      { ...value, name: "value", number: 2, required, store: storeValue },
    ];
    function finish(entry: Target): void {
      entry.key ??= zeroOf(key);
      entry.value ??= zeroOf(value);
    }
    const create = (): Target => ({ key: undefined, value: undefined });
    return new MessagePlan({ typeName, fields, create, finish });
  });
}

function storeKey(entry: Target, key: unknown): void {
  entry.key = key;
}

function storeValue(entry: Target, value: unknown): void {
  entry.value = value;
}

function zeroOf(plan: ValuePlan): unknown {
  if (plan.message) return plan.message().spec.create();
  if (plan.enum) return plan.enum.values.values().next().value;
  if (plan.kind === Kind.Bytes) return converted(plan, new Uint8Array());
  return plan.kind === Kind.String ? "" : plan.kind === Kind.Bool ? false : converted(plan, 0);
}
