import { type Advice, ParseError } from "../../../core/errors/parse-error.js";
import type { Input } from "../../../core/source/source.js";
import type { Tokenizer } from "../../../core/tokenizer/tokenizer.js";
import { draftReader } from "../../diagnosis/draft.js";
import { thrownBy } from "../../diagnosis/error-log.js";
import { addColon, PLACEHOLDER } from "../../diagnosis/hints.js";
import { type Grammar, grammarOf, State, Step } from "../../text/grammar.js";
import { takeLane } from "../../text/lane.js";
import {
  Explainer,
  isExplainable,
  LIST_NEEDS_COLON,
  type TypedReader,
} from "../../text/recovery/index.js";
import { skipScalar } from "../../text/terminals.js";
import { duplicateField, rangeAt, wantedFor } from "../errors.js";
import { Frame } from "../frame.js";
import {
  ANY,
  type FieldPlan,
  type MessagePlan,
  NO_INDEX,
  type Resolver,
  StoreError,
  type Target,
} from "../plan.js";
import { type MessageOptions, Reading } from "../reading.js";
import { bytesAsList, consumeValue, fieldNamed, isReserved } from "./fields.js";
import { MessageLane } from "./lane.js";
import { fitsOutside, misplacedName, unknownName } from "./unknown-name.js";

/** Reads text format against the plan of a message type, up to its first error. Each instance reads once. */
export class TextReader {
  protected readonly grammar: Grammar;
  protected readonly reading: Reading;
  readonly #t: Tokenizer;

  constructor(input: Input | Tokenizer, resolver: Resolver, options: MessageOptions) {
    this.grammar = grammarOf(input, options);
    this.#t = this.grammar.tokenizer;
    this.reading = new Reading(this.#t, resolver, options);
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
    const { grammar, reading } = this;
    reading.frame = new Frame(plan, target, undefined, 0);
    const lane = new MessageLane(reading);
    const drafts = draftReader(reading.options, true, (text, options) =>
      thrownBy(() => new TextReader(text, reading.resolver, options).#readAll(plan, undefined)),
    );
    try {
      new Explainer(grammar, this.knowledge(), drafts).run(() => {
        for (let step = Step.Name; step !== Step.End; this.take(step)) {
          takeLane(grammar, lane);
          step = grammar.next();
        }
      });
    } catch (error) {
      if (error instanceof StoreError) throw reading.cannotStore(error);
      throw error instanceof ParseError ? this.withPath(error) : error;
    }
  }

  /** What diagnosis may ask about the open messages. */
  protected knowledge(): TypedReader {
    const { reading } = this;
    return {
      offsets: () => reading.frame.offsets(),
      holds: () => reading.frame.field && (reading.frame.field.message ? "message" : "scalar"),
      fitsOutside: () => fitsOutside(reading),
    };
  }

  protected take(step: Step): void {
    if (step === Step.Name) this.#name();
    else if (step === Step.Scalar) this.#scalar();
    else if (step === Step.MessageStart) this.#messageStart();
    else if (step === Step.MessageEnd) this.reading.close();
    else if (step === Step.ListStart) this.#listStart();
    else if (step === Step.End) this.reading.finish();
  }

  #name(): void {
    const { frame, resolver } = this.reading;
    const { name, nameStart } = this.grammar;
    const { plan } = frame;
    const field = plan && fieldNamed(plan, name, resolver);
    frame.begin(name, nameStart, field);
    if (field?.index === NO_INDEX && name.includes("/")) this.#claimAny();
    else if (field) this.#claim(field);
    else {
      this.reading.options.onUnconfirmed?.(nameStart);
      if (plan && !isReserved(plan, name)) this.#unknownName(plan);
    }
  }

  /** Notes that a field is set here, which may be once too often for it or for its oneof. */
  #claim(field: FieldPlan): void {
    const { reading } = this;
    const first = reading.frame.claimField(field);
    if (first < 0) reading.claimOneof(field, this.grammar.nameEnd);
    else if (!field.repeated) this.#duplicate(field.name, first, field.name.length);
  }

  #duplicate(name: string, start: number, length: number): void {
    const at = { start: this.grammar.nameStart, end: this.grammar.nameEnd };
    this.reading.report(duplicateField(this.#t, name, at, rangeAt(this.#t, start, length)));
  }

  // An expanded Any sets both of its fields.
  #claimAny(): void {
    const { frame } = this.reading;
    const first = Math.max(frame.claim(0), frame.claim(1));
    if (first >= 0) this.#duplicate(ANY, first, 1);
  }

