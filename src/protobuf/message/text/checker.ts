import type { Advice, ParseError } from "../../../core/errors/parse-error.js";
import { someOf } from "../../../core/errors/suggest.js";
import type { Input } from "../../../core/source/source.js";
import { draftReader } from "../../diagnosis/draft.js";
import type { RecoveryOptions } from "../../diagnosis/error-log.js";
import { CONTEXT } from "../../diagnosis/site.js";
import { State, Step } from "../../text/grammar.js";
import { nameTail, type RecoveringReader, Recovery } from "../../text/recovery/index.js";
import { Frame } from "../frame.js";
import type { FieldPlan, MessagePlan, Resolver } from "../plan.js";
import type { MessageOptions, Reading } from "../reading.js";
import { isMap } from "../values.js";
import { MessageLane } from "./lane.js";
import { TextReader } from "./reader.js";
import { type MisplacedName, misplacedName, unknownName } from "./unknown-name.js";

/** Every independent mistake in text format, against the plan of a message type. It builds nothing. */
export function checkTextAs(
  plan: MessagePlan,
  input: Input,
  resolver: Resolver,
  options: MessageOptions & RecoveryOptions,
): ParseError[] {
  return new TextChecker(plan, input, resolver, options).run();
}

/** A reader that goes on after its errors. */
class TextChecker extends TextReader {
  readonly #recovery: Recovery;
  readonly #wrongFile: WrongFileWatch;

  constructor(
    plan: MessagePlan,
    input: Input,
    resolver: Resolver,
    options: MessageOptions & RecoveryOptions,
  ) {
    super(input, resolver, options);
    const { grammar, reading } = this;
    reading.frame = new Frame(plan, undefined, undefined, 0);
    reading.collect = (error) => this.#recovery.report(error);
    this.#recovery = new Recovery(grammar, this.#forRecovery(plan), options);
    this.#wrongFile = new WrongFileWatch(reading, this.#recovery, options.maxErrors);
  }

  run(): ParseError[] {
    return this.#recovery.run();
  }

