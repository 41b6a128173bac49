// Which fixes are safe. Every fix starts out unsafe, and only this file says otherwise. It makes the
// fixes in a draft of the text, reads that again, and keeps those that pass four rules:
//
// 1. A fix only respells: it puts one of a closed list of signs for another (`isRespelling`).
// 2. The schema confirms each bare word on its line. With no schema, no colon is ever added, and
//    only a word such as `FAST` may be a value. No strings on the line are joined that may be meant
//    as several values (`readDraft`, `mayBeMisread`).
// 3. Its line then has no error, and no other line has a new one (`mend`).
// 4. No error that stays leaves it in doubt what the line is, as an unclosed string does (`linesInDoubt`).
//    Nor does the line, or one beside it, look like another language (`isBesideForeign`).
import type { Fix, ParseError } from "../../core/errors/parse-error.js";
import { fold } from "../../core/errors/suggest.js";
import { LineEndDetector } from "../../core/source/page.js";
import { Tokenizer } from "../../core/tokenizer/tokenizer.js";
import { Draft, type DraftReader, type Finding, type Findings, readDraft } from "./draft.js";
import { formsOf } from "./quotes.js";
import { inAscii } from "./site.js";

/** How often a draft is read to make fixes, and again to undo them. That keeps the time linear. */
const MOST_READINGS = 20;

/** For a reader that stops at its first error: marks its fix as safe, if safe ones mend its line. */
export function markIfSafe(error: ParseError, text: string, reader: DraftReader): void {
  const lineEnd = LineEndDetector.of(text);
  // The line is known by how much text lies before and after it, since no fix changes that.
  let [draft, before, after] = [text, Infinity, Infinity];
  let next: Finding = error;
  let mustReadAll = false;
  for (let count = 0; count < MOST_READINGS && isRespelling(next, draft, reader); count++) {
    const [{ start, end, text: put }] = (next.fix as Fix).edits;
    const rest = draft.indexOf(lineEnd, Math.max(end, next.start));
    before = Math.min(before, draft.lastIndexOf(lineEnd, start - 1) + 1);
    after = Math.min(after, rest < 0 ? 0 : draft.length - rest);
    mustReadAll ||= needsAllRead(next);
    draft = draft.slice(0, start) + put + draft.slice(end);
    const { errors, unconfirmed } = readDraft(draft, reader);
    const last = draft.length - after;
    [next] = errors;
    if (next?.start <= last) continue;
    const line = draft.slice(before, last + 1);
    // If the line ends in a colon, the next error may be in its value.
    if (next && (mustReadAll || /:\s*$/.test(line))) return;
    if (unconfirmed.some(({ start, end }) => end >= before && start <= last)) return;
    (error.fix as Fix).safe = !mayBeMisread(line, lineEnd, reader);
    return;
  }
}

/** For a check: marks the safe fixes among the errors of a text. */
export function markSafe(errors: readonly ParseError[], text: string, reader: DraftReader): void {
  if (!errors.some((error) => isRespelling(error, text, reader))) return;
  const made = new Set(mend(text, errors, reader).made);
  for (const error of errors) if (made.has(error)) (error.fix as Fix).safe = true;
}

/** A text with the safe fixes of its errors made, and those of the errors that they had hidden. */
export function mend(text: string, found: readonly Finding[], reader: DraftReader): Draft {
  const draft = new Draft(text);
  const lineOf = ({ start }: { start: number }): number => draft.lineAt(start);
  const keyOf = (error: Finding): string => `${lineOf(error)} ${error.code}`;
  const old = new Set(found.map(keyOf));
  // If the check has stopped at a limit, nothing is known of the lines after its last error.
  const last = found.findLast(({ code }) => code !== "LIMIT_EXCEEDED");
  const lastLine = last && last !== found.at(-1) ? lineOf(last) : Infinity;
  const isWanted = (error: Finding): boolean =>
    lineOf(error) <= lastLine && isRespelling(error, draft.text, reader);
  // A check keeps quiet about a missing field until the other errors of its message are gone.
  const isNew = (error: Finding): boolean =>
    lineOf(error) <= lastLine && !old.has(keyOf(error)) && error.code !== "MISSING_FIELD";

  let now: Findings = { errors: found, unconfirmed: [] };
  for (let count = 0; count < MOST_READINGS && draft.make(now.errors.filter(isWanted)); count++) {
    now = readDraft(draft.text, reader);
  }
  if (now.errors === found) return draft;
  const { lines, lineEnd } = draft;
  const misread = draft
    .linesWith()
    .filter(
      (line) => mayBeMisread(lines[line], lineEnd, reader) || isBesideForeign(draft.original, line),
    );
  const inDoubt = linesInDoubt(lines, [...now.errors.map(lineOf), ...misread]);
  const unread = lastLine < Infinity ? draft.linesWith(needsAllRead) : [];
  let isStale = draft.undo([...misread, ...inDoubt, ...unread]);
  for (let count = 0; count < MOST_READINGS && draft.made.length > 0; count++) {
    if (isStale) now = readDraft(draft.text, reader);
    const unconfirmed = draft.linesIn(now.unconfirmed);
    isStale = draft.undo([...now.errors.map(lineOf), ...unconfirmed]);
    if (isStale) continue;
    const fresh = now.errors.filter(isNew);
    if (fresh.length === 0) return draft;
    // A field that is now set twice points to its first place. Of any other new error, it is not
    // known which fix has caused it, so none stands.
    isStale = draft.undo(fresh.flatMap(({ related }) => related.map(lineOf)));
    if (!isStale) break;
  }
  return new Draft(text);
}

