import {
  type CodeAction,
  CodeActionKind,
  type CodeActionParams,
  type TextEdit,
} from "vscode-languageserver";
import { ParseError } from "../../core/errors/parse-error.js";
import { diagnosticOf } from "./diagnostics.js";
import type { OpenFile } from "./open-file.js";

/** The kind of the action that applies all safe fixes, which editors can run on saving. */
export const FIX_ALL = `${CodeActionKind.SourceFixAll}.lookingat`;

/** A quick fix for each error in a range that has one, and "fix all". */
export async function actionsIn(
  file: OpenFile,
  { range, context }: CodeActionParams,
): Promise<CodeAction[]> {
  const { document } = file;
  const [start, end] = [document.offsetAt(range.start), document.offsetAt(range.end)];
  const isAsked = (kind: string): boolean | undefined =>
    context?.only?.some((asked) => asked === "" || `${kind}.`.startsWith(`${asked}.`));
  const actionOf = (title: string, kind: string, edits: TextEdit[]): CodeAction => ({
    title,
    kind,
    edit: { changes: { [document.uri]: edits } },
  });

  const actions: CodeAction[] = [];
  let hasSafe = false;
  if (isAsked(CodeActionKind.QuickFix) ?? true) {
    const { errors, warnings } = await file.check();
    for (const error of [...errors, ...warnings]) {
      if (!(error instanceof ParseError) || error.fileName !== file.fileName) continue;
      if (!error.fix || error.end < start || error.start > end) continue;
      const { label, edits, safe } = error.fix;
      const changes = edits.map((edit) => ({ range: file.rangeOf(edit), newText: edit.text }));
      const action = actionOf(label[0].toUpperCase() + label.slice(1), "quickfix", changes);
      actions.push({ ...action, diagnostics: [diagnosticOf(file, error)], isPreferred: true });
      hasSafe ||= safe;
    }
  }
  if ((isAsked(FIX_ALL) ?? hasSafe) && !file.hasDoubtfulLines) {
    const { text, count } = await file.fixed();
    const title = `Fix all errors that have only one reading (${count})`;
    if (count > 0) actions.push(actionOf(title, FIX_ALL, [file.editTo(text)]));
  }
  return actions;
}
