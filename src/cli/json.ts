import { hex } from "../errors/printable.js";

/** What JSON allows raw in a string, but a terminal would obey. */
const UNSAFE = /[\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g;

/** Deeper levels are indented no further, which keeps the output's size linear. */
const DEEPEST_INDENT = 200;

/** A piece of a longer string that is sure to fit in a string once it is escaped. */
const LONGEST_PIECE = 3 << 20;

/** One value as JSON on one line. See `scalarJson` for what JSON has no form for. */
export function compactJson(value: unknown): string {
  return [...jsonPieces(value, "")].join("");
}

/** A value as JSON, in pieces, so that neither its size nor its depth is limited. */
export function* jsonPieces(root: unknown, unit = "  "): Iterable<string> {
  const open: { keys: string[] | undefined; values: unknown[]; done: number }[] = [];
  const newline = (): string => unit && `\n${unit.repeat(Math.min(open.length, DEEPEST_INDENT))}`;
  for (let value = root; ; ) {
    if (value instanceof Date) value = value.toISOString();
    if (typeof value === "object" && value !== null && !(value instanceof Uint8Array)) {
      const keys = Array.isArray(value) ? undefined : Object.keys(value);
      open.push({ keys, values: Array.isArray(value) ? value : Object.values(value), done: 0 });
      yield keys ? "{" : "[";
    } else if (typeof value === "string" && value.length > LONGEST_PIECE) yield* longString(value);
    else yield scalarJson(value);

    let level = open.at(-1);
    for (; level && level.done === level.values.length; level = open.at(-1)) {
      open.pop();
      yield (level.done > 0 ? newline() : "") + (level.keys ? "}" : "]");
    }
    if (!level) return;
    const key = level.keys ? `${scalarJson(level.keys[level.done])}:${unit && " "}` : "";
    yield (level.done > 0 ? "," : "") + newline() + key;
    value = level.values[level.done++];
  }
}

// As in ProtoJSON, big integers and non-finite numbers are strings. Bytes are an object, with a
// key that no field can have, so that they cannot be taken for text.
function scalarJson(value: unknown): string {
  if (typeof value === "string") {
    return JSON.stringify(value).replace(UNSAFE, (char) => `\\u${hex(char.charCodeAt(0), 4)}`);
  }
  if (value instanceof Uint8Array) {
    return `{ "$bytes": "${Buffer.from(value).toString("base64")}" }`;
  }
  if (typeof value === "bigint" || (typeof value === "number" && !Number.isFinite(value))) {
    return `"${value}"`;
  }
  // Written in full, such a double would pass for an exact integer.
  if (typeof value === "number" && Math.abs(value) >= 2 ** 53) return value.toExponential();
  return Object.is(value, -0) ? "-0" : `${value ?? null}`;
}

// A cut between two surrogates is harmless: each is written as an escape.
function* longString(text: string): Iterable<string> {
  yield '"';
  for (let at = 0; at < text.length; at += LONGEST_PIECE) {
    yield scalarJson(text.slice(at, at + LONGEST_PIECE)).slice(1, -1);
  }
  yield '"';
}
