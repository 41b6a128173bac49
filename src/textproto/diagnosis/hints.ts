// The hints for syntax errors of text format. One that needs only a pattern goes in `BY_TEXT`.
import {
  CONTEXT,
  characterHint,
  type HintTable,
  hintFrom,
  LONE_BACKSLASH,
  MERGE_CONFLICT,
  otherKindOfFile,
  PLACEHOLDER,
  TRAILING_COMMA,
  TYPOGRAPHIC_QUOTES,
  wrongFile,
} from "../../errors/hints.js";
import type { Advice, ErrorCode, ParseError } from "../../errors/parse-error.js";
import type { Tokenizer } from "../../tokenizer/tokenizer.js";
import { type Grammar, State } from "../grammar.js";

/** The hint for `a [1]`. */
export const LIST_NEEDS_COLON = 'a list of scalars needs ":" before it';

const COMMA_IN_NUMBER = 'a comma ends the field; a fraction takes ".", and a list "[" and "]"';
const LONGEST_LINE = 2000;

/** The errors that the words of a string can cause, once a bad quote has let them out of it. */
// biome-ignore format: a list of words
const FROM_WORDS: readonly ErrorCode[] = [
  "UNEXPECTED_TOKEN", "UNEXPECTED_END", "UNCLOSED_STRING", "UNCLOSED_BRACKET", "INVALID_CHARACTER",
  "INVALID_NUMBER", "INVALID_NAME", "UNKNOWN_FIELD", "UNKNOWN_EXTENSION", "UNKNOWN_ENUM_VALUE",
];

/**
 * Mistakes that show in the text from the refused token onwards: in `a := 1`, from the "=". A row
 * that fits wins over any other hint, a schema's too.
 */
