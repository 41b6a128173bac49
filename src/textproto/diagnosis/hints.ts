import type { ParseError } from "../../errors/parse-error.js";
import { hex } from "../../errors/printable.js";
import type { Tokenizer } from "../../tokenizer/tokenizer.js";

/** The hints for a file that is not text format at all. One error is enough for such a file. */
export const WRONG_FILE = {
  binary: "this looks like a binary file, not text format",
  coloured: "the file holds a terminal's colour codes; save it again without colour",
  json: "this looks like JSON; text format has no quotes around names and no braces around the file",
  html: "this looks like HTML or XML, perhaps a web page saved in place of the raw file",
  lfs: 'this is a Git LFS pointer; "git lfs pull" fetches the file itself',
};

/** The hint for `${name}` and its kin. */
export const PLACEHOLDER = "this looks like a template placeholder that was not filled in";

/** The hint for a colon with nothing after it. */
export const MISSING_VALUE = "the value is missing; give one, or remove the field";

/** The hint for the first marker of a merge conflict. */
export const MERGE_CONFLICT = "this is a marker of an unresolved merge conflict";

/** The hints for a line whose quotes do not pair up, so that its tokens mean nothing. */
export const BAD_QUOTES = {
  opening: "the string's opening quote is missing",
  inner: "a quote inside a string must be escaped, as \\\" or \\'",
};

const LONGEST_LINE = 2000;
const COMMA_IN_NUMBER = 'a comma ends the field; a fraction takes ".", and a list "[" and "]"';
const CONTEXT = 80;
const CONTROL = /[\0-\x08\x0e-\x1f]/g;

