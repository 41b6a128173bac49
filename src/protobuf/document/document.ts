import type { ErrorDetails, ParseError } from "../../core/errors/parse-error.js";
import { quote } from "../../core/errors/printable.js";
import type { Range } from "../../core/source/page.js";
import type { Input } from "../../core/source/source.js";
import { LONE_SURROGATE } from "../../core/source/utf8.js";
import { RECURSION_LIMIT } from "../../core/tokenizer/types.js";
import type { ReadOptions } from "../text/options.js";
import type { Message, Value } from "../text/parse.js";
import { checkName, checkValue, type NewValue } from "../text/stringify.js";
import type { Scalar } from "../text/terminals.js";
import { type WholeText, wholeText } from "../text/whole-text.js";
import { beside, Editor } from "./editor.js";
import { allAt, Finder, valuesOf } from "./finder.js";
import { type Path, type PathStep, parsePath, printPath } from "./path.js";
import { kindOf } from "./style.js";
import {
  type Block,
  buildTree,
  type Entry,
  fieldOf,
  gapBefore,
  listIn,
  messageIn,
  ownersOf,
  print,
  SourceMap,
} from "./tree.js";
import { endOfField, updateField, updateValue } from "./update.js";
import { type Given, givesMessage, plainValue, readValue } from "./values.js";

/**
 * The comments to set on a field. A comment that is left out stays as it is, and `null` removes it.
 */
export interface Comments {
  /** The comment lines directly above the field. */
  leading?: string | readonly string[] | null | undefined;
  /** The comment at the end of the field's last line. */
  trailing?: string | null | undefined;
}

/**
 * A field of a document, or an item of a list. It shows the effect of later edits to the document,
 * until it is removed.
 */
export interface DocumentField {
  /**
   * The field's name, with its brackets if it is an extension or an Any. An item of a list has the
   * name of the list.
   */
  readonly name: string;
  /** How the value is written. Enum values and booleans are identifiers. */
  readonly kind: "string" | "number" | "identifier" | "message" | "list";
  /** A copy of the value, as `parse` gives it. */
  readonly value: Value;
  /** The fields of a message, or the items of a list. */
  readonly fields: DocumentField[];
  /** The comments directly above it, each with its `#`. */
  readonly leadingComments: string[];
  /** The comment after it on the same line. */
  readonly trailingComment: string | undefined;
  /** From the name to the end of the value. */
  readonly range: Range;
  readonly valueRange: Range;
}

/** Reads text format into a document that can be edited without losing a comment or a space. */
export function parseDocument(input: Input, options: ReadOptions = {}): Document {
  return new Document(input, options);
}

/**
 * A text-format file as it is written. A path that names nothing, or that needs an index and has
 * none, is a ParseError. An edit that throws has changed nothing.
 */
export class Document {
  readonly #whole: WholeText;
  readonly #root: Block;
  readonly #map: SourceMap;
  readonly #finder: Finder;
  readonly #recursionLimit: number;
  #madeEditor: Editor | undefined;

  /** @internal */
  constructor(input: Input, options: ReadOptions) {
    this.#whole = wholeText(input, options);
    this.#root = buildTree(this.#whole.text, this.#whole.lineEnd, options);
    this.#map = new SourceMap(this.#root, this.#whole.lineEnd);
    this.#finder = new Finder(this.#root, this.#map, options.fileName);
    this.#recursionLimit = options.recursionLimit ?? RECURSION_LIMIT;
  }

