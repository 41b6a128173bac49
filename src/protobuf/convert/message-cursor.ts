// One level of a binary message: which of its records count, and in what order.
import { ScalarType } from "@bufbuild/protobuf";
import { clip, quote } from "../../core/errors/printable.js";
import { decodeUtf8, findInvalidUtf8, lowBytes } from "../../core/source/utf8.js";
import { addTo } from "../../core/util/objects.js";
import { type CompiledField, type CompiledMessage, UNKNOWN } from "./compiled-types.js";
import { type Encoded, RecordCursor } from "./wire.js";

/** The tag of values that have none of their own. */
type Tag = Pick<CompiledField, "number" | "wireType">;

/** Values of one field that lie side by side. With no bytes, it stands for the field's default. */
export class Run {
  readonly field: CompiledField;
  readonly start: number;
  end: number;
  readonly tag: Tag | undefined;
  /** Whether it is a zero that unsets its field. */
  unsets = false;
  /** The key of a map's entry. A string has one character a byte, and so sorts as in protoc. */
  key: number | bigint | boolean | string = 0;
  /** The parts of a message that is given more than once. */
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
  /** How far it lies below the top. As in text format, the entry of a map is a level. */
  readonly depth: number;
  runs: Run[] = [];
  /** The current value's run, its field, and its index among that field's values. */
  run = NO_RUN;
  field = UNKNOWN;
  index = -1;
  #nextRun = 0;
  /** Whether the runs are in order, and none replaces another. */
  #isSettled = true;
  /** A bit for each oneof that is set. Some share one, which only costs time. */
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

  /** Lets later values replace earlier ones, where they do, and moves to before the first. */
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

  /** Gives each of some fields that is not set its default. */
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

  /** The same, but only as far as the current run goes. */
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

  /** The value as the key of a run. */
  key(): Run["key"] {
    const scalar = this.field.scalar as ScalarType;
    if (scalar === ScalarType.BOOL) return this.bool();
    if (scalar !== ScalarType.STRING) return this.integer(scalar);
    let key = "";
    for (let at = this.start; at < this.end; at++) key += String.fromCharCode(this.bytes[at]);
    return key;
  }

  /** The step that the value adds to a path, such as `layer[3]`. */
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

  // Only the bits that its type keeps count, and -0 is no zero.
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

/** Those runs of one field that no later one replaces. */
function remaining(runs: Run[]): Iterable<Run> {
  const last = runs[runs.length - 1];
  const { field } = last;
  if (field.isList) return runs;
  if (field.isMap) return new Map(runs.map((run) => [run.key, run])).values();
  if (field.message && runs.length > 1) last.parts = runs;
  return last.unsets ? [] : [last];
}
