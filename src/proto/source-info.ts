// The places of a file, in the form of protoc's source_code_info.
import { create, type DescMessage, type Message } from "@bufbuild/protobuf";
import {
  type DescriptorProto,
  FileDescriptorProtoSchema,
  type SourceCodeInfo_Location as Location,
  SourceCodeInfo_LocationSchema as LocationSchema,
  type SourceCodeInfo,
  SourceCodeInfoSchema,
} from "@bufbuild/protobuf/wkt";
import { Page } from "../source/page.js";
import { commentsOf } from "./comments.js";
import { valuesOf } from "./owners.js";
import type { Place, SchemaFile } from "./schema-file.js";

/** A descriptor's type, and the field numbers and indexes that lead to it from the file. */
interface Address {
  readonly type: DescMessage;
  readonly path: readonly number[];
}

const TAB_WIDTH = 8;

/** The places and comments of all in a file but its options. */
export function sourceInfoOf({ descriptor, text, places }: SchemaFile): SourceCodeInfo {
  const addresses = addressesIn(descriptor);
  const page = new Page(text, 0, { line: 0, column: 1 }, "\n");
  const columns = columnsOf(text);

  function locate({ part, index, start, end, comments }: Place, { type, path }: Address): Location {
    const location = create(LocationSchema);
    location.path = [...path];
    if (part !== undefined) location.path.push(type.field[part].number);
    if (index !== undefined) location.path.push(index);
    const [first, last] = [page.lineAt(start), page.lineAt(end)];
    location.span =
      first === last
        ? [first, columns[start], columns[end]]
        : [first, columns[start], last, columns[end]];
    if (!comments) return location;
    const { leading, trailing, detached } = commentsOf(text, ...comments);
    if (leading) location.leadingComments = leading;
    if (trailing) location.trailingComments = trailing;
    location.leadingDetachedComments = detached;
    return location;
  }

  const info = create(SourceCodeInfoSchema);
  for (const place of places) {
    const address = addresses.get(place.node);
    if (address) info.location.push(locate(place, address));
  }
  return info;
}

// Every declaration is an item of a list. The entry of a map is not written anywhere.
function addressesIn(file: Message): Map<Message, Address> {
  const addresses = new Map<Message, Address>([
    [file, { type: FileDescriptorProtoSchema, path: [] }],
  ]);
  for (const [node, { type, path }] of addresses) {
    for (const field of type.fields) {
      if (field.fieldKind !== "list" || field.listKind !== "message") continue;
      (valuesOf(node)[field.localName] as Message[]).forEach((item, index) => {
        if ((item as DescriptorProto).options?.mapEntry) return;
        addresses.set(item, { type: field.message, path: [...path, field.number, index] });
      });
    }
  }
  return addresses;
}

/** The column of each offset, as protoc counts: from 0, in bytes, with tab stops. */
function columnsOf(text: string): Uint32Array {
  const columns = new Uint32Array(text.length + 1);
  for (let i = 0, column = 0; i < text.length; columns[++i] = column) {
    const code = text.codePointAt(i) as number;
    if (code === 0x0a) column = 0;
    else if (code === 0x09) column += TAB_WIDTH - (column % TAB_WIDTH);
    // A low surrogate is the last byte of a pair's four, or stands for one bad byte.
    else column += code < 0x80 || code >> 10 === 0xdc00 >> 10 ? 1 : code < 0x800 ? 2 : 3;
  }
  return columns;
}
