import { ParseError } from "../errors/parse-error.js";
import { printable } from "../errors/printable.js";
import { Failure } from "../project/failure.js";
import { BadInput, ClosedPipe, Exit } from "./exit.js";
import { isTerminal, say } from "./output.js";

/** How bad a ParseError is. */
export type Severity = "error" | "warning";

/** Writes an error to standard error, with its frame, its path and its hint, and how often it came. */
export function report(error: ParseError, severity: Severity = "error", count = 1): void {
  const colour = isTerminal(2) && !process.env.NO_COLOR && process.env.TERM !== "dumb";
  const paint = (code: number, text: string): string =>
    colour ? `\x1b[${code}m${text}\x1b[0m` : text;
  const tone = severity === "error" ? 31 : 33;
  const place = paint(1, `${printable(error.fileName ?? "")}:${error.line}:${error.column}:`);
  const label = severity === "error" ? "" : `${paint(tone, "warning:")} `;
  const { reason, hint } = error.withFlags();
  const lines = [`${place} ${label}${reason}${count > 1 ? ` (${count} times)` : ""}`];
  for (const row of error.frame().split("\n").filter(Boolean)) {
    lines.push(`  ${row.replace(/(?<=^ +\| +)\^+$/, (underline) => paint(tone, underline))}`);
  }
  if (error.path) {
    lines.push(
      `  ${paint(36, "in:")} ${error.path.length > 200 ? `...${error.path.slice(-200)}` : error.path}`,
    );
  }
  if (hint) lines.push(`  ${paint(36, "hint:")} ${hint}`);
  say(`${lines.join("\n")}\n`);
}

/** Writes a warning that has no position. */
export function warn(message: string): void {
  say(`lookingat: warning: ${message}\n`);
}

/** Reports a ParseError or a Failure and returns its exit status. Anything else is thrown on. */
export function reportFailure(error: unknown): Exit {
  if (error instanceof ParseError) {
    report(error);
    return Exit.BadInput;
  }
  if (!(error instanceof Failure)) throw error;
  if (error instanceof ClosedPipe) return Exit.Fine;
  say(`lookingat: ${error.message}\n`);
  return error instanceof BadInput ? Exit.BadInput : Exit.BadCall;
}
