// An aggregate is the value of an option in braces. It is text format, in the tokens of a .proto file.
import { type DescField, type DescMessage, ScalarType } from "@bufbuild/protobuf";
import { proto } from "../../../core/dialects/proto.js";
import { ParseError } from "../../../core/errors/parse-error.js";
import { tooDeep } from "../../../core/parsing/rule.js";
import type { Span } from "../../../core/source/page.js";
import { decodeUtf8 } from "../../../core/source/utf8.js";
import { found, foundComment, skip } from "../../../core/tokenizer/chars.js";
import {
  type ProtobufToken,
  literals as textLiterals,
} from "../../../core/tokenizer/default-dialect/protobuf.js";
import type { Cursor, Found } from "../../../core/tokenizer/dialect.js";
import { Tokenizer } from "../../../core/tokenizer/tokenizer.js";
import { RECURSION_LIMIT } from "../../../core/tokenizer/types.js";
import { onceEach } from "../../../core/util/caches.js";
import {
  type FieldSpec,
  Kind,
  MessagePlan,
  type Resolver,
  type Target,
} from "../../message/plan.js";
import { BlockReader } from "../../message/text/reader.js";
import { enumValuePlan, scalarPlan } from "../../message/values.js";

type ProtoCursor = Cursor<ProtobufToken["kind"]>;

interface AggregateOptions {
  readonly resolver?: Resolver;
  /** How many messages lie around the aggregate, such as 1 for `(a).b = { ... }`. */
  readonly depth?: number;
  /** Called before each top-level field. It returns true if it has consumed that field itself. */
  readonly tryTakeField?: (t: Tokenizer) => boolean;
}

const REST_OF_LINE = /[^\n]*/y;

const NO_TYPES: Resolver = {
  extension: () => undefined,
  extensionNames: () => [],
  extendedBy: () => undefined,
  type: () => undefined,
  typeNames: () => [],
  advice: "remove it",
};

/** Reads the aggregates of one file where they stand, so that errors point into the file. */
export class AggregateReader {
  readonly #t: Tokenizer;
  #end = Infinity;

  constructor(text: string, fileName: string) {
    const { float, boolean } = textLiterals;
    const literals = { ...(proto.literals as typeof textLiterals), float, boolean };
    const dialect = { ...proto, literals, scan: (cursor: ProtoCursor) => this.#scan(cursor) };
    this.#t = new Tokenizer(text, { dialect, fileName });
  }

  /**
   * Reads an aggregate into `target`, and returns the offset of its end. A caller that does not
   * know that offset yet passes Infinity as `end`.
   */
  read(
    { start, end }: Span,
    plan: MessagePlan,
    target: Target,
    options: AggregateOptions = {},
  ): number {
    const { resolver = NO_TYPES, depth = 0, tryTakeField } = options;
    const t = this.#t;
    this.#end = end;
    t.moveTo(start);
    try {
      const reader = new BlockReader(t, resolver, { recursionLimit: RECURSION_LIMIT - depth });
      reader.readBlock(plan, target, tryTakeField && (() => tryTakeField(t)));
    } catch (error) {
      if (!(error instanceof ParseError)) throw error;
      if (error.code === "INVALID_UTF8") error.advise({ hint: "for a character use \\u" });
      // For the next two codes, the text reader's errors name `allowPartial` and `recursionLimit`.
      // The compiler has no such options, so the errors are reworded.
      if (error.code === "MISSING_FIELD") error.advise({ hint: "add it" });
      throw error.code === "LIMIT_EXCEEDED" ? tooDeep(t, RECURSION_LIMIT, error) : error;
    }
    if (end !== Infinity && !t.atEnd()) throw t.unexpected("the end of the option");
    return t.previousEnd;
  }

  // In an aggregate, `#` starts a comment, as in text format. But protoc cuts the aggregate into
  // .proto tokens and matches its braces before it looks for such comments. So the comment takes
  // whole tokens, and never the aggregate's last brace: `{ a: 1 # note }` is complete.
  #scan(cursor: ProtoCursor): Found {
    const end = this.#end - cursor.base;
    const result = proto.scan(cursor);
    const { start } = cursor;
    if (start >= end) return found(cursor, "END", start);
    if (cursor.text[start] !== "#") return result;
    const lineEnd = Math.min(skip(REST_OF_LINE, cursor.text, start), end - 1);
    let commentEnd = cursor.end;
    for (; cursor.start < lineEnd; proto.scan(cursor)) commentEnd = cursor.end;
    cursor.start = start;
    return foundComment(cursor, commentEnd);
  }
}

/**
 * The plan for the message type of a standard option, such as `FeatureSet`. The fields of these
 * types are all enums and scalars, and none is repeated.
 */
export const standardPlanOf: (type: DescMessage) => MessagePlan = /* @__PURE__ */ onceEach(
  ({ typeName, fields }) =>
    new MessagePlan({ typeName, fields: fields.map(standardField), create: () => ({}) }),
);

function standardField(field: DescField): FieldSpec {
  const { name, number, localName } = field;
  const store = (target: Target, value: unknown): void => {
    target[localName] = value;
  };
  if (field.enum) {
    const values = enumValuePlan(field.enum.typeName, valuesByName(field.enum.values), false);
    return { ...values, name, number, store };
  }
  const scalar = scalarPlan(ScalarType[field.scalar as ScalarType].toLowerCase());
  // protoc does not require these strings to be valid UTF-8, so they are read as bytes.
  const text = scalar.kind === Kind.String && { kind: Kind.Bytes, convert: decodeUtf8 };
  return { ...scalar, ...text, name, number, store };
}

/** The numbers of an enum's values. */
export function valuesByName(
  values: readonly { name: string; number: number }[],
): Map<string, number> {
  return new Map(values.map(({ name, number }) => [name, number]));
}