  #unknownName({ spec }: MessagePlan): void {
    const { grammar, reading } = this;
    if (!reading.options.allowUnknownFields) this.refuseName();
    else reading.unknown(spec.typeName, grammar.name, () => unknownName(reading, grammar));
  }

  /** Deals with a name that the open message has no field for, where that is not allowed. */
  protected refuseName(): void {
    const { grammar, reading } = this;
    throw misplacedName(reading, grammar)?.error ?? reading.withPath(unknownName(reading, grammar));
  }

  #listStart(): void {
    const { field } = this.reading.frame;
    if (!field) return;
    if (!field.repeated) {
      const advice = bytesAsList(this.#t, field, this.#t.previousEnd - 1);
      this.refuseBracket(field, "a list", advice ?? { hint: "the field is not repeated" });
    } else if (!field.message && !this.grammar.hasColon && this.#t.lookingAt("]")) {
      const fix = addColon(this.grammar.nameEnd);
      this.refuseBracket(field, 'a list with no ":"', {
        hint: LIST_NEEDS_COLON,
        fix,
        isSlip: true,
      });
    }
  }

  /** Deals with an opener, just consumed, that does not start a value of its field. */
  protected refuseBracket(field: FieldPlan, found: string, advice: Advice): void {
    const reason = `expected ${wantedFor(field)}, found ${found}`;
    const details = { code: "UNEXPECTED_TOKEN", ...advice } as const;
    this.reading.report(this.#t.parseErrorPreviousToken(reason, details));
    this.reading.frame.field = undefined;
  }

  #scalar(): void {
    const t = this.#t;
    const { frame } = this.reading;
    const { field } = frame;
    if (!field) {
      skipScalar(t);
      return;
    }
    frame.countValue(field);
    const { start, end, kind } = t;
    const given = consumeValue(t, field);
    // In `tags: "a" "b"`, the strings are joined, but may be meant as two values.
    if (field.repeated && kind === "STRING" && t.previousEnd > end) {
      this.reading.options.onUnconfirmed?.(frame.nameStart, t.previousEnd);
    }
    if (field.enum) this.reading.storeEnum(field, given as string | number, start);
    else this.reading.store(field, given);
  }

  #messageStart(): void {
    const { frame } = this.reading;
    const { field } = frame;
    if (field) frame.countValue(field);
    if (field && !field.message) {
      this.refuseBracket(field, "a message", this.#t.lookingAt("{") ? { hint: PLACEHOLDER } : {});
    }
    this.reading.open(this.grammar.innermost?.start as number);
  }

  protected withPath(error: ParseError): ParseError {
    // An error between two fields, as at the `?` of `a: 1 ?`, has the path of the message, and not
    // that of the field before it.
    const isBetween =
      this.grammar.state === State.BeforeField && error.start >= this.#t.previousEnd;
    if (isBetween && error.code !== "LIMIT_EXCEEDED" && error.code !== "MISSING_FIELD") {
      this.reading.frame.endValue(false);
    }
    return this.reading.withPath(error);
  }
}

/** Reads text format that stands in a text of another language, such as an option in a `.proto` file. */
export class BlockReader extends TextReader {
  /**
   * Reads only the message in braces at the current token. Between its fields,
   * `tryTakeField` may consume one in the reader's stead. Throws the first error.
   */
  readBlock(plan: MessagePlan, target: Target, tryTakeField?: () => boolean): void {
    const { grammar } = this;
    const t = grammar.tokenizer;
    const { start } = t;
    const outside = new Frame(undefined, undefined, undefined, start);
    this.reading.frame = new Frame(plan, target, outside, start);
    t.consume("{");
    grammar.enter("}", start);
    try {
      while (grammar.innermost) {
        const isBetween = grammar.open.length === 1 && grammar.state !== State.AfterName;
        if (isBetween && tryTakeField?.()) grammar.expectSeparator();
        else this.take(grammar.next());
      }
    } catch (thrown) {
      // The brackets and the indentation of the text around it tell nothing, so none is blamed.
      const explainer = new Explainer(grammar, {}, null);
      const error = isExplainable(thrown) ? explainer.advised(explainer.refine(thrown)) : thrown;
      throw error instanceof ParseError ? this.withPath(error) : error;
    }
  }
}