  /** What recovery may ask of this reader, and tell it. */
  #forRecovery(top: MessagePlan): RecoveringReader {
    const { grammar, reading } = this;
    return {
      lane: new MessageLane(reading),
      drafts: draftReader(reading.options, true, (text, options) =>
        checkTextAs(top, text, reading.resolver, options),
      ),
      take: (step) => this.take(step),
      ...this.knowledge(),
      hasField: (name) => !reading.frame.plan || reading.frame.plan.field(name) !== undefined,
      onError: (error) => {
        this.withPath(error);
        // After a bad scalar, reading goes on at the next field. After any other error, whole fields
        // may be skipped, so a required one that is not seen must not be reported as missing.
        if (grammar.state !== State.AtScalar) reading.frame.noteSkipped();
      },
      onSkip: () => reading.frame.noteAllSkipped(),
      reopen({ char, opener, start }) {
        const { frame } = reading;
        const plan = frame.lastChild?.start === opener ? frame.lastChild.plan : undefined;
        frame.begin("", start, undefined);
        if (char !== "[") reading.frame = frame.reopen(plan, start);
      },
      heldBack: () => this.#wrongFile.release(),
    };
  }

  protected override refuseBracket(field: FieldPlan, found: string, advice: Advice): void {
    super.refuseBracket(field, found, advice);
    // In `child [ small: 1 }`, the "[" may have been meant as a "{".
    if (field.message) this.#recovery.noteGuess();
  }

  protected override refuseName(): void {
    const { grammar, reading } = this;
    const { tokenizer: t, name, nameEnd } = grammar;
    const isField = /^\s*[:{<]/.test(t.slice(nameEnd, nameEnd + CONTEXT));
    if (isField && this.#wrongFile.tryHold(() => unknownName(reading, grammar))) return;
    const misplaced = misplacedName(reading, grammar);
    if (misplaced) return void this.#refuseMisplaced(misplaced);

    const { frame } = reading;
    frame.noteMisspelt(name);
    const error = unknownName(reading, grammar);
    reading.report(error);
    // If there is no doubt which field is meant, its value is checked too.
    const meant = error.isSlip && !nameTail(t) && error.fix?.edits[0].text;
    if (meant) frame.field = frame.plan?.field(meant);
  }

  /** If the name belongs further out, this closes the messages between, and reads it again there. */
  #refuseMisplaced({ error, belongsOutside, home }: MisplacedName): void {
    const { grammar, reading } = this;
    const { frame } = reading;
    this.#recovery.report(error, !!home || !belongsOutside || frame.hasSkipped);
    // If the indentation has shown which bracket is to blame, recovery closes the messages itself.
    if (this.#recovery.isResuming) return;
    this.#recovery.noteGuess();
    frame.noteSkipped();
    if (!home) return;
    for (; reading.frame !== home; reading.frame = reading.frame.parent as Frame) {
      grammar.leaveBeforeName();
    }
    this.take(Step.Name);
  }
}

/** The most unknown names that are kept, to find a type that has them all. */
const MOST_NAMES = 100;

/**
 * Holds back the errors of unknown top-level fields for as long as there has been no known one. If
 * none comes, the file is probably of another type, which is one mistake.
 */
class WrongFileWatch {
  readonly #reading: Reading;
  readonly #plan: MessagePlan;
  readonly #recovery: Recovery;
  readonly #mostErrors: number;
  readonly #names = new Set<string>();
  #held: ParseError[] | undefined = [];

  constructor(reading: Reading, recovery: Recovery, maxErrors = 100) {
    this.#recovery = recovery;
    this.#reading = reading;
    this.#plan = reading.frame.plan as MessagePlan;
    this.#mostErrors = maxErrors + 1;
  }

  /**
   * Holds back the error for the current name, if it is at the top level and no known field has
   * come yet. Says whether it did. Past `maxErrors`, the error is not even made.
   */
  tryHold(error: () => ParseError): boolean {
    const { frame } = this.#reading;
    if (frame.parent || !this.#held || frame.name.startsWith("[")) return false;
    if (this.#hasKnownField()) return false;
    // In `  a: 1⏎}`, the name is unknown because the line that opens its message is missing.
    if (this.#names.size === 0 && this.#recovery.blameBracket(error())) return true;
    if (this.#names.size < MOST_NAMES) this.#names.add(frame.name);
    if (this.#held.length < this.#mostErrors) this.#held.push(this.#reading.withPath(error()));
    frame.noteSkipped();
    return true;
  }

  /**
   * The errors that are held back. If the file seems to be of another type, only the first is
   * given, with a hint that says so.
   */
  release(): ParseError[] {
    const held = this.#held ?? [];
    this.#held = undefined;
    // If most of the names are near misses, the type is right and the names are misspelt.
    const misspelt = held.filter(({ fix }) => fix).length;
    if (held.length === 0 || 2 * misspelt > held.length || this.#hasKnownField()) return held;
    const fits = this.#typesWithAllNames();
    if (fits.length === 0 && this.#names.size < 2) return held;
    const [first] = held;
    const others = `no top-level field of this file is one of ${this.#plan.spec.typeName}`;
    const guess = fits.length > 0 ? `they fit ${someOf(fits)}` : "is it of another type?";
    first.advise({ hint: `${others}; ${guess}` });
    return [first];
  }

  #hasKnownField(): boolean {
    let { frame } = this.#reading;
    while (frame.parent) frame = frame.parent;
    return !!frame.extensions || this.#plan.fields.some(({ index }) => frame.setAt(index) >= 0);
  }

  #typesWithAllNames(): string[] {
    const { resolver } = this.#reading;
    const plans = new Set([
      this.#plan,
      ...resolver.typeNames().flatMap((name) => resolver.type(name) ?? []),
    ]);
    for (const { fields } of plans) {
      for (const { message } of fields) if (message) plans.add(message());
    }
    const fitting = [...plans].filter((plan) => [...this.#names].every((name) => plan.field(name)));
    return fitting.map(({ spec }) => spec.typeName).filter((name) => !isMap(name));
  }
}
