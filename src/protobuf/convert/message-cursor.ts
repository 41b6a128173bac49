// The values of one binary message, without those of the messages inside it. On the wire, fields
// come in any order, and a later value may replace an earlier one. The decoder adds the records as
// they come, `settle` sorts them and drops the replaced ones, and a writer then reads them with
// `next`.
import { ScalarType } from "@bufbuild/protobuf";
import { clip, quote } from "../../core/errors/printable.js";
import { decodeUtf8, findInvalidUtf8, lowBytes } from "../../core/source/utf8.js";
import { addTo } from "../../core/util/objects.js";
import { type CompiledField, type CompiledMessage, UNKNOWN } from "./compiled-types.js";
import { type Encoded, RecordCursor } from "./wire.js";

/**
 * The field number and wire type of values that have no tag before each, such as those of a packed
 * list.
 */
type Tag = Pick<CompiledField, "number" | "wireType">;

/**
 * A range of bytes that holds one value of a field, or several of a list that follow each other. An
 * empty range stands for the field's default value.
 */
export class Run {
  readonly field: CompiledField;
  readonly start: number;
  end: number;
  readonly tag: Tag | undefined;
  /**
   * Whether it is a zero in a field with no presence. That clears any earlier value, and is not
   * written.
   */
  unsets = false;
  /**
   * Its key, if it is the entry of a map. A string key is held with one character for each byte of
   * its UTF-8, so that `<` sorts keys in protoc's order.
   */
  key: number | bigint | boolean | string = 0;
  /**
   * If a singular message field occurs several times, all its occurrences. They are merged into one
   * message.
   */
  parts: Run[] | undefined = undefined;

  constructor(field: CompiledField, start: number, end: number, tag?: Tag) {
    this.field = field;
    this.start = start;
    this.end = end;
    this.tag = tag;
  }
}

const NO_RUN = new Run(UNKNOWN, 0, 0);

/** A cursor over the values of a message, in the order of their fields. */
export class MessageCursor extends RecordCursor {
  readonly type: CompiledMessage;
  readonly outer: MessageCursor | undefined;
  /**
   * How many messages are around this one. As in text format, the entry of a map counts as a
   * message.
   */
  readonly depth: number;
  runs: Run[] = [];
  /** The current value's run, its field, and its index among that field's values. */
  run = NO_RUN;
  field = UNKNOWN;
  index = -1;
  #nextRun = 0;
  /** Whether the runs so far are in the order of their field numbers, and none replaces another. */
  #isSettled = true;
  /**
   * A bit for each oneof that has a value. The 33rd oneof shares the bit of the first, which can
   * only cause a `settle` that was not needed.
   */
  #oneofs = 0;

  constructor(encoded: Encoded, type: CompiledMessage, outer: MessageCursor | undefined) {
    super(encoded);
    this.type = type;
    this.outer = outer;
    this.depth = outer ? outer.depth + 1 : 0;
  }

