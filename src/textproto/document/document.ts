import { locateError } from "../../errors/locate.js";
import type { ErrorDetails, ParseError } from "../../errors/parse-error.js";
import { quote } from "../../errors/printable.js";
import { closest, didYouMean } from "../../errors/suggest.js";
import type { Range } from "../../source/page.js";
import type { Input } from "../../source/source.js";
import { type ReadOptions, wholeText } from "../options.js";
import type { Message, Value } from "../parse.js";
import type { Scalar } from "../scalars.js";
import { Editor } from "./editor.js";
import { type DocumentField, fieldsOf, readValue } from "./field.js";
import { occurrencesOf, valuesOf } from "./lookup.js";
import { type Path, type PathStep, parsePath, printPath } from "./path.js";
import { SourceMap } from "./source-map.js";
import { type Block, buildTree, type Entry, listIn, messageIn, print } from "./tree.js";
import { isMessage, type NewValue } from "./write.js";

/** Reads text format into a document that can be edited without losing a comment or a space. */
export function parseDocument(input: Input, options: ReadOptions = {}): Document {
  return new Document(input, options);
}

/**
 * A text-format file as it is written. A path that names nothing, or that needs an index and has
 * none, is a ParseError. An edit that throws has changed nothing.
 */
export class Document {
  readonly #root: Block;
  readonly #map: SourceMap;
  readonly #editor: Editor;
  readonly #options: ReadOptions;

  /** @internal */
  constructor(input: Input, options: ReadOptions) {
    const whole = wholeText(input, options);
    const { fileName, recursionLimit, maxTokenLength, maxIntegerDigits } = options;
    this.#options = { fileName, recursionLimit, maxTokenLength, maxIntegerDigits };
    this.#root = buildTree(whole.text, whole.lineEnd, options);
    this.#map = new SourceMap(this.#root, whole.lineEnd);
    this.#editor = new Editor(whole, this.#root, options);
  }

  /** The top-level fields, in order. */
  get fields(): DocumentField[] {
    return fieldsOf(this.#root, this.#map, this.#options);
  }

  /** The text: the input, character for character, but for the edits. */
  toString(): string {
    return print(this.#root);
  }

  /** Whether a path names anything. */
  has(path: Path): boolean {
    const steps = parsePath(path);
    const [block, depth] = this.#descend(steps, false);
    return depth === steps.length - 1 && this.#matches(block, steps[depth]).length > 0;
  }

  /** A copy of the value at a path, as `parse` gives it: an array for a field that repeats. */
  get(path: Path): Value {
    const matches = this.#existing(parsePath(path));
    const values = matches.map((entry) => readValue(entry, this.#map.lineEnd, this.#options));
    return values.length === 1 ? values[0] : (values.flat() as (Scalar | Message)[]);
  }

  /** Sets the value at a path, making missing parents. An array replaces all values of a field. */
  set(path: Path, value: NewValue | readonly NewValue[]): void {
    const steps = parsePath(path);
    const [block, depth] = this.#descend(steps, true);
    const step = steps[depth];
    const isLast = depth === steps.length - 1;
    if (Array.isArray(value) && steps[steps.length - 1].index !== undefined) {
      throw new TypeError(`${printPath(steps)} is one value, so it cannot be set to an array`);
    }
    if (Array.isArray(value) && isLast) {
      this.#setAll(block, step.name, value);
    } else if (isLast && this.#matches(block, step).length > 0) {
      this.#replace(block, this.#only(steps), value as NewValue);
    } else {
      this.#create(block, steps, depth, value);
    }
  }

  /** Adds a value after the last one of a field, making the field and its parents if need be. */
  append(path: Path, value: NewValue): void {
    const steps = parsePath(path);
    if (steps[steps.length - 1].index !== undefined) {
      throw new TypeError(
        `append takes the path of a field, and ${printPath(steps)} ends in an index`,
      );
    }
    const [block, depth] = this.#descend(steps, true);
    this.#create(block, steps, depth, value);
  }

  /** Removes the value at a path, with the comments directly above it and beside it. */
  delete(path: Path): void {
    const entry = this.#only(parsePath(path));
    const message = entry.block.isList ? (entry.block.owner as Entry).block : entry.block;
    this.#editor.remove(entry);
    const values = message.byName?.get(entry.name) ?? [];
    if (listIn(entry)) message.byName?.delete(entry.name);
    else values.splice(values.indexOf(entry), 1);
  }

  /** Where the value at a path lies in the text as it is now. */
  locate(path: Path): Range {
    return this.#map.rangeOf(this.#only(parsePath(path)));
  }

  /** An error to throw at the value of a path, for a rule of the application's own. */
  parseError(path: Path, reason: string, details: Pick<ErrorDetails, "hint"> = {}): ParseError {
    const steps = parsePath(path);
    return this.#error(this.#only(steps), reason, { hint: details.hint, path: printPath(steps) });
  }

  /** The entries that a step names: one value by its index, or else each field of that name. */
  #matches(block: Block, { name, index }: PathStep): Entry[] {
    if (index === undefined) return occurrencesOf(block, name);
    return valuesOf(block, name).slice(index, index + 1);
  }

  /** Follows all steps but the last while they exist. Gives the message reached and its depth. */
  #descend(steps: readonly PathStep[], scalarThrows: boolean): [block: Block, depth: number] {
    let block = this.#root;
    let depth = 0;
    for (; depth < steps.length - 1; depth++) {
      const { name, index } = steps[depth];
      const values = valuesOf(block, name);
      if (index === undefined && values.length > 1) throw this.#ambiguous(steps, depth, values);
      const entry: Entry | undefined = values[index ?? 0];
      const message = entry && messageIn(entry);
      if (entry && !message && scalarThrows) {
        const reason = `${quote(printPath(steps.slice(0, depth + 1)), 200)} is not a message`;
        throw this.#error(entry, reason, { code: "PATH_NOT_FOUND", path: printPath(steps) });
      }
      if (!message) break;
      block = message;
    }
    return [block, depth];
  }

  #existing(steps: readonly PathStep[]): Entry[] {
    const [block, depth] = this.#descend(steps, true);
    const matches = depth === steps.length - 1 ? this.#matches(block, steps[depth]) : [];
    if (matches.length === 0) throw this.#notFound(block, steps, depth);
    return matches;
  }

  #only(steps: readonly PathStep[]): Entry {
    const matches = this.#existing(steps);
    if (matches.length > 1) throw this.#ambiguous(steps, steps.length - 1, matches);
    return matches[0];
  }

