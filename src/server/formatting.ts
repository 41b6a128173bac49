import type { TextEdit } from "vscode-languageserver";
import { format } from "../document/format/format.js";
import { ParseError } from "../errors/parse-error.js";
import type { OpenFile } from "./open-file.js";

/** The edits that format a file. If it is left alone and no diagnostic shows why, `explain` is told. */
export function formattingOf(file: OpenFile, explain: (why: string) => void): TextEdit[] {
  const { text } = file;
  // Some editors count such a CR as a line end and some do not, so an edit could land anywhere.
  if (/\r(?!\n)/.test(text) && text.includes("\n")) {
    explain("it has both LF and a CR with no LF after it; use lookingat fmt");
    return [];
  }
  try {
    const formatted = format(text, file.options);
    return formatted === text ? [] : [editTo(formatted, file)];
  } catch (error) {
    if (!(error instanceof ParseError)) throw error;
    if (error.code === "INVALID_DIRECTIVE") explain(`line ${error.line}: ${error.reason}`);
    return [];
  }
}

/** One edit of whole lines, which leaves out those at each end that stay, and the editor's marks in them. */
function editTo(wanted: string, file: OpenFile): TextEdit {
  const { text } = file;
  const shorter = Math.min(text.length, wanted.length);
  let head = 0;
  while (head < shorter && text[head] === wanted[head]) head++;
  const start = text.slice(0, head).lastIndexOf("\n") + 1;
  let tail = 0;
  while (tail < shorter - start && text.at(-1 - tail) === wanted.at(-1 - tail)) tail++;
  const end = text.indexOf("\n", text.length - tail) + 1 || text.length;
  const newText = wanted.slice(start, wanted.length - (text.length - end));
  return { range: file.rangeOf({ start, end }), newText };
}
