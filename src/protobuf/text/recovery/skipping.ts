// The tests and moves that recovery uses to pass over text which does not follow the grammar.

import type { Tokenizer } from "../../../core/tokenizer/tokenizer.js";
import { skipComment, skipTypographic } from "../../diagnosis/noise.js";
import { formsOf } from "../../diagnosis/quotes.js";
import { CONTEXT } from "../../diagnosis/site.js";
import { atField } from "../grammar.js";

const LONGEST_LINE = 1000;

/** Whether the current token closes any kind of bracket. */
export function atCloser(t: Tokenizer): boolean {
  return /^[}>\])｝］]$/.test(t.text);
}

/** Whether the current token is the first on its line. */
export function startsLine(t: Tokenizer): boolean {
  return /[\r\n]/.test(t.slice(t.previousEnd, t.start));
}

/** Whether the current token follows a string, in quotes of any kind. */
export function followsString(t: Tokenizer): boolean {
  return formsOf(t.slice(t.previousEnd - 1, t.previousEnd)) !== "";
}

/** After the first word of a name that is written as `lr-mult` or `lr mult`, the rest of it. */
export function nameTail(t: Tokenizer): string {
  const rest = t.slice(t.previousEnd, t.previousEnd + CONTEXT);
  return /^(?:[ .-][A-Za-z_]\w*)+(?= *[:{<])/.exec(rest)?.[0] ?? "";
}

/**
 * Whether the field that comes next seems to lie inside the one whose name is at an offset, so that
 * a "{" is missing. It is indented below that name, as in `a⏎  b: 1`, or their line has a "}" too
 * many, as in `a b: 1 }`.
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

/** Skips one sign that stands before a block, a list or a colon. But `${` starts a placeholder. */
export function skipStray(t: Tokenizer): boolean {
  const isSign = /^[!$%&*+./:;=?@\\^`|~]$/.test(t.text) && t.slice(t.start, t.end + 1) !== "${";
  const isStray = isSign && /^[{<[:]$/.test(t.peek().text);
  if (isStray) t.nextToken();
  return isStray;
}

/** Skips a token, or all of what it opens. Says whether the brackets in that were in order. */
export function skipGroup(t: Tokenizer): boolean {
  // A comment or a string in typographic quotes is skipped whole, so that its words are not taken
  // for fields.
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
