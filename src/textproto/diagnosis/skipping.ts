// Finding one's way in text that does not follow the grammar.

import { stringExtent, TYPOGRAPHIC } from "../../errors/quotes.js";
import { CONTEXT } from "../../errors/site.js";
import type { AnyTokenizer, Tokenizer } from "../../tokenizer/tokenizer.js";
import { atField } from "../grammar.js";

const INVISIBLE = /^[\s\p{Cf}\p{Cc}]$/u;

const LONGEST_LINE = 1000;
const LONGEST_TYPOGRAPHIC = 4000;

/** Whether the current token closes any kind of bracket. */
export function atCloser(t: Tokenizer): boolean {
  return /^[}>\])｝］]$/.test(t.text);
}

/** Whether the current token is the first on its line. */
export function startsLine(t: Tokenizer): boolean {
  return /[\r\n]/.test(t.slice(t.previousEnd, t.start));
}

/** Whether the current token starts one of the lines that Git marks a merge conflict with. */
export function atConflictMarker(t: AnyTokenizer): boolean {
  return /^([<|=>])\1{6}$/.test(t.slice(t.start, t.start + 7)) && t.column === 1;
}

/** After the first word of a name that is written as `lr-mult` or `lr mult`, the rest of it. */
export function nameTail(t: Tokenizer): string {
  const rest = t.slice(t.previousEnd, t.previousEnd + CONTEXT);
  return /^(?:[ .-][A-Za-z_]\w*)+(?= *[:{<])/.exec(rest)?.[0] ?? "";
}

/**
 * Whether the field that comes next seems to lie inside the one whose name is at an offset: it is
 * indented below that, or their line closes more than it opens.
 */
export function atInnerField(t: Tokenizer, nameStart: number): boolean {
  if (!atField(t)) return false;
  const name = t.positionAt(nameStart);
  if (t.line > name.line) return t.column > name.column;
  const [line] = t
    .slice(t.start - Math.min(t.column - 1, LONGEST_LINE), t.start + LONGEST_LINE)
    .split(/[\r\n]/);
  const bare = line.replace(/"[^"]*"|'[^']*'|#.*/g, "");
  return bare.split("}").length > bare.split("{").length;
}

/** Whether a field follows the current token. */
export function beforeField(t: Tokenizer): boolean {
  const mark = t.mark();
  t.nextToken();
  const result = atField(t);
  t.reset(mark);
  return result;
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

/** Skips the line of a conflict's marker, or with `toEnd` all up to that of its last marker. */
export function skipMarker(t: AnyTokenizer, toEnd: boolean): void {
  while (toEnd && !t.atEnd() && !(t.text[0] === ">" && atConflictMarker(t))) t.nextToken();
  skipLine(t);
}

/** Skips one sign that stands before a block, a list or a colon. But `${` starts a placeholder. */
export function skipStray(t: Tokenizer): boolean {
  const isSign = /^[!$%&*+./:;=?@\\^`|~]$/.test(t.text) && t.slice(t.start, t.end + 1) !== "${";
  const isStray = isSign && /^[{<[:]$/.test(t.peek().text);
  if (isStray) t.nextToken();
  return isStray;
}

/** Skips the tokens of the current line. */
export function skipLine(t: AnyTokenizer): void {
  const { line } = t;
  while (!t.atEnd() && t.line === line) t.nextToken();
}

/** Like `skipForeign`, but in the midst of other text. In a URL, slashes touch a colon. */
function skipComment(t: Tokenizer): boolean {
  return t.slice(t.start - 1, t.end) !== ":/" && skipForeign(t);
}

/** Skips a string in typographic quotes, if one starts at the current token. */
export function skipTypographic(t: Tokenizer): boolean {
  if (t.kind !== "INVALID" || !TYPOGRAPHIC.test(t.text)) return false;
  const extent = stringExtent(t.slice(t.start, t.start + LONGEST_TYPOGRAPHIC));
  if (extent) t.moveTo(t.start + extent.length);
  return extent !== undefined;
}

/** Skips a token, or all of what it opens. Says whether the brackets in that were in order. */
export function skipGroup(t: Tokenizer): boolean {
  // The words of these must not be taken for fields.
  if (skipComment(t) || skipTypographic(t)) return true;
  const closers: string[] = [];
  let inOrder = true;
  do {
    if (t.lookingAt(closers.at(-1) ?? "")) closers.pop();
    else if (t.lookingAt("{")) closers.push("}");
    else if (t.lookingAt("[")) closers.push("]");
    else if (t.lookingAt("<") && beforeField(t)) closers.push(">");
    else if (t.kind !== "STRING" && /[{}<>[\]]/.test(t.text)) {
      inOrder = false;
      if (t.lookingAt("}") || t.lookingAt("]")) closers.pop();
    }
    t.nextToken();
  } while (closers.length > 0 && !t.atEnd());
  return inOrder && closers.length === 0;
}
