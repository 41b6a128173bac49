import { keyOf, keyOfEntry } from "./keys.js";
import type { PathStep } from "./path.js";
import { type Block, type Entry, messageIn, valuesIn } from "./tree.js";

/** All values of the fields with a name, in order, with each list opened out into its items. */
export function valuesOf(block: Block, name: string): Entry[] {
  block.byName ??= new Map();
  let values = block.byName.get(name);
  if (!values) {
    values = occurrencesOf(block, name).flatMap(valuesIn);
    block.byName.set(name, values);
  }
  return values;
}

/** The fields with a name, each as it is written. */
export function occurrencesOf(block: Block, name: string): Entry[] {
  return block.entries.filter((entry) => entry.name === name);
}

/** The values that a step of a path stands for. */
export function chosenBy(block: Block, { name, choice }: PathStep, lineEnd: string): Entry[] {
  const values = valuesOf(block, name);
  if (choice === undefined) return values;
  if (typeof choice === "number") return values.slice(choice, choice + 1);
  const wanted = Object.entries(choice).map(([path, value]) => ({
    steps: path.split(".").map((inner) => ({ name: inner, choice: undefined })),
    key: keyOf(value),
  }));
  return values.filter((entry) => {
    const message = messageIn(entry);
    const has = ({ steps, key }: (typeof wanted)[number]): boolean =>
      allAt(message as Block, steps, lineEnd).some((held) => keyOfEntry(held, lineEnd) === key);
    return message && wanted.every(has);
  });
}

/** Every value that a path leads to, by way of every value of each field on it. */
export function allAt(root: Block, steps: readonly PathStep[], lineEnd: string): Entry[] {
  let [messages, entries]: [Block[], Entry[]] = [[root], []];
  for (const step of steps) {
    entries = messages.flatMap((message) => chosenBy(message, step, lineEnd));
    messages = entries.flatMap((entry) => messageIn(entry) ?? []);
  }
  return entries;
}
