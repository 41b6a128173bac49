import { type CodeAction, CodeActionKind, type Range } from "vscode-languageserver";
import { ParseError } from "../errors/parse-error.js";
import { offeredBy } from "../errors/suggest.js";
import { nameIn, readHeader } from "../textproto/header.js";
import { nameTail } from "../textproto/hints.js";
import { Tokenizer } from "../tokenizer/tokenizer.js";
import { diagnosticOf } from "./diagnostics.js";
import type { OpenFile } from "./open-file.js";
import type { Span } from "./sketch.js";

/** A name, with or without brackets. One that was too long for its hint ends in dots. */
const WHOLE_NAME = /^\[?[\w./]*\w\]?$/;

/** A quick fix for each error in a range whose hint is "did you mean". */
export async function fixesIn(file: OpenFile, range: Range): Promise<CodeAction[]> {
  const { document } = file;
  const [start, end] = [document.offsetAt(range.start), document.offsetAt(range.end)];
  const { errors, warnings } = await file.check();
  return [...errors, ...warnings].flatMap((error) => {
    if (!(error instanceof ParseError) || error.fileName !== file.fileName) return [];
    const name = offeredBy(error.hint) ?? "";
    if (error.end < start || error.start > end || !WHOLE_NAME.test(name)) return [];
    const edit = { range: file.rangeOf(misspeltPart(file.text, error, name)), newText: name };
    return {
      title: `Change to "${name}"`,
      kind: CodeActionKind.QuickFix,
      diagnostics: [diagnosticOf(file, error)],
      isPreferred: true,
      edit: { changes: { [document.uri]: [edit] } },
    };
  });
}

/** What a name is offered in place of, which can be less or more than the error's range. */
function misspeltPart(text: string, { start, end, code }: ParseError, offered: string): Span {
  const written = text.slice(start, end);
  if (written.startsWith("#")) {
    // The type in a header line.
    const name = nameIn(readHeader(written, {})[0]);
    const at = start + written.indexOf(name, written.indexOf(":"));
    return { start: at, end: at + name.length };
  }
  if (written.startsWith("[") && !offered.startsWith("[")) {
    // The type in the URL of an Any.
    return { start: start + written.lastIndexOf("/") + 1, end: end - 1 };
  }
  if (code !== "UNKNOWN_FIELD") return { start, end };
  // All of a name such as `lr-mult`.
  const t = new Tokenizer(text.slice(start, end + 200));
  t.nextToken();
  return { start, end: end + nameTail(t).length };
}
