import { isProblem, type Problem } from "../../errors/problem.js";
import { Char, codeAt, found, needMore, skip, skipChar, textOf } from "../chars.js";
import type { Cursor, Dialect, Found } from "../dialect.js";
import { badString } from "./bad-string.js";
import { compileRule, type Matcher } from "./compile.js";
import { foldCase } from "./keywords.js";
import { labelsOf } from "./labels.js";
import { tableLiterals } from "./literals.js";
import { settledEnd } from "./partial.js";
import type { Rule, RuleState, RuleText, RuleToken, TableOptions } from "./rule.js";
import { skipRun } from "./runs.js";
import { statesFor, statesOf, type TableState } from "./states.js";
import { isRejected, ruleValue, valueProblem } from "./values.js";

/** The `detail` of a token that no rule made. That of any other is its rule's index. */
const enum NoRule {
  Unmatched = -1,
  Overflow = -2,
  Unclosed = -3,
  Undecided = -4,
}

/**
 * Makes a dialect from an ordered table of rules: the first that matches wins. Throws a TypeError
 * that names the rule if one is bad.
 */
export function defineDialect<const Rules extends readonly Rule[]>(
  rules: Rules,
  options?: TableOptions,
): Dialect<RuleToken<Rules[number]>, RuleState<Rules[number]>, RuleText<Rules[number]>>;
export function defineDialect(rules: readonly Rule[], options: TableOptions = {}): Dialect {
  const { unmatched = "invalid", lookahead = 65_536 } = options;
  if (!["invalid", "skip", "stop"].includes(unmatched)) {
    throw new TypeError(`unmatched must be "invalid", "skip" or "stop"`);
  }
  const states = statesOf(rules);
  if (!rules.some((rule) => statesFor(rule, states).includes("DEFAULT"))) {
    throw new TypeError("no rule applies in DEFAULT, the state to start in");
  }
  const matchers = rules.map((rule, index) => compileRule(rule, index, states));
  const tables = states.map((state) => byFirstChar(matchers, state));
  const literals = tableLiterals(matchers);
  const labels = labelsOf(rules);

  function candidates({ state }: Cursor, code: number): Matcher[] {
    return tables[tables.length === 1 ? 0 : states.indexOf(state.name)][Math.min(code, 128)];
  }

  function scan(cursor: Cursor): Found {
    const { text, final, end: start } = cursor;
    const code = codeAt(text, start);
    cursor.start = start;
    cursor.detail = NoRule.Unmatched;
    if (code === Char.None) return scanEnd(cursor);
    for (const matcher of candidates(cursor, code)) {
      const end = matchEnd(matcher, text, start, final);
      if (end < 0) {
        cursor.detail = end;
        return end === NoRule.Undecided ? needMore(cursor) : found(cursor, "INVALID", text.length);
      }
      if (end <= start || (matcher.accept && !matcher.accept(text.slice(start, end)))) continue;
      found(cursor, matcher.kindOf?.(text.slice(start, end)) ?? matcher.kind, end);
      cursor.detail = matcher.index;
      if (matcher.nextState) cursor.state = matcher.nextState(cursor);
      if (matcher.canReject && isRejected(matcher, cursor)) return found(cursor, "INVALID", end);
      return matcher.found;
    }
    if (unmatched === "stop") return found(cursor, "END", start);
    found(cursor, "INVALID", skipChar(text, start));
    return unmatched === "skip" ? "skip" : "token";
  }

  function problem(token: Cursor): Problem | undefined {
    const { detail, text, start, kind } = token;
    if (detail === NoRule.Overflow) {
      const reason = "a rule's pattern ran out of stack: the token is too long for it";
      return { code: "LIMIT_EXCEEDED", reason, end: start + 1 };
    }
    if (detail === NoRule.Unclosed) return unclosedProblem(token);
    if (detail < 0) {
      const code = codeAt(text, start);
      return code === Char.None ? undefined : badString(token, candidates(token, code));
    }
    const matcher = matchers[detail];
    if (kind === "INVALID") return matcher.error ?? valueProblem(matcher, token);
    const string = literals.string(token);
    return isProblem(string) ? string : valueProblem(matcher, token);
  }

  function spells(token: Cursor, text: string): boolean {
    if (token.end - token.start !== text.length) return false;
    const { reserves, ignoreCase } = matchers[token.detail];
    return reserves && ignoreCase && foldCase(textOf(token)) === foldCase(text);
  }

  return {
    scan,
    value: (token) => ruleValue(matchers[token.detail], token),
    literals,
    problem,
    label: (kind) => labels.get(kind),
    spells,
    lookahead: Math.max(lookahead, 1),
    states,
  };
}

/** For each ASCII character, and then for all others, the rules that can start with it. */
function byFirstChar(matchers: readonly Matcher[], state: string): Matcher[][] {
  const inState = matchers.filter((matcher) => matcher.states.includes(state));
  return Array.from({ length: 129 }, (_, code) =>
    inState.filter((matcher) => (matcher.firstChars >> BigInt(code)) & 1n),
  );
}

function matchEnd({ run, pattern }: Matcher, text: string, start: number, final: boolean): number {
  const end = run ? skipRun(run, text, start) : -1;
  if (end >= 0) return end;
  if (!final) return settledEnd(pattern, text, start) ?? NoRule.Undecided;
  try {
    return skip(pattern, text, start);
  } catch {
    return NoRule.Overflow;
  }
}

// In a state that had to be closed, an empty INVALID comes before the END.
function scanEnd(cursor: Cursor): Found {
  const { opener, name }: TableState = cursor.state;
  if (!opener) return found(cursor, "END", cursor.start);
  const after: TableState = { name, below: cursor.state.below, unclosed: opener };
  cursor.state = after;
  cursor.detail = NoRule.Unclosed;
  return found(cursor, "INVALID", cursor.start);
}

function unclosedProblem({ state, base }: Cursor): Problem | undefined {
  const { unclosed }: TableState = state;
  if (!unclosed) return undefined;
  // Chunked input may have left the opener behind, and then the end takes the blame.
  const { reason, start, end } = unclosed;
  const range = start >= base && { start: start - base, end: end - base };
  return { code: "UNEXPECTED_END", reason, ...range };
}
