// JSON's fast lane takes the well-formed scalars of a message or a list straight from the characters.
// Like that of text format it makes no errors, and stops wherever the reader might have one.

import {
  contentOf,
  isCloser,
  isOpener,
  isSpace,
  json,
  numberOf,
  Spelling,
  scan,
} from "../../../core/dialects/json.js";
import { isProblem } from "../../../core/errors/problem.js";
import { LONE_SURROGATE } from "../../../core/source/utf8.js";
import { Char, codesOf, isDigit } from "../../../core/tokenizer/chars.js";
import type { Cursor } from "../../../core/tokenizer/dialect.js";
import { SHORT_NUMBER, sumDecimal } from "../../../core/tokenizer/literals.js";
import { scannerOf } from "../../../core/tokenizer/tokenizer.js";
import { KnownName, leaveLane } from "../../text/lane.js";
import type { Frame } from "../frame.js";
import { type FieldPlan, Kind, type MessagePlan, NO_INDEX } from "../plan.js";
import type { Reading } from "../reading.js";
import { numberFor } from "../values.js";
import { holds, wholeNumber } from "./scalars.js";
import { type Container, Shape } from "./values.js";

/**
 * Reads as many items as the lane can. If it stops at the opener of an object or an array, it gives
 * the field that this is for, whose key or comma it has taken.
 */
export function takeJsonLane(container: Container, reading: Reading): FieldPlan | undefined {
  const token = scannerOf(reading.t);
  const { frame, shape } = container;
  // The lane starts in the gap after a consumed token, so the next must not have been scanned.
  if (token.found || (shape !== Shape.Message && shape !== Shape.List)) return undefined;
  const codes = codesOf(token);
  let opened: FieldPlan | undefined;
  /** The range of the last token that the lane has taken. `start` is -1 while there is none. */
  let start = -1;
  let { end } = token;

  while (!opened) {
    const comma = skipSpaces(codes, end);
    if (container.hasItems && codes[comma] !== Char.Comma) break;
    let at = container.hasItems ? skipSpaces(codes, comma + 1) : comma;
    const keyStart = token.base + at;
    let key: KnownName<FieldPlan> | undefined;
    let field = container.field as FieldPlan;
    if (shape === Shape.Message) {
      key = keyAt(token, codes, at, container);
      if (!key || !isFree(frame, key.field)) break;
      field = key.field;
      at = skipSpaces(codes, at + key.spelling.length + 2);
      if (codes[at] !== Char.Colon || at >= token.safeEnd) break;
      token.start = at;
      token.end = at + 1;
      at = skipSpaces(codes, at + 1);
      if (isOpener(codes[at])) opened = field;
      else if (field.repeated) break;
    } else if (container.hasItems && codes[at] === Char.OpenBrace && comma < token.safeEnd) {
      token.start = comma;
      token.end = comma + 1;
      opened = field;
    }
    const value = opened ?? valueAt(token, codes, at, field);
    if (value === undefined || token.end > token.safeEnd) break;
    if (key) begin(frame, key, keyStart);
    else frame.countValue(field);
    if (!opened) reading.store(field, value);
    container.lastKey = key;
    container.hasItems = true;
    ({ start, end } = token);
  }
  leaveLane(token, start, end);
  return opened;
}

function skipSpaces(codes: Uint16Array, from: number): number {
  let at = from;
  while (codes[at] <= Char.Space && isSpace(codes[at])) at++;
  return at;
}

