// Writing text format: the values that can be written, how a scalar is spelt, and `stringify`.

import type Long from "long";
import { quote } from "../../core/errors/printable.js";
import { encodeUtf8, LONE_SURROGATE } from "../../core/source/utf8.js";
import { RECURSION_LIMIT } from "../../core/tokenizer/types.js";
import type { ReadOptions } from "./options.js";
import { isBracketedName, type Scalar } from "./terminals.js";

const ENUM_NAME: unique symbol = /* @__PURE__ */ Symbol.for("lookingat.enumValue");

/**
 * The characters that are escaped: those that a string literal cannot hold, and those that a
 * terminal or an editor would obey or hide. The two zero-width joiners are not, since scripts and
 * emoji need them.
 */
const NEEDS_ESCAPE = /(?![\u200c\u200d])[\p{Cc}\p{Cf}\u2028\u2029"\\]/gu;

const PLAIN_ASCII = /^[ !#-[\]-~]*$/;

/** How each byte is written in a string literal. */
const BYTES = /* @__PURE__ */ Array.from({ length: 256 }, (_, byte) => {
  const char = String.fromCharCode(byte);
  const short = 'nrt"\\'['\n\r\t"\\'.indexOf(char)];
  return PLAIN_ASCII.test(char) ? char : `\\${short ?? byte.toString(8).padStart(3, "0")}`;
});

/** A name that is written without quotes. `enumValue` makes one. */
export interface EnumValue {
  readonly [ENUM_NAME]: string;
}

/** One value to write into a document. */
export type NewValue = Scalar | Long | EnumValue | NewMessage;

/** A message to write. An array repeats its field, and `undefined` leaves it out. */
export interface NewMessage {
  readonly [name: string]: NewValue | readonly NewValue[] | undefined;
}

/** What a field can be given: one value, or all of them. */
type NewValues = NewValue | readonly NewValue[];

/** Matches a name that needs no quotes. */
export const IDENTIFIER = /^[A-Za-z_]\w*$/;

/** The writers recurse, so this bounds a value even if `recursionLimit` is higher. */
export const DEEPEST_VALUE = 1000;

/** Marks a name to be written as an enum value, `FAST`, and not as a string, `"FAST"`. */
export function enumValue(name: string): EnumValue {
  if (!IDENTIFIER.test(name)) throw new TypeError(`${quote(name)} is not an enum name`);
  return { [ENUM_NAME]: name };
}

/** The name of an enum value, or `undefined` for any other value. */
export function enumNameOf(value: unknown): string | undefined {
  const name = (value as Partial<EnumValue> | null)?.[ENUM_NAME];
  return name === undefined ? undefined : enumValue(name)[ENUM_NAME];
}

/** Whether a value is written as a message. */
export function isMessage(value: unknown): value is NewMessage {
  const isRecord = Object.prototype.toString.call(value) === "[object Object]";
  return isRecord && !(ENUM_NAME in (value as object)) && !isLong(value);
}

/**
 * Whether a value is a `Long` of any copy of that package, which all have `__isLong__` on their
 * prototype. An own property of that name is a message's field.
 */
function isLong(value: unknown): boolean {
  return "__isLong__" in Object(value) && !Object.hasOwn(value as object, "__isLong__");
}

/** Whether a value is bytes, of any realm. */
export function isBytes(value: unknown): value is Uint8Array {
  return Object.prototype.toString.call(value) === "[object Uint8Array]";
}

/** The values that a field is given, as an array. */
export function allOf(values: NewValues): readonly NewValue[] {
  return Array.isArray(values) ? values : [values as NewValue];
}

/** The fields of a message that are not left out. */
export function fieldsIn(message: NewMessage): [name: string, values: NewValues][] {
  return Object.entries(message).filter(
    (field): field is [string, NewValues] => field[1] !== undefined,
  );
}

/** Throws a TypeError unless a text is a field name, so that it cannot add other text to a file. */
export function checkName(name: string): void {
  const [, inner] = /^\[(.*)\]$/.exec(name) ?? [];
  const isPlain = IDENTIFIER.test(name) || /^(?:0|[1-9]\d*)$/.test(name);
  const isName =
    typeof name === "string" && (inner === undefined ? isPlain : isBracketedName(inner));
  if (!isName) throw new TypeError(`${quote(`${name}`)} is not a field name`);
}

/** Throws a TypeError unless a value can be written with at most `depth` levels of messages. */
export function checkValue(value: NewValue, depth: number): void {
  if (!isMessage(value)) return void writeScalar(value);
  if (depth <= 0) throw new TypeError("the value is circular, or nests deeper than recursionLimit");
  for (const name of Object.keys(value)) checkName(name);
  for (const [, values] of fieldsIn(value)) {
    for (const item of allOf(values)) checkValue(item, Math.min(depth, DEEPEST_VALUE) - 1);
  }
}

/** The usual spelling of a scalar. Anything else is a TypeError. */
export function writeScalar(value: NewValue): string {
  if (typeof value === "string" && LONE_SURROGATE.test(value)) {
    throw new TypeError("a string with a lone surrogate is not text");
  }
  if (typeof value === "number") return writeNumber(value);
  if (typeof value === "bigint" || typeof value === "boolean") return `${value}`;
  if (typeof value === "string" || isBytes(value)) return `"${escaped(value)}"`;
  if (isLong(value)) return `${BigInt(`${value}`)}`;
  const name = enumNameOf(value);
  if (name !== undefined) return name;
  throw new TypeError(`${Object.prototype.toString.call(value)} cannot be written as a value`);
}

function writeNumber(value: number): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? "nan" : value > 0 ? "inf" : "-inf";
  // Written as `-0`, it would be read as the integer 0.
  if (Object.is(value, -0)) return "-0.0";
  // JavaScript prints 2 ** 60 as 1152921504606847000, which is another number if it is read as an
  // integer. With an exponent, it is read as a float.
  return Math.abs(value) > Number.MAX_SAFE_INTEGER ? value.toExponential() : `${value}`;
}

/** The inside of a string literal. Text stays readable, and bytes past ASCII are octal. */
export function escaped(value: string | Uint8Array): string {
  if (typeof value === "string") {
    if (PLAIN_ASCII.test(value)) return value;
    return value.replace(NEEDS_ESCAPE, (char) =>
      char < "\x80" ? BYTES[char.charCodeAt(0)] : escaped(encodeUtf8(char)),
    );
  }
  let text = "";
  for (const byte of value) text += BYTES[byte];
  return text;
}

/** The options of `stringify`. */
export interface StringifyOptions extends Pick<ReadOptions, "recursionLimit"> {
  /**
   * Which arrays are written as `[a, b]` and not as a field that repeats. `"needed"`, the default,
   * is those of one value, which `parse` would not give back as an array. `"scalars"` adds all
   * arrays of scalars. An empty array is always `[]`.
   */
  lists?: "needed" | "scalars" | "never" | undefined;
}

/** Writes a message as text format, in the layout of `format`. Anything else is a TypeError. */
export function stringify(message: NewMessage, options: StringifyOptions = {}): string {
  const { lists = "needed", recursionLimit = RECURSION_LIMIT } = options;
  if (!isMessage(message)) throw new TypeError("the top level of text format is a message");
  if (!["needed", "scalars", "never"].includes(lists)) {
    throw new TypeError('lists must be "needed", "scalars" or "never"');
  }
  checkValue(message, recursionLimit + 1);

  function isList(values: readonly NewValue[]): boolean {
    if (values.length === 0 || lists === "never") return values.length === 0;
    return values.length === 1 || (lists === "scalars" && !values.some(isMessage));
  }

  function writeValue(value: NewValue, indent: string): string {
    if (!isMessage(value)) return writeScalar(value);
    const fields = writeFields(value, `${indent}  `);
    return fields ? `{\n${fields}${indent}}` : "{}";
  }

  function writeList(values: readonly NewValue[], indent: string): string {
    if (!values.some(isMessage)) return `[${values.map(writeScalar).join(", ")}]`;
    return `[\n${indent}  ${writeValue(values[0], `${indent}  `)}\n${indent}]`;
  }

  function writeFields(fields: NewMessage, indent: string): string {
    let text = "";
    for (const [name, values] of fieldsIn(fields)) {
      const asList = Array.isArray(values) && isList(values);
      if (asList) text += `${indent}${name}: ${writeList(values, indent)}\n`;
      for (const value of asList ? [] : allOf(values)) {
        text += `${indent}${name}${isMessage(value) ? "" : ":"} ${writeValue(value, indent)}\n`;
      }
    }
    return text;
  }

  return writeFields(message, "");
}
