import { ParseError } from "../../../core/errors/parse-error.js";
import type { Input } from "../../../core/source/source.js";
import { BracketTracer } from "../../diagnosis/brackets.js";
import { draftReader } from "../../diagnosis/draft.js";
import { thrownBy } from "../../diagnosis/error-log.js";
import { KeptInput } from "../../diagnosis/kept-text.js";
import { markIfSafe } from "../../diagnosis/safe-fixes.js";
import { duplicateKey, rangeAt } from "../errors.js";
import { Frame } from "../frame.js";
import {
  type FieldPlan,
  type MessagePlan,
  planField,
  type Resolver,
  StoreError,
  type Target,
} from "../plan.js";
import { type MessageOptions, Reading } from "../reading.js";
import { messageValuePlan } from "../values.js";
import { extensionOf } from "../wire/plan.js";
import { ambiguousKey, missingKey, unknownKey } from "./errors.js";
import { JsonGrammar, type JsonTokenizer } from "./grammar.js";
import { takeJsonLane } from "./lane.js";
import { keyAt } from "./scalars.js";
import { type Container, isRepeated, Shape, ValueReader } from "./values.js";
import { EMPTY, NULL_VALUE, TYPE_KEY } from "./well-known.js";

/** The options of `fromJsonString` and `mergeFromJsonString`. */
export interface JsonOptions extends MessageOptions {
  /**
   * The runtimes' name for `allowUnknownFields`.
   *
   * Neither name allows an Any of an unknown type in JSON.
   */
  ignoreUnknownFields?: boolean | undefined;
}

/** Reads ProtoJSON against the plan of a message type, up to its first error. Each instance reads once. */
export class JsonReader {
  protected readonly grammar: JsonGrammar;
  protected readonly reading: Reading;
  protected readonly values: ValueReader;
  /** The last object or array that ended, which a check may find to have ended too early. */
  protected ended: Container | undefined;
  readonly #t: JsonTokenizer;
  /** Whether every offset stays in reach, so that no position need be worked out beforehand. */
  readonly #isOnePage: boolean;
  #brackets: BracketTracer | undefined;
  #input: KeptInput | undefined;

  constructor(input: Input, resolver: Resolver, given: JsonOptions) {
    const options = given.ignoreUnknownFields ? { ...given, allowUnknownFields: true } : given;
    this.grammar = new JsonGrammar(input, options, {
      report: (error) => this.reading.report(error),
      noteGuess: () => this.noteGuess(),
    });
    this.#t = this.grammar.tokenizer;
    this.#isOnePage = typeof input === "string";
    this.reading = new Reading(this.#t, resolver, options);
    this.values = new ValueReader(this.#t, this.reading);
    this.#t.remember((held) => {
      this.brackets.keep(held);
      this.input.keep(held);
      return [...this.reading.frame.offsets(), ...this.#open().map(({ start }) => start)];
    });
  }

  /** Reads into a new message, or merges into one. Throws the first error. */
  read(plan: MessagePlan, into?: Target): Target {
    const target = into ?? plan.spec.create();
    this.reading.merging = into !== undefined;
    this.#readAll(plan, target);
    return target;
  }

  /** Reads into a target. With none, the text is only checked, up to its first error. */
  #readAll(plan: MessagePlan, target: Target | undefined): void {
    const { reading } = this;
    const top = new Frame(plan, target, undefined, 0);
    try {
      if (this.begin(top)) this.readItems(top);
    } catch (thrown) {
      if (thrown instanceof StoreError) throw reading.cannotStore(thrown);
      if (!(thrown instanceof ParseError)) throw thrown;
      const error = this.brackets.blame(thrown);
      const drafts = draftReader(reading.options, true, (text, options) =>
        thrownBy(() => new JsonReader(text, reading.resolver, options).#readAll(plan, undefined)),
      );
      const text = drafts && error.fix && this.input.upTo();
      if (text) markIfSafe(error, text, drafts);
      throw error;
    } finally {
      this.#t.close();
    }
  }

  /** The input so far, for reading it again. Like `brackets`, it is made only when it is needed. */
  protected get input(): KeptInput {
    this.#input ??= new KeptInput(this.#t);
    return this.#input;
  }

  /** Made only when it is needed, since that takes a third as long as reading a short text. */
  protected get brackets(): BracketTracer {
    this.#brackets ??= new BracketTracer(this.#t, () => this.#open(), true);
    return this.#brackets;
  }

  /** The objects and arrays that are open, from the outside in. */
  #open(): Container[] {
    return this.values.innermost?.withOuter() ?? [];
  }

