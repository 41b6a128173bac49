/** A day of the calendar. Months count from 1. */
export interface CalendarDate {
  year: number;
  month: number;
  day: number;
}

/** A time of day on the 24-hour clock. */
export interface TimeOfDay {
  hour: number;
  minute: number;
  /** With its fraction. */
  second: number;
  /** Minutes east of UTC, if a zone is written. */
  offset?: number;
}

/** A date with a time. Only one with a zone names an `instant`. */
export interface Timestamp extends CalendarDate, TimeOfDay {
  instant?: Date;
}

const YEAR_FIRST = "(?:\\d{4}|\\d\\d)(?:-\\d\\d-|/\\d\\d/|\\.\\d\\d\\.)\\d\\d";
// Only with dots is the day sure to come before the month.
const DAY_FIRST = "(?<!\\d\\.)\\d\\d?\\.\\d\\d?\\.\\d{4}(?!\\.\\d)";

/** The source of a pattern for a date. Both separators are the same. */
export const DATE = `(?:${DAY_FIRST}|${YEAR_FIRST})`;

const HALF = "[ \\u00a0\\u202f]?[aApP](?:[mM]|\\.[mM]\\.?)";
const TO_TWELVE = "(?:0?\\d|1[0-2])";
const AFTER_HOUR = ":\\d\\d(?::\\d\\d(?:\\.\\d+)?)?";

/** The source of a pattern for a time with no zone. */
export const CLOCK = [
  `${TO_TWELVE}${AFTER_HOUR}${HALF}`,
  `(?<!\\d[.:])(?:0?[1-9]|1[0-2])(?:\\.\\d\\d)?${HALF}`,
  `\\d\\d?${AFTER_HOUR}`,
].join("|");

const ZONE_HOUR = "(?:[01]\\d|2[0-3])";
const OFFSET = `${ZONE_HOUR}:?[0-5]\\d`;
const AFTER_SECONDS = `(?<=:\\d\\d:\\d\\d(?:\\.\\d+)?(?:${HALF})?)`;
const AFTER_T = "(?<=\\dT\\d\\d?:\\d\\d)";

/** Looks back at a time that is past an hour, on the face of the clock. */
function laterThan(hour: number): string {
  const hours = Array.from({ length: hour + 1 }, (_, earlier) => earlier).join("|");
  return `(?<!(?<![\\d:])0?(?:${hours})(?:[:.]\\d\\d)?(?:${HALF})?)`;
}

// A minus may also join the two ends of a range. It starts a zone only where the time has seconds
// or a T, or where the zone exists and would end the range before it began.
const WEST = Array.from({ length: 12 }, (_, index) => {
  const hour = index + 1;
  return `(?:${AFTER_T}|${laterThan(hour)})-${String(hour).padStart(2, "0")}:?[03]0`;
});
const ZONE = [
  `\\+${OFFSET}`,
  `${AFTER_SECONDS}(?:-${OFFSET}| [+-]${ZONE_HOUR}[0134][05]|[+-]${ZONE_HOUR})`,
  `${AFTER_T}(?:[+-]${ZONE_HOUR}|-00:?00)`,
  `(?=-)(?:${WEST.join("|")})`,
].join("|");

/** The source of a pattern for a time. */
export const TIME = `(?:${CLOCK})(?:Z|(?:${ZONE})(?![:.]?\\d|${HALF}(?!\\p{L})))?`;

/** The value of text that matches `DATE`, if there is such a day. */
export function readDate(text: string): CalendarDate | undefined {
  const parts = text.split(/\D/);
  if (parts[2].length === 4) parts.reverse();
  const [written, month, day] = parts.map(Number);
  // As in POSIX, two digits stand for 1969 to 2068.
  const year = parts[0].length === 4 ? written : written + (written < 69 ? 2000 : 1900);
  const exists = midnight({ year, month, day }).getUTCMonth() === month - 1;
  return exists ? { year, month, day } : undefined;
}

/** The value of text that matches `TIME`, if there is such a time. */
export function readTime(text: string): TimeOfDay | undefined {
  const [, ...clock] = /(\d+)(?:[:.](\d\d))?(?::([\d.]+))?/.exec(text) as RegExpExecArray;
  const [written, minute, second] = clock.map((digits) => Number(digits ?? 0));
  if (written > 23 || minute > 59 || second >= 61) return undefined;
  const half = /[ap]/i.exec(text)?.[0].toLowerCase();
  const hour = half ? (written % 12) + (half === "p" ? 12 : 0) : written;
  const [zone, sign, hours = 0, minutes = 0] = /Z|([+-])(\d\d):?(\d\d)?/.exec(text) ?? [];
  if (zone === undefined) return { hour, minute, second };
  const offset = Number(hours) * 60 + Number(minutes);
  return { hour, minute, second, offset: sign === "-" ? 0 - offset : offset };
}

/** The value of a date, a `T` or a space, and a time, if both exist. */
export function readTimestamp(text: string): Timestamp | undefined {
  const cut = text.search(/[T\s]/);
  const date = readDate(text.slice(0, cut));
  const time = readTime(text.slice(cut + 1));
  if (!date || !time) return undefined;
  if (time.offset === undefined) return { ...date, ...time };
  const seconds = (time.hour * 60 + time.minute - time.offset) * 60 + time.second;
  const instant = new Date(midnight(date).getTime() + Math.round(seconds * 1000));
  return { ...date, ...time, instant };
}

// Date.UTC would move the years before 100 into the 1900s.
function midnight({ year, month, day }: CalendarDate): Date {
  const date = new Date(0);
  date.setUTCFullYear(year, month - 1, day);
  return date;
}
