import type { ParseError } from "../../errors/parse-error.js";
import {
  characterHint,
  MERGE_CONFLICT,
  otherFileHint,
  PLACEHOLDER,
  WRONG_FILE,
} from "../../textproto/diagnosis/hints.js";
import type { AnyTokenizer } from "../../tokenizer/tokenizer.js";

const CONTEXT = 80;
const HEAD = 4096;

/** Mistakes that show in the text from the error onwards. */
const BY_TEXT: readonly (readonly [RegExp, string])[] = [
  [/^'/, "JSON has only double quotes"],
  [/^[“”„‘’]/, 'typographic quotes do not make a string; write a straight " instead'],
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

/** Names the real mistake behind a syntax error, if the text there shows one. */
export function jsonHint(error: ParseError, wanted: string, t: AnyTokenizer): string | undefined {
  if (error.code === "INVALID_ESCAPE") return "to write a backslash, double it";
  if (error.code === "UNCLOSED_STRING") return "a string cannot span lines; write \\n";
  if (error.code === "INVALID_ENCODING" || error.start !== t.start) return undefined;
  const rest = t.slice(t.start, t.start + CONTEXT);
  if (wanted.startsWith('","')) {
    const touchesString = t.previousEnd === t.start && t.slice(t.start - 1, t.start) === '"';
    if (touchesString && /^\w/.test(rest)) return 'a quote inside a string is written \\"';
    if (t.kind !== "INVALID" && t.text !== ":") return "a comma may be missing before this";
  }
  if (wanted === "the end of the input" && rest.startsWith("{")) {
    return "this looks like one message a line; read each line alone";
  }
  const isOdd = error.code === "INVALID_CHARACTER" && /^[^ -~]/.test(rest);
  const known = BY_TEXT.find(([pattern]) => pattern.test(rest))?.[1];
  return known ?? (isOdd ? characterHint([...rest][0]) : undefined);
}

/** The hint for an input whose first token shows that it is not JSON at all. */
export function wrongFileHint(t: AnyTokenizer): string | undefined {
  const head = t.slice(t.start, t.start + HEAD);
  const other = otherFileHint("", head.split(/[\r\n]/)[0].slice(0, CONTEXT));
  if (other) return other === WRONG_FILE.binary ? "this looks like a binary file, not JSON" : other;
  const isText = /^\s*[A-Za-z_]\w*\s*[:{<]/.test(head.replace(/#.*/g, ""));
  return isText ? "this looks like text format, not JSON" : undefined;
}
