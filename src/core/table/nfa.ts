// Compiles patterns into a graph of nodes (Thompson's construction), and moves a match through that
// graph one character at a time. A match follows all possible paths at once, and each path is a
// "thread". Threads are kept in the order in which a backtracking engine would try them, so that
// both pick the same match. "The engine" below is JavaScript's own RegExp engine.
import { Alphabet, type CharClass } from "./alphabet.js";
import {
  type Alternatives,
  canBeEmpty,
  hasTerm,
  isOneChar,
  parsePattern,
  seesFarAhead,
  type Term,
} from "./syntax.js";

/** What a node does before a thread goes on to the node's `next`. */
const enum Op {
  /** Takes a character of a set. */
  Char,
  /** Takes the second half of a surrogate pair, since threads move by UTF-16 units. */
  Trail,
  /** Splits the thread into one for each node of `next`, as for the branches of `a|b`. */
  Fork,
  /**
   * `Enter` and `Leave` enclose an optional round of a repeat whose body can match nothing, as in
   * `(a?)*`. As in JavaScript, a thread that takes no character in such a round fails.
   */
  Enter,
  Leave,
  /** Tests a condition that takes no character, such as `\b` or a look-ahead. */
  Look,
  /** Ends a match. */
  Accept,
  /** Stands for what only the engine can match, such as a back-reference. */
  Engine,
}

/**
 * Negative numbers that are given in place of a rule's index, and say why there is no rule. They
 * also appear in `Cursor.detail`.
 */
export const enum NoRule {
  Unmatched = -1,
  /** The automaton cannot decide, so the RegExp engine must be asked. */
  AskEngine = -2,
  /** Text that has yet to come can change the answer. */
  Undecided = -3,
  /** The engine has run out of stack. */
  Overflow = -4,
  /** The input or the line has ended inside a state that a rule with `unclosed` pushed. */
  Unclosed = -5,
}

/** A place in a pattern. */
export interface Node {
  readonly id: number;
  readonly op: Op;
  readonly rule: number;
  readonly next: Node[];
  /** For `Op.Char`, an index into `Alphabet.sets`. For `Op.Look`, an index into `Nfa.looks`. */
  readonly operand: number;
  /**
   * Whether a thread at this node can reach a test of the previous character, such as `\b` or
   * `(?<=a)`, before it takes another character.
   */
  readonly looksBack: boolean;
}

/** A condition on the text around a place: a look-ahead, a look-behind, `^`, `$`, `\b` or `\B`. */
interface Look {
  /** The condition alone, as a sticky pattern. */
  readonly pattern: RegExp;
  readonly isNegative: boolean;
  /** For a look-ahead or `$`: where its body starts. */
  readonly ahead: Node | undefined;
  /** For `^`, `\b`, `\B` or a look-behind of one character: the index of the set that it tests. */
  readonly behind: number | undefined;
}

/** The state of a match in progress: the node that each thread is at, in order of priority. */
export interface Threads {
  readonly nodes: readonly Node[];
  /** The class of the previous character. It is set only if one of `nodes` has `looksBack`. */
  readonly before?: CharClass | undefined;
}

/** The threads after a character, and the rule whose match ends before it. */
export interface Step extends Threads {
  readonly rule: number;
}

/**
 * A counted repeat such as `a{3}` is compiled as copies, like `aaa`. If that would take more than
 * about this many nodes, the repeat is left to the RegExp engine.
 */
const LARGEST_REPEAT = 5000;

/** The graph of all the patterns of a table: a nondeterministic finite automaton. */
export class Nfa {
  /** Where each rule starts. */
  readonly entries: readonly Node[];
  readonly looks: Look[] = [];
  readonly alphabet = new Alphabet();
  /** The index of each condition, by its source and flags. */
  readonly #indexes = new Map<string, number>();
  readonly #alike = new Map<string, CharClass>();
  #nodes = 0;

