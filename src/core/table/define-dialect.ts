import { quote } from "../errors/printable.js";
import { isProblem, type Problem } from "../errors/problem.js";
import { found, needMore, skipChar, textOf } from "../tokenizer/chars.js";
import type { Cursor, Dialect, Found } from "../tokenizer/dialect.js";
import { badEscape, unclosedOnLine } from "../tokenizer/problems.js";
import { compileRule } from "./compile.js";
import { refuseDeadRules } from "./dead-rules.js";
import { kindReadBy, labelsOf } from "./labels.js";
import { NoRule } from "./nfa.js";
import type { Rule, RuleState, RuleText, RuleToken, TableOptions } from "./rule.js";
import { resumeState, statesFor, statesOf, type TableState } from "./states.js";
import { Table } from "./table.js";
import { isRejected, ruleValue, tableLiterals, valueProblem } from "./values.js";

/**
 * Makes a dialect from an ordered table of rules: the first that matches wins, or with `longest`
 * the longest match. Throws a TypeError that names the rule if one is bad.
 *
 * The patterns run as an automaton. JavaScript's own RegExp engine takes over a match that reaches
 * any of these:
 * - a back-reference, a class of strings, or a group that changes the flags;
 * - a counted repeat of more than about 5,000 parts;
 * - a look-ahead that reads more than 64 characters, or that is inside a look-behind and reads more
 *   than one.
 *
 * If the engine then runs out of stack, the error is `LIMIT_EXCEEDED`.
 *
 * Input in chunks gives the same tokens as the whole text would, except that a look-behind may see
 * only 4,096 characters. If a pattern refers to a later group, or has a look-ahead of several
 * characters inside a look-behind, its match waits until all chunks have been read.
 *
 * Where a rule has no `value` of the right type, the typed consumers read the token's text:
 * - A name is any `IDENTIFIER`, or a letter, `_` or `$` and then also digits, `.` and `-`.
 * - An integer is decimal, `0x`, `0o` or `0b`, and a `-` token that touches it is its sign.
 * - A string is a `STRING` or a token in quotes or backticks, with JavaScript's escapes. If its
 *   pattern allows a quote inside only when it is doubled, as in SQL, the pair stands for one.
 */
export function defineDialect<const Rules extends readonly Rule[]>(
  rules: Rules,
  options?: TableOptions,
): Dialect<RuleToken<Rules[number]>, RuleState<Rules[number]>, RuleText<Rules[number]>>;
export function defineDialect(rules: readonly Rule[], options: TableOptions = {}): Dialect {
  const {
    unmatched = "invalid",
    lookahead = 65_536,
    longest = false,
    strict = false,
    lineEnds,
  } = options;
  if (!["invalid", "skip", "stop"].includes(unmatched)) {
    throw new TypeError(`unmatched must be "invalid", "skip" or "stop"`);
  }
  const states = statesOf(rules);
  if (!rules.some((rule) => statesFor(rule, states).includes("DEFAULT"))) {
    throw new TypeError("no rule applies in DEFAULT, the state to start in");
  }
  const matchers = rules.map((rule, index) => compileRule(rule, index, states));
  const table = new Table(matchers, states, longest);
  if (longest || strict) refuseDeadRules(rules, matchers, table.nfa, options);
  const literals = tableLiterals(matchers);
  const labels = labelsOf(rules);

  function scan(cursor: Cursor): Found {
    // If the tokenizer calls this function directly, `find` may pass over skipped text by itself. A
    // wrapper such as `indented` needs to see each piece of skipped text, and -1 makes `find` stop
    // at each.
    const rule = table.find(cursor, cursor.scan === scan ? (cursor.safeEnd as number) : -1);
    if (rule < 0 || !matchers[rule].isPlain) return finishScan(cursor, table.confirm(cursor, rule));
    cursor.detail = rule;
    cursor.kind = matchers[rule].kind;
    return matchers[rule].found;
  }

  function finishScan(cursor: Cursor, rule: number): Found {
    cursor.detail = rule;
    if (rule < 0) return scanNoRule(cursor);
    const matcher = matchers[rule];
    cursor.kind = matcher.kindOf?.(textOf(cursor)) ?? matcher.kind;
    if (matcher.nextState) cursor.state = matcher.nextState(cursor);
    if (matcher.canReject && isRejected(matcher, cursor)) {
      return found(cursor, "INVALID", cursor.end);
    }
    return matcher.found;
  }

  function scanNoRule(cursor: Cursor): Found {
    const { text, start, detail } = cursor;
    if (start >= text.length) return scanEnd(cursor);
    if (detail === NoRule.Undecided) return needMore(cursor);
    if (detail === NoRule.Overflow) return found(cursor, "INVALID", text.length);
    if (unmatched === "stop") return found(cursor, "END", start);
    found(cursor, "INVALID", skipChar(text, start));
    return unmatched === "skip" ? "skip" : "token";
  }

  function scanInLines(cursor: Cursor): Found {
    const { singleLine, opener, below }: TableState = cursor.state;
    const result = scan(cursor);
    if (!singleLine || !below || cursor.detail < NoRule.Unmatched) return result;
    // A backslash before a line end continues the line.
    const unescaped = textOf(cursor).replace(/\\(?:\r\n|.)/gs, (pair) => " ".repeat(pair.length));
    const length = unescaped.search(/[\r\n]/);
    if (length < 0) return result;
    cursor.state = { ...below, unclosed: opener } as TableState;
    cursor.detail = NoRule.Unclosed;
    return found(cursor, "INVALID", cursor.start + length);
  }

  function problem(token: Cursor): Problem | undefined {
    const { detail, text, start, kind } = token;
    if (detail === NoRule.Overflow) {
      const reason = "a rule's pattern ran out of stack: the token is too long for it";
      return { code: "LIMIT_EXCEEDED", reason, end: start + 1 };
    }
    if (detail === NoRule.Unclosed) return unclosedProblem(token);
    if (detail < 0) return start < text.length ? badString(token, table) : undefined;
    const matcher = matchers[detail];
    if (kind === "INVALID") return matcher.error ?? valueProblem(matcher, token);
    const string = literals.string(token);
    return isProblem(string) ? string : valueProblem(matcher, token);
  }

  function spells(token: Cursor, text: string): boolean {
    if (token.end - token.start !== text.length) return false;
    return matchers[token.detail]?.spells?.(token, text) ?? false;
  }

  return {
    scan: rules.some((rule) => rule.singleLine) ? scanInLines : scan,
    value: (token, text?: string) => ruleValue(matchers[token.detail], token, text),
    literals,
    problem,
    label: (kind) => labels.get(kind),
    spells,
    ignoresCase: matchers.some((rule) => rule.spells),
    kindReadBy: (consumer, state) => kindReadBy(consumer, table.rulesIn(state)),
    lookahead: Math.max(lookahead, 1),
    states,
    resumeState: (name, below) => resumeState(rules, name, below),
    lineEnds,
  };
}

