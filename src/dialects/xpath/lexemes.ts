import { skip } from "../chars.js";

// XML's name characters. Surrogates are listed one by one: with the u flag, a very long name would
// overflow the pattern's stack.
const NAME =
  /[A-Za-z_\xc0-\xd6\xd8-\xf6\xf8-\u02ff\u0370-\u037d\u037f-\u1fff\u200c-\u200d\u2070-\u218f\u2c00-\u2fef\u3001-\udb7f\uf900-\ufdcf\ufdf0-\ufffd][\w.\xb7\xc0-\xd6\xd8-\xf6\xf8-\u037d\u037f-\u1fff\u200c-\u200d\u203f\u2040\u2070-\u218f\u2c00-\u2fef\u3001-\udb7f\udc00-\udfff\uf900-\ufdcf\ufdf0-\ufffd-]*/y;
const SPACE = /[ \t\r\n]*/y;
const COMMENT_MARK = /\(:|:\)/g;
const PRAGMA_MARK = /\(#|#\)/g;

/** The end of the whitespace at `from`. */
export function skipSpace(text: string, from: number): number {
  return skip(SPACE, text, from);
}

/** The end of a name with no prefix at `from`, or `from`. */
export function skipLocalName(text: string, from: number): number {
  return skip(NAME, text, from);
}

/** The end of `local` or `prefix:local` at `from`, or `from`. */
export function skipName(text: string, from: number): number {
  const end = skipLocalName(text, from);
  const localEnd = end > from && text[end] === ":" ? skipLocalName(text, end + 1) : end;
  return localEnd > end + 1 ? localEnd : end;
}

/** The end of the comment or pragma that opens at `from`, or -1. Each nests within its own kind. */
export function skipNested(text: string, from: number): number {
  const mark = text[from + 1] === ":" ? COMMENT_MARK : PRAGMA_MARK;
  mark.lastIndex = from + 2;
  for (let depth = 1; mark.test(text); ) {
    depth += text[mark.lastIndex - 1] === ")" ? -1 : 1;
    if (depth === 0) return mark.lastIndex;
  }
  return -1;
}

/** The end of the whitespace and comments at `from`. An unclosed comment runs to the end. */
export function skipGap(text: string, from: number): number {
  let i = skipSpace(text, from);
  while (text.startsWith("(:", i)) {
    const end = skipNested(text, i);
    i = end < 0 ? text.length : skipSpace(text, end);
  }
  return i;
}

/** The end of the string that opens at `from`, or -1. A doubled quote does not close it. */
export function skipString(text: string, from: number): number {
  let end = text.indexOf(text[from], from + 1);
  while (end >= 0 && text[end + 1] === text[from]) end = text.indexOf(text[from], end + 2);
  return end < 0 ? end : end + 1;
}
