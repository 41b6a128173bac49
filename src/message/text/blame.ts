// An unknown field is not always a wrong name: a bracket too few or too many has the same effect.
import type { ParseError } from "../../errors/parse-error.js";
import type { Guide, Resumer } from "../../textproto/diagnosis/resumer.js";
import { Due, type Grammar } from "../../textproto/grammar.js";
import type { Frame } from "../frame.js";
import { Kind, type MessagePlan } from "../plan.js";
import type { Reading } from "../reading.js";
import { fieldNamed } from "./field-names.js";

/**
 * Reports the error for an unknown name, unless it follows from an earlier one. If all errors are
 * wanted and the name belongs further out, it closes the messages between, and returns true.
 */
export function blameUnknownName(
  makeError: () => ParseError,
  reading: Reading,
  grammar: Grammar,
  resumer: Resumer | undefined,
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
  const owner = [outer, frame.lastChild].find(knows);
  if (!owner) {
    frame.excuseLike(name);
    reading.report(makeError());
    return false;
  }

  const isRepeat = resumer?.bracketsInDoubt && (home || owner !== outer || frame.excused === true);
  if (!isRepeat) {
    const error = makeError();
    if (!error.fix) {
      error.hint = bracketHint(owner, owner === outer && grammar.where(frame.start));
    }
    reading.report(error);
  }
  if (grammar.balance.resumption) return false;
  if (resumer) resumer.bracketsInDoubt = true;
  frame.excused = true;
  if (!home) return false;
  for (; reading.frame !== home; reading.frame = reading.frame.parent as Frame) {
    grammar.assumeClosed();
  }
  return true;
}

/** Tells recovery what the schema knows, and excuses the absence of the fields that it skips. */
export function guideFor(
  reading: Reading,
  grammar: Grammar,
  onError: (error: ParseError) => void,
): Guide {
  return {
    failed(error) {
      onError(error);
      // Recovery may skip fields, unless all that went wrong was one value.
      if (grammar.due !== Due.AfterScalar) reading.frame.excused = true;
    },
    lost() {
      for (let frame: Frame | undefined = reading.frame; frame; frame = frame.parent)
        frame.excused = true;
    },
    wantsMessage: () => reading.frame.field && reading.frame.field.kind === Kind.Message,
    hasField: (name) => !reading.frame.plan || reading.frame.plan.field(name) !== undefined,
  };
}

/** Whether a name is one that a message has given up, which is skipped in silence. */
export function isReserved({ spec }: MessagePlan, name: string): boolean {
  return spec.reserved?.includes(name) ?? false;
}

/** The hint for a field of another type: one still open, if `openedAt` is given, or just closed. */
function bracketHint({ spec }: MessagePlan, openedAt: string | false): string {
  return openedAt
    ? `it is a field of the enclosing ${spec.typeName}; is the message opened at ${openedAt} closed?`
    : `it is a field of ${spec.typeName}; was that message closed too early?`;
}
