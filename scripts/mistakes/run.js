// How well one typing mistake is reported: node scripts/mistakes/run.js FOLDER [--seed 1] [--show]
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { parseArgs } from "node:util";
import { printTable } from "../../bench/report.js";
import { filesIn } from "../support/protoc.js";
import { randomSource } from "../support/random.js";
import { MISTAKES } from "./kinds.js";

const COUNT = 1500;
const options = { seed: { type: "string", default: "1" }, show: { type: "boolean" } };
const { values, positionals } = parseArgs({ options, allowPositionals: true });
const corpus = join(positionals[0], "corpus");
const random = randomSource(Number(values.seed));
const kinds = Object.keys(MISTAKES);

/** Mutants of a set's files, with each kind of mistake in turn. */
function mutantsOf({ files }, count) {
  const names = filesIn(join(corpus, files), /\.(pbtxt|prototxt|textproto)$/);
  const mutants = [];
  for (let turn = 0; mutants.length < count; turn++) {
    const kind = kinds[turn % kinds.length];
    const original = readFileSync(join(corpus, files, names[random(names.length)]), "utf8");
    const [text, offset] = MISTAKES[kind].make(original, random) ?? [];
    if (text) mutants.push({ kind, text, line: text.slice(0, offset).split("\n").length });
  }
  return mutants;
}

/** Each mutant that the command refuses, with its errors. The others are valid still. */
function refused(mutants, flags) {
  const scratch = mkdtempSync(join(tmpdir(), "lookingat-"));
  for (const [i, { text }] of mutants.entries()) writeFileSync(join(scratch, `${i}.txtpb`), text);
  const args = ["dist/cli/lookingat.cjs", "check", "--json", scratch, ...flags];
  const { stdout } = spawnSync(process.execPath, args, { maxBuffer: 1 << 28 });
  rmSync(scratch, { recursive: true });
  const records = JSON.parse(stdout);
  const errorsOf = (i) => records.filter(({ fileName }) => basename(fileName) === `${i}.txtpb`);
  return mutants
    .map((mutant, i) => ({ ...mutant, errors: errorsOf(i) }))
    .filter(({ errors }) => errors.length);
}

const sets = JSON.parse(readFileSync(join(corpus, "manifest.json"), "utf8")).filter(
  ({ schema }) => schema,
);
const columns = [[], []];
for (const set of sets) {
  const mutants = mutantsOf(set, COUNT / sets.length);
  const protos = filesIn(join(corpus, set.schema), /\.proto$/).map(
    (file) => `--proto=${join(corpus, set.schema, file)}`,
  );
  columns[0].push(
    ...refused(mutants, [...protos, `-I${join(corpus, set.schema)}`, `--type=${set.type}`]),
  );
  columns[1].push(...refused(mutants, ["--no-schema"]));
}

const isNear = ({ line, errors }) => Math.abs(errors[0].line - line) <= 1;
const ROWS = [
  ["Exactly one error", 97, ({ errors }) => errors.length === 1],
  ["It points within a line of the mistake", 97, isNear],
  ["The same, for a missing `}`", 90, isNear, "missing }"],
  [
    "Its reason or hint names the mistake",
    97,
    ({ kind, errors: [{ reason, hint }] }) => MISTAKES[kind].named.test(`${reason} ${hint}`),
  ],
];
const rows = ROWS.map(([title, target, holds, only]) => {
  const shares = columns.map((column, i) => {
    const cases = column.filter(({ kind }) => kind === (only ?? kind));
    const misses = cases.filter((mutant) => !holds(mutant));
    for (const { kind, text, line, errors } of values.show && !only ? misses : []) {
      const around = text
        .split("\n")
        .slice(Math.max(line - 2, 0), line + 1)
        .join("\n");
      const told = errors
        .slice(0, 3)
        .map((error) => `${error.line}: ${error.reason} (${error.hint})`);
      console.log(
        `## ${title}; ${i ? "no schema" : "schema"}; ${kind} at ${line}\n${around}\n${told.join("\n")}`,
      );
    }
    return 100 * (1 - misses.length / cases.length);
  });
  if (!shares.every((share) => share >= target)) process.exitCode = 1;
  return [title, ...shares.map((share) => `${share.toFixed(1)}%`)];
});
printTable(
  ["One mistake", "with a schema", "without"],
  [["Files that it makes invalid", ...columns.map(({ length }) => length)], ...rows],
);
