import type { ParseError } from "../../errors/parse-error.js";
import { someOf } from "../../errors/suggest.js";
import type { MessagePlan } from "../plan.js";
import type { Reading } from "../reading.js";
import { isMap } from "../values.js";

/** No type is told by more names than this. */
const MOST_NAMES = 100;

/**
 * Holds back the errors of unknown top-level fields for as long as there has been no known one. If
 * none comes, the file is probably of another type, which is one mistake.
 */
export class WrongFileWatch {
  readonly #reading: Reading;
  readonly #plan: MessagePlan;
  readonly #mostErrors: number;
  readonly #names = new Set<string>();
  #held: ParseError[] | undefined = [];

  constructor(reading: Reading, maxErrors = 100) {
    this.#reading = reading;
    this.#plan = reading.frame.plan as MessagePlan;
    this.#mostErrors = maxErrors + 1;
  }

  /** Takes the error for the current name, if that may be one of a whole file of them. Few are made. */
  holds(error: () => ParseError): boolean {
    const { frame } = this.#reading;
    if (frame.parent || !this.#held || frame.name.startsWith("[")) return false;
    if (this.#hasKnownField()) return false;
    if (this.#names.size < MOST_NAMES) this.#names.add(frame.name);
    if (this.#held.length < this.#mostErrors) this.#held.push(this.#reading.withPath(error()));
    frame.excused = true;
    return true;
  }

  /** Gives up what is held: as one error, if it is all of the file. */
  release(): ParseError[] {
    const held = this.#held ?? [];
    this.#held = undefined;
    // With a near miss among few names, the type is more likely right and the name wrong.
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
    return !!frame.extensions || this.#plan.fields.some(({ slot }) => frame.setAt(slot) >= 0);
  }

  #typesWithAllNames(): string[] {
    const { resolver } = this.#reading;
    const plans = new Set([
      this.#plan,
      ...resolver.typeNames().flatMap((name) => resolver.type(name) ?? []),
    ]);
    for (const { fields } of plans)
      for (const { message } of fields) if (message) plans.add(message());
    const fitting = [...plans].filter((plan) => [...this.#names].every((name) => plan.field(name)));
    return fitting.map(({ spec }) => spec.typeName).filter((name) => !isMap(name));
  }
}