/**
 * Whether a fix can be judged only with all of the text read. A `port: 2` may follow `Port: 1`
 * anywhere, and the string of `"a 27”` may go on in the next line.
 */
function needsAllRead({ code }: Finding): boolean {
  return code === "UNKNOWN_FIELD" || code === "UNKNOWN_EXTENSION" || code === "UNCLOSED_STRING";
}

/**
 * Full-width punctuation. A comma must not mark thousands (`1，500`), a dash must start a number, a
 * point must lie in one, and "＃" must be no colour (`＃ff0000`).
 */
const SIGN =
  /(?!(?<=\d)，\d{3}(?!\d))[：，；｛｝［］＜＞＝、【】]|[−－](?=[\d.])|(?<=\d)[．。](?=\d)|(?<!\S)＃(?!\w)/y;

/** Special spaces, and those with no width. Inside a word, one of those may be meant to part it. */
const SPACES = /(?!(?<=[\w.])[\u200b\u2060\ufeff]+[\w.])[\p{Zs}\t\u200b\u2060\ufeff]+/uy;

/** A comment that starts its line or follows a space. A block holds no other, and ends no glob's `**`. */
const COMMENT = /(?<!\S)(?:\/\/.*|\/\*(?:(?!\/\*).|[\r\n])*?\*\/(?![^\s,;:\]}])[ \t]*)/y;

/**
 * What only starts like a comment: a path (`//a:b`), a host (`"http:" //a`), or an operator and its
 * operand (`7 // 2`, `7 // len(a)`, `7 // num_shards`, `a // "default"`).
 */
