// The hints that hold in any format: on odd characters, slips in strings, and files of the wrong kind.

import { fixOf, insertAt } from "../../core/errors/fix.js";
import type { Advice, Fix } from "../../core/errors/parse-error.js";
import { hex } from "../../core/errors/printable.js";
import { inQuotes, straighten, TYPOGRAPHIC } from "./quotes.js";
import { inAscii, type Site } from "./site.js";

/** The hint for `${name}` and its kin. */
export const PLACEHOLDER = "this looks like a template placeholder that was not filled in";

/** The hint for a line that Git has written into a file. */
export const MERGE_CONFLICT = "this is a marker of an unresolved merge conflict";

/** Patterns for the text from an error onwards, each with its hint, and its fix if it has one. */
export type HintTable = readonly (readonly [RegExp, string, ((site: Site) => Fix | undefined)?])[];

/**
 * The rows that both formats have. `single` is the quote that `‘a’` gets: `'` in text format, and
 * `"` in JSON.
 */
export function commonHints(single: "'" | '"'): HintTable {
  const typographic = 'typographic quotes do not make a string; write a straight " instead';
  return [
    [TYPOGRAPHIC, typographic, (site) => straighten(site, single)],
    [/^(?:<{7}|={7}|>{7})/, MERGE_CONFLICT],
    [/^\$[{(\w]/, PLACEHOLDER],
  ];
}

/** The advice of the first pattern that fits. */
export function adviceFrom(table: HintTable, site: Site): Advice | undefined {
  const row = table.find(([pattern]) => pattern.test(site.rest));
  return row && { hint: row[1], fix: row[2]?.(site) };
}

/** The advice for `[1, 2,]`. The site is the end of the token before the closer. */
export function trailingComma(site: Site): Advice {
  const { start, before } = site;
  const hint = "remove the trailing comma";
  if (!before.endsWith(",")) return { hint };
  // In `  },⏎  }`, the two closers are indented alike, so the second may be one too many instead.
  const [above] = /[\r\n][ \t]+[}\]](?=,$)/.exec(before) ?? [];
  const below = site.ahead(/\S/).replace(/^\s*(?=[\r\n])/, "");
  const isDoubled = above !== undefined && below.startsWith(above);
  return { hint, fix: fixOf(hint, { start: start - 1, end: start }, ""), isSlip: !isDoubled };
}

/**
 * The fix for a token that stands where a closer should. In `a { b: 1 ]`, the closer replaces it.
 * In `[{ b: 1 ]`, the token `stays`, since it closes an outer bracket, and the closer goes before
 * it. The end of the input always stays.
 */
export function closerFix(closer: string, site: Site, stays: boolean): Fix {
  const { start, before, rest, newline } = site;
  if (rest && !stays) return fixOf(`change to "${closer}"`, { start, end: start + 1 }, closer);
  // At the end of the input, a closer after `b: 1 # why` needs a new line, or it would be part of
  // the comment.
  const lead = rest || /\s$/.test(before) ? "" : /#.*$/.test(before) ? newline : " ";
  const tail = !rest && /[\r\n]$/.test(before) ? newline : "";
  return insertAt(`add the "${closer}"`, start, lead + closer + tail);
}

/** The fix for `a 1`, whose name or key ends at an offset. */
export function addColon(end: number): Fix {
  return insertAt('add the ":"', end, ":");
}

/** The advice for `a = 1`, at the "=". The fix also takes the place of `==`, `=>` and `=:`. */
export function colonForEquals(hint: string, site: Site): Advice {
  const fix = site.back(/(?<=\S)[ \t]+$/).rewrite('use ":"', /^[ \t]*=[=>:]?/, ":");
  return { hint, fix, isSlip: !/^=[=>:]/.test(site.rest) };
}

/** The advice for a string with no quotes, whose words go from a site up to what a pattern matches. */
export function unquoted(hint: string, site: Site, end: RegExp): Advice {
  const words = new RegExp(`^.+?(?=\\s*(?:$|${end.source}))`);
  const quoted = (text: string): string => inQuotes(text.replaceAll("\\", "\\\\"));
  return { hint, fix: site.rewrite("put it in quotes", words, quoted), hintCause: "NO_QUOTES" };
}

