// What the command says of errors and warnings, and the exit status that they lead to.
import { ParseError } from "../../core/errors/parse-error.js";
import { Failure, isUserError, type UserError } from "../project/failure.js";
import { withFlags } from "../project/flags.js";
import { annotationOf, inertInLog, nameAtLineStart } from "./github.js";
import { isTerminal, print, printError, unlessClosed } from "./output.js";
import { writeJson } from "./plain-json.js";

/** The command's exit statuses. A higher one wins over a lower. */
export const enum Exit {
  Success,
  BadInput,
  BadCall,
}

/**
 * How many warnings about skipped unknown fields one run keeps: as text, and with `--json` or
 * `--github`.
 */
const MOST_SKIPS = { printed: 1000, recorded: 20_000 };

type Severity = "error" | "warning";

/**
 * How findings are printed. "text" prints a repeated warning once, with a count. The other two are
 * read by programs, and list it at each place.
 */
type Format = "text" | "json" | "github";

/**
 * The errors and warnings of one run. Each is printed once, even if many files lead to it, as to a
 * broken schema.
 */
export class Findings {
  /** The highest exit status that the errors so far call for. */
  status = Exit.Success;
  readonly #format: Format;
  /** What `--json` prints. */
  readonly #records: object[] = [];
  readonly #told = new Set<string>();
  readonly #warnings = new Map<string, { first: ParseError; count: number }>();
  #skips = 0;

  constructor(format: Format = "text") {
    this.#format = format;
  }

  /**
   * Reports an error and raises the status. An error in another file than `fileName`, the one being
   * checked, is in a schema or a project file, and gives status 2.
   */
  error(error: UserError, fileName?: string): void {
    this.raise(
      error instanceof ParseError && error.fileName !== fileName ? Exit.BadCall : statusOf(error),
    );
    this.tell(error, "error");
  }

  /**
   * Prints an error or a warning now, or records it for `--json`. It does not change the status.
   */
  tell(error: UserError, severity: Severity): void {
    if (statusOf(error) === Exit.Success || !this.#isNew(error)) return;
    if (this.#format === "github") printReport(annotationOf(error, severity));
    else if (this.#format === "json" && error instanceof ParseError) {
      this.#records.push(toRecord(error, severity));
    } else report(error, severity);
  }

  /** Runs the work on one file, and reports the error if it throws one. */
  async during(fileName: string, work: () => Promise<unknown>): Promise<void> {
    try {
      await work();
    } catch (error) {
      if (!isUserError(error)) throw error;
      this.error(error, fileName);
    }
  }

  /**
   * Takes any warning of the run. A string has no position, and goes to standard error at once. A
   * ParseError is printed at the end, with a count of the others that have the same reason.
   */
  readonly warning = (warning: ParseError | string): void => {
    if (typeof warning === "string") report(new Failure(warning), "warning");
    else if (this.#format !== "text") this.tell(warning, "warning");
    else if (this.#isNew(warning)) {
      const same = this.#warnings.get(warning.reason) ?? { first: warning, count: 0 };
      same.count++;
      this.#warnings.set(warning.reason, same);
    }
  };

  /**
   * Takes the warning for an unknown field or value that a reader has skipped. `key` is the same
   * for repeats. Making a ParseError is slow, so `warning` is not called for a repeat or past the
   * limit.
   */
  readonly skip = (key: string, warning: () => ParseError): void => {
    const same = this.#warnings.get(key);
    if (same) same.count++;
    else if (++this.#skips > this.#mostSkips) return;
    else if (this.#format !== "text") this.warning(warning());
    else this.#warnings.set(key, { first: warning(), count: 1 });
  };

  get #mostSkips(): number {
    return this.#format === "text" ? MOST_SKIPS.printed : MOST_SKIPS.recorded;
  }

  raise(status: Exit): void {
    this.status = Math.max(this.status, status);
  }

  /**
   * Prints what has waited for the end of the run: the counted warnings, or the array of `--json`.
   */
  finish(): void {
    for (const { first, count } of this.#warnings.values()) report(first, "warning", count);
    const untold = this.#skips - this.#mostSkips;
    if (untold > 0) this.warning(`${untold} more unknown fields or values were skipped`);
    if (this.#format === "json") writeJson(this.#records, printReport);
  }

  #isNew({ message }: Error): boolean {
    return this.#told.size < this.#told.add(message).size;
  }
}

/** Prints what a command has found, which may quote files and their names, to standard output. */
export function printReport(text: string): void {
  unlessClosed(() => print(inertInLog(text)));
}

/** A number with its noun, such as "2 files". */
export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/**
 * Reports a ParseError or a Failure and returns its exit status. Any other error is a bug, and is
 * rethrown.
 */
export function reportFailure(error: unknown): Exit {
  if (!isUserError(error)) throw error;
  if (statusOf(error) !== Exit.Success) report(error);
  return statusOf(error);
}

function statusOf(error: UserError): Exit {
  if (error instanceof ParseError || error.kind === "input") return Exit.BadInput;
  return error.kind === "closed pipe" ? Exit.Success : Exit.BadCall;
}

/** Writes an error to standard error, with its frame, its path and its hint, and how often it came. */
function report(error: UserError, severity: Severity = "error", count = 1): void {
  if (!(error instanceof ParseError)) {
    printError(
      inertInLog(`lookingat: ${severity === "error" ? "" : "warning: "}${error.message}\n`),
    );
    return;
  }
  const colour = isTerminal(2) && !process.env.NO_COLOR && process.env.TERM !== "dumb";
  const paint = (code: number, text: string): string =>
    colour ? `\x1b[${code}m${text}\x1b[0m` : text;
  const tone = severity === "error" ? 31 : 33;
  const place = paint(1, `${nameAtLineStart(error.fileName ?? "")}:${error.line}:${error.column}:`);
  const label = severity === "error" ? "" : `${paint(tone, "warning:")} `;
  const { reason, hint } = withFlags(error);
  const lines = [`${place} ${label}${reason}${count > 1 ? ` (${count} times)` : ""}`];
  for (const row of error.frame().split("\n").filter(Boolean)) {
    lines.push(`  ${row.replace(/(?<=^ +\| +)\^+$/, (underline) => paint(tone, underline))}`);
  }
  const { path } = error;
  if (path) {
    lines.push(`  ${paint(36, "in:")} ${path.length > 200 ? "..." : ""}${path.slice(-200)}`);
  }
  if (hint) lines.push(`  ${paint(36, "hint:")} ${hint}`);
  printError(inertInLog(`${lines.join("\n")}\n`));
}

function toRecord(error: ParseError, severity: Severity): object {
  const { fileName, line, column, start, end, code, fix, path, related } = error;
  const { reason, hint } = withFlags(error);
  const record = { fileName, line, column, start, end, severity, code, reason, hint, fix, path };
  return related.length > 0 ? { ...record, related } : record;
}
