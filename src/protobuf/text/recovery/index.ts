// Diagnosis of text format. The grammar throws a plain error, and this folder does the rest:
//
// 1. `Explainer` names the mistake: by a hint (hints.ts), or by a bracket that is missing or is one
//    too many (brackets.ts, which goes by indentation.ts, has its errors in bracket-errors.ts, and
//    serves JSON too). A reader that stops there needs no more.
// 2. `Recovery` records the error, unless it only follows from an earlier one.
// 3. `Resumer` moves on to where reading makes sense again (with skipping.ts).
//
// A reader with a schema also finds errors that it need not throw, and gives them to `report`. If
// one is an unknown name that indentation does not explain, but an enclosing message has that field,
// the reader closes the messages between by itself (message/text/unknown-name.ts).
//
// Other folders import this file only.
import { isUnexpected, type ParseError } from "../../../core/errors/parse-error.js";
import type { Input } from "../../../core/source/source.js";
import type { Tokenizer } from "../../../core/tokenizer/tokenizer.js";
import type { Resumption } from "../../diagnosis/brackets.js";
import { ErrorLog, type RecoveryOptions } from "../../diagnosis/error-log.js";
import { atConflictMarker } from "../../diagnosis/noise.js";
import { type Grammar, grammarOf, State, Step } from "../grammar.js";
import { knownName, type LaneHandler, takeLane } from "../lane.js";
import type { ReadOptions } from "../options.js";
import { skipScalar } from "../terminals.js";
import { conflictError, Explainer, isExplainable } from "./explainer.js";
import { type ResumableReader, Resumer } from "./resumer.js";
import { atCloser } from "./skipping.js";

export { Explainer, type TypedReader } from "./explainer.js";
export { LIST_NEEDS_COLON, unquotedValue } from "./hints.js";
export { nameTail } from "./skipping.js";

/** A reader that is to go on after errors. All that is optional is for one with a schema. */
export interface RecoveringReader extends ResumableReader {
  readonly lane: LaneHandler<unknown>;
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
  readonly #log: ErrorLog;
  /** Set from when an error has been traced to a bracket, until reading has gone on from there. */
  #resumption: Resumption | undefined;
  /** The last line whose quotes do not pair up. */
  #garbledLine = 0;
  #inConflict = false;

  constructor(grammar: Grammar, reader: RecoveringReader, options: RecoveryOptions) {
    this.#grammar = grammar;
    this.#t = grammar.tokenizer;
    this.#reader = reader;
    this.#explainer = new Explainer(grammar, reader);
    this.#resumer = new Resumer(grammar, reader, () => this.doubtBrackets());
    this.#log = new ErrorLog(this.#t, options);
  }

  /** Whether the last error has been traced to a bracket, and reading has yet to go on from there. */
  get isResuming(): boolean {
    return this.#resumption !== undefined;
  }

