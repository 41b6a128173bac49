// The two directives that change more than gaps. They work on text that is laid out already.
import { tokenize } from "../../tokenizer/tokenize.js";
import { Tokenizer } from "../../tokenizer/tokenizer.js";
import { leadOf } from "../gaps.js";
import { type Block, buildTree, type Entry, listIn, print, touch } from "../tree.js";
import { type Directives, ON } from "./directives.js";
import { OFF } from "./gap.js";

/** Sorts repeated scalars and breaks strings, as the directives say. The result needs laying out. */
export function rewrite(text: string, lineEnd: string, directives: Directives): string {
  const root = buildTree(text, lineEnd, { recursionLimit: Infinity, maxIntegerDigits: Infinity });
  for (const [block, entries] of unprotected(root)) {
    const isOneLine = block.owner && !block.text?.includes(lineEnd);
    if (directives.wraps && !block.isList && !isOneLine) {
      for (const entry of entries) wrap(entry, lineEnd);
    }
    if (directives.sorts) for (const run of runsOf(entries, lineEnd)) sort(run, lineEnd);
  }
  return print(root);
}

/** Each block with its entries, but for those between `off` and `on`. */
function unprotected(root: Block): [Block, Entry[]][] {
  const blocks: [Block, Entry[]][] = [[root, []]];
  for (const [block, entries] of blocks) {
    let isOff = false;
    const pass = (gap: string): void => {
      const [off, on] = [gap.lastIndexOf(OFF), gap.lastIndexOf(ON)];
      if (off !== on) isOff = off > on;
    };
    for (const entry of block.entries) {
      pass(entry.before);
      if (!isOff) entries.push(entry);
      if (!isOff && typeof entry.value !== "string") blocks.push([entry.value, []]);
      pass(entry.after);
    }
  }
  return blocks;
}

/** Groups the neighbours of one name. A comment that is set apart, or is a switch, ends a group. */
function runsOf(entries: readonly Entry[], lineEnd: string): Entry[][] {
  const runs: Entry[][] = [];
  for (const [index, entry] of entries.entries()) {
    const isApart = leadOf(entry, lineEnd).others.includes("#") || entry.before.includes(ON);
    if (isApart || entries[index - 1]?.name !== entry.name) runs.push([]);
    runs[runs.length - 1].push(entry);
  }
  return runs;
}

/** As in txtpbfmt, values go by their spelling, and what is not one literal comes first. */
function sort(run: readonly Entry[], lineEnd: string): void {
  const parts = run.map((entry) => {
    const { others, indent } = leadOf(entry, lineEnd);
    // A blank line above goes with the entry, unless it sets off something that stays.
    const stays = others.includes("#") ? others.length : others.indexOf(lineEnd) + 1;
    const cut = indent === undefined ? entry.before.length : stays;
    return {
      ...entry,
      fixed: entry.before.slice(0, cut),
      before: entry.before.slice(cut),
      key: sortKey(entry),
    };
  });
  const sorted = parts.toSorted((a, b) => (a.key < b.key ? -1 : a.key > b.key ? 1 : 0));
  for (const [index, entry] of run.entries()) {
    const { before, head, value, after } = sorted[index];
    if (sorted[index] === parts[index]) continue;
    Object.assign(entry, { before: parts[index].fixed + before, head, value, after });
    if (typeof value !== "string") value.owner = entry;
    touch(entry.block);
  }
}

function sortKey(entry: Entry): string {
  const [{ value } = entry, second] = listIn(entry)?.entries ?? [];
  if (typeof value !== "string" || second) return "";
  if (value.startsWith('"') && new Tokenizer(value).end < value.length) return "";
  // Moves surrogates above the rest, which gives the order of UTF-8.
  return value.replace(/[\ud800-\udfff]/g, "\uffff$&");
}

/** Joins the pieces of a string, and cuts it after each `\n`, if one of them has that inside. */
function wrap(entry: Entry, lineEnd: string): void {
  const { value } = entry;
  if (typeof value !== "string" || !value.startsWith('"')) return;
  const tokens = [...tokenize(lineEnd + value, { comments: "keep" })];
  const pieces = tokens.map(({ text }) => text.slice(1, -1));
  const looksBinary = (piece: string): boolean =>
    piece.split("\\x").length - 1 > (piece.length + 2) / 10;
  const decisive = pieces.find((piece) => looksBinary(piece) || /\\n./s.test(piece));
  // A comment speaks of the piece that it is beside.
  if (!decisive || looksBinary(decisive) || tokens.some(({ kind }) => kind === "COMMENT")) return;
  // A piece that ends in an octal or a hex escape could take the next one's digits into it.
  const joined = pieces.map(
    (piece) => piece + (/\\(?:[0-7]{1,2}|x[\da-f])$/i.test(piece.slice(-3)) ? "\n" : ""),
  );
  const lines = joined
    .join("")
    .split(/(?<=\\n)|\n/)
    .filter(Boolean);
  entry.value = lines.map((line) => `"${line}"`).join(" ");
  touch(entry.block);
}