/** The key at an index, if it is a name of a field, written with no escape. */
function keyAt(
  token: Cursor,
  codes: Uint16Array,
  at: number,
  container: Container,
): KnownName<FieldPlan> | undefined {
  if (codes[at] !== Char.Quote) return undefined;
  const plan = container.frame.plan as MessagePlan;
  const previous = container.lastKey ?? plan.beforeKeys;
  const guess = previous.next;
  if (guess?.isAt(codes, at + 1) && codes[at + 1 + guess.spelling.length] === Char.Quote) {
    return guess;
  }
  token.end = at;
  scan(token);
  const text = token.text.slice(at + 1, token.end - 1);
  let key = plan.knownKeys.get(text);
  if (!key) {
    const field = plan.jsonField(text);
    const name = field && [field.jsonName, field.name].find((own) => own === text);
    // The lane compares a name with the raw text, so it takes none that may be written with an
    // escape.
    if (!field || !name || !/^[\w@$-]+$/.test(name)) return undefined;
    key = new KnownName(name, field);
    plan.knownKeys.set(name, key);
  }
  previous.next = key;
  return token.kind === "STRING" ? key : undefined;
}

/** Whether neither a field nor its oneof is set yet. */
function isFree(frame: Frame, { index, oneofIndex }: FieldPlan): boolean {
  return frame.setAt(index) < 0 && (oneofIndex === NO_INDEX || frame.setAt(oneofIndex) < 0);
}

function begin(frame: Frame, { name, field }: KnownName<FieldPlan>, start: number): void {
  frame.begin(name, start, field);
  frame.claim(field.index);
  if (field.oneofIndex !== NO_INDEX) frame.claim(field.oneofIndex);
}

/** Scans a scalar into the token, and gives its value if it plainly is one of the field. */
function valueAt(token: Cursor, codes: Uint16Array, at: number, field: FieldPlan): unknown {
  if (field.kind === Kind.Message) return undefined;
  const number = field.kind <= Kind.Double ? decimalAt(token, codes, at, field) : undefined;
  if (number !== undefined) return number;
  token.end = at;
  scan(token);
  const isString = token.kind === "STRING";
  switch (field.kind) {
    case Kind.String: {
      const text = isString ? contentOf(token) : undefined;
      return text && token.detail === Spelling.Suspect && LONE_SURROGATE.test(text)
        ? undefined
        : text;
    }
    case Kind.Bytes: {
      const bytes = json.literals.bytes(token);
      return isProblem(bytes) ? undefined : bytes;
    }
    case Kind.Bool:
      return json.literals.boolean(token);
    case Kind.Enum:
      return isString ? field.enum?.values.get(contentOf(token)) : undefined;
    case Kind.Float:
    case Kind.Double: {
      const isBare = token.kind === "INTEGER" || token.kind === "FLOAT";
      const float = isBare ? numberFor(field, token, numberOf(token)) : undefined;
      return Number.isFinite(float) ? float : undefined;
    }
    default: {
      const integer = wholeNumber(contentOf(token));
      return integer !== undefined && holds(field, integer) ? integer : undefined;
    }
  }
}

/** Adds up a number with no exponent as it scans. */
function decimalAt(
  token: Cursor,
  codes: Uint16Array,
  start: number,
  field: FieldPlan,
): number | undefined {
  const sign = codes[start] === Char.Minus ? -1 : 1;
  const first = sign < 0 ? start + 1 : start;
  const hasLeadingZero = codes[first] === Char.Zero && isDigit(codes[first + 1]);
  if (!isDigit(codes[first]) || hasLeadingZero) return undefined;
  const value = sign * sumDecimal(token, codes, first);
  const { end } = token;
  const next = codes[end];
  if (next !== Char.Comma && !isCloser(next) && !isSpace(next)) return undefined;
  if (codes[end - 1] === Char.Dot) return undefined;
  token.start = start;
  if (end - first <= SHORT_NUMBER) return numberFor(field, token, value);
  // Writers print up to 17 digits, which is too many to add up exactly. A 32-bit float is still
  // right if the sum rounds to the same one when it is nudged either way.
  const float = Math.fround(value * (1 + 1e-13));
  const isSure = end - first <= 2 * SHORT_NUMBER && float === Math.fround(value * (1 - 1e-13));
  return field.kind === Kind.Float && isSure ? float : undefined;
}