  /** Adds the bytes from `start` to `end` as values of a field. */
  add(field: CompiledField, start: number, end: number, tag?: Tag): Run {
    const last = this.runs.length > 0 ? this.runs[this.runs.length - 1] : undefined;
    if (last?.field === field && field.isList) {
      if (last.end === start && last.tag === tag) {
        last.end = end;
        return last;
      }
    } else if (last && last.field.number >= field.number) this.#isSettled = false;
    if (field.oneof >= 0) {
      if (this.#oneofs & (1 << field.oneof)) this.#isSettled = false;
      this.#oneofs |= 1 << field.oneof;
    }
    const run = new Run(field, start, end, tag);
    this.runs.push(run);
    if (field.hidesZero && this.#isZero(field)) {
      run.unsets = true;
      this.#isSettled = false;
    }
    return run;
  }

  /**
   * Sorts the values by field number, and drops those that a later one replaces: in a singular
   * field, in a oneof, or under the same key of a map. It then moves to before the first value.
   */
  settle(): void {
    if (!this.#isSettled) this.runs = settled(this.runs);
    this.rewind();
  }

  /** Moves to before the first value. */
  rewind(): void {
    this.at = this.limit = this.#nextRun = 0;
    this.field = UNKNOWN;
    this.index = -1;
  }

  /** Adds a default value for each of `fields` that the message does not set. */
  addDefaults(fields: readonly CompiledField[]): void {
    if (fields.length === 0) return;
    const set = new Set(this.runs.map((run) => run.field));
    for (const field of fields) if (!set.has(field)) this.runs.push(new Run(field, 0, 0));
    this.sort(byNumber);
  }

  /** Changes the order of the values. */
  sort(compare: (a: Run, b: Run) => number): void {
    const { runs } = this;
    for (let i = 1; i < runs.length; i++) {
      if (compare(runs[i - 1], runs[i]) > 0) return void runs.sort(compare);
    }
  }

  /** Moves to the next value, and says whether there is one. */
  next(): boolean {
    if (this.nextInRun()) return true;
    if (this.#nextRun === this.runs.length) return false;
    const run = this.runs[this.#nextRun++];
    this.index = run.field === this.field ? this.index + 1 : 0;
    this.run = run;
    this.field = run.field;
    this.moveTo(run);
    return true;
  }

  /** Like `next`, but it returns false at the end of the current run. */
  nextInRun(): boolean {
    if (this.at === this.limit) return false;
    this.#read(this.run.tag);
    this.index++;
    return true;
  }

  /** Reads the first value of a run. */
  moveTo({ start, end, tag }: Run): void {
    this.seek(start, end);
    if (start < end) this.#read(tag);
    else this.start = this.end = this.low = this.high = 0;
  }

  /** Whether the value is the default of a field that is not set. */
  isDefault(): boolean {
    return this.run.start === this.run.end;
  }

  /** Whether the value is its field's last. */
  isLast(): boolean {
    if (this.at < this.limit) return false;
    return this.#nextRun === this.runs.length || this.runs[this.#nextRun].field !== this.field;
  }

  /** Whether the value is UTF-8. */
  isText(): boolean {
    const { bytes, end } = this;
    let at = this.start;
    while (at < end && bytes[at] < 0x80) at++;
    return at === end || findInvalidUtf8(bytes.subarray(at, end)) < 0;
  }

  /** The value as text. */
  text(): string {
    return decodeUtf8(this.data());
  }

  /** The value as the key of a map's entry, in the form that `Run.key` has. */
  key(): Run["key"] {
    const scalar = this.field.scalar as ScalarType;
    if (scalar === ScalarType.BOOL) return this.bool();
    if (scalar !== ScalarType.STRING) return this.integer(scalar);
    let key = "";
    for (let at = this.start; at < this.end; at++) key += String.fromCharCode(this.bytes[at]);
    return key;
  }

  /** The current value's part of the path in an error, such as `layer[3]`. */
  step(): string {
    const { field, run, index } = this;
    if (!field.isMap) return field.isList ? `${field.name}[${index}]` : clip(field.name, 200);
    if (typeof run.key !== "string") return `${field.name}[${run.key}]`;
    return `${field.name}[${quote(decodeUtf8(lowBytes(run.key.slice(0, 200))))}]`;
  }

  #read(tag: Tag | undefined): void {
    if (!tag) return void this.nextRecord();
    this.number = tag.number;
    this.nextBare(tag.wireType);
  }

  /**
   * Whether the current value is zero. A 32-bit type ignores the upper half of a varint. The bits
   * are compared, so the float -0.0 is not zero.
   */
  #isZero({ scalar }: CompiledField): boolean {
    const is32Bits =
      scalar === ScalarType.INT32 || scalar === ScalarType.UINT32 || scalar === ScalarType.SINT32;
    return this.low === 0 && (is32Bits || this.high === 0);
  }
}

function byNumber(a: Run, b: Run): number {
  return a.field.number - b.field.number;
}

function settled(all: readonly Run[]): Run[] {
  const byField = new Map<CompiledField, Run[]>();
  const members: CompiledField[] = [];
  for (const run of all) {
    const { field } = run;
    if (field.oneof >= 0) {
      if (members[field.oneof] !== field) byField.delete(members[field.oneof]);
      members[field.oneof] = field;
    }
    addTo(byField, field, run);
  }
  const kept: Run[] = [];
  for (const runs of byField.values()) for (const run of remaining(runs)) kept.push(run);
  return kept.sort(byNumber);
}

/**
 * The runs that count when a field occurs more than once. A list keeps them all, a map keeps the last
 * for each key, and any other field keeps its last. The runs of a message are merged into that one.
 */
function remaining(runs: Run[]): Iterable<Run> {
  const last = runs[runs.length - 1];
  const { field } = last;
  if (field.isList) return runs;
  if (field.isMap) return new Map(runs.map((run) => [run.key, run])).values();
  if (field.message && runs.length > 1) last.parts = runs;
  return last.unsets ? [] : [last];
}
