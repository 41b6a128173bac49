import type { Cursor } from "./dialect.js";

/**
 * Rounds the number in a token to 32 bits, given its nearest double. Rounding twice goes wrong
 * only when that double lies exactly between two floats; then the written digits decide.
 */
export function toFloat32(double: number, token: Pick<Cursor, "text" | "start" | "end">): number {
  // No tie between two floats needs more decimal digits than this.
  const mostDigits = 150;
  const rounded = Math.fround(double);
  if (rounded === double) return rounded;
  const size = Math.abs(double);
  const near = Math.min(Math.abs(rounded), 2 ** 128);
  const far = 2 * size - near;
  if (Math.fround(far) !== far || size >= 2 ** 128) return rounded;

  const [written = "", whole = "", fraction = "", exponent = 0] =
    /(?=\.?\d)(\d*)\.?(\d*)(?:e([+-]?\d+))?/i.exec(token.text.slice(token.start, token.end)) ?? [];
  if (Number(written) !== size) return rounded;
  const all = (whole + fraction).replace(/^0+/, "");
  // Of the digits past the last that can matter, it only counts whether any is not 0.
  const digits = all.slice(0, mostDigits) + (/[1-9]/.test(all.slice(mostDigits)) ? 1 : "");
  const power = Number(exponent) - fraction.length + all.length - digits.length;
  // Both sides are scaled to integers: every tie is a multiple of 2 ** -150.
  const exact = (BigInt(digits) << 150n) * 10n ** BigInt(Math.max(power, 0));
  const tie = BigInt(size * 2 ** 150) * 10n ** BigInt(Math.max(-power, 0));
  return exact !== tie && exact > tie === far > near ? Math.sign(double) * far : rounded;
}
