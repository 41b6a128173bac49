// The hints and the errors that only JSON has. A hint that needs only a pattern goes in `BY_TEXT`.

import { fixOf, insertAt } from "../../../core/errors/fix.js";
import type { Advice, Fix, ParseError } from "../../../core/errors/parse-error.js";
import { quote } from "../../../core/errors/printable.js";
import type { Range, Span } from "../../../core/source/page.js";
import type { AnyTokenizer } from "../../../core/tokenizer/tokenizer.js";
import {
  addColon,
  adviceFrom,
  colonForEquals,
  commonHints,
  type HintTable,
  loneBackslash,
  oddCharacter,
  otherKindOfFile,
  PLACEHOLDER,
  unclosedString,
  unquoted,
  windowsPath,
  wrongFile,
} from "../../diagnosis/hints.js";
import { inQuotes, straighten } from "../../diagnosis/quotes.js";
import { CONTEXT, inAscii, Site } from "../../diagnosis/site.js";
import {
  type Context,
  fieldMeant,
  listOfBytes,
  listOfFields,
  offer,
  unknownExtension,
  unknownField,
  unknownType,
} from "../errors.js";
import { ANY, type FieldPlan, Kind, type ValuePlan } from "../plan.js";
import { TYPE_KEY } from "./well-known.js";

/** How much of a file is looked at to tell its kind. */
const HEAD = 4096;

const NOT_EQUALS = 'a key is followed by ":", not "="';

