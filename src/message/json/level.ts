import { Char } from "../../dialects/chars.js";
import type { Range } from "../../source/page.js";
import type { Predecessor } from "../../textproto/lane.js";
import type { Frame } from "../frame.js";
import type { FieldPlan } from "../plan.js";
import type { Bracket } from "./grammar.js";

/** What an object or an array stands for. */
export const enum Shape {
  Message,
  List,
  Map,
  /** The fields of the message in an Any, with the key of its type among them. */
  AnyFields,
  /** An Any whose content has a form of its own, under the key `value`. */
  AnyValue,
  SkippedObject,
  SkippedList,
}

/** An object or an array that is being read. */
export class Level implements Bracket {
  readonly shape: Shape;
  readonly closer: Bracket["closer"];
  readonly start: number;
  hasItems = false;
  /** The message that its items go into. */
  readonly frame: Frame;
  /** The list or the map, or the content of the Any. */
  readonly field: FieldPlan | undefined;
  readonly outer: Level | undefined;
  /** How many messages it lies below the top. */
  readonly depth: number;
  /** The last key that the fast lane took. */
  lastKey: Predecessor<FieldPlan> | undefined = undefined;
  /** Where the keys that are no fields were first given. With chunks, an offset may not be enough. */
  keys: Map<unknown, number | Range> | undefined = undefined;

  constructor(
    shape: Shape,
    start: number,
    frame: Frame,
    field: FieldPlan | undefined,
    outer: Level | undefined,
  ) {
    const isArray = shape === Shape.List || shape === Shape.SkippedList;
    // The list or the map of an ordinary field belongs to the message around it.
    const isField = (shape === Shape.List || shape === Shape.Map) && frame === outer?.frame;
    this.shape = shape;
    this.closer = isArray ? Char.CloseBracket : Char.CloseBrace;
    this.start = start;
    this.frame = frame;
    this.field = field;
    this.outer = outer;
    this.depth = outer ? outer.depth + (isField ? 0 : 1) : 0;
  }

  /** The offsets of its opener and of those around it. */
  *starts(): Iterable<number> {
    for (let level: Level | undefined = this; level; level = level.outer) yield level.start;
  }
}
