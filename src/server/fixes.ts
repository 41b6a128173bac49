import { type CodeAction, CodeActionKind, type Range } from "vscode-languageserver";
import { ParseError } from "../errors/parse-error.js";
import { diagnosticOf } from "./diagnostics.js";
import type { OpenFile } from "./open-file.js";

/** A quick fix for each error in a range that has one. */
export async function fixesIn(file: OpenFile, range: Range): Promise<CodeAction[]> {
  const { document } = file;
  const [start, end] = [document.offsetAt(range.start), document.offsetAt(range.end)];
  const { errors, warnings } = await file.check();
  return [...errors, ...warnings].flatMap((error) => {
    if (!(error instanceof ParseError) || error.fileName !== file.fileName) return [];
    const { fix } = error;
    if (!fix || error.end < start || error.start > end) return [];
    const edits = fix.edits.map((edit) => ({ range: file.rangeOf(edit), newText: edit.text }));
    return {
      title: fix.label[0].toUpperCase() + fix.label.slice(1),
      kind: CodeActionKind.QuickFix,
      diagnostics: [diagnosticOf(file, error)],
      isPreferred: true,
      edit: { changes: { [document.uri]: edits } },
    };
  });
}
