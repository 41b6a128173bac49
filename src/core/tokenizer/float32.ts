import type { Cursor } from "./dialect.js";

/**
 * Rounds the number in a token to a 32-bit float, given the double that is nearest to it. Rounding
 * that double again is right unless it lies exactly halfway between two floats (a tie). The written
 * number may then be a little above or below the tie, so its digits decide.
 */
export function toFloat32(double: number, token: Pick<Cursor, "text" | "start" | "end">): number {
  // A number that is halfway between two floats has at most this many significant digits.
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
  // The digits after the first `mostDigits` are replaced by one "1" if any of them is not 0. That
  // is enough to tell a number just above the tie from the tie itself.
  const digits = all.slice(0, mostDigits) + (/[1-9]/.test(all.slice(mostDigits)) ? 1 : "");
  const power = Number(exponent) - fraction.length + all.length - digits.length;
  // To compare the written number with the tie exactly, both are scaled up to integers. Every tie
  // is a multiple of 2 ** -150.
  const exact = (BigInt(digits) << 150n) * 10n ** BigInt(Math.max(power, 0));
  const tie = BigInt(size * 2 ** 150) * 10n ** BigInt(Math.max(-power, 0));
  return exact !== tie && exact > tie === far > near ? Math.sign(double) * far : rounded;
}
