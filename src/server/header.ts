// The comments at the top of a file, which name its schema.
import { dirname, resolve } from "node:path";
import { CompletionItemKind } from "vscode-languageserver";
import { DIRECTIVES } from "../document/format/directives.js";
import { pathBelow } from "../project/files.js";
import { type SearchPath, schemaFilesIn, searchPathOf } from "../project/search-path.js";
import type { HeaderLine } from "../textproto/header.js";
import { messageNames, type Offer, type Offers } from "./offers.js";
import type { OpenFile } from "./open-file.js";
import type { Span } from "./sketch.js";

const KEYS: readonly HeaderLine["key"][] = [
  "proto-file",
  "proto-message",
  "proto-import",
  "txtpbfmt",
];

/** Someone is waiting for the list. */
const MOST_FOLDERS = 2000;

/** The header line that starts where a span does, if one does. */
export function headerLineAt(file: OpenFile, { start }: Span): HeaderLine | undefined {
  return file.header().find(({ token }) => token.start === start);
}

/** Where the names in a file's header are looked up. */
export async function searchPathFor({
  path,
  workspace,
}: OpenFile): Promise<{ from: string; search: SearchPath }> {
  const from = resolve(path ?? "-");
  // A broken project file has its diagnostic.
  const project = await workspace.projectOf(dirname(from)).catch(() => undefined);
  return { from, search: searchPathOf(dirname(from), workspace.choice.importPaths, project) };
}

/** The keys or values that may stand at an offset of a comment. */
export async function headerOffers(
  file: OpenFile,
  comment: Span,
  offset: number,
): Promise<Offers | undefined> {
  const line = headerLineAt(file, comment);
  const before = file.text.slice(comment.start, offset);
  if (!line) {
    const [, typed] = /^#\s*([\w-]*)$/.exec(before) ?? [];
    const isOnTop = comment.start < (file.sketch().top.fields[0]?.start ?? Infinity);
    if (typed === undefined || !isOnTop) return undefined;
    const keys = KEYS.filter((key) => key.startsWith(typed));
    const offers = keys.map((key) => ({
      label: key,
      kind: CompletionItemKind.Keyword,
      text: `${key}: `,
    }));
    return { offers, start: offset - typed.length, end: offset };
  }
  const pattern = line.key === "txtpbfmt" ? /^[^:]*:(?:.*,)?\s*(\w*)$/ : /^[^:]*:\s*"?([^\s"]*)$/;
  const [, typed] = before.length < 1000 ? (pattern.exec(before) ?? []) : [];
  if (typed === undefined) return undefined;
  const rest = file.text.slice(offset, comment.end).search(/[\s",]|$/);
  const span = { start: offset - typed.length, end: offset + rest };
  return { ...(await valuesFor(file, line.key, typed)), ...span };
}

async function valuesFor(
  file: OpenFile,
  key: HeaderLine["key"],
  typed: string,
): Promise<Omit<Offers, keyof Span>> {
  const named = (kind: CompletionItemKind, names: readonly string[]): Offer[] =>
    names.map((label) => ({ label, kind }));
  if (key === "txtpbfmt") return { offers: named(CompletionItemKind.Keyword, DIRECTIVES) };
  if (key !== "proto-message")
    return { offers: named(CompletionItemKind.File, await schemaNames(file)) };
  const { type, schema = type?.schema } = await file.binding();
  const { names, isIncomplete } = schema
    ? messageNames(schema, typed)
    : { names: [], isIncomplete: false };
  return { offers: named(CompletionItemKind.Struct, names), isIncomplete };
}

/** The schema files in reach, each by the name that protoc would find it by. */
async function schemaNames(file: OpenFile): Promise<string[]> {
  const { search } = await searchPathFor(file);
  const starts = [...search.importPaths, { prefix: "", folder: search.root }];
  return schemaFilesIn(search, MOST_FOLDERS).flatMap((path) => {
    const start = starts.find(({ folder }) => pathBelow(folder, path));
    return start ? start.prefix + pathBelow(start.folder, path) : [];
  });
}
