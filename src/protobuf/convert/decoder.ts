// Decodes the binary form with a schema. The `fromBinary` of protobuf-es will not do here. It gives
// wrong values and no error for a field that has the wrong wire type or runs past the end of its
// message. It replaces bytes that are not UTF-8, and its messages cannot hold every Struct.
import { type DescExtension, type DescMessage, ScalarType } from "@bufbuild/protobuf";
import { quote } from "../../core/errors/printable.js";
import { RECURSION_LIMIT } from "../../core/tokenizer/types.js";
import type { Resolver } from "../message/plan.js";
import type { MessageOptions } from "../message/reading.js";
import { MessageSet, WireType } from "../message/wire/writer.js";
import {
  type CompiledField,
  type CompiledMessage,
  compiledFieldOf,
  compiledMessageOf,
  contentField,
  NO_FIELDS,
  UNKNOWN,
} from "./compiled-types.js";
import { MessageCursor, Run } from "./message-cursor.js";
import { ConvertError, Fault } from "./wire.js";

/** Where the types of extensions and of Any values are looked up. */
export interface TypeRegistry {
  /** The same look-ups, in the form that the readers of text format and JSON take. */
  readonly resolver: Resolver;
  getExtensionFor(type: DescMessage, number: number): DescExtension | undefined;
  typeAt(url: string): DescMessage | undefined;
}

/** What `walk` calls for each value of a message, and at the message's end. */
export interface Visitor {
  /**
   * Handles the value that the cursor is on. To go into a nested message, it returns a cursor for
   * that.
   */
  value(cursor: MessageCursor): MessageCursor | undefined;
  end(cursor: MessageCursor): void;
}

/**
 * Visits all values of a message and of the messages in it, with no recursion. If a `ConvertError`
 * is thrown, it fills in the path of the field that it was at.
 */
export function walk(top: MessageCursor, visitor: Visitor): void {
  let cursor = top;
  try {
    for (;;) {
      while (cursor.next()) cursor = visitor.value(cursor) ?? cursor;
      visitor.end(cursor);
      if (cursor === top) return;
      cursor = cursor.outer as MessageCursor;
    }
  } catch (error) {
    if (!(error instanceof ConvertError)) throw error;
    for (let at = cursor; at !== top.outer; at = at.outer as MessageCursor) {
      if (!at.type.isEntry) error.path.push(at.step());
    }
    error.path.reverse();
    throw error;
  }
}

/**
 * Decodes binary messages as protoc reads them. It makes a cursor for one message at a time, and
 * leaves the messages inside that until they are opened. Throws `ConvertError`.
 */
