// The hints for syntax errors of text format. One that needs only a pattern goes in `BY_TEXT`.

import { fixOf, insertAt } from "../../../core/errors/fix.js";
import type { Advice, ErrorCode, ParseError } from "../../../core/errors/parse-error.js";
import type { Tokenizer } from "../../../core/tokenizer/tokenizer.js";
import {
  adviceFrom,
  closerFix,
  commonHints,
  type HintTable,
  loneBackslash,
  oddCharacter,
  otherKindOfFile,
  PLACEHOLDER,
  trailingComma,
  unclosedString,
  unquoted,
  windowsPath,
  wrongFile,
} from "../../diagnosis/hints.js";
import { inQuotes, TYPOGRAPHIC } from "../../diagnosis/quotes.js";
import { lineOf, Site } from "../../diagnosis/site.js";
import { atField, type Grammar, State } from "../grammar.js";
import { atPath, equalsSign, foreignComment, type Holds, missingColon } from "./fixes.js";

/** The hint for `a [1]`. */
export const LIST_NEEDS_COLON = 'a list of scalars needs ":" before it';

const IF_STRING = "if this is a string, put it in quotes";

/**
 * The errors that a missing or an unescaped quote can cause, when the words of a string are read as
 * tokens.
 */
// biome-ignore format: a list of words
const FROM_WORDS: readonly ErrorCode[] = [
  "UNEXPECTED_TOKEN", "UNEXPECTED_END", "UNCLOSED_STRING", "UNCLOSED_BRACKET", "INVALID_CHARACTER",
  "INVALID_NUMBER", "INVALID_NAME", "UNKNOWN_FIELD", "UNKNOWN_EXTENSION", "UNKNOWN_ENUM_VALUE",
];

/** The mistakes that show in the text from the refused token onwards. */
const BY_TEXT: HintTable = [
  [/^(?:%\w+%|@\w+@)/, PLACEHOLDER],
  [
    /^```\w*\s*$/,
    "this is a fence of Markdown, which was copied with the text",
    (site) => site.rewrite("remove it", /.*/, ""),
  ],
  [
    /^`/,
    'backticks do not make a string; write a straight " instead',
    (site) => site.rewrite("use straight quotes", /^`(.*?)`/, (_, text) => inQuotes(text)),
  ],
  [
    /^\+[\d.]/,
    'a number cannot start with "+"',
    (site) => site.rewrite('remove the "+"', /^\+/, ""),
  ],
];

