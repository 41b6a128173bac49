import { pathToFileURL } from "node:url";
import { type Hover, type Location, MarkupKind } from "vscode-languageserver";
import { clip } from "../../core/errors/printable.js";
import type { FieldPlan } from "../../protobuf/message/plan.js";
import { nameIn } from "../../protobuf/text/header.js";
import { findSchemaFiles, headerReferrer } from "../project/search-path.js";
import {
  commentOf,
  type Declared,
  declarationOf,
  enumValuesOf,
  fieldAt,
  locationOf,
  typeOf,
} from "./declarations.js";
import type { OpenFile } from "./open-file.js";
import type { CursorContext } from "./syntax-tree.js";

/**
 * The declaration that a word of a text refers to. If the word is a field's name, `field` is that
 * field.
 */
interface Reference {
  readonly desc: Declared;
  readonly field?: FieldPlan;
}

/** A hover whose text is not Markdown. */
export type PlainHover = Hover & { contents: { kind: "plaintext"; value: string } };

/**
 * The hover for the name at an offset: its declaration and its comment. It is sent as plain text,
 * so that Markdown in a comment is not rendered.
 */
export async function hoverAt(file: OpenFile, offset: number): Promise<PlainHover | undefined> {
  const context = file.contextAt(offset, "pointer");
  const reference = context && (await referenceAt(file, context));
  if (!reference) return undefined;
  const value = `${clip(signatureOf(reference), 400)}\n\n${commentOf(reference.desc)}`.trimEnd();
  return { contents: { kind: MarkupKind.PlainText, value }, range: file.rangeOf(context) };
}

/** Where the name at an offset is declared, or the file that a header line names. */
export async function definitionAt(file: OpenFile, offset: number): Promise<Location | undefined> {
  const context = file.contextAt(offset, "pointer");
  if (!context) return undefined;
  const line = file.headerLineAt(context);
  if (line?.key !== "proto-file" && line?.key !== "proto-import") {
    const reference = await referenceAt(file, context);
    return reference && locationOf(reference.desc);
  }
  const from = headerReferrer(file.path, file.header(), line);
  const [path] = findSchemaFiles(nameIn(line), from, await file.searchPath());
  const start = { line: 0, character: 0 };
  return path ? { uri: pathToFileURL(path).href, range: { start, end: start } } : undefined;
}

async function referenceAt(file: OpenFile, context: CursorContext): Promise<Reference | undefined> {
  const { type } = await file.binding();
  if (!type) return undefined;
  if (context.kind === "comment") {
    return file.headerLineAt(context)?.key === "proto-message" ? { desc: type.desc } : undefined;
  }
  const field = context.field && fieldAt(type, context.field);
  if (!context.field || !field) return undefined;
  const desc = declarationOf(type, context.field.parent, field);
  if (!desc || context.kind === "name") return desc && { desc, field };
  const written = file.text.slice(context.start, context.end);
  const isNumber = file.text[context.start - 1] !== "-" && /^(?:0|[1-9]\d*)$/.test(written);
  const value = enumValuesOf(field, desc).find(
    ({ name, number }) => name === written || (isNumber && number === +written),
  );
  return value && { desc: value };
}

function signatureOf({ desc, field }: Reference): string {
  if (desc.kind === "enum_value") {
    return `${desc.name} = ${desc.number}, of ${desc.parent.typeName}`;
  }
  if (desc.kind === "message") return `message ${desc.typeName}`;
  if (!field) return desc.name;
  const { defaultValue } = desc.proto;
  const remarks = [
    field.oneof && `in the oneof ${field.oneof}`,
    defaultValue && `default ${defaultValue}`,
    desc.deprecated && "deprecated",
  ].filter(Boolean);
  const signature = `${typeOf(field)} ${field.name} = ${field.number}`;
  return remarks.length > 0 ? `${signature} (${remarks.join(", ")})` : signature;
}
