import {
  type CompletionItem,
  type CompletionItemKind,
  CompletionItemTag,
  type CompletionList,
  InsertTextFormat,
} from "vscode-languageserver";
import { clip, printable } from "../errors/printable.js";
import type { Schema } from "../project/schema.js";
import { commentOf, type Declared } from "./declarations.js";
import type { OpenFile } from "./open-file.js";
import type { Span } from "./sketch.js";

/** Something that may be written at a cursor. */
export interface Offer {
  readonly label: string;
  readonly kind: CompletionItemKind;
  /** What is written, if that is not the label. */
  readonly text?: string;
  /** What an editor with snippets writes after that, before and after the cursor. */
  readonly around?: readonly [string, string] | undefined;
  readonly detail?: string;
  readonly desc?: Declared | undefined;
}

/** What may be written in place of a span. */
export interface Offers extends Span {
  readonly offers: readonly Offer[];
  /** Whether there may be others once more has been typed. */
  readonly isIncomplete?: boolean;
}

/** Parsing more files of a folder of schemas than this would be felt. */
const MOST_FILES_PARSED = 50;

/** The full names of a schema's messages: those that are compiled, then others like what is typed. */
export function messageNames(
  schema: Schema,
  typed: string,
): { names: string[]; isIncomplete: boolean } {
  // A file comes after its imports, and is the likelier to be meant.
  const compiled = [...schema.main.files].reverse().flatMap(({ messages }) => {
    const all = [...messages];
    for (const { nestedMessages } of all) all.push(...nestedMessages);
    return all.map(({ typeName }) => typeName);
  });
  return {
    names: [...new Set([...compiled, ...schema.onDemand.messagesFrom(typed, MOST_FILES_PARSED)])],
    isIncomplete: schema.onDemand.files.length > 0,
  };
}

/** Some offers as the protocol has them, in their order. */
export function listOf(
  file: OpenFile,
  all: Offers | undefined,
  hasSnippets: boolean,
): CompletionList {
  const range = all && file.rangeOf(all);
  // The protocol has no completion that replaces more than a line.
  if (!all || !range || range.start.line !== range.end.line)
    return { isIncomplete: false, items: [] };
  const space = file.text[all.start - 1] === ":" ? " " : "";
  // A name from a descriptor set or a folder can be anything, even two lines.
  const offers = all.offers.filter(({ label }) => printable(label) === label);
  const items = offers.map(
    ({ label, kind, text = label, around, detail, desc }, index): CompletionItem => {
      const isSnippet = hasSnippets && around;
      const written = isSnippet ? text.replace(/[$}\\]/g, "\\$&") + around.join("$0") : text;
      return {
        label,
        kind,
        detail: detail && clip(detail, 200),
        documentation: (desc && commentOf(desc)) || undefined,
        tags: desc?.deprecated ? [CompletionItemTag.Deprecated] : undefined,
        sortText: `${index}`.padStart(6, "0"),
        textEdit: { range, newText: space + written },
        insertTextFormat: isSnippet ? InsertTextFormat.Snippet : InsertTextFormat.PlainText,
      };
    },
  );
  return { isIncomplete: all.isIncomplete ?? false, items };
}
