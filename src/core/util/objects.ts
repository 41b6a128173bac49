// Making plain objects, setting their keys, and grouping items.

/**
 * Defines an own property. Unlike an assignment, this works even if the key is `__proto__`, or
 * names a property of a frozen prototype.
 */
export function setOwn(target: object, key: string, value: unknown): void {
  Object.defineProperty(target, key, {
    value,
    writable: true,
    enumerable: true,
    configurable: true,
  });
}

/**
 * Interns a string: gives the copy that the engine uses as a property key. The engine compares such
 * copies by address, which is faster than by their characters.
 */
export function asKey(text: string): string {
  return Object.keys({ __proto__: null, [text]: 0 })[0];
}

/**
 * Makes a function the constructor of plain objects, or of objects with the given prototype.
 *
 * This is for speed. Once many objects from one object literal have stayed alive, V8 allocates all
 * later ones from that literal in its old generation, which is slow. It does not do so for objects
 * that a constructor makes.
 */
export function asConstructor<Args extends unknown[]>(
  construct: (this: Record<string, unknown>, ...args: Args) => void,
  prototype: object = Object.prototype,
): new (
  ...args: Args
) => Record<string, unknown> {
  construct.prototype = prototype;
  return construct as never;
}

/** Adds an item to the list that a map has for a key. If there is no list yet, it makes one. */
export function addTo<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}

/** Groups the items that have the same key. The groups are in the order of their first items. */
export function groupsOf<Item>(items: readonly Item[], keyOf: (item: Item) => string): Item[][] {
  const groups = new Map<string, Item[]>();
  for (const item of items) addTo(groups, keyOf(item), item);
  return [...groups.values()];
}
