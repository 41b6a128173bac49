import type { Dialect } from "../dialect.js";
import { defineDialect } from "../table/define-dialect.js";
import type { Rule, RuleToken } from "../table/rule.js";
import { CLOCK, DATE, readDate, readTime, readTimestamp, TIME } from "./temporal.js";

/** A rule of a known kind that gives its tokens a value. */
interface ValueRule<Kind extends string, Value> extends Rule {
  readonly kind: Kind;
  readonly value: (text: string) => Value;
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
/** A character that makes the digits that it touches part of a word. */
const GLUE = `(?![${UNSPACED}])[\\p{L}\\p{M}\\p{N}]`;
/** The start of a date or a time, which no number may run into. */
const TEMPORAL = `(?:${DATE}(?!\\d)|${CLOCK})`;
const MORE_DIGITS = `_(?!${TEMPORAL})\\d+`;
const DIGITS = `(?:\\d{1,3}(?:,\\d{3})+(?!\\d)|\\d+(?:${MORE_DIGITS})*)`;
// With a second point, as in "1.2.3", it is no fraction.
const FRACTION = `\\d+(?:${MORE_DIGITS})*(?!\\.\\d)`;
const EXPONENT = "[eE][+-]?\\d+";
// A number neither starts nor ends inside another.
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

// Longer runs of digits are not prose, and are left to be words.
function readInteger(text: string): number | bigint | undefined {
  if (text.length > 10_000) return undefined;
  const value = Number(withoutSeparators(text));
  return Number.isSafeInteger(value) ? value : BigInt(withoutSeparators(text));
}

/** The built-in rules of `prose`, to use in a table of your own. */
export const proseRules = {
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
    // The run stops before the sign or the point of a number.
    match: /[^\p{L}\p{N}\s](?:(?!-\.?\d|(?<!\.)\.\d)[^\p{L}\p{N}\s])*/u,
  },
  alphanumeric: {
    kind: "ALPHANUM",
    match: new RegExp(`${WORD_CHAR}${IN_WORD}*(?:-+${IN_WORD}+)*`, "u"),
  },
  quote: { kind: "QUOTE", match: /"[^"]*"/, string: (text: string): string => text.slice(1, -1) },
  // A key of digits alone would make a term of the time 10:30.
  term: {
    kind: "TERM",
    match: new RegExp(
      `(?<!${IN_KEY})(?!\\d+:|[\\d-]+T\\d+:)${IN_KEY}+[:=<>]+${IN_VALUE}+(?!${IN_VALUE}|:)`,
      "u",
    ),
  },
  uuid: { kind: "UUID", match: whole("[\\da-fA-F]{8}(?:-[\\da-fA-F]{4}){3}-[\\da-fA-F]{12}") },
} as const;

const { timestamp, date, time, day, month, relativeDate, integer, number } = proseRules;
const { word, punctuation, alphanumeric, term, uuid } = proseRules;
const temporal = [timestamp, date, time, day, month, relativeDate] as const;
const numeric = [integer, number] as const;

const PARTS_OF_SPEECH = {
  ARTICLE: ["a", "an", "the"],
  CONJUNCTION: ["and", "nor", "but", "or", "yet", "so", "since", "because"],
  PREPOSITION: ["at", "by", "for", "from", "in", "of", "on", "with"],
};
const SEARCH_WORDS = {
  QUALIFIER: ["before", "after", "since", "between"],
  QUANTIFIER: ["some", "all", "any"],
};

/** Lists of `proseRules` that go together, to spread into a table of your own. */
export const proseGroups = {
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

// The last two take the digits that touch a letter, as in "a1", so that only whitespace is dropped.
const rules = [
  ...temporal,
  ...numeric,
  valued("INTEGER", beforeUnit(DIGITS), readInteger),
  word,
  punctuation,
  valued("INTEGER", /\d+/, readInteger),
  { kind: "WORD", match: /\p{N}+/u },
] as const;

/** The tokens of `prose`. */
export type ProseToken = RuleToken<(typeof rules)[number]>;

/** Ordinary text: timestamps, dates, times, numbers, words and punctuation, with typed values. */
export const prose: Dialect<ProseToken> = defineDialect(rules, { unmatched: "skip" });