const NO_COMMENT =
  /\/[/*]\**[\w-]*[.:/]\w|(?<=:["'] +)\/\/\S|(?<=\S +)\/\/ *(?:[\d"'$([{-]|\w+[.(_]\w)/y;

/** An "=" that ends its line, with the first characters of what comes next. */
const LAST_EQUALS = /[ \t]*=(?![ \t]*[^\s#/])(?:\s+|(?:#|\/\/).*[\r\n]){0,999}(\[?\w?)/y;

/**
 * Names whose case has a meaning: short units (`Mb`), those with milli or mega (`mWh`, `Mbps`) or with
 * bits or bytes (`Gbit`), and `KEY` and `VALUE`, which in a map may be keys and not the entry's fields.
 */
const KEEPS_ITS_CASE = /^"?(?:(?:\w\w?|key|value)"?$|(?:m[a-z]{1,3}|[kgt]i?b[a-z]{0,2})(?![a-z]))/i;

/** Rule 1: whether the fix of an error in a text only respells. */
function isRespelling(
  { code, fix, isSlip }: Finding,
  text: string,
  { hasSchema }: DraftReader,
): boolean {
  if (!fix) return false;
  const [{ start, end, text: put }] = fix.edits;
  const old = text.slice(start, end);
  function match(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = start;
    return pattern.exec(text);
  }
  const is = (pattern: RegExp): boolean => match(pattern)?.[0] === old;
  // With no schema, `Chapter 12` looks like `port 80`. `ids[0]` has an index, and `20 x 30` is one value.
  if (!old) return put === ":" && hasSchema && !match(/[[\r\n]|(?<=\d \w)/y);
  if (put === ":" && is(/[ \t]*=/y)) {
    // Below `password =`, a word may be no value, but a section of an INI file or a flag.
    const [, next = ""] = match(LAST_EQUALS) ?? [];
    return !/^\[[A-Za-z]/.test(next) && (hasSchema || !/^[A-Za-z]/.test(next));
  }
  // a := 1     [1, 2,]
  if (!put && is(/(?<=:)=(?= )|,(?<![,:[{]\s*,)/y)) return true;
  if (put[0] === "#" && is(COMMENT)) return isSlip && !match(NO_COMMENT);
  if (!put.trim()) return is(SPACES);
  if (is(SIGN)) return put === inAscii(old);
  // lrMult: 1     {"flag": True}
  if (fold(old) === fold(put)) {
    if (KEEPS_ITS_CASE.test(old)) return false;
    // `Page 2` would need a colon as well, and is more likely prose.
    if (code === "UNKNOWN_FIELD" && match(/\w+\p{Zs}+[\w\p{Quotation_Mark}-]/uy)) return false;
    return isSlip || /^(?:true|false)$/i.test(old);
  }
  // {a: 1}
  if (put === `"${old}"`) return is(/(?:-?\d+|[\p{L}_@][\p{L}\w.-]*)(?=[\s\p{Cf}]*[:：=])/uy);
  return isRequoted(old, put);
}

/** Whether a string only gets other quotes. If it holds another of its own kind, it may end at that. */
function isRequoted(old: string, put: string): boolean {
  const forms = formsOf(old[0]);
  const content = (string: string): string => string.slice(1, -1).replaceAll("\\", "");
  const quotes = [...old.replace(/\\./g, "")].filter((char) => forms.includes(char));
  // Text in other quotes may have no escapes: `“src\test”` holds a backslash, and not a tab.
  if (/\\[^"']/.test(old)) return false;
  // The spaces of `« a »` belong to its quotes, and `’Tis` starts with an apostrophe.
  if (/^[«‹]\s|^’/.test(old)) return false;
  // In `“a “ „ b”` and `「a「b」c」`, the second quote has the form and the place of an opening one.
  if (/ [“„«‘‚]$|「$/.test(old)) return false;
  return quotes.length === 2 && forms.includes(old.slice(-1)) && content(old) === content(put);
}

/** The numbers and strings that are a "!" in an outline. */
const READS_OTHERWISE = /^0\d|^\d+[fF]$|(?:^"[A-Za-z]:|%)\\[^\\]|[^\\]\\[abfrtv][a-z]|^'.*\\[^']/;

/**
 * The outline of a line, in which each token is one character, and so is each run of spaces:
 *
 *     name: "a" tag: [FAST, 2]  # why      w: s w: [C, 1] #
 *
 * "w" is a word, "C" one in capitals, "1" a number or a bool, and "?" a character that starts no
 * token. "!" is a token that other languages read in another way:
 *
 * - one that is glued to a string (`'it''s'`);
 * - a comment that is glued to a value (`12#34`) or may be more of a string (`"a" # b"`);
 * - a number with a leading zero (`1,000`) or with what may be a unit (`72F`);
 * - a string whose backslash may be no escape: in a Windows path (`"C:\new"`, `"bin\release"`), or in
 *   single quotes, where TOML and the shell have no escapes.
 */
function outlineOf(line: string): string {
  const marks: string[] = [];
  let hasString = false;
  for (const t = new Tokenizer(line, { comments: "keep" }); !t.atEnd(); t.nextToken()) {
    const { kind, text, start } = t;
    const isGlued = start === t.previousEnd && marks.length > 0;
    if (!isGlued) marks.push(" ");
    hasString ||= kind === "STRING";
    if (t.lookingAtComment() || (!isGlued && line.startsWith("//", start))) {
      marks.push(isGlued || (hasString && hasOddQuotes(text)) ? "!" : "#");
      if (text === "/") break;
    } else if (kind === "SYMBOL") marks.push(text);
    else if (marks.at(-1) === "s" || READS_OTHERWISE.test(text)) marks.push("!");
    else if (kind === "STRING") marks.push("s");
    else if (/^(?:\.?\d|(?:[Tt]rue|[Ff]alse|inf|nan)$)/.test(text)) marks.push("1");
    else if (/^[A-Z][A-Z\d_]*$/.test(text)) marks.push("C");
    else marks.push(/^[\p{L}\p{M}\p{Pd}\p{Zs}\p{Cf}_]/u.test(text) ? "w" : "?");
  }
  return marks.join("");
}

/** Whether a text has an odd number of double or of single quotes. The one in `it's` is none. */
function hasOddQuotes(text: string): boolean {
  const chars = [...text.replace(/\p{L}['’]\p{L}/gu, "")];
  return [...`"'`].some((quote) => chars.filter((it) => formsOf(it)[0] === quote).length % 2 > 0);
}

/** Whether a mended line may mean something else than it did, though it has no error. */
function mayBeMisread(line: string, lineEnd: string, { hasSchema }: DraftReader): boolean {
  // A "#" runs on past a line end of another kind, where its writer may have seen the line end.
  const hasLoneCr = lineEnd === "\n" && /\r(?!\n)/.test(line);
  if (hasLoneCr || /[\v\f\x85\u2028\u2029]/.test(line)) return true;
  // In Nix, `text = ''` opens a string of many lines.
  if (/''\s*$/.test(line)) return true;
  const outline = outlineOf(line);
  // In an INI file, `; port = 80` is a comment. `tags = "a" "b"` may be meant as two values.
  if (/!|^ ;| ;[^;]*:|s s/.test(outline)) return true;
  // The dash of `count - 5` may be no sign, and the tight commas of `[1,500, 2,250]` may part digits.
  if (/- 1|1,1, 1,1/.test(outline)) return true;
  // With no schema, nothing confirms that a bare word is an enum value (rule 2 at the top). The
  // pattern finds a value that is a word in lower case, as in `cmd: run`, or a word in capitals with
  // another word after it, as in `cmd: RUN x: 1`. Either may start a string that lacks its quotes,
  // and so may the `DB` of `DSN=DB;UID=SA`.
  return !hasSchema && /[:[,] ?(?:w(?! ?[:{<[./])|C [wC])|:C[,;][wC]/.test(outline);
}

/**
 * Whether a line as it was written, or the one beside it, has no error of its own but is likely in
 * another language. The fix would remove the last error, and so let that be misread in silence.
 */
function isBesideForeign(lines: readonly string[], index: number): boolean {
  const [above = "", line, below = ""] = [lines[index - 1], lines[index], lines[index + 1]];
  // An item of YAML (`- 38`), a comment of an INI file (`; a: 1`), or such a comment after `a = 1`.
  if (/^\s*(?:- |;.*:)/.test(below) || /^\s*\w+ *=[^;:]*[\d"];[^=]*:/.test(line)) return true;
  // Where "、" parts the items, the comma of `1,500` marks thousands. `"a”, “b"` was two strings.
  if ((/\d,\d{3}\b/.test(line) && /[，、]/.test(line)) || /"[^"“]*”, ?“/.test(line)) return true;
  return startsRemark(above, line) || startsRemark(line, below);
}

/**
 * Whether the string that starts the second line is likely a remark, such as Python's `"""…"""`, which
 * text format would join to the string that ends the first line. The sign is a change of quotes.
 */
function startsRemark(first: string, second: string): boolean {
  const [closer, opener] = [first.trimEnd().slice(-1), second.trimStart().slice(0, 3)];
  if (!formsOf(closer) || !formsOf(opener.charAt(0))) return false;
  const isStraight = /["']/.test(closer + opener[0]);
  return (isStraight && closer !== opener[0]) || opener === closer.repeat(3);
}

/**
 * In an outline, what may open a string, a comment or a heredoc in some language: all but words,
 * numbers, closed strings and common punctuation, and also Ruby's `=begin` and Lua's `[[`.
 */
const MAY_OPEN = /[^ wC1s#:,;={}[\].+/-]|^ =|\[\[/;

/** Rule 4: the lines that may not be text format at all, given those with an error that stays. */
function linesInDoubt(lines: readonly string[], withError: readonly number[]): number[] {
  const stays = new Set(withError);
  const inDoubt: number[] = [];
  /** Lines that are indented by more than this may be more of an error's line, as in `text:⏎  a = 1`. */
  let margin = Infinity;
  const first = withError.reduce((a, b) => Math.min(a, b), Infinity);
  for (let i = first; i < lines.length; i++) {
    const indent = lines[i].search(/\S/);
    if (indent >= 0 && indent <= margin) margin = Infinity;
    // After an error, a check skips in silence up to the next name. So each line is looked at, and
    // one such as `- a = 1` may have an error that is not reported.
    const outline = outlineOf(lines[i]);
    if (MAY_OPEN.test(outline)) return [...inDoubt, ...[...lines.keys()].slice(i)];
    if (indent > margin || /^ [^wCs#{}[\]]/.test(outline)) inDoubt.push(i);
    if (stays.has(i) && !/[{[] ?#?$/.test(outline)) margin = Math.min(margin, indent);
  }
  return inDoubt;
}
