// One mistake should give one error. This file decides, for text format and JSON alike, which of a
// reader's errors a check reports. Each format only says what kind of error it has found.
import { isUnexpected, type ParseError } from "../../core/errors/parse-error.js";
import type { AnyTokenizer } from "../../core/tokenizer/tokenizer.js";
import type { Suspect } from "./bracket-errors.js";
import { BracketRecovery, type Resumption } from "./bracket-recovery.js";
import type { BracketTracer } from "./brackets.js";
import { ErrorLog, type RecoveryOptions } from "./error-log.js";

/** What a format knows of an error, beside its place and its code. */
export interface Signs {
  /** Whether a wrong bracket earlier in the text would be enough to cause it. */
  readonly mayBeUnbalanced?: boolean;
  /** Whether it seems to be more of the last error's mistake. */
  readonly isFollowOn?: boolean;
  readonly suspect?: Suspect | undefined;
}

/** Reports each error of a check, or the bracket that has caused it, or nothing if it follows from another. */
export class Triage {
  readonly log: ErrorLog;
  readonly #t: AnyTokenizer;
  readonly #tracer: () => BracketTracer;
  #brackets: BracketRecovery | undefined;
  #resumption: Resumption | undefined;

  constructor(t: AnyTokenizer, tracer: () => BracketTracer, options: RecoveryOptions) {
    this.#t = t;
    this.log = new ErrorLog(t, options);
    this.#tracer = tracer;
  }

  /** Made only at the first error, since a check of a short text would notice the time that it takes. */
  get brackets(): BracketRecovery {
    this.#brackets ??= new BracketRecovery(this.#t, this.#tracer());
    return this.#brackets;
  }

  /** Whether an error has been traced to a bracket, and the reader has yet to go on from there. */
  get isResuming(): boolean {
    return this.#resumption !== undefined;
  }

  /** Where the reader must go on, if the last error was traced to a bracket. It is given once. */
  takeResumption(): Resumption | undefined {
    const resumption = this.#resumption;
    this.#resumption = undefined;
    return resumption;
  }

  /** Records an error or its cause, unless it follows from another. Says whether it was itself recorded. */
  report(error: ParseError, { mayBeUnbalanced, isFollowOn, suspect }: Signs): boolean {
    if (this.blameBracket(error, suspect)) return false;
    if (isFollowOn || (mayBeUnbalanced && this.brackets.inDoubt)) return false;
    this.log.add(error);
    return true;
  }

  /** Records the brackets that have caused an error, and says whether there are any. */
  blameBracket(error: ParseError, suspect: Suspect | undefined): boolean {
    const cause = this.brackets.causeOf(error, suspect);
    for (const blamed of cause?.errors ?? []) this.log.add(blamed);
    this.#resumption = cause?.resumption;
    return cause !== undefined;
  }

  /** Whether an error refuses the token right after the last error's, as at `true` in `"a": 1 true`. */
  isRightAfterLast(error: ParseError): boolean {
    const isRefusal = isUnexpected(error) || error.code === "UNCLOSED_BRACKET";
    return isRefusal && this.#t.previousEnd === this.log.last?.end;
  }
}