/** The advice for a backslash that starts no escape. */
export function loneBackslash(site: Site): Advice {
  const fix = site.rewrite("double the backslash", /^\\/, "\\\\");
  return { hint: "to write a backslash, double it", fix };
}

/**
 * The advice for a bad escape in a string that looks like a path, such as `"C:\data\new"`. The fix
 * doubles all of its backslashes, since `\n` is not meant as an escape either.
 */
export function windowsPath(site: Site): Advice | undefined {
  const startsAsPath = /["'](?:[A-Za-z]:|\.\.?\\|\\\\)[^"']*$/.test(`${site.before}\\`);
  if (!startsAsPath && !/^\\[\w-]+[\\.]\w/.test(site.rest)) return undefined;
  const doubled = (path: string): string => path.replace(/^\\(?=\\)|\\\\?/g, "\\\\");
  const fix = site.back(/[^"'\r\n]*$/).rewrite("double each backslash", /^[^"']*/, doubled);
  return { hint: 'in a Windows path, double each backslash or use "/"', fix };
}

/** The advice for a string that its line does not close. `multiLine` says how to write several. */
export function unclosedString(site: Site, multiLine: string): Advice {
  const [quote] = site.rest;
  if (/[”’]/.test(site.rest)) {
    const fix = straighten(site, "'");
    return { hint: "the closing quote is typographic; write a straight one", fix };
  }
  const doubled = site.rewrite("double the backslash", /\\(?=["'],?\s*$)/, "\\\\");
  if (doubled) return { hint: "the backslash escapes the closing quote; double it", fix: doubled };
  const hint = `a string cannot span lines; ${multiLine}`;
  if (/(""|'')$/.test(site.before)) return { hint: `there are no triple quotes: ${hint}` };
  return { hint, fix: site.rewrite("add the closing quote", /(?<=\S)(?=,? *$)/, quote) };
}

/** The advice for a character that cannot stand outside a string. */
export function oddCharacter(site: Site): Advice {
  const [char = ""] = site.rest;
  const name = `U+${hex(char.codePointAt(0) ?? 0, 4)}`;
  if (/[\p{Cc}\p{Cf}]/u.test(char)) {
    const fix = /\p{Cc}/u.test(char) ? site.rewrite("delete it", /^./, "") : plainSpaces(site);
    return { hint: `${name} is an invisible character; delete it`, fix };
  }
  if (/\s/.test(char)) {
    const hint = `${name} is a no-break or other special space; replace it with an ordinary space`;
    return { hint, fix: plainSpaces(site) };
  }
  const plain = /[\p{Pd}−]/u.test(char) ? "-" : inAscii(char).normalize("NFKC");
  if (!/^[!-~]+$/.test(plain)) {
    return { hint: "outside strings and comments, only ASCII is allowed" };
  }
  const hint = `${name} only looks like "${plain}"; type that instead`;
  const [word] = /^[０-９Ａ-Ｚａ-ｚ]+/.exec(site.rest) ?? [];
  const typed = word ? inAscii(word) : plain;
  const span = { start: site.start, end: site.start + (word ?? char).length };
  return { hint, fix: fixOf(`type "${typed}"`, span, typed), isSlip: /^[:=]$/.test(plain) };
}

/** The fix for a run of spaces, which makes the special ones ordinary and drops the invisible. */
function plainSpaces(site: Site): Fix {
  const [run] = /^[\s\p{Cf}]*/u.exec(site.rest) as RegExpExecArray;
  const plain = run.replace(/\p{Cf}/gu, "").replace(/[^\t]/g, " ");
  const span = { start: site.start, end: site.start + run.length };
  return fixOf(plain ? "use ordinary spaces" : "delete it", span, plain);
}

/** Says that a file is not in the format at all. One error is enough for such a file. */
export function wrongFile(hint: string): Advice {
  return { hint, hintCause: "WRONG_FILE" };
}

/**
 * Recognises a file that is neither text format nor JSON, such as HTML or a binary file. `head` is
 * the text before its first error, and `rest` is the rest of that line.
 */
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
