import {
  type CompletionItem,
  CompletionItemKind,
  CompletionItemTag,
  type CompletionList,
  InsertTextFormat,
} from "vscode-languageserver";
import { clip, printable } from "../../core/errors/printable.js";
import type { Span } from "../../core/source/page.js";
import { DIRECTIVES } from "../../protobuf/formatter/directives.js";
import { ANY, type FieldPlan, Kind } from "../../protobuf/message/plan.js";
import { fieldNamed } from "../../protobuf/message/text/fields.js";
import type { HeaderLine } from "../../protobuf/text/header.js";
import { pathBelow } from "../project/files.js";
import type { MessageType, Schema } from "../project/schema.js";
import { schemaFilesIn } from "../project/search-path.js";
import {
  commentOf,
  type Declared,
  declarationOf,
  enumValuesOf,
  fieldAt,
  planAt,
  typeOf,
} from "./declarations.js";
import type { OpenFile } from "./open-file.js";
import type { CursorContext, FieldNode, MessageNode } from "./syntax-tree.js";

/** Something that may be written at a cursor. */
interface Suggestion {
  readonly label: string;
  readonly kind: CompletionItemKind;
  /** What is written, if that is not the label. */
  readonly text?: string;
  /**
   * What an editor with snippets adds after `text`: one part before the cursor and one after it,
   * such as two quotes.
   */
  readonly around?: readonly [string, string] | undefined;
  readonly detail?: string;
  readonly desc?: Declared | undefined;
}

/** The suggestions at a cursor, and the span of text that each would replace. */
interface Suggestions extends Span {
  readonly items: readonly Suggestion[];
  /** Whether there may be others once more has been typed. */
  readonly isIncomplete?: boolean;
}

/**
 * The most `.proto` files that are parsed to complete a type's name. More would make the user wait.
 */
const MOST_FILES_PARSED = 50;

/**
 * The most folders that are searched to complete a file's name in a header. More would make the
 * user wait.
 */
const MOST_FOLDERS = 2000;

const HEADER_KEYS = ["proto-file", "proto-message", "proto-import", "txtpbfmt"];
const BODY = ["{\n  ", "\n}"] as const;
const QUOTES = ['"', '"'] as const;

/** The well-known types that an Any is likely to hold. Every schema has them. */
const WELL_KNOWN = `BoolValue BytesValue DoubleValue Duration Empty FieldMask FloatValue Int32Value
  Int64Value ListValue StringValue Struct Timestamp UInt32Value UInt64Value Value`
  .split(/\s+/)
  .map((name) => `google.protobuf.${name}`);

/** The completions at an offset, in the protocol's form. */
export async function completionsAt(
  file: OpenFile,
  offset: number,
  hasSnippets: boolean,
): Promise<CompletionList> {
  const all = await suggestionsAt(file, offset);
  const range = all && file.rangeOf(all);
  // The protocol does not let a completion replace a range of more than one line.
  if (!all || !range || range.start.line !== range.end.line) {
    return { isIncomplete: false, items: [] };
  }
  const space = file.text[all.start - 1] === ":" ? " " : "";
  // A name from a descriptor set, or the name of a file, may hold a line end or other control
  // characters. Such a name is not offered.
  const fit = all.items.filter(({ label }) => printable(label) === label);
  const items = fit.map((suggestion, index): CompletionItem => {
    const { label, kind, text = label, around, detail, desc } = suggestion;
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
  });
  return { isIncomplete: all.isIncomplete ?? false, items };
}

async function suggestionsAt(file: OpenFile, offset: number): Promise<Suggestions | undefined> {
  const context = file.contextAt(offset, "cursor");
  if (!context) return undefined;
  if (context.kind === "comment") return suggestInHeader(file, context, offset);
  const { type } = await file.binding();
  if (!type) return undefined;
  const typed = file.text.slice(context.start, offset);
  if (context.kind === "name") return suggestNames(type, context, typed);
  if (!/^\w*$/.test(typed)) return undefined;
  const { field, start, end } = context;
  return { start, end, items: suggestValues(type, field, start) };
}

