import { ParseError } from "../../../core/errors/parse-error.js";
import { isProblem, pastLimit } from "../../../core/errors/problem.js";
import type { Range } from "../../../core/source/page.js";
import { RECURSION_LIMIT } from "../../../core/tokenizer/types.js";
import type { Predecessor } from "../../text/lane.js";
import { wantedFor } from "../errors.js";
import type { Frame } from "../frame.js";
import { type EnumPlan, type FieldPlan, Kind, type MessagePlan } from "../plan.js";
import type { Reading } from "../reading.js";
import { isMap } from "../values.js";
import { contentField } from "../wire/plan.js";
import { badTypeUrl, listAdvice, missingKey, typeAdvice } from "./errors.js";
import { atMembers, type Bracket, type JsonTokenizer, nestingOf } from "./grammar.js";
import { holds, stringAt, tryConsumeScalar, wholeNumber } from "./scalars.js";
import {
  EXAMPLES,
  Form,
  formOf,
  NULL_VALUE,
  partsOf,
  type StringForm,
  TYPE_KEY,
  ValueField,
} from "./well-known.js";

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

/** Whether a shape holds the values of one field. */
export function isRepeated(shape: Shape): boolean {
  return shape === Shape.List || shape === Shape.Map;
}

/** An object or an array that is being read. */
export class Container implements Bracket {
  readonly shape: Shape;
  readonly closer: Bracket["closer"];
  readonly start: number;
  hasItems = false;
  /** The message that its items go into. */
  readonly frame: Frame;
  /** The list or the map, or the content of the Any. */
  readonly field: FieldPlan | undefined;
  readonly outer: Container | undefined;
  /** How many messages it lies below the top. */
  readonly depth: number;
  /** The last key that the fast lane took. */
  lastKey: Predecessor<FieldPlan> | undefined = undefined;
  /**
   * Where each key that is no field, such as a map's, was first given. With chunks, the line and
   * column are kept too, since the text may be gone when the key comes again.
   */
  keys: Map<unknown, number | Range> | undefined = undefined;

  constructor(
    shape: Shape,
    start: number,
    frame: Frame,
    field: FieldPlan | undefined,
    outer: Container | undefined,
  ) {
    const isArray = shape === Shape.List || shape === Shape.SkippedList;
    // The array or object of a repeated field adds no level of nesting. That of a ListValue or a
    // Struct does, since it is a message of its own.
    const isField = isRepeated(shape) && frame === outer?.frame;
    this.shape = shape;
    this.closer = isArray ? "]" : "}";
    this.start = start;
    this.frame = frame;
    this.field = field;
    this.outer = outer;
    this.depth = outer ? outer.depth + (isField ? 0 : 1) : 0;
  }

  /** It and those around it, from the outside in. */
  withOuter(): Container[] {
    const containers: Container[] = [];
    for (let container: Container | undefined = this; container; container = container.outer) {
      containers.push(container);
    }
    return containers.reverse();
  }
}

/**
 * Reads the value that starts at the current token. It takes a scalar whole, but only opens an
 * object or an array, whose items are the reader's job. So no depth of nesting uses the stack.
 */
export class ValueReader {
  /** The innermost open object or array. */
  innermost: Container | undefined = undefined;
  readonly #t: JsonTokenizer;
  readonly #reading: Reading;
  readonly #recursionLimit: number;
  #anyTypes: AnyTypes | undefined;

  constructor(t: JsonTokenizer, reading: Reading) {
    this.#t = t;
    this.#reading = reading;
    this.#recursionLimit = reading.options.recursionLimit ?? RECURSION_LIMIT;
  }

  /** Reads all values of a field. */
  field(field: FieldPlan): void {
    if (!field.repeated) this.value(field);
    else if (isMap(field.type)) this.#open(Shape.Map, field);
    else this.#open(Shape.List, field);
  }

