// Giving entries new values while changing only what differs.
import {
  allOf,
  enumNameOf,
  fieldsIn,
  isMessage,
  type NewMessage,
  type NewValue,
} from "../textproto/values.js";
import { beside, type Editor, type Position } from "./editor.js";
import {
  type Given,
  givesMessage,
  keyOf,
  keyOfEntry,
  plainValue,
  readValue,
  Verbatim,
} from "./keys.js";
import { occurrencesOf, valuesOf } from "./lookup.js";
import { originsOf } from "./match.js";
import { type Block, type Entry, isQuoted, listIn, messageIn, print } from "./tree.js";

/** Gives an entry a value. */
export function updateValue(editor: Editor, entry: Entry, value: Given): void {
  const message = messageIn(entry);
  if (message && isMessage(value)) updateMessage(editor, message, value);
  else if (!holds(entry, value, editor.layout.lineEnd)) {
    if (listIn(entry)) entry.block.byName?.delete(entry.name);
    editor.replace(entry, value);
  }
}

/** Gives a field all its values. If it has none yet, they go at `place`. */
export function updateField(
  editor: Editor,
  place: Position,
  name: string,
  values: readonly Given[],
): void {
  const { block } = place;
  const { lineEnd } = editor.layout;
  const olds = [...valuesOf(block, name)];
  const isOneForOne = olds.length === 1 && values.length === 1;
  const oldValues = (): NewValue[] => olds.map((old) => readValue(old, lineEnd) as NewValue);
  let origins = isOneForOne ? [0] : originsOf(oldValues(), values.map(plainValue));
  // A list cannot hold both scalars and messages, so with both, an item's place is not used again.
  const kinds = new Set([...olds.map((old) => !!messageIn(old)), ...values.map(givesMessage)]);
  const isInPlace = (old: number | undefined, index: number): boolean =>
    old === index && !!messageIn(olds[old]) === givesMessage(values[index]);
  const isMixed = kinds.size > 1 && olds.some((old) => old.block.isList);
  const startsOver = isMixed && !(olds.length === values.length && origins.every(isInPlace));
  if (startsOver) origins = values.map(() => undefined);

  const kept = origins.filter((old) => old !== undefined);
  const places = kept.toSorted((a, b) => a - b).map((old) => olds[old]);
  const dropped = new Set(startsOver ? occurrencesOf(block, name) : olds);
  for (const entry of places) dropped.delete(entry);
  editor.rearrange(
    places,
    kept.map((old) => olds[old]),
  );

  // New values go in before the old ones go out, which would take the field's place with them.
  const [first = [...dropped][0]] = places;
  let next = first
    ? beside(first, "before")
    : occurrencesOf(block, name).length > 0
      ? endOfField(block, name)
      : place;
  let taken = 0;
  for (const [index, value] of values.entries()) {
    const entry = origins[index] === undefined ? editor.insert(next, name, value) : places[taken++];
    if (origins[index] !== undefined) updateValue(editor, entry, value);
    if (origins[index + 1] === undefined) next = beside(entry, "after");
  }
  const staysAsList = occurrencesOf(block, name).some(
    (field) => listIn(field) && !dropped.has(field),
  );
  if (values.length === 0 && !staysAsList) editor.insert(next, name, undefined);
  block.byName?.delete(name);
  for (const entry of [...dropped].reverse()) editor.remove(entry);
}

/** The place after the last value of a field, which is in its list if it has one. */
export function endOfField(block: Block, name: string): Position {
  const field = block.entries.findLast((entry) => entry.name === name);
  const list = field && listIn(field);
  return list
    ? { block: list, index: list.entries.length }
    : field
      ? beside(field, "after")
      : { block, index: block.entries.length };
}

function updateMessage(editor: Editor, block: Block, message: NewMessage): void {
  const fields = fieldsIn(message);
  const names = new Set(fields.map(([name]) => name));
  const dropped = block.entries.filter(({ name }) => !names.has(name));
  // A new field goes after the one that comes before it in the message.
  let previous: string | undefined;
  for (const [name, values] of fields) {
    const [only, ...more] = occurrencesOf(block, name);
    const anchor = only ? undefined : block.entries.findLast((entry) => entry.name === previous);
    if (only && more.length === 0 && !Array.isArray(values))
      updateValue(editor, only, values as NewValue);
    else
      updateField(
        editor,
        anchor ? beside(anchor, "after") : { block, index: 0 },
        name,
        allOf(values),
      );
    previous = name;
  }
  for (const entry of dropped.reverse()) editor.remove(entry);
}

function holds(entry: Entry, value: Given, lineEnd: string): boolean {
  if (value instanceof Verbatim) return print(entry.value) === value.text;
  if (typeof entry.value !== "string" || isMessage(value)) return false;
  // An enum value is asked for without quotes, and bytes with them.
  if (enumNameOf(value) !== undefined) return entry.value === enumNameOf(value);
  return (
    (isQuoted(entry) || !ArrayBuffer.isView(value)) && keyOfEntry(entry, lineEnd) === keyOf(value)
  );
}