// Scans at the end of the input. If a rule with `unclosed` has pushed a state that is still open,
// as in a string with no closing quote, an empty INVALID token with that rule's error comes before
// the END.
function scanEnd(cursor: Cursor): Found {
  const state: TableState = cursor.state;
  if (!state.opener) return found(cursor, "END", cursor.start);
  // The end of the input counts as a line end, so it pops a `singleLine` state. The state stays if
  // the text ends with a backslash that continues the line, so that a tokenizer for the next line
  // can go on in it.
  const isContinued = /[\\\r\n]$/.test(cursor.text.slice(-64).replaceAll("\\\\", " "));
  const { name, below } = (state.singleLine && !isContinued && state.below) || state;
  const after: TableState = { name, below, unclosed: state.opener };
  cursor.state = after;
  cursor.detail = NoRule.Unclosed;
  return found(cursor, "INVALID", cursor.start);
}

function unclosedProblem({ state, base, text, end: at }: Cursor): Problem | undefined {
  const { unclosed }: TableState = state;
  if (!unclosed) return undefined;
  // The error points at the opener. If chunked input has already dropped the opener's text, the
  // error points at the INVALID token instead.
  const { reason, start, end } = unclosed;
  const range = start >= base && { start: start - base, end: end - base };
  return { code: at < text.length ? "UNCLOSED_STRING" : "UNEXPECTED_END", reason, ...range };
}

const UNFINISHED_ESCAPE = /\\(?:x\w?|u\w{0,3}|U\w{0,7}|u\{\w*)?$/;

/**
 * Explains a character that no rule matches, if that character seems to start a string. The reason
 * depends on the first character that none of the rules for strings could read. In `"a\qb"`, for
 * example, that may be the `q`, and the problem is then a bad escape.
 */
function badString(token: Cursor, table: Table): Problem | undefined {
  const { text, start } = token;
  const isQuote = "\"'`".includes(text[start]);
  const at = table.furthest(token, (rule) => isQuote || !!rule.string || rule.kind === "STRING");
  if (at === start) return undefined;
  const closer = isQuote ? text[start] : "a closer";
  // If strings start with a letter, as in r"abc", an `r` alone is no sign that a string was meant.
  if (!isQuote && at === start + 1 && /[\w\s]/.test(text[start])) return undefined;
  if (at === text.length) {
    return { code: "UNCLOSED_STRING", reason: `expected ${closer} to close the string` };
  }
  if (/[\r\n]/.test(text[at])) return unclosedOnLine(closer);
  const end = skipChar(text, at);
  const char = text.slice(at, end);
  const before = text.slice(start, at).replaceAll("\\\\", "  ");
  const [begun] = UNFINISHED_ESCAPE.exec(before.slice(-16)) ?? [];
  if (begun) return badEscape(begun + (char === closer ? "" : char), at - begun.length);
  if (char === closer || (text[at - 1] === closer && at > start + 1)) {
    return { code: "INVALID_VALUE", reason: "this string is not well formed", end };
  }
  const reason = `${quote(char)} is not allowed in this string`;
  return { code: "INVALID_CHARACTER", reason, start: at, end };
}
