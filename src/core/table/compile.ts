// Checks the rules of a table, and works out what each needs: its pattern, keywords and states.

import type { Problem } from "../errors/problem.js";
import { skip } from "../tokenizer/chars.js";
import type { Cursor, Found, State } from "../tokenizer/dialect.js";
import { caselessTest, keywordKinds, keywordsOf } from "./keywords.js";
import { needsEngine } from "./nfa.js";
import type { Rule } from "./rule.js";
import { statesFor, transitionOf } from "./states.js";
import { type Alternatives, canBeEmpty, hasTerm, isCapture, parsePattern } from "./syntax.js";

/**
 * A rule, checked and ready to run. Every `Matcher` has all of these properties, even those that
 * are `undefined`, because V8 reads objects of one shape faster.
 */
export interface Matcher {
  readonly index: number;
  /** What a TypeError calls the rule, such as `rule 3 (NAME)`. */
  readonly name: string;
  readonly kind: string;
  readonly found: Found;
  /**
   * Whether the automaton's match is all that is needed: the rule has no `accept`, `value`,
   * `string` or `keywords`, changes no state, and does not use the RegExp engine.
   */
  readonly isPlain: boolean;
  readonly pattern: RegExp;
  readonly syntax: Alternatives;
  /**
   * Whether the pattern has a part that the automaton cannot match, such as a back-reference, so
   * that JavaScript's RegExp engine must confirm each match.
   */
  readonly usesEngine: boolean;
  /** Whether the pattern has capture groups, and whether `value` has a parameter for the match. */
  readonly hasGroups: boolean;
  readonly takesGroups: boolean;
  readonly states: readonly string[];
  readonly accept: Rule["accept"];
  readonly value: Rule["value"];
  readonly string: Rule["string"];
  /**
   * Whether the rule has a `value` or `string` that may call `rejectToken`. Such a function must
   * run during the scan, since it can make the token's kind `INVALID`.
   */
  readonly canReject: boolean;
  readonly error: Problem | undefined;
  /**
   * Whether `keywords` is an array. Those words are reserved, so `consumeIdentifier` refuses them.
   */
  readonly reserves: boolean;
  /** With `ignoreCase`: whether a token is `text` if case is ignored. Both have the same length. */
  readonly spells: ((token: Cursor, text: string) => boolean) | undefined;
  /** With `keywords`: gives the kind of a keyword, and `undefined` for any other text. */
  readonly kindOf: ((text: string) => string | undefined) | undefined;
  /** With `push`, `pop` or `set`: the state after a token. */
  readonly nextState: ((token: Cursor) => State) | undefined;
}

const PROPERTIES =
  /^(kind|label|match|accept|skip|comment|error|value|string|keywords|words|ignoreCase|in|push|pop|set|unclosed|singleLine)$/;

/** Compiles the rule at `index` of a table. Throws a TypeError that names it if it is bad. */
export function compileRule(rule: Rule, index: number, allStates: readonly string[]): Matcher {
  const name = `rule ${index + 1} (${rule.kind})`;
  const refuse = (why: string): never => {
    throw new TypeError(`${name} ${why}`);
  };
  const { kind, match, error, value, string, keywords, push, pop, set } = rule;
  const stray = Object.keys(rule).find((key) => !PROPERTIES.test(key));
  const target = push ?? set;
  if (stray) refuse(`has the unknown property "${stray}"`);
  if (typeof kind !== "string" || kind === "") refuse("needs a kind");
  if (kind === "END") refuse("uses END, which is the end of the input");
  if (keywordsOf(rule).some(([kind, words]) => kind === "END" && words[0])) {
    refuse("uses END, which is the end of the input; an array of keywords can hold that word");
  }
  if (error !== undefined && (typeof error !== "string" || !error)) {
    refuse("needs a reason as its error");
  }
  if (error && (rule.skip || rule.comment || value || string || keywords)) {
    refuse("is an error, so it cannot have skip, comment, value, string or keywords");
  }
  if (rule.unclosed !== undefined && push === undefined) refuse("has unclosed but no push");
  if (rule.singleLine && rule.unclosed === undefined) refuse("has singleLine but no unclosed");
  if (rule.skip && rule.comment) refuse("is both skipped and a comment");
  if ([push, pop, set].filter(Boolean).length > 1) refuse("has more than one of push, pop and set");
  if (target !== undefined && !allStates.includes(target)) {
    refuse(`enters the state "${target}", which has no rules`);
  }

  const literals = typeof match === "string" ? [match] : Array.isArray(match) ? match : undefined;
  const isValid =
    literals?.every((text) => typeof text === "string") ?? (match as RegExp | undefined)?.exec;
  if (!isValid) refuse("needs a pattern or literals");
  const { source, flags } = literals ? anyOf(literals) : (match as RegExp);
  const ignoreCase = Boolean(rule.ignoreCase);
  // In a rule with a pattern and keywords, `ignoreCase` applies only to the keywords and words, so
  // the pattern does not get the `i` flag from it.
  const foldsCase = flags.includes("i") || (ignoreCase && (literals || !keywords));
  const pattern = new RegExp(source, `${flags.replace(/[giy]/g, "")}${foldsCase ? "iy" : "y"}`);
  const syntax = parsePattern(pattern);
  if (canBeEmpty(syntax)) refuse("can match the empty string");
  const usesEngine = hasTerm(syntax, needsEngine);

  return {
    index,
    name,
    kind: error ? "INVALID" : kind,
    found: rule.skip ? "skip" : rule.comment ? "comment" : "token",
    isPlain:
      !(usesEngine || rule.accept || value || string || keywords || pop) && target === undefined,
    pattern,
    syntax,
    usesEngine,
    hasGroups: hasTerm(syntax, ({ opener }) => isCapture(opener)),
    takesGroups: typeof value === "function" && takesGroups(value),
    states: statesFor(rule, allStates),
    accept: rule.accept,
    value,
    string,
    canReject: Boolean(value || string) && !rule.skip,
    error: error ? { code: kind, reason: error } : undefined,
    reserves: Array.isArray(keywords),
    spells: ignoreCase ? caselessTest(rule) : undefined,
    kindOf: keywords && keywordKinds(rule),
    nextState: transitionOf(rule),
  };
}

/** Whether a rule's pattern matches the whole of `text`, with nothing before or after it. */
export function matchesWhole({ pattern }: Matcher, text: string): boolean {
  return skip(pattern, text, 0) === text.length;
}

function anyOf(literals: readonly string[]): RegExp {
  const longestFirst = literals.toSorted((a, b) => b.length - a.length);
  const escaped = longestFirst.map((text) => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"));
  return new RegExp(escaped.join("|"));
}

// Whether `value` wants the match as its second argument. A function that declares no parameters
// may be `(...args) => ...`, so it gets the match too. `parseInt` declares two, but its second is a
// radix, which must not be given a match.
function takesGroups(value: NonNullable<Rule["value"]>): boolean {
  return (value.length === 2 || value.length === 0) && value !== (Number.parseInt as unknown);
}
