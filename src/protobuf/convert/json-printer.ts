// JSON that is written a piece at a time, so that neither its size nor its depth is limited.
import { hex } from "../../core/errors/printable.js";

/** Takes text, a piece at a time. */
export type Write = (piece: string) => void;

/**
 * Long strings and bytes are written in slices of this length. It is a multiple of 3, so that
 * base64 needs no padding between slices, and few enough bytes to pass as the arguments of one
 * call.
 */
const LONGEST_SLICE = 3 << 12;

/**
 * Characters that JSON allows unescaped in a string, but that a terminal would take as controls.
 */
const UNSAFE = /[\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g;

/** Deeper levels are indented no further, which keeps the output's size linear. */
const DEEPEST_INDENT = 200;

/**
 * Cuts a long string or long bytes into slices, to escape one at a time. It never splits a
 * surrogate pair.
 */
function slicesOf<Whole extends string | Uint8Array>(whole: Whole): Whole[] {
  if (whole.length <= LONGEST_SLICE) return [whole];
  const slices: Whole[] = [];
  for (let start = 0, end = 0; start < whole.length; start = end) {
    end = start + LONGEST_SLICE;
    if (typeof whole === "string" && (whole.codePointAt(end - 1) ?? 0) > 0xffff) end++;
    const slice = typeof whole === "string" ? whole.slice(start, end) : whole.subarray(start, end);
    slices.push(slice as Whole);
  }
  return slices;
}

/** Writes the syntax of JSON: brackets, commas, indentation and scalars. */
export class JsonPrinter {
  readonly #write: Write;
  readonly #unit: string;
  /** A line end and the indentation after it, by depth. */
  readonly #newlines: string[] = [];
  #depth = 0;
  #isEmpty = true;

  /**
   * `unit` is the spaces for one level of indentation. If it is "", everything is written on one
   * line.
   */
  constructor(write: Write, unit = "  ") {
    this.#write = write;
    this.#unit = unit;
  }

  open(bracket: "{" | "["): void {
    this.#write(bracket);
    this.#depth++;
    this.#isEmpty = true;
  }

  /** Starts the next item of an array, or with a key the next member of an object. */
  next(key?: string): void {
    if (!this.#isEmpty) this.#write(",");
    this.#write(this.newline());
    this.#isEmpty = false;
    if (key === undefined) return;
    this.scalar(key);
    this.#write(this.#unit ? ": " : ":");
  }

  close(bracket: "}" | "]"): void {
    this.#depth--;
    if (!this.#isEmpty) this.#write(this.newline());
    this.#write(bracket);
    this.#isEmpty = false;
  }

  /** Writes a scalar. As in ProtoJSON, bytes are base64, and big or non-finite numbers strings. */
  scalar(value: unknown): void {
    if (typeof value !== "string" && !(value instanceof Uint8Array)) {
      this.#write(numberJson(value));
      return;
    }
    this.#write('"');
    for (const slice of slicesOf(value)) {
      this.#write(typeof slice === "string" ? escaped(slice) : base64(slice));
    }
    this.#write('"');
  }

  /** The line end and the indentation for the current depth, or "" if everything is on one line. */
  newline(): string {
    const depth = Math.min(this.#depth, DEEPEST_INDENT);
    this.#newlines[depth] ??= this.#unit && `\n${this.#unit.repeat(depth)}`;
    return this.#newlines[depth];
  }
}

/** A text with JSON's escapes, but without the quotes around it. */
export function escaped(text: string): string {
  if (/^[ !#-[\]-~]*$/.test(text)) return text;
  const json = JSON.stringify(text).slice(1, -1);
  return json.replace(UNSAFE, (char) => `\\u${hex(char.charCodeAt(0), 4)}`);
}

function base64(bytes: Uint8Array): string {
  // `String.fromCharCode(...bytes)` would use the array's iterator, which is several times slower.
  return btoa(Reflect.apply(String.fromCharCode, undefined, bytes));
}

function numberJson(value: unknown): string {
  if (typeof value === "bigint" || (typeof value === "number" && !Number.isFinite(value))) {
    return `"${value}"`;
  }
  // From 2^53 on, a double is no exact integer, so it is written as `1e+20` and not with all its
  // digits.
  if (typeof value === "number" && Math.abs(value) >= 2 ** 53) return value.toExponential();
  return Object.is(value, -0) ? "-0" : `${value ?? null}`;
}
