// Generators of text format.
import fc from "fast-check";
import { soup } from "./helpers.js";

/** The pieces of text format, good and bad. */
// biome-ignore format: a list of words
export const PIECES = [
  "a", "name", "layer", "param", "true", "inf", "t", "e", "f", "x", "0", "1", "7", "9", "0x", "1.5",
  "4294967296", "-", "+", ".", ":", ": ", ",", ";", "{", "}", "<", ">", "[", "]", "/", "*", '"',
  "'", '"s"', '"\\303"', '"\\251"', "\\", "\\u00e9", "#", "# c\n", " ", "\n", "\r\n", "\r", "\t",
  "é", "😀", "“", "\0", "\ufeff",
];

/** Text that is mostly not valid. */
export const noise = soup(PIECES);

// biome-ignore format: a list of words
const scalar = fc.constantFrom(
  ["1"], ["-", "2.5e3f"], ["0x1F"], ["FAST"], ["-", "inf"], ["true"], ['"a#b"'], ["'say \"é\"'"],
  ['"a"', "'b'", '"\\377"'], ['""'], ["'\\''"],
);
const name = fc.constantFrom(["a"], ["b"], ["c_1"], ["7"], ["[", "p", ".", "ext", "]"]);
const listOf = (item) =>
  fc
    .array(item, { maxLength: 3 })
    .map((items) => ["[", ...items.flatMap((tokens, i) => (i ? [",", ...tokens] : tokens)), "]"]);
const joined = (...parts) => fc.tuple(...parts).map((lists) => lists.flat());

function fields(depth) {
  const values = [joined(fc.constant([":"]), fc.oneof(scalar, scalar, listOf(scalar)))];
  if (depth > 0) {
    const block = fc
      .tuple(fc.constantFrom("{}", "{}", "<>"), fields(depth - 1))
      .map(([[open, close], inside]) => [open, ...inside, close]);
    values.push(joined(fc.constantFrom([], [":"]), fc.oneof(block, block, listOf(block))));
  }
  const field = joined(name, fc.oneof(...values), fc.constantFrom([], [], [","], [";"]));
  return fc.array(field, { maxLength: 4 }).map((all) => all.flat());
}

const GAPS = [" ", " ", "", "\n", "\n  ", "\n\n", " #N\n", "\n#N\n", "\n\n  # N\n #N \n\n"];
const gaps = fc.oneof(
  fc.array(fc.constantFrom(...GAPS), { minLength: 1, maxLength: 23, size: "max" }),
  fc.constantFrom([" #N\n"], ["\n#N\n"], [" "]),
);

/** Valid documents, with spaces and numbered comments in some gaps between tokens, or in all. */
export const documents = fc
  .tuple(fields(2), gaps, fc.constantFrom("\n", "\n", "\r\n", "\r"), fc.constantFrom("", "#end"))
  .map(([tokens, between, lineEnd, last]) => {
    const gap = (i) => between[i % between.length].replaceAll("N", `${i}`);
    const touches = (i) => /\w$/.test(tokens[i - 1] ?? "") && /^\w/.test(tokens[i]);
    const text = tokens.map((token, i) => (gap(i) || (touches(i) ? " " : "")) + token).join("");
    return (text + gap(tokens.length) + last).replaceAll("\n", lineEnd);
  });
