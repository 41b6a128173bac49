// The well-known types that JSON writes as a string: Timestamp, Duration and FieldMask. A value
// whose string would not read back as the same value is an error.
import { ScalarType } from "@bufbuild/protobuf";
import { quote } from "../../core/errors/printable.js";
import { Form, partsOf, type StringForm } from "../message/json/well-known.js";
import { UNKNOWN } from "./compiled-types.js";
import type { MessageCursor } from "./message-cursor.js";
import { ConvertError } from "./wire.js";

const MOST_NANOS = 999_999_999;

/** The ranges that timestamp.proto and duration.proto give. */
const SECONDS = {
  Timestamp: [-62_135_596_800, 253_402_300_799],
  Duration: [-315_576_000_000, 315_576_000_000],
};

/**
 * The string for a Timestamp, a Duration or a FieldMask. It moves the cursor past the message's
 * fields.
 */
export function stringOf(form: StringForm, cursor: MessageCursor): string {
  const paths: string[] = [];
  let seconds: number | bigint = 0;
  let nanos = 0;
  while (cursor.next() && cursor.field !== UNKNOWN) {
    if (form === Form.FieldMask) paths.push(camelCasePath(cursor.text()));
    else if (cursor.number === 1) seconds = cursor.integer(ScalarType.INT64);
    else nanos = cursor.low;
  }
  if (form === Form.FieldMask) return paths.join(",");
  return form === Form.Timestamp ? timestamp(seconds, nanos) : duration(seconds, nanos);
}

function timestamp(seconds: number | bigint, nanos: number): string {
  checkRange("seconds of a Timestamp", seconds, SECONDS.Timestamp);
  checkRange("nanos of a Timestamp", nanos, [0, MOST_NANOS]);
  return `${new Date(1000 * Number(seconds)).toISOString().slice(0, 19)}${fraction(nanos)}Z`;
}

function duration(seconds: number | bigint, nanos: number): string {
  checkRange("seconds of a Duration", seconds, SECONDS.Duration);
  checkRange("nanos of a Duration", nanos, [-MOST_NANOS, MOST_NANOS]);
  if (Number(seconds) * nanos < 0) {
    throw new ConvertError(`a Duration's seconds (${seconds}) and nanos (${nanos}) differ in sign`);
  }
  const sign = seconds < 0 || nanos < 0 ? "-" : "";
  return `${sign}${Math.abs(Number(seconds))}${fraction(Math.abs(nanos))}s`;
}

/**
 * The fraction of a second, with three, six or nine digits, such as ".250". It is "" for no
 * nanoseconds.
 */
function fraction(nanos: number): string {
  return nanos === 0 ? "" : `.${`${nanos}`.padStart(9, "0").replace(/(?:000)+$/, "")}`;
}

function checkRange(what: string, value: number | bigint, [min, max]: readonly number[]): void {
  if (value >= min && value <= max) return;
  throw new ConvertError(`the ${what} must be from ${min} to ${max}, not ${value}`);
}

function camelCasePath(path: string): string {
  const text = path.replace(/_([a-z])/g, (_, letter: string) => letter.toUpperCase());
  const back = partsOf(Form.FieldMask, text);
  if (Array.isArray(back) && back.length === 1 && back[0] === path) return text;
  throw new ConvertError(`the FieldMask path ${quote(path, 200)} would not read back as the same`);
}
