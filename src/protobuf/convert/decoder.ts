// The runtime's own `fromBinary` takes a value of the wrong wire type, or one that overruns its
// message, for garbage; replaces bytes that are not UTF-8; and cannot hold every Struct.
import { type DescExtension, type DescMessage, ScalarType } from "@bufbuild/protobuf";
import { quote } from "../../core/errors/printable.js";
import { RECURSION_LIMIT } from "../../core/tokenizer/types.js";
import type { Resolver } from "../message/plan.js";
import type { MessageOptions } from "../message/reading.js";
import { MessageSet, WireType } from "../message/wire/writer.js";
import {
  contentField,
  type Field,
  fieldOf,
  type Layout,
  layoutOf,
  NO_FIELDS,
  UNKNOWN,
} from "./layout.js";
import { Level, Run } from "./level.js";
import { ConvertError, Fault } from "./wire.js";

/** Where the types of extensions and of Any values are looked up. */
export interface TypeRegistry {
  /** For text and JSON. */
  readonly resolver: Resolver;
  getExtensionFor(type: DescMessage, number: number): DescExtension | undefined;
  typeAt(url: string): DescMessage | undefined;
}

/** What is done with each part of a message. */
export interface Visitor {
  /** Takes the current value of a level. If it gives a level, that is visited next. */
  value(level: Level): Level | undefined;
  end(level: Level): void;
}

/** Visits all values of a level, with no recursion, and gives a `ConvertError` its path. */
export function walk(top: Level, visitor: Visitor): void {
  let level = top;
  try {
    for (;;) {
      while (level.next()) level = visitor.value(level) ?? level;
      visitor.end(level);
      if (level === top) return;
      level = level.outer as Level;
    }
  } catch (error) {
    if (!(error instanceof ConvertError)) throw error;
    for (let at = level; at !== top.outer; at = at.outer as Level) {
      if (!at.layout.isEntry) error.path.push(at.step());
    }
    error.path.reverse();
    throw error;
  }
}