/** Mistakes that show in the text from the error onwards. */
const BY_TEXT: HintTable = [
  [/^'/, "JSON has only double quotes", (site) => straighten(site, '"')],
  [/^(?:NaN|nan)\b/, 'write it as the string "NaN"', respell('"NaN"')],
  [/^\+?(?:Infinity|inf)\b/, 'write it as the string "Infinity"', respell('"Infinity"')],
  [/^-(?:Infinity|inf)\b/, 'write it as the string "-Infinity"', respell('"-Infinity"')],
  [/^(?:True|TRUE)\b/, "JSON writes it true, in lower case", respell("true")],
  [/^(?:False|FALSE)\b/, "JSON writes it false, in lower case", respell("false")],
  [/^(?:None|nil|NULL|Null|undefined)\b/, "JSON writes it null", respell("null")],
  [/^\{\{/, PLACEHOLDER],
  [/^=/, NOT_EQUALS],
  [
    /^(?:[+-]?\.\d|\+\d|-?0[\dx]|-?\d+\.\D)/,
    'a JSON number has no "+", leading zero or bare point',
    (site) => site.rewrite("write it plainly", /^[+-]?(?:0x[\da-f]+|[\d.]+)/i, plainNumber),
  ],
];

/** Makes the fix that replaces a word, with any sign before it. */
function respell(right: string): (site: Site) => Fix | undefined {
  return (site) => site.rewrite(`write ${right}`, /^[+-]?\w+/, right);
}

/** The advice for `{a: 1}`. A word is taken for a key only after a "{", a comma or a line end. */
function keyAdvice(site: Site): Advice | undefined {
  if (!/[{,\n]\s*$/.test(inAscii(site.before))) return undefined;
  const key = /^[\p{L}\w@-][\p{L}\w.-]*(?=[\s\p{Cf}]*(?:[:：](?![/\\])|= ))/u;
  const fix = site.rewrite("put it in quotes", key, (text) => `"${text}"`);
  return fix && { hint: "put the key in double quotes", fix };
}

function plainNumber(text: string): string {
  const [, sign, digits] = /^\+?(-?)(.*)/.exec(text) as RegExpExecArray;
  if (/x/i.test(digits)) return sign + BigInt(digits);
  return sign + digits.replace(/^0+(?=\d)|\.$/g, "").replace(/^\./, "0.");
}

/** Names the real mistake behind a syntax error. `byRule` is what the grammar's place suggests. */
export function syntaxAdvice(error: ParseError, t: AnyTokenizer, byRule?: Advice): Advice {
  const site = new Site(t, error.start);
  if (error.code === "INVALID_ESCAPE") return windowsPath(site) ?? loneBackslash(site);
  if (error.code === "UNCLOSED_STRING") return unclosedString(site, "write \\n");
  if (error.code === "INVALID_ENCODING" || error.start !== t.start) return {};
  const isOdd = error.code === "INVALID_CHARACTER" && /^[^ -~]/.test(site.rest);
  const advice =
    byRule ?? adviceFrom(commonHints('"'), site) ?? keyAdvice(site) ?? adviceFrom(BY_TEXT, site);
  return advice ?? (isOdd ? oddCharacter(site) : wordAdvice(site));
}

function wordAdvice(site: Site): Advice {
  const hint = "if this is a string or an enum value, put it in double quotes";
  return /^[A-Za-z_]/.test(site.rest) ? unquoted(hint, site, /[,}\]=]/) : {};
}

/** The advice for a token that stands where a comma should. */
export function commaAdvice(t: AnyTokenizer): Advice | undefined {
  const { previousEnd: end } = t;
  if (end === t.start && /^"\w/.test(t.slice(end - 1, end + 1))) {
    const inner = /^.*?(?="\s*(?:$|[,}\]]))/;
    const escaped = (text: string): string => inQuotes(text).slice(1, -1);
    const fix = new Site(t, end - 1).rewrite("escape them", inner, escaped);
    return { hint: 'a quote inside a string is written \\"', fix };
  }
  if (t.kind === "INVALID" || t.text === ":") return undefined;
  return { hint: "a comma may be missing before this", fix: insertAt("add a comma", end, ",") };
}

/** The advice for a token that stands where the colon after a key should. */
export function colonAdvice(t: AnyTokenizer): Advice | undefined {
  const { previousEnd: end } = t;
  if (t.text === "=") return colonForEquals(NOT_EQUALS, new Site(t, t.start));
  const isOpener = t.isAt("{") || t.isAt("[");
  if (t.kind === "INVALID" || t.atEnd() || (t.kind === "SYMBOL" && !isOpener)) return undefined;
  // In `"a" "b": 1`, more than a colon is missing, and in `"a"b"` none is.
  const isWhole = isOpener || /^\s*(?:$|[,}\]])/.test(new Site(t, t.end).next);
  const isSlip = isWhole && /^"[ \t]*$/.test(t.slice(end - 1, t.start));
  return { hint: 'a key is followed by ":"', fix: addColon(end), isSlip };
}

/** The advice for a comment. To remove it loses its words, so that is never done unasked. */
export function commentAdvice(site: Site): Advice {
  const comment = /^(?:\/\*.*?\*\/|(?:#|\/\/)[^\r\n]*(?=[\r\n]))/s;
  const [written] = comment.exec(`${site.ahead(comment)}\n`) ?? [];
  const span = { start: site.back(/[ \t]+$/).start, end: site.start + (written?.length ?? 0) };
  const fix = written ? fixOf("remove the comment", span, "") : undefined;
  return { hint: "JSON has no comments", fix };
}

/** Names an input whose first token shows that it is not JSON at all. */
export function notJson(t: AnyTokenizer): Advice | undefined {
  const head = t.slice(t.start, t.start + HEAD);
  const other = otherKindOfFile("", head.split(/[\r\n]/)[0].slice(0, CONTEXT), "JSON");
  const isText = /^\s*[A-Za-z_]\w*\s*[:{<]/.test(head.replace(/#.*/g, ""));
  return other ?? (isText ? wrongFile("this looks like text format, not JSON") : undefined);
}

/** The advice for a current token that does not start what is wanted: a value of a type, if given. */
export function typeAdvice(t: AnyTokenizer, plan?: ValuePlan): Advice | undefined {
  const site = new Site(t, t.start);
  if (t.text === "null") {
    return { hint: "null can stand for a whole field, but not inside a list or a map" };
  }
  if (plan?.kind === Kind.Bytes) {
    const hint = "bytes are a string in base64";
    const base64 = (bytes: number[]): string => btoa(String.fromCharCode(...bytes));
    return listOfBytes(site, hint, base64) ?? { hint };
  }
  if (plan?.kind === Kind.String) {
    return t.kind === "SYMBOL" ? undefined : unquoted("a string needs quotes", site, /[,}\]]/);
  }
  if (plan?.kind !== Kind.Bool || t.kind === "SYMBOL") return undefined;
  const bare = (word: string): string => word.slice(1, -1).toLowerCase();
  const fix = site.rewrite("remove the quotes", /^"(?:true|false)"/i, bare);
  return { hint: "write true or false, without quotes", fix };
}

/** The advice for a current token that stands where the array of a repeated field should. */
export function listAdvice(t: AnyTokenizer): Advice {
  const fix = t.kind === "SYMBOL" ? undefined : fixOf("put it in a list", t, `[${t.text}]`);
  return { hint: 'the field is repeated; put its values in "[" and "]"', fix };
}

/** The current key, which the open message has no field or extension for. */
export function unknownKey(context: Context, at: Span): ParseError {
  const { name: key, plan } = context.frame;
  if (/^\[[\w.]+\]$/.test(key)) return unknownExtension(context, at);
  const names =
    plan?.fields.map((field) => (key.includes("_") ? field.name : field.jsonName)) ?? [];
  const advice =
    offer(context.t, fieldMeant(context, key, names), at, names) ??
    (key === TYPE_KEY ? { hint: `only a ${ANY} has a "${TYPE_KEY}"` } : listOfFields(names));
  return unknownField(context, at, advice);
}

/** The current key, which is the JSON name of several fields and the own name of none. */
export function ambiguousKey({ t, frame }: Context, fields: FieldPlan[], at: Span): ParseError {
  const names = fields.map(({ name }) => `"${name}"`).join(" and ");
  const reason = `${quote(frame.name)} is the JSON name of ${names} in ${frame.plan?.spec.typeName}`;
  const hint = "use the field's own name as the key";
  return t.parseError(reason, { code: "DUPLICATE_NAME", ...at, hint });
}

/** An Any, opened at an offset, that lacks a key. */
export function missingKey(t: AnyTokenizer, key: string, start: number): ParseError {
  const hint =
    key === TYPE_KEY
      ? 'name its type, as in "@type": "type.googleapis.com/package.Message"'
      : "a type with a form of its own stands under that key";
  return t.parseError(`a ${ANY} lacks its key "${key}"`, {
    code: "MISSING_FIELD",
    start,
    end: start + 1,
    hint,
  });
}

/** The error for the value of an Any's `@type`, if it is no URL or names no known type. */
export function badTypeUrl(context: Context, url: string | undefined, at: Range): ParseError {
  if (url?.includes("/")) return unknownType(context, url, at);
  const meant = url && context.resolver.type(url) && `type.googleapis.com/${url}`;
  const reason = 'expected the URL of a type, such as "type.googleapis.com/package.Message"';
  return context.t.parseError(reason, {
    code: "INVALID_NAME",
    ...at,
    ...offer(context.t, meant, at),
  });
}
