import { nextLine, type Page } from "../source/page.js";
import { printable } from "./printable.js";

/**
 * The limits of a frame, which is the source lines that an error shows, with its range underlined.
 */
export const enum Shown {
  /**
   * A long line is cut to `Before` characters before the start of the range, and `After` characters
   * from that start on. The text before the range is cut only if it is longer than `After`.
   */
  Before = 40,
  After = 80,
  Lines = 3,
  /**
   * For an error at the end of the input: how many characters of trailing white space are searched
   * to find the last line with text.
   */
  Blanks = 2048,
}

/**
 * One line of a frame: its number, and its text before, inside and after the underlined range.
 * `label` is set for a related range, as in "opened here". A `FrameLine` with only a number is
 * drawn as "...", for lines that are left out.
 */
export type FrameLine = readonly [
  line: number,
  before?: string,
  inside?: string,
  after?: string,
  label?: string,
];

// `WIDE` and `CLUSTER` are strings, because the engine checks a RegExp literal when it loads the
// module, and that would slow every import.
//
// `WIDE` matches what terminals draw two cells wide: the East Asian blocks of Unicode, and emoji.
const WIDE =
  "[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff01-\uff60\uffe0-\uffe6\u{20000}-\u{3fffd}\\p{EPres}]|\\p{RI}|\ufe0f";
// Matches what a terminal draws as one symbol: a flag, or a character with its combining marks and
// any emoji that are joined to it.
const CLUSTER = "\\p{RI}{2}|.(?:[\\p{Mn}\\p{Me}\\p{EMod}\u1160-\u11ff\u200c]|\u200d\\p{ExtPict}?)*";

/**
 * The lines of a frame that show `page.text.slice(start, end)`. A range with a `label` is a related
 * one, and only its first line is shown.
 */
export function excerpt(page: Page, start: number, end: number, label?: string): FrameLine[] {
  const { text } = page;
  const lines: FrameLine[] = [];
  // Moves an index on by one if cutting the text there would split a surrogate pair.
  const whole = (index: number): number => index + +((text.codePointAt(index - 1) ?? 0) > 0xffff);
  const add = (from: number, to: number, marked: boolean): number => {
    const [lineStart, lineEnd] = page.lineAround(from);
    const left = from - lineStart > Shown.After ? whole(from - Shown.Before) : lineStart;
    const right = Math.min(lineEnd, whole(from + Shown.After));
    const before = (left > lineStart ? "..." : "") + text.slice(left, Math.min(from, right));
    const after = text.slice(to, right) + (right < lineEnd ? "..." : "");
    const inside = marked ? text.slice(from, Math.min(to, right)) : undefined;
    lines.push([page.lineAt(from), before, inside, after, label]);
    if (right < lineEnd) return end;
    return nextLine(text, lineEnd, page.lineEnd) || end;
  };
  // On a blank last line there is nothing to see, so the last line with text is shown too.
  if (start === text.length) {
    const tail = text.slice(-Shown.Blanks);
    const last = start - tail.length + tail.trimEnd().length;
    if (tail.trim() && nextLine(text, last, page.lineEnd)) add(last, last, false);
  }
  let from = add(start, end, true);
  while (label === undefined && from < end && lines.length < Shown.Lines) {
    from = add(from, end, true);
  }
  if (label === undefined && from < end) lines.push([page.lineAt(from)]);
  return lines;
}

/** Draws the lines of some excerpts in order, with their numbers and the ranges underlined. */
export function drawFrame(lines: readonly FrameLine[]): string[] {
  const gutter = `${Math.max(...lines.map(([line, before]) => (before === undefined ? 0 : line)))}`;
  const rows: string[] = [];
  let above = 0;
  let shown = "";
  for (const [line, before, inside, after, label] of lines.toSorted(([a], [b]) => a - b)) {
    const skips = before === undefined || (above > 0 && line > above + 1);
    if (skips && rows.at(-1) !== "...") rows.push("...");
    if (before === undefined) continue;
    const row = `${`${line}`.padStart(gutter.length)} | ${show(before + (inside ?? "") + after)}`;
    if (row !== shown) rows.push(row.trimEnd());
    [above, shown] = [line, row];
    if (inside === undefined) continue;
    const underline = (label === undefined ? "^" : "-").repeat(width(inside) || 1);
    const margin = `${" ".repeat(gutter.length)} | ${" ".repeat(width(before))}`;
    rows.push(`${margin}${underline} ${printable(label ?? "")}`.trimEnd());
  }
  return rows;
}

// Tabs become spaces, so that the underline does not depend on the terminal's tab stops.
function show(text: string): string {
  return printable(text.replaceAll("\t", "    "));
}

function width(text: string): number {
  const wide = RegExp(WIDE, "u");
  const clusters: string[] = show(text).match(RegExp(CLUSTER, "gu")) ?? [];
  return clusters.reduce((sum, cluster) => sum + (wide.test(cluster) ? 2 : 1), 0);
}
