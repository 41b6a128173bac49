// The values that go into a document and come out of it, and how they are compared.
import { decodeUtf8, findInvalidUtf8 } from "../../core/source/utf8.js";
import { type ParseOptions, parse, type Value } from "../text/parse.js";
import {
  allOf,
  DEEPEST_VALUE,
  enumNameOf,
  fieldsIn,
  isBytes,
  isMessage,
  type NewMessage,
  type NewValue,
} from "../text/stringify.js";
import { type Entry, print } from "./tree.js";

/**
 * The text of a value as a user has typed it, to be written unchanged. It must be one valid value.
 */
export class Verbatim {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }

  // This tag keeps `isMessage` from taking a `Verbatim` for a message.
  get [Symbol.toStringTag](): string {
    return "Verbatim";
  }
}

/** One value to put into a document. */
export type Given = NewValue | Verbatim;

/** Whether a value is a message, given either as an object or as `Verbatim` text. */
export function givesMessage(value: Given): boolean {
  return value instanceof Verbatim ? /^[{<]/.test(value.text) : isMessage(value);
}

const NO_LIMITS = { recursionLimit: Infinity, maxIntegerDigits: Infinity };

/**
 * The value of an entry, as `parse` gives it. No limits apply here, since the text was checked when
 * it entered the document.
 */
export function readValue({ value }: Pick<Entry, "value">, lineEnd: string): Value {
  const text = print(value);
  if (/^"[^"\\]*"$/.test(text)) return text.slice(1, -1);
  // The line end tells the parser whether comments in this text end at LF or at CR.
  return parse(`value:${lineEnd}${text}`, NO_LIMITS satisfies ParseOptions).value;
}

/** A given value as plain data. */
export function plainValue(value: Given): NewValue {
  return value instanceof Verbatim ? (readValue({ value: value.text }, "\n") as NewValue) : value;
}

/**
 * A text that is the same for equal values, however they are spelt or held. The enum value `A` has
 * the same key as the string `"A"`, and the field `a: 1` has the same key as `a: [1]`.
 */
export function keyOf(value: NewValue, depth = 0): string {
  // Only a value from the file can be this deep, as `checkValue` refuses such a new value. The two
  // cannot be equal, so the deeper levels need no key.
  if (depth > DEEPEST_VALUE) return "...";
  if (isMessage(value)) return `{${fieldKeysOf(value, depth).sort()}}`;
  if (isBytes(value)) return findInvalidUtf8(value) < 0 ? keyOf(decodeUtf8(value)) : `<${value}>`;
  const text = typeof value === "string" ? value : enumNameOf(value);
  if (text !== undefined) return JSON.stringify(text);
  if (Object.is(value, -0)) return "-0";
  return `${Number.isInteger(value) ? BigInt(value as number) : value}`;
}

/** The key of the value of an entry that is no list. */
export function keyOfEntry(entry: Entry, lineEnd: string): string {
  return keyOf(readValue(entry, lineEnd) as NewValue);
}

/** For each field of a message, a key that is made of its name and all its values. */
export function fieldKeysOf(message: NewMessage, depth = 0): string[] {
  return fieldsIn(message).map(
    ([name, values]) => `${name}:[${allOf(values).map((value) => keyOf(value, depth + 1))}]`,
  );
}