  #replace(message: Block, entry: Entry, value: NewValue): void {
    const { block } = entry;
    if (block.isList && block.entries.length > 1 && isMessage(value) !== !!messageIn(entry)) {
      throw new TypeError("a list cannot hold both messages and scalars");
    }
    this.#editor.check(message, value);
    if (listIn(entry)) message.byName?.delete(entry.name);
    this.#editor.replace(entry, value);
    if (block.isList && !isMessage(value)) this.#editor.addColon(block.owner as Entry);
  }

  /** Adds the value at the step `depth`, inside new messages for the steps after it. */
  #create(
    block: Block,
    steps: readonly PathStep[],
    depth: number,
    leaf: NewValue | readonly NewValue[],
  ): void {
    // Inside a new parent, it would only leave the field out.
    if (leaf === undefined) throw new TypeError("undefined cannot be written as a value");
    const { name, index } = steps[depth];
    const deeper = steps.slice(depth + 1);
    const leavesHole = index !== undefined && index !== valuesOf(block, name).length;
    if (leavesHole || deeper.some((step) => step.index)) throw this.#notFound(block, steps, depth);
    const value = deeper.reduceRight((inner, step) => ({ [step.name]: inner }), leaf) as NewValue;
    this.#editor.check(block, value);
    this.#add(block, name, value);
  }

  #add(block: Block, name: string, value: NewValue): void {
    const values = valuesOf(block, name);
    const field = block.entries.findLast((entry) => entry.name === name);
    const list = field && listIn(field);
    const lastItem = list?.entries.at(-1);
    if (field && list && (!lastItem || !!messageIn(lastItem) === isMessage(value))) {
      values.push(this.#editor.insert(list, lastItem, name, value));
      if (!isMessage(value)) this.#editor.addColon(field);
    } else values.push(this.#editor.insert(block, field ?? block.entries.at(-1), name, value));
  }

  /** Sets all values of a field, keeping the way that it is written: as a list or repeated. */
  #setAll(block: Block, name: string, values: readonly NewValue[]): void {
    for (const value of values) this.#editor.check(block, value);
    const fields = occurrencesOf(block, name);
    const mixed = values.some((value) => isMessage(value) !== isMessage(values[0]));
    const [item] = (fields.length === 1 && listIn(fields[0])?.entries) || [];
    block.byName?.delete(name);
    if (item && !mixed && values.length > 0 && !!messageIn(item) === isMessage(values[0])) {
      this.#overwrite(item.block, [...item.block.entries], name, values);
    } else {
      const asList = !mixed && (values.length === 0 || fields.some(listIn));
      this.#overwrite(block, fields, name, asList ? [[...values]] : values);
    }
  }

  /** Gives entries new values one by one, so that the comments of those that stay are kept. */
  #overwrite(
    block: Block,
    entries: readonly Entry[],
    name: string,
    values: readonly (NewValue | NewValue[])[],
  ): void {
    for (const entry of entries.slice(values.length).reverse()) this.#editor.remove(entry);
    let anchor = block.entries.at(-1);
    for (const [index, value] of values.entries()) {
      if (entries[index]) this.#editor.replace(entries[index], value);
      anchor = entries[index] ?? this.#editor.insert(block, anchor, name, value);
    }
  }

  #ambiguous(steps: readonly PathStep[], depth: number, entries: readonly Entry[]): ParseError {
    const path = printPath(steps.slice(0, depth + 1));
    const reason = `${quote(path, 200)} is ambiguous: the field occurs ${entries.length} times`;
    const hint = `add an index, as in ${quote(`${path}[0]`, 200)}`;
    return this.#error(entries[1], reason, {
      code: "AMBIGUOUS_PATH",
      hint,
      path: printPath(steps),
    });
  }

  #notFound(block: Block, steps: readonly PathStep[], depth: number): ParseError {
    const { name } = steps[depth];
    const count = valuesOf(block, name).length;
    const path = printPath(steps);
    const why = count
      ? `${quote(name)} has ${count} value${count > 1 ? "s" : ""}`
      : `there is no ${quote(name)}`;
    const names = new Set(block.entries.map((entry) => entry.name));
    const hint = names.has(name) ? undefined : didYouMean(closest(name, names));
    return this.#error(block.owner, `nothing at ${quote(path, 200)}: ${why}`, {
      code: "PATH_NOT_FOUND",
      hint,
      path,
    });
  }

  #error(entry: Entry | undefined, reason: string, details: ErrorDetails): ParseError {
    const { start, end } = this.#map.rangeOf(entry);
    const { fileName } = this.#options;
    return locateError(reason, { ...details, start, end, fileName }, () => this.#map.page);
  }
}
