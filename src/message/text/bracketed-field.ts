import { ANY, type FieldPlan, type MessagePlan, planField, type Resolver } from "../plan.js";
import { messageValuePlan } from "../values.js";
import { extensionOf, packAny, wirePlanOf } from "../wire/plan.js";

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
  const packed =
    plan.spec.typeName === ANY && resolver.type(inner.slice(inner.lastIndexOf("/") + 1));
  if (!packed) return undefined;
  const { type, kind, message } = messageValuePlan(packed.spec.typeName, () => wirePlanOf(packed));
  const store: FieldPlan["store"] = (any, content) => packAny(plan, any, inner, content);
  return planField({ name, number: 2, type, kind, message, store });
}
