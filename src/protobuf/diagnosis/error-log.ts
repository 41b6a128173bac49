import { ParseError } from "../../core/errors/parse-error.js";
import { pastLimit } from "../../core/errors/problem.js";
import type { AnyTokenizer } from "../../core/tokenizer/tokenizer.js";

/** The option of the readers that go on after an error. */
export interface RecoveryOptions {
  /** How many errors to report. If there are more, one last error says so. Default: 100. */
  maxErrors?: number | undefined;
  /** @internal Hears of all errors, however many, in no certain order. They are then not kept. */
  onError?: ((error: ParseError) => void) | undefined;
}

/** The errors of one check: never two in a row at one place, and no more than `maxErrors`. */
export class ErrorLog {
  readonly #errors: ParseError[] = [];
  readonly #t: AnyTokenizer;
  readonly #maxErrors: number;
  readonly #onError: RecoveryOptions["onError"];

  constructor(t: AnyTokenizer, options: RecoveryOptions) {
    this.#t = t;
    this.#maxErrors = options.maxErrors ?? 100;
    this.#onError = options.onError;
  }

  get last(): ParseError | undefined {
    return this.#errors.at(-1);
  }

  /** Runs a check, and gives the errors in order. One that is thrown comes last. */
  during(check: () => void): ParseError[] {
    const fatal = thrownBy(check);
    if (!this.#onError) return [...this.#errors.sort((a, b) => a.start - b.start), ...fatal];
    fatal.forEach(this.#onError);
    return [];
  }

  /**
   * Records errors that a reader has held back until the end of the input. They may belong before
   * those that are recorded already, so the limit is applied after sorting.
   */
  addEarlier(errors: readonly ParseError[]): void {
    for (const error of errors) this.#keep(error);
    if (errors.length === 0 || this.#errors.length <= this.#maxErrors) return;
    const [excess] = this.#errors.sort((a, b) => a.start - b.start).splice(this.#maxErrors);
    throw this.#tooMany(excess);
  }

  /** Records an error. Past `maxErrors`, throws the one that ends the check. */
  add(error: ParseError): void {
    if (this.last?.start === error.start) return;
    if (this.#errors.length >= this.#maxErrors && !this.#onError) throw this.#tooMany(error);
    this.#keep(error);
  }

  #keep(error: ParseError): void {
    if (this.#onError) {
      this.#onError(error);
      this.#errors.length = 0;
    }
    this.#errors.push(error);
  }

  #tooMany({ start, end, line, column }: ParseError): ParseError {
    const limit = pastLimit("errors", this.#maxErrors, "maxErrors");
    return this.#t.parseError(limit.reason, { ...limit, start, end, line, column });
  }
}

/** The error that a reader throws, as a list of none or one. */
export function thrownBy(read: () => void): ParseError[] {
  try {
    read();
    return [];
  } catch (error) {
    if (error instanceof ParseError) return [error];
    throw error;
  }
}