  /** Hears that the grammar has guessed at a bracket after an error, which only a check lets it do. */
  protected noteGuess(): void {}

  /** Starts to read the top-level message. It is false only in a check, if the input has no value. */
  protected begin(top: Frame): boolean {
    this.reading.frame = top;
    this.grammar.start();
    const hasValue = this.grammar.atValue();
    if (hasValue) this.values.message();
    return hasValue;
  }

  /** Reads the items of all that is open, to the end of the input. */
  protected readItems(top: Frame): void {
    const { grammar, values } = this;
    const hasLane = this.reading.options.fastLane ?? true;
    for (let container = values.innermost; container; container = values.innermost) {
      const { shape, frame } = container;
      this.#closeDownTo(frame);
      const opened = hasLane ? takeJsonLane(container, this.reading) : undefined;
      if (opened) {
        if (shape === Shape.List) values.value(opened);
        else values.field(opened);
        continue;
      }
      const isSkipped = shape === Shape.SkippedObject || shape === Shape.SkippedList;
      if (!isSkipped) frame.endValue(isRepeated(shape));
      if (!grammar.nextItem(container, container.outer)) this.#end(container);
      else if (shape === Shape.List) this.#item(container);
      else if (shape === Shape.Map) this.#entry(container);
      else if (shape !== Shape.SkippedList) this.#member(container);
      else if (grammar.atValue()) values.skip();
    }
    this.#closeDownTo(top);
    this.reading.finish();
    grammar.end();
  }

