// Finds the rules of a table that can never match, and the literals, keywords and words that their
// rule can never match. A rule can match if there is some text on which it beats the rules before
// it. The search for such a text walks the states of the automaton for those rules. Wherever the
// search cannot be sure, it accepts the rule.
import { quote } from "../errors/printable.js";
import { type CharClass, END_OF_TEXT } from "./alphabet.js";
import type { Matcher } from "./compile.js";
import { keywordsOf, literalsOf } from "./keywords.js";
import { isOver, keyOf, type Nfa, NoRule, type Step, type Threads } from "./nfa.js";
import type { Rule, TableOptions } from "./rule.js";

/** The limits of the search. If it passes one, it gives up and accepts the rule. */
const enum Most {
  States = 2000,
  /**
   * The most conditions, such as `\b`, whose results are unknown at one character. The search tries
   * each as true and as false, so each doubles the work.
   */
  Conditions = 6,
}

/**
 * Unicode is searched in blocks of this many code points. Past U+FFFF, all the characters of a
 * block have the same first surrogate, so a pattern without the `u` flag treats them alike.
 */
const BLOCK = 1024;

/**
 * Throws a TypeError for a rule that can never win. With `strict`, it also throws for a literal, a
 * keyword or a word that its rule can never match.
 */
export function refuseDeadRules(
  rules: readonly Rule[],
  matchers: readonly Matcher[],
  nfa: Nfa,
  options: TableOptions,
): void {
  for (const matcher of matchers) {
    const { name, index, usesEngine, kindOf } = matcher;
    const search = new Search(matcher, matchers, nfa, options);
    const cause = (rival: number): string =>
      `${matchers[rival].name} comes first and matches ${options.longest ? "the same text" : "at its start"}`;
    const rival = search.rivalOfRule();
    if (rival !== undefined && rival >= 0) {
      throw new TypeError(`${name} can never win: ${cause(rival)}`);
    }
    if (!options.strict || usesEngine) continue;
    if (rival !== undefined) throw new TypeError(`${name} can never win: no text matches it`);

    const rule = rules[index];
    const refuse = (text: string, why: string): never => {
      throw new TypeError(`${name} can never match ${quote(text)}: ${why}`);
    };
    const keywords = keywordsOf(rule).flatMap(([kind, words]) =>
      words.map((word) =>
        kindOf?.(word) === kind ? word : refuse(word, "it is the keyword of two kinds"),
      ),
    );
    for (const text of [...literalsOf(rule), ...keywords, ...(rule.words ?? [])]) {
      const rival = search.rivalOfText(text, rule.ignoreCase);
      if (rival === undefined) continue;
      refuse(text, rival >= 0 ? cause(rival) : "its pattern does not take that as one token");
    }
  }
}

/** The search for texts on which one rule wins. */
class Search {
  readonly #rule: number;
  readonly #nfa: Nfa;
  readonly #options: TableOptions;
  /**
   * Where the search starts. For each state of the table in which the rule applies, these are the
   * first nodes of the earlier rules and of the rule itself.
   */
  readonly #starts: readonly Threads[];
  /**
   * The cached results of `#steps`. The keywords of a rule repeat the same few steps many times.
   */
  readonly #known = new Map<string, Step[]>();
  /** The index of a rule that beat this one during the search, or a negative number if none has. */
  #rival: number = NoRule.Unmatched;

