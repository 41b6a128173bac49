// Numbers, which text format and JSON spell alike, and which are most of what many messages hold.
import { ScalarType } from "@bufbuild/protobuf";
import { Char } from "../../core/tokenizer/chars.js";
import { toFloat32 } from "../../core/tokenizer/float32.js";
import type { MessageCursor } from "./message-cursor.js";
import { Label, type Output } from "./output.js";
import { floatOf, int32At } from "./wire.js";

const POWERS_OF_TEN = Array.from({ length: 13 }, (_, power) => Number(`1e${power}`));
const SMALLEST_NORMAL_FLOAT = 2 ** -126;

/** With more bytes than this, a list is worth the making of a label. */
const LONG_LIST = 256;

/** How many numbers are made room for at once, and how many bytes each may touch. */
const BATCH = 256;
const LONGEST_NUMBER = 16;

/** The double that has the fewest digits and rounds to a float, such as 0.1 for 0.10000000149. */
export function shortestFloat(float: number): number {
  // Any decimal of up to six digits comes back from a normal float, so six also finds a shorter one.
  const fewest = Math.abs(float) < SMALLEST_NORMAL_FLOAT ? 1 : 6;
  for (let digits = fewest; digits <= 9 && float !== 0 && Number.isFinite(float); digits++) {
    const text = float.toPrecision(digits);
    const double = Number(text);
    // Readers that round twice, and those that round once, must both get the float back.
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

/** Writes the digits of `shortestFloat`, if the float is of a common size. Says whether it is. */
export function tryWriteFloat(output: Output, float: number): boolean {
  if (!isOfCommonSize(float)) return false;
  output.at = putFloat(output.reserve(LONGEST_NUMBER), output.at, float);
  return true;
}

function isOfCommonSize(float: number): boolean {
  return Math.abs(float) >= 1e-4 && Math.abs(float) < 1e6;
}

// A float times a power of ten up to 10^12 is exact, so nothing is rounded twice.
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

/** Puts a whole number below 2^31, with a point before its last `places` digits. Gives the end. */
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

/** Whether many more floats or plain integers come after the current value of a level. */
export function isInLongList({ field, at, limit }: MessageCursor): boolean {
  if (limit - at < LONG_LIST || field.enum) return false;
  const { scalar } = field;
  return scalar === ScalarType.FLOAT || scalar === ScalarType.INT32 || scalar === ScalarType.UINT32;
}

/**
 * Writes the rest of such a list, each value after a separator. The common ones are taken straight
 * from the bytes, in half the time, and `writeValue` writes the current one where it is not.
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

// These two stop before the first value that is not common. The decoder has checked the bytes.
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
