import { Tokenizer } from "../../core/tokenizer/tokenizer.js";
import { allOf, fieldsIn, isMessage, type NewMessage } from "../text/stringify.js";
import type { WholeText } from "../text/whole-text.js";
import { EntryLayout } from "./entry-layout.js";
import { FileStyle, spellLike } from "./style.js";
import {
  Block,
  buildValue,
  type Entry,
  fieldOf,
  invalidate,
  listIn,
  messageIn,
  neighbourOf,
  newEntry,
  print,
} from "./tree.js";
import { type Given, givesMessage, Verbatim } from "./values.js";

/** The three shapes that a field's value can have. */
type Kind = "scalar" | "message" | "list";

/** A place among the entries of a message or a list. */
export interface Place {
  readonly block: Block;
  readonly index: number;
}

/** The place just before an entry, or just after it. */
export function beside(entry: Entry, side: "before" | "after"): Place {
  const index = entry.block.entries.lastIndexOf(entry);
  return { block: entry.block, index: side === "after" ? index + 1 : index };
}

/** Writes names and values into a tree, in the manner of what stands around them. */
export class Editor {
  readonly layout: EntryLayout;
  readonly #style: FileStyle;

  constructor(whole: WholeText, root: Block) {
    this.layout = new EntryLayout(whole, root);
    this.#style = new FileStyle(root);
  }

  /** Replaces an entry's whole value, without looking for parts that are unchanged. */
  replace(entry: Entry, value: Given): void {
    const old = entry.value;
    this.#fill(entry, value, typeof old === "string" ? undefined : entry);
    this.#fitValue(entry);
  }

