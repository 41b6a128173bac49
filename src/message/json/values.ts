import { Char } from "../../dialects/chars.js";
import { contentOf } from "../../dialects/json.js";
import type { ParseError } from "../../errors/parse-error.js";
import { isProblem, type Problem, pastLimit } from "../../errors/problem.js";
import { RECURSION_LIMIT } from "../../textproto/options.js";
import type { Scanner } from "../../tokenizer/scanner.js";
import { unknownEnumValue, wantedFor } from "../errors.js";
import { type EnumPlan, type FieldPlan, Kind, type MessagePlan } from "../plan.js";
import type { Reading } from "../reading.js";
import { enumNumber, isMap } from "../values.js";
import { contentField } from "../wire/plan.js";
import { AnyTypes, TYPE_KEY } from "./any-types.js";
import type { JsonGrammar } from "./grammar.js";
import { Level, Shape } from "./level.js";
import { badTypeUrl, missingKey, unquoted, wrongType } from "./mistakes.js";
import { scalarOf } from "./scalars.js";
import {
  EXAMPLES,
  Form,
  formOf,
  NULL_VALUE,
  partsOf,
  type StringForm,
  ValueField,
} from "./well-known.js";

/**
 * Reads the value that starts at the current token. It takes a scalar whole, but only opens an
 * object or an array, whose items are the reader's job. So no depth of nesting uses the stack.
 */
export class ValueReader {
  /** The innermost open object or array. */
  level: Level | undefined = undefined;
  readonly #grammar: JsonGrammar;
  readonly #token: Scanner;
  readonly #reading: Reading;
  readonly #recursionLimit: number;
  #anyTypes: AnyTypes | undefined;

  constructor(grammar: JsonGrammar, reading: Reading) {
    this.#grammar = grammar;
    this.#token = grammar.token;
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
    const token = this.#token;
    if (field.kind === Kind.Message) {
      this.#reading.frame.field = field;
      this.#reading.open(token.base + token.start);
      this.message();
    } else if (field.enum && token.kind === "STRING") {
      this.#enumValue(field, field.enum, contentOf(token));
    } else {
      const value = field.type === NULL_VALUE && this.atNull() ? 0 : scalarOf(field, token);
      if (value === undefined) this.#refuse(wrongType(this.#reading.t, wantedFor(field), field));
      else if (isProblem(value)) this.#refuse(token.errorFor(value));
      else if (field.enum) this.#enumValue(field, field.enum, value as number);
      else this.#take(field, value);
    }
  }

  /** Reads the innermost open message. */
  message(): void {
    const { frame, merging } = this.#reading;
    const plan = frame.plan as MessagePlan;
    const { fields } = plan;
    plan.jsonForm ??= formOf(plan.spec.typeName);
    const form: Form = plan.jsonForm;
    // What JSON gives as one value replaces the old one whole.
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
    if (this.#token.kind !== "SYMBOL") this.#token.advance();
    else if (this.#grammar.at(Char.OpenBrace)) this.#open(Shape.SkippedObject, undefined);
    else this.#open(Shape.SkippedList, undefined);
  }

  atNull(): boolean {
    const { kind, text, start } = this.#token;
    return kind === "IDENTIFIER" && text[start] === "n";
  }

  #take(field: FieldPlan, value: unknown): void {
    this.#reading.store(field, value);
    this.#token.advance();
  }

  #refuse(error: ParseError): void {
    this.#reading.report(error);
    // Only a message that was opened for this value lacks its fields because of it.
    if (this.#reading.frame !== this.level?.frame) this.#reading.frame.excused = true;
    this.skip();
  }

  #open(shape: Shape, field: FieldPlan | undefined): void {
    const { t, frame } = this.#reading;
    const token = this.#token;
    const level = new Level(shape, token.base + token.start, frame, field, this.level);
    const isArray = level.closer === Char.CloseBracket;
    if (!this.#grammar.at(isArray ? Char.OpenBracket : Char.OpenBrace)) {
      const what =
        shape === Shape.List
          ? `of ${field?.type}`
          : `for a ${field?.type ?? frame.plan?.spec.typeName}`;
      this.#refuse(wrongType(t, `an ${isArray ? "array" : "object"} ${what}`));
    } else if (level.depth > this.#recursionLimit) {
      const limit = pastLimit("levels of nesting", this.#recursionLimit, "recursionLimit");
      throw this.#reading.withPath(token.errorFor(limit));
    } else {
      this.level = level;
      token.advance();
    }
  }

  /** Reads a field that no key names, since the form of its message implies it. */
  #unnamed(field: FieldPlan): void {
    const { frame } = this.#reading;
    frame.begin("", frame.start, field);
    frame.claim(field.slot);
    this.field(field);
  }

  #valueField(): ValueField {
    const { kind, detail } = this.#token;
    if (kind === "SYMBOL") return detail === Char.OpenBrace ? ValueField.Struct : ValueField.List;
    if (kind === "IDENTIFIER") return this.atNull() ? ValueField.Null : ValueField.Bool;
    return kind === "STRING" ? ValueField.String : ValueField.Number;
  }

  #enumValue(field: FieldPlan, plan: EnumPlan, given: string | number): void {
    const renamed = typeof given === "string" ? plan.jsonValues.get(given) : undefined;
    const value = enumNumber(plan, given) ?? renamed;
    if (value !== undefined) {
      this.#take(field, value);
      return;
    }
    this.#reading.unknownEnumValue(() =>
      this.#reading.t.parseError(...unknownEnumValue(given, unquoted(this.#reading.t), field)),
    );
    this.#token.advance();
  }

  #stringForm(form: StringForm, fields: readonly FieldPlan[]): void {
    const { t, frame, merging } = this.#reading;
    const text = scalarOf({ type: "string", kind: Kind.String }, this.#token);
    const parts = typeof text === "string" ? partsOf(form, text) : (text as Problem | undefined);
    if (parts === undefined) {
      const wanted = `a string for a ${frame.plan?.spec.typeName}`;
      this.#refuse(t.unexpected(wanted, { hint: EXAMPLES[form] }));
    } else if (isProblem(parts)) this.#refuse(this.#token.errorFor(parts));
    else {
      for (const [index, part] of parts.entries()) {
        if (part || merging) this.#reading.store(fields[form === Form.FieldMask ? 0 : index], part);
      }
      this.#token.advance();
    }
  }

  #any(plan: MessagePlan): void {
    const reading = this.#reading;
    const { t, resolver } = reading;
    const { start, end } = t;
    this.#anyTypes ??= new AnyTypes(t);
    if (!this.#grammar.at(Char.OpenBrace)) return void this.#open(Shape.Message, undefined);
    const type = this.#anyTypes.ahead();
    // It is empty, or has an error of syntax that comes first.
    if (!type && t.peek().kind !== "STRING") return void this.skip();
    const url = type?.url ?? "";
    const content = url.includes("/") ? contentField(plan, url, resolver) : undefined;
    if (!content) {
      const [reason, details] = type
        ? badTypeUrl(type.url, unquoted(type), resolver)
        : missingKey(TYPE_KEY);
      if (type) t.slice(start, type.end);
      this.#refuse(t.parseError(reason, { ...details, ...(type ?? { start, end }) }));
    } else if (formOf(content.type) !== Form.Object) this.#open(Shape.AnyValue, content);
    else {
      reading.frame.field = content;
      reading.open(start);
      this.#open(Shape.AnyFields, undefined);
    }
  }
}
