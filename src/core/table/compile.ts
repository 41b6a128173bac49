// Checks the rules of a table, and works out what each needs: its pattern, keywords and states.
import { quote } from "../errors/printable.js";
import type { Problem } from "../errors/problem.js";
import type { Cursor, Found, State } from "../tokenizer/dialect.js";
import { needsEngine } from "./nfa.js";
import type { Rule } from "./rule.js";
import { type Alternatives, canBeEmpty, hasTerm, isCapture, parsePattern } from "./syntax.js";

/** A rule, checked and ready to run. All have one shape, which keeps the scanning loop fast. */
export interface Matcher {
  readonly index: number;
  /** What a TypeError calls it. */
  readonly name: string;
  readonly kind: string;
  readonly found: Found;
  /** Whether its kind is all that there is to a match. */
  readonly isPlain: boolean;
  readonly pattern: RegExp;
  readonly syntax: Alternatives;
  /** Whether the engine must confirm its matches. */
  readonly usesEngine: boolean;
  /** Whether the pattern has capture groups, and whether `value` has a parameter for the match. */
  readonly hasGroups: boolean;
  readonly takesGroups: boolean;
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
  // Beside keywords, ignoreCase is about them, and the pattern keeps its own flags.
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

const PAST_ASCII = /[^\0-\x7f]/;

/** A rule's keywords by their kind, whichever form they have. */
function keywordsOf({ keywords = {} }: Rule): [kind: string, words: string[]][] {
  const byKind = Array.isArray(keywords) ? { KEYWORD: keywords } : keywords;
  return Object.entries(byKind).map(([kind, words]) => [kind, [words].flat()]);
}

/** Makes the function that gives the kind of a text, if it is one of a rule's keywords. */
function keywordKinds(rule: Rule): (text: string) => string | undefined {
  const { ignoreCase } = rule;
  const kinds = new Map<string, string>();
  for (const [kind, words] of keywordsOf(rule).reverse()) {
    for (const word of words) kinds.set(ignoreCase ? foldCase(word) : word, kind);
  }
  return (text) => kinds.get(ignoreCase ? foldCase(text) : text);
}

/** Makes texts equal if a pattern's `i` flag would: ECMAScript's Canonicalize, without `u`. */
export function foldCase(text: string): string {
  if (!PAST_ASCII.test(text)) return text.toUpperCase();
  return text.replace(/./gs, (char) => {
    const upper = char.toUpperCase();
    return upper.length === 1 && PAST_ASCII.test(upper) === PAST_ASCII.test(char) ? upper : char;
  });
}

/** What messages call each kind: a rule's label, or else the only text that the kind can have. */
export function labelsOf(rules: readonly Rule[]): Map<string, string | undefined> {
  const labels = new Map<string, string | undefined>();
  function offer(kind: string, texts: readonly string[]): void {
    const label = texts.length === 1 ? quote(texts[0]) : undefined;
    labels.set(kind, labels.has(kind) && labels.get(kind) !== label ? undefined : label);
  }
  const makers = rules.filter((rule) => !rule.skip && rule.error === undefined);
  for (const rule of makers) {
    offer(
      rule.kind,
      [rule.match].flat().filter((text) => typeof text === "string"),
    );
    for (const [kind, words] of keywordsOf(rule)) offer(kind, words);
  }
  if (makers.some((rule) => Array.isArray(rule.keywords))) labels.set("KEYWORD", "a keyword");
  for (const { kind, label } of makers.toReversed()) if (label) labels.set(kind, label);
  return labels;
}

/** A token that entered a state in which the input must not end, by its offsets. */
interface Opener {
  readonly reason: string;
  readonly start: number;
  readonly end: number;
}

/** A state of a rule table. */
export interface TableState extends State {
  /** The innermost opener that is still to be closed. */
  readonly opener?: Opener | undefined;
  /** Whether a line end leaves it unclosed. */
  readonly singleLine?: boolean | undefined;
  /** After the end of the input, or of such a line: the opener that never was. */
  readonly unclosed?: Opener | undefined;
}

/** The states of a table, the first one first. */
export function statesOf(rules: readonly Rule[]): string[] {
  // A table that enters "*" has a state of that name.
  const hasWildcard = !rules.some(({ push, set }) => (push ?? set) === "*");
  const names = new Set(["DEFAULT", ...rules.flatMap((rule) => rule.in ?? [])]);
  return [...names].filter((name) => name !== "*" || !hasWildcard);
}

/** Those of a table's states in which a rule applies. */
export function statesFor(rule: Rule, states: readonly string[]): readonly string[] {
  const named = [rule.in ?? "DEFAULT"].flat();
  return named.includes("*") && !states.includes("*") ? states : named;
}

/** Makes the function that gives the state after a rule's token, if the rule changes it. */
function transitionOf(rule: Rule): ((token: Cursor) => TableState) | undefined {
  const { push, pop, set, unclosed: reason, singleLine } = rule;
  if (push !== undefined) {
    return ({ state, base, start, end }) => {
      const own =
        reason === undefined ? undefined : { reason, start: base + start, end: base + end };
      return { name: push, below: state, opener: own ?? (state as TableState).opener, singleLine };
    };
  }
  if (set !== undefined) return ({ state }) => ({ ...state, name: set });
  return pop ? ({ state }) => state.below ?? state : undefined;
}
