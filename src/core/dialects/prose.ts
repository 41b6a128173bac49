// The `prose` dialect, for ordinary text. The patterns for dates and times and the functions that
// read their values come first, and the rules that use them follow.

import { defineDialect } from "../table/define-dialect.js";
import type { Rule, RuleToken } from "../table/rule.js";
import type { Dialect } from "../tokenizer/dialect.js";
import { lazy } from "../util/caches.js";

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
  /** The seconds, which may have a fraction, such as 5.25. */
  second: number;
  /** Minutes east of UTC, if a zone is written. */
  offset?: number;
}

/** A date with a time. Only one with a zone names an `instant`. */
export interface Timestamp extends CalendarDate, TimeOfDay {
  instant?: Date;
}

const YEAR_FIRST = "(?:\\d{4}|\\d\\d)(?:-\\d\\d-|/\\d\\d/|\\.\\d\\d\\.)\\d\\d";
// A date with the day first must have dots, as in 30.10.2023. With slashes, 1/10/2023 could just as
// well have the month first.
const DAY_FIRST = "(?<!\\d\\.)\\d\\d?\\.\\d\\d?\\.\\d{4}(?!\\.\\d)";

/** The source of a pattern for a date. Both separators are the same. */
const DATE = `(?:${DAY_FIRST}|${YEAR_FIRST})`;

const HALF = "[ \\u00a0\\u202f]?[aApP](?:[mM]|\\.[mM]\\.?)";
const TO_TWELVE = "(?:0?\\d|1[0-2])";
const AFTER_HOUR = ":\\d\\d(?::\\d\\d(?:\\.\\d+)?)?";

/** The source of a pattern for a time with no zone. */
const CLOCK = [
  `${TO_TWELVE}${AFTER_HOUR}${HALF}`,
  `(?<!\\d[.:])(?:0?[1-9]|1[0-2])(?:\\.\\d\\d)?${HALF}`,
  `\\d\\d?${AFTER_HOUR}`,
].join("|");

const ZONE_HOUR = "(?:[01]\\d|2[0-3])";
const OFFSET = `${ZONE_HOUR}:?[0-5]\\d`;
const AFTER_SECONDS = `(?<=:\\d\\d:\\d\\d(?:\\.\\d+)?(?:${HALF})?)`;
const AFTER_T = "(?<=\\dT\\d\\d?:\\d\\d)";

/**
 * The source of a look-behind that holds if the hour of the time just matched is greater than
 * `hour`. It compares the hour as it is written, so that of "1pm" is 1.
 */
function laterThan(hour: number): string {
  const hours = Array.from({ length: hour + 1 }, (_, earlier) => earlier).join("|");
  return `(?<!(?<![\\d:])0?(?:${hours})(?:[:.]\\d\\d)?(?:${HALF})?)`;
}

// A minus after a time may start a zone west of UTC, or may join the two ends of a range. It starts
// a zone if the time has seconds, as in "10:00:00-05:00". Otherwise the zone must be a whole or
// half hour from -01:00 to -12:30, which `WEST` lists, and one of two things must hold:
// - The time follows the T of a timestamp, as in "2023-10-30T03:00-05:00".
// - As a range it would run backwards. So "10:00-05:00" has a zone, but "3:00-05:00" is two times.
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
const TIME = `(?:${CLOCK})(?:Z|(?:${ZONE})(?![:.]?\\d|${HALF}(?!\\p{L})))?`;

/** The value of text that matches `DATE`, if there is such a day. */
function readDate(text: string): CalendarDate | undefined {
  const parts = text.split(/\D/);
  if (parts[2].length === 4) parts.reverse();
  const [written, month, day] = parts.map(Number);
  // As in POSIX, two digits stand for 1969 to 2068.
  const year = parts[0].length === 4 ? written : written + (written < 69 ? 2000 : 1900);
  const exists = midnight({ year, month, day }).getUTCMonth() === month - 1;
  return exists ? { year, month, day } : undefined;
}

