import type { Input } from "../../core/source/source.js";
import { literals } from "../../core/tokenizer/default-dialect/protobuf.js";
import { nameOf } from "../../core/tokenizer/default-dialect/scan.js";
import type { Cursor } from "../../core/tokenizer/dialect.js";
import { setOwn } from "../../core/util/objects.js";
import { type Grammar, grammarOf, Step } from "./grammar.js";
import { type KnownName, knownName, type LaneHandler, takeLane } from "./lane.js";
import type { PartOptions } from "./options.js";
import { Explainer } from "./recovery/index.js";
import { consumeScalar, nameValue, type Scalar } from "./terminals.js";

/** A message that is read with no schema. */
export interface Message {
  [name: string]: Value;
}

/** The value of a field: an array if the field repeats or is written as a list. */
export type Value = Scalar | Message | (Scalar | Message)[];

/** The options of `parse` and `streamFields`. */
export interface ParseOptions extends PartOptions {
  /** The fields that are arrays even if they occur once, by paths such as `layer.param`. */
  repeated?: readonly string[] | ((path: string) => boolean) | undefined;
}

/** Reads text format with no schema into plain values. Throws a ParseError if it is not valid. */
export function parse(input: Input, options: ParseOptions = {}): Message {
  const grammar = grammarOf(input, options);
  const builder = new ValueBuilder(grammar, options);
  return new Explainer(grammar).run(() => {
    for (;;) {
      takeLane(grammar, builder);
      const step = grammar.next();
      if (step === Step.End) return builder.message;
      builder.take(step);
    }
  });
}

/** What the builder was filling when it entered a message or a list, and goes back to after that. */
interface Enclosing {
  readonly message: Message;
  readonly list: (Scalar | Message)[] | undefined;
  readonly path: string;
}

/** Builds plain values from the steps of the grammar, and from the fields of the fast lane. */
export class ValueBuilder implements LaneHandler<string> {
  /** The message being filled: at the end, the top-level one. */
  message: Message = {};
  #list: Enclosing["list"];
  /** The path of the message, or of the list in it. Only kept for `repeated`. */
  #path = "";
  readonly #outer: Enclosing[] = [];
  readonly #grammar: Grammar;
  readonly #isRepeated: ((path: string) => boolean) | undefined;

  constructor(grammar: Grammar, { repeated }: ParseOptions) {
    this.#grammar = grammar;
    if (typeof repeated === "function") this.#isRepeated = repeated;
    else if (repeated) this.#isRepeated = Set.prototype.has.bind(new Set([repeated].flat()));
  }

  take(step: Step): void {
    const { name, tokenizer } = this.#grammar;
    if (step === Step.Scalar) this.#add(name, consumeScalar(tokenizer));
    else if (step === Step.MessageStart) this.open(name);
    else if (step === Step.ListStart) this.#enter(name, this.message, this.#array(name));
    else if (step === Step.MessageEnd || step === Step.ListEnd) this.close();
  }

  find(name: string): KnownName<string> | undefined {
    return knownName(name);
  }

  scalar(name: string, _: number, token: Cursor, number: number): boolean {
    const { kind } = token;
    if (kind === "INVALID") return false;
    if (kind === "STRING") this.#add(name, literals.string(token) as Scalar);
    else this.#add(name, kind === "IDENTIFIER" ? nameValue(nameOf(token)) : number);
    return true;
  }

  open(name: string): boolean {
    const message = {};
    this.#add(name, message);
    this.#enter(name, message, undefined);
    return true;
  }

  close(): boolean {
    const outer = this.#outer.pop() as Enclosing;
    this.message = outer.message;
    this.#list = outer.list;
    this.#path = outer.path;
    return true;
  }

  #enter(name: string, message: Message, list: Enclosing["list"]): void {
    this.#outer.push({ message: this.message, list: this.#list, path: this.#path });
    if (this.#isRepeated && !this.#list) this.#path = this.#pathOf(name);
    this.message = message;
    this.#list = list;
  }

  #pathOf(name: string): string {
    return this.#path ? `${this.#path}.${name}` : name;
  }

  #add(name: string, value: Scalar | Message): void {
    const { message } = this;
    if (this.#list) {
      this.#list.push(value);
      return;
    }
    const old = message[name];
    if (Array.isArray(old)) old.push(value);
    else if (this.#isRepeated?.(this.#pathOf(name))) this.#array(name).push(value);
    else if (old === undefined) message[name] = value;
    else if (Object.hasOwn(message, name)) message[name] = [old, value];
    else setOwn(message, name, value);
  }

  /** A field as an array, which it becomes if it is not one yet. */
  #array(name: string): (Scalar | Message)[] {
    const { message } = this;
    const old = Object.hasOwn(message, name) ? message[name] : undefined;
    if (Array.isArray(old)) return old;
    const array = old === undefined ? [] : [old];
    setOwn(message, name, array);
    return array;
  }
}
