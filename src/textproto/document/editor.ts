import { newlineOf, type WholeText } from "../../source/whole-text.js";
import { Tokenizer } from "../../tokenizer/tokenizer.js";
import { RECURSION_LIMIT, type ReadOptions } from "../options.js";
import { endsInComment, indentOf, leadOf } from "./gaps.js";
import { Block, buildTree, type Entry, print, touch } from "./tree.js";
import { headOf, isMessage, type NewValue, write } from "./write.js";

/** The writer recurses, so this bounds a value even if `recursionLimit` is higher. */
const DEEPEST_VALUE = 1000;

/** Changes entries of a tree, and only their own text. */
export class Editor {
  readonly #lineEnd: string;
  readonly #newline: string;
  /** One level of indentation, as the file has it. */
  readonly #unit: string;
  readonly #recursionLimit: number;

  constructor(whole: WholeText, root: Block, options: ReadOptions) {
    this.#lineEnd = whole.lineEnd;
    this.#newline = newlineOf(whole);
    this.#recursionLimit = options.recursionLimit ?? RECURSION_LIMIT;
    this.#unit = indentationUnit(root, whole.lineEnd);
  }

  /** Throws a TypeError if a value cannot be written into a block, so that no edit is half made. */
  check(block: Block, value: NewValue): void {
    let depth = 0;
    for (let at = block; at.owner; at = at.owner.block) if (!at.isList) depth++;
    write(value, undefined, Math.min(this.#recursionLimit - depth, DEEPEST_VALUE));
  }

  /** Gives an entry another value. An array is written as a list. */
  replace(entry: Entry, value: NewValue | NewValue[]): void {
    const { block, value: old } = entry;
    const wasOneLine =
      typeof old !== "string" && old.entries.length > 0 && !print(old).includes(this.#lineEnd);
    const ownLines = !wasOneLine && leadOf(entry, this.#lineEnd).indent !== undefined;
    this.#fill(entry, value, ownLines);
    if (!block.isList && !isMessage(value)) this.addColon(entry);
    // A number or a name must not run into the next name.
    if (!block.isList && !entry.separator && !entry.after) {
      const next = /\w$/.test(print(entry.value)) && !/\w$/.test(print(old)) && this.#next(entry);
      if (next) next.before ||= " ";
    }
    touch(block);
  }

  /** Gives a field the colon that scalars need, if it has none. */
  addColon(field: Entry): void {
    const t = new Tokenizer(this.#lineEnd + field.head);
    while (!t.atEnd() && !t.lookingAt(":")) t.nextToken();
    if (!t.atEnd()) return;
    const nameEnd = t.previousEnd - this.#lineEnd.length;
    field.head = `${field.head.slice(0, nameEnd)}:${field.head.slice(nameEnd)}`;
    touch(field.block);
  }

  /** Adds an entry after `anchor`, or as the only one of its block, and returns it. */
  insert(
    block: Block,
    anchor: Entry | undefined,
    name: string,
    value: NewValue | NewValue[],
  ): Entry {
    const head = block.isList ? "" : headOf(name, value);
    const entry: Entry = {
      block,
      name,
      before: "",
      head,
      value: "",
      separator: "",
      after: "",
      offset: 0,
    };
    const index = anchor ? block.entries.lastIndexOf(anchor) + 1 : 0;
    block.entries.splice(index, 0, entry);
    if (anchor) this.#placeAfter(anchor, entry, block.entries[index + 1]);
    else this.#placeAlone(entry);
    this.#fill(entry, value, leadOf(entry, this.#lineEnd).indent !== undefined);
    touch(block);
    return entry;
  }

  /** Removes an entry with the comments directly above it and at the end of its line. */
  remove(entry: Entry): void {
    const { block } = entry;
    const { entries } = block;
    const index = entries.indexOf(entry);
    const next: Entry | undefined = entries[index + 1];
    const gap = this.#closeUp(entry, next ? next.before : block.rest, next);
    if (next) next.before = gap || (index > 0 && !block.isList ? " " : "");
    else block.rest = gap;
    const previous: Entry | undefined = entries[index - 1];
    if (block.isList && previous && !next) previous.separator = previous.separator.slice(0, -1);
    entries.splice(index, 1);
    touch(block);
  }

  /** What is left of the gaps on both sides of an entry without it. */
  #closeUp(entry: Entry, following: string, next: Entry | undefined): string {
    const { others, indent } = leadOf(entry, this.#lineEnd);
    const lineEnd = following.indexOf(this.#lineEnd);
    if (indent === undefined) {
      const isFirst = entry.block.entries[0] === entry;
      return isFirst && next && lineEnd < 0 ? entry.before : following;
    }
    if (lineEnd >= 0) return others + following.slice(lineEnd + 1);
    // The line goes on with the next entry or the closer, or the file ends there.
    return next || entry.block.owner ? others + indent : others;
  }

  #next(entry: Entry): Entry | undefined {
    return entry.block.entries[entry.block.entries.indexOf(entry) + 1];
  }

  #placeAfter(anchor: Entry, entry: Entry, next: Entry | undefined): void {
    const { block } = entry;
    const sharesLine = leadOf(anchor, this.#lineEnd).indent === undefined;
    const inline = sharesLine && !endsInComment(anchor.after, this.#lineEnd);
    entry.before = inline ? " " : this.#newline + indentOf(anchor, this.#lineEnd);
    entry.separator = /[,;]$/.exec(anchor.separator)?.[0] ?? "";
    if (block.isList) {
      entry.separator = next ? "," : "";
      if (!next) anchor.separator += ",";
    } else if (next) next.before ||= " ";
  }

  // Comments in an empty block stay at its top.
  #placeAlone(entry: Entry): void {
    const { block } = entry;
    const { rest, owner } = block;
    const lastLine = rest.lastIndexOf(this.#lineEnd) + 1;
    if (!owner) {
      entry.before = endsInComment(rest, this.#lineEnd)
        ? rest + this.#newline
        : rest.slice(0, lastLine);
      block.rest = this.#newline;
    } else if (lastLine > 0) {
      entry.before = rest.slice(0, lastLine) + indentOf(owner, this.#lineEnd) + this.#unit;
      block.rest = this.#newline + rest.slice(lastLine);
    } else {
      entry.before = block.isList ? "" : " ";
      block.rest = entry.before;
    }
  }

  #fill(entry: Entry, value: NewValue | NewValue[], ownLines: boolean): void {
    const newline = ownLines ? this.#newline + indentOf(entry, this.#lineEnd) : "";
    const layout = ownLines ? { newline, unit: this.#unit } : undefined;
    const items = Array.isArray(value) ? value : [value];
    const text = items.map((item) => write(item, layout, DEEPEST_VALUE)).join(", ");
    if (!Array.isArray(value) && !isMessage(value)) entry.value = text;
    else {
      const source = Array.isArray(value) ? `${entry.name}:[${text}]` : `${entry.name}:${text}`;
      entry.value = buildTree(source, this.#lineEnd, {
        recursionLimit: DEEPEST_VALUE,
      }).entries[0].value;
      (entry.value as Block).owner = entry;
    }
  }
}

/** How much deeper than its message the first field on a line of its own stands. */
function indentationUnit(root: Block, lineEnd: string): string {
  for (const entry of root.entries) {
    const [first] = entry.value instanceof Block ? entry.value.entries : [];
    const inner = (first && leadOf(first, lineEnd).indent) ?? "";
    const outer = inner && (leadOf(entry, lineEnd).indent ?? "");
    if (inner.length > outer.length) return inner.slice(outer.length);
  }
  return "  ";
}
