import { ParseError } from "../../errors/parse-error.js";
import type { RecoveryOptions } from "../../parsing/error-log.js";
import type { Input } from "../../source/source.js";
import { nameTail, PLACEHOLDER } from "../../textproto/diagnosis/hints.js";
import { Recovery } from "../../textproto/diagnosis/index.js";
import type { Guide } from "../../textproto/diagnosis/resumer.js";
import { type Bracket, Due, Grammar, Step } from "../../textproto/grammar.js";
import { takeLane } from "../../textproto/lane.js";
import { skipScalar } from "../../textproto/scalars.js";
import type { Tokenizer } from "../../tokenizer/tokenizer.js";
import { duplicateField, unknownEnumValue, unknownName, wantedFor } from "../errors.js";
import { Frame } from "../frame.js";
import {
  ANY,
  type EnumPlan,
  type FieldPlan,
  Kind,
  type MessagePlan,
  NO_SLOT,
  type Resolver,
  type Target,
} from "../plan.js";
import { type MessageOptions, Reading } from "../reading.js";
import { enumNumber } from "../values.js";
import { blameUnknownName, guideFor, isReserved } from "./blame.js";
import { fieldNamed } from "./field-names.js";
import { wrongType } from "./mistakes.js";
import { MessageRider } from "./rider.js";
import { WrongFileWatch } from "./wrong-file.js";

/** Reads text format against the plan of a message type. Each instance reads once. */
export class TextReader {
  readonly #grammar: Grammar;
  readonly #t: Tokenizer;
  readonly #reading: Reading;
  /** What goes on after errors, if all of them are wanted. */
  #checking: { recovery: Recovery; guide: Guide; watch: WrongFileWatch } | undefined;

  constructor(input: Input, resolver: Resolver, options: MessageOptions & RecoveryOptions) {
    this.#grammar = new Grammar(input, options);
    this.#t = this.#grammar.tokenizer;
    this.#reading = new Reading(this.#t, resolver, options);
    this.#t.remember(() => [...this.#grammar.offsets(), ...this.#reading.frame.offsets()]);
  }

  /** Reads into a new message, or merges into one. Throws the first error. */
  read(plan: MessagePlan, into?: Target): Target {
    const target = into ?? plan.spec.create();
    this.#reading.merging = into !== undefined;
    this.#reading.frame = new Frame(plan, target, undefined, 0);
    try {
      this.#grammar.run(() => this.#readAll());
    } catch (error) {
      throw error instanceof ParseError ? this.#withPath(error) : error;
    }
    return target;
  }

  /** Finds every error, and builds nothing. */
  check(plan: MessagePlan): ParseError[] {
    const reading = this.#reading;
    const options: RecoveryOptions = reading.options as RecoveryOptions;
    const recovery = new Recovery(this.#grammar, options);
    const guide = guideFor(reading, this.#grammar, (error) => this.#withPath(error));
    reading.collect = (error) => recovery.add(error);
    reading.frame = new Frame(plan, undefined, undefined, 0);
    const watch = new WrongFileWatch(reading, options.maxErrors);
    this.#checking = { recovery, guide, watch };
    return recovery.run(
      () => this.#readAll(),
      guide,
      () => watch.release(),
    );
  }

  #readAll(): void {
    const grammar = this.#grammar;
    const rider = new MessageRider(this.#reading);
    for (;;) {
      this.#checking?.recovery.resume(this.#checking.guide);
      takeLane(grammar, rider);
      const step = grammar.next();
      if (step === Step.Name) this.#name();
      else if (step === Step.Scalar) this.#scalar();
      else if (step === Step.MessageStart) this.#messageStart();
      else if (step === Step.MessageEnd) this.#reading.close();
      else if (step === Step.ListStart) this.#listStart();
      else if (step === Step.End) break;
    }
    this.#reading.finish();
  }

  #name(): void {
    const { frame, resolver } = this.#reading;
    const { name, nameStart } = this.#grammar;
    const { plan } = frame;
    const field = plan && fieldNamed(plan, name, resolver);
    frame.begin(name, nameStart, field);
    if (field?.slot === NO_SLOT && name.includes("/")) this.#claimAny();
    else if (field) this.#claim(field);
    else if (plan && !isReserved(plan, name)) this.#unknownName(plan, name);
  }

  /** Notes that a field is set here, which may be once too often for it or for its oneof. */
  #claim(field: FieldPlan): void {
    const reading = this.#reading;
    const first = reading.frame.claimField(field);
    if (first < 0) reading.claimOneof(field, this.#grammar.nameEnd);
    else if (!field.repeated) this.#duplicate(field.name, first, field.name.length);
  }

  #duplicate(name: string, start: number, length: number): void {
    const reading = this.#reading;
    reading.report(reading.atName(duplicateField(name, reading.earlier(start, length))));
  }

