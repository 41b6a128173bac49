// Why a name stands for nothing in its message: it is misspelt, or a bracket too few or too many has
// put it in another message.
import type { ParseError } from "../../../core/errors/parse-error.js";
import { inWords, quote } from "../../../core/errors/printable.js";
import type { Grammar } from "../../text/grammar.js";
import { nameTail } from "../../text/recovery/index.js";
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

/** An unknown name that a neighbouring message has a field for, so that a bracket may be wrong. */
export interface MisplacedName {
  readonly error: ParseError;
  /** Whether that neighbour encloses the name. If not, it is the last message that was closed. */
  readonly belongsOutside: boolean;
  /** An enclosing message that has the field, and whose own fields are indented like the name. */
  readonly home: Frame | undefined;
}

/** The error for the name that has just been read, if it is a field of a neighbouring message. */
export function misplacedName(reading: Reading, grammar: Grammar): MisplacedName | undefined {
  const { frame, resolver, t } = reading;
  const { name } = frame;
  const knows = (plan: MessagePlan | undefined): boolean =>
    !!plan && !!(fieldNamed(plan, name, resolver) ?? isReserved(plan, name));
  const home = frame.enclosing(({ plan, nameStart }) => {
    if (!knows(plan)) return false;
    const [field, here] = [t.positionAt(nameStart), t.positionAt(frame.nameStart)];
    return here.line > field.line && here.column <= field.column;
  });
  const outer = (home ?? frame.parent)?.plan;
  const owner = [outer, frame.lastChild?.plan].find(knows);
  if (!owner) return undefined;

  const error = reading.withPath(unknownName(reading, grammar));
  // Even if it differs only in case from a field here, it is no mere slip: a bracket may be to blame.
  error.advise({ hint: error.hint, fix: error.fix, hintCause: error.hintCause });
  const belongsOutside = owner === outer;
  const { typeName } = owner.spec;
  // If the name is nearly that of a field here, the hint that says so is of more use.
  if (!error.fix) {
    error.hint = belongsOutside
      ? `it is a field of the enclosing ${typeName}; is the message opened at ${inWords(t.positionAt(frame.start))} closed?`
      : `it is a field of ${typeName}; was that message closed too early?`;
  }
  return { error, belongsOutside, home };
}
