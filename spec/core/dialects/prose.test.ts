import { defineDialect, tokenize } from "lookingat";
import { prose, proseGroups, proseRules } from "lookingat/dialects";
import { expect, test } from "vitest";
import { spelt, valued } from "../../support/helpers.js";

const options = { dialect: prose };
const searching = (rules) => ({ dialect: defineDialect(rules, { unmatched: "skip" }) });
const day = { year: 2023, month: 10, day: 30 };
const at = (hour, minute, second = 0) => ({ hour, minute, second });

test("the example of rym.token", () => {
  const tokens = [...tokenize("42 is an integer; 2023-10-30T21:30:00Z is a date string", options)];
  expect(tokens.map(({ kind, column }) => `${kind} ${column - 1}`).join()).toBe(
    "INTEGER 0,WORD 3,WORD 6,WORD 9,PUNCTUATION 16,TIMESTAMP 18,WORD 39,WORD 42,WORD 44,WORD 49",
  );
  expect(tokens[0].value).toBe(42);
  expect(tokens[5].value.instant).toEqual(new Date("2023-10-30T21:30:00Z"));
});

// biome-ignore format: a table
test.each([
  ["12,345", "INTEGER", 12345], ["1,000,000", "INTEGER", 1e6], ["1_000_000", "INTEGER", 1e6],
  ["9007199254740993", "INTEGER", 9007199254740993n],
  ["1.5e3", "NUMBER", 1500], ["1E5", "NUMBER", 1e5], [".5", "NUMBER", 0.5], ["-1e-2", "NUMBER", -0.01],
  ["1,234.5", "NUMBER", 1234.5],
  ["9:30", "TIME", at(9, 30)], ["9:30 am", "TIME", at(9, 30)], ["12:30 pm", "TIME", at(12, 30)],
  ["12:30 am", "TIME", at(0, 30)], ["1:02:03.5PM", "TIME", at(13, 2, 3.5)],
  ["10:00-05:30", "TIME", { ...at(10, 0), offset: -330 }],
  ["9:30 p.m.", "TIME", at(21, 30)], ["9:30\u202fP.M", "TIME", at(21, 30)], ["9am", "TIME", at(9, 0)],
  ["12 a.m.", "TIME", at(0, 0)], ["9.30pm", "TIME", at(21, 30)],
  ["21:30+0100", "TIME", { ...at(21, 30), offset: 60 }], ["03:00:00-05", "TIME", { ...at(3, 0), offset: -300 }],
  ["30.10.2023", "DATE", day], ["1.2.2023", "DATE", { year: 2023, month: 2, day: 1 }],
  ["30.10.2023 21:30", "TIMESTAMP", { ...day, ...at(21, 30) }],
  ["Mon\u00adtag", "WORD", "Mon\u00adtag"], ["می\u200cخواهم", "WORD", "می\u200cخواهم"], ["क्\u200dष", "WORD", "क्\u200dष"],
  ["23-10-30", "DATE", day], ["2023.10.30", "DATE", day],
  ["2023/10/30 10:00", "TIMESTAMP", { ...day, ...at(10, 0) }],
  ["2023-10-30 9:15 PM", "TIMESTAMP", { ...day, ...at(21, 15) }],
  ["Monday", "DAY", "Monday"], ["Mon", "DAY", "Mon"], ["Oct", "MONTH", "Oct"],
  ["Today", "RELDATE", "Today"], ["Q3", "RELDATE", "Q3"],
  ["café", "WORD", "café"], ["don't", "WORD", "don't"], ["Monsoon", "WORD", "Monsoon"],
  ["?!", "PUNCTUATION", "?!"],
])("%s is one %s", (text, kind, value) => expect(valued(text, options)).toEqual([[kind, value]]));

