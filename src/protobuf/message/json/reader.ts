import { isUnexpected, ParseError } from "../../../core/errors/parse-error.js";
import type { Input } from "../../../core/source/source.js";
import type { Resumption } from "../../diagnosis/brackets.js";
import { ErrorLog, type RecoveryOptions } from "../../diagnosis/error-log.js";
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
import { ambiguousKey, hasLoneQuote, missingKey, unknownKey } from "./errors.js";
import { JsonGrammar, type JsonTokenizer } from "./grammar.js";
import { takeJsonLane } from "./lane.js";
import { keyAt } from "./scalars.js";
import { isRepeated, Level, Shape, ValueReader } from "./values.js";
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

/** Unwinds a check from an error that a bracket has caused, since the rest of the item is misread. */
class Resuming {
  readonly resumption: Resumption;

  constructor(resumption: Resumption) {
    this.resumption = resumption;
  }
}

/** Reads ProtoJSON against the plan of a message type. Each instance reads once. */
export class JsonReader {
  readonly #grammar: JsonGrammar;
  readonly #t: JsonTokenizer;
  readonly #reading: Reading;
  readonly #values: ValueReader;
  /** Whether every offset stays in reach, so that no position need be worked out beforehand. */
  readonly #isOnePage: boolean;
  /** The last level that ended, which may turn out to have ended too early. */
  #ended: Level | undefined;

