import { quote } from "../errors/printable.js";
import { skipChar } from "../tokenizer/chars.js";
import { type Decoded, replaceEscapes, undouble } from "../tokenizer/literals.js";
import { badEscape } from "../tokenizer/problems.js";
import { rejectToken } from "./values.js";

/** A language's escapes. */
export interface UnescaperOptions {
  /**
   * How many characters to take off each end of the token. Default: 1. A pair gives the two ends
   * separately. Its first item may also be a pattern for the opener, as in `[/[rb]?"/, 1]`.
   */
  readonly quotes?: number | readonly [open: number | RegExp, close: number] | undefined;
  /**
   * Whether two closing quotes stand for one, as in SQL's `'it''s'`. If no option below lists an
   * escape, a backslash is then an ordinary character.
   */
  readonly doubled?: boolean | undefined;
  /**
   * The characters that make a whole escape after a backslash. If this is a string, each of
   * `abefnrtv0` stands for its usual control character, and any other character for itself. A
   * record gives each meaning, as in `{ n: "\n", s: " " }`.
   */
  readonly simple?: string | Readonly<Record<string, string>> | undefined;
  /**
   * The letters that start a hexadecimal escape, each with its number of digits, or with the least
   * and the most: `{ u: 4, x: [1, 2] }`.
   */
  readonly hex?: Readonly<Record<string, number | readonly [min: number, max: number]>> | undefined;
  /** Whether `\u{1F600}` is an escape. */
  readonly braces?: boolean | undefined;
  /** Whether one to three octal digits, up to `\377`, are an escape. */
  readonly octal?: boolean | undefined;
  /** Which escapes of surrogates are allowed. Default: `"paired"`, as in `\uD83D\uDE00`. */
  readonly surrogates?: "paired" | "any" | "none" | undefined;
  /** Whether a backslash removes a line end. `"trim"` also removes the white space around that. */
  readonly continuation?: boolean | "trim" | undefined;
  /**
   * What happens to any other escape, such as `\q`. `"error"`, the default, rejects the token,
   * `"keep"` gives `\q`, and `"char"` gives `q`. With `"char"`, as in strict JavaScript, `\1` and
   * `\01` are still errors.
   */
  readonly unknown?: "error" | "keep" | "char" | undefined;
}

/**
 * One form of escape: a pattern for the text after the backslash, and a function that gives the
 * meaning of that text. The meaning is a string, a code point, or `undefined` for a bad escape.
 */
type Form = readonly [pattern: RegExp, meaning: (written: string) => string | number | undefined];

/**
 * Makes a rule's `string` from a description of the language's escapes. The function takes off the
 * quotes and undoes the escapes, or rejects the token at the first bad one.
 */
