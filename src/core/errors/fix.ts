import type { Span } from "../source/page.js";
import type { Fix } from "./parse-error.js";

/** A fix that puts a text in place of a span. */
export function fixOf(label: string, { start, end }: Span, text: string, safe = false): Fix {
  return { label, edits: [{ start, end, text }], safe };
}

/** A fix that adds a text at an offset. */
export function insertAt(label: string, offset: number, text: string, safe = false): Fix {
  return fixOf(label, { start: offset, end: offset }, text, safe);
}