  /**
   * Adds a value, or an empty list if `value` is `undefined`. If `wanted` is in a list that cannot
   * hold the value, as `[1, 2]` cannot hold a message, the value becomes a field next to that list.
   */
  insert(wanted: Place, name: string, value: Given | undefined): Entry {
    const kind = value === undefined ? "list" : givesMessage(value) ? "message" : "scalar";
    const { block, index } = this.#placeFor(wanted, name, kind);
    const entry = newEntry(block, name);
    const near = [block.entries[index - 1], block.entries[index]].filter(
      (other) => other?.name === name,
    );
    const model =
      kind === "message"
        ? (near.find(messageIn) ?? this.#style.messageFor(block, name))
        : undefined;
    entry.head = block.isList ? "" : name + this.#delimiter(block, index, kind, model ?? near[0]);
    this.layout.place(entry, index, kind === "message");
    if (value === undefined) entry.value = buildValue("[]", entry, this.layout.lineEnd);
    else {
      entry.value = near.find((other) => typeof other.value === "string")?.value ?? "";
      this.#fill(entry, value, model);
    }
    this.#fitValue(entry);
    this.#added(entry);
    return entry;
  }

  /**
   * Adds an empty message that is about to get fields, and returns its block. If the message starts
   * a line, its closer goes on a new line, so that the fields get lines of their own.
   */
  insertParent(place: Place, name: string): Block {
    const entry = this.insert(place, name, {});
    const block = entry.value as Block;
    if (this.layout.startsLine(entry)) block.rest = this.layout.newlineAt(entry);
    return block;
  }

  /** Removes an entry with its comments. */
  remove(entry: Entry): void {
    const { byName } = fieldOf(entry).block;
    const values = byName?.get(entry.name);
    this.layout.remove(entry);
    if (listIn(entry)) byName?.delete(entry.name);
    else values?.splice(values.lastIndexOf(entry), 1);
  }

  /** Moves an entry, with its comments, to just before or just after `anchor`. */
  move(entry: Entry, anchor: Entry, side: "before" | "after"): void {
    const { layout } = this;
    const { separator } = entry;
    layout.dropPart(entry, "separator");
    entry.separator = separator.slice(-1);
    if (anchor.block.isList) layout.dropPart(entry, "head");
    const [comments, oldNewline] = [layout.commentsOf(entry), this.#newlineInside(entry)];
    const kind = listIn(entry) ? "list" : messageIn(entry) ? "message" : "scalar";
    this.remove(entry);
    const wanted = beside(anchor, side);
    const { block, index } = this.#placeFor(wanted, entry.name, kind);
    entry.head = block.isList ? "" : entry.head || entry.name + this.#delimiter(block, index, kind);
    entry.block = block;
    layout.place(entry, index, kind === "message");
    layout.setComments(entry, comments);
    this.#reindent(entry, oldNewline);
    this.#fitValue(entry);
    this.#added(entry);
  }

  /** Reorders values of one field: `places[i]` gets the value and the comments of `sources[i]`. */
  rearrange(places: readonly Entry[], sources: readonly Entry[]): void {
    const { layout } = this;
    const isMoving = (source: Entry, index: number): boolean => source !== places[index];
    // In `a: 1 a: [2, 3]`, a value may move between a field and an item of a list. An item has no
    // head, so any comments inside a moving field's head are first moved above that field.
    const crosses = places.some(({ block }) => block !== places[0].block);
    for (const field of sources.filter(isMoving)) {
      if (!crosses || !field.head.includes("#")) continue;
      layout.dropPart(field, "head");
      field.head = field.name + (messageIn(field) ? " " : ": ");
    }
    const contents = sources.map((source) => ({
      ...source,
      comments: layout.commentsOf(source),
      newline: this.#newlineInside(source),
    }));
    for (const [index, entry] of places.entries()) {
      if (entry === sources[index]) continue;
      const { head, value, comments, newline } = contents[index];
      if (head && entry.head) entry.head = head;
      entry.value = value;
      if (value instanceof Block) value.owner = entry;
      layout.setComments(entry, comments);
      this.#reindent(entry, newline);
      this.#fitValue(entry);
    }
  }

  /** Gives a field another name. */
  rename(field: Entry, name: string): void {
    const t = this.#tokensOf(field.head);
    while (field.name.startsWith("[") && !t.lookingAt("]")) t.nextToken();
    field.head = name + field.head.slice(t.end - this.layout.lineEnd.length);
    for (const stale of [field.name, name]) field.block.byName?.delete(stale);
    for (const entry of [field, ...(listIn(field)?.entries ?? [])]) entry.name = name;
    if (neighbourOf(field, -1)) field.before ||= " ";
    invalidate(field.block);
  }

  /**
   * The place at which a value can really go. A list holds only values of its own field, either all
   * scalars or all messages, and no list. Any other value goes next to the list.
   */
  #placeFor({ block, index }: Place, name: string, kind: Kind): Place {
    const [item] = block.entries;
    const fits = item ? kind === (messageIn(item) ? "message" : "scalar") : kind !== "list";
    if (!block.isList || (fits && block.owner?.name === name)) return { block, index };
    return beside(block.owner as Entry, index === 0 && item ? "before" : "after");
  }

  #added(entry: Entry): void {
    const { byName } = fieldOf(entry).block;
    const values = byName?.get(entry.name);
    const previous = neighbourOf(entry, -1);
    if (previous && values?.at(-1) === previous && !listIn(entry)) values.push(entry);
    else byName?.delete(entry.name);
  }

  /** What stands between a new field's name and its value. */
  #delimiter(block: Block, index: number, kind: Kind, namesake?: Entry): string {
    const forMessage = kind === "message";
    const isAlike = (other: Entry | undefined): boolean =>
      !!other?.head && !!messageIn(other) === forMessage;
    const otherMessage = (): Entry | undefined =>
      block.entries.findLast((other, i) => i < index && isAlike(other)) ??
      block.entries.find(isAlike) ??
      [block.owner, this.#style.firstMessage].find(isAlike);
    const model = isAlike(namesake) ? namesake : forMessage ? otherMessage() : undefined;
    const delimiter = model?.head.slice(model.name.length);
    // The model's delimiter is copied, unless it has a comment or a line end. Padding, as in
    // `a:   1`, is kept only if the model is a field of the same name.
    if (delimiter !== undefined && /^[ \t:]*$/.test(delimiter)) {
      return model === namesake ? delimiter : delimiter.replace(/[ \t]+/g, " ");
    }
    return forMessage ? " " : ": ";
  }

