// The spellings that most languages share, for dialects with no literals of their own.
import type { Problem } from "../errors/problem.js";
import { textOf } from "./chars.js";
import type { Cursor, Literals } from "./dialect.js";
import { exactInteger } from "./integers.js";
import { badEscape } from "./problems.js";

/** An optional sign and decimal digits. */
export const DECIMAL_INTEGER = /^[+-]?\d+$/;

/** An optional sign, digits with or without a point, and an optional exponent. */
export const DECIMAL_FLOAT = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;

const INTEGER = /^[+-]?(?:\d+|0x[\da-f]+|0o[0-7]+|0b[01]+)$/i;
const NAME_START = /^[\p{ID_Start}_$]/u;
const NOT_IN_NAME = /[^\p{ID_Continue}$.-]/u;

/** The text if it is a name: a letter, `_` or `$`, then also digits, `.` and `-`. */
export function plainIdentifier(text: string): string | undefined {
  return NAME_START.test(text) && !NOT_IN_NAME.test(text) ? text : undefined;
}

/** The value of an integer that is decimal, or starts with `0x`, `0o` or `0b`. */
export function plainInteger(text: string, token: Cursor): number | bigint | Problem | undefined {
  return INTEGER.test(text) ? exactInteger(text, token) : undefined;
}

/** The value of a decimal number. */
export function plainFloat(text: string): number | undefined {
  return DECIMAL_FLOAT.test(text) ? Number(text) : undefined;
}

/** The value of `true` or `false`. */
export function plainBoolean(text: string): boolean | undefined {
  return text === "true" ? true : text === "false" ? false : undefined;
}

/** Literals that read names, numbers and booleans in the tokens for which `word` gives a text. */
export function plainLiterals(
  word: (token: Cursor) => string | undefined,
  string: Literals["string"],
): Literals {
  return {
    minus: "touching",
    joinsStrings: false,
    identifier: (token) => plainIdentifier(word(token) ?? ""),
    integer: (token) => plainInteger(word(token) ?? "", token),
    float: (token) => plainFloat(word(token) ?? ""),
    boolean: (token) => plainBoolean(word(token) ?? ""),
    string,
    bytes: string,
  };
}

/**
 * The inside of a quoted token, with each escape replaced. `pattern` is sticky and matches at every
 * backslash; `meaning` gives `undefined` for what is not a valid escape.
 */
export function unquote(
  token: Cursor,
  pattern: RegExp,
  meaning: (written: string) => string | undefined,
): string | Problem {
  const body = textOf(token).slice(1, -1);
  const blocks: string[] = [];
  let parts: string[] = [];
  let from = 0;
  for (let at = body.indexOf("\\"); at >= 0; at = body.indexOf("\\", from)) {
    pattern.lastIndex = at;
    const written = pattern.exec(body)?.[0] ?? "\\";
    const char = meaning(written);
    if (char === undefined) return badEscape(written, token.start + 1 + at);
    parts.push(body.slice(from, at), char);
    from = at + written.length;
    // One array could not hold the parts of the longest strings.
    if (parts.length > 4096) {
      blocks.push(parts.join(""));
      parts = [];
    }
  }
  return blocks.join("") + parts.join("") + body.slice(from);
}
