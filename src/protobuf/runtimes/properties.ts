// Reading and setting the properties of messages, whose keys may be anything.

import { setOwn } from "../../core/util/objects.js";
import type { FieldSpec, Target } from "../message/plan.js";

/** Sets a key that comes from the input or a schema, and so may be `__proto__`. */
export function put(target: Target, key: string, value: unknown): void {
  if (key === "__proto__") setOwn(target, key, value);
  else target[key] = value;
}

/**
 * The value of a message's own property. An inherited one, such as `toString`, gives `undefined`.
 */
export function own(target: Target, key: string): unknown {
  return Object.hasOwn(target, key) ? (target[key] ?? undefined) : undefined;
}

/**
 * A new array, made without an array literal. Once many arrays from one literal have stayed alive,
 * V8 allocates all later ones in its old generation, and reading small files takes a third longer.
 */
export function listOf(...items: unknown[]): unknown[] {
  return items;
}

/**
 * The `store` of a repeated field. It replaces an empty array and does not push onto it. That array
 * may be frozen and shared, and a push would reserve room for 17 items where most lists have one.
 */
export function listStore(key: string): FieldSpec["store"] {
  return (target, value) => {
    const list = target[key] as unknown[] | undefined;
    if (list !== undefined && list.length > 0) list.push(value);
    else put(target, key, listOf(value));
  };
}
