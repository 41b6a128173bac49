import { ParseError } from "../errors/parse-error.js";
import { clip } from "../errors/printable.js";
import { closest } from "../errors/suggest.js";
import type { Input } from "../source/source.js";
import { type Bracket, Due, Grammar, Step } from "../textproto/grammar.js";
import { nameTail, PLACEHOLDER } from "../textproto/hints.js";
import type { ReadOptions } from "../textproto/options.js";
import { Recovery, type RecoveryOptions } from "../textproto/recovery/recovery.js";
import { skipScalar } from "../textproto/scalars.js";
import type { Tokenizer } from "../tokenizer/tokenizer.js";
import { bracketedField } from "./bracketed-field.js";
import { Frame } from "./frame.js";
import {
  bracketHint,
  duplicateField,
  type Earlier,
  type Mistake,
  missingFields,
  oneofConflict,
  unknownEnumValue,
  unknownName,
  wantedFor,
  wrongType,
} from "./mistakes.js";
import {
  ANY,
  type EnumPlan,
  type FieldPlan,
  type MessagePlan,
  NO_SLOT,
  type Resolver,
  type Target,
} from "./plan.js";
import { Slots } from "./slots.js";

/** The options of `fromText` and `mergeFromText`. */
export interface MessageOptions extends ReadOptions {
  /** Allows required fields to be missing. */
  allowPartial?: boolean | undefined;
  /** Skips unknown fields, extensions, Any types and enum values, and tells `onWarning`. */
  allowUnknownFields?: boolean | undefined;
  /** Hears of each thing skipped, as the error that it would otherwise be. */
  onWarning?: ((warning: ParseError) => void) | undefined;
}

/** Reads text format against the plan of a message type. Each instance reads once. */
export class MessageReader {
  readonly #grammar: Grammar;
  readonly #t: Tokenizer;
  readonly #resolver: Resolver;
  readonly #options: MessageOptions & RecoveryOptions;
  readonly #slots = new Slots();
  #frame!: Frame;
  #recovery: Recovery | undefined;
  #merging = false;

  constructor(input: Input, resolver: Resolver, options: MessageOptions & RecoveryOptions) {
    this.#grammar = new Grammar(input, options);
    this.#t = this.#grammar.tokenizer;
    this.#resolver = resolver;
    this.#options = options;
    this.#t.remember(() => [...this.#grammar.offsets(), ...this.#slots.offsets(this.#frame)]);
  }

  /** Reads into a new message, or merges into one. Throws the first error. */
  read(plan: MessagePlan, into?: Target): Target {
    const target = into ?? plan.spec.create();
    this.#merging = into !== undefined;
    this.#enter(new Frame(plan, target, undefined, 0));
    try {
      this.#grammar.run(() => this.#readAll());
    } catch (error) {
      throw error instanceof ParseError ? this.#withPath(error) : error;
    }
    return target;
  }