/** Mistakes that show in the text from the error onwards. */
const BY_TEXT: readonly (readonly [RegExp, string])[] = [
  [/^\/[/*]/, 'comments start with "#" and run to the end of the line'],
  [/^(?:\$[{(\w]|%\w+%|@\w+@)/, PLACEHOLDER],
  [/^(?:<{7}|={7}|>{7})/, MERGE_CONFLICT],
  [/^[“”„‟«»‘’‚‛″′]/, 'typographic quotes do not make a string; write a straight " instead'],
  [/^`/, 'backticks do not make a string; write a straight " instead'],
  [/^=/, 'a name is followed by ":", not "="'],
  [/^\+[\d.]/, 'a number cannot start with "+"'],
];

/** Names the real mistake behind a syntax error, if the text around it shows one. */
export function syntaxHint(error: ParseError, t: Tokenizer): string | undefined {
  const before = t.slice(error.start - CONTEXT, error.start);
  const [rest] = t.slice(error.start, error.start + CONTEXT).split(/[\r\n]/);
  const wrongFile = error.start < 1024 && wrongFileHint(t.slice(0, error.start), rest);
  if (wrongFile) return wrongFile;
  const badQuotes =
    /^(?:UNEXPECTED|UNKNOWN_[FE]|UNCLOSED|INVALID_[CN])/.test(error.code) && quotesHint(error, t);
  if (badQuotes) return badQuotes;
  switch (error.code) {
    case "INVALID_ESCAPE":
    case "INVALID_UTF8":
      return escapeHint(before, rest);
    case "UNCLOSED_STRING":
      return unclosedStringHint(before, rest);
    case "INVALID_ENCODING":
      return 'for a file from an older Windows program, try { encoding: "windows-1252" }';
    case "INVALID_NUMBER":
      return error.hint ?? "a number cannot touch a name; if this is text, put it in quotes";
    case "INVALID_CHARACTER":
    case "UNEXPECTED_TOKEN":
    case "UNEXPECTED_END":
      return (
        BY_TEXT.find(([pattern]) => pattern.test(rest))?.[1] ??
        error.hint ??
        tokenHint(error, before, rest)
      );
    case "UNKNOWN_FIELD":
      return /\d, ?$/.test(before) && /^\d/.test(rest) ? COMMA_IN_NUMBER : undefined;
    default:
      return undefined;
  }
}

/** Whether the current token starts one of the lines that Git marks a merge conflict with. */
export function atConflictMarker(t: Tokenizer): boolean {
  return (
    t.kind === "SYMBOL" && /^([<|=>])\1{6}$/.test(t.slice(t.start, t.start + 7)) && t.column === 1
  );
}

/** The error for such a line. */
export function conflictError(t: Tokenizer): ParseError {
  const details = {
    start: t.start,
    end: t.start + 7,
    code: "UNEXPECTED_TOKEN",
    hint: MERGE_CONFLICT,
  };
  return t.parseError(`expected text format, found "${t.text.repeat(7)}"`, details);
}

/** Looks at the whole of an error's line, since a string's words may pass for fields at first. */
function quotesHint({ start, column }: ParseError, t: Tokenizer): string | undefined {
  if (column > LONGEST_LINE) return undefined;
  const lineStart = start - column + 1;
  const [line] = t.slice(lineStart, lineStart + LONGEST_LINE).split(/[\r\n]/);
  const [lead, strings = ""] =
    /^[^"'#]*?((?:"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*')\w)/.exec(line) ?? [];
  const quote = strings[0];
  if (
    lead &&
    column >= lead.length &&
    line.includes(quote, lead.length) &&
    !/^\w*\s*[:{<]/.test(line.slice(lead.length))
  )
    return BAD_QUOTES.inner;
  // Such a line ends in a quote, and has an odd number of them, but its value starts with none.
  const [, value, closer] =
    /^\s*(?:[\w.[\]/]+\s*(?::\s*\{|[:{])\s*)*([^\s"'#].*?(["']))[\s,;\]}]*(?:#[^"']*)?$/.exec(
      line,
    ) ?? [];
  const isOdd = value && value.replace(/\\./g, "").split(closer).length % 2 === 0;
  return isOdd && !/:\s*(?:"[^"]*|'[^']*)$/.test(line) ? BAD_QUOTES.opening : undefined;
}

/** After the first word of a name that is written as `lr-mult` or `lr mult`, the rest of it. */
export function nameTail(t: Tokenizer): string {
  const rest = t.slice(t.previousEnd, t.previousEnd + CONTEXT);
  return /^(?:[ .-][A-Za-z_]\w*)+(?= *[:{<])/.exec(rest)?.[0] ?? "";
}

function wrongFileHint(head: string, rest: string): string | undefined {
  const isJson = /^\s*(?:\{(?![{%])|\[\s*(?:[{["\d\]-]|$))/.test(head + rest);
  return otherFileHint(head, rest) ?? (isJson ? WRONG_FILE.json : undefined);
}

/** The hint for a file that holds no message in any text form, by what lies around its first error. */
export function otherFileHint(head: string, rest: string): string | undefined {
  const controls = (head + rest).match(CONTROL)?.length ?? 0;
  const atStart = head.trim() === "";
  if (/\x1b\[[\d;]*m/.test(rest)) return WRONG_FILE.coloured;
  if (
    controls > 1 ||
    (controls > 0 && !/[:#]/.test(head)) ||
    /^(?:%PDF-|.PNG$)/.test(head + rest)
  ) {
    return WRONG_FILE.binary;
  }
  if (atStart && /^<[!?a-z]/i.test(rest)) return WRONG_FILE.html;
  return (head + rest).startsWith("version https://git-lfs") ? WRONG_FILE.lfs : undefined;
}

function escapeHint(before: string, rest: string): string {
  if (/^\\(?:u|U0000)d[89a-f]\w\w/i.test(rest)) {
    return "a surrogate is not a character; write the whole code point, as in \\U0001F600";
  }
  if (
    /["'](?:[A-Za-z]:|\.\.?\\|\\\\)[^"']*$/.test(`${before}\\`) ||
    /^\\[\w-]+[\\.]\w/.test(rest)
  ) {
    return 'in a Windows path, double each backslash or use "/"';
  }
  if (/^\\[4-7][0-7]{2}/.test(rest)) return "an octal escape is one byte, at most \\377";
  if (/^\\(?:[0-3]|x[\da-f])/i.test(rest)) {
    return "octal and \\x escapes are bytes; for a character use \\u";
  }
  return "to write a backslash, double it";
}

function unclosedStringHint(before: string, rest: string): string {
  if (/[”’]/.test(rest)) return "the closing quote is typographic; write a straight one";
  if (/\\["']\s*$/.test(rest)) return "the backslash escapes the closing quote; double it";
  const multiLine = "a string cannot span lines; write \\n, or one quoted piece on each line";
  return /(""|'')$/.test(before) ? `there are no triple quotes: ${multiLine}` : multiLine;
}

function tokenHint(error: ParseError, before: string, rest: string): string | undefined {
  if (error.code === "INVALID_CHARACTER") return characterHint([...rest][0] ?? "");
  if (/^["'][^"']*["']\s*:/.test(rest)) return "field names are written without quotes";
  if (before.endsWith("{") && /^[{%].*\}/.test(rest)) return PLACEHOLDER;
  if (/\d, ?\d+\s*$/.test(before) && error.reason.includes('":"')) return COMMA_IN_NUMBER;
  if (error.reason.startsWith('expected ","')) return "the items of a list are separated by commas";
  const afterWords = /:[ \t]*[A-Za-z_]\w*(?:(?: +\w+)+\s*)?$/.test(before);
  const atPath = /:[ \t]*$/.test(before) && /^[./~\\]/.test(rest);
  return afterWords || atPath ? "if this is a string, put it in quotes" : undefined;
}

/** What a character is that cannot stand outside a string. */
export function characterHint(char: string): string | undefined {
  const name = `U+${hex(char.codePointAt(0) ?? 0, 4)}`;
  if (/[\p{Cc}\p{Cf}]/u.test(char)) return `${name} is an invisible character; delete it`;
  if (/\s/.test(char)) {
    return `${name} is a no-break or other special space; replace it with an ordinary space`;
  }
  const plain = /[\p{Pd}−]/u.test(char) ? "-" : char.normalize("NFKC");
  if (/^[!-~]+$/.test(plain)) return `${name} only looks like "${plain}"; type that instead`;
  return "outside strings and comments, only ASCII is allowed";
}