const BY_TEXT: HintTable = [
  [/^\/[/*]/, 'comments start with "#" and run to the end of the line'],
  [/^(?:\$[{(\w]|%\w+%|@\w+@)/, PLACEHOLDER],
  [/^(?:<{7}|={7}|>{7})/, MERGE_CONFLICT],
  [/^[“”„‟«»‘’‚‛″′]/, TYPOGRAPHIC_QUOTES],
  [/^`/, 'backticks do not make a string; write a straight " instead'],
  [/^=/, 'a name is followed by ":", not "="'],
  [/^\+[\d.]/, 'a number cannot start with "+"'],
];

/** Names the real mistake behind an error, if the text around it shows one that its hint does not. */
export function adviceOn(error: ParseError, grammar: Grammar): Advice | undefined {
  const t = grammar.tokenizer;
  const before = t.slice(error.start - CONTEXT, error.start);
  const [rest] = t.slice(error.start, error.start + CONTEXT).split(/[\r\n]/);
  const otherFile = error.start < 1024 && notTextFormat(t.slice(0, error.start), rest);
  if (otherFile) return otherFile;
  const badQuotes = FROM_WORDS.includes(error.code) && quotesHint(error, t);
  if (badQuotes) return { hint: badQuotes, hintCause: "BAD_QUOTES" };
  if (error.code === "INVALID_ENCODING") {
    const lead = "for a file from an older Windows program, try";
    const hint = `${lead} { encoding: "windows-1252" }`;
    return { hint, hintWithFlag: `${lead} --encoding windows-1252` };
  }
  const hint = hintByCode(error, grammar, before, rest);
  return hint === undefined ? undefined : { hint };
}

function hintByCode(
  error: ParseError,
  grammar: Grammar,
  before: string,
  rest: string,
): string | undefined {
  switch (error.code) {
    case "INVALID_ESCAPE":
    case "INVALID_UTF8":
      return escapeHint(before, rest);
    case "UNCLOSED_STRING":
      return unclosedStringHint(before, rest);
    case "INVALID_NUMBER":
      return error.hint
        ? undefined
        : "a number cannot touch a name; if this is text, put it in quotes";
    case "INVALID_CHARACTER":
      return hintFrom(BY_TEXT, rest) ?? (error.hint ? undefined : characterHint(rest));
    case "UNEXPECTED_TOKEN":
    case "UNEXPECTED_END":
      return hintFrom(BY_TEXT, rest) ?? (error.hint ? undefined : tokenHint(grammar, before, rest));
    case "UNKNOWN_FIELD":
      // a: 1,5     With a schema, `5` is refused as a name.
      return /\d, ?$/.test(before) && /^\d/.test(rest) ? COMMA_IN_NUMBER : undefined;
    default:
      return undefined;
  }
}

/** The hint that the grammar's state gives, for a current token that it has refused. */
export function hintByState({
  state,
  hasColon,
  innermost,
  tokenizer: t,
}: Grammar): string | undefined {
  // a: [1, ]
  if (state === State.BeforeItem && t.lookingAt("]")) return TRAILING_COMMA;
  // a [1]
  if (state === State.BeforeFirstItem && !hasColon) return LIST_NEEDS_COLON;
  // a: 1 }     But in `[}`, the name of an extension has begun.
  const isStray = state === State.BeforeField && !innermost && /^[}>\]]$/.test(t.text);
  const inName = t.slice(t.previousEnd - 1, t.previousEnd) === "[";
  return isStray && !inName ? "there is nothing open for it to close" : undefined;
}

function tokenHint(grammar: Grammar, before: string, rest: string): string | undefined {
  const { state, hasColon, inList } = grammar;
  // "a": 1
  if (/^["'][^"']*["']\s*:/.test(rest)) return "field names are written without quotes";
  // a: {{ b }}
  if (before.endsWith("{") && /^[{%].*\}/.test(rest)) return PLACEHOLDER;
  // a: 1,5 b: 2
  const lacksColon = state === State.BeforeValue && !hasColon;
  if (lacksColon && /\d, ?\d+\s*$/.test(before)) return COMMA_IN_NUMBER;
  // a: [1 2]
  if (state === State.AfterValue && inList) return "the items of a list are separated by commas";
  // a: two words     a: /usr/bin
  const afterWords = /:[ \t]*[A-Za-z_]\w*(?:(?: +\w+)+\s*)?$/.test(before);
  const atPath = /:[ \t]*$/.test(before) && /^[./~\\]/.test(rest);
  return afterWords || atPath ? "if this is a string, put it in quotes" : undefined;
}

function notTextFormat(head: string, rest: string): Advice | undefined {
  const other = otherKindOfFile(head, rest, "text format");
  if (other || !/^\s*(?:\{(?![{%])|\[\s*(?:[{["\d\]-]|$))/.test(head + rest)) return other;
  return wrongFile(
    "this looks like JSON; text format has no quotes around names and no braces around the file",
  );
}

/** Looks at the whole of an error's line, since a string's words may pass for fields at first. */
function quotesHint({ start, column }: ParseError, t: Tokenizer): string | undefined {
  if (column > LONGEST_LINE) return undefined;
  const lineStart = start - column + 1;
  const [line] = t.slice(lineStart, lineStart + LONGEST_LINE).split(/[\r\n]/);

  // a: "say "hi" twice"
  const [lead, strings = ""] =
    /^[^"'#]*?((?:"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*')\w)/.exec(line) ?? [];
  if (lead && column >= lead.length) {
    const tail = line.slice(lead.length);
    if (tail.includes(strings[0]) && !/^\w*\s*[:{<]/.test(tail)) {
      return "a quote inside a string must be escaped, as \\\" or \\'";
    }
  }

  // a: hello"
  // Such a line ends in a quote, and has an odd number of them, but its value starts with none.
  const [, value, closer] =
    /^\s*(?:[\w.[\]/]+\s*(?::\s*\{|[:{])\s*)*([^\s"'#].*?(["']))[\s,;\]}]*(?:#[^"']*)?$/.exec(
      line,
    ) ?? [];
  const isOdd = value && value.replace(/\\./g, "").split(closer).length % 2 === 0;
  const lacksOpener = isOdd && !/:\s*(?:"[^"]*|'[^']*)$/.test(line);
  return lacksOpener ? "the string's opening quote is missing" : undefined;
}

function escapeHint(before: string, rest: string): string {
  if (/^\\(?:u|U0000)d[89a-f]\w\w/i.test(rest)) {
    return "a surrogate is not a character; write the whole code point, as in \\U0001F600";
  }
  const startsAsPath = /["'](?:[A-Za-z]:|\.\.?\\|\\\\)[^"']*$/.test(`${before}\\`);
  if (startsAsPath || /^\\[\w-]+[\\.]\w/.test(rest)) {
    return 'in a Windows path, double each backslash or use "/"';
  }
  if (/^\\[4-7][0-7]{2}/.test(rest)) return "an octal escape is one byte, at most \\377";
  if (/^\\(?:[0-3]|x[\da-f])/i.test(rest)) {
    return "octal and \\x escapes are bytes; for a character use \\u";
  }
  return LONE_BACKSLASH;
}

function unclosedStringHint(before: string, rest: string): string {
  if (/[”’]/.test(rest)) return "the closing quote is typographic; write a straight one";
  if (/\\["']\s*$/.test(rest)) return "the backslash escapes the closing quote; double it";
  const multiLine = "a string cannot span lines; write \\n, or one quoted piece on each line";
  return /(""|'')$/.test(before) ? `there are no triple quotes: ${multiLine}` : multiLine;
}
