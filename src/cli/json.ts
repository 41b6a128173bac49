import { hex } from "../errors/printable.js";
import { type Blocks, slicesOf } from "./blocks.js";

/** What JSON allows raw in a string, but a terminal would obey. */
const UNSAFE = /[\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g;

/** Deeper levels are indented no further, which keeps the output's size linear. */
const DEEPEST_INDENT = 200;

/** Writes JSON a piece at a time, so that neither its size nor its depth is limited. */
export class JsonLayout {
  readonly #out: Blocks;
  readonly #unit: string;
  #depth = 0;
  #isEmpty = true;

  /** `unit` is one level of indentation. With none, all is on one line. */
  constructor(out: Blocks, unit = "  ") {
    this.#out = out;
    this.#unit = unit;
  }

  open(bracket: "{" | "["): void {
    this.#out.add(bracket);
    this.#depth++;
    this.#isEmpty = true;
  }

  /** Starts the next item of an array, or with a key the next member of an object. */
  next(key?: string): void {
    this.#out.add((this.#isEmpty ? "" : ",") + this.#newline());
    this.#isEmpty = false;
    if (key === undefined) return;
    this.scalar(key);
    this.#out.add(this.#unit ? ": " : ":");
  }

  close(bracket: "}" | "]"): void {
    this.#depth--;
    this.#out.add((this.#isEmpty ? "" : this.#newline()) + bracket);
    this.#isEmpty = false;
  }

  /** Writes a scalar. As in ProtoJSON, bytes are base64, and big or non-finite numbers strings. */
  scalar(value: unknown): void {
    if (typeof value !== "string" && !(value instanceof Uint8Array)) {
      this.#out.add(numberJson(value));
      return;
    }
    this.#out.add('"');
    for (const slice of slicesOf(value)) {
      this.#out.add(
        typeof slice === "string" ? escaped(slice) : Buffer.from(slice).toString("base64"),
      );
    }
    this.#out.add('"');
  }

  /** Writes any plain value. Bytes are an object, so that they cannot be taken for text. */
  value(root: unknown): void {
    const open: { keys: string[] | undefined; values: unknown[]; done: number }[] = [];
    for (let value = root; ; ) {
      if (value instanceof Date) this.scalar(value.toISOString());
      else if (value instanceof Uint8Array) {
        // No field can have this key.
        this.#out.add('{ "$bytes": ');
        this.scalar(value);
        this.#out.add(" }");
      } else if (typeof value === "object" && value !== null) {
        const keys = Array.isArray(value) ? undefined : Object.keys(value);
        open.push({ keys, values: Array.isArray(value) ? value : Object.values(value), done: 0 });
        this.open(keys ? "{" : "[");
      } else this.scalar(value);

      let level = open.at(-1);
      for (; level && level.done === level.values.length; level = open.at(-1)) {
        this.close(open.pop()?.keys ? "}" : "]");
      }
      if (!level) return;
      this.next(level.keys?.[level.done]);
      value = level.values[level.done++];
    }
  }

  #newline(): string {
    return this.#unit && `\n${this.#unit.repeat(Math.min(this.#depth, DEEPEST_INDENT))}`;
  }
}

/** Writes a plain value as a JSON document. */
export function writeJson(value: unknown, out: Blocks): void {
  new JsonLayout(out).value(value);
  out.add("\n");
}

function escaped(text: string): string {
  if (/^[ !#-[\]-~]*$/.test(text)) return text;
  const json = JSON.stringify(text).slice(1, -1);
  return json.replace(UNSAFE, (char) => `\\u${hex(char.charCodeAt(0), 4)}`);
}

function numberJson(value: unknown): string {
  if (typeof value === "bigint" || (typeof value === "number" && !Number.isFinite(value))) {
    return `"${value}"`;
  }
  // Written in full, such a double would pass for an exact integer.
  if (typeof value === "number" && Math.abs(value) >= 2 ** 53) return value.toExponential();
  return Object.is(value, -0) ? "-0" : `${value ?? null}`;
}
