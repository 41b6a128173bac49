import type { Span } from "../source/page.js";
import type { Fix } from "./parse-error.js";

/** A fix that puts a text in place of a span. It is not safe until something has shown that it is. */
export function fixOf(label: string, { start, end }: Span, text: string): Fix {
  return { label, edits: [{ start, end, text }], safe: false };
}

/** A fix that adds a text at an offset. */
export function insertAt(label: string, offset: number, text: string): Fix {
  return fixOf(label, { start: offset, end: offset }, text);
}
