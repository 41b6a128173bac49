// How a file writes its fields and scalars, so that new ones can be written alike.
import { enumNameOf, IDENTIFIER, type NewValue, writeScalar } from "../text/stringify.js";
import { type Block, type Entry, messageIn, ownersOf, valuesIn } from "./tree.js";

/** How the file writes the fields at one path, such as `layer.name` in every `layer`. */
interface FieldStyle {
  /**
   * The text of one of their scalars. A string is preferred to an identifier, and that to a number,
   * since a single quoted value shows that the field is not an enum.
   */
  scalar?: string;
  /** The first of these fields that holds a message. */
  message?: Entry;
  readonly inner: Map<string, FieldStyle>;
}

const RANK = { number: 0, identifier: 1, string: 2 };

/**
 * How a file wrote its fields before its first edit. With no schema, this is the only way to tell a
 * string from an enum value: if other layers have `type: CONV`, a new layer's `"POOL"` is written
 * as `type: POOL`.
 */
export class FileStyle {
  /** The first field of the file that holds a message. */
  firstMessage: Entry | undefined = undefined;
  readonly #top: FieldStyle = { inner: new Map() };
  /** Each pair of a field's name and an identifier that it holds anywhere, such as "type CONV". */
  readonly #identifiers = new Set<string>();

  constructor(root: Block) {
    const queue: [Block, FieldStyle][] = [[root, this.#top]];
    for (const [block, { inner }] of queue) {
      for (const field of block.entries) {
        const style: FieldStyle = inner.get(field.name) ?? { inner: new Map() };
        inner.set(field.name, style);
        if (messageIn(field)) style.message ??= field;
        this.firstMessage ??= style.message;
        for (const { value } of valuesIn(field)) {
          if (typeof value === "string") this.#note(style, field.name, value);
          else queue.push([value, style]);
        }
      }
    }
  }

  /** The text of an existing scalar whose spelling a new value of the field `name` should copy. */
  scalarFor(block: Block, name: string, value: unknown): string | undefined {
    const isKnown = typeof value === "string" && this.#identifiers.has(`${name} ${value}`);
    return this.#at(block, name)?.scalar ?? (isKnown ? value : undefined);
  }

  /** An existing field whose layout a new message in the field `name` should copy. */
  messageFor(block: Block, name: string): Entry | undefined {
    return this.#at(block, name)?.message;
  }

  #note(style: FieldStyle, name: string, text: string): void {
    if (/^[A-Za-z_]/.test(text)) this.#identifiers.add(`${name} ${text}`);
    const replaces = style.scalar === undefined || RANK[kindOf(text)] > RANK[kindOf(style.scalar)];
    if (replaces) style.scalar = text;
  }

  #at(block: Block, name: string): FieldStyle | undefined {
    let style: FieldStyle | undefined = this.#top;
    for (const owner of ownersOf(block)) style = style?.inner.get(owner.name);
    return style?.inner.get(name);
  }
}

/** How a scalar is written. Enum values and booleans are identifiers. */
export function kindOf(text: string): "string" | "number" | "identifier" {
  if (/^["']/.test(text)) return "string";
  const last = /[\w.+-]*$/.exec(text.slice(-100))?.[0] ?? "";
  const isName = /^-?[A-Za-z_]\w*$/.test(last) && !/^-?(?:inf|infinity|nan)$/i.test(last);
  return isName ? "identifier" : "number";
}

/**
 * The text of a scalar, spelt in the manner of `model`, which is the text of another scalar. For
 * example, 171 is written as `0xAB` if the model is `0xFF`.
 */
export function spellLike(value: NewValue, model = ""): string {
  const text = writeScalar(value);
  if (typeof value === "string" && IDENTIFIER.test(value) && kindOf(model) === "identifier") {
    return value;
  }
  if (text.startsWith('"')) return model.startsWith("'") ? singleQuoted(text) : text;
  if (typeof value === "boolean") {
    return /^(?:True|False)$/.test(model) ? text[0].toUpperCase() + text.slice(1) : text;
  }
  if (enumNameOf(value) !== undefined) return text;
  const size = model.replace(/^-/, "");
  const [, sign, digits] = /^(-?)(\d+)$/.exec(text) ?? [];
  if (digits && /^0(?:x[\da-f]+|[0-7]+)$/i.test(size)) {
    return sign + integerLike(BigInt(digits), size);
  }
  const isFloat = /^[\d.]+(?:e[+-]?\d+)?f?$/i.test(size) && /\D/.test(size);
  return isFloat && typeof value === "number" && Number.isFinite(value)
    ? floatLike(value, text, size)
    : text;
}

function singleQuoted(text: string): string {
  const body = text
    .slice(1, -1)
    .replace(/\\.|'/g, (part) => (part === "'" ? "\\'" : part === '\\"' ? '"' : part));
  return `'${body}'`;
}

function integerLike(size: bigint, model: string): string {
  const prefix = /^0x/i.test(model) ? model.slice(0, 2) : "0";
  const old = model.slice(prefix.length);
  const digits = size
    .toString(prefix === "0" ? 8 : 16)
    .padStart(old.startsWith("0") ? old.length : 0, "0");
  return prefix + (/[A-F]/.test(old) ? digits.toUpperCase() : digits);
}

function floatLike(value: number, text: string, model: string): string {
  const [, exponent, suffix] = /(e[+-]?\d+)?(f?)$/i.exec(model.slice(-40)) ?? [];
  const isScientific =
    exponent && (Math.abs(value) < 0.01 || Math.abs(value) >= 1000) && value !== 0;
  if (isScientific) {
    return value.toExponential().replace("e+", exponent.includes("+") ? "e+" : "e") + suffix;
  }
  return text + (/[.e]/.test(text) || (suffix && !model.includes(".")) ? "" : ".0") + suffix;
}
