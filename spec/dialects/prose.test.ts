import { defineDialect, tokenize } from "lookingat";
import { prose, proseGroups, proseRules } from "lookingat/dialects";
import { expect, test } from "vitest";
import { spelt, valued } from "../support/helpers.js";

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
  ["2023-13-45", "INTEGER 2023|PUNCTUATION -|INTEGER 13|PUNCTUATION -|INTEGER 45"],
])("%s loses nothing", (text, tokens) => expect(spelt(text, options).join("|")).toBe(tokens));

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
  expect(valued('say "a\nb"', searching([proseRules.quote]))).toEqual([["QUOTE", '"a\nb"']]);
});
