// What a table's tokens mean: their values, why they have none, and what the typed consumers read.
import type { Problem } from "../errors/problem.js";
import { Char, codeAt, isQuote, textOf } from "../tokenizer/chars.js";
import type { Cursor, Literals } from "../tokenizer/dialect.js";
import {
  plainBoolean,
  plainFloat,
  plainIdentifier,
  plainInteger,
  undouble,
  unquote,
} from "../tokenizer/literals.js";
import { noValue } from "../tokenizer/problems.js";
import { type Matcher, matchesWhole } from "./compile.js";

/** What `rejectToken` may add to a reason. */
export interface RejectionDetails {
  /** The part to blame, as indexes into the token's text. Default: from its start, to its end. */
  readonly start?: number | undefined;
  readonly end?: number | undefined;
  /** Default: `INVALID_VALUE`. */
  readonly code?: string | undefined;
  readonly hint?: string | undefined;
}

/** What `rejectToken` throws. */
class RejectedToken extends Error {
  readonly #details: RejectionDetails;

  constructor(reason: string, details: RejectionDetails) {
    super(reason);
    this.#details = details;
  }

  /** The problem of the token that was rejected. Its range never leaves the token. */
  problemAt(token: Cursor): Problem {
    const { code = "INVALID_VALUE", hint, start = 0, end = Infinity } = this.#details;
    const index = (within: number) => Math.min(token.start + Math.max(within || 0, 0), token.end);
    return { code, reason: this.message, hint, start: index(start), end: index(end) };
  }
}

/**
 * Call this in a rule's `value` or `string` to make the token `INVALID`. It throws, so it never
 * returns. A parser that comes to the token gets a `ParseError` with this reason.
 */
export function rejectToken(reason: string, details: RejectionDetails = {}): never {
  throw new RejectedToken(reason, details);
}

/**
 * What a table keeps in `Cursor.memo`: the value that `isRejected` made during the last scan. It
 * saves calling the rule's function again when the parser asks for that value.
 */
interface Made {
  matcher: Matcher | undefined;
  start: number;
  value: unknown;
}

/**
 * The value of a token of a rule. `given` is the token's text, if the caller already has it.
 * Whatever the rule's `value` or `string` throws is passed on.
 */
export function ruleValue(matcher: Matcher, token: Cursor, given?: string): unknown {
  const { value, string } = matcher;
  const made = token.memo as Made | undefined;
  if (made?.matcher === matcher && made.start === token.start) {
    // A cached value other than a string is given out only once. It may be an object, which the
    // caller could change.
    if (typeof made.value !== "string") made.matcher = undefined;
    return made.value;
  }
  const text = given ?? textOf(token);
  if (!value) return string?.(text) ?? text;
  return value(text, matchOf(matcher, token, text) as RegExpExecArray);
}

/**
 * The match to pass as the second argument of a rule's `value`. The automaton does not record
 * capture groups, so a pattern that has any is run again by the RegExp engine.
 */
function matchOf(matcher: Matcher, token: Cursor, text: string): unknown {
  const { pattern, hasGroups, takesGroups } = matcher;
  if (!hasGroups && !takesGroups) return undefined;
  if (!hasGroups && !pattern.hasIndices) {
    return Object.assign([text], { index: token.start, input: token.text, groups: undefined });
  }
  try {
    pattern.lastIndex = token.start;
    return pattern.exec(token.text);
  } catch (overflow) {
    // On a very long token the engine runs out of stack, which matters only if the groups are wanted.
    if (takesGroups) throw overflow;
    return undefined;
  }
}

/** Makes the value of the token just scanned, and says whether its rule rejects it. */
export function isRejected(matcher: Matcher, token: Cursor): boolean {
  try {
    const value = ruleValue(matcher, token);
    if (matcher.value) matcher.string?.(textOf(token));
    token.memo = { matcher, start: token.start, value } satisfies Made;
    return false;
  } catch (cause) {
    // If `value` throws an ordinary error, the token stays valid, and the error is reported only
    // when the parser asks for its value. In a rule with only `string`, any error rejects the
    // token.
    return cause instanceof RejectedToken || !matcher.value;
  }
}

/**
 * The problem if the rule's `value` or `string` throws for this token, and otherwise `undefined`.
 */
export function valueProblem(matcher: Matcher, token: Cursor): Problem | undefined {
  try {
    ruleValue(matcher, token);
    matcher.string?.(textOf(token));
    return undefined;
  } catch (cause) {
    return problemOf(cause, token);
  }
}

/** The problem for what a rule's function threw. */
function problemOf(cause: unknown, token: Cursor): Problem {
  return cause instanceof RejectedToken ? cause.problemAt(token) : noValue(textOf(token), cause);
}

const ESCAPE = /\\(?:x[\da-fA-F]{2}|u[\da-fA-F]{4}|u\{[\da-fA-F]{1,6}\}|0\d|\r\n|.)/suy;

