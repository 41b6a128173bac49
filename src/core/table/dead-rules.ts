// Finds the rules of a table, and the texts that they name, which can never match. A rule can match
// if there is some text on which it beats the rules before it. This searches the states of their
// automaton for such a text, and accepts the rule wherever it cannot be sure.
import { quote } from "../errors/printable.js";
import { type CharClass, END_OF_TEXT } from "./alphabet.js";
import type { Matcher } from "./compile.js";
import { keywordsOf, literalsOf } from "./keywords.js";
import { isOver, keyOf, type Nfa, NoRule, type Step, type Threads } from "./nfa.js";
import type { Rule, TableOptions } from "./rule.js";

/** Past these bounds, a rule is given the benefit of the doubt. */
const enum Most {
  States = 2000,
  /** Conditions such as `\b` that are open at one character. Each doubles the work. */
  Conditions = 6,
}

/** As many characters as share the first half of a surrogate pair. */
const BLOCK = 1024;

/** Throws a TypeError for a rule that can never win, and with `strict` also for a text of one. */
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
    if (rival !== undefined && rival >= 0)
      throw new TypeError(`${name} can never win: ${cause(rival)}`);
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
  /** For each state of the table that the rule is in, its own thread and those of the rules before it. */
  readonly #starts: readonly Threads[];
  /** What `#steps` has given. Keywords pass through the same few states again and again. */
  readonly #known = new Map<string, Step[]>();
  /** A rule that has been seen to beat this one. */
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
    // A rule with `accept` may always decline, and so may one that the engine has to confirm.
    const rivals = matchers
      .slice(0, index)
      .filter(({ accept, usesEngine }) => !accept && (options.longest || !usesEngine));
    this.#starts = states.map((state) => {
      const inState = rivals.filter((rival) => rival.states.includes(state));
      return { nodes: [...inState.map((rival) => nfa.entries[rival.index]), nfa.entries[index]] };
    });
  }

  /**
   * Gives `undefined` if the rule can win on some text. Else it gives the index of a rule that beats
   * it, which is negative if the rule's own pattern is to blame.
   */
  rivalOfRule(): number | undefined {
    return this.#canWin(this.#starts, true) ? undefined : this.#rival;
  }

  /** Like `rivalOfRule`, for whether the rule can make a token of just this text. */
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

  /** Whether the rule wins from one of some states: at the next character, or with `readsOn` at any. */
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

  /** Whether the rule can still match after a step. If not, it notes the rule that has won there. */
  #goesOn({ nodes, rule }: Step): boolean {
    if (nodes.some((node) => node.rule === this.#rule)) return true;
    if (this.#rival < 0 && rule !== this.#rule) this.#rival = rule;
    return false;
  }

  /** The ways in which a character can move a state on. There are none if the rule cannot take it. */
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

  /** One step for each way in which the conditions that two characters do not settle can turn out. */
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
    // `longest` alone refuses only what it can tell with no condition.
    if (!strict || answers.length >= Most.Conditions)
      return [{ nodes: [], rule: NoRule.AskEngine }];
    return [true, false].flatMap((holds) =>
      this.#outcomes(state, char, [...answers, [open, holds]]),
    );
  }
}

/**
 * Ever longer lists of the classes of characters. Nearly every rule wins on some ASCII text, so the
 * rest of Unicode is looked at only if a longer list is asked for.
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
    // A new class can start only with a block, or where a run of some set starts or ends.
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
