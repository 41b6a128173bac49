// The lossless tree: building it, finding one's way in it, reading its gaps, and printing it.
import { FIRST, type LineEnd, Page, type Range } from "../../core/source/page.js";
import { grammarOf, Step } from "../text/grammar.js";
import { HEADER_LINE } from "../text/header.js";
import type { ReadOptions } from "../text/options.js";
import { Explainer } from "../text/recovery/index.js";
import { skipScalar } from "../text/terminals.js";

/** A field, or an item of a list. Its parts, in this order, are all of its text. */
export interface Entry {
  block: Block;
  /** The field's name; for an item, that of its list. */
  name: string;
  /** The spaces and comments before it. */
  before: string;
  /** From the name up to the value. Empty for an item. */
  head: string;
  /** A scalar as it is written, or a message or list. */
  value: string | Block;
  /** Up to and including its separator, if it has one. */
  separator: string;
  /** The rest of its line, if that holds only spaces and a comment. */
  after: string;
  /** Where `before` starts in the text of its block. Only valid while that text is. */
  offset: number;
}

/** An entry with no text yet but the gap before it. */
export function newEntry(block: Block, name: string, before = "", offset = 0): Entry {
  return { block, name, before, head: "", value: "", separator: "", after: "", offset };
}

/** The file, a message or a list. */
export class Block {
  readonly opener: string;
  /** The entry whose value it is. */
  owner: Entry | undefined;
  entries: Entry[] = [];
  /** The spaces and comments after the last entry. */
  rest = "";
  closer = "";
  /** All of its text, or `undefined` after an edit inside it. */
  text: string | undefined = undefined;
  /** The values of each field, lists opened out. Made on the first look-up. */
  byName: Map<string, Entry[]> | undefined = undefined;

  constructor(opener: string, owner?: Entry) {
    this.opener = opener;
    this.owner = owner;
  }

  get isList(): boolean {
    return this.opener === "[";
  }
}

/** Reads a text into a tree that holds every character of it. */
export function buildTree(text: string, lineEnd: string, options: ReadOptions): Block {
  const grammar = grammarOf(text, options);
  const t = grammar.tokenizer;
  let block = new Block(text[0] === "\ufeff" ? text[0] : "");
  let done = block.opener.length;
  const starts: number[] = [0];
  const last = (): Entry => block.entries[block.entries.length - 1];

  function take(end: number): string {
    const taken = text.slice(done, end);
    done = end;
    return taken;
  }

  /** Takes a gap, and gives the rest of its first line to the entry before. */
  function takeGap(end: number, atFileEnd = false): string {
    const gap = take(end);
    let cut = gap.indexOf(lineEnd);
    if (cut < 0) cut = atFileEnd ? gap.length : 0;
    else if (gap[cut - 1] === "\r") cut--;
    if (cut === 0 || block.entries.length === 0) return gap;
    last().after = gap.slice(0, cut);
    return gap.slice(cut);
  }

  function addEntry(name: string, start: number): void {
    const before = takeGap(start);
    const offset = start - before.length - starts[starts.length - 1];
    block.entries.push(newEntry(block, name, before, offset));
  }

  function startValue(start: number): Entry {
    if (block.isList) addEntry((block.owner as Entry).name, start);
    else last().head = take(start);
    return last();
  }

  return new Explainer(grammar).run(() => {
    for (let step = grammar.next(); step !== Step.End; step = grammar.next()) {
      if (step === Step.Name) addEntry(grammar.name, grammar.nameStart);
      else if (step === Step.Separator) last().separator = take(t.previousEnd);
      else if (step === Step.Scalar) {
        const entry = startValue(t.start);
        skipScalar(t);
        entry.value = take(t.previousEnd);
      } else if (step === Step.MessageStart || step === Step.ListStart) {
        const entry = startValue(t.previousEnd - 1);
        starts.push(done);
        block = entry.value = new Block(take(done + 1), entry);
      } else {
        block.rest = takeGap(t.previousEnd - 1);
        block.closer = take(done + 1);
        block.text = text.slice(starts.pop(), done);
        block = (block.owner as Entry).block;
      }
    }
    block.rest = takeGap(text.length, true);
    block.text = text;
    return block;
  });
}

/** Reads the text of one value, to be that of an entry. */
export function buildValue(text: string, owner: Entry, lineEnd: string): string | Block {
  const root = buildTree(`v:${lineEnd}${text}`, lineEnd, { recursionLimit: Infinity });
  const [field] = root.entries;
  if (typeof field.value !== "string") field.value.owner = owner;
  for (const item of listIn(field)?.entries ?? []) item.name = owner.name;
  return field.value;
}

/** The list that is an entry's value, if it is one. */
export function listIn({ value }: Entry): Block | undefined {
  return typeof value !== "string" && value.isList ? value : undefined;
}

/** The message that is an entry's value, if it is one. */
export function messageIn({ value }: Entry): Block | undefined {
  return typeof value !== "string" && !value.isList ? value : undefined;
}

/** The values of a field: the items of its list, or else itself. */
export function valuesIn(field: Entry): Entry[] {
  return listIn(field)?.entries ?? [field];
}

