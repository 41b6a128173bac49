import { geometricMean, printTable } from "../scripts/support/report.js";
import { contendersFor } from "./contenders.js";
import { loadSets } from "./inputs.js";
import { speedsOf, useEveryDialect } from "./turns.js";

const TEXT_PEERS = ["protobuf-es's own", "protobufjs's own"];
const JSON_PEERS = TEXT_PEERS.map((name) => `${name}, JSON`);

/** Each has a label, a contender, and its peers, of which the fastest counts. */
const RATIOS = [
  ["`fromText`, protobuf-es / faster peer", "fromText, protobuf-es", TEXT_PEERS],
  ["`fromText`, protobufjs / faster peer", "fromText, protobufjs", TEXT_PEERS],
  ["`fromJsonString`, protobuf-es / faster peer", "fromJsonString, protobuf-es", JSON_PEERS],
  ["`fromJsonString`, protobufjs / faster peer", "fromJsonString, protobufjs", JSON_PEERS],
  ["`nextToken` / chevrotain", "nextToken", ["chevrotain"]],
  ["rule table / moo", "rule table", ["moo"]],
  ["`parse` / `JSON.parse`", "parse", ["JSON.parse"]],
  ["`format` / `parse`", "format", ["parse"]],
  ["chunked time / whole time", "parse", ["parse, chunked"]],
];

/** Times the contenders whose names match on every set, in turns, and prints speeds and ratios. */
export function throughput(corpus, title, pattern = /./) {
  useEveryDialect();
  const sets = loadSets(corpus).map((set) => {
    const chosen = Object.entries(contendersFor(set)).filter(([name]) => pattern.test(name));
    return { ...set, work: Object.fromEntries(chosen) };
  });
  const names = Object.keys(sets[0].work);
  const speeds = speedsOf(sets);
  const setNames = sets.map((set) => set.name);
  printTable(
    [`MB/s, ${title}`, ...setNames],
    names.map((name) => [
      name,
      ...speeds.map((speed) => speed[name].toFixed(speed[name] < 20 ? 1 : 0)),
    ]),
  );
  printTable(
    [`Ratio, ${title}`, ...setNames, "geometric mean"],
    RATIOS.filter(([, name]) => names.includes(name)).map(([label, name, peers]) => {
      const values = speeds.map(
        (speed) => speed[name] / Math.max(...peers.map((peer) => speed[peer])),
      );
      const mean = geometricMean(values);
      return [label, ...[...values, mean].map((value) => value.toFixed(value < 2 ? 2 : 1))];
    }),
  );
}
