import { pathToFileURL } from "node:url";
import { type Hover, type Location, MarkupKind } from "vscode-languageserver";
import { clip } from "../errors/printable.js";
import type { FieldPlan } from "../message/plan.js";
import { findSchemaFiles } from "../project/search-path.js";
import { nameIn } from "../textproto/header.js";
import { commentOf, type Declared, locationOf } from "./declarations.js";
import { headerLineAt, searchPathFor } from "./header.js";
import { declarationOf, enumValuesOf, fieldAt, typeOf } from "./meaning.js";
import type { OpenFile } from "./open-file.js";
import type { Slot } from "./slot.js";

/** A declaration that a text refers to, and the field that it does so as, if any. */
interface Subject {
  readonly desc: Declared;
  readonly field?: FieldPlan;
}

/** The declaration of the name at an offset, and its comment. It is plain text, whatever that holds. */
export async function hoverAt(file: OpenFile, offset: number): Promise<Hover | undefined> {
  const slot = file.slotAt(offset, "pointer");
  const subject = slot && (await subjectOf(file, slot));
  if (!subject) return undefined;
  const value = `${clip(signatureOf(subject), 400)}\n\n${commentOf(subject.desc)}`.trimEnd();
  return { contents: { kind: MarkupKind.PlainText, value }, range: file.rangeOf(slot) };
}

/** Where the name at an offset is declared, or the file that a header line names. */
export async function definitionAt(file: OpenFile, offset: number): Promise<Location | undefined> {
  const slot = file.slotAt(offset, "pointer");
  if (!slot) return undefined;
  const line = headerLineAt(file, slot);
  if (line?.key !== "proto-file" && line?.key !== "proto-import") {
    const subject = await subjectOf(file, slot);
    return subject && locationOf(subject.desc);
  }
  const { from, search } = await searchPathFor(file);
  const [path] = findSchemaFiles(nameIn(line), from, search);
  const start = { line: 0, character: 0 };
  return path ? { uri: pathToFileURL(path).href, range: { start, end: start } } : undefined;
}

async function subjectOf(file: OpenFile, slot: Slot): Promise<Subject | undefined> {
  const { type } = await file.binding();
  if (!type) return undefined;
  if (slot.kind === "comment") {
    return headerLineAt(file, slot)?.key === "proto-message" ? { desc: type.desc } : undefined;
  }
  const field = slot.field && fieldAt(type, slot.field);
  if (!slot.field || !field) return undefined;
  const desc = declarationOf(type, slot.field.parent, field);
  if (!desc || slot.kind === "name") return desc && { desc, field };
  const written = file.text.slice(slot.start, slot.end);
  const isNumber = file.text[slot.start - 1] !== "-" && /^(?:0|[1-9]\d*)$/.test(written);
  const value = enumValuesOf(field, desc).find(
    ({ name, number }) => name === written || (isNumber && number === +written),
  );
  return value && { desc: value };
}

function signatureOf({ desc, field }: Subject): string {
  if (desc.kind === "enum_value")
    return `${desc.name} = ${desc.number}, of ${desc.parent.typeName}`;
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