  constructor(
    { index, states }: Matcher,
    matchers: readonly Matcher[],
    nfa: Nfa,
    options: TableOptions,
  ) {
    this.#rule = index;
    this.#nfa = nfa;
    this.#options = options;
    // An earlier rule counts as a rival only if its matches are certain. A rule with `accept` may
    // refuse any match, and so may a rule that the RegExp engine has to confirm. With `longest`,
    // the latter is kept, since the search then gives up when it reaches the part that needs the
    // engine.
    const rivals = matchers
      .slice(0, index)
      .filter(({ accept, usesEngine }) => !accept && (options.longest || !usesEngine));
    this.#starts = states.map((state) => {
      const inState = rivals.filter((rival) => rival.states.includes(state));
      return { nodes: [...inState.map((rival) => nfa.entries[rival.index]), nfa.entries[index]] };
    });
  }

  /**
   * Gives `undefined` if the rule can win on some text. Otherwise it gives the index of a rule that
   * beats it, or a negative number if the rule's own pattern matches nothing.
   */
  rivalOfRule(): number | undefined {
    return this.#canWin(this.#starts, true) ? undefined : this.#rival;
  }

  /**
   * Like `rivalOfRule`, but asks whether the rule can make a token whose text is exactly `text`.
   */
  rivalOfText(text: string, ignoreCase = false): number | undefined {
    const { alphabet } = this.#nfa;
    const otherCases = ignoreCase ? [text.toLowerCase(), text.toUpperCase()] : [];
    const spellings = [text, ...otherCases.filter(({ length }) => length === text.length)];
    let states = this.#starts;
    this.#rival = NoRule.Unmatched;
    for (let at = 0; at < text.length; at++) {
      const chars = spellings.map((spelling) => alphabet.classAt(spelling, at));
      const steps = states.flatMap((state) => chars.flatMap((char) => this.#steps(state, char)));
      if (steps.some(({ rule }) => rule === NoRule.AskEngine)) return undefined;
      states = [
        ...new Map(
          steps.filter((step) => this.#goesOn(step)).map((step) => [keyOf(step), step]),
        ).values(),
      ];
    }
    return states.length > 0 && this.#canWin(states, false) ? undefined : this.#rival;
  }

  /**
   * Whether the rule can win, starting in one of the states `from`. Without `readsOn`, its match
   * must end right there. With `readsOn`, the match may take any number of further characters.
   */
  #canWin(from: readonly Threads[], readsOn: boolean): boolean {
    for (const classes of classesByDegrees(this.#nfa)) {
      const states = new Map(from.map((state) => [keyOf(state), state]));
      for (const state of states.values()) {
        for (const step of classes.flatMap((char) => this.#steps(state, char))) {
          if (step.rule === this.#rule || step.rule === NoRule.AskEngine) return true;
          if (this.#goesOn(step) && readsOn) states.set(keyOf(step), step);
        }
        if (states.size > Most.States) return true;
      }
    }
    return false;
  }

  /**
   * Whether the rule still has a thread after a step. If it has none and another rule has matched
   * at that step, that other rule is saved in `#rival`.
   */
  #goesOn({ nodes, rule }: Step): boolean {
    if (nodes.some((node) => node.rule === this.#rule)) return true;
    if (this.#rival < 0 && rule !== this.#rule) this.#rival = rule;
    return false;
  }

  /**
   * The possible steps from a state over a character. There are several if a condition can turn out
   * either way. There are none if the rule can neither take the character nor end before it.
   */
  #steps(state: Threads, char: CharClass): Step[] {
    const key = `${keyOf(state)} ${char.id}`;
    let steps = this.#known.get(key);
    if (!steps) {
      const own = { ...state, nodes: state.nodes.filter((node) => node.rule === this.#rule) };
      steps = this.#outcomes(own, char, []).every(isOver) ? [] : this.#outcomes(state, char, []);
      this.#known.set(key, steps);
    }
    return steps;
  }

  /**
   * The steps from a state over a character: one for each combination of results of the conditions
   * that need more text to decide, such as `(?=abc)`. `answers` has the results assumed so far.
   */
  #outcomes(
    state: Threads,
    char: CharClass,
    answers: readonly [look: number, holds: boolean][],
  ): Step[] {
    const { longest = false, strict } = this.#options;
    const known = new Map(answers);
    let open = -1;
    const step = this.#nfa.step(state, char, longest, (look) => {
      if (open < 0 && !known.has(look)) open = look;
      return known.get(look) ?? false;
    });
    if (open < 0) return [step];
    // Give up, with a step that makes the callers accept the rule, if there are too many
    // conditions. Without `strict`, that happens at the first condition.
    if (!strict || answers.length >= Most.Conditions) {
      return [{ nodes: [], rule: NoRule.AskEngine }];
    }
    return [true, false].flatMap((holds) =>
      this.#outcomes(state, char, [...answers, [open, holds]]),
    );
  }
}

/**
 * Yields ever longer lists of character classes to search with: first only the end of the text,
 * then ASCII too, then more and more of Unicode. Nearly every rule wins on some ASCII text, so the
 * caller mostly stops before the slow scan of Unicode.
 */
function* classesByDegrees({ alphabet }: Nfa): Iterable<CharClass[]> {
  const classes = new Set([END_OF_TEXT]);
  yield [...classes];
  const ascii = charsFrom(0, 128);
  for (let at = 0; at < 128; at++) classes.add(alphabet.classAt(ascii, at));
  yield [...classes];
  const runs = alphabet.sets.flatMap((set) =>
    typeof set === "string" ? [] : new RegExp(`(?:${set.source})+`, set.flags.replace("y", "g")),
  );
  for (let first = 0; first < (alphabet.isUnicode ? 0x110000 : 0x10000); first += BLOCK) {
    // The class can change only at the start of a block, or where a run of characters from one set
    // starts or ends. So only the characters at those places are classified.
    const block = charsFrom(Math.max(first, 128), BLOCK - (first ? 0 : 128));
    const matches = runs.flatMap((run) => [...block.matchAll(run)]);
    const { size } = classes;
    for (const at of [0, ...matches.flatMap(({ index, 0: run }) => [index, index + run.length])]) {
      classes.add(alphabet.classAt(block, at));
    }
    if (classes.size > size) yield [...classes];
  }
}

function charsFrom(first: number, count: number): string {
  return String.fromCodePoint(...new Array(count).fill(first).map((code, i) => code + i));
}
