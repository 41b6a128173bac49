import type { Input } from "../source/source.js";
import { Grammar, Step } from "./grammar.js";
import type { ReadOptions } from "./options.js";
import { consumeScalar, type Scalar } from "./scalars.js";

/** A message that is read with no schema. */
export interface Message {
  [name: string]: Value;
}

/** The value of a field: an array if the field repeats or is written as a list. */
export type Value = Scalar | Message | (Scalar | Message)[];

/** The options of `parse` and `streamFields`. */
export interface ParseOptions extends ReadOptions {
  /** The fields that are arrays even if they occur once, by paths such as `layer.param`. */
  repeated?: readonly string[] | ((path: string) => boolean) | undefined;
}

/** Reads text format with no schema into plain values. Throws a ParseError if it is not valid. */
export function parse(input: Input, options: ParseOptions = {}): Message {
  const grammar = new Grammar(input, options);
  const builder = new ValueBuilder(grammar, options);
  return grammar.run(() => {
    for (let step = grammar.next(); step !== Step.End; step = grammar.next()) builder.take(step);
    return builder.message;
  });
}

/** Sets a property as data, even if it is called `__proto__` or the prototype's is frozen. */
export function setOwn(target: object, key: string, value: unknown): void {
  Object.defineProperty(target, key, {
    value,
    writable: true,
    enumerable: true,
    configurable: true,
  });
}

interface Level {
  readonly message: Message;
  readonly list: (Scalar | Message)[] | undefined;
  readonly path: string;
}

/** Builds plain values from the steps of the grammar. */
export class ValueBuilder {
  /** The message being filled: at the end, the top-level one. */
  message: Message = {};
  #list: Level["list"];
  /** The path of the message, or of the list in it. Only kept for `repeated`. */
  #path = "";
  readonly #outer: Level[] = [];
  readonly #grammar: Grammar;
  readonly #isRepeated: ((path: string) => boolean) | undefined;

  constructor(grammar: Grammar, { repeated }: ParseOptions) {
    this.#grammar = grammar;
    if (typeof repeated === "function") this.#isRepeated = repeated;
    else if (repeated) this.#isRepeated = Set.prototype.has.bind(new Set([repeated].flat()));
  }

  take(step: Step): void {
    if (step === Step.Scalar) {
      this.#add(consumeScalar(this.#grammar.tokenizer));
    } else if (step === Step.MessageStart) {
      const message = {};
      this.#add(message);
      this.#enter(message, undefined);
    } else if (step === Step.ListStart) {
      this.#enter(this.message, this.#array());
    } else if (step === Step.MessageEnd || step === Step.ListEnd) {
      const level = this.#outer.pop() as Level;
      this.message = level.message;
      this.#list = level.list;
      this.#path = level.path;
    }
  }

  #enter(message: Message, list: Level["list"]): void {
    this.#outer.push({ message: this.message, list: this.#list, path: this.#path });
    if (this.#isRepeated && !this.#list) this.#path = this.#fieldPath();
    this.message = message;
    this.#list = list;
  }

  #fieldPath(): string {
    return this.#path ? `${this.#path}.${this.#grammar.name}` : this.#grammar.name;
  }

  #add(value: Scalar | Message): void {
    const { message } = this;
    const { name } = this.#grammar;
    if (this.#list) {
      this.#list.push(value);
      return;
    }
    const old = message[name];
    if (Array.isArray(old)) old.push(value);
    else if (this.#isRepeated?.(this.#fieldPath())) this.#array().push(value);
    else if (old === undefined) message[name] = value;
    else if (Object.hasOwn(message, name)) message[name] = [old, value];
    else setOwn(message, name, value);
  }

  /** The current field as an array, which it becomes if it is not one yet. */
  #array(): (Scalar | Message)[] {
    const { message } = this;
    const { name } = this.#grammar;
    const old = Object.hasOwn(message, name) ? message[name] : undefined;
    if (Array.isArray(old)) return old;
    const array = old === undefined ? [] : [old];
    setOwn(message, name, array);
    return array;
  }
}
