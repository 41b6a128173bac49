import { ANY, type FieldPlan, type MessagePlan, type Resolver } from "../plan.js";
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
    // An item of a MessageSet may go by the name of its type.
    return (
      extensionOf(plan, inner, resolver) ??
      extensionOf(plan, `${inner}.message_set_extension`, resolver)
    );
  }
  return plan.spec.typeName === ANY ? contentField(plan, inner, resolver) : undefined;
}
