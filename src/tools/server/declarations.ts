// What the names of a text stand for in its schema, and where the schema declares that.
import { isAbsolute } from "node:path";
import { pathToFileURL } from "node:url";
import type {
  DescEnumValue,
  DescExtension,
  DescField,
  DescFile,
  DescMessage,
  Message,
} from "@bufbuild/protobuf";
import type { Location } from "vscode-languageserver";
import { TextDocument } from "vscode-languageserver-textdocument";
import { printable } from "../../core/errors/printable.js";
import { onceEach } from "../../core/util/caches.js";
import { declareFile } from "../../protobuf/compiler/linker/symbols.js";
import { parseSource } from "../../protobuf/compiler/load.js";
import type { Place, SchemaFile } from "../../protobuf/compiler/schema-file.js";
import { commentsOf } from "../../protobuf/compiler/source-info.js";
import type { FieldPlan, MessagePlan } from "../../protobuf/message/plan.js";
import { isMap } from "../../protobuf/message/values.js";
import { planOf } from "../../protobuf/runtimes/protobuf-es-plan.js";
import { wholeText } from "../../protobuf/text/whole-text.js";
import { unlessFailed } from "../project/failure.js";
import { readBytes, schemaFileAt } from "../project/files.js";
import { PROJECT_SCHEMA, PROJECT_SCHEMA_NAME } from "../project/project-file.js";
import type { MessageType } from "../project/schema.js";
import type { FieldNode, MessageNode } from "./syntax-tree.js";

/** What a name in a text can stand for. */
export type Declared = DescField | DescExtension | DescMessage | DescEnumValue;

/** The places of a declaration: of its name, and of its statement, which has the comments. */
interface Places {
  name?: Place;
  statement?: Place;
}

/** A parsed file, and its declarations by their full names. */
interface Source {
  readonly text: string;
  readonly document: TextDocument | undefined;
  readonly declarations: ReadonlyMap<string, Places | undefined>;
}

const LONGEST_COMMENT = 4000;

/** The type of one `{ ... }` block of a text, or of the whole text, given the text's type. */
export function planAt({ desc, schema }: MessageType, block: MessageNode): MessagePlan | undefined {
  return block.owner ? schema.fieldAt(desc, namesTo(block))?.message?.() : planOf(desc);
}

/** The field that a name in a text stands for. */
export function fieldAt({ desc, schema }: MessageType, field: FieldNode): FieldPlan | undefined {
  return schema.fieldAt(desc, [...namesTo(field.parent), field.name]);
}

/** The field names from the top of a text down to a block, such as `["layer", "param"]`. */
function namesTo(block: MessageNode): string[] {
  const names: string[] = [];
  for (let { owner } = block; owner; { owner } = owner.parent) names.push(owner.name);
  return names.reverse();
}

/**
 * The descriptor of a field in a block. For the `key` or `value` of a map's entry, it is that of
 * the map field.
 */
export function declarationOf(
  type: MessageType,
  block: MessageNode,
  field: FieldPlan,
): Declared | undefined {
  const inner = field.name.slice(1, -1);
  if (field.name.startsWith("[")) {
    return inner.includes("/") ? type.schema.typeAt(inner) : type.schema.getExtension(inner);
  }
  const message = planAt(type, block)?.spec.descriptor as DescMessage | undefined;
  if (message) return message.fields.find(({ number }) => number === field.number);
  const map = block.owner && fieldAt(type, block.owner);
  return block.owner && map && declarationOf(type, block.owner.parent, map);
}

/** The values that a field may have, if it is declared with an enum. */
export function enumValuesOf(field: FieldPlan, desc: Declared | undefined): DescEnumValue[] {
  // `field.enum` is tested too, because the `key` of a `map<string, Colour>` has the map's
  // descriptor, with its enum.
  return field.enum && desc && "enum" in desc ? (desc.enum?.values ?? []) : [];
}

/** A field's type, with its label. */
export function typeOf({ type, repeated, required }: FieldPlan): string {
  return `${repeated && !isMap(type) ? "repeated " : required ? "required " : ""}${type}`;
}

/** The comments before and after a declaration, as plain text. */
export function commentOf(desc: Declared): string {
  const source = sourceOf(fileOf(desc));
  const offsets = source?.declarations.get(fullNameOf(desc))?.statement?.comments;
  if (!source || !offsets) return "";
  const { leading = "", trailing = "" } = commentsOf(source.text, ...offsets);
  const lines = `${leading.replace(/^\*+/, "").trimEnd()}\n${trailing}`
    .slice(0, LONGEST_COMMENT)
    .split(/\r?\n/);
  return lines
    .map((line) => printable(line.replace(/^ /, "").replaceAll("\t", "  ").trimEnd()))
    .join("\n")
    .trim();
}

/** Where the name of a declaration is written, if that is in a file. */
export function locationOf(desc: Declared): Location | undefined {
  const { document, declarations } = sourceOf(fileOf(desc)) ?? {};
  const { name, statement } = declarations?.get(fullNameOf(desc)) ?? {};
  const place = name ?? statement;
  if (!document || !place) return undefined;
  const range = { start: document.positionAt(place.start), end: document.positionAt(place.end) };
  return { uri: document.uri, range };
}

function fileOf(desc: Declared): DescFile {
  return desc.kind === "field" || desc.kind === "enum_value" ? desc.parent.file : desc.file;
}

function fullNameOf(desc: Declared): string {
  if (desc.kind === "field") return `.${desc.parent.typeName}.${desc.name}`;
  // An enum value is named without its enum: `RED` of `app.Colour` is `.app.RED`.
  if (desc.kind === "enum_value") return `.${desc.parent.typeName}`.replace(/\w+$/, "") + desc.name;
  return `.${desc.typeName}`;
}

/**
 * The parsed source of a compiled file, for its comments and positions, which compiling does not
 * keep. It is null for a built-in file and for one from a descriptor set, whose names are not paths
 * on the disk.
 */
const sourceOf = onceEach(({ proto: { name } }: DescFile): Source | null => {
  const isOnDisk = isAbsolute(name) && schemaFileAt(name);
  if (!isOnDisk && name !== PROJECT_SCHEMA_NAME) return null;
  // This can fail only if the file has changed since it was compiled. The watcher will then reload
  // the schema.
  const source = unlessFailed(() => {
    const input = isOnDisk ? readBytes(name) : PROJECT_SCHEMA;
    // Editors leave a byte order mark out of their positions, so it is removed before ours are
    // counted.
    const text = wholeText(input, {}).text.replace(/^\ufeff/, "");
    const uri = isOnDisk ? pathToFileURL(name).href : undefined;
    const document = uri ? TextDocument.create(uri, "", 0, text) : undefined;
    const file = parseSource({ name, fileName: name, input: text });
    return { text, document, declarations: declarationsIn(file) };
  });
  return source ?? null;
});

function declarationsIn(file: SchemaFile): Source["declarations"] {
  const byNode = new Map<Message | undefined, Places>();
  for (const place of file.places) {
    const places = byNode.get(place.node) ?? {};
    if (place.part === "name") places.name ??= place;
    else if (place.part === undefined) places.statement ??= place;
    byNode.set(place.node, places);
  }
  const declared = declareFile(file, { fullName: "" });
  return new Map(declared.map(({ fullName, node }) => [fullName, byNode.get(node)]));
}
