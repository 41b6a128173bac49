import { clip } from "../errors/printable.js";
import { closest } from "../errors/suggest.js";
import { type FieldPlan, type MessagePlan, NO_SLOT, type Target } from "./plan.js";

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
  index = -1;
  /** In JSON, the key of the entry of a map that is being read. */
  key: string | undefined = undefined;
  /** For each extension so far, how many values it has and where the first was. */
  extensions: Map<string, { count: number; start: number }> | undefined = undefined;
  /** The slots of the required fields that JSON has given as `null`. */
  nulls: number[] | undefined = undefined;
  /** Whether it is a map entry that lost its value to `allowUnknownFields`. */
  dropped = false;
  /** The fields whose absence an earlier error may explain; `true` for all. */
  excused: Set<string> | true | undefined = undefined;
  /** The type of the last message that closed inside it. */
  lastChild: MessagePlan | undefined = undefined;
  /**
   * For each slot of all open messages, where it was first set and how often. They are never
   * cleared: an offset from before a message's opening bracket is left from an earlier message.
   */
  readonly #slots: number[];
  readonly #base: number;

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
    this.#slots = parent ? parent.#slots : [];
    this.#base = parent ? parent.#base + 2 * (parent.plan?.slots ?? 0) : 0;
    const end = this.#base + 2 * (plan?.slots ?? 0);
    while (this.#slots.length < end) this.#slots.push(-1, 0);
  }

  /** Notes that a field starts. */
  begin(name: string, nameStart: number, field: FieldPlan | undefined): void {
    this.name = name;
    this.nameStart = nameStart;
    this.index = -1;
    this.field = field;
  }

  /** Notes that a value has ended, and with it its field, unless more values may follow. */
  endValue(staysInField: boolean): void {
    if (!staysInField) this.name = "";
    this.index = -1;
    this.key = undefined;
  }

  /** Begins, claims and counts one value of a field in one step, unless that is once too often. */
  tryBegin(field: FieldPlan, nameStart: number): boolean {
    const slots = this.#slots;
    const at = this.#base + 2 * field.slot;
    if (slots[at] < this.start) {
      if (field.oneofSlot !== NO_SLOT) {
        if (this.setAt(field.oneofSlot) >= 0) return false;
        slots[this.#base + 2 * field.oneofSlot] = nameStart;
      }
      slots[at] = nameStart;
      slots[at + 1] = 0;
    } else if (!field.repeated) return false;
    this.begin(field.name, nameStart, field);
    if (field.repeated) this.index = slots[at + 1]++;
    return true;
  }

  /** The offset at which a slot was set in this message, or -1. */
  setAt(slot: number): number {
    const offset = this.#slots[this.#base + 2 * slot];
    return offset >= this.start ? offset : -1;
  }

  /** Sets a slot at the current name, unless it is set. Returns the earlier offset, or -1. */
  claim(slot: number): number {
    const earlier = this.setAt(slot);
    if (earlier < 0) {
      this.#slots[this.#base + 2 * slot] = this.nameStart;
      this.#slots[this.#base + 2 * slot + 1] = 0;
    }
    return earlier;
  }

  /** The same for a field, or an extension, which has no slot. */
  claimField({ slot, name }: FieldPlan): number {
    if (slot !== NO_SLOT) return this.claim(slot);
    this.extensions ??= new Map();
    const earlier = this.extensions.get(name)?.start ?? -1;
    if (earlier < 0) this.extensions.set(name, { count: 0, start: this.nameStart });
    return earlier;
  }

  /** Notes that one more value of a claimed field starts. */
  countValue({ repeated, slot, name }: FieldPlan): void {
    if (!repeated) return;
    const extension = slot === NO_SLOT ? this.extensions?.get(name) : undefined;
    this.index = extension ? extension.count++ : this.#slots[this.#base + 2 * slot + 1]++;
  }

  /** A misspelt required field is one mistake, so its absence is not another. */
  excuseLike(misspelt: string): void {
    const name = closest(misspelt, this.plan?.byName.keys() ?? []);
    if (name === undefined || this.excused === true) return;
    this.excused ??= new Set();
    this.excused.add(name);
  }

  /** Ends the message, gives it to its field, and returns the message around it. */
  close(): Frame {
    const parent = this.parent as Frame;
    parent.lastChild = this.plan ?? parent.lastChild;
    if (parent.target && this.target && !this.dropped) {
      parent.field?.store(parent.target, this.target);
    }
    return parent;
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
      const { name, index, key } = frame;
      const item = key === undefined ? index : clip(JSON.stringify(key), LONGEST_STEP);
      path = (name && `.${clip(name, LONGEST_STEP)}`) + (item === -1 ? "" : `[${item}]`) + path;
    }
    return path.replace(/^\./, "") || undefined;
  }

  /** The offsets that a later error may point back to, in this message and those around it. */
  *offsets(): Iterable<number> {
    for (let frame: Frame | undefined = this; frame; frame = frame.parent) {
      yield* [frame.start, frame.nameStart];
      for (const { start } of frame.extensions?.values() ?? []) yield start;
      for (let slot = 0; slot < (frame.plan?.slots ?? 0); slot++) {
        if (frame.setAt(slot) >= 0) yield frame.setAt(slot);
      }
    }
  }
}
