import { textOf } from "../chars.js";
import type { Cursor } from "../dialect.js";

/** Where line ends lie in the cursor's text. */
interface LineEnds {
  /** The range of the first. */
  readonly start: number;
  readonly end: number;
  /** The start of the line after the last. */
  readonly nextLine: number;
}

const LINE_FEED = /\r?\n/g;
const ANY_LINE_END = /\r\n?|\n/g;

/**
 * The line ends in a comment or in skipped text. Those in its middle belong to a block comment, and
 * one after a lone backslash joins two lines, so neither counts.
 */
export function lineEndsIn(piece: Cursor): LineEnds | undefined {
  const text = textOf(piece);
  if (!/[\r\n]/.test(text)) return undefined;
  const [middleStart, middleEnd] = [text.length - text.trimStart().length, text.trimEnd().length];
  let ends: LineEnds | undefined;
  let line = 0;
  for (const match of text.matchAll(piece.lineEnd === "\n" ? LINE_FEED : ANY_LINE_END)) {
    const { index } = match;
    const joins = text.slice(line, index).trim() === "\\";
    line = index + match[0].length;
    if (joins || (index >= middleStart && index < middleEnd)) continue;
    const nextLine = piece.start + line;
    ends = { start: piece.start + index, end: nextLine, ...ends, nextLine };
  }
  return ends;
}
