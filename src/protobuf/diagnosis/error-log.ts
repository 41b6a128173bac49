import { type Fix, ParseError } from "../../core/errors/parse-error.js";
import { pastLimit } from "../../core/errors/problem.js";
import type { AnyTokenizer } from "../../core/tokenizer/tokenizer.js";
import { mayOpenLongString } from "./quotes.js";
import { Site } from "./site.js";

/** The option of the readers that go on after an error. */
export interface RecoveryOptions {
  /** How many errors to report. If there are more, one last error says so. Default: 100. */
  maxErrors?: number | undefined;
  /** @internal Hears of the safe fixes of all errors, however many. The errors are then not kept. */
  onSafeFix?: ((fix: Fix) => void) | undefined;
}

/** The errors of one check: never two in a row at one place, and no more than `maxErrors`. */
export class ErrorLog {
  readonly #errors: ParseError[] = [];
  readonly #t: AnyTokenizer;
  readonly #maxErrors: number;
  readonly #onSafeFix: RecoveryOptions["onSafeFix"];
  /** Whether the text from here on may have been meant as part of a string. */
  #mayBeInString = false;
  /** The end of the last comment, string or other text that a fix reads in another way. */
  #fixedTo = 0;
  /** The last line with a string that has no quotes or doubtful ones, and so may go on to its end. */
  #unquotedLine = 0;

  constructor(t: AnyTokenizer, options: RecoveryOptions) {
    this.#t = t;
    this.#maxErrors = options.maxErrors ?? 100;
    this.#onSafeFix = options.onSafeFix;
  }

  get last(): ParseError | undefined {
    return this.#errors.at(-1);
  }

  /** Runs a check, closes the input, and gives the errors in order. One that is thrown comes last. */
  during(check: () => void): ParseError[] {
    const fatal: ParseError[] = [];
    try {
      check();
    } catch (error) {
      if (!(error instanceof ParseError)) throw error;
      fatal.push(error);
    } finally {
      this.#t.close();
    }
    return [...this.#errors.sort((a, b) => a.start - b.start), ...fatal];
  }

  /** Records errors whose text may be out of reach by now. */
  addEarlier(errors: readonly ParseError[]): void {
    for (const error of errors) this.#keep(error);
    if (errors.length === 0 || this.#errors.length <= this.#maxErrors) return;
    const [excess] = this.#errors.sort((a, b) => a.start - b.start).splice(this.#maxErrors);
    throw this.#tooMany(excess);
  }

  /** Records an error. Past `maxErrors`, throws the one that ends the check. */
  add(error: ParseError): void {
    if (this.last?.start === error.start) return;
    if (this.#errors.length >= this.#maxErrors && !this.#onSafeFix) throw this.#tooMany(error);
    if (this.#mayBeMisread(error)) error.doubtFix();
    this.#keep(error);
    this.#mayBeInString ||= mayOpenLongString(new Site(this.#t, this.#t.start));
  }

  /** Whether an error lies in text that its own advice, or that of an earlier one, reads otherwise. */
  #mayBeMisread({ code, fix, hintCause, line }: ParseError): boolean {
    const edit = fix?.edits[0];
    const isInEarlierFix = edit !== undefined && edit.start < this.#fixedTo;
    if (edit && !isInEarlierFix) this.#fixedTo = edit.end;
    const isUnread = code === "INVALID_CHARACTER" && !fix?.safe;
    if (isUnread || hintCause === "NO_QUOTES") this.#unquotedLine = line;
    return isInEarlierFix || line === this.#unquotedLine;
  }

  #keep(error: ParseError): void {
    if (this.#mayBeInString) error.doubtFix();
    if (this.#onSafeFix) {
      if (error.fix?.safe) this.#onSafeFix(error.fix);
      this.#errors.length = 0;
    }
    this.#errors.push(error);
  }

  #tooMany({ start, end, line, column }: ParseError): ParseError {
    const limit = pastLimit("errors", this.#maxErrors, "maxErrors");
    return this.#t.parseError(limit.reason, { ...limit, start, end, line, column });
  }
}
