// The places and comments of a file, in the form of protoc's source_code_info.
import { create, type DescMessage, type Message } from "@bufbuild/protobuf";
import {
  type DescriptorProto,
  FileDescriptorProtoSchema,
  type SourceCodeInfo_Location as Location,
  SourceCodeInfo_LocationSchema as LocationSchema,
  type SourceCodeInfo,
  SourceCodeInfoSchema,
} from "@bufbuild/protobuf/wkt";
import { Page } from "../../core/source/page.js";
import { skip } from "../../core/tokenizer/chars.js";
import { valuesOf } from "./descriptors.js";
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
  const columns = /[\t\x80-\uffff]/.test(text) ? columnsOf(text) : undefined;
  const columnAt = (offset: number): number => columns?.[offset] ?? page.columnAt(offset) - 1;

  // The gap after one statement is mostly the gap before the next.
  let lastGap: Gap | undefined;
  function gapAt(start: number): Gap {
    if (lastGap?.start !== start) lastGap = readGap(text, start);
    return lastGap;
  }

  function locate({ part, index, start, end, comments }: Place, { type, path }: Address): Location {
    const location = create(LocationSchema);
    const number = part === undefined ? undefined : type.field[part].number;
    location.path = joined(path, number, index);
    const [first, from] = [page.lineAt(start), columnAt(start)];
    const [last, to] = [page.lineAt(end), columnAt(end)];
    location.span = first === last ? [first, from, to] : [first, from, last, to];
    if (!comments) return location;
    const { leading, trailing, detached } = commentsOf(text, comments[0], comments[1], gapAt);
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

// To push would leave each of a million arrays with room to spare, and `concat` is slow.
function joined(path: readonly number[], number?: number, index?: number): number[] {
  const { length } = path;
  const whole = new Array(length + (number === undefined ? 0 : index === undefined ? 1 : 2));
  for (let i = 0; i < length; i++) whole[i] = path[i];
  if (number !== undefined) whole[length] = number;
  if (index !== undefined) whole[length + 1] = index;
  return whole;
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
        addresses.set(item, { type: field.message, path: joined(path, field.number, index) });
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

/** The comments between two tokens. */
interface Gap {
  /** Belongs to the statement before. */
  trailing: string | undefined;
  detached: string[];
  /** Belongs to the statement after. */
  leading: string | undefined;
  start: number;
  /** The offset of the token after. */
  end: number;
}

/** A line comment, a block comment or neither, with the spaces around it and the end of its line. */
const PIECE = /[ \t\v\f\r]*(?:\/\/([^\n]*\n?)|\/\*(.*?)\*\/[ \t\v\f\r]*\n?|\n)/sy;
const SPACES = /[ \t\v\f\r]*/y;
const BLOCK_MARGIN = /\n[ \t\v\f\r]*\*?/g;

/** A statement's comments, by protoc's rules, given the offsets from which they are sought. */
export function commentsOf(
  text: string,
  before: number,
  after: number,
  gapAt = (start: number): Gap => readGap(text, start),
): Omit<Gap, "start" | "end"> {
  let gap = gapAt(before);
  const { detached } = gap;
  // Detached comments carry over empty statements.
  while (text[gap.end] === ";") {
    gap = gapAt(gap.end + 1);
    for (const comment of gap.detached) detached.push(comment);
  }
  return { detached, leading: gap.leading, trailing: gapAt(after).trailing };
}

// Line comments on adjacent lines are one comment. The first trails, unless a blank line is above
// it. The last leads, unless a blank line is below it or it starts beside the token before.
function readGap(text: string, start: number): Gap {
  const comments: string[] = [];
  const followsToken = start > 0 && ";{}".includes(text[start - 1]);
  let firstTrails = followsToken;
  let lastLeads = false;
  let takesLines = false;
  let end = start;
  for (let piece = pieceAt(text, end); piece; piece = pieceAt(text, end)) {
    const [whole, line, block] = piece;
    const isBeside = followsToken && end === start;
    end += whole.length;
    if (line === undefined && block === undefined) firstTrails &&= isBeside || comments.length > 0;
    else if (takesLines && line !== undefined) comments[comments.length - 1] += line;
    else comments.push(line ?? block.replace(BLOCK_MARGIN, "\n"));
    lastLeads = !isBeside && (line ?? block) !== undefined;
    takesLines = !isBeside && line !== undefined;
  }
  end = skip(SPACES, text, end);

  const detached = comments.map((comment) => comment.replace(/\p{Cs}/gu, "\ufffd"));
  const isLast = end === text.length;
  // A block comment with a token on each side could belong to either.
  const isBetween =
    !isLast && pieceAt(text, start)?.[0].length === end - start && text[end - 1] !== "\n";
  const leading = lastLeads && !isLast && text[end] !== "}" ? detached.pop() : undefined;
  const trailing = firstTrails && !isBetween ? detached.shift() : undefined;
  return { trailing, detached, leading, start, end };
}

function pieceAt(text: string, index: number): RegExpExecArray | null {
  PIECE.lastIndex = index;
  return PIECE.exec(text);
}
