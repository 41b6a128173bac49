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

/** The places and comments of everything in a file except its options. */
export function sourceInfoOf({ descriptor, text, places }: SchemaFile): SourceCodeInfo {
  const addresses = addressesIn(descriptor);
  const page = new Page(text, 0, { line: 0, column: 1 }, "\n");
  const columns = /[\t\x80-\uffff]/.test(text) ? columnsOf(text) : undefined;
  const columnAt = (offset: number): number => columns?.[offset] ?? page.columnAt(offset) - 1;

  // The last gap is cached, since the gap after one statement is usually the gap before the next.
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

// Appends to a copy of a path, which is allocated at its exact length. There can be a million
// paths: `push` would leave spare room in each, and `concat` is slow.
function joined(path: readonly number[], number?: number, index?: number): number[] {
  const { length } = path;
  const whole = new Array(length + (number === undefined ? 0 : index === undefined ? 1 : 2));
  for (let i = 0; i < length; i++) whole[i] = path[i];
  if (number !== undefined) whole[length] = number;
  if (index !== undefined) whole[length + 1] = index;
  return whole;
}

// Only fields that are lists of messages are followed, since every declaration is an item of one.
// The entry message of a map is skipped, as it is not written in the source.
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
    // A low surrogate counts as one byte. Either it ends a pair, whose high surrogate has counted
    // as three of the four bytes, or it stands for one byte that is not UTF-8.
    else column += code < 0x80 || code >> 10 === 0xdc00 >> 10 ? 1 : code < 0x800 ? 2 : 3;
  }
  return columns;
}

/** The comments between two tokens. */
interface Gap {
  /** The comment that belongs to the statement before the gap. */
  trailing: string | undefined;
  detached: string[];
  /** The comment that belongs to the statement after the gap. */
  leading: string | undefined;
  start: number;
  /** The offset of the token after the gap. */
  end: number;
}

/**
 * Matches a line comment, a block comment or a bare line end. A comment is matched with the spaces
 * around it, and with its line end if that comes next.
 */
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
  // Detached comments before a lone ";" belong to the next real statement.
  while (text[gap.end] === ";") {
    gap = gapAt(gap.end + 1);
    for (const comment of gap.detached) detached.push(comment);
  }
  return { detached, leading: gap.leading, trailing: gapAt(after).trailing };
}

// Sorts the comments in a gap by protoc's rules. Line comments on adjacent lines are one comment.
// The first comment trails the previous statement, unless a blank line is above it. The last
// comment leads the next statement, unless a blank line is below it or it starts on the line of the
// previous token. All others are detached.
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
  // In `a; /* note */ b;` the comment could belong to either statement, so it stays detached.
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