/** Decodes binary messages one level at a time, as protoc reads them. Throws `ConvertError`. */
export class Decoder {
  readonly #schema: TypeRegistry;
  readonly #recursionLimit: number;
  readonly #allowPartial: boolean | undefined;
  /** For each type, the field that last stood for it as the content of an Any. */
  readonly #contents = new Map<DescMessage, Field>();
  readonly #validator: Visitor = {
    value: (level) => {
      if (level.field.message) return this.open(level);
      // The other values of the run were checked with this one.
      level.at = level.limit;
      return undefined;
    },
    end() {},
  };

  constructor(schema: TypeRegistry, options: MessageOptions) {
    this.#schema = schema;
    this.#recursionLimit = options.recursionLimit ?? RECURSION_LIMIT;
    this.#allowPartial = options.allowPartial;
  }

  /** Decodes all of a message but the content of its Any values, only to see that it is one. */
  validate(type: DescMessage, bytes: Uint8Array): void {
    walk(this.top(type, bytes), this.#validator);
  }

  /** The outermost level of a message. */
  top(type: DescMessage, bytes: Uint8Array): Level {
    const level = new Level({ bytes, groupEnds: undefined }, layoutOf(type), undefined);
    this.#scan(level, 0, bytes.length);
    return this.#finish(level);
  }

  /** The level of the message that is the current value of another. */
  open(outer: Level, field = outer.field): Level {
    const level = new Level(outer.encoded, (field.message as () => Layout)(), outer);
    if (level.depth > this.#recursionLimit && !level.layout.isEntry) throw this.#tooDeep();
    const { parts } = outer.run;
    if (!parts) this.#scan(level, outer.start, outer.end);
    else {
      for (const part of parts) {
        outer.moveTo(part);
        this.#scan(level, outer.start, outer.end);
      }
    }
    return this.#finish(level);
  }

  /** The level of an unknown field, if it is a group, or bytes that could be a message. */
  guess(outer: Level, levelsLeft: number): Level | undefined {
    const { wireType, start, end } = outer;
    const room = this.#recursionLimit - outer.depth - 1;
    const mayBeMessage = wireType === WireType.LengthDelimited && start < end;
    if (wireType !== WireType.StartGroup && !(mayBeMessage && levelsLeft > 0 && room >= 0)) {
      return undefined;
    }
    const level = new Level(outer.encoded, NO_FIELDS, outer);
    level.isLax = true;
    level.groupLimit = Math.min(levelsLeft, room);
    if (mayBeMessage) for (level.seek(start, end); level.nextRecord(); );
    if (start < end) level.add(UNKNOWN, start, end);
    level.rewind();
    return level.fault ? undefined : level;
  }

  /** The URL of an Any. Unless it has unknown fields, it is then at its value. */
  urlOf(any: Level): string {
    any.addDefaults(any.layout.fields);
    any.next();
    const url = any.text();
    any.next();
    return url;
  }

  /** The field that stands for the content of an Any, if the schema has its type. */
  contentOf(url: string): Field | undefined {
    const type = this.#schema.typeAt(url);
    if (!type) return undefined;
    let field = this.#contents.get(type);
    if (field?.name !== `[${url}]`) field = contentField(url, type);
    this.#contents.set(type, field);
    return field;
  }

  /** Whether the current value of an Any is a valid message of its content's type. */
  holds(any: Level, content: Field): boolean {
    try {
      walk(this.open(any, content), this.#validator);
      return true;
    } catch (error) {
      if (error instanceof ConvertError) return false;
      throw error;
    }
  }

  /** Makes the content of an Any, which is at its value, its one known field. */
  unpack(any: Level, content: Field): void {
    any.runs.splice(0, 2, new Run(content, any.run.start, any.run.end));
    any.rewind();
  }

  #scan(level: Level, start: number, end: number): void {
    const { layout } = level;
    level.groupLimit = this.#recursionLimit - level.depth;
    level.seek(start, end);
    for (let at = start; level.nextRecord(); at = level.at) {
      if (layout.isMessageSet && this.#addItem(level)) continue;
      const field = this.#field(layout, level.number);
      if (field?.wireType === level.wireType) this.#addValue(level, field, at);
      else if (field?.isList && field.scalar && level.wireType === WireType.LengthDelimited) {
        this.#addPacked(level, field);
      }
      // As in every runtime, an entry has no room for unknown fields.
      else if (!layout.isEntry) level.add(UNKNOWN, at, level.at);
    }
    if (level.fault) throw this.#faultOf(level, level.depth === 0);
  }

  #field({ byNumber, desc }: Layout, number: number): Field | undefined {
    const field = byNumber[number];
    if (field || !desc) return field;
    const extension = this.#schema.getExtensionFor(desc, number);
    return extension && fieldOf(extension);
  }

  #addValue(level: Level, field: Field, start: number): void {
    if (field.isMap) return void this.#addEntry(level, field, start);
    if (field.mustBeUtf8 && !level.isText()) {
      throw new ConvertError(`the string ${quote(`${field.desc?.name}`)} is not UTF-8`);
    }
    if (field.isList && field.scalar && !field.isClosed) level.skipRepeats();
    level.add(field.isClosed && !field.enum?.has(level.low) ? UNKNOWN : field, start, level.at);
  }

  #addEntry(level: Level, field: Field, start: number): void {
    const entry = this.open(level, field);
    entry.next();
    const key = entry.key();
    entry.next();
    const isUnknown = field.isClosed && !entry.field.enum?.has(entry.low);
    level.add(isUnknown ? UNKNOWN : field, start, level.at).key = isUnknown ? 0 : key;
  }

  #addPacked(level: Level, field: Field): void {
    const { start, end, limit } = level;
    for (level.seek(start, end); level.nextBare(field.wireType); ) {
      if (!field.isClosed) continue;
      level.add(field.enum?.has(level.low) ? field : UNKNOWN, level.start, level.end, field);
    }
    if (level.fault) throw this.#faultOf(level, false);
    if (!field.isClosed && start < end) level.add(field, start, end, field);
    level.seek(end, limit);
  }

  /** Adds the current record of a MessageSet as the field that it holds, if it is a whole item. */
  #addItem(level: Level): boolean {
    if (level.number !== MessageSet.Item || level.wireType !== WireType.StartGroup) return false;
    let number: number | undefined;
    let message: [start: number, end: number] | undefined;
    const item = new Level(level.encoded, NO_FIELDS, level);
    item.seek(level.start, level.end);
    for (let at = item.at; item.nextRecord(); at = item.at) {
      if (item.number === MessageSet.TypeId && item.wireType === WireType.Varint) {
        number ??= item.low >>> 0;
      } else if (item.number === MessageSet.Message && item.wireType === WireType.LengthDelimited) {
        // Its length comes after the last byte of its tag.
        while (item.bytes[at] >= 0x80) at++;
        message ??= [at + 1, item.at];
      }
    }
    if (!number || !message) return false;
    const tag = { number, wireType: WireType.LengthDelimited };
    level.add(this.#field(level.layout, number) ?? UNKNOWN, ...message, tag);
    return true;
  }

  #finish(level: Level): Level {
    const { layout } = level;
    level.settle();
    if (layout.isEntry && level.runs.length < 2) level.addDefaults(layout.fields);
    if (layout.required.length > 0 && !this.#allowPartial) checkRequired(level);
    return level;
  }

  #faultOf(cursor: Level, isTop: boolean): ConvertError {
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

function checkRequired({ runs, layout: { desc, required } }: Level): void {
  let count = 0;
  for (const { field } of runs) if (field.isRequired) count++;
  if (count >= required.length) return;
  const set = new Set(runs.map((run) => run.field));
  const { name } = required.find((field) => !set.has(field)) as Field;
  const reason = `${desc?.typeName} lacks its required field ${quote(name)}`;
  throw new ConvertError(reason, "allowPartial");
}
