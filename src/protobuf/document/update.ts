// Giving entries new values while changing only what differs.

import { addTo } from "../../core/util/objects.js";
import {
  allOf,
  enumNameOf,
  fieldsIn,
  isBytes,
  isMessage,
  type NewMessage,
  type NewValue,
} from "../text/stringify.js";
import { beside, type Editor, type Place } from "./editor.js";
import { occurrencesOf, valuesOf } from "./finder.js";
import { type Block, type Entry, isQuoted, listIn, messageIn, print } from "./tree.js";
import {
  fieldKeysOf,
  type Given,
  givesMessage,
  keyOf,
  keyOfEntry,
  plainValue,
  readValue,
  Verbatim,
} from "./values.js";

/** Gives an entry a value. */
export function updateValue(editor: Editor, entry: Entry, value: Given): void {
  const message = messageIn(entry);
  if (message && isMessage(value)) updateMessage(editor, message, value);
  else if (!holds(entry, value, editor.layout.lineEnd)) {
    if (listIn(entry)) entry.block.byName?.delete(entry.name);
    editor.replace(entry, value);
  }
}

/**
 * Makes `values` the only values of a field. If the field does not exist yet, it goes at `place`.
 */
export function updateField(
  editor: Editor,
  place: Place,
  name: string,
  values: readonly Given[],
): void {
  const { block } = place;
  const { lineEnd } = editor.layout;
  const olds = [...valuesOf(block, name)];
  const isOneForOne = olds.length === 1 && values.length === 1;
  const oldValues = (): NewValue[] => olds.map((old) => readValue(old, lineEnd) as NewValue);
  let origins = isOneForOne ? [0] : originsOf(oldValues(), values.map(plainValue));
  // A list cannot hold both scalars and messages. So if the field has a list, and its old and new
  // values include both kinds, it is written afresh, unless each value keeps its place and its
  // kind.
  const kinds = new Set([...olds.map((old) => !!messageIn(old)), ...values.map(givesMessage)]);
  const isInPlace = (old: number | undefined, index: number): boolean =>
    old === index && !!messageIn(olds[old]) === givesMessage(values[index]);
  const isMixed = kinds.size > 1 && olds.some((old) => old.block.isList);
  const startsOver = isMixed && !(olds.length === values.length && origins.every(isInPlace));
  if (startsOver) origins = values.map(() => undefined);

  const kept = origins.filter((old) => old !== undefined);
  const sources = kept.map((old) => olds[old]);
  const places = kept.toSorted((a, b) => a - b).map((old) => olds[old]);
  const dropped = new Set(startsOver ? occurrencesOf(block, name) : olds);
  for (const entry of places) dropped.delete(entry);
  editor.rearrange(places, sources);

  // The new values are inserted first and the old ones removed last, since the old ones mark where
  // the field stands in its message.
  const [first = [...dropped][0]] = places;
  let next = first ? beside(first, "before") : endOfField(block, name, place.index);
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

/**
 * The place after a field's last value, which is inside the list if that value is in one. If the
 * field does not exist, it is the place at `index`.
 */
export function endOfField(block: Block, name: string, index = block.entries.length): Place {
  const field = block.entries.findLast((entry) => entry.name === name);
  if (!field) return { block, index };
  const list = listIn(field);
  return list ? { block: list, index: list.entries.length } : beside(field, "after");
}

function updateMessage(editor: Editor, block: Block, message: NewMessage): void {
  const fields = fieldsIn(message);
  const names = new Set(fields.map(([name]) => name));
  const dropped = block.entries.filter(({ name }) => !names.has(name));
  // A new field goes after the field that precedes it in `message`.
  let previous: string | undefined;
  for (const [name, values] of fields) {
    const [only, ...more] = occurrencesOf(block, name);
    const anchor = only ? undefined : block.entries.findLast((entry) => entry.name === previous);
    const place = anchor ? beside(anchor, "after") : { block, index: 0 };
    const isSingle = only && more.length === 0 && !Array.isArray(values);
    if (isSingle) updateValue(editor, only, values as NewValue);
    else updateField(editor, place, name, allOf(values));
    previous = name;
  }
  for (const entry of dropped.reverse()) editor.remove(entry);
}

function holds(entry: Entry, value: Given, lineEnd: string): boolean {
  if (value instanceof Verbatim) return print(entry.value) === value.text;
  if (typeof entry.value !== "string" || isMessage(value)) return false;
  // `keyOf` ignores quotes, but here they matter: the text `"A"` does not hold the enum value `A`, and
  // the text `A` does not hold bytes.
  if (enumNameOf(value) !== undefined) return entry.value === enumNameOf(value);
  if (isBytes(value) && !isQuoted(entry)) return false;
  return keyOfEntry(entry, lineEnd) === keyOf(value);
}

/** For each new value, the index of the old value that it is paired with, if there is one. */
type Origins = (number | undefined)[];

/**
 * Pairs a field's new values with its old ones, so that each can take over the place, comments and
 * spelling of the old value that it came from. Equal values are paired first, and then messages
 * that are alike. The rest are paired by position: from `1, 2, 3` to `1, 9, 3`, `9` replaces `2`.
 */
function originsOf(olds: readonly NewValue[], news: readonly NewValue[]): Origins {
  const origins: Origins = news.map(() => undefined);
  const free = new Set(olds.keys());
  function pair(index: number, old: number | undefined): void {
    if (old !== undefined && origins[index] === undefined && free.delete(old)) origins[index] = old;
  }
  const [oldKeys, newKeys] = [olds, news].map((values) => values.map((value) => keyOf(value)));
  pairEqual(oldKeys, newKeys, free, pair);
  pairAlike(olds, news, origins, free, pair);
  for (const index of news.keys()) {
    const previous = index === 0 ? -1 : origins[index - 1];
    if (previous !== undefined) pair(index, previous + 1);
  }
  return origins;
}

type Pair = (index: number, old: number | undefined) => void;

function pairEqual(olds: string[], news: string[], free: Set<number>, pair: Pair): void {
  // Pair the common prefix and the common suffix first. That tells equal values apart: from
  // `1, 2, 1` to `2, 1`, it is the last `1` that stays.
  const shift = olds.length - news.length;
  let [start, end] = [0, news.length];
  for (; start < end && olds[start] === news[start]; start++) pair(start, start);
  for (; end > start && end + shift > start && olds[end - 1 + shift] === news[end - 1]; end--) {
    pair(end - 1, end - 1 + shift);
  }
  // If the number of values is unchanged, pair equal values that have the same index.
  const stayed = new Set<number>();
  for (let index = start; shift === 0 && index < end; index++) {
    if (olds[index] !== news[index]) continue;
    stayed.add(index);
    pair(index, index);
  }
  const byKey = new Map<string, number[]>();
  for (const old of [...free].reverse()) addTo(byKey, olds[old], old);
  for (let index = start; index < end; index++) {
    if (!stayed.has(index)) pair(index, byKey.get(news[index])?.pop());
  }
}

/**
 * Pairs new messages with the old ones that they resemble, the best matches first. The two must
 * share a field, with its values, that no other free old message has. Either that field is the old
 * message's first, such as its `name`, or the new message has at least half of the old one's
 * fields.
 */
function pairAlike(
  olds: readonly NewValue[],
  news: readonly NewValue[],
  origins: Origins,
  free: Set<number>,
  pair: Pair,
): void {
  const keysOf = (value: NewValue): string[] => (isMessage(value) ? fieldKeysOf(value) : []);
  const oldKeys = new Map([...free].map((old) => [old, keysOf(olds[old])]));
  const holders = new Map<string, number[]>();
  for (const [old, keys] of oldKeys) for (const key of keys) addTo(holders, key, old);
  const isUnique = (key: string): boolean => holders.get(key)?.length === 1;
  const likenesses: { index: number; old: number; score: number }[] = [];
  for (const [index, value] of news.entries()) {
    const keys = new Set(origins[index] === undefined ? keysOf(value) : []);
    const sole = [...keys].filter(isUnique).flatMap((key) => holders.get(key) as number[]);
    for (const old of new Set(sole)) {
      const own = oldKeys.get(old) as string[];
      const share = own.filter((key) => keys.has(key)).length / own.length;
      const isNamesake = keys.has(own[0]) && isUnique(own[0]);
      if (isNamesake || share >= 0.5) {
        likenesses.push({ index, old, score: share + (isNamesake ? 1 : 0) });
      }
    }
  }
  for (const { index, old } of likenesses.sort((a, b) => b.score - a.score)) pair(index, old);
}
