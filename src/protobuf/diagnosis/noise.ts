// Passing over text whose brackets and words do not count: the comments and quotes of other
// languages, and the markers of a merge conflict.

import type { AnyTokenizer, Tokenizer } from "../../core/tokenizer/tokenizer.js";
import { stringLength, TYPOGRAPHIC } from "./quotes.js";

const INVISIBLE = /^[\s\p{Cf}\p{Cc}]$/u;

const LONGEST_TYPOGRAPHIC = 4000;

/** Whether the current token starts one of the lines that Git marks a merge conflict with. */
export function atConflictMarker(t: AnyTokenizer): boolean {
  return /^([<|=>])\1{6}$/.test(t.slice(t.start, t.start + 7)) && t.column === 1;
}

/** Skips what would be harmless in another language: its comments, and invisible characters. */
export function skipForeign(t: Tokenizer): boolean {
  const { start } = t;
  const opening = t.slice(start, start + 2);
  if (opening === "/*") {
    t.nextToken();
    t.nextToken();
    t.readUntil("*/", { allowEnd: true });
  } else if (opening === "//") {
    skipLine(t);
  } else {
    while (INVISIBLE.test(t.text)) t.nextToken();
  }
  return t.start > start;
}

/** Skips text whose brackets are not to be counted: a comment, or a conflict's marker and second side. */
export function skipNoise(t: Tokenizer): boolean {
  if (t.kind !== "SYMBOL" && t.kind !== "INVALID") return false;
  if (!atConflictMarker(t)) return skipComment(t);
  skipMarker(t, t.text === "=" || t.text === "|");
  return true;
}

/** A merge conflict is one error, at its first marker. Its first side is read, and the rest is skipped. */
export class Conflicts {
  #inConflict = false;

  /** Moves past the marker at the current token. It first calls `report`, if the marker is an error. */
  pass(t: AnyTokenizer, report: () => void): void {
    const opens = t.text[0] === "<";
    if (opens || !this.#inConflict) report();
    skipMarker(t, this.#inConflict && !opens);
    this.#inConflict = opens;
  }
}

/** Skips the line of a conflict's marker. With `toEnd`, it skips on through the line `>>>>>>>`. */
function skipMarker(t: AnyTokenizer, toEnd: boolean): void {
  while (toEnd && !t.atEnd() && !(t.text[0] === ">" && atConflictMarker(t))) t.nextToken();
  skipLine(t);
}

/** Skips the tokens of the current line. */
export function skipLine(t: AnyTokenizer): void {
  const { line } = t;
  while (!t.atEnd() && t.line === line) t.nextToken();
}

/**
 * Like `skipForeign`, for text that is being skipped anyway. The `//` of `http://a` is not taken
 * for a comment.
 */
export function skipComment(t: Tokenizer): boolean {
  return t.slice(t.start - 1, t.end) !== ":/" && skipForeign(t);
}

/** Skips a string in typographic quotes, if one starts at the current token. */
export function skipTypographic(t: Tokenizer): boolean {
  if (t.kind !== "INVALID" || !TYPOGRAPHIC.test(t.text)) return false;
  const length = stringLength(t.slice(t.start, t.start + LONGEST_TYPOGRAPHIC));
  if (length !== undefined) t.moveTo(t.start + length);
  return length !== undefined;
}
