// Reads txtpbfmt's directives, and carries out those that sort values, wrap strings or protect
// text.
import { quote } from "../../core/errors/printable.js";
import { closest, didYouMean } from "../../core/errors/suggest.js";
import type { Span } from "../../core/source/page.js";
import { tokenize } from "../../core/tokenizer/tokenize.js";
import { Tokenizer } from "../../core/tokenizer/tokenizer.js";
import type { Token } from "../../core/tokenizer/types.js";
import {
  type Block,
  buildTree,
  type Entry,
  gapBefore,
  invalidate,
  listIn,
  print,
} from "../document/tree.js";
import { readHeader } from "../text/header.js";
import type { ReadOptions } from "../text/options.js";
import { nesting, OFF } from "./lookahead.js";

/** The comment that turns formatting on again. */
const ON = "# txtpbfmt: on";
const ON_LINE = /# txtpbfmt: on(?=[\r\n]|$)/g;

/** What a file's header asks of the formatter. */
export interface Directives {
  readonly isDisabled: boolean;
  readonly expands: boolean;
  readonly skipsColons: boolean;
  readonly sorts: boolean;
  readonly wraps: boolean;
}

const NAMES: Record<keyof Directives, string> = {
  isDisabled: "disable",
  expands: "expand_all_children",
  skipsColons: "skip_all_colons",
  sorts: "sort_repeated_fields_by_content",
  wraps: "wrap_strings_after_newlines",
};

/** The names of the file-wide directives. */
export const DIRECTIVES: readonly string[] = /* @__PURE__ */ Object.values(NAMES);

/** Reads the file-wide directives. Unless the file is disabled, an unknown one is a ParseError. */
export function readDirectives(text: string, { fileName }: ReadOptions): Directives {
  const given = readHeader(text, {})
    .filter(({ key }) => key === "txtpbfmt")
    .flatMap(({ token }) => directivesIn(token));
  const names = given.map(({ name }) => name);
  const flags = Object.entries(NAMES).map(([key, name]) => [key, names.includes(name)]);
  const directives: Directives = Object.fromEntries(flags);
  const known = [...DIRECTIVES, "off", "on"];
  const unknown = given.find(({ name }) => !known.includes(name));
  if (!unknown || directives.isDisabled) return directives;
  const { start, end } = unknown.token;
  const reason = `the txtpbfmt directive ${quote(unknown.name)} is not supported`;
  const advice = didYouMean(closest(unknown.name, known), unknown) ?? {
    hint: 'remove it, or use "# txtpbfmt: disable" to leave this file as it is',
  };
  const t = new Tokenizer(text, { fileName });
  throw t.parseError(reason, { code: "INVALID_DIRECTIVE", start, end, ...advice });
}

/** The names after the colon of a `txtpbfmt` comment, each with its offsets. */
function directivesIn(token: Token): (Span & { name: string; token: Token })[] {
  const colon = token.text.indexOf(":");
  let next = token.start + colon + 1;
  return token.text
    .slice(colon + 1)
    .split(",")
    .map((part) => {
      const name = part.trim();
      const start = next + part.indexOf(name);
      next += part.length + 1;
      return { name, start, end: start + name.length, token };
    });
}

/**
 * Moves the tokenizer past the text from the `# txtpbfmt: off` at the offset `off` to the next
 * `# txtpbfmt: on`, and returns the end of that text.
 */
export function skipProtected(t: Tokenizer, text: string, off: number): number {
  const details = { code: "INVALID_DIRECTIVE", start: off, end: off + OFF.length } as const;
  ON_LINE.lastIndex = off;
  if (!ON_LINE.test(text)) throw t.parseError(`expected "${ON}" somewhere after this`, details);
  const end = ON_LINE.lastIndex;
  let depth = 0;
  let inField = false;
  for (; t.start < end && depth >= 0; t.nextToken()) {
    depth += nesting(t);
    inField = t.lookingAt(":") || t.lookingAt("-");
  }
  if (inField) throw t.parseError(`the "${ON}" for this stands inside a field`, details);
  if (depth !== 0) throw t.parseError(`the brackets from here to "${ON}" do not balance`, details);
  return end;
}

/**
 * Carries out the two directives that change more than spacing: it sorts repeated scalars, and
 * breaks strings after each `\n`. `text` must be formatted already, and the result must be
 * formatted again.
 */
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

/** Each block with its entries, leaving out all that lies between an `off` and an `on` comment. */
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

/**
 * Groups adjacent entries of the same name, for sorting. A new group starts after an `on` comment,
 * and after any comment that does not belong to the entry below it.
 */
function runsOf(entries: readonly Entry[], lineEnd: string): Entry[][] {
  const runs: Entry[][] = [];
  for (const [index, entry] of entries.entries()) {
    const isApart = gapBefore(entry, lineEnd).others.includes("#") || entry.before.includes(ON);
    if (isApart || entries[index - 1]?.name !== entry.name) runs.push([]);
    runs[runs.length - 1].push(entry);
  }
  return runs;
}

/**
 * Sorts a group of entries. As in txtpbfmt, values are compared as text, so `10` comes before `9`.
 * A value that is not one literal, such as a message or `"a" "b"`, comes first.
 */
function sort(run: readonly Entry[], lineEnd: string): void {
  const parts = run.map((entry) => {
    const { others, indent } = gapBefore(entry, lineEnd);
    // The first `stays` characters of the gap keep their place when the entry moves. A blank line
    // above the entry moves with it, unless that line sets it apart from a comment.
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
    invalidate(entry.block);
  }
}

function sortKey(entry: Entry): string {
  const [{ value } = entry, second] = listIn(entry)?.entries ?? [];
  if (typeof value !== "string" || second) return "";
  if (value.startsWith('"') && new Tokenizer(value).end < value.length) return "";
  // JavaScript compares strings by UTF-16 units. With U+FFFF before each surrogate, characters past
  // U+FFFF sort last, as they do in UTF-8.
  return value.replace(/[\ud800-\udfff]/g, "\uffff$&");
}

/**
 * If a string has a `\n` inside one of its pieces, joins the pieces and cuts them after each `\n`.
 */
function wrap(entry: Entry, lineEnd: string): void {
  const { value } = entry;
  if (typeof value !== "string" || !value.startsWith('"')) return;
  const tokens = [...tokenize(lineEnd + value, { comments: "keep" })];
  const pieces = tokens.map(({ text }) => text.slice(1, -1));
  const looksBinary = (piece: string): boolean =>
    piece.split("\\x").length - 1 > (piece.length + 2) / 10;
  const decisive = pieces.find((piece) => looksBinary(piece) || /\\n./s.test(piece));
  // Binary data is left alone. So is a string with comments between its pieces, since each comment
  // is about the piece beside it.
  if (!decisive || looksBinary(decisive) || tokens.some(({ kind }) => kind === "COMMENT")) return;
  // Joining `"\1"` and `"2"` would give the different escape `\12`. So a piece that ends in a short
  // octal or hex escape is marked with a line feed, at which the text is cut again.
  const joined = pieces.map(
    (piece) => piece + (/\\(?:[0-7]{1,2}|x[\da-f])$/i.test(piece.slice(-3)) ? "\n" : ""),
  );
  const lines = joined
    .join("")
    .split(/(?<=\\n)|\n/)
    .filter(Boolean);
  entry.value = lines.map((line) => `"${line}"`).join(" ");
  invalidate(entry.block);
}