  /** Finds every error, and builds nothing. */
  check(plan: MessagePlan): ParseError[] {
    this.#recovery = new Recovery(this.#grammar, this.#options);
    this.#enter(new Frame(plan, undefined, undefined, 0));
    return this.#recovery.run(() => this.#readAll(), {
      failed: (error) => {
        this.#withPath(error);
        // Recovery may skip fields, unless all that went wrong was one value.
        if (this.#grammar.due !== Due.AfterScalar) this.#frame.excused = true;
      },
      wantsMessage: () => this.#frame.field && this.#frame.field.message !== undefined,
      hasField: (name) => !this.#frame.plan || this.#frame.plan.field(name) !== undefined,
    });
  }

  #readAll(): void {
    const grammar = this.#grammar;
    for (;;) {
      const step = grammar.next();
      if (step === Step.Name) this.#name();
      else if (step === Step.Scalar) this.#scalar();
      else if (step === Step.MessageStart) this.#messageStart();
      else if (step === Step.MessageEnd) this.#messageEnd();
      else if (step === Step.ListStart) this.#listStart();
      else if (step === Step.End) break;
    }
    this.#finish(this.#frame);
  }

  #enter(frame: Frame): void {
    this.#frame = frame;
    this.#slots.open(frame);
  }

  #name(): void {
    const frame = this.#frame;
    const { name, nameStart } = this.#grammar;
    frame.name = name;
    frame.nameStart = nameStart;
    frame.index = -1;
    frame.field = undefined;
    if (!frame.plan) return;
    const field = frame.plan.field(name) ?? this.#bracketedField(frame.plan, name);
    if (!field) this.#unknownName(frame.plan, name);
    else if (field.slot === NO_SLOT) this.#claimBracketed(field);
    else this.#claim(field);
    frame.field = field;
  }

  #bracketedField(plan: MessagePlan, name: string): FieldPlan | undefined {
    return bracketedField(plan, name, this.#resolver, (encode) => this.#encoding(encode));
  }

  /** Notes that a field is set here, which may be once too often for it or for its oneof. */
  #claim(field: FieldPlan): void {
    const frame = this.#frame;
    const slots = this.#slots;
    const first = slots.claim(frame, field.slot, frame.nameStart);
    const rival =
      field.oneofSlot === NO_SLOT ? -1 : slots.claim(frame, field.oneofSlot, frame.nameStart);
    if (first >= 0 && !field.repeated) this.#duplicate(field.name, first, field.name.length);
    else if (rival >= 0) {
      const other = frame.plan?.fields.find(({ slot }) => slots.offset(frame, slot) === rival);
      const name = other?.name ?? "";
      this.#report(this.#atName(oneofConflict(field, name, this.#earlier(rival, name.length))));
    }
  }

  #claimBracketed(field: FieldPlan): void {
    const frame = this.#frame;
    if (field.name.includes("/")) {
      // An expanded Any sets both of its fields.
      const firsts = [0, 1].map((slot) => this.#slots.claim(frame, slot, frame.nameStart));
      if (Math.max(...firsts) >= 0) this.#duplicate(ANY, Math.max(...firsts), 1);
      return;
    }
    frame.extensions ??= new Map();
    const first = frame.extensions.get(field.name);
    if (!first) frame.extensions.set(field.name, { count: 0, start: frame.nameStart });
    else if (!field.repeated) this.#duplicate(field.name, first.start, field.name.length);
  }

  #duplicate(name: string, start: number, length: number): void {
    this.#report(this.#atName(duplicateField(name, this.#earlier(start, length))));
  }

  #earlier(start: number, length: number): Earlier {
    return { start, end: start + length, where: this.#grammar.where(start) };
  }

  #unknownName(plan: MessagePlan, name: string): void {
    const { allowUnknownFields, onWarning } = this.#options;
    if (plan.spec.reserved?.includes(name) || (allowUnknownFields && !onWarning)) return;
    const error = this.#atName(unknownName(name, nameTail(this.#t), plan, this.#resolver));
    if (allowUnknownFields) onWarning?.(this.#withPath(error));
    else if (!this.#blameBrackets(error, name)) {
      this.#excuse(closest(name, plan.byName.keys()));
      this.#report(error);
    }
  }

  /** Reports an unknown field that a neighbouring message has, as a bracket too few or too many. */
  #blameBrackets(error: ParseError, name: string): boolean {
    const frame = this.#frame;
    const resumer = this.#recovery?.resumer;
    const knows = (plan: MessagePlan | undefined): boolean =>
      !!plan &&
      !!(
        plan.field(name) ??
        this.#bracketedField(plan, name) ??
        plan.spec.reserved?.includes(name)
      );
    // An enclosing message that has the field, and whose fields are indented like it.
    const home = frame.enclosing(({ plan, nameStart }) => {
      const field = knows(plan) && this.#t.positionAt(nameStart);
      return field && error.line > field.line && error.column <= field.column;
    });
    const outer = (home ?? frame.parent)?.plan;
    const owner = [outer, frame.lastChild].find(knows);
    if (!owner) return false;
    if (!error.hint?.startsWith("did you mean")) {
      error.hint = bracketHint(owner, owner === outer && this.#grammar.where(frame.start));
    }
    const isRepeat =
      resumer?.bracketsInDoubt && (home || owner !== outer || frame.excused === true);
    if (!isRepeat) this.#report(error);
    if (!resumer) return true;
    resumer.bracketsInDoubt = true;
    frame.excused = true;
    if (home) {
      for (; this.#frame !== home; this.#frame = this.#frame.parent as Frame) {
        this.#grammar.assumeClosed();
      }
      this.#name();
    }
    return true;
  }

  #excuse(name: string | undefined): void {
    const frame = this.#frame;
    if (name === undefined || frame.excused === true) return;
    frame.excused ??= new Set();
    frame.excused.add(name);
  }

  #listStart(): void {
    const frame = this.#frame;
    const { field } = frame;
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
    this.#report(this.#t.parseErrorPreviousToken(reason, { code: "UNEXPECTED_TOKEN", hint }));
    this.#frame.field = undefined;
  }

  #countValue(frame: Frame, field: FieldPlan): void {
    if (!field.repeated) return;
    const extension = field.slot === NO_SLOT ? frame.extensions?.get(field.name) : undefined;
    frame.index = extension ? extension.count++ : this.#slots.count(frame, field.slot);
  }

  #scalar(): void {
    const t = this.#t;
    const frame = this.#frame;
    const { field, target } = frame;
    if (!field) {
      skipScalar(t);
      return;
    }
    this.#countValue(frame, field);
    let value: unknown;
    try {
      value = field.read ? field.read(t) : this.#enumValue(field);
    } catch (error) {
      const isWrongType = error instanceof ParseError && error.code.startsWith("UNEXPECTED");
      throw isWrongType && error.start === t.start ? wrongType(t, field) : error;
    }
    if (!target || value === undefined) return;
    if (this.#merging) field.reopen?.(target);
    field.store(target, value);
  }

  /** Reads an enum value. Gives `undefined` for an unknown one that has been reported. */
  #enumValue(field: FieldPlan): number | undefined {
    const t = this.#t;
    if (field.message) throw t.unexpected("a message");
    const { values, closed } = field.enum as EnumPlan;
    const given = t.tryConsumeIdentifier() ?? t.consumeInt32();
    const value = typeof given === "string" ? values.get(given) : given;
    if (value !== undefined && (typeof given === "string" || !closed || closed.has(value))) {
      return value;
    }
    const { allowUnknownFields, onWarning } = this.#options;
    const error = (): ParseError => t.parseErrorPreviousToken(...unknownEnumValue(given, field));
    if (allowUnknownFields) onWarning?.(this.#withPath(error()));
    else this.#report(error());
    this.#frame.dropped = this.#frame.plan?.spec.typeName.startsWith("map<") ?? false;
    return undefined;
  }

  #messageStart(): void {
    const frame = this.#frame;
    const { field, target } = frame;
    if (field) this.#countValue(frame, field);
    if (field && !field.message) {
      const hint = this.#t.lookingAt("{") ? PLACEHOLDER : undefined;
      this.#wrongBracket(field, "a message", hint);
    }
    const plan = field?.message?.();
    const old = target && this.#merging ? field?.reopen?.(target) : undefined;
    const start = this.#grammar.innermost?.start as number;
    this.#enter(new Frame(plan, target && (old ?? plan?.spec.create()), frame, start));
  }

  #messageEnd(): void {
    const frame = this.#frame;
    const parent = frame.parent as Frame;
    this.#finish(frame);
    this.#frame = parent;
    parent.lastChild = frame.plan ?? parent.lastChild;
    if (parent.target && frame.target && !frame.dropped) {
      parent.field?.store(parent.target, frame.target);
    }
  }

  #finish(frame: Frame): void {
    const { plan, target } = frame;
    if (!plan) return;
    frame.name = "";
    if (plan.required.length > 0 && !this.#options.allowPartial) this.#checkRequired(frame, plan);
    const { finish } = plan.spec;
    if (finish && target) this.#encoding(() => finish(target));
  }

  #checkRequired(frame: Frame, plan: MessagePlan): void {
    const { target, excused, parent, start } = frame;
    const missing = plan.required.filter(
      ({ name, slot, required }) =>
        this.#slots.offset(frame, slot) < 0 &&
        !(excused === true || excused?.has(name)) &&
        !(this.#merging && target && required?.(target)),
    );
    if (missing.length === 0) return;
    const [reason, details] = missingFields(plan, missing);
    frame.name = missing[0].name;
    frame.index = -1;
    const place = parent ? { start, end: start + 1 } : {};
    this.#report(this.#t.parseError(reason, { ...details, ...place }));
  }

  /** Runs the runtime's encoder, as Any values and some extensions need, which can refuse. */
  #encoding<Result>(encode: () => Result): Result {
    try {
      return encode();
    } catch (cause) {
      const reason = `the runtime cannot encode this message: ${clip(`${cause}`, 200)}`;
      throw Object.assign(this.#t.parseErrorPreviousToken(reason, { code: "INVALID_VALUE" }), {
        cause,
      });
    }
  }

  #atName([reason, details]: Mistake): ParseError {
    return this.#t.parseError(reason, {
      ...details,
      start: this.#grammar.nameStart,
      end: this.#grammar.nameEnd,
    });
  }

  #withPath(error: ParseError): ParseError {
    // Between fields, the last one is no longer the place.
    const { due, inList } = this.#grammar;
    const betweenFields =
      due === Due.Field && !inList && /^(UNEXPECTED|UNCLOSED|INVALID)/.test(error.code);
    if (betweenFields && error.start >= this.#t.previousEnd) this.#frame.name = "";
    error.path ??= this.#frame.path();
    return error;
  }

  /** Throws an error, or records it and returns if all errors are wanted. */
  #report(error: ParseError): void {
    if (!this.#recovery) throw error;
    this.#recovery.add(this.#withPath(error));
  }
}
