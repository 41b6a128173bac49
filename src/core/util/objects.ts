// Making plain objects, setting their keys, and grouping items.

/** Sets a property as data, even if it is called `__proto__` or the prototype's is frozen. */
export function setOwn(target: object, key: string, value: unknown): void {
  Object.defineProperty(target, key, {
    value,
    writable: true,
    enumerable: true,
    configurable: true,
  });
}

/** The one copy of a text that the engine keeps for keys, which it compares by address. */
export function asKey(text: string): string {
  return Object.keys({ __proto__: null, [text]: 0 })[0];
}

/**
 * Makes a function the constructor of plain objects, or of those with another prototype. Once a
 * program has kept many objects from one literal, V8 puts all later ones straight into its old
 * generation, which is slow. It keeps no such score for a constructor.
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

/** Adds an item to the list of a key, which it starts if there is none. */
export function addTo<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}

/** Some items in groups that have the same key, in the order that the keys first come. */
export function groupsOf<Item>(items: readonly Item[], keyOf: (item: Item) => string): Item[][] {
  const groups = new Map<string, Item[]>();
  for (const item of items) addTo(groups, keyOf(item), item);
  return [...groups.values()];
}
