/** Remembers what `make` gives for each key, or what it throws. */
export function memo<Value>(make: (key: string) => Value): (key: string) => Value {
  const known = new Map<string, { value: Value } | { error: unknown }>();
  return (key) => {
    let outcome = known.get(key);
    try {
      outcome ??= { value: make(key) };
    } catch (error) {
      outcome = { error };
    }
    known.set(key, outcome);
    if ("error" in outcome) throw outcome.error;
    return outcome.value;
  };
}
