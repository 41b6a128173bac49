import { isProblem, type Problem } from "../../errors/problem.js";
import { Char, codeAt, found, skip, skipChar, textOf } from "../chars.js";
import type { Cursor, Dialect, Found } from "../dialect.js";
import { compileRule, type Matcher, statesOf } from "./compile.js";
import { tableLiterals } from "./literals.js";
import type { Rule, RuleToken, TableOptions } from "./rule.js";
import { skipRun } from "./runs.js";

/** The `detail` of a token that no rule made. That of any other is its rule's index. */
const enum NoRule {
  Unmatched = -1,
  Overflow = -2,
}

/**
 * Makes a dialect from an ordered table of rules: the first that matches wins. Throws a TypeError
 * that names the rule if one is bad.
 */
export function defineDialect<const Rules extends readonly Rule[]>(
  rules: Rules,
  options: TableOptions = {},
): Dialect<RuleToken<Rules[number]>> {
  const { unmatched = "invalid", lookahead = 65_536 } = options;
  if (!["invalid", "skip", "stop"].includes(unmatched)) {
    throw new TypeError(`unmatched must be "invalid", "skip" or "stop"`);
  }
  if (!rules.some((rule) => statesOf(rule).includes("DEFAULT"))) {
    throw new TypeError("no rule applies in DEFAULT, the state to start in");
  }
  const states = [...new Set(["DEFAULT", ...rules.flatMap(statesOf)])];
  const matchers = rules.map((rule, index) => compileRule(rule, index, states));
  const tables = states.map((state) => byFirstChar(matchers, state));

  function scan(cursor: Cursor): Found {
    const { text, end: start } = cursor;
    const code = codeAt(text, start);
    cursor.start = start;
    cursor.detail = NoRule.Unmatched;
    if (code === Char.None) return found(cursor, "END", start);
    const table = tables[tables.length === 1 ? 0 : states.indexOf(cursor.state.name)];
    for (const matcher of table[Math.min(code, 128)]) {
      const end = matchEnd(matcher, text, start);
      if (end === NoRule.Overflow) {
        cursor.detail = end;
        return found(cursor, "INVALID", text.length);
      }
      if (end <= start || (matcher.accept && !matcher.accept(text.slice(start, end)))) continue;
      found(cursor, matcher.kindOf?.(text.slice(start, end)) ?? matcher.kind, end);
      cursor.detail = matcher.index;
      if (matcher.nextState) cursor.state = matcher.nextState(cursor.state);
      return matcher.found;
    }
    if (unmatched === "stop") return found(cursor, "END", start);
    found(cursor, "INVALID", skipChar(text, start));
    return unmatched === "skip" ? "skip" : "token";
  }

  function value(token: Cursor): unknown {
    const { value, pattern, hasGroups } = matchers[token.detail];
    if (!value) return textOf(token);
    pattern.lastIndex = token.start;
    const groups = hasGroups ? pattern.exec(token.text) : undefined;
    return value(textOf(token), groups as RegExpExecArray);
  }

  function problem(token: Cursor): Problem | undefined {
    const { detail, text, start } = token;
    if (detail === NoRule.Overflow) {
      const reason = "a rule's pattern ran out of stack: the token is too long for it";
      return { code: "LIMIT_EXCEEDED", reason, end: start + 1 };
    }
    const isQuote = detail === NoRule.Unmatched && "\"'`".includes(text[start]);
    if (isQuote && tables.some((table) => table[codeAt(text, start)].length > 0)) {
      return {
        code: "UNCLOSED_STRING",
        reason: `expected a well-formed string, closed by ${text[start]}`,
      };
    }
    const string = literals.string(token);
    return isProblem(string) ? string : undefined;
  }

  const literals = tableLiterals(matchers, value);
  const dialect: Dialect = {
    scan,
    value,
    literals,
    problem,
    lookahead: Math.max(lookahead, 1),
    states,
  };
  return dialect as Dialect<RuleToken<Rules[number]>>;
}

/** For each ASCII character, and then for all others, the rules that can start with it. */
function byFirstChar(matchers: readonly Matcher[], state: string): Matcher[][] {
  const inState = matchers.filter((matcher) => matcher.states.includes(state));
  return Array.from({ length: 129 }, (_, code) =>
    inState.filter((matcher) => (matcher.firstChars >> BigInt(code)) & 1n),
  );
}

function matchEnd({ run, pattern }: Matcher, text: string, start: number): number {
  const end = run ? skipRun(run, text, start) : -1;
  if (end >= 0) return end;
  try {
    return skip(pattern, text, start);
  } catch {
    return NoRule.Overflow;
  }
}
