// With `longest`, a rule wins on a text that it matches whole if no earlier rule does too. This
// searches the states of the automaton for such a text.
import { type CharClass, END_OF_TEXT } from "./alphabet.js";
import { isOver, keyOf, type Nfa, NoRule, type Threads } from "./nfa.js";

/** After this many states, a rule is given the benefit of the doubt. */
const MOST_STATES = 2000;

/** As many characters as share the first half of a surrogate pair. */
const BLOCK = 1024;

/**
 * If a rule is sure never to win, the index of one that beats it. `rivals` has the earlier rules of
 * each state that it applies in.
 */
export function shadowingRule(
  nfa: Nfa,
  rule: number,
  rivals: readonly number[][],
): number | undefined {
  const { alphabet } = nfa;
  const classes = new Set([END_OF_TEXT]);
  let shadowing: number | undefined;

  function canWin(others: readonly number[]): boolean {
    const start = { nodes: [...others, rule].map((index) => nfa.entries[index]) };
    const states = new Map<string, Threads>([["", start]]);
    let isUnsure = false;
    const step = (threads: Threads, char: CharClass) =>
      nfa.step(threads, char, true, () => {
        isUnsure = true;
        return true;
      });
    for (const state of states.values()) {
      const own = { ...state, nodes: state.nodes.filter((node) => node.rule === rule) };
      for (const char of classes) {
        const alone = step(own, char);
        if (isOver(alone)) continue;
        const all = step(state, char);
        const isInDoubt = isUnsure || all.rule === NoRule.AskEngine || states.size > MOST_STATES;
        if (all.rule === rule || isInDoubt) return true;
        if (alone.rule === rule) shadowing ??= all.rule;
        if (alone.nodes.length > 0) states.set(keyOf(all), all);
      }
    }
    return false;
  }

  // Nearly every rule wins on some ASCII text, so the rest of Unicode is tried by degrees.
  const ascii = charsFrom(0, 128);
  for (let at = 0; at < 128; at++) classes.add(alphabet.classAt(ascii, at));
  if (rivals.some(canWin)) return undefined;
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
    if (classes.size > size && rivals.some(canWin)) return undefined;
  }
  return shadowing;
}

function charsFrom(first: number, count: number): string {
  return String.fromCodePoint(...new Array(count).fill(first).map((code, i) => code + i));
}
