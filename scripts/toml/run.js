// npm run check:toml -- FOLDER
// Runs examples/toml.ts on the TOML 1.0 list of a clone of toml-lang/toml-test.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { ParseError } from "lookingat";
import { check, finish } from "../support/tally.js";

if (!process.argv[2]) throw new Error("give the folder of toml-test");
buildSync({ entryPoints: ["examples/toml.ts"], outdir: "build/examples", format: "esm" });
const { Moment, parseToml } = await import("../../build/examples/toml.js");

const read = (name) => readFileSync(join(process.argv[2], "tests", name));
const names = `${read("files-toml-1.0.0")}`.split("\n").filter((name) => name.endsWith(".toml"));
const valid = names.filter((name) => name.startsWith("valid/"));
const mapValues = (entries, map) => Object.fromEntries(entries.map(([k, v]) => [k, map(v)]));

// The suite writes a moment with "T" and "Z", and its fraction to any length.
function momentOf(text) {
  const upper = text.toUpperCase().replace(" ", "T");
  return { moment: upper.replace(/\.(\d+)/, (_, digits) => `.${digits.padEnd(9, "0")}`) };
}

function ours(value) {
  if (value instanceof Map) return mapValues([...value], ours);
  if (Array.isArray(value)) return value.map(ours);
  return value instanceof Moment ? momentOf(value.text) : value;
}

function theirs(json) {
  if (Array.isArray(json)) return json.map(theirs);
  const { type, value } = json;
  if (typeof value !== "string") return mapValues(Object.entries(json), theirs);
  if (type === "integer") return BigInt(value);
  if (type === "float") return Number(value.replace("inf", "Infinity"));
  if (type === "bool") return value === "true";
  return type === "string" ? value : momentOf(value);
}

for (const name of names) {
  await check(name, () => {
    if (!valid.includes(name)) return assert.throws(() => parseToml(read(name)), ParseError);
    const expected = theirs(JSON.parse(read(name.replace(/toml$/, "json"))));
    assert.deepEqual(ours(parseToml(read(name))), expected);
  });
}
console.log(`${valid.length} valid and ${names.length - valid.length} invalid files`);
finish("toml");
