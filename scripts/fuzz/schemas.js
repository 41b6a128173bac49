// Mutants of .proto files.
import assert from "node:assert/strict";
import { createFileRegistry } from "@bufbuild/protobuf";
import { ParseError } from "lookingat";
import { compileProtos } from "lookingat/proto";
import { assertSameSets, protocSetOf } from "../protos/compare.js";
import { SAMPLES } from "../protos/samples.js";
import { randomSource } from "../support/random.js";
import { check } from "../support/tally.js";
import { mutate } from "./mutate.js";
import { tangledSchema } from "./scopes.js";

const NAMES = Object.keys(SAMPLES).filter((name) => name !== "base.proto");

/** What can stand in for each kind of token. Words also come from the text itself. */
const SWAPS = [
  [/\b\d\w*/g, "0 1 2 -1 -0 010 0x1F 1.5 .5e3 19000 536870911 536870912 2147483647 4294967296 max"],
  [
    /"[^"\n]*"/g,
    String.raw`"" "a"'b' "\777" "\X41" "\ud83d\ude00" "\U00110000" "[a]" "proto2" "proto3" "2024" "2026" "name"`,
  ],
  [
    /\b[a-z_]\w*/gi,
    "optional required repeated group map string bytes float bool stream export local public weak option nan __proto__ constructor",
  ],
  [/\s+/g, "\n \n\n \r\n \t //c\n \n//c\n\n /*c*/ /*/\n\t*\tc\n*/\n /**/ ;"],
].map(([pattern, words]) => [pattern, words.split(" ")]);

/** A sample after one edit or more, with the others for it to import. The mutant comes first. */
export function mutateSchema(random, edits = 1 + random(2)) {
  const name = NAMES[random(NAMES.length)];
  let text = SAMPLES[name];
  for (let i = 0; i < edits; i++)
    text = [swapToken, swapToken, moveLine, mutate][random(4)](text, random, 1);
  return Object.assign({ [name]: text }, SAMPLES, { [name]: text });
}

// Unlike damage to characters, these mostly keep to the grammar, and so reach the linker.
function swapToken(text, random) {
  const [pattern, words] = SWAPS[random(SWAPS.length)];
  const matches = [...text.matchAll(pattern)];
  if (matches.length === 0) return text;
  const { index, 0: old } = matches[random(matches.length)];
  const fresh = random(2) ? words[random(words.length)] : matches[random(matches.length)][0];
  return text.slice(0, index) + fresh + text.slice(index + old.length);
}

function moveLine(text, random) {
  const lines = text.split("\n");
  const from = random(lines.length);
  const line = lines[from];
  if (random(3)) lines.splice(from, 1);
  if (random(4)) lines.splice(random(lines.length + 1), 0, line);
  return lines.join("\n");
}

/** Compiles the first of some sources. It gives a `set` that protobuf-es takes and `warnings`, or else an `error`. */
export function compileFirst(sources) {
  try {
    const warnings = [];
    const onWarning = (warning) => warnings.push(placed(warning, sources));
    const set = compileProtos(Object.keys(sources).slice(0, 1), (name) => sources[name], {
      onWarning,
    });
    createFileRegistry(set);
    return { set, warnings };
  } catch (error) {
    return { error: placed(error, sources) };
  }
}

function placed(error, sources) {
  if (!(error instanceof ParseError)) throw error;
  assert(Object.hasOwn(sources, error.fileName) && error.frame().includes("^"), error.message);
  return error;
}

/** Asserts that we accept what protoc does, with equal descriptors. Says how the sources fared. */
export function compareSchema(sources) {
  const [{ set, error, warnings }, expected] = [compileFirst(sources), protocSetOf(sources)];
  if (!expected.set) {
    const [, why = ""] = /^(?!.*warning).*?(?:\d|proto): (.*)/im.exec(expected.complaint) ?? [];
    return error || warnings.length > 0
      ? "both reject"
      : `only protoc rejects: ${why.replace(/"[^"]*"|\b\d+\b/g, "_").slice(0, 70)}`;
  }
  assert.ifError(error ?? warnings[0]);
  assertSameSets(set, expected.set, (name) => Object.hasOwn(sources, name));
  return "both accept";
}

/** Checks a number of mutants and as many tangles of names, and prints how they fared. */
export async function schemasAgainstProtoc(seed, count) {
  const random = randomSource(seed);
  const [counts, tangles] = [{}, {}];
  for (let i = 0; i < count; i++) {
    const sources = mutateSchema(random);
    const [[name, text]] = Object.entries(sources);
    const added = text.split("\n").filter((line) => !SAMPLES[name].includes(`${line}\n`));
    await check(`mutant ${i} of ${name}, with ${JSON.stringify(added)}`, () => {
      const verdict = compareSchema(sources);
      counts[verdict] = (counts[verdict] ?? 0) + 1;
    });
    const tangle = tangledSchema(random);
    await check(JSON.stringify(tangle), () => {
      const verdict = compareSchema(tangle);
      assert.match(verdict, /^both/);
      tangles[verdict] = (tangles[verdict] ?? 0) + 1;
    });
  }
  console.log("schemas against protoc:", counts);
  console.log("names against protoc:", tangles);
}
