import { ParseError } from "../../errors/parse-error.js";
import type { Tokenizer } from "../../tokenizer/tokenizer.js";
import { Due, type Grammar } from "../grammar.js";
import { WRONG_FILE } from "../hints.js";
import { ErrorLog, type RecoveryOptions } from "./error-log.js";
import { atCloser } from "./landmarks.js";
import { type Guide, Resumer } from "./resumer.js";

/** Collects the errors of a reader, leaving out those that only follow from an earlier one. */
export class Recovery {
  readonly resumer: Resumer;
  readonly #log: ErrorLog;
  readonly #grammar: Grammar;
  readonly #t: Tokenizer;

  constructor(grammar: Grammar, options: RecoveryOptions) {
    this.resumer = new Resumer(grammar);
    this.#grammar = grammar;
    this.#t = grammar.tokenizer;
    this.#log = new ErrorLog(this.#t, options);
  }

  /** Calls `read` again after each error until it gets to the end. Returns the errors in order. */
  run(read: () => void, guide?: Guide): ParseError[] {
    return this.#log.during(() => {
      while (!this.#attempt(read, guide));
    });
  }

  /** Records an error, with its hint. */
  add(error: ParseError): void {
    this.#log.add(this.#grammar.explain(error));
  }

  /** Says whether reading is over. */
  #attempt(read: () => void, guide: Guide | undefined): boolean {
    const { resumer } = this;
    try {
      read();
      return true;
    } catch (error) {
      if (!(error instanceof ParseError) || error.code === "LIMIT_EXCEEDED") throw error;
      guide?.failed(error);
      if (resumer.bracketsInDoubt && this.#isUnbalanced(error)) {
        // A closer too many at the top level settles the doubt.
        resumer.bracketsInDoubt = this.#grammar.innermost !== undefined;
      } else if (!this.#followsFromLast(error)) this.add(error);
      const isWrongFile = Object.values(WRONG_FILE).includes(this.#log.last?.hint ?? "");
      if (isWrongFile || this.#t.atEnd()) return true;
      resumer.resume(error, guide);
      return false;
    }
  }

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
