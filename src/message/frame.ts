import type { FieldPlan, MessagePlan, Target } from "./plan.js";

/** A message that is being read. */
export class Frame {
  /** Its type, or `undefined` while it is being skipped. */
  readonly plan: MessagePlan | undefined;
  /** What its values go into, or `undefined` if they are only checked. */
  readonly target: Target | undefined;
  readonly parent: Frame | undefined;
  /** The offset of its opening bracket. */
  readonly start: number;
  /** Where its slots start among those of all open messages. */
  readonly base: number;
  /** The field being read, or `undefined` if its values are to be skipped. */
  field: FieldPlan | undefined;
  /** That field's name as written, or "" between fields, and where it starts. */
  name = "";
  nameStart = 0;
  /** Which value of a repeated field is being read, or -1. */
  index = -1;
  /** For each extension so far, how many values it has and where the first was. */
  extensions: Map<string, { count: number; start: number }> | undefined;
  /** Whether it is a map entry that lost its value to `allowUnknownFields`. */
  dropped = false;
  /** The fields whose absence an earlier error may explain; `true` for all. */
  excused: Set<string> | true | undefined;
  /** The type of the last message that closed inside it. */
  lastChild: MessagePlan | undefined;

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
    this.base = parent ? parent.base + (parent.plan?.slots ?? 0) : 0;
  }

  /** The nearest message around it that passes a test. */
  enclosing(test: (frame: Frame) => boolean): Frame | undefined {
    let frame = this.parent;
    while (frame && !test(frame)) frame = frame.parent;
    return frame;
  }

  /** The path of the field being read, or else of the message, such as `layer[3].name`. */
  path(): string | undefined {
    const steps: string[] = [];
    for (let frame: Frame | undefined = this; frame; frame = frame.parent) {
      if (frame.name) steps.push(frame.index < 0 ? frame.name : `${frame.name}[${frame.index}]`);
    }
    return steps.reverse().join(".") || undefined;
  }
}
