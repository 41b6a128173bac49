// Whether `check --fix` can be trusted: node scripts/mistakes/fixes.js FOLDER... [--seed 1] [--count 1000]
// On a file with one mistake, it must give back the original message or change nothing.
import { parseArgs } from "node:util";
import { randomSource } from "../support/random.js";
import { printTable } from "../support/report.js";
import { mutantsOf } from "./mutants.js";
import { setsIn } from "./samples.js";

const options = {
  seed: { type: "string", default: "1" },
  count: { type: "string", default: "1000" },
};
const { values, positionals } = parseArgs({ options, allowPositionals: true });
const sets = [];
for (const folder of positionals) sets.push(...(await setsIn(folder)));

async function outcomeOf({ sample, original, text, mistakes: [{ kind, line }] }, mode) {
  const fixed = await sample.fix(text, mode);
  if (fixed === text) return "unchanged";
  const form = mode === "json" ? "json" : "text";
  const isValid = sample.check[mode === "json" ? mode : "schema"](fixed).length === 0;
  if (isValid && sample.toJson(fixed, form) === sample.toJson(original, form)) return "restored";
  // With its last item gone, a list is one with a trailing comma, and nothing tells the two apart.
  const lostComma = fixed.length === text.length - 1 && /,\s*[}\]]/.test(text);
  if (kind === "deleted line" && lostComma) return "lost its comma";
  const around = (whole) =>
    whole
      .split("\n")
      .slice(Math.max(line - 3, 0), line + 1)
      .join("\n");
  console.error(`${kind}, ${mode}: ${sample.path}:${line}\n${around(text)}\n${around(fixed)}`);
  process.exitCode = 1;
  return "wrong";
}

const OUTCOMES = ["restored", "unchanged", "lost its comma", "wrong"];
const rows = [];
for (const mode of ["schema", "syntax", "json"]) {
  const trial = { count: Number(values.count), mode, form: mode === "json" ? "json" : "text" };
  const outcomes = [];
  for (const mutant of mutantsOf(sets, randomSource(Number(values.seed)), trial))
    outcomes.push(await outcomeOf(mutant, mode));
  if (!outcomes.includes("restored")) process.exitCode = 1;
  rows.push([mode, ...OUTCOMES.map((name) => outcomes.filter((it) => it === name).length)]);
}
printTable(["check --fix", ...OUTCOMES], rows);
