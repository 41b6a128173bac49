// The plans for scalars and map entries, which are the same in both runtimes.
import { Tokenizer } from "../tokenizer/tokenizer.js";
import { lazy, MessagePlan, type Target, type ValuePlan } from "./plan.js";

type Read = (t: Tokenizer) => unknown;

/** The plan for a scalar type. `convert` turns a 64-bit integer into the runtime's form of one. */
export function scalarPlan(type: string, convert?: (value: bigint) => unknown): ValuePlan {
  const read = readerOf(type);
  return { type, read: convert && type.endsWith("64") ? (t) => convert(read(t) as bigint) : read };
}

function readerOf(type: string): Read {
  switch (type) {
    case "string":
      return (t) => t.consumeString();
    case "bytes":
      return (t) => t.consumeByteString();
    case "bool":
      return (t) => t.consumeBoolean();
    case "float":
      return (t) => t.consumeFloat();
    case "double":
      return (t) => t.consumeDouble();
    case "uint32":
    case "fixed32":
      return (t) => t.consumeUInt32();
    case "uint64":
    case "fixed64":
      return (t) => t.consumeBigUInt64();
    default:
      return type.endsWith("64") ? (t) => t.consumeBigInt64() : (t) => t.consumeInt32();
  }
}

/** What the plan of a map's entries builds. */
export interface MapEntry {
  key: unknown;
  value: unknown;
}

/** The plan for the entries of a map field. A key or value that is left out has its zero value. */
export function mapEntryPlan(keyType: string, value: ValuePlan): ValuePlan {
  const key = scalarPlan(keyType);
  const type = `map<${keyType}, ${value.type}>`;
  const message = lazy(() => {
    const [zeroKey, zeroValue] = [zeroOf(key), zeroOf(value)];
    // A message that is left out is empty, which it cannot be if it has required fields.
    const required = value.message?.().required.length ? () => false : undefined;
    return new MessagePlan({
      typeName: type,
      create: () => ({ key: undefined, value: undefined }),
      fields: [
        {
          ...key,
          name: "key",
          store: (entry, given) => {
            entry.key = given;
          },
        },
        {
          ...value,
          name: "value",
          required,
          store: (entry, given) => {
            entry.value = given;
          },
        },
      ],
      finish(entry: Target) {
        entry.key ??= zeroKey();
        entry.value ??= zeroValue();
      },
    });
  });
  return { type, message };
}

function zeroOf({ type, read, enum: enumPlan, message }: ValuePlan): () => unknown {
  if (message) return () => message().spec.create();
  if (enumPlan) return () => enumPlan.values.values().next().value;
  return () => read?.(new Tokenizer(type === "string" || type === "bytes" ? '""' : "0"));
}