/** How the typed consumers read a table's tokens: by a rule's `value`, else by their text. */
export function tableLiterals(matchers: readonly Matcher[]): Literals {
  function matcherOf(token: Cursor): Matcher | undefined {
    const matcher =
      token.kind === "INVALID" || token.detail < 0 ? undefined : matchers[token.detail];
    return matcher?.found === "token" ? matcher : undefined;
  }

  /**
   * The token's value. It is `undefined` for a comment, an `INVALID` token or `END`, and if the
   * rule's function throws.
   */
  function meaning(token: Cursor): unknown {
    try {
      const matcher = matcherOf(token);
      return matcher && ruleValue(matcher, token);
    } catch {
      return undefined;
    }
  }

  /**
   * The text in which to look for a name, a number or a boolean. It is the token's value `given`,
   * or "" if that value is not text or the token is a string literal.
   */
  function word(token: Cursor, given: unknown): string {
    return typeof given === "string" && !isString(token) ? given : "";
  }

  function isString(token: Cursor): boolean {
    const matcher = matcherOf(token);
    if (!matcher) return false;
    return matcher.string !== undefined || token.kind === "STRING" || isQuoted(token);
  }

  function isReserved(token: Cursor): boolean {
    return token.kind === "KEYWORD" && matchers[token.detail].reserves;
  }

  function identifier(token: Cursor): string | undefined {
    const isName = token.kind === "IDENTIFIER" && matcherOf(token)?.isPlain;
    if (isName && !isQuoted(token)) return textOf(token);
    if (isReserved(token)) return undefined;
    const text = word(token, meaning(token));
    return text && token.kind === "IDENTIFIER" ? text : plainIdentifier(text);
  }

  function integer(token: Cursor): number | bigint | Problem | undefined {
    const given = meaning(token);
    if (typeof given === "bigint") {
      return Number.isSafeInteger(Number(given)) ? Number(given) : given;
    }
    if (typeof given !== "number") return plainInteger(word(token, given), token);
    const text = textOf(token).replace(/[_,]/g, "");
    const spellsFloat = /[.e]/i.test(text) && plainFloat(text) === given;
    if (spellsFloat || Math.trunc(given) !== given) return undefined;
    if (Number.isSafeInteger(given)) return given;
    // The rule gave a number past 2^53, which may have been rounded. If the rule simply converted
    // the text, as `Number` does with "9007199254740993", read the exact integer from the text.
    if (Number(text) === given) return plainInteger(text, token);
    return Number.isFinite(given) ? BigInt(given) : undefined;
  }

  function float(token: Cursor): number | undefined {
    const given = meaning(token);
    const isNumber = typeof given === "number" || typeof given === "bigint";
    return isNumber ? Number(given) : plainFloat(word(token, given));
  }

  function boolean(token: Cursor): boolean | undefined {
    const given = meaning(token);
    if (typeof given === "boolean") return given;
    const text = word(token, given);
    const lower = text.toLowerCase();
    // With `ignoreCase`, TRUE is true.
    const isCaseless = text !== lower && matchers[token.detail].spells?.(token, lower);
    return plainBoolean(isCaseless ? lower : text);
  }

  function string(token: Cursor): string | Problem | undefined {
    const matcher = token.detail < 0 ? undefined : matchers[token.detail];
    if (token.kind === "INVALID" && matcher?.string) return valueProblem(matcher, token);
    if (!matcher || !isString(token)) return undefined;
    try {
      const { value, string } = matcher;
      const given =
        value && string ? string(textOf(token)) : (value ?? string) && ruleValue(matcher, token);
      if (typeof given === "string") return given;
    } catch (cause) {
      return problemOf(cause, token);
    }
    return isQuoted(token) ? quotedValue(matcher, token) : textOf(token);
  }

  const minus = "touching";
  return { minus, joinsStrings: false, identifier, integer, float, boolean, string, bytes: string };
}

function isQuoted({ text, start, end }: Cursor): boolean {
  const first = codeAt(text, start);
  const opens = isQuote(first) || first === Char.Backtick;
  return opens && end - start > 1 && codeAt(text, end - 1) === first;
}

/**
 * The value of a quoted token whose rule gives it no string. To learn whether the language doubles
 * its quotes or escapes them, this tries the rule's pattern on a few sample strings.
 */
function quotedValue(matcher: Matcher, token: Cursor): string | Problem {
  const text = textOf(token);
  const [mark] = text;
  const body = text.slice(1, -1);
  if (!body.includes("\\") && !body.includes(mark + mark)) return body;
  const takes = (inside: string): boolean => matchesWhole(matcher, mark + inside + mark);
  // If the pattern takes 'a''a' as one string but not 'a'a', quotes are doubled, as in SQL.
  if (takes(`a${mark}${mark}a`) && !takes(`a${mark}a`)) {
    // If 'a\' is a whole string, then a backslash escapes nothing.
    return takes("a\\") ? undouble(body, mark) : unquote(token, ESCAPE, escaped, { doubled: mark });
  }
  const triple = mark.repeat(3);
  const isTriple = text.length >= 6 && text.startsWith(triple) && text.endsWith(triple);
  return unquote(token, ESCAPE, escaped, { width: isTriple ? 3 : 1 });
}

// JavaScript's escapes, except that a letter or digit with no meaning is an error.
function escaped(written: string): string | undefined {
  const name = written.slice(1);
  if (/^[xu]./.test(name)) {
    const code = Number.parseInt(name.replace(/[xu{}]/g, ""), 16);
    return code <= 0x10ffff ? String.fromCodePoint(code) : undefined;
  }
  if (/^\r?\n$/.test(name)) return "";
  if (/^[bfnrtv0]$/.test(name)) return "\b\f\n\r\t\v\0"["bfnrtv0".indexOf(name)];
  return /^[^\da-z]/i.test(name) ? name : undefined;
}
