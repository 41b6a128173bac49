/** Makes a function that calls `make` the first time only. */
export function lazy<Value>(make: () => Value): () => Value {
  let value: Value | undefined;
  return () => {
    value ??= make();
    return value;
  };
}

/** Makes a function that calls `make` once for each object. */
export function onceEach<Key extends object, Value>(
  make: (key: Key) => Value,
): (key: Key) => Value {
  const made = new WeakMap<Key, Value>();
  return (key) => {
    let value = made.get(key);
    if (value === undefined) {
      value = make(key);
      made.set(key, value);
    }
    return value;
  };
}

const MOST_MISSES = 10_000;

/**
 * Remembers what `make` gives for each key, or what it throws. An input can ask for any number of
 * names that do not exist, so at most `MOST_MISSES` keys that give `undefined` are remembered.
 */
export function memo<Value>(make: (key: string) => Value): (key: string) => Value {
  const known = new Map<string, { value: Value } | { error: unknown }>();
  let misses = 0;
  return (key) => {
    let outcome = known.get(key);
    if (!outcome) {
      try {
        outcome = { value: make(key) };
      } catch (error) {
        outcome = { error };
      }
      const isMiss = "value" in outcome && outcome.value === undefined;
      if (!isMiss || ++misses <= MOST_MISSES) known.set(key, outcome);
    }
    if ("error" in outcome) throw outcome.error;
    return outcome.value;
  };
}
