import { literals } from "../../../core/tokenizer/default-dialect/protobuf.js";
import { nameOf } from "../../../core/tokenizer/default-dialect/scan.js";
import type { Cursor } from "../../../core/tokenizer/dialect.js";
import { KnownName, type LaneHandler } from "../../text/lane.js";
import { type FieldPlan, Kind } from "../plan.js";
import type { Reading } from "../reading.js";
import { numberFor } from "../values.js";

/**
 * Stores the fast lane's fields in a message. It refuses any that may be an error, and so leaves it
 * to the reader.
 */
export class MessageLane implements LaneHandler<FieldPlan> {
  readonly #reading: Reading;

  constructor(reading: Reading) {
    this.#reading = reading;
  }

  find(name: string): KnownName<FieldPlan> | undefined {
    const { plan } = this.#reading.frame;
    const known = plan?.knownNames.get(name);
    if (known || !plan) return known;
    const field = plan.byName.get(name);
    return field?.name === name
      ? plan.knownNames.set(name, new KnownName(name, field)).get(name)
      : undefined;
  }

  scalar(field: FieldPlan, nameStart: number, token: Cursor, number: number): boolean {
    const value = valueFor(field, token, number);
    if (value === undefined || !this.#reading.frame.tryBegin(field, nameStart)) return false;
    this.#reading.store(field, value);
    return true;
  }

  open(field: FieldPlan, nameStart: number, start: number): boolean {
    if (field.kind !== Kind.Message || !this.#reading.frame.tryBegin(field, nameStart)) {
      return false;
    }
    this.#reading.open(start);
    return true;
  }

  close(): boolean {
    const { frame } = this.#reading;
    const { plan, target } = frame;
    if (!plan || frame.extensions) return false;
    for (const { index } of plan.required) if (frame.setAt(index) < 0) return false;
    if (target) plan.spec.finish?.(target);
    this.#reading.frame = frame.close();
    return true;
  }
}

/** The value of a token for a field, if it plainly is one. */
function valueFor(field: FieldPlan, token: Cursor, number: number): unknown {
  const { kind } = token;
  switch (field.kind) {
    case Kind.String: {
      const text = literals.string(token);
      return typeof text === "string" ? text : undefined;
    }
    case Kind.Bytes:
      return literals.bytes(token);
    case Kind.Bool:
      return kind === "IDENTIFIER" ? literals.boolean(token) : undefined;
    case Kind.Enum:
      return kind === "IDENTIFIER" ? field.enum?.values.get(nameOf(token)) : undefined;
    default:
      return kind === "INTEGER" || kind === "FLOAT" ? numberFor(field, token, number) : undefined;
  }
}