  constructor(rules: readonly { syntax: Alternatives; pattern: RegExp }[]) {
    this.entries = rules.map(({ syntax, pattern }, i) => this.#compile(syntax, pattern.flags, i));
  }

  /**
   * Moves threads over one character. When a thread completes a match, the threads of lower
   * priority are dropped. With `longest`, only those of the same rule are dropped, since another
   * rule may still find a longer match. `ask` is called with the index of each condition that the
   * previous and the current character cannot decide, such as `(?=abc)`, and says whether it holds.
   */
  step(from: Threads, char: CharClass, longest: boolean, ask: (look: number) => boolean): Step {
    const { nodes, rule } = follow(from.nodes, char, longest, ({ next, operand }) => {
      // If the thread could not take `char` or end a match even if the condition held, skip the
      // test.
      if (isOver(follow(next, char, false, () => true))) return false;
      return this.#settle(this.looks[operand], from.before, char) ?? ask(operand);
    });
    const isWhole = from.nodes.every(({ op }) => op !== Op.Trail);
    return { nodes, rule, before: isWhole ? this.before(nodes, char) : undefined };
  }

  /**
   * The value of `Threads.before` for `nodes` after the character `char`. Classes that no
   * look-behind or `\b` tells apart are all replaced by the same class, so that the automaton needs
   * fewer states.
   */
  before(nodes: readonly Node[], char: CharClass): CharClass | undefined {
    if (!nodes.some((node) => node.looksBack)) return undefined;
    const key = this.looks.map(({ behind }) => (char.widths[behind ?? -1] ? 1 : 0)).join("");
    if (!this.#alike.has(key)) this.#alike.set(key, char);
    return this.#alike.get(key);
  }

  /** Whether a condition holds, if the characters on either side are enough to tell. */
  #settle(look: Look, before: CharClass | undefined, char: CharClass): boolean | undefined {
    const { pattern, isNegative, ahead, behind } = look;
    if (before && behind !== undefined) {
      const isInWord = pattern.source[0] === "\\" && char.widths[behind] > 0;
      return (before.widths[behind] > 0 !== isInWord) !== isNegative;
    }
    if (!ahead) return undefined;
    if (isOver(follow([ahead], char, false, () => true))) return isNegative;
    const sure = follow([ahead], char, false, () => false);
    return sure.rule >= 0 || sure.nodes.some(({ op }) => op === Op.Accept)
      ? !isNegative
      : undefined;
  }

  // Compiles a pattern, and gives its first node. The graph is built from the end of the pattern to
  // its start, so each helper is given `next`, the node that follows the part that it builds.
  #compile(syntax: Alternatives, flags: string, rule: number): Node {
    const isUnicode = flags.includes("u") || flags.includes("v");
    this.alphabet.isUnicode ||= isUnicode;

    const make = (op: Op, next: Node[], operand = 0): Node => {
      const looksBack =
        (op === Op.Look && this.looks[operand].behind !== undefined) ||
        (op > Op.Trail && next.some((node) => node.looksBack));
      return { id: ++this.#nodes, op, rule, next, operand, looksBack };
    };

    const branches = (alternatives: Alternatives, next: Node): Node => {
      const starts = alternatives.map((terms) => terms.reduceRight(repeat, next));
      return starts.length === 1 ? starts[0] : make(Op.Fork, starts);
    };

    const repeat = (next: Node, term: Term): Node => {
      const { type, min, max, quantifier } = term;
      const isLook = type === "ahead" || type === "behind";
      if (isLook ? hasTerm([[term]], needsEngine) : needsEngine(term)) return make(Op.Engine, []);
      let start = next;
      for (let rounds = max === Infinity ? 1 : max - min; rounds > 0; rounds--) {
        const fork = make(Op.Fork, [next]);
        const after = max === Infinity ? fork : start;
        const round = canBeEmpty([[{ ...term, min: 1 }]])
          ? make(Op.Enter, [atom(term, make(Op.Leave, [after]))])
          : atom(term, after);
        const isLazy = quantifier.endsWith("?") && quantifier !== "?";
        fork.next.splice(isLazy ? 1 : 0, 0, round);
        start = fork;
      }
      for (let rounds = min; rounds > 0; rounds--) start = atom(term, start);
      return start;
    };

    const atom = (term: Term, next: Node): Node => {
      if (term.type === "group") return branches(term.body, next);
      if (term.type !== "char") return make(Op.Look, [next], this.#lookOf(term, flags));
      const set = this.alphabet.setOf(term.source, flags);
      return make(Op.Char, isUnicode ? [next, make(Op.Trail, [next])] : [next], set);
    };

    return branches(syntax, make(Op.Accept, []));
  }

  /** The index in `looks` of the condition for a term. The condition is added if it is new. */
  #lookOf({ type, source, opener, body }: Term, flags: string): number {
    const known = this.#indexes.get(source + flags);
    if (known !== undefined) return known;
    let ahead: Node | undefined;
    let behind: number | undefined;
    if (type === "ahead") ahead = this.#compile(body, flags, 0);
    // `^` is treated as "not after a character" and `$` as "not before a character". With the `m`
    // flag, a line end does not count as such a character.
    const inside = flags.includes("m") ? /./y : /[\s\S]/y;
    if (source === "$") ahead = this.#compile(parsePattern(inside), "y", 0);
    if (source === "^") behind = this.alphabet.setOf(inside.source, "y");
    if (source[0] === "\\") behind = this.alphabet.setOf("\\w", flags);
    if (type === "behind" && body.length === 1 && isOneChar(body[0])) {
      behind = this.alphabet.setOf(body[0][0].source, flags);
    }
    const isNegative = opener.endsWith("!") || ["^", "$", "\\B"].includes(source);
    this.#indexes.set(source + flags, this.looks.length);
    return this.looks.push({ pattern: new RegExp(source, flags), isNegative, ahead, behind }) - 1;
  }
}

/**
 * Runs the threads at the nodes `from` through forks and conditions, and over one character of the
 * given class. Gives the nodes that they reach, and the first rule whose match ends before that
 * character. `holds` says whether the condition of an `Op.Look` node is true.
 */
function follow(
  from: readonly Node[],
  { id, widths }: CharClass,
  longest: boolean,
  holds: (node: Node) => boolean,
): Step {
  const nodes = new Set<Node>();
  const seen = new Set<number>();
  const stack = from.toReversed();
  // While the stack has at least this length, the popped nodes are inside a round of a repeat that
  // has taken no character yet. Such a thread may not pass `Op.Leave`.
  let emptyFrom = Infinity;
  let rule: number = NoRule.Unmatched;
  let ended: number = NoRule.Unmatched;
  for (let node = stack.pop(); node; node = stack.pop()) {
    const { op, next } = node;
    const isEmpty = stack.length >= emptyFrom;
    if (!isEmpty) emptyFrom = op === Op.Enter ? stack.length : Infinity;
    const key = isEmpty ? -node.id : node.id;
    if (seen.has(key) || node.rule === ended) continue;
    seen.add(key);
    // If the first rule wins, an `Op.Engine` node counts as a match, which the engine confirms
    // later. With `longest` that will not do, since the winner depends on the length of that match.
    if (op === Op.Engine && longest) return { nodes: [], rule: NoRule.AskEngine };
    if (op >= Op.Accept) {
      ended = node.rule;
      if (rule < 0) rule = ended;
      if (!longest) break;
    } else if (op <= Op.Trail) {
      const width = op === Op.Char ? widths[node.operand] : Math.sign(id);
      if (width) nodes.add(next[width - 1]);
    } else if (op === Op.Leave ? !isEmpty : op !== Op.Look || holds(node)) {
      for (let i = next.length - 1; i >= 0; i--) stack.push(next[i]);
    }
  }
  return { nodes: [...nodes], rule };
}

/** Whether a step has left neither a thread nor a match. */
export function isOver({ nodes, rule }: Step): boolean {
  return nodes.length === 0 && rule === NoRule.Unmatched;
}

/** A key for maps, which is equal for two `Threads` with the same nodes and the same `before`. */
export function keyOf({ nodes, before }: Threads): string {
  return `${nodes.map((node) => node.id)} ${before?.id}`;
}

/** Whether only the engine can match a term. */
export function needsEngine(term: Term): boolean {
  const { type, opener, quantifier } = term;
  const changesFlags = opener.endsWith(":") && opener !== "(?:";
  const isHuge = quantifier[0] === "{" && sizeOf(term) > LARGEST_REPEAT;
  return type === "reference" || type === "strings" || changesFlags || isHuge || seesFarAhead(term);
}

function sizeOf({ body, min, max }: Term): number {
  const size = body.flat().reduce((sum, term) => sum + sizeOf(term), 1);
  return size * (max === Infinity ? min + 1 : max);
}
