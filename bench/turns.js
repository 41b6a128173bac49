// How speeds are taken: contenders take turns in one process.
import { tokenize } from "lookingat";
import * as dialects from "lookingat/dialects";
import { median } from "../scripts/support/report.js";
import { shuffled } from "./inputs.js";

const ROUNDS = 21;
const SAMPLE_MS = 25;

/** A real process uses more than one dialect, which changes what the engine can optimise. */
export function useEveryDialect() {
  const { json, lenientJson, cmake, xpath, grammar, prose, words } = dialects;
  const text = '{"a": [1, 2.5, "é"]} f(x) %a := ~b 2024-01-02\n'.repeat(2000);
  for (const dialect of [json, lenientJson, cmake, xpath, grammar, prose, words()]) {
    Array.from(tokenize(text, { dialect }));
  }
}

/** The milliseconds that one pass over the texts takes. */
function sample(work, texts) {
  const start = performance.now();
  let passes = 0;
  do {
    texts.forEach(work);
    passes++;
  } while (performance.now() - start < SAMPLE_MS);
  return (performance.now() - start) / passes;
}

/** For each `{ work, texts }`, the median MB/s of each function in `work`, by its name. */
export function speedsOf(sets) {
  for (const { work, texts } of sets) for (const run of Object.values(work)) sample(run, texts);
  return sets.map(({ work, texts }) => {
    const names = Object.keys(work);
    const megabytes = Buffer.byteLength(texts.join("")) / 1e6;
    const times = Object.fromEntries(names.map((name) => [name, []]));
    for (let round = 0; round < ROUNDS; round++) {
      // In another order each time, so that none always pays for the same one's garbage.
      for (const name of shuffled(names)) times[name].push(sample(work[name], texts));
    }
    return Object.fromEntries(
      names.map((name) => [name, (1000 * megabytes) / median(times[name])]),
    );
  });
}
