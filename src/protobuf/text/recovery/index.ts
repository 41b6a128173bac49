// Diagnosis of text format. The grammar throws a plain error, and this folder does the rest:
//
// 1. `Explainer` names the mistake: by a hint (hints.ts), or by a bracket that is missing or is one
//    too many (diagnosis/brackets.ts). A reader that stops at its first error needs no more.
// 2. `Recovery` gives the error to diagnosis/triage.ts, which records it unless it only follows from
//    an earlier one.
// 3. `Resumer` moves on to where reading makes sense again (with skipping.ts).
//
// A reader with a schema also finds errors that it need not throw, and gives them to `report`. If
// one is an unknown name that indentation does not explain, but an enclosing message has that field,
// the checker closes the messages between by itself (message/text/checker.ts).
//
// Other folders import this file only.
import type { ParseError } from "../../../core/errors/parse-error.js";
import type { Input } from "../../../core/source/source.js";
import type { Tokenizer } from "../../../core/tokenizer/tokenizer.js";
import { type DraftReader, draftReader } from "../../diagnosis/draft.js";
import type { RecoveryOptions } from "../../diagnosis/error-log.js";
import { atConflictMarker, Conflicts } from "../../diagnosis/noise.js";
import { markSafe } from "../../diagnosis/safe-fixes.js";
import { Triage } from "../../diagnosis/triage.js";
import { type Grammar, grammarOf, State, Step } from "../grammar.js";
import { knownName, type LaneHandler, takeLane } from "../lane.js";
import type { ReadOptions } from "../options.js";
import { checkScalar, conflictError, Explainer, isExplainable } from "./explainer.js";
import { type ResumableReader, Resumer } from "./resumer.js";
import { atCloser } from "./skipping.js";

export { Explainer, isExplainable, type TypedReader } from "./explainer.js";
export { LIST_NEEDS_COLON, unquotedValue } from "./hints.js";
export { nameTail } from "./skipping.js";

/** A reader that is to go on after errors. All that is optional is for one with a schema. */
export interface RecoveringReader extends ResumableReader {
  readonly lane: LaneHandler<unknown>;
  /** Reads the text again with fixes made, unless it is itself such a draft. */
  readonly drafts: DraftReader | null;
  /** Hears of each error that was thrown, before anything moves. */
  onError?(error: ParseError): void;
  /** Hears that fields of any open message are about to be skipped. */
  onSkip?(): void;
  /** Gives up the errors that it has held back, when reading is over. */
  heldBack?(): ParseError[];
}

/** Runs a reader to the end of the input, and collects one error for each mistake. */
export class Recovery {
  readonly #grammar: Grammar;
  readonly #t: Tokenizer;
  readonly #reader: RecoveringReader;
  readonly #explainer: Explainer;
  readonly #resumer: Resumer;
  readonly #triage: Triage;
  readonly #conflicts = new Conflicts();
  /** The last line whose quotes do not pair up. */
  #garbledLine = 0;

  constructor(grammar: Grammar, reader: RecoveringReader, options: RecoveryOptions) {
    this.#grammar = grammar;
    this.#t = grammar.tokenizer;
    this.#reader = reader;
    this.#explainer = new Explainer(grammar, reader, reader.drafts);
    this.#triage = new Triage(this.#t, () => this.#explainer.brackets, options);
    this.#resumer = new Resumer(grammar, reader, this.#triage);
  }

  /** Whether the last error has been traced to a bracket, and reading has yet to go on from there. */
  get isResuming(): boolean {
    return this.#triage.isResuming;
  }

