// The hints and the errors that only JSON has. A hint that needs only a pattern goes in `BY_TEXT`.
import {
  CONTEXT,
  characterHint,
  type HintTable,
  hintFrom,
  LONE_BACKSLASH,
  MERGE_CONFLICT,
  otherKindOfFile,
  PLACEHOLDER,
  TYPOGRAPHIC_QUOTES,
  wrongFile,
} from "../../errors/hints.js";
import type { Advice, ParseError } from "../../errors/parse-error.js";
import { quote } from "../../errors/printable.js";
import type { Range, Span } from "../../source/page.js";
import type { AnyTokenizer } from "../../tokenizer/tokenizer.js";
import {
  type Context,
  fieldMeant,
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

/** Mistakes that show in the text from the error onwards. */
const BY_TEXT: HintTable = [
  [/^'/, "JSON has only double quotes"],
  [/^[“”„‘’]/, TYPOGRAPHIC_QUOTES],
  [/^(?:NaN|nan)\b/, 'write it as the string "NaN"'],
  [/^\+?(?:Infinity|inf)\b/, 'write it as the string "Infinity"'],
  [/^-(?:Infinity|inf)\b/, 'write it as the string "-Infinity"'],
  [/^(?:True|TRUE)\b/, "JSON writes it true, in lower case"],
  [/^(?:False|FALSE)\b/, "JSON writes it false, in lower case"],
  [/^(?:None|nil|NULL|Null|undefined)\b/, "JSON writes it null"],
  [/^(?:\$[{(\w]|\{\{)/, PLACEHOLDER],
  [/^(?:<{7}|={7}|>{7})/, MERGE_CONFLICT],
  [/^=/, 'a key is followed by ":", not "="'],
  [/^[A-Za-z_]\w*\s*:/, "put the key in double quotes"],
  [/^[A-Za-z_]/, "if this is a string or an enum value, put it in double quotes"],
  [/^(?:[+.]\d|-?0[\dx]|-?\d+\.\D)/, 'a JSON number has no "+", leading zero or bare point'],
];

/** Names the real mistake behind a syntax error. `byRule` is what the grammar's place suggests. */
export function syntaxHint(
  error: ParseError,
  t: AnyTokenizer,
  byRule?: string,
): string | undefined {
  if (error.code === "INVALID_ESCAPE") return LONE_BACKSLASH;
  if (error.code === "UNCLOSED_STRING") return "a string cannot span lines; write \\n";
  if (error.code === "INVALID_ENCODING" || error.start !== t.start) return undefined;
  const rest = t.slice(t.start, t.start + CONTEXT);
  const isOdd = error.code === "INVALID_CHARACTER" && /^[^ -~]/.test(rest);
  return byRule ?? hintFrom(BY_TEXT, rest) ?? (isOdd ? characterHint(rest) : undefined);
}

/** The hint for a token that stands where a comma should. */
export function commaHint(t: AnyTokenizer): string | undefined {
  const touchesString = t.previousEnd === t.start && /^"\w/.test(t.slice(t.start - 1, t.start + 1));
  if (touchesString) return 'a quote inside a string is written \\"';
  return t.kind !== "INVALID" && t.text !== ":" ? "a comma may be missing before this" : undefined;
}

/** Names an input whose first token shows that it is not JSON at all. */
export function notJson(t: AnyTokenizer): Advice | undefined {
  const head = t.slice(t.start, t.start + HEAD);
  const other = otherKindOfFile("", head.split(/[\r\n]/)[0].slice(0, CONTEXT), "JSON");
  const isText = /^\s*[A-Za-z_]\w*\s*[:{<]/.test(head.replace(/#.*/g, ""));
  return other ?? (isText ? wrongFile("this looks like text format, not JSON") : undefined);
}

/** The hint for a current token that does not start what is wanted: a value of a type, if given. */
export function typeHint({ kind, text }: AnyTokenizer, plan?: ValuePlan): string | undefined {
  if (text === "null") return "null can stand for a whole field, but not inside a list or a map";
  if (!plan || kind === "SYMBOL") return undefined;
  if (plan.kind === Kind.String) return "a string needs quotes";
  if (plan.kind === Kind.Bytes) return "bytes are a string in base64";
  return plan.kind === Kind.Bool ? "write true or false, without quotes" : undefined;
}

/** The current key, which the open message has no field or extension for. */
export function unknownKey(context: Context, at: Span): ParseError {
  const { name: key, plan } = context.frame;
  if (/^\[[\w.]+\]$/.test(key)) return unknownExtension(context, at);
  const names =
    plan?.fields.map((field) => (key.includes("_") ? field.name : field.jsonName)) ?? [];
  const advice =
    offer(context.t, fieldMeant(context, key, names), at) ??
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

/** What stands for the type of an Any, but names none that is known. */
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
