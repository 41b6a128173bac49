// Going on after an error takes three parts. `Recovery` decides which errors to keep, `Resumer` finds
// the place to go on from, and `Balance` traces an error back to a bracket, by the indentation.
import { ParseError } from "../../errors/parse-error.js";
import { ErrorLog, type RecoveryOptions } from "../../parsing/error-log.js";
import type { Input } from "../../source/source.js";
import type { Tokenizer } from "../../tokenizer/tokenizer.js";
import { Due, Grammar, Step } from "../grammar.js";
import { type Rider, takeLane } from "../lane.js";
import type { ReadOptions } from "../options.js";
import { knownName } from "../parse.js";
import { skipScalar } from "../scalars.js";
import { atConflictMarker, BAD_QUOTES, conflictError, WRONG_FILE } from "./hints.js";
import { type Guide, Resumer } from "./resumer.js";
import { atCloser } from "./skipping.js";

/** Collects the errors of a reader, leaving out those that only follow from an earlier one. */
export class Recovery {
  readonly resumer: Resumer;
  readonly #log: ErrorLog;
  readonly #grammar: Grammar;
  readonly #t: Tokenizer;
  /** The last line whose quotes do not pair up. */
  #garbledLine = 0;
  #inConflict = false;

  constructor(grammar: Grammar, options: RecoveryOptions) {
    this.resumer = new Resumer(grammar);
    this.#grammar = grammar;
    this.#t = grammar.tokenizer;
    this.#log = new ErrorLog(this.#t, options);
  }

  /**
   * Calls `read` again after each error until it gets to the end. Returns the errors in order, with
   * any that the reader has held back.
   */
  run(read: () => void, guide?: Guide, heldBack?: () => ParseError[]): ParseError[] {
    return this.#log.during(() => {
      try {
        while (!this.#attempt(read, guide));
      } finally {
        this.#log.addEarlier(heldBack?.() ?? []);
      }
    });
  }

  /** Records an error with its hint, or its cause. After a cause, the reader must call `resume`. */
  add(error: ParseError): void {
    if (error.line === this.#garbledLine || this.#grammar.balance.resumption) return;
    const explained = this.#grammar.explain(error);
    if (Object.values(BAD_QUOTES).includes(explained.hint ?? "")) this.#garbledLine = error.line;
    this.#log.add(explained);
  }

  /** Moves on from an error that was recorded and not thrown, if what follows it makes no sense. */
  resume(guide: Guide): void {
    if (!this.#grammar.balance.resumption) return;
    guide.lost();
    this.resumer.resumeAfterSlip();
  }

  /** Reads up to the next error, and moves on from it. Says whether reading is over. */
  #attempt(read: () => void, guide: Guide | undefined): boolean {
    try {
      read();
      return true;
    } catch (error) {
      if (!(error instanceof ParseError) || error.code === "LIMIT_EXCEEDED") throw error;
      if (atConflictMarker(this.#t)) {
        this.#passConflictMarker();
        return false;
      }
      guide?.failed(error);
      this.#addIfIndependent(error);
      const isWrongFile = Object.values(WRONG_FILE).includes(this.#log.last?.hint ?? "");
      if (isWrongFile || this.#t.atEnd()) return true;
      this.#moveOn(error, guide);
      return false;
    }
  }

  #addIfIndependent(error: ParseError): void {
    const { resumer } = this;
    if (resumer.bracketsInDoubt && this.#isUnbalanced(error)) {
      // A closer too many at the top level settles the doubt.
      resumer.bracketsInDoubt = this.#grammar.innermost !== undefined;
    } else if (!this.#followsFromLast(error)) this.add(error);
  }

  /** A slip of the brackets or of the quotes spoils more than the field that it is in. */
  #moveOn(error: ParseError, guide: Guide | undefined): void {
    if (this.#grammar.balance.resumption) {
      guide?.lost();
      this.resumer.resumeAfterSlip();
    } else if (error.line === this.#garbledLine) {
      guide?.lost();
      this.resumer.resumeAfterLine(error.line);
    } else this.resumer.resume(error, guide);
  }

  /** A conflict is one error, at its first marker. Its first side is read, and the rest skipped. */
  #passConflictMarker(): void {
    const t = this.#t;
    const opens = t.text === "<";
    if (opens || !this.#inConflict) this.#log.add(conflictError(t));
    this.resumer.resumeAfterMarker(this.#inConflict && !opens);
    this.#inConflict = opens;
  }

  /** Whether an error says no more than that a bracket lacks its partner. */
  #isUnbalanced({ code, start }: ParseError): boolean {
    const { innermost, due } = this.#grammar;
    const t = this.#t;
    if (!innermost) return t.start === start && atCloser(t);
    const endsList = innermost === this.resumer.listForMessage && due === Due.Separator;
    return code === "UNCLOSED_BRACKET" || endsList || t.lookingAt(")");
  }

  /** Whether an error only says that what was just refused does not go on well either. */
  #followsFromLast({ code }: ParseError): boolean {
    const t = this.#t;
    // What was refused as a value may have been the next field's name.
    const inSameField = this.#grammar.due !== Due.Field || /^[:{<]$/.test(t.text);
    return code.startsWith("UNEXPECTED") && t.previousEnd === this.#log.last?.end && inSameField;
  }
}

const KEEPS_NOTHING: Rider<string> = {
  find: knownName,
  scalar: (_name, _start, token) => token.kind !== "INVALID",
  open: () => true,
  close: () => true,
};

/** Every syntax error of a text, with no schema. It builds no values. */
export function checkSyntax(input: Input, options: ReadOptions & RecoveryOptions): ParseError[] {
  const grammar = new Grammar(input, options);
  return new Recovery(grammar, options).run(() => {
    for (let step = Step.Name; step !== Step.End; ) {
      takeLane(grammar, KEEPS_NOTHING);
      step = grammar.next();
      if (step === Step.Scalar) skipScalar(grammar.tokenizer);
    }
  });
}
