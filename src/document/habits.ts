import { kindOf } from "./spelling.js";
import { type Block, type Entry, messageIn, ownersOf, valuesIn } from "./tree.js";

/** What the fields with one path of names, whatever their indexes, looked like. */
interface Habit {
  /** The text of a scalar: a string if there was any, since then a name is not expected. */
  scalar?: string;
  /** A field that held a message. */
  message?: Entry;
  readonly inner: Map<string, Habit>;
}

/**
 * How a file wrote its fields before its first edit. With no schema, only this can tell that a
 * string which is put into a new `layer` is an enum value.
 */
export class Habits {
  /** The first field of the file that holds a message. */
  firstMessage: Entry | undefined = undefined;
  readonly #top: Habit = { inner: new Map() };
  /** Each name and identifier that stood together, anywhere. */
  readonly #identifiers = new Set<string>();

  constructor(root: Block) {
    const queue: [Block, Habit][] = [[root, this.#top]];
    for (const [block, { inner }] of queue) {
      for (const field of block.entries) {
        const habit: Habit = inner.get(field.name) ?? { inner: new Map() };
        inner.set(field.name, habit);
        if (messageIn(field)) habit.message ??= field;
        this.firstMessage ??= habit.message;
        for (const { value } of valuesIn(field)) {
          if (typeof value === "string") this.#note(habit, field.name, value);
          else queue.push([value, habit]);
        }
      }
    }
  }

  /** A scalar to spell a new value of a field like. */
  scalarFor(block: Block, name: string, value: unknown): string | undefined {
    const isKnown = typeof value === "string" && this.#identifiers.has(`${name} ${value}`);
    return this.#at(block, name)?.scalar ?? (isKnown ? value : undefined);
  }

  /** A field to lay out a new message of a field like. */
  messageFor(block: Block, name: string): Entry | undefined {
    return this.#at(block, name)?.message;
  }

  #note(habit: Habit, name: string, text: string): void {
    if (/^[A-Za-z_]/.test(text)) this.#identifiers.add(`${name} ${text}`);
    const replaces = habit.scalar === undefined || RANK[kindOf(text)] > RANK[kindOf(habit.scalar)];
    if (replaces) habit.scalar = text;
  }

  #at(block: Block, name: string): Habit | undefined {
    let habit: Habit | undefined = this.#top;
    for (const owner of ownersOf(block)) habit = habit?.inner.get(owner.name);
    return habit?.inner.get(name);
  }
}

const RANK = { number: 0, identifier: 1, string: 2 };
