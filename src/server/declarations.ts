// Schemas are compiled without their comments, so the file of a declaration is parsed when asked for.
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
import { ParseError } from "../errors/parse-error.js";
import { printable } from "../errors/printable.js";
import { onceEach } from "../message/caches.js";
import { Failure } from "../project/failure.js";
import { readBytes, schemaFileAt } from "../project/files.js";
import { PROJECT_SCHEMA, PROJECT_SCHEMA_NAME } from "../project/project-file.js";
import { declareFile } from "../proto/linker/symbols.js";
import { parseSource } from "../proto/load.js";
import type { Place, SchemaFile } from "../proto/schema-file.js";
import { commentsOf } from "../proto/source-info.js";
import { wholeText } from "../textproto/options.js";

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
  // The values of an enum are in the scope around it.
  if (desc.kind === "enum_value") return `.${desc.parent.typeName}`.replace(/\w+$/, "") + desc.name;
  return `.${desc.typeName}`;
}

// A compiled file is named by its path. One that is built in, or of a descriptor set, has no source.
const sourceOf = onceEach(({ proto: { name } }: DescFile): Source | null => {
  const isOnDisk = isAbsolute(name) && schemaFileAt(name);
  if (!isOnDisk && name !== PROJECT_SCHEMA_NAME) return null;
  try {
    const input = isOnDisk ? readBytes(name) : PROJECT_SCHEMA;
    // An editor does not show a byte order mark, so it must not count.
    const text = wholeText(input, {}).text.replace(/^\ufeff/, "");
    const document = isOnDisk
      ? TextDocument.create(pathToFileURL(name).href, "", 0, text)
      : undefined;
    const file = parseSource({ name, fileName: name, input: text });
    return { text, document, declarations: declarationsIn(file) };
  } catch (error) {
    // It has changed since it was compiled, which the watcher is about to find.
    if (error instanceof ParseError || error instanceof Failure) return null;
    throw error;
  }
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
