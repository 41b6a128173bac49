// Reading and setting the properties of messages, whose keys may be anything.

import { setOwn } from "../../core/util/objects.js";
import type { FieldSpec, Target } from "../message/plan.js";

/** Sets a key that comes from the input or a schema, and so may be `__proto__`. */
export function put(target: Target, key: string, value: unknown): void {
  if (key === "__proto__") setOwn(target, key, value);
  else target[key] = value;
}

/** A message's own value for a key, which may also name something of its prototype. */
export function own(target: Target, key: string): unknown {
  return Object.hasOwn(target, key) ? (target[key] ?? undefined) : undefined;
}

/**
 * A new list. Once a program has kept many from one literal, V8 puts all later ones straight into
 * its old generation, and reading small files takes a third longer from then on.
 */
export function listOf(...items: unknown[]): unknown[] {
  return items;
}

/**
 * The `store` of a list. An empty list is replaced: it may be frozen and shared, and pushing onto
 * it would reserve room for 17 items where most lists have one.
 */
export function listStore(key: string): FieldSpec["store"] {
  return (target, value) => {
    const list = target[key] as unknown[] | undefined;
    if (list !== undefined && list.length > 0) list.push(value);
    else put(target, key, listOf(value));
  };
}