/** The value of text that matches `TIME`, if there is such a time. */
function readTime(text: string): TimeOfDay | undefined {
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
function readTimestamp(text: string): Timestamp | undefined {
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

const WORD_CHAR = "[\\p{L}\\p{M}\\p{N}_]";
// The soft hyphen, the zero-width non-joiner and joiner, and the word joiners.
const JOINERS = "\\u00ad\\u200c\\u200d\\u2060\\ufeff";
const IN_WORD = `[\\p{L}\\p{M}\\p{N}_${JOINERS}]`;
const IN_KEY = `[\\p{L}\\p{M}\\p{N}_${JOINERS}-]`;
const IN_VALUE = `[\\p{L}\\p{M}\\p{N}_.${JOINERS}-]`;
const LETTERS = `\\p{L}[\\p{L}\\p{M}${JOINERS}]*`;
// Scripts that put no space between a word and a figure.
const UNSPACED = "Han Hiragana Katakana Bopomofo Hangul Thai Lao Khmer Myanmar Tibetan Yi"
  .split(" ")
  .map((script) => `\\p{scx=${script}}`)
  .join("");
/**
 * A letter, mark or digit. A number or a date that touches one is part of a word, as in "a1". The
 * scripts in `UNSPACED` are left out.
 */
const GLUE = `(?![${UNSPACED}])[\\p{L}\\p{M}\\p{N}]`;
/**
 * A date or a time. A number must not take the first digits of one, as it could in "1_2023-10-30"
 * or "-9:30".
 */
const TEMPORAL = `(?:${DATE}(?!\\d)|${CLOCK})`;
const MORE_DIGITS = `_(?!${TEMPORAL})\\d+`;
const DIGITS = `(?:\\d{1,3}(?:,\\d{3})+(?!\\d)|\\d+(?:${MORE_DIGITS})*)`;
// The digits after a decimal point. If another point and a digit follow, as in "1.2.3", they are
// not a fraction.
const FRACTION = `\\d+(?:${MORE_DIGITS})*(?!\\.\\d)`;
const EXPONENT = "[eE][+-]?\\d+";
// `NUMBER_START` and `NUMBER_END` keep a match from being a piece of a longer number, such as the 1
// or the 5 of "1.5". `NUMBER_START` also takes a minus sign, except after a number with a unit, as
// in "5kg-10kg", or before a date or a time.
const NUMBER_START = `(?<!\\d\\.)(?:(?<!\\d\\p{L}{1,2})-(?!${TEMPORAL}(?!${GLUE})))?`;
const NUMBER_END = `(?![.,]\\d{3}(?!\\d)|\\.\\d|${MORE_DIGITS})`;

const DAYS =
  "Mon(?:day)?|Tue(?:sday)?|Wed(?:nesday)?|Thu(?:rsday)?|Fri(?:day)?|Sat(?:urday)?|Sun(?:day)?";
const MONTHS =
  "Jan(?:uary)?|Feb(?:ruary)?|Mar(?:ch)?|Apr(?:il)?|May|June?|July?|Aug(?:ust)?|Sep(?:tember)?|Oct(?:ober)?|Nov(?:ember)?|Dec(?:ember)?";
const RELATIVE_DATES =
  "[Yy]esterday|[Tt]oday|[Tt]omorrow|[Dd]ay|[Ww]eek(?:end|day)?|[Mm]onth|[Yy]ear|[Ww]inter|[Ss]pring|[Ss]ummer|[Ff]all|[Qq][1-4]";

/** A pattern for a name that is no part of a longer word. */
function whole(source: string): RegExp {
  const before = `${WORD_CHAR}[${JOINERS}]?`;
  return new RegExp(`(?<!${before})(?:${source})(?![${JOINERS}]*${WORD_CHAR}|['’]\\p{L})`, "u");
}

/** A pattern for a date, a time or a number that is no part of a word. */
function figure(source: string): RegExp {
  return new RegExp(`(?<!${GLUE})(?:${source})(?!${GLUE}|['’]\\p{L})`, "u");
}

/** A pattern for a number that a unit may touch, as in "3.5kg". */
function beforeUnit(source: string): RegExp {
  return new RegExp(`(?<!${GLUE})${NUMBER_START}(?:${source})(?!\\d)`, "u");
}

/** A rule of a known kind that gives its tokens a value. */
interface ValueRule<Kind extends string, Value> extends Rule {
  readonly kind: Kind;
  readonly value: (text: string) => Value;
}

/** A rule that only matches text for which `read` has a value. */
function valued<Kind extends string, Value>(
  kind: Kind,
  match: RegExp,
  read: (text: string) => Value | undefined,
): ValueRule<Kind, Value> {
  return { kind, match, accept: (text) => read(text) !== undefined, value: read as () => Value };
}

function withoutSeparators(text: string): string {
  return text.replace(/[,_]/g, "");
}

/** Longer runs of digits are not prose, and are left to be words. */
const LONGEST_INTEGER = 10_000;

function readInteger(text: string): number | bigint | undefined {
  if (text.length > LONGEST_INTEGER) return undefined;
  const value = Number(withoutSeparators(text));
  return Number.isSafeInteger(value) ? value : BigInt(withoutSeparators(text));
}

/**
 * A proxy for the object that `make` gives, which calls `make` only when the object is first used.
 * The RegExp engine takes 100 ms to check the patterns of this file, and a program that imports
 * only another dialect should not have to wait for that.
 */
function onFirstUse<Value extends object>(make: () => Value): Value {
  const target = {} as Value;
  const made = lazy(() => Object.assign(target, make()));
  return new Proxy(target, {
    get: (_, key) => Reflect.get(made(), key),
    set: (_, key, value) => Reflect.set(made(), key, value),
    has: (_, key) => key in made(),
    ownKeys: () => Reflect.ownKeys(made()),
    getOwnPropertyDescriptor: (_, key) => Reflect.getOwnPropertyDescriptor(made(), key),
    preventExtensions: () => Reflect.preventExtensions(made()),
  });
}

/** The built-in rules of `prose`, to use in a table of your own. */
export const proseRules = /* @__PURE__ */ onFirstUse(
  () =>
    ({
      timestamp: valued("TIMESTAMP", figure(`${DATE}[T\\s]${TIME}`), readTimestamp),
      date: valued("DATE", figure(DATE), readDate),
      time: valued("TIME", figure(TIME), readTime),
      day: { kind: "DAY", match: whole(DAYS) },
      month: { kind: "MONTH", match: whole(MONTHS) },
      relativeDate: { kind: "RELDATE", match: whole(RELATIVE_DATES) },
      integer: valued("INTEGER", figure(NUMBER_START + DIGITS + NUMBER_END), readInteger),
      number: valued(
        "NUMBER",
        beforeUnit(`(?:${DIGITS}|(?<!\\.))\\.${FRACTION}(?:${EXPONENT})?|${DIGITS}${EXPONENT}`),
        (text) => Number(withoutSeparators(text)),
      ),
      word: { kind: "WORD", match: new RegExp(`${LETTERS}(?:['’]${LETTERS})?`, "u") },
      punctuation: {
        kind: "PUNCTUATION",
        // A run of punctuation stops before the sign or the point of a number, so "(-5" is "(" and
        // "-5".
        match: /[^\p{L}\p{N}\s](?:(?!-\.?\d|(?<!\.)\.\d)[^\p{L}\p{N}\s])*/u,
      },
      alphanumeric: {
        kind: "ALPHANUM",
        match: new RegExp(`${WORD_CHAR}${IN_WORD}*(?:-+${IN_WORD}+)*`, "u"),
      },
      quote: {
        kind: "QUOTE",
        match: /"[^"]*"/,
        string: (text: string): string => text.slice(1, -1),
      },
      // A search term, such as "size>=5". Before a colon, the key may not be all digits, or a date
      // with an hour. Otherwise "10:30" and "2023-10-30T10:30" would be terms.
      term: {
        kind: "TERM",
        match: new RegExp(
          `(?<!${IN_KEY})(?!\\d+:|[\\d-]+T\\d+:)${IN_KEY}+[:=<>]+${IN_VALUE}+(?!${IN_VALUE}|:)`,
          "u",
        ),
      },
      uuid: { kind: "UUID", match: whole("[\\da-fA-F]{8}(?:-[\\da-fA-F]{4}){3}-[\\da-fA-F]{12}") },
    }) as const,
);

const PARTS_OF_SPEECH = {
  ARTICLE: ["a", "an", "the"],
  CONJUNCTION: ["and", "nor", "but", "or", "yet", "so", "since", "because"],
  PREPOSITION: ["at", "by", "for", "from", "in", "of", "on", "with"],
};
const SEARCH_WORDS = {
  QUALIFIER: ["before", "after", "since", "between"],
  QUANTIFIER: ["some", "all", "any"],
};

/**
 * Lists of `proseRules` that go together, to spread into a table of your own.
 *
 * `grammar` gives words the kinds `ARTICLE`, `CONJUNCTION` and `PREPOSITION`. `search` has terms
 * such as `size>=5`, UUIDs, `temporal`, `numeric`, and the kinds `QUALIFIER` and `QUANTIFIER`.
 */
export const proseGroups = /* @__PURE__ */ onFirstUse(() => {
  const { timestamp, date, time, day, month, relativeDate, integer, number } = proseRules;
  const { word, punctuation, alphanumeric, term, uuid } = proseRules;
  const temporal = [timestamp, date, time, day, month, relativeDate] as const;
  const numeric = [integer, number] as const;
  return {
    temporal,
    numeric,
    grammar: [punctuation, { ...word, keywords: PARTS_OF_SPEECH, ignoreCase: true }],
    search: [
      term,
      uuid,
      ...temporal,
      ...numeric,
      { ...alphanumeric, keywords: SEARCH_WORDS, ignoreCase: true },
    ],
  } as const;
});

const rules = () =>
  [
    ...proseGroups.temporal,
    ...proseGroups.numeric,
    valued("INTEGER", beforeUnit(DIGITS), readInteger),
    proseRules.word,
    proseRules.punctuation,
    // A run of digits that is too long for an integer is one word. If it were cut at each "_" of
    // "1_1_1...", every piece would start another match to the end, which takes quadratic time.
    {
      kind: "WORD",
      match: RegExp(DIGITS),
      accept: (text: string): boolean => text.length > LONGEST_INTEGER,
    },
    // The last two rules take digits that the rules above refuse because they touch a letter, as in
    // "a1". Without them, such digits would be skipped as unmatched text.
    valued("INTEGER", /\d+/, readInteger),
    { kind: "WORD", match: /\p{N}+/u },
  ] as const;

/** The tokens of `prose`. */
export type ProseToken = RuleToken<ReturnType<typeof rules>[number]>;

// `unmatched: "skip"` would pass over whitespace without this rule, but a rule does so faster.
const SPACE = { kind: "SPACE", match: /\s/, skip: true } as const;

/**
 * Ordinary text: timestamps, dates, times, numbers, words and punctuation, with typed values.
 *
 * - A date is `2023/10/30`, `23.10.30` or `30.10.2023`: the day comes first only with dots and a
 *   year of four digits. A date or a time that does not exist is read as integers and punctuation.
 * - A time is `9am`, `9:30 p.m.` or `21:30:05.5`, with an optional zone such as `Z` or `+01:00`. A
 *   minus may join a range instead, so `9:00-17:00` is two times.
 * - An integer may have separators, as in `-1,000` and `1_000`. Days and months are English.
 */
export const prose: Dialect<ProseToken> = /* @__PURE__ */ onFirstUse(() =>
  defineDialect([...rules(), SPACE], { unmatched: "skip" }),
);
