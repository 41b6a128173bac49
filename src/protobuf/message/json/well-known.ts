// The well-known types that have a form of their own in JSON.
import { quote } from "../../../core/errors/printable.js";
import type { Problem } from "../../../core/errors/problem.js";

/** How a message is written. */
export const enum Form {
  Object,
  Any,
  /** As any JSON value. */
  Value,
  /** As the value of its one field: a wrapper, a Struct or a ListValue. */
  OneField,
  Timestamp,
  Duration,
  FieldMask,
}

/** The fields of `google.protobuf.Value`, in order. */
export const enum ValueField {
  Null,
  Number,
  String,
  Bool,
  Struct,
  List,
}

/** The key that names the type of an Any. */
export const TYPE_KEY = "@type";

/** The enum that is written `null`. */
export const NULL_VALUE = "google.protobuf.NullValue";

/** The message with no fields. */
export const EMPTY = "google.protobuf.Empty";

const ONE_FIELD = /^(?:Struct|(?:List|Double|Float|U?Int64|U?Int32|Bool|String|Bytes)Value)$/;
const OTHERS = new Map([
  ["Any", Form.Any],
  ["Value", Form.Value],
  ["Timestamp", Form.Timestamp],
  ["Duration", Form.Duration],
  ["FieldMask", Form.FieldMask],
]);

/** The form of a message type, by its full name. */
export function formOf(typeName: string): Form {
  if (!typeName.startsWith("google.protobuf.")) return Form.Object;
  const name = typeName.slice("google.protobuf.".length);
  return OTHERS.get(name) ?? (ONE_FIELD.test(name) ? Form.OneField : Form.Object);
}

/** The forms that are a string. */
export type StringForm = Form.Timestamp | Form.Duration | Form.FieldMask;

/** How each of them is written, for a hint. */
export const EXAMPLES: Record<StringForm, string> = {
  [Form.Timestamp]:
    'a Timestamp is a string such as "2024-01-31T09:30:00Z", or with "+01:00" for "Z"',
  [Form.Duration]: 'a Duration is a string of seconds, such as "90s" or "1.5s"',
  [Form.FieldMask]:
    'a FieldMask is a string of paths in camel case with no spaces, such as "user.displayName,photo"',
};

const TIMESTAMP =
  /^(\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d)(?:\.(\d{1,9}))?(?:Z|([+-])([01]\d|2[0-3]):([0-5]\d))$/;
const DURATION = /^(-?)(\d+)(?:\.(\d{1,9}))?s$/;

/** The seconds at 0001-01-01T00:00:00Z and 9999-12-31T23:59:59Z, and those of 10,000 years. */
const FIRST_SECOND = -62_135_596_800;
const LAST_SECOND = 253_402_300_799;
const MOST_SECONDS = 315_576_000_000;

/**
 * The name of each string form, and its reader. That gives `undefined` for a string of another form,
 * and the range in words for a value outside it.
 */
const STRING_FORMS = {
  [Form.Timestamp]: { name: "Timestamp", read: timestamp },
  [Form.Duration]: { name: "Duration", read: duration },
  [Form.FieldMask]: { name: "FieldMask", read: fieldMask },
};

/** What a string holds: the seconds and the nanoseconds of a time, or the paths of a mask. */
export function partsOf(form: StringForm, text: string): (number | string)[] | Problem {
  const { name, read } = STRING_FORMS[form];
  const parts = read(text);
  if (Array.isArray(parts)) return parts;
  const found = quote(`"${text}"`, 60);
  if (parts) return { code: "OUT_OF_RANGE", reason: `expected a ${name} ${parts}, found ${found}` };
  const hint = whyNoSuchTime(form, text) ?? EXAMPLES[form];
  return { code: "INVALID_VALUE", reason: `expected a ${name}, found ${found}`, hint };
}

/** For a Timestamp whose form is right: what the calendar or the clock does not have. */
function whyNoSuchTime(form: StringForm, text: string): string | undefined {
  if (form !== Form.Timestamp || !TIMESTAMP.test(text)) return undefined;
  const [year, month, day] = text.split(/\D/).map(Number);
  if (month < 1 || month > 12) return `there is no month ${month}; the order is year, month, day`;
  // Day 0 of the next month is the last of this one, and the calendar repeats every 400 years.
  const days = new Date(Date.UTC(2000 + (year % 400), month, 0)).getUTCDate();
  if (day < 1 || day > days) {
    return `the day ${text.slice(0, 10)} does not exist; that month has ${days} days`;
  }
  return `the time ${text.slice(11, 19)} does not exist; the last of a day is 23:59:59`;
}

/**
 * The seconds and nanoseconds of a Timestamp. A text of another form gives `undefined`, and a time
 * that is out of range gives the range in words.
 */
export function timestamp(text: string): number[] | string | undefined {
  const [, local, fraction, sign, hours = 0, minutes = 0] = TIMESTAMP.exec(text) ?? [];
  const date = new Date(`${local}Z`);
  // The engine would take February 30 for a day in March.
  if (Number.isNaN(date.getTime()) || !date.toISOString().startsWith(local)) return undefined;
  const offset = (sign === "-" ? -60 : 60) * (60 * Number(hours) + Number(minutes));
  const seconds = date.getTime() / 1000 - offset;
  const fits = seconds >= FIRST_SECOND && seconds <= LAST_SECOND;
  return fits ? [seconds, nanosOf(fraction)] : "in the years 1 to 9999";
}

/** The seconds and nanoseconds of a Duration such as `1.5s`. It fails as `timestamp` does. */
export function duration(text: string): number[] | string | undefined {
  const [, sign, seconds, fraction] = DURATION.exec(text) ?? [];
  if (seconds === undefined) return undefined;
  if (Number(seconds) > MOST_SECONDS) return `of at most ${MOST_SECONDS} seconds`;
  return [Number(seconds), nanosOf(fraction)].map((part) => (sign ? 0 - part : part));
}

function nanosOf(fraction = ""): number {
  return Number(fraction.padEnd(9, "0"));
}

function fieldMask(text: string): string[] | undefined {
  const paths = text === "" ? [] : text.split(",");
  if (text.includes("_") || paths.some((path) => !path || path !== path.trim())) return undefined;
  return paths.map((path) => path.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`));
}
