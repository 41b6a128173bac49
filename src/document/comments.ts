import { quote } from "../errors/printable.js";
import { LONE_SURROGATE } from "../source/utf8.js";

/** The comments of a field. What is left out stays as it is, and `null` removes. */
export interface Comments {
  /** The lines directly above it. */
  leading?: string | readonly string[] | null | undefined;
  /** The rest of its last line. */
  trailing?: string | null | undefined;
}

/** Text as comments, one a line. A line that has no `#` gets one, so none can become a field. */
export function commentLines(text: string | readonly string[] | null): string[] {
  const lines = [text || []].flat().flatMap((part) => part.split(/\r\n?|\n/));
  const bad = lines.find((line) => line.includes("\0") || LONE_SURROGATE.test(line));
  if (bad !== undefined) throw new TypeError(`${quote(bad)} cannot be written in a comment`);
  return lines.map((line) => (line.startsWith("#") ? line : `# ${line}`.trimEnd()));
}