  /** The top-level fields, in order. */
  get fields(): DocumentField[] {
    return fieldsOf(this.#root, this.#map);
  }

  /** The text: the input, character for character, but for the edits. */
  toString(): string {
    return print(this.#root);
  }

  /** Whether a path names anything. */
  has(path: Path): boolean {
    const steps = parsePath(path);
    const [block, depth] = this.#finder.descend(steps, false);
    return depth === steps.length - 1 && this.#finder.matches(block, steps[depth]).length > 0;
  }

  /** A copy of the value at a path, as `parse` gives it: an array for a field that repeats. */
  get(path: Path): Value {
    const values = this.entriesAt(path).map((entry) => readValue(entry, this.#map.lineEnd));
    return values.length === 1 ? values[0] : (values.flat() as (Scalar | Message)[]);
  }

  /**
   * Copies of all values at a path, be they none, one or many. A path may pass through a repeated
   * field with no index: `layer.name` gives the name of every layer.
   */
  getAll(path: Path): (Scalar | Message)[] {
    const { lineEnd } = this.#map;
    const entries = allAt(this.#root, parsePath(path), lineEnd);
    return entries.map((entry) => readValue(entry, lineEnd) as Scalar | Message);
  }

  /** @internal The fields or items that a path names. Throws if there are none. */
  entriesAt(path: Path): Entry[] {
    return this.#finder.existing(parsePath(path));
  }

  /**
   * Sets the value at a path, making missing parents, and changes only what differs. An array
   * replaces all values of a field, and comments follow the values that stay.
   */
  set(path: Path, value: NewValue | readonly NewValue[]): void;
  /** @internal */
  set(path: Path, value: Given | readonly Given[]): void;
  set(path: Path, value: Given | readonly Given[]): void {
    const steps = parsePath(path);
    const last = steps[steps.length - 1];
    if (Array.isArray(value) && last.choice !== undefined) {
      throw new TypeError(`${printPath(steps)} is one value, so it cannot be set to an array`);
    }
    const [block, depth] = this.#finder.descend(steps);
    const exists = steps[depth] === last && this.#finder.matches(block, last).length > 0;
    if (exists && !Array.isArray(value)) this.#replace(this.#finder.only(steps), value as Given);
    else this.#create(block, steps, depth, value);
  }

  /** Adds a value after the last one of a field, making the field and its parents if need be. */
  append(path: Path, value: NewValue): void {
    const steps = parsePath(path);
    if (steps[steps.length - 1].choice !== undefined) {
      throw new TypeError(`append takes the path of a field, and ${printPath(steps)} is one value`);
    }
    const [block, depth] = this.#finder.descend(steps);
    if (depth === steps.length - 1) this.#check(block, value);
    this.#create(block, steps, depth, value);
  }

  /**
   * Adds a value before the value at a path. It goes in the same field, unless `name` gives
   * another.
   */
  insertBefore(path: Path, value: NewValue, name?: string): void {
    this.#insert(path, "before", value, name);
  }

  /**
   * Adds a value after the value at a path. It goes in the same field, unless `name` gives another.
   */
  insertAfter(path: Path, value: NewValue, name?: string): void {
    this.#insert(path, "after", value, name);
  }

  /**
   * Moves the value at `path`, with its name and comments, to just before the value at `anchor`.
   */
  moveBefore(path: Path, anchor: Path): void {
    this.#move(path, "before", anchor);
  }

  /** Moves the value at `path`, with its name and comments, to just after the value at `anchor`. */
  moveAfter(path: Path, anchor: Path): void {
    this.#move(path, "after", anchor);
  }

  /**
   * Gives a field another name. The path `a.b` renames every `b` in `a`, and a path with an index
   * or a selector, such as `a.b[1]`, renames only the fields that it picks.
   */
  rename(path: Path, name: string): void {
    checkName(name);
    const steps = parsePath(path);
    const fields = this.#finder.existing(steps);
    if (fields.some(({ block }) => block.isList)) {
      throw new TypeError(`${printPath(steps)} is an item of a list, which has no name of its own`);
    }
    for (const field of fields) if (field.name !== name) this.#editor.rename(field, name);
  }

  /** Sets the comments above and beside the value at a path. A line that has no `#` gets one. */
  setComments(path: Path, { leading, trailing }: Comments): void {
    const entry = this.#finder.only(parsePath(path));
    const { layout } = this.#editor;
    const old = layout.commentsOf(entry);
    const [comment = "", ...more] = commentLines(trailing ?? null);
    if (more.length > 0) throw new TypeError("a trailing comment is one line");
    const spaces = /^[^#]+/.exec(old.beside)?.[0] ?? "  ";
    layout.setComments(entry, {
      above: leading === undefined ? old.above : commentLines(leading),
      beside: trailing === undefined ? old.beside : comment && spaces + comment,
    });
  }

  /**
   * Removes the value at a path, with the comments directly above it and beside it.
   *
   * A `# proto-file:` header and an opening copyright notice stay.
   */
  delete(path: Path): void {
    this.#editor.remove(this.#finder.only(parsePath(path)));
  }

  /** Where the value at a path lies in the text as it is now. */
  locate(path: Path): Range {
    return this.#map.rangeOf(this.#finder.only(parsePath(path)));
  }

  /** An error to throw at the value of a path, for a rule of the application's own. */
  parseError(
    path: Path,
    reason: string,
    details: Pick<ErrorDetails, "hint" | "fix"> = {},
  ): ParseError {
    const steps = parsePath(path);
    const { hint, fix } = details;
    return this.#finder.error(this.#finder.only(steps), reason, {
      hint,
      fix,
      path: printPath(steps),
    });
  }

  // The editor is made at the first edit, because making it takes a pass over the whole file. A
  // document that is only read never needs it.
  get #editor(): Editor {
    this.#madeEditor ??= new Editor(this.#whole, this.#root);
    return this.#madeEditor;
  }

  /** Throws a TypeError if a value cannot be written into a block, so that no edit is half made. */
  #check(block: Block, value: Given): void {
    checkValue(plainValue(value), this.#recursionLimit - ownersOf(block).length);
  }

  #replace(entry: Entry, value: Given): void {
    if (entry.block.entries.length > 1) checkItemKind(entry, value);
    this.#check(entry.block, value);
    updateValue(this.#editor, entry, value);
  }

  /**
   * Writes `leaf` at a path. `block` is the deepest message on the path that exists, and the step
   * at `depth` names a field of it. Any messages between there and the last step are made. A single
   * value is added to its field, and an array replaces all the field's values.
   */
  #create(
    block: Block,
    steps: readonly PathStep[],
    depth: number,
    leaf: Given | readonly Given[],
  ): void {
    const { name, choice } = steps[depth];
    const deeper = steps.slice(depth + 1);
    const leavesHole = choice !== undefined && choice !== valuesOf(block, name).length;
    if (leavesHole || deeper.some((step) => step.choice)) {
      throw this.#finder.notFound(block, steps, depth);
    }
    const room = this.#recursionLimit - ownersOf(block).length - deeper.length;
    const values: readonly Given[] = Array.isArray(leaf) ? leaf : [leaf];
    if (room < 0) throw new TypeError("the path nests deeper than recursionLimit");
    for (const value of values) checkValue(plainValue(value), room);

    const editor = this.#editor;
    let parent = block;
    for (const step of steps.slice(depth, -1)) {
      parent = editor.insertParent(endOfField(parent, step.name), step.name);
    }
    const { name: leafName } = steps[steps.length - 1];
    if (Array.isArray(leaf)) {
      updateField(editor, { block: parent, index: parent.entries.length }, leafName, values);
    } else editor.insert(endOfField(parent, leafName), leafName, values[0]);
  }

  #insert(path: Path, side: "before" | "after", value: NewValue, name: string | undefined): void {
    const anchor = this.#finder.only(parsePath(path));
    if (name !== undefined) checkName(name);
    this.#check(anchor.block, value);
    const isNamesake = (name ?? anchor.name) === anchor.name;
    const list = isNamesake ? listIn(anchor) : undefined;
    const inList = list && { block: list, index: side === "after" ? list.entries.length : 0 };
    if (isNamesake) checkItemKind(anchor, value);
    const place = inList ?? beside(isNamesake ? anchor : fieldOf(anchor), side);
    this.#editor.insert(place, name ?? anchor.name, value);
  }

  #move(path: Path, side: "before" | "after", to: Path): void {
    const [entry, target] = [path, to].map((steps) => this.#finder.only(parsePath(steps)));
    if (entry === target) return;
    const owners = [target, ...ownersOf(target.block)];
    if (owners.some((owner) => owner === entry || fieldOf(owner) === entry)) {
      throw new TypeError("a value cannot be moved into itself");
    }
    if (ownersOf(target.block).length > ownersOf(entry.block).length) {
      for (const value of [readValue(entry, this.#map.lineEnd)].flat()) {
        this.#check(target.block, value);
      }
    }
    const isAlike =
      target.name === entry.name && !listIn(entry) && !messageIn(entry) === !messageIn(target);
    this.#editor.move(entry, isAlike ? target : fieldOf(target), side);
  }
}

/**
 * Throws a TypeError if `entry` is an item of a list, and `value` would mix messages and scalars.
 */
function checkItemKind(entry: Entry, value: Given): void {
  if (entry.block.isList && givesMessage(value) !== !!messageIn(entry)) {
    throw new TypeError("a list cannot hold both messages and scalars");
  }
}

/**
 * Turns text into comment lines. A line that has no `#` gets one, so that it cannot become a field.
 */
function commentLines(text: string | readonly string[] | null): string[] {
  const lines = [text || []].flat().flatMap((part) => part.split(/\r\n?|\n/));
  const bad = lines.find((line) => line.includes("\0") || LONE_SURROGATE.test(line));
  if (bad !== undefined) throw new TypeError(`${quote(bad)} cannot be written in a comment`);
  return lines.map((line) => (line.startsWith("#") ? line : `# ${line}`.trimEnd()));
}

/** The entries of a block, in the form that users see. */
function fieldsOf(block: Block, map: SourceMap): DocumentField[] {
  return block.entries.map((entry) => new FieldView(entry, map));
}

/** Shows an entry of the tree to users, without letting them change it. */
class FieldView implements DocumentField {
  declare readonly name: string;
  readonly #entry: Entry;
  readonly #map: SourceMap;

  constructor(entry: Entry, map: SourceMap) {
    Object.defineProperty(this, "name", { enumerable: true, get: () => entry.name });
    this.#entry = entry;
    this.#map = map;
  }

  get kind(): DocumentField["kind"] {
    const { value } = this.#entry;
    if (typeof value !== "string") return value.isList ? "list" : "message";
    return kindOf(value);
  }

  get value(): Value {
    return readValue(this.#entry, this.#map.lineEnd);
  }

  get fields(): DocumentField[] {
    const block = messageIn(this.#entry) ?? listIn(this.#entry);
    return block ? fieldsOf(block, this.#map) : [];
  }

  get leadingComments(): string[] {
    return gapBefore(this.#entry, this.#map.lineEnd).comments;
  }

  get trailingComment(): string | undefined {
    return this.#entry.after.trimStart() || undefined;
  }

  get range(): Range {
    return this.#map.rangeOf(this.#entry, true);
  }

  get valueRange(): Range {
    return this.#map.rangeOf(this.#entry);
  }
}