  constructor(input: Input, resolver: Resolver, given: JsonOptions & RecoveryOptions) {
    const options = given.ignoreUnknownFields ? { ...given, allowUnknownFields: true } : given;
    const open = (): Level[] => this.#values.level?.withOuter() ?? [];
    this.#grammar = new JsonGrammar(input, options, open, (error) => this.#reportSyntax(error));
    this.#t = this.#grammar.tokenizer;
    this.#isOnePage = typeof input === "string";
    this.#reading = new Reading(this.#t, resolver, options);
    this.#values = new ValueReader(this.#t, this.#reading);
    this.#t.remember((held) => {
      this.#grammar.brackets.keep(held);
      return [...this.#reading.frame.offsets(), ...open().map(({ start }) => start)];
    });
  }

  /** Reads into a new message, or merges into one. Throws the first error. */
  read(plan: MessagePlan, into?: Target): Target {
    const target = into ?? plan.spec.create();
    this.#reading.merging = into !== undefined;
    try {
      this.#readAll(new Frame(plan, target, undefined, 0));
    } catch (error) {
      if (error instanceof StoreError) throw this.#reading.cannotStore(error);
      if (!(error instanceof ParseError)) throw error;
      throw this.#grammar.brackets.causeOf(error)?.errors[0] ?? error;
    } finally {
      this.#t.close();
    }
    return target;
  }

  /** Finds every error, and builds nothing. */
  check(plan: MessagePlan): ParseError[] {
    const log = new ErrorLog(this.#t, this.#reading.options as RecoveryOptions);
    this.#reading.collect = (error) => {
      const cause = this.#grammar.brackets.causeOf(error);
      if (!cause && !this.#followsFrom(log.last, error)) log.add(error);
      for (const blamed of cause?.errors ?? []) log.add(blamed);
      if (cause?.resumption) throw new Resuming(cause.resumption);
    };
    return log.during(() => this.#readAll(new Frame(plan, undefined, undefined, 0)));
  }

  /** Whether an error is likely to be part of the same mistake as the last one. */
  #followsFrom(last: ParseError | undefined, error: ParseError): boolean {
    const t = this.#t;
    const isUnclosed = error.code === "UNCLOSED_BRACKET";
    const isUnbalanced = isUnclosed || (!this.#values.level && isUnexpected(error));
    if (isUnbalanced && this.#grammar.brackets.inDoubt) return true;
    if (error.line !== last?.line) return false;
    // In `"a": 1 true`, what has been refused does not go on well either.
    const isNext = error.start === t.start && t.previousEnd === last.end;
    return (isNext && (isUnclosed || isUnexpected(error))) || hasLoneQuote(t, error);
  }

  /** Only the field shows whether `True` is a bool, or a string or an enum value with no quotes. */
  #reportSyntax(error: ParseError): void {
    const takesBool = /^(?:bool|google\.protobuf\.(?:Bool)?Value)$/.test(
      this.#reading.frame.field?.type ?? "",
    );
    if (!takesBool && /^(?:true|false)$/.test(error.fix?.edits[0].text ?? "")) error.doubtFix();
    this.#reading.report(error);
  }

  #readAll(top: Frame): void {
    this.#reading.frame = top;
    this.#grammar.start();
    for (let resumption: Resumption | undefined; ; ) {
      try {
        if (resumption) this.#resume(resumption, top);
        else if (this.#grammar.atValue()) this.#values.message();
        else return;
        return void this.#readItems(top);
      } catch (thrown) {
        if (!(thrown instanceof Resuming)) throw thrown;
        ({ resumption } = thrown);
      }
    }
  }

  #readItems(top: Frame): void {
    const grammar = this.#grammar;
    const values = this.#values;
    const hasLane = this.#reading.options.fastLane ?? true;
    for (let { level } = values; level; level = values.level) {
      const { shape, frame } = level;
      this.#closeDownTo(frame);
      const opened = hasLane ? takeJsonLane(level, this.#reading) : undefined;
      if (opened) {
        if (shape === Shape.List) values.value(opened);
        else values.field(opened);
        continue;
      }
      const isSkipped = shape === Shape.SkippedObject || shape === Shape.SkippedList;
      if (!isSkipped) frame.endValue(isRepeated(shape));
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

  /** Goes on where the indentation has shown that brackets make sense again. */
  #resume(resumption: Resumption, top: Frame): void {
    const { offset, depth, lost } = resumption;
    let level = this.#values.level?.withOuter()[depth - 1];
    this.#reading.frame.noteAllSkipped();
    level?.frame.endValue(isRepeated(level.shape));
    for (const { char, opener, start } of lost) {
      const isEnded = this.#ended?.start === opener && this.#ended.outer === level;
      const ended = isEnded ? this.#ended : undefined;
      const shape = ended?.shape ?? (char === "[" ? Shape.SkippedList : Shape.SkippedObject);
      const frame = (level?.frame ?? top).reopen(ended?.frame.plan, offset);
      level = new Level(shape, start, frame, ended?.field, level);
      level.hasItems = true;
    }
    this.#values.level = level;
    this.#reading.frame = level?.frame ?? top;
    this.#grammar.resume(resumption, level);
  }

  /** Closes the messages of the last value. Many have no brackets of their own, as a map's entries. */
  #closeDownTo(frame: Frame): void {
    const reading = this.#reading;
    while (reading.frame !== frame) reading.close();
  }

  #end(level: Level): void {
    const { shape, start, keys, outer, frame } = level;
    this.#ended = level;
    this.#values.level = outer;
    if (shape === Shape.AnyValue && !keys?.has("value") && !frame.mayLack("value")) {
      this.#reading.report(missingKey(this.#t, "value", start));
    }
  }

  #item({ frame, field }: Level): void {
    frame.countValue(field as FieldPlan);
    if (this.#grammar.atValue()) this.#values.value(field as FieldPlan);
  }

  #member(level: Level): void {
    const grammar = this.#grammar;
    const { start } = this.#t;
    const key = grammar.key();
    if (key === undefined) return void level.frame.noteSkipped();
    const field = level.shape === Shape.SkippedObject ? undefined : this.#field(level, key, start);
    const end = this.#t.previousEnd;
    if (!grammar.colon() || !grammar.atValue()) {
      if (field) level.frame.claimField(field);
    } else if (!field) this.#values.skip();
    else if (level.shape === Shape.AnyValue) this.#values.value(field);
    else this.#fieldValue(field, end);
  }

  /** The field that a key names, if its value is to be read. */
  #field(level: Level, key: string, start: number): FieldPlan | undefined {
    const { shape, frame } = level;
    const reading = this.#reading;
    const plan = frame.plan as MessagePlan;
    const isType = shape !== Shape.Message && key === TYPE_KEY;
    const field = isType || shape === Shape.AnyValue ? undefined : plan.jsonField(key);
    frame.begin(key, start, field);
    if (field) return field;
    if (isType || (shape === Shape.AnyValue && key === "value")) {
      this.#noteKey(level, key, key);
      return isType ? undefined : level.field;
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
    const reading = this.#reading;
    const takesNull = field.type === "google.protobuf.Value" || field.type === NULL_VALUE;
    const isUnset = this.#t.isAt("null") && (field.repeated || !takesNull);
    const { frame } = reading;
    const first = frame.claimField(field);
    if (first >= 0) {
      const at = { start: frame.nameStart, end: keyEnd };
      reading.report(duplicateKey(this.#t, frame.name, at, rangeAt(this.#t, first, 1)));
    } else if (!isUnset) reading.claimOneof(field, keyEnd);
    if (!isUnset) return void this.#values.field(field);
    if (field.required) frame.nulls = [...(frame.nulls ?? []), field.index];
    if (reading.merging && !field.repeated) reading.clear(field);
    this.#t.consume("null");
  }

  #entry(level: Level): void {
    const grammar = this.#grammar;
    const reading = this.#reading;
    const { frame, field } = level;
    const [keyField, valueField] = field?.message?.().fields ?? [];
    const { start, kind } = this.#t;
    const key = kind === "STRING" ? this.#mapKey(keyField) : undefined;
    frame.key = grammar.key();
    if (frame.key === undefined) return;
    if (key !== undefined) this.#noteKey(level, key, frame.key, start);
    if (!grammar.colon() || !grammar.atValue()) return;
    frame.field = field;
    reading.open(start);
    reading.store(keyField, key);
    reading.frame.begin("", start, valueField);
    reading.frame.claim(valueField.index);
    this.#values.value(valueField);
  }

  /** The current string as a key of a type. If it is none, that is reported. */
  #mapKey(field: FieldPlan): unknown {
    try {
      const key = keyAt(this.#t, field);
      if (key !== undefined) return key;
      throw this.#t.unexpected(`a key of type ${field.type}`);
    } catch (error) {
      if (!(error instanceof ParseError)) throw error;
      return void this.#reading.report(error);
    }
  }

  /** Notes the key that has just been consumed, which stands for no field. */
  #noteKey(level: Level, key: unknown, text: string, start = level.frame.nameStart): void {
    const t = this.#t;
    level.keys ??= new Map();
    const first = level.keys.get(key);
    if (first === undefined) level.keys.set(key, this.#isOnePage ? start : rangeAt(t, start, 1));
    else {
      const range = typeof first === "number" ? rangeAt(t, first, 1) : first;
      this.#reading.report(duplicateKey(t, text, { start, end: t.previousEnd }, range));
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
