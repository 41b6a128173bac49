import { readFileSync } from "node:fs";
import fc from "fast-check";
import { ParseError, tokenize } from "lookingat";

/** The text of a file in fixtures/. */
export const fixture = (name) => readFileSync(`fixtures/${name}`, "utf8");

/** The UTF-8 bytes of a text, or some bytes, as a plain Uint8Array. */
export const bytes = (from) => new Uint8Array(Buffer.from(from));

/** The environment variable SEED tries other inputs. */
const seed = Number(process.env.SEED ?? 1);

/** Checks a property on seeded inputs. */
export function forAll(arbitraries, holds, numRuns = 300) {
  const property = fc.property(...arbitraries, (...values) => void holds(...values));
  fc.assert(property, { seed, numRuns });
}

/** Seeded inputs all at once, for a check that starts a process. */
export const samplesOf = (arbitrary, numRuns) => fc.sample(arbitrary, { seed, numRuns });

/** The ParseError that a function throws. Anything else, or nothing, fails the test. */
export function errorOf(run) {
  try {
    run();
  } catch (error) {
    if (error instanceof ParseError) return error;
    throw error;
  }
  throw new Error("expected a ParseError, but nothing was thrown");
}

/** All that a ParseError tells, as plain data. */
export const described = (error) => ({ ...error, frame: error.frame() });

/** What a function returns, or the ParseError that it throws, to compare. */
export function outcome(run) {
  try {
    return { value: run() };
  } catch (error) {
    if (error instanceof ParseError) return { error: described(error) };
    throw error;
  }
}

/** Each token as "KIND text". */
export const spelt = (text, options?) =>
  Array.from(tokenize(text, options), (token) => `${token.kind} ${token.text}`);

/** Each token as `[kind, value]`. */
export const valued = (text, options?) =>
  Array.from(tokenize(text, options), (token) => [token.kind, token.value]);

/** A text or bytes in chunks of some sizes, taken in turn. */
export function cut(whole, sizes) {
  const chunks = [];
  for (let at = 0; at < whole.length; at += chunks.at(-1).length) {
    chunks.push(whole.slice(at, at + sizes[chunks.length % sizes.length]));
  }
  return chunks;
}

/** Sizes for `cut`. */
export const chunkSizes = fc.array(fc.integer({ min: 1, max: 7 }), { minLength: 1, maxLength: 5 });

/** Texts made of some pieces. */
export const soup = (pieces, maxLength = 30) =>
  fc.array(fc.constantFrom(...pieces), { maxLength, size: "max" }).map((parts) => parts.join(""));

/** All items of an async iterable. */
export async function collect(items) {
  const all = [];
  for await (const item of items) all.push(item);
  return all;
}

/** Whether patterns can have groups that change the flags, such as `(?i:a)`. */
export const hasModifiers = Number.parseInt(process.versions.node, 10) >= 23;
