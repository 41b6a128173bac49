// Turns errors and warnings into the diagnostics of the Language Server Protocol.
import { pathToFileURL } from "node:url";
import {
  type Diagnostic,
  type DiagnosticRelatedInformation,
  DiagnosticSeverity,
  type Range,
} from "vscode-languageserver";
import { ParseError, type RelatedRange } from "../../core/errors/parse-error.js";
import { printable } from "../../core/errors/printable.js";
import type { UserError } from "../project/failure.js";
import { withFlags } from "../project/flags.js";
import { type Findings, MOST_WARNINGS, type OpenFile } from "./open-file.js";

const SOURCE = "lookingat";

/** The errors and warnings that `check` gives for a file. */
export function diagnosticsOf(file: OpenFile, { errors, warnings }: Findings): Diagnostic[] {
  const listed = warnings.slice(0, MOST_WARNINGS);
  const hasMore = warnings.length > listed.length;
  return [
    ...errors.map((error) => diagnosticOf(file, error)),
    ...listed.map((warning) => diagnosticOf(file, warning, DiagnosticSeverity.Warning)),
    ...(hasMore ? [notice(`only the first ${MOST_WARNINGS} warnings are listed`)] : []),
  ];
}

/** A warning about a whole file, such as that it has not been checked. */
export function notice(message: string): Diagnostic {
  const start = { line: 0, character: 0 };
  const severity = DiagnosticSeverity.Warning;
  return { range: { start, end: start }, severity, source: SOURCE, message };
}

/**
 * The diagnostic for an error. An error in another file, such as the schema, is shown on this
 * file's header line.
 */
export function diagnosticOf(
  file: OpenFile,
  error: UserError,
  severity: DiagnosticSeverity = DiagnosticSeverity.Error,
): Diagnostic {
  if (!(error instanceof ParseError)) {
    return { range: headerOf(file), severity, source: SOURCE, message: error.message };
  }
  const { code, fileName } = error;
  const { message, reason, hint } = withFlags(error);
  const isOwn = fileName === file.fileName;
  const places = isOwn ? error.related : [{ ...error, label: error.reason }, ...error.related];
  const lead = isOwn ? reason : message;
  return {
    range: isOwn ? file.rangeOf(error) : headerOf(file),
    severity,
    source: SOURCE,
    code,
    message: hint ? `${lead}\n${hint}` : lead,
    relatedInformation: places.map((place) => related(file, place, place.fileName ?? fileName)),
  };
}

function related(file: OpenFile, place: RelatedRange, fileName = ""): DiagnosticRelatedInformation {
  const message = printable(place.label);
  if (fileName === file.fileName) {
    return { location: { uri: file.document.uri, range: file.rangeOf(place) }, message };
  }
  const start = { line: place.line - 1, character: place.column - 1 };
  const end = { ...start, character: start.character + place.end - place.start };
  return { location: { uri: pathToFileURL(fileName).href, range: { start, end } }, message };
}

/** The line that names a file's schema, or else its first. */
function headerOf(file: OpenFile): Range {
  const line = file.header().find(({ key }) => key === "proto-file");
  return line ? file.rangeOf(line.token) : file.document.getLineRange(0);
}