  /** Reads and closes the input, and gives the errors in order. */
  run(): ParseError[] {
    const { log } = this.#triage;
    try {
      const errors = log.during(() => {
        try {
          while (!this.#readToNextError());
        } finally {
          log.addEarlier(this.#reader.heldBack?.() ?? []);
        }
      });
      const { drafts } = this.#reader;
      const text = drafts && errors.some(({ fix }) => fix) && this.#explainer.input.upTo();
      if (text) markSafe(errors, text, drafts);
      return errors;
    } finally {
      this.#t.close();
    }
  }

  /**
   * Records an error with its hint. If a missing or extra bracket has caused it, the bracket's error
   * is recorded in its place, and `isResuming` stays true until `run` has moved the reader past that
   * mistake. An error that `mayBeUnbalanced` is left out while the brackets are in doubt.
   */
  report(error: ParseError, mayBeUnbalanced = false): void {
    if (error.line === this.#garbledLine || this.isResuming) return;
    const suspect = this.#explainer.suspectAt(this.#explainer.advised(error));
    const isRecorded = this.#triage.report(error, { mayBeUnbalanced, suspect });
    if (isRecorded && error.hintCause === "BAD_QUOTES") this.#garbledLine = error.line;
  }

  /** Records the brackets that have caused an error, and says whether there are any. */
  blameBracket(error: ParseError): boolean {
    const suspect = this.#explainer.suspectAt(this.#explainer.advised(error));
    return this.#triage.blameBracket(error, suspect);
  }

  /** Hears that the reader has guessed at a bracket, and so may have lost or gained one. */
  noteGuess(): void {
    this.#triage.brackets.noteGuess();
  }

  /** Reads up to the next error that is thrown, and moves on from it. Says whether reading is over. */
  #readToNextError(): boolean {
    try {
      for (let step = Step.Name; step !== Step.End; this.#reader.take(step)) {
        while (this.#tryResumeAfterRepair());
        takeLane(this.#grammar, this.#reader.lane);
        step = this.#grammar.next();
      }
      return true;
    } catch (thrown) {
      if (!isExplainable(thrown)) throw thrown;
      const t = this.#t;
      if (!atConflictMarker(t)) return this.#recoverFrom(this.#explainer.refine(thrown));
      this.#conflicts.pass(t, () => this.#triage.log.add(conflictError(t)));
      this.#resumer.afterMarker();
      return false;
    }
  }

  #recoverFrom(error: ParseError): boolean {
    const { log, brackets } = this.#triage;
    this.#reader.onError?.(error);
    const isUnbalanced = this.#isUnbalanced(error);
    if (isUnbalanced || !this.#followsFromLast(error)) this.report(error, isUnbalanced);
    if (isUnbalanced && !this.#grammar.innermost) brackets.noteCloserAtTop();
    if (log.last?.hintCause === "WRONG_FILE") return true;
    if (this.#tryResumeAfterRepair()) return false;
    if (this.#t.atEnd()) return true;

    // A quote too few spoils the rest of its line, and not only its field.
    if (error.line === this.#garbledLine) {
      this.#reader.onSkip?.();
      this.#resumer.afterLine(error.line);
    } else this.#resumer.afterError(error);
    return false;
  }

  /** If the last error was traced to a bracket, goes on from there. Says whether it was. */
  #tryResumeAfterRepair(): boolean {
    const resumption = this.#triage.takeResumption();
    if (!resumption) return false;
    this.#reader.onSkip?.();
    this.#resumer.afterRepair(resumption);
    return true;
  }

  /** Whether an error says no more than that a bracket lacks its partner. */
  #isUnbalanced({ code, start }: ParseError): boolean {
    const { innermost, state } = this.#grammar;
    const t = this.#t;
    if (!innermost) return t.start === start && atCloser(t);
    const endsList = this.#resumer.inListOfFields() && state === State.AfterValue;
    return code === "UNCLOSED_BRACKET" || endsList || t.lookingAt(")");
  }

  /** Whether an error is in the same field as the last, and at the very next token. */
  #followsFromLast(error: ParseError): boolean {
    // In `small: x‸: 1`, the field seems to be over, but its refused value was the next one's name.
    const inSameField = this.#grammar.state !== State.BeforeField || /^[:{<]$/.test(this.#t.text);
    return inSameField && error.code !== "UNCLOSED_BRACKET" && this.#triage.isRightAfterLast(error);
  }
}

/** Every syntax error of a text, with no schema. It builds no values. */
export function checkSyntax(input: Input, options: ReadOptions & RecoveryOptions): ParseError[] {
  const grammar = grammarOf(input, options);
  function take(step: Step): void {
    if (step === Step.Scalar) checkScalar(grammar, options);
  }
  const drafts = draftReader(options, false, checkSyntax);
  return new Recovery(grammar, { take, lane: KEEPS_NOTHING, drafts }, options).run();
}

const KEEPS_NOTHING: LaneHandler<string> = {
  find: knownName,
  scalar: (_name, _start, token) => token.kind !== "INVALID",
  open: () => true,
  close: () => true,
};
