import type Long from "long";
import { quote } from "../../errors/printable.js";
import { encodeUtf8, LONE_SURROGATE } from "../../source/utf8.js";
import type { Scalar } from "../scalars.js";
import { checkName } from "./path.js";

const ENUM_NAME: unique symbol = /* @__PURE__ */ Symbol.for("lookingat.enumValue");

// Beside what the grammar needs: controls, and what would hide or reorder text in an editor.
const NEEDS_ESCAPE = /["\\\p{Cc}\u2028-\u202e\u2066-\u2069\ufeff]/gu;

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

/** How to break and indent the lines of a message. Without one it stays on a line. */
interface Layout {
  /** The line end and indentation of the line that the message starts on. */
  readonly newline: string;
  /** One more level of indentation. */
  readonly unit: string;
}

/** Marks a name to be written as an enum value, `FAST`, and not as a string, `"FAST"`. */
export function enumValue(name: string): EnumValue {
  if (!/^[A-Za-z_]\w*$/.test(name)) throw new TypeError(`${quote(name)} is not an enum name`);
  return { [ENUM_NAME]: name };
}

/** Whether a value is written as a message. */
export function isMessage(value: unknown): value is NewMessage {
  const isRecord = Object.prototype.toString.call(value) === "[object Object]";
  return isRecord && !(ENUM_NAME in (value as object)) && !("__isLong__" in (value as object));
}

/** The text of a value, with at most `depth` levels of messages. Anything else is a TypeError. */
export function write(value: NewValue, layout: Layout | undefined, depth: number): string {
  if (!isMessage(value)) return writeScalar(value);
  if (depth <= 0) throw new TypeError("the value is circular, or nests deeper than recursionLimit");
  const inner = layout && { ...layout, newline: layout.newline + layout.unit };
  const gap = inner?.newline ?? " ";
  let fields = "";
  for (const [name, held] of Object.entries(value)) {
    checkName(name);
    if (held === undefined) continue;
    const items: readonly NewValue[] = Array.isArray(held) ? held : [held];
    if (items.length === 0) fields += `${gap}${name}: []`;
    for (const item of items) fields += gap + headOf(name, item) + write(item, inner, depth - 1);
  }
  return fields ? `{${fields}${layout?.newline ?? " "}}` : "{}";
}

/** A field's name and what stands between it and this value. */
export function headOf(name: string, value: unknown): string {
  return isMessage(value) ? `${name} ` : `${name}: `;
}

function writeScalar(value: Exclude<NewValue, NewMessage>): string {
  if (typeof value === "string") return writeString(value);
  if (typeof value === "number") return writeNumber(value);
  if (typeof value === "bigint" || typeof value === "boolean") return `${value}`;
  if (typeof value === "object" && value !== null) {
    if (Object.prototype.toString.call(value) === "[object Uint8Array]") {
      return `"${escapeBytes(value as Uint8Array)}"`;
    }
    if (ENUM_NAME in value) return enumValue(value[ENUM_NAME])[ENUM_NAME];
    if ("__isLong__" in value) return `${BigInt(`${value}`)}`;
  }
  throw new TypeError(`${Object.prototype.toString.call(value)} cannot be written as a value`);
}

function writeNumber(value: number): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? "nan" : value > 0 ? "inf" : "-inf";
  if (Object.is(value, -0)) return "-0.0";
  // Its shortest digits, read as an integer, would be a different number.
  return Math.abs(value) > Number.MAX_SAFE_INTEGER ? value.toExponential() : `${value}`;
}

function writeString(text: string): string {
  if (LONE_SURROGATE.test(text)) throw new TypeError("a string with a lone surrogate is not text");
  return `"${text.replace(NEEDS_ESCAPE, (char) => escapeBytes(encodeUtf8(char)))}"`;
}

function escapeBytes(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => {
    const char = String.fromCharCode(byte);
    const short = 'nrt"\\'['\n\r\t"\\'.indexOf(char)];
    if (short) return `\\${short}`;
    return byte >= 0x20 && byte < 0x7f ? char : `\\${byte.toString(8).padStart(3, "0")}`;
  }).join("");
}
