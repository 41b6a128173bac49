import type { Position } from "../source/page.js";

// Controls, lone surrogates, line separators, and the invisible characters that reorder or hide
// text. The joiners U+200C and U+200D stay, because scripts and emoji need them.
const UNPRINTABLE = /(?![\u200c\u200d])[\p{Cc}\p{Cf}\p{Cs}\u2028\u2029]/gu;

/** A number in upper-case hexadecimal, padded to `digits`. */
export function hex(code: number, digits: number): string {
  return code.toString(16).toUpperCase().padStart(digits, "0");
}

/** A position in words, such as "line 3, column 7", for use inside a message. */
export function inWords({ line, column }: Position): string {
  return `line ${line}, column ${column}`;
}

/** Escapes each character that a terminal would obey or hide. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (char) => {
    const short = "tnr"["\t\n\r".indexOf(char)];
    return short ? `\\${short}` : `\\u${hex(char.codePointAt(0) as number, 4)}`;
  });
}

/** Input made fit for a message: clipped and escaped. */
export function clip(text: string, longest = 40): string {
  if (text.length <= longest) return printable(text);
  return `${printable(text.slice(0, longest).replace(/\p{Cs}$/u, ""))}...`;
}

/** Like `clip`, and puts the text in double quotes, unless it already starts with a quote. */
export function quote(text: string, longest?: number): string {
  if (text === '"') return `'"'`;
  return /^["']./.test(text) ? clip(text, longest) : `"${clip(text, longest)}"`;
}
