// What the formatter must know before it writes: what a gap holds, and where a bracket closes.

import type { Tokenizer } from "../../core/tokenizer/tokenizer.js";
import type { WholeText } from "../text/whole-text.js";

/** The comment that turns formatting off. */
export const OFF = "# txtpbfmt: off";

/** The comments and blank lines in the text between two tokens, which formatting keeps. */
export interface Gap {
  /** The comment that stays at the end of the line before. */
  trailing: string | undefined;
  /** The comments on lines of their own, with "" for a run of blank lines. */
  lines: string[];
  /** The offset of an `off` comment at which reading stopped, or -1. */
  off: number;
}

/**
 * When a comment on the first line of a gap stays on that line. With "before a separator", the
 * comment in `a: 1 # note` stays, but the comment in `a: 1, # note` moves to a line of its own.
 */
export type Trailing = "always" | "never" | "before a separator";

/** Reads the gap between two offsets. It holds no strings, so every `#` is in a comment. */
export function readGap(
  { text, lineEnd }: WholeText,
  from: number,
  to: number,
  trailing: Trailing,
  stopAtOff = false,
): Gap {
  const gap: Gap = { trailing: undefined, lines: [], off: -1 };
  const { lines } = gap;
  const span = text.slice(from, to);
  const atFileStart = from === 0 || (from === 1 && text[0] === "\ufeff");
  let belowComment = false;
  for (let start = 0, end = 0; end < span.length; start = end + 1) {
    end = span.indexOf(lineEnd, start);
    if (end < 0) end = span.length;
    const line = span.slice(start, end);
    const hash = line.indexOf("#");
    if (hash < 0) {
      // Only a whole line can be a blank line. The gap's first line is the end of the previous
      // token's line, and its last is the start of the next token's.
      const isWhole = start > 0 && (end < span.length || (to === text.length && line !== ""));
      const isBlank = line === "" || line === "\r" || (!belowComment && line.trim() === "");
      const counts = lines.length > 0 ? lines.at(-1) !== "" : !atFileStart;
      if (isWhole && isBlank && counts) lines.push("");
      belowComment = false;
      continue;
    }
    const comment = withoutReturns(line.slice(hash));
    const stays =
      trailing === "before a separator" ? !/[,;]/.test(line.slice(0, hash)) : trailing === "always";
    belowComment = start > 0 || !stays;
    if (!belowComment) {
      gap.trailing = comment;
    } else if (stopAtOff && comment === OFF && !lines.at(-1)) {
      return { ...gap, off: from + start + hash };
    } else {
      lines.push(comment);
    }
  }
  return gap;
}

function withoutReturns(line: string): string {
  let end = line.length;
  while (line[end - 1] === "\r") end--;
  return line.slice(0, end);
}

/** Looks ahead for which brackets close on the line that they open on. */
export class OneLine {
  readonly #t: Tokenizer;
  readonly #lineEnds: Search;
  /**
   * A cache, so that a long line is not read again for each bracket on it. `#knownLine` is the
   * offset at which that line ends, and `#leftOpen` has the offsets of its unclosed openers.
   */
  #knownLine = -1;
  #leftOpen = new Set<number>();

  constructor(t: Tokenizer, { text, lineEnd }: WholeText) {
    this.#t = t;
    this.#lineEnds = new Search(text, lineEnd);
  }

  /** Whether the opener at an offset, which was just consumed, closes on the line that it is on. */
  closes(opener: number): boolean {
    const t = this.#t;
    const lineEnd = this.#lineEnds.next(opener);
    if (t.start >= lineEnd) return false;
    if (lineEnd === this.#knownLine) return !this.#leftOpen.has(opener);
    const mark = t.mark();
    const open = [opener];
    for (; open.length > 0 && t.start < lineEnd; t.nextToken()) {
      const change = nesting(t);
      if (change > 0) open.push(t.start);
      else if (change < 0) open.pop();
    }
    t.reset(mark);
    if (open.length === 0) return true;
    this.#knownLine = lineEnd;
    this.#leftOpen = new Set(open);
    return false;
  }
}

/** 1 if the current token opens a bracket, -1 if it closes one, else 0. */
export function nesting(t: Tokenizer): number {
  if (t.kind !== "SYMBOL") return 0;
  const { text } = t;
  return "{<[".includes(text) ? 1 : "}>]".includes(text) ? -1 : 0;
}

/**
 * Searches a text for one string, many times. The offsets to search from must not decrease, so that
 * the last result can be used again and the total time is linear.
 */
export class Search {
  readonly #text: string;
  readonly #wanted: string;
  #found = -1;

  constructor(text: string, wanted: string) {
    this.#text = text;
    this.#wanted = wanted;
  }

  /** The first offset of the wanted string at or after `from`, or else the length of the text. */
  next(from: number): number {
    if (this.#found < from) {
      const found = this.#text.indexOf(this.#wanted, from);
      this.#found = found < 0 ? this.#text.length : found;
    }
    return this.#found;
  }
}