/** Whether an entry's value is a string in quotes. */
export function isQuoted({ value }: Entry): boolean {
  return typeof value === "string" && /^["']/.test(value);
}

/** The field of an entry, which for an item is its list. */
export function fieldOf(entry: Entry): Entry {
  return entry.block.isList ? (entry.block.owner as Entry) : entry;
}

/** The entry that stands some places after another in its block, or before it. */
export function neighbourOf(entry: Entry, distance: 1 | -1): Entry | undefined {
  const { entries } = entry.block;
  return entries[entries.lastIndexOf(entry) + distance];
}

/** The fields that lead from the top of the file down to a block. */
export function ownersOf(block: Block): Entry[] {
  const owners: Entry[] = [];
  for (let at = block.owner; at; at = fieldOf(at).block.owner) owners.push(at);
  return block.isList ? owners.slice(1).reverse() : owners.reverse();
}

/** The parts of an entry's `before`. */
interface LeadingGap {
  /** What is not the entry's own: blank lines, and comments that are set apart from it. */
  readonly others: string;
  /** The comments directly above it. */
  readonly comments: string[];
  /** The spaces before it, if it starts its line. */
  readonly indent: string | undefined;
}

/** Splits the gap before an entry. `others` keeps its last line end. */
export function gapBefore(entry: Entry, lineEnd: string): LeadingGap {
  const lines = entry.before.split(lineEnd);
  // The first line is the end of an earlier one, except at the start of the file.
  const first = startsFile(entry) ? 0 : 1;
  if (lines.length <= first) return { others: "", comments: [], indent: undefined };
  const indent = lines.pop();
  const comments: string[] = [];
  const inNotice = first === 0 && endsInNotice(lines);
  while (lines.length > first) {
    const comment = (lines.at(-1) as string).trimStart().replace(/\r$/, "");
    if (!comment.startsWith("#") || HEADER_LINE.test(comment) || inNotice) break;
    comments.push(comment);
    lines.pop();
  }
  const others = lines.map((line) => line + lineEnd).join("");
  return { others, comments: comments.reverse(), indent };
}

/** Whether nothing but spaces and comments come before an entry in the file. */
export function startsFile(entry: Entry): boolean {
  return !entry.block.owner && entry.block.entries[0] === entry;
}

/** The indentation of the line that an entry starts on. */
export function indentOf(entry: Entry, lineEnd: string): string {
  for (let at: Entry | undefined = entry; at; at = at.block.owner) {
    const { entries } = at.block;
    let first = at;
    if (!at.before.includes(lineEnd)) {
      for (let i = entries.indexOf(at) - 1; i >= 0 && !first.before.includes(lineEnd); i--) {
        first = entries[i];
      }
    }
    const { indent } = gapBefore(first, lineEnd);
    if (indent !== undefined) return indent;
  }
  return "";
}

/** Comments with such a line at the top of a file speak of the file, not of its first field. */
const NOTICE = /^#\s*(?:copyright|\(c\)|©|SPDX-|licensed )/i;

/** Whether the comments that some lines at the top of a file end with are a notice. */
export function endsInNotice(lines: readonly string[]): boolean {
  const lastBlock = lines.slice(lines.findLastIndex((line) => line.trim() === "") + 1);
  return lastBlock.some((line) => NOTICE.test(line));
}

/** Notes that the text of a block, and so of those around it, has changed. */
export function invalidate(block: Block): void {
  for (let at: Block | undefined = block; at; at = at.owner?.block) at.text = undefined;
}

/** The text of a value. What edits have changed is put together again, the innermost first. */
export function print(value: string | Block): string {
  if (typeof value === "string") return value;
  const stale = value.text === undefined ? [value] : [];
  for (const block of stale) {
    for (const { value: inner } of block.entries) {
      if (typeof inner !== "string" && inner.text === undefined) stale.push(inner);
    }
  }
  for (const block of stale.reverse()) {
    let text = block.opener;
    for (const entry of block.entries) {
      entry.offset = text.length;
      text += entry.before + entry.head + print(entry.value) + entry.separator + entry.after;
    }
    block.text = text + block.rest + block.closer;
  }
  return value.text as string;
}

/** Where the entries of a tree lie in its text as it is now. */
export class SourceMap {
  readonly lineEnd: LineEnd;
  readonly #root: Block;
  #page: Page | undefined;
  #text: string | undefined;

  constructor(root: Block, lineEnd: LineEnd) {
    this.#root = root;
    this.lineEnd = lineEnd;
  }

  /** The text as a page, which like every page leaves out the byte order mark. */
  get page(): Page {
    if (!this.#page || this.#root.text !== this.#text) {
      const base = this.#root.opener.length;
      this.#text = print(this.#root);
      this.#page = new Page(this.#text.slice(base), base, FIRST, this.lineEnd);
    }
    return this.#page;
  }

  /** The range of an entry's value, or from its name on. With no entry, the start of the file. */
  rangeOf(entry: Entry | undefined, withName = false): Range {
    const { page } = this;
    const valueStart = entry ? valueOffset(entry) : page.base;
    const start = valueStart - (withName && entry ? entry.head.length : 0);
    const end = valueStart + print(entry?.value ?? "").length;
    const { line, column } = page.positionAt(start);
    return { line, column, start, end };
  }
}

/** The offset of an entry's value in the file, which must have been printed since the last edit. */
function valueOffset(entry: Entry): number {
  let offset = 0;
  for (let at: Entry | undefined = entry; at; at = at.block.owner) {
    offset += at.offset + at.before.length + at.head.length;
  }
  return offset;
}