  /** Reads one value of a field. */
  value(field: FieldPlan): void {
    const t = this.#t;
    const { start } = t;
    if (field.kind === Kind.Message) {
      this.#reading.frame.field = field;
      this.#reading.open(start);
      this.message();
      return;
    }
    let value: unknown;
    try {
      if (field.enum) value = t.tryConsumeString();
      value ??= field.type === NULL_VALUE && t.tryConsume("null") ? 0 : tryConsumeScalar(t, field);
    } catch (error) {
      return void this.#refuseThrown(error);
    }
    if (value === undefined) this.#refuse(t.unexpected(wantedFor(field), typeAdvice(t, field)));
    else if (!field.enum) this.#reading.store(field, value);
    else this.#reading.storeEnum(field, numberOrName(field, value as string | number), start);
  }

  /** Reads the innermost open message. */
  message(): void {
    const { frame, merging } = this.#reading;
    const plan = frame.plan as MessagePlan;
    const { fields } = plan;
    plan.jsonForm ??= formOf(plan.spec.typeName);
    const form: Form = plan.jsonForm;
    // In a merge, a type that JSON writes as one value, such as a Timestamp, replaces the old value
    // whole.
    if (merging && form !== Form.Object && form !== Form.OneField) {
      for (const field of fields) this.#reading.clear(field);
    }
    if (form === Form.Object) this.#open(Shape.Message, undefined);
    else if (form === Form.OneField) this.#unnamed(fields[0]);
    else if (form === Form.Value) this.#unnamed(fields[this.#valueField()]);
    else if (form === Form.Any) this.#any(plan);
    else this.#stringForm(form, fields);
  }

  /** Passes over a value, though its syntax is still checked. */
  skip(): void {
    if (this.#t.kind !== "SYMBOL") this.#t.nextToken();
    else this.#open(this.#t.isAt("{") ? Shape.SkippedObject : Shape.SkippedList, undefined);
  }

  #refuseThrown(thrown: unknown): void {
    if (!(thrown instanceof ParseError) || thrown.code === "LIMIT_EXCEEDED") throw thrown;
    this.#refuse(thrown);
  }

  /** Reports the value that starts at the current token, and skips it. */
  #refuse(error: ParseError): void {
    this.#reading.report(error);
    // If the value was to be a message, that has been opened and is now skipped. Its required
    // fields must not be reported as missing.
    if (this.#reading.frame !== this.innermost?.frame) this.#reading.frame.noteSkipped();
    this.skip();
  }

  #open(shape: Shape, field: FieldPlan | undefined): void {
    const t = this.#t;
    const { frame } = this.#reading;
    const container = new Container(shape, t.start, frame, field, this.innermost);
    if (!t.isAt(container.closer === "]" ? "[" : "{")) {
      const type = field?.type ?? frame.plan?.spec.typeName;
      const [wanted, advice] =
        shape === Shape.List
          ? [`an array of ${type}`, listAdvice(t)]
          : [`an object for ${type}`, typeAdvice(t)];
      const error = t.unexpected(wanted, advice);
      if (shape === Shape.List || container.depth > this.#recursionLimit || !atMembers(t)) {
        return void this.#refuse(error);
      }
      // The "{" is missing or mistyped.
      this.#reading.report(error);
      if (t.isAt("[")) t.nextToken();
      this.innermost = new Container(
        shape,
        // The last character that was consumed, or the start of the text if there is none.
        t.previousEnd - t.slice(t.previousEnd - 1, t.previousEnd).length,
        frame,
        field,
        this.innermost,
      );
    } else if (container.depth > this.#recursionLimit) {
      const limit = pastLimit("levels of nesting", this.#recursionLimit, "recursionLimit");
      throw this.#reading.withPath(t.parseError(limit.reason, limit));
    } else {
      this.innermost = container;
      t.nextToken();
    }
  }