  /**
   * Writes an entry's value. A scalar copies the spelling of the entry's old value, and a message
   * copies the layout of `model`.
   */
  #fill(entry: Entry, value: Given, model: Entry | undefined): void {
    const { block, name, value: old } = entry;
    if (value instanceof Verbatim) {
      const text = value.text.replace(/\r?\n/g, this.layout.newlineAt(entry));
      entry.value = buildValue(text, entry, this.layout.lineEnd);
    } else if (isMessage(value)) this.#fillMessage(entry, value, model && messageIn(model));
    else if (typeof old === "string" && old) entry.value = spellLike(value, old);
    else entry.value = spellLike(value, this.#style.scalarFor(fieldOf(entry).block, name, value));
    invalidate(block);
  }

  #fillMessage(entry: Entry, message: NewMessage, model: Block | undefined): void {
    const block = new Block(model?.opener ?? "{", entry);
    const fields = fieldsIn(message);
    const isOneLine = !!model?.entries.length && !print(model).includes(this.layout.lineEnd);
    block.closer = model?.closer ?? "}";
    block.rest =
      fields.length > 0 && !isOneLine && this.layout.startsLine(entry)
        ? this.layout.newlineAt(entry)
        : "";
    entry.value = block;
    for (const [name, values] of fields) {
      const all = allOf(values);
      for (const value of all.length > 0 ? all : [undefined]) {
        this.insert({ block, index: block.entries.length }, name, value);
      }
    }
    // If the model has separators, as in `{ a: 1, b: 2 }`, the new message gets them too.
    const separator = model?.entries[0]?.separator ?? "";
    const last = model?.entries.at(-1)?.separator ? undefined : -1;
    if (/^[,;]$/.test(separator)) {
      for (const field of block.entries.slice(0, last)) field.separator = separator;
    }
  }

  /**
   * Gives a scalar's field a colon if it has none. Also keeps the scalar from running into the next
   * name, as it would when the string in `a: "x"b: 1` is replaced by a number.
   */
  #fitValue(entry: Entry): void {
    if (typeof entry.value === "string") this.#addColon(fieldOf(entry));
    const { block, value, separator, after } = entry;
    const touches = typeof value === "string" && !block.isList && !separator && !after;
    const next = touches && /[\w.]$/.test(value) && neighbourOf(entry, 1);
    if (next) next.before ||= " ";
    invalidate(block);
  }

  #addColon(field: Entry): void {
    if (/^[^#]*:/.test(field.head)) return;
    const t = this.#tokensOf(field.head);
    while (!t.atEnd() && !t.lookingAt(":")) t.nextToken();
    if (!t.atEnd()) return;
    const nameEnd = t.previousEnd - this.layout.lineEnd.length;
    field.head = `${field.head.slice(0, nameEnd)}:${field.head.slice(nameEnd)}`;
  }

  // A line end is put first, so that the tokenizer knows whether comments end at LF or at CR.
  #tokensOf(text: string): Tokenizer {
    return new Tokenizer(this.layout.lineEnd + text);
  }

  /**
   * The line end and the indentation of an entry's line, for `#reindent` to replace after a move.
   * It is `undefined` if the entry has only one line. It is also `undefined` if the file's lines
   * end in CR alone, since a string can hold a CR that must not be taken for a line end.
   */
  #newlineInside(entry: Entry): string | undefined {
    const hasLines = entry.head.includes("\n") || print(entry.value).includes("\n");
    return hasLines && this.layout.lineEnd === "\n" ? this.layout.newlineAt(entry) : undefined;
  }

  #reindent(entry: Entry, oldNewline: string | undefined): void {
    if (oldNewline === undefined) return;
    const newline = this.layout.newlineAt(entry);
    if (newline === oldNewline) return;
    const shifted = (text: string): string =>
      text
        .split(oldNewline)
        .reduce((all, line) => all + (/^\r?\n|^$/.test(line) ? oldNewline : newline) + line);
    entry.head = entry.head.replaceAll(oldNewline, newline);
    entry.value = buildValue(shifted(print(entry.value)), entry, "\n");
  }
}
