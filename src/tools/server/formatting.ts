import type { TextEdit } from "vscode-languageserver";
import { ParseError } from "../../core/errors/parse-error.js";
import { format } from "../../protobuf/formatter/format.js";
import type { OpenFile } from "./open-file.js";

/**
 * The edits that format a file. If it cannot be formatted, there are none. `explain` then gets the
 * reason, unless that is a syntax error, which the editor shows already.
 */
export function formattingOf(file: OpenFile, explain: (why: string) => void): TextEdit[] {
  const { text } = file;
  if (file.hasDoubtfulLines) {
    explain("it has both LF and a CR with no LF after it; use lookingat fmt");
    return [];
  }
  try {
    const formatted = format(text, file.options);
    return formatted === text ? [] : [file.editTo(formatted)];
  } catch (error) {
    if (!(error instanceof ParseError)) throw error;
    if (error.code === "INVALID_DIRECTIVE") explain(`line ${error.line}: ${error.reason}`);
    return [];
  }
}