test.each([
  ["1,2", "INTEGER 1|PUNCTUATION ,|INTEGER 2"],
  ["3.5kg -5kg 1,000km", "NUMBER 3.5|WORD kg|INTEGER -5|WORD kg|INTEGER 1,000|WORD km"],
  ["a1", "WORD a|INTEGER 1"],
  ["(-4)", "PUNCTUATION (|INTEGER -4|PUNCTUATION )"],
  ["10:30 at", "TIME 10:30|WORD at"],
  ["9:00-17:00", "TIME 9:00|PUNCTUATION -|TIME 17:00"],
  ["09:00-11:30", "TIME 09:00|PUNCTUATION -|TIME 11:30"],
  ["21:00-23:00", "TIME 21:00|PUNCTUATION -|TIME 23:00"],
  ["11:00-01:00 pm", "TIME 11:00|PUNCTUATION -|TIME 01:00 pm"],
  ["09:00:00-10:00:00", "TIME 09:00:00|PUNCTUATION -|TIME 10:00:00"],
  ["9 a.m.-5 p.m.", "TIME 9 a.m.|PUNCTUATION -|TIME 5 p.m."],
  ["2023-10-30 9:00-17:00", "TIMESTAMP 2023-10-30 9:00|PUNCTUATION -|TIME 17:00"],
  ["9 amps", "INTEGER 9|WORD amps"],
  ["backup_2023-10-30.tar", "WORD backup|PUNCTUATION _|DATE 2023-10-30|PUNCTUATION .|WORD tar"],
  [
    "1_2023-10-30_2.5_",
    "INTEGER 1|PUNCTUATION _|DATE 2023-10-30|PUNCTUATION _|NUMBER 2.5|PUNCTUATION _",
  ],
  ["会议在9:30开始", "WORD 会议在|TIME 9:30|WORD 开始"],
  ["9:30pm开始", "TIME 9:30pm|WORD 开始"],
  ["気温は-3.5度", "WORD 気温は|NUMBER -3.5|WORD 度"],
  ["3月-5月", "INTEGER 3|WORD 月|PUNCTUATION -|INTEGER 5|WORD 月"],
  ["ราคา1,200บาท", "WORD ราคา|INTEGER 1,200|WORD บาท"],
  ["31.02.2023", "INTEGER 31|PUNCTUATION .|INTEGER 02|PUNCTUATION .|INTEGER 2023"],
  ["1.20.3", "INTEGER 1|PUNCTUATION .|INTEGER 20|PUNCTUATION .|INTEGER 3"],
  ["2023-13-45", "INTEGER 2023|PUNCTUATION -|INTEGER 13|PUNCTUATION -|INTEGER 45"],
])("%s loses nothing", (text, tokens) => expect(spelt(text, options).join("|")).toBe(tokens));

test.each([
  "T21:30:00+0100",
  "T03:00-05:00",
  "T03:00:00.5-0330",
  " 21:30:00 +0545",
  "T01:00-00:00",
])("a date and %j is the instant that Date finds", (time) => {
  const text = `2023-10-30${time}`;
  expect(valued(text, options)).toMatchObject([["TIMESTAMP", { instant: new Date(text) }]]);
});

test("the groups and rules work in other tables", () => {
  const kinds = (text, rules) =>
    valued(text, searching(rules))
      .map(([kind]) => kind)
      .join(" ");
  expect(kinds("The cat, and I at", proseGroups.grammar)).toBe(
    "ARTICLE WORD PUNCTUATION CONJUNCTION WORD PREPOSITION",
  );
  const query =
    "größe>=é.5 10:30 123e4567-e89b-12d3-a456-426614174000 Since all x-1 2023-10-30T10:30";
  expect(kinds(query, proseGroups.search)).toBe(
    "TERM TIME UUID QUALIFIER QUANTIFIER ALPHANUM TIMESTAMP",
  );
  expect(valued('say "a\nb"', searching([proseRules.quote]))).toEqual([["QUOTE", "a\nb"]]);
});

test.each(["1", "_1", ",000"])(
  "a run of %j that is too long for an integer is one word",
  (group) => {
    const text = `1${group.repeat(10_000)}`;
    expect(spelt(`${text} 2`, options)).toEqual([`WORD ${text}`, "INTEGER 2"]);
  },
);

test("two digits may be a year of the last century, and a timestamp needs a day that exists", () => {
  expect(valued("69-07-20", { dialect: prose })).toEqual([
    ["DATE", { year: 1969, month: 7, day: 20 }],
  ]);
  expect(spelt("2023-02-30 10:00", { dialect: prose }).at(-1)).toBe("TIME 10:00");
});
