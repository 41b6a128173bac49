import { clip } from "../../core/errors/printable.js";
import { closest } from "../../core/errors/suggest.js";
import { type FieldPlan, type MessagePlan, NO_INDEX, type Target } from "./plan.js";

const LONGEST_STEP = 500;

/** A message that is being read, and which of its fields have been set. */
export class Frame {
  /** Its type, or `undefined` while it is being skipped. */
  readonly plan: MessagePlan | undefined;
  /** What its values go into, or `undefined` if they are only checked. */
  readonly target: Target | undefined;
  readonly parent: Frame | undefined;
  /** The offset of its opening bracket. */
  readonly start: number;
  /** The field being read, or `undefined` if its values are to be skipped. */
  field: FieldPlan | undefined = undefined;
  /** That field's name as written, or "" between fields, and where it starts. */
  name = "";
  nameStart = 0;
  /** Which value of a repeated field is being read, or -1. */
  item = -1;
  /** In JSON, the key of the entry of a map that is being read. */
  key: string | undefined = undefined;
  /** For each extension so far, how many values it has and where the first was. */
  extensions: Map<string, { count: number; start: number }> | undefined = undefined;
  /** The indexes of the required fields that JSON has given as `null`. */
  nulls: number[] | undefined = undefined;
  /**
   * Whether it is a map entry whose value is an unknown enum value that `allowUnknownFields` has
   * skipped. The entry is then not stored.
   */
  dropped = false;
  /** The last message of a known type that closed inside it. */
  lastChild: Frame | undefined = undefined;
  /**
   * Two numbers for each field and oneof: the offset where it was first set, and how many values it
   * has. All open messages share the array, and this one's numbers start at `#base`. Nothing is
   * ever cleared: an offset before this message's opener is left over from an earlier message, and
   * means "not set".
   */
  readonly #seen: number[];
  readonly #base: number;
  /**
   * Why a required field may seem to be missing after an earlier error: fields were skipped
   * (`#hasSkipped`), or its name was misspelt (`#misspelt`).
   */
  #hasSkipped = false;
  #isReopened = false;
  #misspelt: Set<string> | undefined = undefined;

