import type { Page } from "../source/page.js";
import { printable } from "./printable.js";

/** The most that a frame shows of one line before the range, and from there on. */
const BEFORE = 40;
export const AFTER = 80;
const MOST_LINES = 3;

/** One line of a frame: its number, and its text before, inside and after the range. */
export type FrameLine = readonly [line: number, before: string, inside?: string, after?: string];

// Blocks that terminals draw two cells wide, beside emoji.
const WIDE =
  /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff01-\uff60\uffe0-\uffe6\u{20000}-\u{3fffd}\p{EPres}]|\p{RI}|\ufe0f/u;
// What is drawn as one: a flag, or a character with its marks and the emoji joined to it.
const CLUSTER = /\p{RI}{2}|.(?:[\p{Mn}\p{Me}\p{EMod}\u1160-\u11ff\u200c]|\u200d\p{ExtPict}?)*/gu;

/** Copies out the lines that the frame of `page.text.slice(start, end)` shows. */
export function excerpt(page: Page, start: number, end: number): FrameLine[] {
  const { text } = page;
  const lines: FrameLine[] = [];
  // Moves a cut off the middle of a surrogate pair.
  const whole = (index: number): number => index + +((text.codePointAt(index - 1) ?? 0) > 0xffff);
  const add = (from: number, to: number, marked: boolean): number => {
    const [lineStart, lineEnd] = page.lineAround(from);
    const left = from - lineStart > AFTER ? whole(from - BEFORE) : lineStart;
    const right = Math.min(lineEnd, whole(from + AFTER));
    const before = (left > lineStart ? "..." : "") + text.slice(left, Math.min(from, right));
    const after = text.slice(to, right) + (right < lineEnd ? "..." : "");
    const inside = marked ? text.slice(from, Math.min(to, right)) : undefined;
    lines.push([page.lineAt(from), before, inside, after]);
    if (right < lineEnd) return end;
    return text.indexOf(page.lineEnd, lineEnd) + 1 || end;
  };
  // After a final line end there is nothing to see, so the line above is shown too.
  if (start === text.length && text.endsWith(page.lineEnd)) add(start - 1, start, false);
  let from = start;
  do from = add(from, end, true);
  while (from < end && lines.length < MOST_LINES);
  return lines;
}

/** Draws the lines of an excerpt, with their numbers and the range underlined. */
export function drawFrame(lines: readonly FrameLine[]): string {
  const gutter = `${lines.at(-1)?.[0]}`.length;
  const rows: string[] = [];
  for (const [line, before, inside, after = ""] of lines) {
    rows.push(`${`${line}`.padStart(gutter)} | ${show(before + (inside ?? "") + after)}`.trimEnd());
    if (inside === undefined) continue;
    const underline = " ".repeat(width(before)) + "^".repeat(width(inside) || 1);
    rows.push(`${" ".repeat(gutter)} | ${underline}`);
  }
  return rows.join("\n");
}

// Tabs become spaces, so that the underline does not depend on the terminal's tab stops.
function show(text: string): string {
  return printable(text.replaceAll("\t", "    "));
}

function width(text: string): number {
  const clusters: string[] = show(text).match(CLUSTER) ?? [];
  return clusters.reduce((sum, cluster) => sum + (WIDE.test(cluster) ? 2 : 1), 0);
}
