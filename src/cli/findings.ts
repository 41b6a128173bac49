import { writeJson } from "../convert/output.js";
import { ParseError } from "../errors/parse-error.js";
import { Failure } from "../project/failure.js";
import { Exit } from "./exit.js";
import { print, unlessClosed } from "./output.js";
import { report, reportFailure, type Severity } from "./report.js";

/** The errors and warnings of one run, each told once however many files lead to it. */
export class Findings {
  /** The worst so far. */
  status = Exit.Fine;
  /** What `--json` prints. Being for programs, it has a warning at each of its places. */
  readonly #records: object[] | undefined;
  readonly #told = new Set<string>();
  readonly #warnings = new Map<string, { first: ParseError; count: number }>();

  constructor(json = false) {
    if (json) this.#records = [];
  }

  /** Tells an error. One in another file than `fileName` is the schema's or the project's. */
  error(error: ParseError | Failure, fileName?: string): void {
    const isNew = this.#isNew(error);
    if (!(error instanceof ParseError)) {
      if (isNew) this.raise(reportFailure(error));
      return;
    }
    this.raise(error.fileName === fileName ? Exit.BadInput : Exit.BadCall);
    if (isNew && this.#records) this.#records.push(toRecord(error, "error"));
    else if (isNew) report(error);
  }

  /** Runs the work on one file, and tells the error that it throws. Says whether there was none. */
  async during(fileName: string, work: () => Promise<unknown>): Promise<boolean> {
    try {
      await work();
      return true;
    } catch (error) {
      if (!(error instanceof ParseError || error instanceof Failure)) throw error;
      this.error(error, fileName);
      return false;
    }
  }

  /** Notes a warning, which is told at the end, when its repeats have been counted. */
  readonly warning = (warning: ParseError): void => {
    if (this.#records) {
      if (this.#isNew(warning)) this.#records.push(toRecord(warning, "warning"));
      return;
    }
    const same = this.#warnings.get(warning.reason) ?? { first: warning, count: 0 };
    same.count++;
    this.#warnings.set(warning.reason, same);
  };

  raise(status: Exit): void {
    this.status = Math.max(this.status, status);
  }

  /** Tells what has been held back. */
  finish(): void {
    for (const { first, count } of this.#warnings.values()) report(first, "warning", count);
    if (this.#records) unlessClosed(() => writeJson(this.#records, print));
  }

  #isNew({ message }: Error): boolean {
    return this.#told.size < this.#told.add(message).size;
  }
}

function toRecord(error: ParseError, severity: Severity): object {
  const { fileName, line, column, start, end, code, fix, path, related } = error;
  const { reason, hint } = error.withFlags();
  const record = { fileName, line, column, start, end, severity, code, reason, hint, fix, path };
  return related.length > 0 ? { ...record, related } : record;
}