  /** Reads all of the input, and gives the errors in order. */
  run(): ParseError[] {
    return this.#log.during(() => {
      try {
        while (!this.#readToNextError());
      } finally {
        this.#log.addEarlier(this.#reader.heldBack?.() ?? []);
      }
    });
  }

  /**
   * Records an error with its hint, or its cause instead. If that is a bracket, `isResuming` becomes
   * true, and the reader is moved on before its next step. An error that `mayFollow` from a bracket
   * is left out while the brackets are in doubt. Says whether the error itself was recorded.
   */
  report(error: ParseError, mayFollow = false): boolean {
    if (error.line === this.#garbledLine || this.#resumption || this.blameBracket(error)) {
      return false;
    }
    if (mayFollow && this.#explainer.brackets.inDoubt) return false;
    this.#log.add(error);
    if (error.hintCause === "BAD_QUOTES") this.#garbledLine = error.line;
    return true;
  }

  /** Records the brackets that have caused an error, and says whether there are any. */
  blameBracket(error: ParseError): boolean {
    const cause = this.#explainer.causeOf(error);
    for (const blamed of cause?.errors ?? []) this.#log.add(blamed);
    this.#resumption = cause?.resumption;
    return cause !== undefined;
  }

  /** Hears from the reader that a bracket may have been lost or gained. */
  doubtBrackets(): void {
    this.#explainer.brackets.inDoubt = true;
  }

  /** Reads up to the next error that is thrown, and moves on from it. Says whether reading is over. */
  #readToNextError(): boolean {
    try {
      for (let step = Step.Name; step !== Step.End; this.#reader.take(step)) {
        while (this.#resumption) this.#resumeAfterRepair(this.#resumption);
        takeLane(this.#grammar, this.#reader.lane);
        step = this.#grammar.next();
      }
      return true;
    } catch (thrown) {
      if (!isExplainable(thrown)) throw thrown;
      if (!atConflictMarker(this.#t)) return this.#recoverFrom(this.#explainer.refine(thrown));
      this.#passConflictMarker();
      return false;
    }
  }

  #recoverFrom(error: ParseError): boolean {
    this.#reader.onError?.(error);
    const isUnbalanced = this.#isUnbalanced(error);
    if (isUnbalanced || !this.#followsFromLast(error)) this.report(error, isUnbalanced);
    // In `a b: 1⏎}`, the closer too many at the top level settles the doubt.
    if (isUnbalanced && !this.#grammar.innermost) this.#explainer.brackets.inDoubt = false;
    if (this.#log.last?.hintCause === "WRONG_FILE") return true;
    if (this.#t.atEnd() && !this.#resumption) return true;

    // A bracket or a quote too few spoils more than the field that it is in.
    if (this.#resumption) this.#resumeAfterRepair(this.#resumption);
    else if (error.line === this.#garbledLine) {
      this.#reader.onSkip?.();
      this.#resumer.afterLine(error.line);
    } else this.#resumer.afterError(error);
    return false;
  }

  #resumeAfterRepair(resumption: Resumption): void {
    this.#resumption = undefined;
    this.#reader.onSkip?.();
    this.#resumer.afterRepair(resumption);
  }

  /** A conflict is one error, at its first marker. Its first side is read, and the rest skipped. */
  #passConflictMarker(): void {
    const opens = this.#t.text === "<";
    if (opens || !this.#inConflict) this.#log.add(conflictError(this.#t));
    this.#resumer.afterMarker(this.#inConflict && !opens);
    this.#inConflict = opens;
  }

  /** Whether an error says no more than that a bracket lacks its partner. */
  #isUnbalanced({ code, start }: ParseError): boolean {
    const { innermost, state } = this.#grammar;
    const t = this.#t;
    if (!innermost) return t.start === start && atCloser(t);
    const endsList = this.#resumer.inListOfFields() && state === State.AfterValue;
    return code === "UNCLOSED_BRACKET" || endsList || t.lookingAt(")");
  }

  /** Whether an error only says that what was just refused does not go on well either. */
  #followsFromLast(error: ParseError): boolean {
    const t = this.#t;
    // What was refused as a value may have been the next field's name.
    const inSameField = this.#grammar.state !== State.BeforeField || /^[:{<]$/.test(t.text);
    return isUnexpected(error) && t.previousEnd === this.#log.last?.end && inSameField;
  }
}

/** Every syntax error of a text, with no schema. It builds no values. */
export function checkSyntax(input: Input, options: ReadOptions & RecoveryOptions): ParseError[] {
  const grammar = grammarOf(input, options);
  function take(step: Step): void {
    if (step === Step.Scalar) skipScalar(grammar.tokenizer);
  }
  return new Recovery(grammar, { take, lane: KEEPS_NOTHING }, options).run();
}

const KEEPS_NOTHING: LaneHandler<string> = {
  find: knownName,
  scalar: (_name, _start, token) => token.kind !== "INVALID",
  open: () => true,
  close: () => true,
};
