import { contendersFor } from "./contenders.js";
import { loadSets } from "./inputs.js";
import { geometricMean, printTable } from "./report.js";
import { speedsOf, useEveryDialect } from "./turns.js";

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

/** Times every contender on every set, taking turns, and prints speeds and ratios. */
export function throughput(corpus) {
  useEveryDialect();
  const sets = loadSets(corpus).map((set) => ({ ...set, work: contendersFor(set) }));
  const names = Object.keys(sets[0].work);
  const speeds = speedsOf(sets);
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
      const mean = geometricMean(values);
      return [name, ...[...values, mean].map((value) => value.toFixed(value < 2 ? 2 : 1))];
    }),
  );
}
