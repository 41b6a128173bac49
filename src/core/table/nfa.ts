// Patterns as a graph of nodes (Thompson's construction), and one step of all the threads in it.
// Threads are kept in the order in which a backtracking engine would try them, so that both pick
// the same match.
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

/** What a node does before it leads on. */
const enum Op {
  /** Takes a character of a set. */
  Char,
  /** Takes the second half of a surrogate pair, since threads move by UTF-16 units. */
  Trail,
  /** Leads to each of several nodes. */
  Fork,
  /** These two enclose an optional round of a repeat, which must not be empty. */
  Enter,
  Leave,
  /** Tests the text around it. */
  Look,
  /** Ends a match. */
  Accept,
  /** Stands for what only the engine can match, such as a back-reference. */
  Engine,
}

/** What stands for the index of a rule when there is none, also in a token's `detail`. */
export const enum NoRule {
  Unmatched = -1,
  /** Only the engine can tell. */
  AskEngine = -2,
  /** Text that has yet to come can change the answer. */
  Undecided = -3,
  /** The engine has run out of stack. */
  Overflow = -4,
  /** The input has ended in a state that had to be closed. */
  Unclosed = -5,
}

/** A place in a pattern. */
export interface Node {
  readonly id: number;
  readonly op: Op;
  readonly rule: number;
  readonly next: Node[];
  /** For `Char`, the index of its set; for `Look`, that of its condition. */
  readonly operand: number;
  /** Whether it can come to a condition on the last character before it takes another. */
  readonly looksBack: boolean;
}

/** A condition on the text around a place. */
interface Look {
  /** The condition alone, as a sticky pattern. */
  readonly pattern: RegExp;
  readonly isNegative: boolean;
  /** For a look-ahead or `$`: where its body starts. */
  readonly ahead: Node | undefined;
  /** For `^`, `\b`, `\B` or a look-behind of one character: the index of the set that it tests. */
  readonly behind: number | undefined;
}

/** All that a match in progress knows. */
export interface Threads {
  readonly nodes: readonly Node[];
  /** The class of the last character, if a node looks back at it. */
  readonly before?: CharClass | undefined;
}

/** The threads after a character, and the rule whose match ends before it. */
export interface Step extends Threads {
  readonly rule: number;
}

/** A counted repeat is written out, unless that takes more nodes than about this. */
const LARGEST_REPEAT = 5000;

/** The patterns of a table. */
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
   * Moves threads over one character. A match ends the threads that come after it: all of them, or
   * with `longest` those of its own rule. `ask` answers for the conditions that need more text.
   */
  step(from: Threads, char: CharClass, longest: boolean, ask: (look: number) => boolean): Step {
    const { nodes, rule } = follow(from.nodes, char, longest, ({ next, operand }) => {
      // A condition is not worth testing if the thread would end here anyway.
      if (isOver(follow(next, char, false, () => true))) return false;
      return this.#settle(this.looks[operand], from.before, char) ?? ask(operand);
    });
    const isWhole = from.nodes.every(({ op }) => op !== Op.Trail);
    return { nodes, rule, before: isWhole ? this.before(nodes, char) : undefined };
  }

  /** What some nodes need to know of the last character: one class for all that are alike to them. */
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

  // Each part is made after what follows it, and is given that as `next`.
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

  /** The index of a condition, which is made if it is new. */
  #lookOf({ type, source, opener, body }: Term, flags: string): number {
    const known = this.#indexes.get(source + flags);
    if (known !== undefined) return known;
    let ahead: Node | undefined;
    let behind: number | undefined;
    if (type === "ahead") ahead = this.#compile(body, flags, 0);
    // What cannot be just outside a line, or the text.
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

function follow(
  from: readonly Node[],
  { id, widths }: CharClass,
  longest: boolean,
  holds: (node: Node) => boolean,
): Step {
  const nodes = new Set<Node>();
  const seen = new Set<number>();
  const stack = from.toReversed();
  // From this height up, the stack is in a round of a repeat that has taken nothing yet.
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
    // The first rule can be picked now and confirmed by the engine later, but not the longest.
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

/** A text that is the same for threads that are the same. */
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
