import { tokenize } from "lookingat";
import * as dialects from "lookingat/dialects";
import { contendersFor } from "./contenders.js";
import { loadSets, shuffled } from "./inputs.js";
import { median, printTable } from "./report.js";

const ROUNDS = 21;
const SAMPLE_MS = 25;

const fasterPeer = (speed, form = "") =>
  Math.max(speed[`protobuf-es's own${form}`], speed[`protobufjs's own${form}`]);
const RATIOS = {
  "`fromText`, protobuf-es / faster peer": (speed) =>
    speed["fromText, protobuf-es"] / fasterPeer(speed),
  "`fromText`, protobufjs / faster peer": (speed) =>
    speed["fromText, protobufjs"] / fasterPeer(speed),
  "`fromJsonString`, protobuf-es / faster peer": (speed) =>
    speed["fromJsonString, protobuf-es"] / fasterPeer(speed, ", JSON"),
  "`fromJsonString`, protobufjs / faster peer": (speed) =>
    speed["fromJsonString, protobufjs"] / fasterPeer(speed, ", JSON"),
  "`nextToken` / chevrotain": (speed) => speed.nextToken / speed.chevrotain,
  "rule table / moo": (speed) => speed["rule table"] / speed.moo,
  "`parse` / `JSON.parse`": (speed) => speed.parse / speed["JSON.parse"],
  "`format` / `parse`": (speed) => speed.format / speed.parse,
  "chunked time / whole time": (speed) => speed.parse / speed["parse, chunked"],
};

/** A real process uses more than one dialect, which changes what the engine can optimise. */
function useEveryDialect() {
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

/** Times every contender on every set, taking turns, and prints speeds and ratios. */
export function throughput(corpus) {
  useEveryDialect();
  const sets = loadSets(corpus).map((set) => ({ ...set, work: contendersFor(set) }));
  const names = Object.keys(sets[0].work);
  for (const { work, texts } of sets) for (const name of names) sample(work[name], texts);

  const speeds = sets.map(({ work, texts }) => {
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
  const setNames = sets.map((set) => set.name);
  printTable(
    ["MB/s", ...setNames],
    names.map((name) => [
      name,
      ...speeds.map((speed) => speed[name].toFixed(speed[name] < 20 ? 1 : 0)),
    ]),
  );
  printTable(
    ["Ratio", ...setNames, "geometric mean"],
    Object.entries(RATIOS).map(([name, ratio]) => {
      const values = speeds.map(ratio);
      const mean = values.reduce((a, b) => a * b) ** (1 / values.length);
      return [name, ...[...values, mean].map((value) => value.toFixed(value < 2 ? 2 : 1))];
    }),
  );
}