  constructor(
    plan: MessagePlan | undefined,
    target: Target | undefined,
    parent: Frame | undefined,
    start: number,
  ) {
    this.plan = plan;
    this.target = target;
    this.parent = parent;
    this.start = start;
    this.#seen = parent ? parent.#seen : [];
    this.#base = parent ? parent.#base + 2 * (parent.plan?.indexCount ?? 0) : 0;
    const end = this.#base + 2 * (plan?.indexCount ?? 0);
    while (this.#seen.length < end) this.#seen.push(-1, 0);
  }

  /** Notes that a field starts. */
  begin(name: string, nameStart: number, field: FieldPlan | undefined): void {
    this.name = name;
    this.nameStart = nameStart;
    this.item = -1;
    this.field = field;
  }

  /** Notes that a value has ended, and with it its field, unless more values may follow. */
  endValue(staysInField: boolean): void {
    if (!staysInField) this.name = "";
    this.item = -1;
    this.key = undefined;
  }

  /**
   * For the fast lane: `begin`, `claim` and `countValue` in one. It does nothing and returns false
   * if the field or its oneof is set already and may not be set again.
   */
  tryBegin(field: FieldPlan, nameStart: number): boolean {
    const seen = this.#seen;
    const at = this.#base + 2 * field.index;
    if (seen[at] < this.start) {
      if (field.oneofIndex !== NO_INDEX) {
        if (this.setAt(field.oneofIndex) >= 0) return false;
        seen[this.#base + 2 * field.oneofIndex] = nameStart;
      }
      seen[at] = nameStart;
      seen[at + 1] = 0;
    } else if (!field.repeated) return false;
    this.begin(field.name, nameStart, field);
    if (field.repeated) this.item = seen[at + 1]++;
    return true;
  }

  /** The offset at which the field or oneof with an index was set in this message, or -1. */
  setAt(index: number): number {
    const offset = this.#seen[this.#base + 2 * index];
    return offset >= this.start ? offset : -1;
  }

  /** Sets that field or oneof at the current name, unless it is set. Returns the earlier offset, or -1. */
  claim(index: number): number {
    const earlier = this.setAt(index);
    if (earlier < 0) {
      this.#seen[this.#base + 2 * index] = this.nameStart;
      this.#seen[this.#base + 2 * index + 1] = 0;
    }
    return earlier;
  }

  /** The same for a field, or an extension, which has no index. */
  claimField({ index, name }: FieldPlan): number {
    if (index !== NO_INDEX) return this.claim(index);
    this.extensions ??= new Map();
    const earlier = this.extensions.get(name)?.start ?? -1;
    if (earlier < 0) this.extensions.set(name, { count: 0, start: this.nameStart });
    return earlier;
  }

  /** Notes that one more value of a claimed field starts. */
  countValue({ repeated, index, name }: FieldPlan): void {
    if (!repeated) return;
    const extension = index === NO_INDEX ? this.extensions?.get(name) : undefined;
    this.item = extension ? extension.count++ : this.#seen[this.#base + 2 * index + 1]++;
  }

  /** Whether fields may have been skipped after an error. */
  get hasSkipped(): boolean {
    return this.#hasSkipped;
  }

  /** Notes that fields may have been skipped after an error. */
  noteSkipped(): void {
    this.#hasSkipped = true;
  }

  /** Notes the same of it and of all messages around it. */
  noteAllSkipped(): void {
    for (let frame: Frame | undefined = this; frame; frame = frame.parent) frame.noteSkipped();
  }

  /** A misspelt required field is one mistake, so its absence is not another. */
  noteMisspelt(written: string): void {
    const name = closest(written, this.plan?.byName.keys() ?? []);
    if (name === undefined) return;
    this.#misspelt ??= new Set();
    this.#misspelt.add(name);
  }

  /** Whether an earlier error may be why a field is missing. */
  mayLack(name: string): boolean {
    return this.#hasSkipped || !!this.#misspelt?.has(name);
  }

  /** Ends the message, gives it to its field, and returns the message around it. */
  close(): Frame {
    const parent = this.parent as Frame;
    if (this.plan) parent.lastChild = this;
    if (parent.target && this.target && !this.dropped) {
      parent.field?.store(parent.target, this.target);
    }
    return parent;
  }

  /**
   * A frame for a message inside this one that recovery enters midway, since its opener is missing
   * or a stray closer has ended it.
   */
  reopen(plan: MessagePlan | undefined, start: number): Frame {
    const child = new Frame(plan, undefined, this, start);
    child.#isReopened = child.#hasSkipped = true;
    return child;
  }

  /** The nearest message around it that passes a test. */
  enclosing(test: (frame: Frame) => boolean): Frame | undefined {
    let frame = this.parent;
    while (frame && !test(frame)) frame = frame.parent;
    return frame;
  }

  /** The path of the field being read, or else of the message, such as `layer[3].name`. */
  path(): string | undefined {
    let path = "";
    for (let frame: Frame | undefined = this; frame; frame = frame.parent) {
      // Recovery has entered this message midway, and does not know which field holds it.
      if (frame.#isReopened) return undefined;
      const { name, item, key } = frame;
      const which = key === undefined ? item : clip(JSON.stringify(key), LONGEST_STEP);
      path = (name && `.${clip(name, LONGEST_STEP)}`) + (which === -1 ? "" : `[${which}]`) + path;
    }
    return path.replace(/^\./, "") || undefined;
  }

  /** The offsets that a later error may point back to, in this message and those around it. */
  *offsets(): Iterable<number> {
    for (let frame: Frame | undefined = this; frame; frame = frame.parent) {
      yield* [frame.start, frame.nameStart];
      for (const { start } of frame.extensions?.values() ?? []) yield start;
      for (let index = 0; index < (frame.plan?.indexCount ?? 0); index++) {
        if (frame.setAt(index) >= 0) yield frame.setAt(index);
      }
    }
  }
}
