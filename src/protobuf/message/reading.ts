import type { ParseError } from "../../core/errors/parse-error.js";
import { clip, inWords, quote } from "../../core/errors/printable.js";
import type { AnyTokenizer } from "../../core/tokenizer/tokenizer.js";
import type { PartOptions } from "../text/options.js";
import { rangeAt, unknownEnumValue } from "./errors.js";
import { Frame } from "./frame.js";
import {
  type EnumPlan,
  type FieldPlan,
  type MessagePlan,
  NO_INDEX,
  type Resolver,
  type StoreError,
  type Target,
} from "./plan.js";
import { enumNumber, isMap } from "./values.js";

/** The options of reading a message, in any form. */
export interface MessageOptions extends PartOptions {
  /** @internal For a line of JSON out of a stream, which is decoded already and may hold bad bytes. */
  strictUtf8?: boolean | undefined;
  /** Allows required fields to be missing. */
  allowPartial?: boolean | undefined;
  /** Skips unknown fields, extensions, Any types and enum values, and tells `onWarning`. */
  allowUnknownFields?: boolean | undefined;
  /** Hears of each thing skipped, as the error that it would otherwise be. */
  onWarning?: ((warning: ParseError) => void) | undefined;
  /**
   * @internal Stands in for `onWarning` where most warnings are only counted, since making one takes
   * forty times as long as reading a field. Those with one `key` say the same.
   */
  onSkip?: ((key: string, warning: () => ParseError) => void) | undefined;
}

/** One reading of one input: its open messages, and the rules that hold whatever its syntax. */
export class Reading {
  readonly t: AnyTokenizer;
  readonly resolver: Resolver;
  readonly options: MessageOptions;
  /** The innermost open message. */
  frame!: Frame;
  /** Whether the target may have values already. */
  merging = false;
  /** Takes each error, if all are wanted. Otherwise the first is thrown. */
  collect: ((error: ParseError) => void) | undefined = undefined;

  constructor(t: AnyTokenizer, resolver: Resolver, options: MessageOptions) {
    this.t = t;
    this.resolver = resolver;
    this.options = options;
  }

  /** Opens the message of the current field, or one to skip, whose bracket is at `start`. */
  open(start: number): void {
    const { field, target } = this.frame;
    const plan = field?.message?.();
    const old = target && this.merging ? field?.reopen?.(target) : undefined;
    this.frame = new Frame(plan, target && (old ?? plan?.spec.create()), this.frame, start);
  }

  /** Finishes the innermost message, and goes back to the one around it. */
  close(): void {
    this.finish();
    this.frame = this.frame.close();
  }

  /** Stores a scalar, in the runtime's form, unless the input is only checked. */
  store(field: FieldPlan, value: unknown): void {
    const { target } = this.frame;
    if (!target) return;
    if (this.merging) field.reopen?.(target);
    field.store(target, field.convert ? field.convert(value as never) : value);
  }

  /** Stores the enum value that has been consumed from `start` on, by its name or its number. */
  storeEnum(field: FieldPlan, given: string | number, start: number): void {
    const value = enumNumber(field.enum as EnumPlan, given);
    if (value !== undefined) return void this.store(field, value);
    this.options.onUnconfirmed?.(start);
    this.unknown(field.type, given, () => unknownEnumValue(this.t, given, start, field));
    // If the unknown value is a map's, its entry goes with it.
    this.frame.dropped = isMap(this.frame.plan?.spec.typeName ?? "");
  }

  /** Unsets a field in the target of a merge. */
  clear(field: FieldPlan): void {
    if (this.frame.target) field.clear?.(this.frame.target);
  }

  /** Notes that a field's oneof, if it has one, is set at the current name, which ends at `end`. */
  claimOneof(field: FieldPlan, end: number): void {
    const { frame } = this;
    const rival = field.oneofIndex === NO_INDEX ? -1 : frame.claim(field.oneofIndex);
    if (rival < 0) return;
    const other = frame.plan?.fields.find(({ index }) => frame.setAt(index) === rival)?.name ?? "";
    const first = rangeAt(this.t, rival, other.length);
    const reason = `"${field.name}" and "${other}", at ${inWords(first)}, are both in the oneof "${field.oneof}"`;
    const related = [{ ...first, label: "the oneof is set here" }];
    const details = { code: "ONEOF_CONFLICT", hint: "keep only one of them", related };
    this.report(this.t.parseError(reason, { ...details, start: frame.nameStart, end }));
  }

  /** Checks and completes the innermost message, all of which has been read. */
  finish(): void {
    const { frame } = this;
    const { plan, target } = frame;
    if (!plan) return;
    frame.endValue(false);
    if (plan.required.length > 0 && !this.options.allowPartial) this.#checkRequired(plan);
    if (plan.spec.finish && target) this.#complete(plan.spec.finish, target);
  }

  /** Deals with a name that a type lacks. The error is made only if someone hears of it. */
  unknown(type: string, name: string | number, error: () => ParseError): void {
    const { allowUnknownFields, onSkip, onWarning } = this.options;
    const warning = (): ParseError => this.withPath(error());
    if (!allowUnknownFields) this.report(error());
    else if (onSkip) onSkip(`${type} ${name}`, warning);
    else onWarning?.(warning());
  }

  /** The error for a value that the runtime's message cannot hold, at the name of its field. */
  cannotStore({ message, target }: StoreError): ParseError {
    let { frame } = this;
    while (frame.target !== target) frame = frame.parent as Frame;
    const { name, nameStart: start } = frame;
    const end = start + name.length + (this.t.slice(start, start + 1) === '"' ? 2 : 0);
    const hint = "rename one of them in the schema";
    return this.t.parseError(message, {
      code: "DUPLICATE_NAME",
      start,
      end,
      hint,
      path: frame.path(),
    });
  }

  /** Throws an error, or records it and returns if all errors are wanted. */
  report(error: ParseError): void {
    this.withPath(error);
    if (!this.collect) throw error;
    this.collect(error);
  }

  withPath(error: ParseError): ParseError {
    error.path ??= this.frame.path();
    return error;
  }

  #checkRequired(plan: MessagePlan): void {
    const { frame } = this;
    const { target, parent, start } = frame;
    const missing = plan.required.filter(
      ({ name, index, required }) =>
        (frame.setAt(index) < 0 || frame.nulls?.includes(index)) &&
        !frame.mayLack(name) &&
        !(this.merging && target && required?.(target)),
    );
    if (missing.length === 0) return;
    frame.begin(missing[0].name, frame.nameStart, frame.field);
    const names = missing.map(({ name }) => quote(name)).join(", ");
    const reason = `${plan.spec.typeName} lacks its required field${missing.length > 1 ? "s" : ""} ${names}`;
    const hint = "add it, or use the allowPartial option";
    const details = { code: "MISSING_FIELD", hint, hintCause: "PARTIAL_MESSAGE" } as const;
    this.report(
      this.t.parseError(reason, parent ? { ...details, start, end: start + 1 } : details),
    );
  }

  // Runs a plan's `finish`. That of protobuf-es encodes the message's extensions, which can throw.
  #complete(finish: (target: Target) => void, target: Target): void {
    try {
      finish(target);
    } catch (cause) {
      const reason = `the runtime cannot encode this message: ${clip(`${cause}`, 200)}`;
      const error = this.t.parseErrorPreviousToken(reason, { code: "INVALID_VALUE" });
      throw Object.assign(this.withPath(error), { cause });
    }
  }
}