  /**
   * Closes the messages that the last value has opened. A closer does not do that, since many have
   * no brackets of their own, such as a map's entries and wrappers.
   */
  #closeDownTo(frame: Frame): void {
    const { reading } = this;
    while (reading.frame !== frame) reading.close();
  }

  #end(container: Container): void {
    const { shape, start, keys, outer, frame } = container;
    this.ended = container;
    this.values.innermost = outer;
    if (shape === Shape.AnyValue && !keys?.has("value") && !frame.mayLack("value")) {
      this.reading.report(missingKey(this.#t, "value", start));
    }
  }

  #item({ frame, field }: Container): void {
    frame.countValue(field as FieldPlan);
    if (this.grammar.atValue()) this.values.value(field as FieldPlan);
  }

  #member(container: Container): void {
    const { grammar } = this;
    const { start } = this.#t;
    const key = grammar.key();
    if (key === undefined) return void container.frame.noteSkipped();
    const field =
      container.shape === Shape.SkippedObject ? undefined : this.#field(container, key, start);
    if (!field && key !== TYPE_KEY) this.reading.options.onUnconfirmed?.(start);
    const end = this.#t.previousEnd;
    if (!grammar.colon() || !grammar.atValue()) {
      if (field) container.frame.claimField(field);
    } else if (!field) this.values.skip();
    else if (container.shape === Shape.AnyValue) this.values.value(field);
    else this.#fieldValue(field, end);
  }

  /** The field that a key names, if its value is to be read. */
  #field(container: Container, key: string, start: number): FieldPlan | undefined {
    const { shape, frame } = container;
    const { reading } = this;
    const plan = frame.plan as MessagePlan;
    const isType = shape !== Shape.Message && key === TYPE_KEY;
    const field = isType || shape === Shape.AnyValue ? undefined : plan.jsonField(key);
    frame.begin(key, start, field);
    if (field) return field;
    if (isType || (shape === Shape.AnyValue && key === "value")) {
      this.#noteKey(container, key, key);
      return isType ? undefined : container.field;
    }
    const { typeName } = plan.spec;
    if (shape === Shape.AnyFields && typeName === EMPTY && key === "value") {
      if (this.#t.peek().text === "{") return valueOfEmpty(plan);
    }
    const extension = /^\[.+\]$/.test(key) && extensionOf(plan, key.slice(1, -1), reading.resolver);
    if (extension) return extension;
    const at = { start, end: this.#t.previousEnd };
    const sharers = plan.sharingJsonName(key);
    if (sharers.length > 1) reading.report(ambiguousKey(reading, sharers, at));
    else {
      if (!reading.options.allowUnknownFields) frame.noteMisspelt(key);
      reading.unknown(typeName, key, () => unknownKey(reading, at));
    }
    return undefined;
  }

  #fieldValue(field: FieldPlan, keyEnd: number): void {
    const { reading } = this;
    const takesNull = field.type === "google.protobuf.Value" || field.type === NULL_VALUE;
    const isUnset = this.#t.isAt("null") && (field.repeated || !takesNull);
    const { frame } = reading;
    const first = frame.claimField(field);
    if (first >= 0) {
      const at = { start: frame.nameStart, end: keyEnd };
      reading.report(duplicateKey(this.#t, frame.name, at, rangeAt(this.#t, first, 1)));
    } else if (!isUnset) reading.claimOneof(field, keyEnd);
    if (!isUnset) return void this.values.field(field);
    if (field.required) frame.nulls = [...(frame.nulls ?? []), field.index];
    if (reading.merging && !field.repeated) reading.clear(field);
    this.#t.consume("null");
  }

  #entry(container: Container): void {
    const { grammar, reading } = this;
    const { frame, field } = container;
    const [keyField, valueField] = field?.message?.().fields ?? [];
    const { start, kind } = this.#t;
    const key = kind === "STRING" ? this.#mapKey(keyField) : undefined;
    frame.key = grammar.key();
    if (frame.key === undefined) return;
    if (key !== undefined) this.#noteKey(container, key, frame.key, start);
    if (!grammar.colon() || !grammar.atValue()) return;
    frame.field = field;
    reading.open(start);
    reading.store(keyField, key);
    reading.frame.begin("", start, valueField);
    reading.frame.claim(valueField.index);
    this.values.value(valueField);
  }

  /** The current string as a key of a type. If it is none, that is reported. */
  #mapKey(field: FieldPlan): unknown {
    try {
      const key = keyAt(this.#t, field);
      if (key !== undefined) return key;
      throw this.#t.unexpected(`a key of type ${field.type}`);
    } catch (error) {
      if (!(error instanceof ParseError)) throw error;
      return void this.reading.report(error);
    }
  }

  /**
   * Notes a key that is no field, such as a map's or `@type`, and reports it if its object has had
   * it before.
   */
  #noteKey(
    container: Container,
    key: unknown,
    text: string,
    start = container.frame.nameStart,
  ): void {
    const t = this.#t;
    container.keys ??= new Map();
    const first = container.keys.get(key);
    if (first === undefined) {
      container.keys.set(key, this.#isOnePage ? start : rangeAt(t, start, 1));
    } else {
      const range = typeof first === "number" ? rangeAt(t, first, 1) : first;
      this.reading.report(duplicateKey(t, text, { start, end: t.previousEnd }, range));
    }
  }
}

/** Some runtimes write an Any of Empty with `"value": {}`, as if that type had a form of its own. */
function valueOfEmpty(empty: MessagePlan): FieldPlan {
  return planField({
    ...messageValuePlan(EMPTY, () => empty),
    name: "value",
    number: 0,
    store() {},
  });
}