function suggestNames(
  type: MessageType,
  context: CursorContext & { kind: "name" },
  typed: string,
): Suggestions | undefined {
  const { block, field: current, start, end } = context;
  const { schema } = type;
  const plan = planAt(type, block);
  if (!plan) return undefined;
  const fieldOf = (name: string): FieldPlan[] | FieldPlan =>
    fieldNamed(plan, name, schema.resolver) ?? [];
  const others = new Set(block.fields.filter((field) => field !== current).map(({ name }) => name));
  const isAny = plan.spec.typeName === ANY;
  // An Any that has `[type.googleapis.com/app.M] { ... }` is complete, and can have no other field.
  if (isAny && [...others].some((name) => name.includes("/"))) return undefined;

  const set = [...others].flatMap(fieldOf);
  const extensions = schema.extensionNames(plan).flatMap((name) => fieldOf(`[${name}]`));
  // Whether no colon or value follows the name yet. If one does, only the name is replaced, and
  // none is added.
  const isAlone = !current || current.end === current.nameEnd;
  const items = [...(typed.startsWith("[") ? [] : plan.fields), ...extensions]
    .filter((field) => mayJoin(field, set))
    .map((field) => suggestField(type, block, field, isAlone));
  if (!isAny || set.length > 0) return { start, end, items };

  const [, host = "type.googleapis.com/", rest] = /^\[?(.*\/)?(.*)/s.exec(typed) ?? [];
  const { names, isIncomplete } = messageNames(schema, rest);
  const contents = [...new Set([...names, ...WELL_KNOWN])].map((name): Suggestion => {
    const item = { label: `[${host}${name}]`, kind: CompletionItemKind.Struct };
    return isAlone ? { ...item, text: `${item.label} `, around: BODY } : item;
  });
  return { start, end, items: [...contents, ...items], isIncomplete };
}

/**
 * Whether a field can still be added: it is repeated, or neither it nor another member of its oneof
 * is set.
 */
function mayJoin({ name, repeated, oneof }: FieldPlan, set: readonly FieldPlan[]): boolean {
  return repeated || !set.some((other) => other.name === name || (oneof && other.oneof === oneof));
}

function suggestField(
  type: MessageType,
  block: MessageNode,
  field: FieldPlan,
  isAlone: boolean,
): Suggestion {
  // A group is offered by the name of its type, such as `Part`, since older readers do not accept
  // `part`.
  const label = field.alias ?? field.name;
  const desc = declarationOf(type, block, field);
  const item = { label, kind: CompletionItemKind.Field, detail: typeOf(field), desc };
  if (!isAlone) return item;
  if (field.message) return { ...item, text: `${label} `, around: BODY };
  const isQuoted = field.kind === Kind.String || field.kind === Kind.Bytes;
  return { ...item, text: `${label}: `, around: isQuoted ? QUOTES : undefined };
}

function suggestValues(type: MessageType, written: FieldNode, start: number): Suggestion[] {
  const field = fieldAt(type, written);
  if (!field || start < (written.colonEnd ?? Infinity)) return [];
  if (field.kind === Kind.Bool) return named(CompletionItemKind.Keyword, ["true", "false"]);
  const values = enumValuesOf(field, declarationOf(type, written.parent, field));
  const kind = CompletionItemKind.EnumMember;
  return values.map((desc) => ({ label: desc.name, kind, detail: `= ${desc.number}`, desc }));
}

/**
 * The completions inside a comment at the top of a file: a key such as `proto-file`, or the value
 * after one.
 */
async function suggestInHeader(
  file: OpenFile,
  comment: Span,
  offset: number,
): Promise<Suggestions | undefined> {
  const line = file.headerLineAt(comment);
  const before = file.text.slice(comment.start, offset);
  if (!line) {
    const [, typed] = /^#\s*([\w-]*)$/.exec(before) ?? [];
    const isOnTop = comment.start < (file.tree().top.fields[0]?.start ?? Infinity);
    if (typed === undefined || !isOnTop) return undefined;
    const keys = HEADER_KEYS.filter((key) => key.startsWith(typed));
    const kind = CompletionItemKind.Keyword;
    const items = keys.map((label) => ({ label, kind, text: `${label}: ` }));
    return { items, start: offset - typed.length, end: offset };
  }
  const pattern = line.key === "txtpbfmt" ? /^[^:]*:(?:.*,)?\s*(\w*)$/ : /^[^:]*:\s*"?([^\s"]*)$/;
  const [, typed] = before.length < 1000 ? (pattern.exec(before) ?? []) : [];
  if (typed === undefined) return undefined;
  const rest = file.text.slice(offset, comment.end).search(/[\s",]|$/);
  const span = { start: offset - typed.length, end: offset + rest };
  return { ...(await suggestHeaderValues(file, line.key, typed)), ...span };
}

async function suggestHeaderValues(
  file: OpenFile,
  key: HeaderLine["key"],
  typed: string,
): Promise<Omit<Suggestions, keyof Span>> {
  if (key === "txtpbfmt") return { items: named(CompletionItemKind.Keyword, DIRECTIVES) };
  if (key !== "proto-message") {
    return { items: named(CompletionItemKind.File, await schemaNames(file)) };
  }
  const { type, schema = type?.schema } = await file.binding();
  if (!schema) return { items: [] };
  const { names, isIncomplete } = messageNames(schema, typed);
  return { items: named(CompletionItemKind.Struct, names), isIncomplete };
}

/** The schema files on the search path, each by the name that protoc would find it by. */
async function schemaNames(file: OpenFile): Promise<string[]> {
  const search = await file.searchPath();
  const starts = [...search.importPaths, { prefix: "", folder: search.root }];
  return schemaFilesIn(search, MOST_FOLDERS).files.flatMap((path) => {
    const start = starts.find(({ folder }) => pathBelow(folder, path));
    return start ? start.prefix + pathBelow(start.folder, path) : [];
  });
}

/**
 * The full names of a schema's messages: all that are compiled, and then those in its folders that
 * start like `typed`.
 */
function messageNames(schema: Schema, typed: string): { names: string[]; isIncomplete: boolean } {
  // The registry lists imports first. They are reversed so that the messages of the header's own
  // file come first.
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

function named(kind: CompletionItemKind, labels: readonly string[]): Suggestion[] {
  return labels.map((label) => ({ label, kind }));
}
