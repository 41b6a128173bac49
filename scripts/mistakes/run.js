// How well typing mistakes are reported: node scripts/mistakes/run.js FOLDER... [--seed 1] [--show]
// A folder holds the corpus, or is a repository that declares its schemas. --show prints each miss.
import { parseArgs } from "node:util";
import { randomSource } from "../support/random.js";
import { printTable } from "../support/report.js";
import { MISTAKES } from "./kinds.js";
import { mutantsOf } from "./mutants.js";
import { setsIn } from "./samples.js";

const options = { seed: { type: "string", default: "1" }, show: { type: "boolean" } };
const { values, positionals } = parseArgs({ options, allowPositionals: true });
const sets = [];
for (const folder of positionals) sets.push(...(await setsIn(folder)));

const COLUMNS = { schema: "text with a schema", syntax: "text without", json: "JSON" };

const oneEach = ({ mistakes, errors }) => errors.length === mistakes.length;
const isNear = ({ line }, error) => Math.abs(error.line - line) <= 1;
const firstIsNear = ({ mistakes, errors }) => isNear(mistakes[0], errors[0]);
const eachIsNear = (mutant) =>
  oneEach(mutant) && mutant.mistakes.every((mistake, i) => isNear(mistake, mutant.errors[i]));
const isNamed = ({ mistakes: [{ kind }], errors: [{ reason, hint }] }) =>
  MISTAKES[kind].named.test(`${reason} ${hint}`);

/**
 * Whether the error lies where the "}" was: between the tokens on either side of it. Closers in a
 * row are all alike, so those beside it are passed over, and so is a comma.
 */
function isLocated({ mistakes: [{ token }], errors: [{ start }] }) {
  let { previous, next } = token;
  while (previous.text === "}") ({ previous } = previous);
  while (/^[},]$/.test(next?.text)) ({ next } = next);
  return start >= previous.end && start < (next?.start ?? Infinity);
}

/** Whether the one error's fix gives the tokens of the original. */
function isRestored({ original, text, errors: [{ code, fix }, ...others] }) {
  const [edit] = fix?.edits ?? [];
  if (code !== "UNCLOSED_BRACKET" || !edit || others.length > 0) return false;
  const bare = (text) => text.replace(/#.*|\s+/g, "");
  return bare(text.slice(0, edit.start) + edit.text + text.slice(edit.end)) === bare(original);
}

/** Each trial has its mutants, and rows with the least share that passes in each column, on the corpus. */
const TRIALS = [
  {
    title: "One mistake",
    count: 1000,
    rows: [
      ["exactly one error", oneEach, [99, 99, 99]],
      ["the first is within a line of it", firstIsNear, [99, 97, 99]],
      ["its reason or hint names it", isNamed, [97, 93, 88]],
    ],
  },
  {
    title: "Three mistakes",
    count: 600,
    atOnce: 3,
    rows: [
      ["exactly three errors", oneEach, [97, 94, 92]],
      ["and each within a line of its mistake", eachIsNear, [96, 92, 92]],
    ],
  },
  {
    title: "A missing `}`",
    count: 200,
    kinds: ["missing }"],
    rows: [
      ["located", isLocated, [98, 98, 98]],
      ["and its fix puts it back", isRestored, [98, 98, 98]],
    ],
  },
  {
    title: "One mistake, no indentation",
    count: 500,
    form: "unindented",
    rows: [["exactly one error", oneEach, [96, 98]]],
  },
  {
    title: "A missing `}`, no indentation",
    count: 300,
    form: "unindented",
    kinds: ["missing }"],
    rows: [
      ["located", isLocated, [98, 15]],
      ["and its fix puts it back", isRestored, [98, 15]],
    ],
  },
];

function show(heading, { sample, text, mistakes, errors }) {
  const lines = text.split("\n");
  console.log(`## ${heading}; ${mistakes.map(({ kind }) => kind).join(" + ")}; ${sample.path}`);
  for (const { line } of mistakes) {
    for (let n = Math.max(line - 1, 1); n <= Math.min(line + 1, lines.length); n++) {
      console.log(`${n}${n === line ? ">" : "|"} ${lines[n - 1].slice(0, 120)}`);
    }
  }
  for (const { message, hint } of errors.slice(0, 6)) console.log(`${message} (${hint})`);
}

/** The cells of one trial in one column: the number of mutants, and then the share of each row. */
function cellsOf({ title, rows, ...trial }, mode, column) {
  if (mode === "json" && trial.form) return [];
  const random = randomSource(Number(values.seed));
  const form = mode === "json" ? "json" : trial.form;
  const hits = rows.map(() => 0);
  let count = 0;
  for (const mutant of mutantsOf(sets, random, { ...trial, mode, form })) {
    mutant.errors = mutant.sample.check[mode](mutant.text);
    count++;
    for (const [i, [name, holds]] of rows.entries()) {
      if (holds(mutant)) hits[i]++;
      else if (values.show) show(`${title}: ${name}; ${mode}`, mutant);
    }
  }
  const shares = hits.map((hit) => (100 * hit) / count);
  if (!shares.every((share, i) => share >= rows[i][2][column])) process.exitCode = 1;
  return [count, ...shares.map((share) => `${share.toFixed(1)}%`)];
}

const table = TRIALS.flatMap((trial) => {
  const columns = Object.keys(COLUMNS).map((mode, column) => cellsOf(trial, mode, column));
  const titles = [`**${trial.title}**`, ...trial.rows.map(([name]) => name)];
  return titles.map((title, i) => [title, ...columns.map((cells) => cells[i] ?? "")]);
});
printTable([`${sets.flat().length} files`, ...Object.values(COLUMNS)], table);
