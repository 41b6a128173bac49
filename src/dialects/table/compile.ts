import type { Problem } from "../../errors/problem.js";
import type { Cursor, Found, State } from "../dialect.js";
import { openingOf } from "./first-chars.js";
import { keywordKinds, keywordsOf } from "./keywords.js";
import type { Rule } from "./rule.js";
import { runOf } from "./runs.js";
import { statesFor, transitionOf } from "./states.js";
import { groupsOf } from "./syntax.js";

/** A rule, checked and ready to run. All have one shape, which keeps the scanning loop fast. */
export interface Matcher {
  readonly index: number;
  readonly kind: string;
  readonly found: Found;
  readonly pattern: RegExp;
  /** If it is a plain run of characters, those that can follow its first. */
  readonly run: Uint8Array | undefined;
  /** Whether `value` is given the match, which takes a second run of the pattern. */
  readonly wantsGroups: boolean;
  readonly firstChars: bigint;
  readonly states: readonly string[];
  readonly accept: Rule["accept"];
  readonly value: Rule["value"];
  readonly string: Rule["string"];
  /** Whether `value` or `string` must run before the token's kind is known. */
  readonly canReject: boolean;
  readonly error: Problem | undefined;
  /** Whether its keywords are reserved words. */
  readonly reserves: boolean;
  readonly ignoreCase: boolean;
  readonly kindOf: ((text: string) => string | undefined) | undefined;
  readonly nextState: ((token: Cursor) => State) | undefined;
}

const PROPERTIES =
  /^(kind|label|match|accept|skip|comment|error|value|string|keywords|words|ignoreCase|in|push|pop|set|unclosed)$/;

/** Compiles the rule at `index` of a table. Throws a TypeError that names it if it is bad. */
export function compileRule(rule: Rule, index: number, allStates: readonly string[]): Matcher {
  const refuse = (why: string): never => {
    throw new TypeError(`rule ${index + 1} (${rule.kind}) ${why}`);
  };
  const { kind, match, error, value, string, keywords, push, pop, set } = rule;
  const stray = Object.keys(rule).find((key) => !PROPERTIES.test(key));
  const target = push ?? set;
  if (stray) refuse(`has the unknown property "${stray}"`);
  if (typeof kind !== "string" || kind === "") refuse("needs a kind");
  if (kind === "END") refuse("uses END, which is the end of the input");
  if (keywordsOf(rule).some(([name, words]) => name === "END" && words[0])) {
    refuse("uses END, which is the end of the input; an array of keywords can hold that word");
  }
  if (error !== undefined && (typeof error !== "string" || !error))
    refuse("needs a reason as its error");
  if (error && (rule.skip || rule.comment || value || string || keywords)) {
    refuse("is an error, so it cannot have skip, comment, value, string or keywords");
  }
  if (rule.unclosed !== undefined && push === undefined) refuse("has unclosed but no push");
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
  // Beside keywords, ignoreCase is about them, and the pattern keeps its own flags.
  const foldsCase = flags.includes("i") || (ignoreCase && (literals || !keywords));
  const pattern = new RegExp(source, `${flags.replace(/[giy]/g, "")}${foldsCase ? "iy" : "y"}`);
  const opening = openingOf(pattern);
  if (opening.empty) refuse("can match the empty string");
  const isOneChar = literals?.every((text) => text.length === 1);

  return {
    index,
    kind: error ? "INVALID" : kind,
    found: rule.skip ? "skip" : rule.comment ? "comment" : "token",
    pattern,
    run: isOneChar ? new Uint8Array(128) : runOf(pattern),
    wantsGroups:
      typeof value === "function" && (groupsOf(pattern).length > 1 || takesGroups(value)),
    firstChars: opening.chars,
    states: statesFor(rule, allStates),
    accept: rule.accept,
    value,
    string,
    canReject: Boolean(value || string) && !rule.skip,
    error: error ? { code: kind, reason: error } : undefined,
    reserves: Array.isArray(keywords),
    ignoreCase,
    kindOf: keywords && keywordKinds(rule),
    nextState: transitionOf(rule),
  };
}

function anyOf(literals: readonly string[]): RegExp {
  const longestFirst = literals.toSorted((a, b) => b.length - a.length);
  const escaped = longestFirst.map((text) => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"));
  return new RegExp(escaped.join("|"));
}

// A function made for other uses, such as parseInt, would take a match for an argument of its own.
function takesGroups(value: NonNullable<Rule["value"]>): boolean {
  return (value.length === 2 || value.length === 0) && value !== (Number.parseInt as unknown);
}
