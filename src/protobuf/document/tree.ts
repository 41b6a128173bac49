// The lossless tree: building it, finding one's way in it, reading its gaps, and printing it.
import { FIRST, type LineEnd, Page, type Range } from "../../core/source/page.js";
import { grammarOf, Step } from "../text/grammar.js";
import { HEADER_LINE } from "../text/header.js";
import { type ReadOptions, WHOLE } from "../text/options.js";
import { Explainer } from "../text/recovery/index.js";
import { skipScalar } from "../text/terminals.js";

/**
 * A field, or an item of a list. Its text is `before`, `head`, `value`, `separator` and `after`, in
 * that order.
 */
export interface Entry {
  block: Block;
  /** The field's name; for an item, that of its list. */
  name: string;
  /** The spaces and comments before it. */
  before: string;
  /**
   * The name and all that follows it before the value, such as `a: `. Empty for an item of a list.
   */
  head: string;
  /** A scalar as it is written, or a message or list. */
  value: string | Block;
  /** The text from the end of the value through its `,` or `;`. Empty if there is no separator. */
  separator: string;
  /** The rest of its line, if that holds only spaces and a comment. */
  after: string;
  /** Where `before` starts in `block.text`. It is out of date while `block.text` is `undefined`. */
  offset: number;
}

/** A new entry, whose text is empty except for the gap before it. */
export function newEntry(block: Block, name: string, before = "", offset = 0): Entry {
  return { block, name, before, head: "", value: "", separator: "", after: "", offset };
}

/** The file, a message or a list. */
export class Block {
  readonly opener: string;
  /** The entry that has this block as its value. The block of the whole file has none. */
  owner: Entry | undefined;
  entries: Entry[] = [];
  /** The spaces and comments after the last entry. */
  rest = "";
  closer = "";
  /** All of its text, or `undefined` after an edit inside it. */
  text: string | undefined = undefined;
  /** A cache of each field's values, with a list counted as its items. `valuesOf` fills it. */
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
  const grammar = grammarOf(text, { ...options, ...WHOLE });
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

  /**
   * Takes the gap up to `end`. The part on its first line becomes the previous entry's `after`, and
   * the rest is returned.
   */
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

/** Parses the text of one value, and returns what `owner.value` can be set to. */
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

/** The entry itself if it is a field. For an item of a list, the field that holds the list. */
export function fieldOf(entry: Entry): Entry {
  return entry.block.isList ? (entry.block.owner as Entry) : entry;
}

/** The next entry in the same block if `distance` is 1, or the previous entry if it is -1. */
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
  /**
   * The lines that do not belong to the entry: blank lines, and comments that are set apart from
   * it.
   */
  readonly others: string;
  /** The comments directly above it. */
  readonly comments: string[];
  /** The entry's indentation, or `undefined` if the entry does not start its line. */
  readonly indent: string | undefined;
}

/** Splits the gap before an entry into its parts. `others` includes its final line end. */
export function gapBefore(entry: Entry, lineEnd: string): LeadingGap {
  const lines = entry.before.split(lineEnd);
  // `lines[0]` is only the end of the previous token's line, except at the start of the file.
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

/**
 * Matches a line of a copyright or licence notice. At the top of a file, a run of comments with
 * such a line belongs to the file, and not to its first field.
 */
const NOTICE = /^#\s*(?:copyright|\(c\)|©|SPDX-|licensed )/i;

/** Whether the last run of comments in `lines`, which are at the top of a file, is a notice. */
export function endsInNotice(lines: readonly string[]): boolean {
  const lastBlock = lines.slice(lines.findLastIndex((line) => line.trim() === "") + 1);
  return lastBlock.some((line) => NOTICE.test(line));
}

/** Notes that the text of a block, and so of those around it, has changed. */
export function invalidate(block: Block): void {
  for (let at: Block | undefined = block; at; at = at.owner?.block) at.text = undefined;
}

/**
 * The text of a value. The blocks that edits have changed are printed again, the innermost first.
 */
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

  /**
   * The range of an entry's value, which starts at the entry's name if `withName` is set. With no
   * entry, it is the empty range at the start of the file.
   */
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
