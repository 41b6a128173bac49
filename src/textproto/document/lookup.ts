import { type Block, type Entry, listIn } from "./tree.js";

/** All values of the fields with a name, in order, with each list opened out into its items. */
export function valuesOf(block: Block, name: string): Entry[] {
  block.byName ??= new Map();
  let values = block.byName.get(name);
  if (!values) {
    values = occurrencesOf(block, name).flatMap((field) => listIn(field)?.entries ?? field);
    block.byName.set(name, values);
  }
  return values;
}

/** The fields with a name, each as it is written. */
export function occurrencesOf(block: Block, name: string): Entry[] {
  return block.entries.filter((entry) => entry.name === name);
}
