import { enumNameOf, IDENTIFIER, type NewValue, writeScalar } from "../textproto/values.js";

/** How a scalar is written. Enum values and booleans are identifiers. */
export function kindOf(text: string): "string" | "number" | "identifier" {
  if (/^["']/.test(text)) return "string";
  const last = /[\w.+-]*$/.exec(text.slice(-100))?.[0] ?? "";
  const isName = /^-?[A-Za-z_]\w*$/.test(last) && !/^-?(?:inf|infinity|nan)$/i.test(last);
  return isName ? "identifier" : "number";
}

/** The text of a scalar, in the manner of another that stands or stood in a place like its own. */
export function spellLike(value: NewValue, model = ""): string {
  const text = writeScalar(value);
  if (typeof value === "string" && IDENTIFIER.test(value) && kindOf(model) === "identifier")
    return value;
  if (text.startsWith('"')) return model.startsWith("'") ? singleQuoted(text) : text;
  if (typeof value === "boolean") return booleanLike(text, model);
  if (enumNameOf(value) !== undefined) return text;
  const size = model.replace(/^-/, "");
  const [, sign, digits] = /^(-?)(\d+)$/.exec(text) ?? [];
  if (digits && /^0(?:x[\da-f]+|[0-7]+)$/i.test(size))
    return sign + integerLike(BigInt(digits), size);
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

function booleanLike(text: string, model: string): string {
  if (/^(?:True|False)$/.test(model)) return text[0].toUpperCase() + text.slice(1);
  return text;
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
  if (isScientific)
    return value.toExponential().replace("e+", exponent.includes("+") ? "e+" : "e") + suffix;
  return text + (/[.e]/.test(text) || (suffix && !model.includes(".")) ? "" : ".0") + suffix;
}
