// npm run bench:tables [-- --corpus FOLDER --toml-test FOLDER --baseline FOLDER]
// What a parser that is written on a rule table gets. The baseline is another build of this package.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { parseArgs } from "node:util";
import { buildSync } from "esbuild";
import { parse as graphqlJs } from "graphql";
import { Tokenizer } from "lookingat";
import { parse as smolToml } from "smol-toml";
import { geometricMean, median, printTable } from "../scripts/support/report.js";
import { bytesOf } from "./costs.js";
import { graphqlSets, loadSets, tomlSets } from "./inputs.js";
import { chevrotainOf, GRAPHQL_RULES, isSkipped, TEXT_RULES, tableOf } from "./lexers.js";
import { speedsOf, useEveryDialect } from "./turns.js";

const folder = { type: "string" };
const options = { corpus: folder, "toml-test": folder, baseline: folder };
const { corpus, "toml-test": tomlTest, baseline } = parseArgs({ options }).values;
const builds = [".", ...(baseline ? [baseline] : [])].map((root) =>
  resolve(root, "dist/esm/index.js"),
);

const entryPoints = ["examples/graphql.ts", "examples/toml.ts"];
buildSync({ entryPoints, outdir: "build/examples", format: "esm" });
const { parseGraphql } = await import("../build/examples/graphql.js");
const { parseToml } = await import("../build/examples/toml.js");

const graphql = graphqlSets();
const fixed = (value) => value.toFixed(value < 10 ? 2 : 0);

/** Times the two functions of each set's `work`, and prints their speeds and the ratio. */
function compare(title, sets) {
  const speeds = speedsOf(sets).map(Object.values);
  const ratios = speeds.map(([ours, theirs]) => ours / theirs);
  const rows = sets.map(({ name }, i) => [name, ...[...speeds[i], ratios[i]].map(fixed)]);
  const mean = ["geometric mean", "", "", fixed(geometricMean(ratios))];
  printTable([`${title}, MB/s`, ...Object.keys(sets[0].work), "times as fast"], [...rows, mean]);
}

function lexerSets(rules, sets) {
  const [dialect, chevrotain] = [tableOf(rules), chevrotainOf(rules)];
  function table(text) {
    let sum = 0;
    for (const t = new Tokenizer(text, { dialect }); !t.atEnd(); t.nextToken()) sum += t.start;
    return sum;
  }
  for (const { texts } of sets) assert.deepEqual(texts.map(table), texts.map(chevrotain));
  return sets.map((set) => ({ ...set, work: { "A table's `nextToken`": table, chevrotain } }));
}

function parsers() {
  const peer = (text) => graphqlJs(text, { noLocation: true });
  const work = { "examples/graphql.ts": (text) => parseGraphql(text), "graphql-js": peer };
  for (const { texts } of graphql)
    for (const text of texts) assert.deepEqual(parseGraphql(text), peer(text));
  return graphql.map((set) => ({ ...set, work }));
}

function toml() {
  const work = {
    "examples/toml.ts": (text) => parseToml(text),
    "smol-toml": (text) => smolToml(text, { integersAsBigInt: true }),
  };
  return tomlSets(tomlTest).map((set) => ({ ...set, work }));
}

function firstTokens(rules, text) {
  const patterns = Object.entries(rules).map(([kind, { source }]) => ({
    kind,
    source,
    skip: isSkipped(kind),
  }));
  const json = JSON.stringify({ patterns, text: text.slice(0, 1000) });
  const once = (build) =>
    Number(
      execFileSync(process.execPath, ["bench/first-tokens.js", pathToFileURL(build).href, json]),
    );
  const rounds = Array.from({ length: 21 }, () => builds.map(once));
  return builds.map((_, i) => median(rounds.map((round) => round[i])).toFixed(1));
}

// The parser comes first, while its dialect is the only one that has run, and again at the end.
compare("GraphQL, as the only dialect", parsers());
useEveryDialect();
const textSets = loadSets(corpus);
compare("Tokens", [
  ...lexerSets(TEXT_RULES, textSets),
  ...lexerSets(GRAPHQL_RULES, graphql.slice(0, 2)),
]);
compare("TOML", toml());
compare("GraphQL, among many dialects", parsers());
printTable(
  ["Costs", "this build", ...(baseline ? ["baseline"] : [])],
  [
    [
      "`defineDialect` and 1 kB of text format, ms",
      ...firstTokens(TEXT_RULES, textSets[0].texts[0]),
    ],
    [
      "`defineDialect` and 1 kB of GraphQL, ms",
      ...firstTokens(GRAPHQL_RULES, graphql[1].texts.join("")),
    ],
    [
      "A bundle of `Tokenizer` and `defineDialect`, bytes",
      ...builds.map((build) => bytesOf("Tokenizer, defineDialect", build)),
    ],
  ],
);
