// Compares accepting or rejecting, and the value, with protoc.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { ParseError } from "lookingat";
import { protocEncode } from "../support/protoc.js";
import { randomSource } from "../support/random.js";
import { loadSchema, runtimesOf } from "../support/schema.js";
import { check } from "../support/tally.js";
import { mutate } from "./mutate.js";

/** The differences that docs/text-format.md lists. `error` is ours; without one, protoc refused. */
const KNOWN = {
  "a missing required field": (_, error) => error?.code === "MISSING_FIELD",
  "a byte order mark": (text, error) => !error && text.startsWith("\ufeff"),
  "a string that is not UTF-8": (_, error) => error?.code === "INVALID_UTF8",
  "an escape outside the specification": (_, error) =>
    error?.code === "INVALID_ESCAPE" && /^"\\(?:[4-7]\d\d|X|u[dD]\w{3}|U\w{8})"/.test(error.reason),
};

/** Checks a number of mutants, and prints how they fared. */
export async function againstProtoc(seed, count) {
  const random = randomSource(seed);
  const schema = loadSchema("fixtures");
  const samples = ["Net", "Kinds", "Kinds", "Legacy"].map((name) => ({
    type: `demo.${name}`,
    runtimes: runtimesOf(schema, `demo.${name}`).filter(({ name }) => name !== "protobufjs 7"),
    text: readFileSync(`fixtures/${name.toLowerCase()}.txtpb`, "utf8").replace(/^#.*\n/gm, ""),
  }));
  const counts = {};
  for (let i = 0; i < count; i++) {
    const { type, runtimes, text } = samples[i % samples.length];
    const mutant = mutate(text, random, 1);
    const expected = protocEncode(schema, type, mutant);
    await check(JSON.stringify(mutant), () => {
      const [verdict] = runtimes.map((runtime) => compare(runtime, mutant, expected));
      counts[verdict] = (counts[verdict] ?? 0) + 1;
    });
  }
  console.log("against protoc:", counts);
}

function compare(runtime, text, expected) {
  let message;
  let error;
  try {
    message = runtime.read(text);
  } catch (thrown) {
    if (!(thrown instanceof ParseError)) throw thrown;
    error = thrown;
  }
  if (error && !expected) return "both reject";
  if (message && expected) {
    assert(runtime.same(message, expected), `${runtime.name}: the value differs`);
    return "both accept";
  }
  const known = Object.keys(KNOWN).find((name) => KNOWN[name](text, error));
  return (
    known ?? assert.fail(`${runtime.name}: ${error ? error.message : "only protoc rejects it"}`)
  );
}
