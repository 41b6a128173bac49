import {
  ANY,
  type FieldPlan,
  type MessagePlan,
  planField,
  type Resolver,
  type Target,
} from "./plan.js";

/**
 * The field that a name in brackets stands for: an extension, or the content of an Any. `guard`
 * runs the runtime's encoder.
 */
export function bracketedField(
  plan: MessagePlan,
  name: string,
  resolver: Resolver,
  guard: (encode: () => unknown) => unknown,
): FieldPlan | undefined {
  if (!name.startsWith("[")) return undefined;
  const inner = name.slice(1, -1);
  if (!inner.includes("/")) {
    // An item of a MessageSet may go by the name of its type.
    return (
      resolver.extension(plan, inner) ?? resolver.extension(plan, `${inner}.message_set_extension`)
    );
  }
  const packed =
    plan.spec.typeName === ANY && resolver.type(inner.slice(inner.lastIndexOf("/") + 1));
  if (!packed) return undefined;
  const [typeUrl, value] = plan.fields;
  const store = (any: Target, message: unknown): void => {
    typeUrl.store(any, inner);
    value.store(
      any,
      guard(() => packed.spec.encode?.(message as Target)),
    );
  };
  return planField({ name, type: packed.spec.typeName, message: () => packed, store });
}
