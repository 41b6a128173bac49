import { ANY, type FieldPlan, type MessagePlan, type Resolver } from "../plan.js";
import { contentField, extensionOf } from "../wire/plan.js";

/** The field that a name in brackets stands for: an extension, or the content of an Any. */
export function bracketedField(
  plan: MessagePlan,
  name: string,
  resolver: Resolver,
): FieldPlan | undefined {
  if (!name.startsWith("[")) return undefined;
  const inner = name.slice(1, -1);
  if (!inner.includes("/")) {
    // An item of a MessageSet may go by the name of its type.
    return (
      extensionOf(plan, inner, resolver) ??
      extensionOf(plan, `${inner}.message_set_extension`, resolver)
    );
  }
  return plan.spec.typeName === ANY ? contentField(plan, inner, resolver) : undefined;
}