export class Decoder {
  readonly #schema: TypeRegistry;
  readonly #recursionLimit: number;
  readonly #allowPartial: boolean | undefined;
  /**
   * A cache for `contentOf`: the last field that it made for each type. Most Any values repeat a
   * URL.
   */
  readonly #contents = new Map<DescMessage, CompiledField>();
  readonly #validator: Visitor = {
    value: (cursor) => {
      if (cursor.field.message) return this.open(cursor);
      // `#scan` has already checked every scalar, so the rest of this run of values can be skipped.
      cursor.at = cursor.limit;
      return undefined;
    },
    end() {},
  };

  constructor(schema: TypeRegistry, options: MessageOptions) {
    this.#schema = schema;
    this.#recursionLimit = options.recursionLimit ?? RECURSION_LIMIT;
    this.#allowPartial = options.allowPartial;
  }

  /**
   * Throws if some bytes are not a valid message of a type. It does not look inside the values of
   * Any fields.
   */
  validate(type: DescMessage, bytes: Uint8Array): void {
    walk(this.top(type, bytes), this.#validator);
  }

  /** A cursor for the outermost message. */
  top(type: DescMessage, bytes: Uint8Array): MessageCursor {
    const cursor = new MessageCursor(
      { bytes, groupEnds: undefined },
      compiledMessageOf(type),
      undefined,
    );
    this.#scan(cursor, 0, bytes.length);
    return this.#finish(cursor);
  }

  /** A cursor for the nested message that `outer` is on. */
  open(outer: MessageCursor, field = outer.field): MessageCursor {
    const cursor = new MessageCursor(
      outer.encoded,
      (field.message as () => CompiledMessage)(),
      outer,
    );
    if (cursor.depth > this.#recursionLimit && !cursor.type.isEntry) throw this.#tooDeep();
    const { parts } = outer.run;
    if (!parts) this.#scan(cursor, outer.start, outer.end);
    else {
      for (const part of parts) {
        outer.moveTo(part);
        this.#scan(cursor, outer.start, outer.end);
      }
    }
    return this.#finish(cursor);
  }

  /**
   * A cursor for the inside of the unknown field that `outer` is on, if that is a group or has
   * bytes that read as a message. For a number or for other bytes, it gives `undefined`.
   */
  openUnknown(outer: MessageCursor, levelsLeft: number): MessageCursor | undefined {
    const { wireType, start, end } = outer;
    const room = this.#recursionLimit - outer.depth - 1;
    const mayBeMessage = wireType === WireType.LengthDelimited && start < end;
    if (wireType !== WireType.StartGroup && !(mayBeMessage && levelsLeft > 0 && room >= 0)) {
      return undefined;
    }
    const cursor = new MessageCursor(outer.encoded, NO_FIELDS, outer);
    cursor.ignoresHighBits = true;
    cursor.groupLimit = Math.min(levelsLeft, room);
    if (mayBeMessage) for (cursor.seek(start, end); cursor.nextRecord(); );
    if (start < end) cursor.add(UNKNOWN, start, end);
    cursor.rewind();
    return cursor.fault ? undefined : cursor;
  }

  /**
   * Reads the `type_url` of an Any, and leaves the cursor on its `value`. Either may be unset, and
   * so empty.
   */
  readTypeUrl(any: MessageCursor): string {
    any.addDefaults(any.type.fields);
    any.next();
    const url = any.text();
    any.next();
    return url;
  }

  /**
   * A made-up field such as `[type.googleapis.com/app.M]`, which holds a message of the type that a
   * URL names. It is `undefined` if the schema lacks that type.
   */
  contentOf(url: string): CompiledField | undefined {
    const type = this.#schema.typeAt(url);
    if (!type) return undefined;
    let field = this.#contents.get(type);
    if (field?.name !== `[${url}]`) field = contentField(url, type);
    this.#contents.set(type, field);
    return field;
  }

  /**
   * Whether the `value` of an Any, which the cursor is on, is a valid message of the type of
   * `content`.
   */
  holds(any: MessageCursor, content: CompiledField): boolean {
    try {
      walk(this.open(any, content), this.#validator);
      return true;
    } catch (error) {
      if (error instanceof ConvertError) return false;
      throw error;
    }
  }

  /**
   * Replaces the `type_url` and the `value` of an Any with the one field `content`, so that a
   * writer sees an ordinary nested message. The cursor must be on the `value`.
   */
  unpack(any: MessageCursor, content: CompiledField): void {
    any.runs.splice(0, 2, new Run(content, any.run.start, any.run.end));
    any.rewind();
  }

  /**
   * Reads the records from `start` to `end`, and adds each to the cursor as a value of its field.
   */
  #scan(cursor: MessageCursor, start: number, end: number): void {
    const { type } = cursor;
    cursor.groupLimit = this.#recursionLimit - cursor.depth;
    cursor.seek(start, end);
    for (let at = start; cursor.nextRecord(); at = cursor.at) {
      if (type.isMessageSet && this.#addItem(cursor)) continue;
      const field = this.#field(type, cursor.number);
      if (field?.wireType === cursor.wireType) this.#addValue(cursor, field, at);
      else if (field?.isList && field.scalar && cursor.wireType === WireType.LengthDelimited) {
        this.#addPacked(cursor, field);
      }
      // An unknown field is kept, except in the entry of a map, where every protobuf runtime drops
      // it.
      else if (!type.isEntry) cursor.add(UNKNOWN, at, cursor.at);
    }
    if (cursor.fault) throw this.#faultOf(cursor, cursor.depth === 0);
  }

  #field({ byNumber, desc }: CompiledMessage, number: number): CompiledField | undefined {
    const field = byNumber[number];
    if (field || !desc) return field;
    const extension = this.#schema.getExtensionFor(desc, number);
    return extension && compiledFieldOf(extension);
  }

  #addValue(cursor: MessageCursor, field: CompiledField, start: number): void {
    if (field.isMap) return void this.#addEntry(cursor, field, start);
    if (field.mustBeUtf8 && !cursor.isText()) {
      throw new ConvertError(`the string ${quote(`${field.desc?.name}`)} is not UTF-8`);
    }
    if (field.isList && field.scalar && !field.isClosed) cursor.skipRepeats();
    cursor.add(field.isClosed && !field.enum?.has(cursor.low) ? UNKNOWN : field, start, cursor.at);
  }

  #addEntry(cursor: MessageCursor, field: CompiledField, start: number): void {
    const entry = this.open(cursor, field);
    entry.next();
    const key = entry.key();
    entry.next();
    const isUnknown = field.isClosed && !entry.field.enum?.has(entry.low);
    cursor.add(isUnknown ? UNKNOWN : field, start, cursor.at).key = isUnknown ? 0 : key;
  }

  #addPacked(cursor: MessageCursor, field: CompiledField): void {
    const { start, end, limit } = cursor;
    for (cursor.seek(start, end); cursor.nextBare(field.wireType); ) {
      if (!field.isClosed) continue;
      cursor.add(field.enum?.has(cursor.low) ? field : UNKNOWN, cursor.start, cursor.end, field);
    }
    if (cursor.fault) throw this.#faultOf(cursor, false);
    if (!field.isClosed && start < end) cursor.add(field, start, end, field);
    cursor.seek(end, limit);
  }

  /**
   * A MessageSet encodes each extension as a group, `Item { type_id: NUMBER message: BYTES }`. If
   * the cursor is on such a group with both parts, this adds it as that extension and returns true.
   */
  #addItem(cursor: MessageCursor): boolean {
    if (cursor.number !== MessageSet.Item || cursor.wireType !== WireType.StartGroup) return false;
    let number: number | undefined;
    let message: [start: number, end: number] | undefined;
    const item = new MessageCursor(cursor.encoded, NO_FIELDS, cursor);
    item.seek(cursor.start, cursor.end);
    for (let at = item.at; item.nextRecord(); at = item.at) {
      if (item.number === MessageSet.TypeId && item.wireType === WireType.Varint) {
        number ??= item.low >>> 0;
      } else if (item.number === MessageSet.Message && item.wireType === WireType.LengthDelimited) {
        // Skips the record's tag, a varint, so that the range holds the length and then the bytes.
        while (item.bytes[at] >= 0x80) at++;
        message ??= [at + 1, item.at];
      }
    }
    if (!number || !message) return false;
    const tag = { number, wireType: WireType.LengthDelimited };
    cursor.add(this.#field(cursor.type, number) ?? UNKNOWN, ...message, tag);
    return true;
  }

  #finish(cursor: MessageCursor): MessageCursor {
    const { type } = cursor;
    cursor.settle();
    if (type.isEntry && cursor.runs.length < 2) cursor.addDefaults(type.fields);
    if (type.required.length > 0 && !this.#allowPartial) checkRequired(cursor);
    return cursor;
  }

  #faultOf(cursor: MessageCursor, isTop: boolean): ConvertError {
    if (cursor.fault === Fault.TooDeep) return this.#tooDeep();
    const reasons: Partial<Record<Fault, string>> = {
      [Fault.Overrun]: isTop
        ? "it is truncated, ending in the middle of a field"
        : "a field runs past the end of its message",
      [Fault.LongNumber]: "a number is longer than ten bytes",
      [Fault.BadTag]: `${cursor.integer(ScalarType.UINT64)} is not the tag of a field`,
      [Fault.StrayEnd]: "a group ends that never began",
      [Fault.WrongEnd]: "a group ends with the tag of another",
    };
    return new ConvertError(reasons[cursor.fault] as string);
  }

  #tooDeep(): ConvertError {
    const reason = `more than ${this.#recursionLimit} levels of nesting`;
    return new ConvertError(reason, "recursionLimit");
  }
}

function checkRequired({ runs, type: { desc, required } }: MessageCursor): void {
  let count = 0;
  for (const { field } of runs) if (field.isRequired) count++;
  if (count >= required.length) return;
  const set = new Set(runs.map((run) => run.field));
  const { name } = required.find((field) => !set.has(field)) as CompiledField;
  const reason = `${desc?.typeName} lacks its required field ${quote(name)}`;
  throw new ConvertError(reason, "allowPartial");
}
