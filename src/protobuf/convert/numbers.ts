// Writes numbers, which text format and JSON spell alike. Many large messages, such as tensors,
// hold little else, so the usual cases go straight into the output's bytes with no string between.
import { ScalarType } from "@bufbuild/protobuf";
import { Char } from "../../core/tokenizer/chars.js";
import { toFloat32 } from "../../core/tokenizer/float32.js";
import type { MessageCursor } from "./message-cursor.js";
import { Label, type Output } from "./output.js";
import { floatOf, int32At } from "./wire.js";

const POWERS_OF_TEN = Array.from({ length: 13 }, (_, power) => Number(`1e${power}`));
const SMALLEST_NORMAL_FLOAT = 2 ** -126;

/**
 * A list with this many bytes left takes the fast path, which first has to make a `Label` of its
 * separator.
 */
const LONG_LIST = 256;

/** The fast path reserves room in the output for this many numbers at a time. */
const BATCH = 256;
/** The most bytes that `putFloat` or `putDecimal` may write for one number. */
const LONGEST_NUMBER = 16;

/** The double that has the fewest digits and rounds to a float, such as 0.1 for 0.10000000149. */
export function shortestFloat(float: number): number {
  // A float keeps six digits of any decimal, so there is no need to try fewer: 0.1 is found as
  // "0.100000". Subnormal floats have less precision, and start at one digit.
  const fewest = Math.abs(float) < SMALLEST_NORMAL_FLOAT ? 1 : 6;
  for (let digits = fewest; digits <= 9 && float !== 0 && Number.isFinite(float); digits++) {
    const text = float.toPrecision(digits);
    const double = Number(text);
    // Some readers round the decimal to a double and that to a float, and others straight to a
    // float. The two can differ, and both must get this float back.
    if (
      Math.fround(double) === float &&
      toFloat32(double, { text, start: 0, end: text.length }) === float
    ) {
      return double;
    }
  }
  return float;
}

/** Writes an integer. */
export function writeInteger(output: Output, value: number | bigint): void {
  if (typeof value === "bigint" || value < 0 || value >= 2 ** 31) output.write(`${value}`);
  else output.at = putDecimal(output.reserve(LONGEST_NUMBER), output.at, value, 0);
}

/**
 * Writes the same digits as `shortestFloat`, but faster, for a float from 0.0001 up to a million.
 * For any other it writes nothing and returns false.
 */
export function tryWriteFloat(output: Output, float: number): boolean {
  if (!isOfCommonSize(float)) return false;
  output.at = putFloat(output.reserve(LONGEST_NUMBER), output.at, float);
  return true;
}

function isOfCommonSize(float: number): boolean {
  return Math.abs(float) >= 1e-4 && Math.abs(float) < 1e6;
}

/**
 * Puts a float at an offset with the fewest digits that give it back, and returns the end. It
 * starts with six digits and adds more as needed. A float times a power of ten up to 10^12 is exact
 * as a double, so the only rounding is that to a whole number.
 */
function putFloat(view: DataView, to: number, float: number): number {
  const size = Math.abs(float);
  let places = 0;
  while (size * POWERS_OF_TEN[places] < 1e5) places++;
  let digits: number;
  for (; ; places++) {
    digits = (size * POWERS_OF_TEN[places] + 0.5) | 0;
    if (Math.fround(digits / POWERS_OF_TEN[places]) === size) break;
  }
  for (; places > 0 && digits % 10 === 0; places--) digits = (digits / 10) | 0;
  view.setUint8(to, Char.Minus);
  return putDecimal(view, to + Number(float < 0), digits, places);
}

/**
 * Puts a whole number below 2^31 at an offset, with a point before its last `places` digits: 1234
 * with two places is "12.34". Returns the offset after it.
 */
function putDecimal(view: DataView, to: number, digits: number, places: number): number {
  let count = places + 1;
  while (count < 10 && digits >= POWERS_OF_TEN[count]) count++;
  const end = to + count + Math.sign(places);
  let rest = digits | 0;
  let at = end;
  do {
    const tens = (rest / 10) | 0;
    view.setUint8(--at, Char.Zero + rest - 10 * tens);
    if (end - at === places) view.setUint8(--at, Char.Dot);
    rest = tens;
  } while (at > to);
  return end;
}

/**
 * Whether the cursor is in a list of floats, int32 or uint32 values with enough left for
 * `writeLongList`.
 */
export function isInLongList({ field, at, limit }: MessageCursor): boolean {
  if (limit - at < LONG_LIST || field.enum) return false;
  const { scalar } = field;
  return scalar === ScalarType.FLOAT || scalar === ScalarType.INT32 || scalar === ScalarType.UINT32;
}

/**
 * Writes the values after the current one in a list for which `isInLongList` holds, each after a
 * separator. It reads most of them straight from the bytes, which takes half the time. For an
 * unusual one, such as 1e30 or a negative integer, it moves the cursor there and calls
 * `writeValue`.
 */
export function writeLongList(
  cursor: MessageCursor,
  output: Output,
  separator: string,
  writeValue: () => void,
): void {
  const label = new Label(separator);
  const writeBatch = cursor.field.scalar === ScalarType.FLOAT ? writeFloats : writeIntegers;
  for (;;) {
    writeBatch(cursor, output, label);
    if (!cursor.nextInRun()) return;
    output.label(label);
    writeValue();
  }
}

/**
 * Writes up to `BATCH` floats, and stops before one that is very small or very large. It checks no
 * bounds, since the decoder has read these bytes before. In a list that is not packed, it skips the
 * tag before each value.
 */
function writeFloats(cursor: MessageCursor, output: Output, separator: Label): void {
  const { bytes, limit, run } = cursor;
  const view = output.reserve(BATCH * (separator.length + LONGEST_NUMBER));
  for (let i = 0, { at } = cursor; i < BATCH && at < limit; i++) {
    if (!run.tag) while (bytes[at++] >= 0x80);
    const float = floatOf(int32At(bytes, at));
    if (!isOfCommonSize(float)) return;
    cursor.at = at += 4;
    output.at = putFloat(view, separator.put(view, output.at), float);
  }
}

/**
 * Like `writeFloats`, for varints. It stops before one of more than four bytes, such as a negative
 * number.
 */
function writeIntegers(cursor: MessageCursor, output: Output, separator: Label): void {
  const { bytes, limit, run } = cursor;
  const view = output.reserve(BATCH * (separator.length + LONGEST_NUMBER));
  for (let i = 0, { at } = cursor; i < BATCH && at < limit; i++) {
    if (!run.tag) while (bytes[at++] >= 0x80);
    let value = 0;
    for (let shift = 0, byte = 0x80; byte >= 0x80; shift += 7) {
      if (shift === 28) return;
      byte = bytes[at++];
      value |= (byte & 0x7f) << shift;
    }
    cursor.at = at;
    output.at = putDecimal(view, separator.put(view, output.at), value, 0);
  }
}
