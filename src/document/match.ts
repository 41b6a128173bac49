// When a field gets new values, each should take the place, comments and spelling of the old one
// that it is, or was made from.
import { isMessage, type NewValue } from "../textproto/values.js";
import { fieldKeysOf, keyOf } from "./keys.js";

/** For each new value, the index of its old one, if it has one. */
type Origins = (number | undefined)[];

/** Pairs equal values, then messages that are alike, then what is left by its place. */
export function originsOf(olds: readonly NewValue[], news: readonly NewValue[]): Origins {
  const origins: Origins = news.map(() => undefined);
  const free = new Set(olds.keys());
  function pair(index: number, old: number | undefined): void {
    if (old !== undefined && origins[index] === undefined && free.delete(old)) origins[index] = old;
  }
  pairEqual(olds.map(keyOf), news.map(keyOf), free, pair);
  pairAlike(olds, news, origins, free, pair);
  for (const index of news.keys()) {
    const previous = index === 0 ? -1 : origins[index - 1];
    if (previous !== undefined) pair(index, previous + 1);
  }
  return origins;
}

type Pair = (index: number, old: number | undefined) => void;

function pairEqual(olds: string[], news: string[], free: Set<number>, pair: Pair): void {
  // Of values that occur twice, the ends that have not changed show which is which.
  const shift = olds.length - news.length;
  let [start, end] = [0, news.length];
  for (; start < end && olds[start] === news[start]; start++) pair(start, start);
  for (; end > start && end + shift > start && olds[end - 1 + shift] === news[end - 1]; end--) {
    pair(end - 1, end - 1 + shift);
  }
  // With no more or fewer, a value that is where it was has not moved.
  const stayed = new Set<number>();
  for (let index = start; shift === 0 && index < end; index++) {
    if (olds[index] === news[index]) pair(index, stayed.add(index) && index);
  }
  const byKey = grouped([...free].reverse(), (old) => [olds[old]]);
  for (let index = start; index < end; index++) {
    if (!stayed.has(index)) pair(index, byKey.get(news[index])?.pop());
  }
}

/** Two messages are alike if they alone share the old one's first field, or most of its fields. */
function pairAlike(
  olds: readonly NewValue[],
  news: readonly NewValue[],
  origins: Origins,
  free: Set<number>,
  pair: Pair,
): void {
  const keysOf = (value: NewValue): string[] => (isMessage(value) ? fieldKeysOf(value) : []);
  const oldKeys = new Map([...free].map((old) => [old, keysOf(olds[old])]));
  const holders = grouped([...free], (old) => oldKeys.get(old) ?? []);
  const likenesses: { index: number; old: number; score: number }[] = [];
  for (const [index, value] of news.entries()) {
    const keys = new Set(origins[index] === undefined ? keysOf(value) : []);
    const sole = [...keys].flatMap(
      (key) => (holders.get(key)?.length === 1 && holders.get(key)) || [],
    );
    for (const old of new Set(sole)) {
      const own = oldKeys.get(old) as string[];
      const share = own.filter((key) => keys.has(key)).length / own.length;
      const isNamesake = keys.has(own[0]) && holders.get(own[0])?.length === 1;
      if (isNamesake || share >= 0.5)
        likenesses.push({ index, old, score: share + (isNamesake ? 1 : 0) });
    }
  }
  for (const { index, old } of likenesses.sort((a, b) => b.score - a.score)) pair(index, old);
}

function grouped(indexes: number[], keysOf: (index: number) => string[]): Map<string, number[]> {
  const groups = new Map<string, number[]>();
  for (const index of indexes) {
    for (const key of keysOf(index)) groups.get(key)?.push(index) ?? groups.set(key, [index]);
  }
  return groups;
}
