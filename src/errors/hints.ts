// The hints that hold in any format: on odd characters, and on files of the wrong kind.
import type { Advice } from "./parse-error.js";
import { hex } from "./printable.js";

/** The hint for `${name}` and its kin. */
export const PLACEHOLDER = "this looks like a template placeholder that was not filled in";

/** The hint for a line that Git has written into a file. */
export const MERGE_CONFLICT = "this is a marker of an unresolved merge conflict";

/** The hint for `“a”`. */
export const TYPOGRAPHIC_QUOTES =
  'typographic quotes do not make a string; write a straight " instead';

/** The hint for `[1, 2,]`. */
export const TRAILING_COMMA = "remove the trailing comma";

/** The hint for `"\q"`. */
export const LONE_BACKSLASH = "to write a backslash, double it";

/** How many characters before and after an error are looked at for a hint. */
export const CONTEXT = 80;

/** Patterns for the text from an error onwards, each with its hint. */
export type HintTable = readonly (readonly [RegExp, string])[];

/** The hint of the first pattern that fits. */
export function hintFrom(table: HintTable, text: string): string | undefined {
  return table.find(([pattern]) => pattern.test(text))?.[1];
}

/** What the first character of a text is, if that cannot stand outside a string. */
export function characterHint(text: string): string {
  const [char = ""] = text;
  const name = `U+${hex(char.codePointAt(0) ?? 0, 4)}`;
  if (/[\p{Cc}\p{Cf}]/u.test(char)) return `${name} is an invisible character; delete it`;
  if (/\s/.test(char)) {
    return `${name} is a no-break or other special space; replace it with an ordinary space`;
  }
  const plain = /[\p{Pd}−]/u.test(char) ? "-" : char.normalize("NFKC");
  if (/^[!-~]+$/.test(plain)) return `${name} only looks like "${plain}"; type that instead`;
  return "outside strings and comments, only ASCII is allowed";
}

/** Says that a file is not in the format at all. One error is enough for such a file. */
export function wrongFile(hint: string): Advice {
  return { hint, hintCause: "WRONG_FILE" };
}

/** Names a file that holds no message in any text form, by what lies around its first error. */
export function otherKindOfFile(head: string, rest: string, format: string): Advice | undefined {
  const text = head + rest;
  if (/\x1b\[[\d;]*m/.test(rest)) {
    return wrongFile("the file holds a terminal's colour codes; save it again without colour");
  }
  const controls = text.match(/[\0-\x08\x0e-\x1f]/g)?.length ?? 0;
  if (controls > 1 || (controls > 0 && !/[:#]/.test(head)) || /^(?:%PDF-|.PNG$)/.test(text)) {
    return wrongFile(`this looks like a binary file, not ${format}`);
  }
  if (head.trim() === "" && /^<[!?a-z]/i.test(rest)) {
    return wrongFile(
      "this looks like HTML or XML, perhaps a web page saved in place of the raw file",
    );
  }
  if (!text.startsWith("version https://git-lfs")) return undefined;
  return wrongFile('this is a Git LFS pointer; "git lfs pull" fetches the file itself');
}
