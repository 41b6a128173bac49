// GitHub Actions takes some lines of a step's output for commands. This file writes the ones that we
// mean, and keeps the names and the text of files from acting as others.
// https://docs.github.com/actions/reference/workflows-and-actions/workflow-commands
import { dirname } from "node:path";
import { ParseError } from "../../core/errors/parse-error.js";
import { printable } from "../../core/errors/printable.js";
import { repositoryAround } from "../project/clones.js";
import type { UserError } from "../project/failure.js";
import { pathBelow } from "../project/files.js";
import { withFlags } from "../project/flags.js";

/** The command that shows an error at its line of a pull request. */
export function annotationOf(error: UserError, severity: "error" | "warning"): string {
  if (!(error instanceof ParseError)) return `::${severity}::${escaped(error.message)}\n`;
  const { fileName = "", line, column, code } = error;
  const { reason, hint } = withFlags(error);
  const file = printable(pathInRepository(fileName));
  const place = `file=${escaped(file, /[%:,]/g)},line=${line},col=${column},title=${code}`;
  // GitHub shows ten annotations a step. The others are only in the log, which has just the message.
  const message = `${file}:${line}:${column}: ${reason}${hint ? `\nhint: ${hint}` : ""}`;
  return `::${severity} ${place}::${escaped(message)}\n`;
}

/** The path of a file from the top of its repository, which may be a subfolder of GitHub's workspace. */
function pathInRepository(file: string): string {
  const workspace = process.env.GITHUB_WORKSPACE;
  const clone = repositoryAround(dirname(file));
  // If the nearest clone starts above the workspace, it is not what the workflow checked out. That
  // happens when the checkout is a download with no `.git`, and the runner's home is itself a
  // clone.
  const isAround = clone && workspace && pathBelow(clone, workspace);
  return pathBelow((isAround ? workspace : clone) ?? workspace ?? ".", file) ?? file;
}

function escaped(text: string, special = /[%\r\n]/g): string {
  return text.replace(special, encodeURIComponent);
}

/** A file's name, to print first on a line. `::error::x` would be a command, and `./::error::x` is the same file. */
export function nameAtLineStart(name: string): string {
  return printable(/^\s*::/.test(name) ? `./${name}` : name);
}

/** A report with `##[` escaped. That starts a command of the older form, anywhere in a line. */
export function inertInLog(report: string): string {
  return report.replaceAll("##[", "#\\u0023[");
}
