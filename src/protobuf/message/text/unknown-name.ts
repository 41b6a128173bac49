// Why a name stands for nothing in its message: it is misspelt, or a bracket too few or too many has
// put it in another message, or the whole file is of another type.
import type { ParseError } from "../../../core/errors/parse-error.js";
import { inWords, quote } from "../../../core/errors/printable.js";
import { someOf } from "../../../core/errors/suggest.js";
import type { Grammar } from "../../text/grammar.js";
import { nameTail, type Recovery } from "../../text/recovery/index.js";
import {
  fieldMeant,
  listOfFields,
  offer,
  unknownExtension,
  unknownField,
  unknownType,
} from "../errors.js";
import type { Frame } from "../frame.js";
import { ANY, type MessagePlan, NO_INDEX } from "../plan.js";
import type { Reading } from "../reading.js";
import { isMap } from "../values.js";
import { fieldNamed, isReserved } from "./fields.js";

const BY_NUMBER = "fields are given by name, not by number";

/** The error for the name that has just been read, which stands for nothing in the open message. */
export function unknownName(reading: Reading, grammar: Grammar): ParseError {
  const { name, nameStart: start, nameEnd: end, tokenizer: t } = grammar;
  const plan = reading.frame.plan as MessagePlan;
  const { typeName } = plan.spec;
  if (/^\d/.test(name)) return unknownField(reading, { start, end }, { hint: BY_NUMBER });
  if (!name.startsWith("[")) {
    const tail = nameTail(t);
    const meant = fieldMeant(reading, name + tail.replace(/\W/g, "_"), plan.byName.keys());
    const spellings = plan.fields.map((field) => field.alias ?? field.name);
    const advice = offer(t, meant, { start, end: end + tail.length }, spellings);
    const names = plan.fields.map((field) => field.name);
    return unknownField(reading, { start, end }, advice ?? listOfFields(names));
  }
  if (!name.includes("/")) return unknownExtension(reading, { start, end });
  if (typeName === ANY) return unknownType(reading, name.slice(1, -1), { start, end });
  const reason = `a type URL can only stand in a ${ANY}, and not in ${typeName}`;
  return t.parseError(reason, { code: "UNKNOWN_FIELD", start, end });
}

/** If the message around the innermost one could take the name that has just been read, says so. */
export function fitsOutside({ frame: { name, parent }, resolver }: Reading): string | undefined {
  const field = parent?.plan && fieldNamed(parent.plan, name, resolver);
  const isFree =
    field && (field.repeated || field.index === NO_INDEX || parent.setAt(field.index) < 0);
  return isFree
    ? `${quote(name)} is a field of the enclosing ${parent.plan?.spec.typeName}`
    : undefined;
}

/**
 * Reports an unknown name, unless that follows from an earlier error. If all errors are wanted and
 * the name belongs further out, it closes the messages between, and returns true.
 */
export function reportUnknownName(
  reading: Reading,
  grammar: Grammar,
  recovery: Recovery | undefined,
): boolean {
  const { frame, resolver, t } = reading;
  const { name } = frame;
  const knows = (plan: MessagePlan | undefined): boolean =>
    !!plan && !!(fieldNamed(plan, name, resolver) ?? isReserved(plan, name));
  // An enclosing message that has the field, and whose fields are indented like it.
  const home = frame.enclosing(({ plan, nameStart }) => {
    if (!knows(plan)) return false;
    const [field, here] = [t.positionAt(nameStart), t.positionAt(frame.nameStart)];
    return here.line > field.line && here.column <= field.column;
  });
  const outer = (home ?? frame.parent)?.plan;
  const owner = [outer, frame.lastChild?.plan].find(knows);
  if (!owner) {
    frame.noteMisspelt(name);
    const error = unknownName(reading, grammar);
    reading.report(error);
    // If there is no doubt which field is meant, its value is checked too.
    if (error.fix?.safe && !nameTail(grammar.tokenizer)) {
      frame.field = frame.plan?.field(error.fix.edits[0].text);
    }
    return false;
  }

  const error = reading.withPath(unknownName(reading, grammar).doubtFix());
  const { typeName } = owner.spec;
  // A near miss says more.
  if (!error.fix) {
    error.hint =
      owner === outer
        ? `it is a field of the enclosing ${typeName}; is the message opened at ${inWords(t.positionAt(frame.start))} closed?`
        : `it is a field of ${typeName}; was that message closed too early?`;
  }
  if (!recovery) throw error;
  recovery.report(error, !!home || owner !== outer || frame.hasSkipped);
  // If the indentation has shown which bracket is to blame, recovery closes the messages itself.
  if (recovery.isResuming) return false;
  recovery.doubtBrackets();
  frame.noteSkipped();
  if (!home) return false;
  for (; reading.frame !== home; reading.frame = reading.frame.parent as Frame) {
    grammar.leaveBeforeName();
  }
  return true;
}

/** No type is told by more names than this. */
const MOST_NAMES = 100;

/**
 * Holds back the errors of unknown top-level fields for as long as there has been no known one. If
 * none comes, the file is probably of another type, which is one mistake.
 */
export class WrongFileWatch {
  readonly #reading: Reading;
  readonly #plan: MessagePlan;
  readonly #blameBracket: (error: ParseError) => boolean;
  readonly #mostErrors: number;
  readonly #names = new Set<string>();
  #held: ParseError[] | undefined = [];

  constructor(reading: Reading, blameBracket: (error: ParseError) => boolean, maxErrors = 100) {
    this.#blameBracket = blameBracket;
    this.#reading = reading;
    this.#plan = reading.frame.plan as MessagePlan;
    this.#mostErrors = maxErrors + 1;
  }

  /** Takes the error for the current name, if that may be one of a whole file of them. Few are made. */
  holds(error: () => ParseError): boolean {
    const { frame } = this.#reading;
    if (frame.parent || !this.#held || frame.name.startsWith("[")) return false;
    if (this.#hasKnownField()) return false;
    // The line that opens the first field may be missing.
    if (this.#names.size === 0 && this.#blameBracket(error())) return true;
    if (this.#names.size < MOST_NAMES) this.#names.add(frame.name);
    if (this.#held.length < this.#mostErrors) this.#held.push(this.#reading.withPath(error()));
    frame.noteSkipped();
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
