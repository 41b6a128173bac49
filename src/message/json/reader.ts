import type { ParseError } from "../../errors/parse-error.js";
import { isProblem } from "../../errors/problem.js";
import { ErrorLog, type RecoveryOptions } from "../../parsing/error-log.js";
import type { Input } from "../../source/source.js";
import { Frame } from "../frame.js";
import type { FieldPlan, MessagePlan, Resolver, Target } from "../plan.js";
import { type MessageOptions, Reading } from "../reading.js";
import { extensionOf } from "../wire/plan.js";
import { TYPE_KEY } from "./any-types.js";
import { JsonGrammar } from "./grammar.js";
import { takeJsonLane } from "./lane.js";
import { type Level, Shape } from "./level.js";
import { duplicateKey, missingKey, unknownKey, unquoted } from "./mistakes.js";
import { keyOf } from "./scalars.js";
import { ValueReader } from "./values.js";
import { NULL_VALUE } from "./well-known.js";

/** The options of `fromJsonString` and `mergeFromJsonString`. */
export interface JsonOptions extends MessageOptions {
  /** The runtimes' name for `allowUnknownFields`. */
  ignoreUnknownFields?: boolean | undefined;
}

/** Reads ProtoJSON against the plan of a message type. Each instance reads once. */
export class JsonReader {
  readonly #grammar: JsonGrammar;
  readonly #reading: Reading;
  readonly #values: ValueReader;

