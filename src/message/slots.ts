import type { Frame } from "./frame.js";

/**
 * Where each field of each open message was first set, and how often. Slots are never cleared:
 * an offset from before a message's opening bracket must be left from an earlier message.
 */
export class Slots {
  readonly #offsets: number[] = [];
  readonly #counts: number[] = [];

  /** Makes room for the slots of a message. */
  open({ base, plan }: Frame): void {
    while (this.#offsets.length < base + (plan?.slots ?? 0)) {
      this.#offsets.push(-1);
      this.#counts.push(0);
    }
  }

  /** The offset at which a slot was set in this message, or -1. */
  offset(frame: Frame, slot: number): number {
    const offset = this.#offsets[frame.base + slot];
    return offset >= frame.start ? offset : -1;
  }

  /** Sets a slot at an offset, unless it is set. Returns the earlier offset, or -1. */
  claim(frame: Frame, slot: number, offset: number): number {
    const earlier = this.offset(frame, slot);
    if (earlier < 0) {
      this.#offsets[frame.base + slot] = offset;
      this.#counts[frame.base + slot] = 0;
    }
    return earlier;
  }

  /** Counts one more value in a slot that is set, and returns its index. */
  count(frame: Frame, slot: number): number {
    return this.#counts[frame.base + slot]++;
  }

  /** The offsets of all slots that are set, in a message and those around it. */
  *offsets(innermost: Frame): Iterable<number> {
    for (let frame: Frame | undefined = innermost; frame; frame = frame.parent) {
      yield frame.nameStart;
      for (const { start } of frame.extensions?.values() ?? []) yield start;
      for (let slot = 0; slot < (frame.plan?.slots ?? 0); slot++) {
        if (this.offset(frame, slot) >= 0) yield this.offset(frame, slot);
      }
    }
  }
}
