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

/** The source of a pattern for a date, year first. Both separators are the same. */
export const DATE = "(?:\\d{4}|\\d\\d)(?:-\\d\\d-|/\\d\\d/|\\.\\d\\d\\.)\\d\\d";

/** The source of a pattern for a time. */
export const TIME =
  "\\d\\d?:\\d\\d(?::\\d\\d(?:\\.\\d+)?)?(?: ?[aApP][mM](?![^\\P{L}Z]))?(?:Z|[+-]\\d\\d:\\d\\d)?";

/** The value of text that matches `DATE`, if there is such a day. */
export function readDate(text: string): CalendarDate | undefined {
  const [written, month, day] = text.split(/\D/).map(Number);
  // As in POSIX, two digits stand for 1969 to 2068.
  const year = /^\d{4}/.test(text) ? written : written + (written < 69 ? 2000 : 1900);
  const exists = midnight({ year, month, day }).getUTCMonth() === month - 1;
  return exists ? { year, month, day } : undefined;
}

/** The value of text that matches `TIME`, if there is such a time. */
export function readTime(text: string): TimeOfDay | undefined {
  const [written, minute, second = 0] = text
    .split(/[^\d:.]/)[0]
    .split(":")
    .map(Number);
  const half = /([ap])m/i.exec(text)?.[1].toLowerCase();
  if (minute > 59 || second >= 61 || written > (half ? 12 : 23)) return undefined;
  const hour = half ? (written % 12) + (half === "p" ? 12 : 0) : written;
  const [zone, sign, hours = 0, minutes = 0] = /Z|([+-])(\d\d):(\d\d)/.exec(text) ?? [];
  if (zone === undefined) return { hour, minute, second };
  if (Number(hours) > 23 || Number(minutes) > 59) return undefined;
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