  // An expanded Any sets both of its fields.
  #claimAny(): void {
    const { frame } = this.#reading;
    const first = Math.max(frame.claim(0), frame.claim(1));
    if (first >= 0) this.#duplicate(ANY, first, 1);
  }

  #unknownName(plan: MessagePlan, name: string): void {
    const reading = this.#reading;
    const place = { start: this.#grammar.nameStart, end: this.#grammar.nameEnd };
    const error = (): ParseError =>
      reading.atName(unknownName(name, nameTail(this.#t), place, plan, reading.resolver));
    if (reading.options.allowUnknownFields) reading.unknown(error);
    else this.#blame(error);
  }

  #blame(error: () => ParseError): void {
    const { recovery, watch } = this.#checking ?? {};
    const end = this.#t.previousEnd;
    const isField = /^\s*[:{<]/.test(this.#t.slice(end, end + 2));
    if (isField && watch?.holds(error)) return;
    if (blameUnknownName(error, this.#reading, this.#grammar, recovery?.resumer)) this.#name();
  }

  #listStart(): void {
    const { field } = this.#reading.frame;
    if (!field) return;
    // The "[" may have been meant as a "{", and then a name in it is not a scalar.
    if (field.message && this.#t.lookingAtIdentifier()) {
      (this.#grammar.innermost as Bracket).items = Step.MessageStart;
    }
    if (!field.repeated) this.#wrongBracket(field, "a list", "the field is not repeated");
    else if (!field.message && !this.#grammar.hasColon && this.#t.lookingAt("]")) {
      this.#wrongBracket(field, 'a list with no ":"', 'a list of scalars needs ":" before it');
    }
  }

  #wrongBracket(field: FieldPlan, found: string, hint?: string): void {
    const reason = `expected ${wantedFor(field)}, found ${found}`;
    const details = { code: "UNEXPECTED_TOKEN", hint };
    this.#reading.report(this.#t.parseErrorPreviousToken(reason, details));
    this.#reading.frame.field = undefined;
  }

  #scalar(): void {
    const t = this.#t;
    const { frame } = this.#reading;
    const { field } = frame;
    if (!field) {
      skipScalar(t);
      return;
    }
    frame.countValue(field);
    let value: unknown;
    try {
      value = field.enum ? this.#enumValue(field, field.enum) : consumeValue(t, field.kind);
    } catch (error) {
      const isWrongType = error instanceof ParseError && error.code.startsWith("UNEXPECTED");
      throw isWrongType && error.start === t.start ? wrongType(t, field) : error;
    }
    if (value !== undefined) this.#reading.store(field, value);
  }

  /** Reads an enum value. Gives `undefined` for an unknown one that has been reported. */
  #enumValue(field: FieldPlan, plan: EnumPlan): number | undefined {
    const t = this.#t;
    const { start } = t;
    const given = t.tryConsumeIdentifier() ?? t.consumeInt32();
    const value = enumNumber(plan, given);
    if (value !== undefined) return value;
    this.#reading.unknownEnumValue(() =>
      t.parseErrorPreviousToken(...unknownEnumValue(given, { start, end: t.previousEnd }, field)),
    );
    return undefined;
  }

  #messageStart(): void {
    const { frame } = this.#reading;
    const { field } = frame;
    if (field) frame.countValue(field);
    if (field && !field.message) {
      this.#wrongBracket(field, "a message", this.#t.lookingAt("{") ? PLACEHOLDER : undefined);
    }
    this.#reading.open(this.#grammar.innermost?.start as number);
  }

  #withPath(error: ParseError): ParseError {
    // Between fields, the last one is no longer the place.
    const { due, inList } = this.#grammar;
    const betweenFields =
      due === Due.Field && !inList && /^(UNEXPECTED|UNCLOSED|INVALID)/.test(error.code);
    if (betweenFields && error.start >= this.#t.previousEnd) this.#reading.frame.endValue(false);
    return this.#reading.withPath(error);
  }
}

function consumeValue(t: Tokenizer, kind: Kind): unknown {
  switch (kind) {
    case Kind.Int32:
      return t.consumeInt32();
    case Kind.UInt32:
      return t.consumeUInt32();
    case Kind.Int64:
      return t.consumeBigInt64();
    case Kind.UInt64:
      return t.consumeBigUInt64();
    case Kind.Float:
      return t.consumeFloat();
    case Kind.Double:
      return t.consumeDouble();
    case Kind.Bool:
      return t.consumeBoolean();
    case Kind.String:
      return t.consumeString();
    case Kind.Bytes:
      return t.consumeByteString();
    default:
      throw t.unexpected("a message");
  }
}
