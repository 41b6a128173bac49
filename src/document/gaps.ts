// Reading the spaces and comments around an entry.
import { HEADER_LINE } from "../textproto/header.js";
import type { Entry } from "./tree.js";

/** Comments with such a line at the top of a file speak of the file, not of its first field. */
const NOTICE = /^#\s*(?:copyright|\(c\)|©|SPDX-|licensed )/i;

/** The parts of an entry's `before`. */
interface Lead {
  /** What is not the entry's own: blank lines, and comments that are set apart from it. */
  readonly others: string;
  /** The comments directly above it. */
  readonly comments: string[];
  /** The spaces before it, if it starts its line. */
  readonly indent: string | undefined;
}

/** Whether nothing but spaces and comments come before an entry in the file. */
function startsFile(entry: Entry): boolean {
  return !entry.block.owner && entry.block.entries[0] === entry;
}

/** Whether the comments that some lines at the top of a file end with are a notice. */
export function endsInNotice(lines: readonly string[]): boolean {
  const lastBlock = lines.slice(lines.findLastIndex((line) => line.trim() === "") + 1);
  return lastBlock.some((line) => NOTICE.test(line));
}

/** Splits the gap before an entry. `others` keeps its last line end. */
export function leadOf(entry: Entry, lineEnd: string): Lead {
  const lines = entry.before.split(lineEnd);
  // The first line is the end of an earlier one, except at the start of the file.
  const first = startsFile(entry) ? 0 : 1;
  if (lines.length <= first) return { others: "", comments: [], indent: undefined };
  const indent = lines.pop();
  const comments: string[] = [];
  const inNotice = first === 0 && endsInNotice(lines);
  while (lines.length > first) {
    const comment = (lines.at(-1) as string).trimStart().replace(/\r$/, "");
    if (!comment.startsWith("#") || HEADER_LINE.test(comment) || inNotice) break;
    comments.push(comment);
    lines.pop();
  }
  const others = lines.map((line) => line + lineEnd).join("");
  return { others, comments: comments.reverse(), indent };
}

/** The indentation of the line that an entry starts on. */
export function indentOf(entry: Entry, lineEnd: string): string {
  for (let at: Entry | undefined = entry; at; at = at.block.owner) {
    const { entries } = at.block;
    const { indent } = leadOf(at, lineEnd);
    if (indent !== undefined) return indent;
    for (let i = entries.indexOf(at) - 1; i >= 0; i--) {
      const earlier = leadOf(entries[i], lineEnd).indent;
      if (earlier !== undefined) return earlier;
    }
  }
  return "";
}

/** Whether a gap's last line is a comment, so that nothing can follow it on that line. */
export function endsInComment(gap: string, lineEnd: string): boolean {
  return gap.includes("#", gap.lastIndexOf(lineEnd) + 1);
}