  /** Reads a field that has no key in JSON, such as the `value` of a wrapper. */
  #unnamed(field: FieldPlan): void {
    const { frame } = this.#reading;
    frame.begin("", frame.start, field);
    frame.claim(field.index);
    this.field(field);
  }

  #valueField(): ValueField {
    const t = this.#t;
    const { kind } = t;
    if (kind === "SYMBOL") return t.isAt("{") ? ValueField.Struct : ValueField.List;
    if (kind === "IDENTIFIER") return t.isAt("null") ? ValueField.Null : ValueField.Bool;
    return kind === "STRING" ? ValueField.String : ValueField.Number;
  }

  #stringForm(form: StringForm, fields: readonly FieldPlan[]): void {
    const t = this.#t;
    const { frame, merging } = this.#reading;
    try {
      const text = stringAt(t);
      if (text === undefined) {
        throw t.unexpected(`a string for ${frame.plan?.spec.typeName}`, { hint: EXAMPLES[form] });
      }
      const parts = partsOf(form, text);
      if (isProblem(parts)) throw t.parseError(parts.reason, parts);
      for (const [index, part] of parts.entries()) {
        if (part || merging) this.#reading.store(fields[form === Form.FieldMask ? 0 : index], part);
      }
      t.nextToken();
    } catch (error) {
      this.#refuseThrown(error);
    }
  }

  #any(plan: MessagePlan): void {
    const reading = this.#reading;
    const t = this.#t;
    const { start } = t;
    this.#anyTypes ??= new AnyTypes(t);
    if (!t.isAt("{")) return void this.#open(Shape.Message, undefined);
    const type = this.#anyTypes.ahead();
    // The object has no `@type` and starts with no key. It is `{}`, which is a valid Any, or it has
    // an error of syntax, which skipping it reports.
    if (!type && t.peek().kind !== "STRING") return void this.skip();
    const url = type?.url ?? "";
    const content = url.includes("/") ? contentField(plan, url, reading.resolver) : undefined;
    if (!content) {
      // The search for the type has gone back to an earlier page. This reads on again, so that the
      // error can show the type's line.
      if (type) t.slice(start, type.end);
      this.#refuse(type ? badTypeUrl(reading, type.url, type) : missingKey(t, TYPE_KEY, start));
    } else if (formOf(content.type) !== Form.Object) this.#open(Shape.AnyValue, content);
    else {
      reading.frame.field = content;
      reading.open(start);
      this.#open(Shape.AnyFields, undefined);
    }
  }
}

/** The number of an enum value that is renamed for JSON or is a number in quotes, or else what was given. */
function numberOrName(field: FieldPlan, given: string | number): string | number {
  const { values, jsonValues } = field.enum as EnumPlan;
  if (typeof given === "number" || values.has(given)) return given;
  const number = jsonValues.get(given) ?? wholeNumber(given);
  return number !== undefined && holds(field, number) ? Number(number) : given;
}

/** What follows the key that names the type of an Any. */
interface TypeUrl extends Range {
  /** `undefined` if it is not a string. */
  readonly url: string | undefined;
}

/** Looks ahead for the type of an Any, which may come after its fields. */
class AnyTypes {
  readonly #t: JsonTokenizer;
  /** The types of all objects passed on the way, by their offsets, so that none is searched twice. */
  readonly #found = new Map<number, TypeUrl>();
  #searchedTo = 0;

  constructor(t: JsonTokenizer) {
    this.#t = t;
  }

  /** The type of the object that opens at the current token. The tokenizer does not move. */
  ahead(): TypeUrl | undefined {
    const { start } = this.#t;
    if (start >= this.#searchedTo) this.#search(start);
    return this.#found.get(start);
  }

  #search(start: number): void {
    const t = this.#t;
    const mark = t.mark();
    const open: number[] = [];
    this.#found.clear();
    do {
      const nesting = nestingOf(t);
      if (nesting > 0) open.push(t.start);
      else if (nesting < 0) open.pop();
      const isKey = t.kind === "STRING" && t.value === TYPE_KEY;
      t.nextToken();
      if (isKey && t.isAt(":")) {
        t.nextToken();
        this.#note(open[open.length - 1]);
      }
    } while (open.length > 0 && !t.atEnd() && !this.#found.has(start));
    this.#searchedTo = t.start;
    t.reset(mark);
  }

  #note(object: number): void {
    const { kind, start, end, line, column } = this.#t;
    const url = kind === "STRING" ? (this.#t.value as string) : undefined;
    if (!this.#found.has(object)) this.#found.set(object, { url, start, end, line, column });
  }
}