/** The advice that the text gives from the refused token onwards: in `a := 1`, from the "=". */
function adviceByText(site: Site, grammar: Grammar): Advice | undefined {
  if (/^\/[/*]/.test(site.rest)) return foreignComment(site, grammar);
  const advice = adviceFrom([...commonHints("'"), ...BY_TEXT], site);
  return advice ?? (site.rest[0] === "=" ? equalsSign(site, grammar) : undefined);
}

/** The advice that the text around an error gives, if that is better than the error's own hint. */
export function adviceOn(error: ParseError, grammar: Grammar, holds: Holds): Advice | undefined {
  const t = grammar.tokenizer;
  const site = new Site(t, error.start);
  const otherFile = error.start < 1024 && notTextFormat(t.slice(0, error.start), site.rest);
  if (otherFile) return otherFile;
  const badQuotes = FROM_WORDS.includes(error.code) && quotesAdvice(error, t);
  if (badQuotes) return { ...badQuotes, hintCause: "BAD_QUOTES" };
  return debugOutput(site) ?? adviceByCode(error, grammar, site, holds);
}

function adviceByCode(
  error: ParseError,
  grammar: Grammar,
  site: Site,
  holds: Holds,
): Advice | undefined {
  switch (error.code) {
    case "INVALID_ENCODING": {
      const hint = 'for a file from an older Windows program, try { encoding: "windows-1252" }';
      return { hint, hintCause: "WINDOWS_ENCODING" };
    }
    case "INVALID_ESCAPE":
    case "INVALID_UTF8":
      return escapeAdvice(site);
    case "UNCLOSED_STRING":
      return unclosedString(site, "write \\n, or one quoted piece on each line");
    case "INVALID_NUMBER":
      return error.hint
        ? { hint: error.hint, fix: site.rewrite("remove the 0", /^0+(?=\d)/, "") }
        : unquotedValue("a number cannot touch a name; if this is text, put it in quotes", site);
    case "INVALID_CHARACTER":
      return adviceByText(site, grammar) ?? oddCharacter(site);
    case "UNEXPECTED_TOKEN":
    case "UNEXPECTED_END":
      // a: //b:c
      if (grammar.hasColon && atPath(site, grammar) && /^\S*[:/]\w/.test(site.rest.slice(2))) {
        return unquotedValue(IF_STRING, site);
      }
      // What the text shows, such as a comment, wins over the error's own hint, even over one from
      // a schema.
      return (
        adviceByText(site, grammar) ?? (error.hint ? undefined : tokenAdvice(grammar, site, holds))
      );
    case "UNCLOSED_BRACKET": {
      const { innermost, open } = grammar;
      const stays = open.some(({ closer }) => site.rest.startsWith(closer));
      const isInnermost = innermost && innermost.start === error.related[0]?.start;
      // In `[https‸://a/b]`, the "]" is not missing: it comes later on the line.
      if (!isInnermost && site.rest.includes("]")) return undefined;
      return {
        hint: error.hint,
        fix: closerFix(isInnermost ? innermost.closer : "]", site, stays || !isInnermost),
      };
    }
    case "UNKNOWN_FIELD":
      // a: 1,5     With a schema, `5` is refused as a name.
      return atFraction(site) ? decimalComma(site) : undefined;
    default:
      return undefined;
  }
}

/** The advice that the grammar's state gives, for a current token that it has refused. */
export function adviceByState(grammar: Grammar, holds: Holds): Advice | undefined {
  const { state, hasColon, innermost, tokenizer: t } = grammar;
  // a: [1, ]
  if (state === State.BeforeItem && t.lookingAt("]")) {
    return trailingComma(new Site(t, t.previousEnd));
  }
  // a [ b: 1 ]
  if (state === State.BeforeFirstItem && atField(t)) {
    return { hint: 'the fields of a message stand between "{" and "}"' };
  }
  // a [1]
  if (state === State.BeforeFirstItem && !hasColon) {
    return { hint: LIST_NEEDS_COLON, ...missingColon(grammar, holds) };
  }
  // a: 1 }     But in `[}`, the name of an extension has begun.
  const isStray = state === State.BeforeField && !innermost && /^[}>\]]$/.test(t.text);
  if (!isStray || t.slice(t.previousEnd - 1, t.previousEnd) === "[") return undefined;
  return { hint: "there is nothing open for it to close", fix: fixOf("remove it", t, "") };
}

function tokenAdvice(grammar: Grammar, site: Site, holds: Holds): Advice | undefined {
  const { state, hasColon, inList, nameEnd, tokenizer: t } = grammar;
  const { before, rest } = site;
  // "a": 1
  if (/^["'][^"']*["']\s*:/.test(rest)) {
    const fix = site.rewrite("remove the quotes", /^["'](\w+)["']/, (_, name) => name);
    return { hint: "field names are written without quotes", fix };
  }
  // a: {{ b }}
  if (before.endsWith("{") && /^[{%].*\}/.test(rest)) return { hint: PLACEHOLDER };
  // a: 1,05
  if (state === State.BeforeField && atFraction(site)) return decimalComma(site);
  // a: 1,5 b: 2
  const lacksColon = state === State.BeforeValue && !hasColon;
  if (lacksColon && /\d, ?\d+\s*$/.test(before)) return decimalComma(site);
  // a: [1 2]
  if (state === State.AfterValue && inList) {
    const fix = insertAt("add a comma", t.previousEnd, ",");
    return { hint: "the items of a list are separated by commas", fix };
  }
  // a 1
  const isOnLine = lacksColon && /^[^\r\n]*$/.test(t.slice(nameEnd, t.start));
  const colon = isOnLine ? missingColon(grammar, holds) : undefined;
  // a: two words     a: /usr/bin
  const afterWords = /:[ \t]*[A-Za-z_]\w*(?:(?: +\w+)+\s*)?$/.test(before);
  const startsPath = /:[ \t]*$/.test(before) && /^[./~\\]/.test(rest);
  if ((afterWords || startsPath) && !colon?.isSlip) {
    const value = site.back(/(?<=:[ \t]*)[A-Za-z_][\w\s]*$/);
    return unquotedValue(IF_STRING, value);
  }
  return colon && { hint: 'a name is followed by ":"', ...colon };
}

/** The advice for a string with no quotes, whose words go from a site to the end of their field. */
export function unquotedValue(hint: string, site: Site): Advice {
  return unquoted(hint, site, /[,;]\s*$|[,;]?\s(?:[#}>\]]|\w+\s*:\s|\w+\s+\{)|[}\]],?\s*$/);
}

function atFraction({ before, rest }: Site): boolean {
  return /\d, ?$/.test(before) && /^\d/.test(rest);
}

function decimalComma(site: Site): Advice {
  const fix = site.back(/, ?(?:\d+\s*)?$/).rewrite('use "."', /^, ?/, ".");
  return { hint: 'a comma ends the field; a fraction takes ".", and a list "[" and "]"', fix };
}

/** C++ starts its debug output with a link, so that nobody reads it back, and leaves secrets out. */
function debugOutput(site: Site): Advice | undefined {
  const lead = "C++'s debug output, which is not meant to be read back";
  const advice = "write the file with TextFormat::PrintToString";
  const word = site.back(/\[\w*$|\[REDACTED\]\s*$|\bgoo[\w./]*$/);
  if (word.rest.startsWith("[REDACTED]")) {
    return { hint: `the value was left out of ${lead}; ${advice}` };
  }
  const fix = word.rewrite("remove the marker", /^goo\.gle\/(?:debug|node)\w*\s*/, "");
  return fix && { hint: `this link marks ${lead}; ${advice}`, fix };
}

function notTextFormat(head: string, rest: string): Advice | undefined {
  const other = otherKindOfFile(head, rest, "text format");
  if (other || !/^\s*(?:\{(?![{%])|\[\s*(?:[{["\d\]-]|$))/.test(head + rest)) return other;
  return wrongFile(
    "this looks like JSON; text format has no quotes around names and no braces around the file",
  );
}

/**
 * The advice for a quote that is missing or unescaped. It looks at the error's whole line, since
 * the first words that were meant as a string may have been read as fields with no error.
 */
function quotesAdvice(error: ParseError, t: Tokenizer): Advice | undefined {
  const line = lineOf(t, error);
  return line && (unescapedQuote(line, error.start - line.start + 1) ?? noOpeningQuote(line));
}

/** In `a: "say "hi" twice"`, the first string touches a word, which is no field's name. */
function unescapedQuote(line: Site, column: number): Advice | undefined {
  const upToWord = /^[^"'#]*?(?=(["']))(?:"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*')\w/;
  const [lead, quote] = upToWord.exec(line.rest) ?? [];
  if (!lead || column < lead.length) return undefined;
  const tail = line.rest.slice(lead.length);
  if (!tail.includes(quote) || /^\w*\s*[:{<]/.test(tail)) return undefined;
  const whole = new RegExp(`${quote}(.*)${quote}`);
  const fix = line.rewrite("escape them", whole, (_, text) => inQuotes(text, quote));
  return { hint: "a quote inside a string must be escaped, as \\\" or \\'", fix };
}

/** The line `a: hello"` ends in a quote, and has an odd number of them, but its value starts with none. */
function noOpeningQuote({ start, rest }: Site): Advice | undefined {
  const names = /^\s*(?:[\w.[\]/]+\s*(?:[:=]\s*\{|[:={])\s*)*/.source;
  const closersAndComment = /[\s,;\]}]*(?:#[^"']*)?$/.source;
  const pattern = new RegExp(`${names}([^\\s"'#].*?(["']))${closersAndComment}`);
  const [, value, quote] = pattern.exec(rest) ?? [];
  if (!value || /(?:"""|''')$/.test(value)) return undefined;
  // In `a “b"` and `a: [1, “b"]`, it is there, in another form.
  const starts = value.split(/^\w+[\s：]+|[,[]\s*/);
  if (starts.some((text) => TYPOGRAPHIC.test(text))) return undefined;
  const isOdd = value.replace(/\\./g, "").split(quote).length % 2 === 0;
  const endsInOpenString = /:\s*(["'])(?:(?!\1)[^\\]|\\.)*$/.test(rest);
  if (!isOdd || endsInOpenString) return undefined;
  const fix = insertAt("add the opening quote", start + rest.lastIndexOf(value), quote);
  return { hint: "the string's opening quote is missing", fix };
}

function escapeAdvice(site: Site): Advice {
  const { rest } = site;
  if (/^\\(?:u|U0000)d[89a-f]\w\w/i.test(rest)) {
    return {
      hint: "a surrogate is not a character; write the whole code point, as in \\U0001F600",
    };
  }
  const path = windowsPath(site);
  if (path) return path;
  if (/^\\[4-7][0-7]{2}/.test(rest)) return { hint: "an octal escape is one byte, at most \\377" };
  if (/^\\(?:[0-3]|x[\da-f])/i.test(rest)) {
    return { hint: "octal and \\x escapes are bytes; for a character use \\u" };
  }
  return loneBackslash(site);
}
