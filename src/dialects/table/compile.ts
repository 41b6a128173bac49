import type { Found, State } from "../dialect.js";
import { openingOf } from "./first-chars.js";
import type { Rule } from "./rule.js";
import { runOf } from "./runs.js";

/** A rule, checked and ready to run. All have one shape, which keeps the scanning loop fast. */
export interface Matcher {
  readonly index: number;
  readonly kind: string;
  readonly found: Found;
  readonly pattern: RegExp;
  /** If it is a plain run of characters, those that can follow its first. */
  readonly run: Uint8Array | undefined;
  readonly hasGroups: boolean;
  readonly firstChars: bigint;
  readonly states: readonly string[];
  readonly accept: Rule["accept"];
  readonly value: Rule["value"];
  readonly string: Rule["string"];
  readonly kindOf: ((text: string) => string | undefined) | undefined;
  readonly nextState: ((state: State) => State) | undefined;
}

const PROPERTIES =
  /^(kind|match|accept|skip|comment|value|string|keywords|ignoreCase|in|push|pop|set)$/;

/** The states in which a rule applies. */
export function statesOf(rule: Rule): string[] {
  return [rule.in ?? "DEFAULT"].flat();
}

/** Compiles the rule at `index` of a table. Throws a TypeError that names it if it is bad. */
export function compileRule(rule: Rule, index: number, allStates: readonly string[]): Matcher {
  const refuse = (why: string): never => {
    throw new TypeError(`rule ${index + 1} (${rule.kind}) ${why}`);
  };
  const { kind, match, push, pop, set } = rule;
  const stray = Object.keys(rule).find((key) => !PROPERTIES.test(key));
  const target = push ?? set;
  if (stray) refuse(`has the unknown property "${stray}"`);
  if (typeof kind !== "string" || kind === "") refuse("needs a kind");
  if (kind === "END" || rule.keywords?.END) refuse("uses END, which is the end of the input");
  if (rule.skip && rule.comment) refuse("is both skipped and a comment");
  if ([push, pop, set].filter(Boolean).length > 1) refuse("has more than one of push, pop and set");
  if (target !== undefined && !allStates.includes(target)) {
    refuse(`enters the state "${target}", which has no rules`);
  }

  const literals = typeof match === "string" ? [match] : Array.isArray(match) ? match : undefined;
  const isValid =
    literals?.every((text) => typeof text === "string") ?? (match as RegExp | undefined)?.exec;
  if (!isValid) refuse("needs a pattern or literals");
  const { source, flags } = literals ? anyOf(literals, rule.ignoreCase) : (match as RegExp);
  const pattern = new RegExp(source, `${flags.replace(/[gy]/g, "")}y`);
  const opening = openingOf(pattern);
  if (opening.empty) refuse("can match the empty string");
  const isOneChar = literals?.every((text) => text.length === 1);

  return {
    index,
    kind,
    found: rule.skip ? "skip" : rule.comment ? "comment" : "token",
    pattern,
    run: isOneChar ? new Uint8Array(128) : runOf(pattern),
    hasGroups: (new RegExp(`|${source}`, flags).exec("") as RegExpExecArray).length > 1,
    firstChars: opening.chars,
    states: statesOf(rule),
    accept: rule.accept,
    value: rule.value,
    string: rule.string,
    kindOf: rule.keywords && keywordKinds(rule),
    nextState: transition(rule),
  };
}

function anyOf(literals: readonly string[], ignoreCase: boolean | undefined): RegExp {
  const longestFirst = literals.toSorted((a, b) => b.length - a.length);
  const escaped = longestFirst.map((text) => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"));
  return new RegExp(escaped.join("|"), ignoreCase ? "i" : "");
}

function keywordKinds({ keywords = {}, ignoreCase }: Rule): Matcher["kindOf"] {
  const kinds = new Map<string, string>();
  for (const [kind, words] of Object.entries(keywords).reverse()) {
    for (const word of [words].flat()) kinds.set(ignoreCase ? word.toLowerCase() : word, kind);
  }
  return (text) => kinds.get(ignoreCase ? text.toLowerCase() : text);
}

function transition({ push, pop, set }: Rule): Matcher["nextState"] {
  if (push !== undefined) return (below) => ({ name: push, below });
  if (set !== undefined) return ({ below }) => ({ name: set, below });
  return pop ? (state) => state.below ?? state : undefined;
}
