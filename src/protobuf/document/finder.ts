import { type ErrorDetails, locateError, type ParseError } from "../../core/errors/parse-error.js";
import { quote } from "../../core/errors/printable.js";
import { closest, didYouMean } from "../../core/errors/suggest.js";
import { type PathStep, printPath } from "./path.js";
import { type Block, type Entry, fieldOf, messageIn, type SourceMap, valuesIn } from "./tree.js";
import { keyOf, keyOfEntry, readValue } from "./values.js";

const LONG_PATH = 200;

/**
 * Follows paths through a tree, and makes the error for a path that names nothing or is ambiguous.
 */
export class Finder {
  readonly #root: Block;
  readonly #map: SourceMap;
  readonly #fileName: string | undefined;

  constructor(root: Block, map: SourceMap, fileName: string | undefined) {
    this.#root = root;
    this.#map = map;
    this.#fileName = fileName;
  }

  /**
   * The entries that a step names. With an index or a selector, they are the values that it picks.
   * Without, they are all fields of that name, and a list counts as one.
   */
  matches(block: Block, step: PathStep): Entry[] {
    if (step.choice === undefined) return occurrencesOf(block, step.name);
    return chosenBy(block, step, this.#map.lineEnd);
  }

  /**
   * Follows all steps but the last, as far as they exist. Returns the message that it has reached,
   * and the index of the first step that it has not followed.
   */
  descend(steps: readonly PathStep[], scalarThrows = true): [block: Block, depth: number] {
    let block = this.#root;
    let depth = 0;
    for (; depth < steps.length - 1; depth++) {
      const values = chosenBy(block, steps[depth], this.#map.lineEnd);
      if (values.length > 1) throw this.#ambiguous(steps, depth, values);
      const message = values[0] && messageIn(values[0]);
      if (values[0] && !message && scalarThrows) {
        const reason = `${quote(printPath(steps.slice(0, depth + 1)), LONG_PATH)} is not a message`;
        throw this.error(values[0], reason, { code: "PATH_NOT_FOUND", path: printPath(steps) });
      }
      if (!message) break;
      block = message;
    }
    return [block, depth];
  }

  /** The entries that a path names. Throws if there are none. */
  existing(steps: readonly PathStep[]): Entry[] {
    const [block, depth] = this.descend(steps);
    const matches = depth === steps.length - 1 ? this.matches(block, steps[depth]) : [];
    if (matches.length === 0) throw this.notFound(block, steps, depth);
    return matches;
  }

  /** The one entry that a path names. Throws if there is none, or more than one. */
  only(steps: readonly PathStep[]): Entry {
    const matches = this.existing(steps);
    if (matches.length > 1) throw this.#ambiguous(steps, steps.length - 1, matches);
    return matches[0];
  }

  /** The error for a path whose step at `depth` finds nothing in a block. */
  notFound(block: Block, steps: readonly PathStep[], depth: number): ParseError {
    const path = printPath(steps);
    const [why, near] = this.#whyNot(block, steps[depth]);
    const reason = `nothing at ${quote(path, LONG_PATH)}: ${why}`;
    return this.error(block.owner, reason, {
      code: "PATH_NOT_FOUND",
      // The suggestion comes with no `Fix`, since the mistake is in the path and not in the file.
      ...didYouMean(near),
      path,
    });
  }

  /** An error at the value of an entry, or at the start of the file if `entry` is `undefined`. */
  error(entry: Entry | undefined, reason: string, details: ErrorDetails): ParseError {
    const { start, end } = this.#map.rangeOf(entry);
    const place = { start, end, fileName: this.#fileName };
    return locateError(reason, { ...details, ...place }, () => this.#map.page);
  }

  #whyNot(block: Block, { name, choice }: PathStep): [why: string, near?: string | undefined] {
    const count = valuesOf(block, name).length;
    const names = new Set(block.entries.map((entry) => entry.name));
    if (count === 0) {
      return [`there is no ${quote(name)}`, names.has(name) ? undefined : closest(name, names)];
    }
    if (typeof choice !== "object") {
      return [`${quote(name)} has ${count} value${count > 1 ? "s" : ""}`];
    }
    const [[key, wanted] = ["", ""]] = Object.entries(choice);
    const steps = [{ name, choice: undefined }, ...stepsOf(key)];
    const { lineEnd } = this.#map;
    const scalars = allAt(block, steps, lineEnd).filter((entry) => !messageIn(entry));
    const given = scalars.map((entry) => `${readValue(entry, lineEnd)}`);
    return [`no ${quote(name)} has that ${quote(key)}`, closest(`${wanted}`, given)];
  }

  #ambiguous(steps: readonly PathStep[], depth: number, entries: readonly Entry[]): ParseError {
    const { name, choice } = steps[depth];
    const path = printPath(steps.slice(0, depth + 1));
    const why =
      choice === undefined
        ? `the field occurs ${entries.length} times`
        : `${entries.length} values fit`;
    const index =
      choice === undefined ? 0 : valuesOf(fieldOf(entries[0]).block, name).indexOf(entries[0]);
    const example = printPath([...steps.slice(0, depth), { name, choice: index }]);
    const hint = `${choice === undefined ? "add" : "use"} an index, as in ${quote(example, LONG_PATH)}`;
    const details = { code: "AMBIGUOUS_PATH", hint, path: printPath(steps) };
    return this.error(entries[1], `${quote(path, LONG_PATH)} is ambiguous: ${why}`, details);
  }
}

/** All values of the fields with a name, in order, with each list opened out into its items. */
export function valuesOf(block: Block, name: string): Entry[] {
  block.byName ??= new Map();
  let values = block.byName.get(name);
  if (!values) {
    values = occurrencesOf(block, name).flatMap(valuesIn);
    block.byName.set(name, values);
  }
  return values;
}

/** The fields with a name. Unlike in `valuesOf`, a field that holds a list is one entry. */
export function occurrencesOf(block: Block, name: string): Entry[] {
  return block.entries.filter((entry) => entry.name === name);
}

/** The values that a step of a path stands for. */
function chosenBy(block: Block, { name, choice }: PathStep, lineEnd: string): Entry[] {
  const values = valuesOf(block, name);
  if (choice === undefined) return values;
  if (typeof choice === "number") return values.slice(choice, choice + 1);
  const wanted = Object.entries(choice).map(([path, value]) => ({
    steps: stepsOf(path),
    key: keyOf(value),
  }));
  return values.filter((entry) => {
    const message = messageIn(entry);
    const has = ({ steps, key }: (typeof wanted)[number]): boolean =>
      allAt(message as Block, steps, lineEnd).some((held) => keyOfEntry(held, lineEnd) === key);
    return message && wanted.every(has);
  });
}

/** Every value that a path leads to. A step with no index or selector follows all its values. */
export function allAt(root: Block, steps: readonly PathStep[], lineEnd: string): Entry[] {
  let [messages, entries]: [Block[], Entry[]] = [[root], []];
  for (const step of steps) {
    entries = messages.flatMap((message) => chosenBy(message, step, lineEnd));
    messages = entries.flatMap((entry) => messageIn(entry) ?? []);
  }
  return entries;
}

/** The steps of a selector's key, such as `a.b`. */
function stepsOf(key: string): PathStep[] {
  return key.split(".").map((name) => ({ name, choice: undefined }));
}