  constructor(input: Input, resolver: Resolver, given: JsonOptions & RecoveryOptions) {
    const options = given.ignoreUnknownFields ? { ...given, allowUnknownFields: true } : given;
    this.#grammar = new JsonGrammar(input, options, (error) => this.#reading.report(error));
    this.#reading = new Reading(this.#grammar.tokenizer, resolver, options);
    this.#values = new ValueReader(this.#grammar, this.#reading);
    this.#grammar.tokenizer.remember(() => [
      ...this.#reading.frame.offsets(),
      ...(this.#values.level?.starts() ?? []),
    ]);
  }

  /** Reads into a new message, or merges into one. Throws the first error. */
  read(plan: MessagePlan, into?: Target): Target {
    const target = into ?? plan.spec.create();
    this.#reading.merging = into !== undefined;
    try {
      this.#readAll(new Frame(plan, target, undefined, 0));
    } finally {
      this.#reading.t.close();
    }
    return target;
  }

  /** Finds every error, and builds nothing. */
  check(plan: MessagePlan): ParseError[] {
    const log = new ErrorLog(this.#reading.t, this.#reading.options as RecoveryOptions);
    this.#reading.collect = (error) => log.add(error);
    return log.during(() => this.#readAll(new Frame(plan, undefined, undefined, 0)));
  }

  #readAll(top: Frame): void {
    const grammar = this.#grammar;
    const values = this.#values;
    const hasLane = this.#reading.options.fastLane ?? true;
    this.#reading.frame = top;
    grammar.start();
    if (!grammar.atValue()) return;
    values.message();
    for (let { level } = values; level; level = values.level) {
      const { shape, frame } = level;
      this.#closeDownTo(frame);
      const opened = hasLane ? takeJsonLane(level, this.#reading) : undefined;
      if (opened) {
        grammar.token.current();
        values.field(opened);
        continue;
      }
      const isSkipped = shape === Shape.SkippedObject || shape === Shape.SkippedList;
      if (!isSkipped) frame.endValue(shape === Shape.List || shape === Shape.Map);
      if (!grammar.nextItem(level, level.outer)) this.#end(level);
      else if (shape === Shape.List) this.#item(level);
      else if (shape === Shape.Map) this.#entry(level);
      else if (shape !== Shape.SkippedList) this.#member(level);
      else if (grammar.atValue()) values.skip();
    }
    this.#closeDownTo(top);
    this.#reading.finish();
    grammar.end();
  }

  /** Closes the messages of the last value. Many have no brackets of their own, as a map's entries. */
  #closeDownTo(frame: Frame): void {
    const reading = this.#reading;
    while (reading.frame !== frame) reading.close();
  }

  #end({ shape, start, keys, outer, frame }: Level): void {
    this.#values.level = outer;
    if (shape === Shape.AnyValue && !keys?.has("value") && !frame.excused) {
      const [reason, details] = missingKey("value");
      this.#reading.report(
        this.#reading.t.parseError(reason, { ...details, start, end: start + 1 }),
      );
    }
  }

  #item({ frame, field }: Level): void {
    frame.countValue(field as FieldPlan);
    if (this.#grammar.atValue()) this.#values.value(field as FieldPlan);
  }

  #member(level: Level): void {
    const grammar = this.#grammar;
    const start = grammar.token.base + grammar.token.start;
    const key = grammar.key();
    if (key === undefined) {
      level.frame.excused = true;
      return;
    }
    const field = level.shape === Shape.SkippedObject ? undefined : this.#field(level, key, start);
    const end = grammar.tokenizer.previousEnd;
    if (!grammar.colon() || !grammar.atValue()) {
      if (field) level.frame.claimField(field);
    } else if (!field) this.#values.skip();
    else if (level.shape === Shape.AnyValue) this.#values.value(field);
    else this.#fieldValue(field, end);
  }

  /** The field that a key names, if its value is to be read. */
  #field(level: Level, key: string, start: number): FieldPlan | undefined {
    const { shape, frame } = level;
    const { resolver } = this.#reading;
    const plan = frame.plan as MessagePlan;
    const field = shape === Shape.AnyValue ? undefined : plan.jsonField(key);
    frame.begin(key, start, field);
    if (field) return field;
    const isValue = shape === Shape.AnyValue && key === "value";
    if (isValue || (shape !== Shape.Message && key === TYPE_KEY)) {
      this.#noteKey(level, key, key);
      return isValue ? level.field : undefined;
    }
    const extension = /^\[.+\]$/.test(key) && extensionOf(plan, key.slice(1, -1), resolver);
    if (extension) return extension;
    this.#reading.unknown(() => {
      const { t } = this.#reading;
      const written = { start, end: t.previousEnd };
      // After an error, a key may have been taken that has no quotes.
      const place = written.end - start === key.length ? written : unquoted(written);
      const error = this.#reading.atName(unknownKey(key, place, plan, resolver));
      frame.excuseLike(key);
      return error;
    });
    return undefined;
  }

  #fieldValue(field: FieldPlan, keyEnd: number): void {
    const reading = this.#reading;
    const takesNull = field.type === "google.protobuf.Value" || field.type === NULL_VALUE;
    const isUnset = this.#values.atNull() && (field.repeated || !takesNull);
    const { frame } = reading;
    const first = frame.claimField(field);
    if (first >= 0) {
      reading.report(reading.atName(duplicateKey(frame.name, reading.earlier(first, 1)), keyEnd));
    } else if (!isUnset) reading.claimOneof(field, keyEnd);
    if (!isUnset) return void this.#values.field(field);
    if (field.required) frame.nulls = [...(frame.nulls ?? []), field.slot];
    if (reading.merging && !field.repeated) reading.clear(field);
    this.#grammar.token.advance();
  }

  #entry(level: Level): void {
    const grammar = this.#grammar;
    const reading = this.#reading;
    const { token, tokenizer: t } = grammar;
    const { frame, field } = level;
    const [keyField, valueField] = field?.message?.().fields ?? [];
    const start = token.base + token.start;
    const isString = token.kind === "STRING";
    let key = isString ? keyOf(keyField, token) : undefined;
    if (isString && (key === undefined || isProblem(key))) {
      reading.report(key ? token.errorFor(key) : t.unexpected(`a key of type ${keyField.type}`));
      key = undefined;
    }
    frame.key = grammar.key();
    if (frame.key === undefined) return;
    if (key !== undefined) this.#noteKey(level, key, frame.key, start);
    if (!grammar.colon() || !grammar.atValue()) return;
    frame.field = field;
    reading.open(start);
    reading.store(keyField, key);
    reading.frame.claim(valueField.slot);
    this.#values.value(valueField);
  }

  /** Notes the key that has just been consumed, which no slot stands for. */
  #noteKey(level: Level, key: unknown, text: string, start = level.frame.nameStart): void {
    const reading = this.#reading;
    const { t } = reading;
    level.keys ??= new Map();
    const first = level.keys.get(key);
    if (first !== undefined) {
      const [reason, details] = duplicateKey(text, reading.earlier(first, 1));
      reading.report(t.parseError(reason, { ...details, start, end: t.previousEnd }));
    } else if (t.scanner.final) level.keys.set(key, start);
    else level.keys.set(key, { start, end: start + 1, ...t.positionAt(start) });
  }
}