export function unescaper(options: UnescaperOptions): (text: string) => string {
  const {
    quotes = 1,
    doubled,
    surrogates = "paired",
    simple,
    hex,
    braces,
    octal,
    continuation,
    unknown,
  } = options;
  const [open, close] = typeof quotes === "number" ? [quotes, quotes] : quotes;
  const opener = typeof open === "number" ? open : RegExp(`^(?:${open.source})`, flagsOf(open));
  if (doubled && close < 1) throw new TypeError("doubled needs a closing quote");
  const hasEscapes = !doubled || simple || hex || braces || octal || continuation || unknown;
  const forms = formsOf(options);

  /** The meaning of the escape at an index, which may be a code point, and its end. */
  function read(body: string, at: number): [meaning: string | number | undefined, end: number] {
    for (const [pattern, meaning] of forms) {
      pattern.lastIndex = at + 1;
      const match = pattern.exec(body);
      if (match) return [meaning(match[0]), pattern.lastIndex];
    }
    return [undefined, Math.min(skipChar(body, at + 1), body.length)];
  }

  /**
   * Gives what the escape at `body[at]` stands for and where it ends, or rejects the token.
   * `offset` is the index at which `body` starts in the token, for the range of the error.
   */
  function decode(body: string, at: number, offset: number): Decoded {
    const [code, end] = read(body, at);
    if (typeof code === "string") return [code, end];
    const isCode = code !== undefined && code <= 0x10ffff;
    if (isCode) {
      if (code >> 11 !== 0x1b || surrogates === "any") return [String.fromCodePoint(code), end];
      if (surrogates === "paired" && code < 0xdc00 && body.startsWith("\\", end)) {
        const [low, pairEnd] = read(body, end);
        // Only two escapes of 6 characters each make a pair, as in `\uD83D\uDE00`. The longer
        // forms, such as `\u{1F600}`, can name the whole character and so need no pairs.
        const isPair = typeof low === "number" && low >> 10 === 0x37 && pairEnd - at === 12;
        if (isPair) return [String.fromCharCode(code, low), pairEnd];
      }
    }
    const written = body.slice(at, end);
    const reason = isCode
      ? `${quote(written)} is half of a surrogate pair, not a character`
      : badEscape(written, at).reason;
    return rejectToken(reason, { code: "INVALID_ESCAPE", start: offset + at, end: offset + end });
  }

  return (text) => {
    const offset = typeof opener === "number" ? opener : (opener.exec(text)?.[0].length ?? 0);
    const body = text.slice(offset, text.length - close);
    const closer = doubled ? text.at(-1) : undefined;
    if (!hasEscapes || !body.includes("\\")) return undouble(body, closer);
    return replaceEscapes(body, (at) => decode(body, at, offset), closer) as string;
  };
}

/** The forms of escape, in the order in which to try them. */
function formsOf(options: UnescaperOptions): Form[] {
  const { simple = "", hex = {}, braces, octal, continuation, unknown } = options;
  const forms: Form[] = [];
  const add = (source: string, meaning: Form[1]) => forms.push([RegExp(source, "suy"), meaning]);
  const refuse = (source: string) => add(source, () => undefined);

  if (octal) {
    add("[0-7]{1,3}", (digits) => (+digits < 400 ? Number.parseInt(digits, 8) : undefined));
  }
  if (unknown === "char") refuse("0\\d");
  const meanings = new Map(
    typeof simple === "string" ? Array.from(simple, usualMeaning) : Object.entries(simple),
  );
  add(`[${[...meanings.keys()].map(literal).join("")}]`, (char) => meanings.get(char));
  if (braces) {
    add("u\\{\\p{AHex}+\\}", (written) => Number.parseInt(written.slice(2), 16));
    refuse("u\\{\\w*\\}?");
  }
  for (const [letter, digits] of Object.entries(hex)) {
    const [min, max] = typeof digits === "number" ? [digits, digits] : digits;
    const most = max === Infinity ? "" : max;
    add(`${literal(letter)}\\p{AHex}{${min},${most}}`, (text) =>
      Number.parseInt(text.slice(1), 16),
    );
    refuse(`${literal(letter)}\\w{0,${min}}`);
  }
  if (continuation === "trim") add("[ \\t]*\\r?\\n[ \\t\\r\\n]*", () => "");
  else if (continuation) add("\\r\\n|[\\r\\n\\u2028\\u2029]", () => "");
  if (unknown === "char") add("\\D", (char) => char);
  // For `\q`, only the backslash is taken here, and the `q` is then read as plain text. `\\` is
  // taken whole, so that its second backslash does not start another escape.
  if (unknown === "keep") add("\\\\?", (second) => `\\${second}`);
  return forms;
}

function usualMeaning(char: string): [char: string, meaning: string] {
  return [char, "\x07\b\x1b\f\n\r\t\v\0"["abefnrtv0".indexOf(char)] ?? char];
}

/** The pattern for one character. */
function literal(char: string): string {
  if ([...char].length !== 1) throw new TypeError(`the escape ${quote(char)} is not one character`);
  return `\\u{${char.codePointAt(0)?.toString(16)}}`;
}

function flagsOf(pattern: RegExp): string {
  return pattern.flags.replace(/[gmy]/g, "");
}
