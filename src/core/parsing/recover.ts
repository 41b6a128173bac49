import { ParseError } from "../errors/parse-error.js";
import type { State, TextOf, TokenType } from "../tokenizer/dialect.js";
import type { ParserState, Scanner } from "../tokenizer/scanner.js";
import { type AnyTokenizer, scannerOf, type Tokenizer } from "../tokenizer/tokenizer.js";
import { onceEach } from "../util/caches.js";
import { type ByKind, type Choice, isAt } from "./choice.js";

/** Where to collect errors, and where to go on after one. */
export interface RecoverOptions<T extends TokenType = TokenType, Text extends string = string> {
  /**
   * The array to which errors are added. An error that only follows from an earlier one is left
   * out.
   */
  errors: ParseError[];
  /** Tokens that end a rule, such as `";"`. Skipping stops after one. */
  after?: readonly (Text | ByKind<T>)[] | undefined;
  /** Tokens that belong to what follows, such as `"}"`. Skipping stops before one. */
  before?: readonly (Text | ByKind<T>)[] | undefined;
  /**
   * Skipping also stops before a line whose first token is no further right than the rule's first.
   */
  atNewLine?: boolean | undefined;
  /** More brackets to skip whole: the closer of each opener, as in `{ if: "end", do: "end" }`. */
  brackets?: { readonly [Opener in Text]?: Text } | undefined;
}

type Pairs = RecoverOptions["brackets"];

/**
 * The brackets that are always skipped whole. `INDENT` and `DEDENT` are too, but are found by their
 * kind.
 */
const PAIRS = { "{": "}", "[": "]", "(": ")" };

/**
 * What a bracket token does: it opens or closes a pair. The pair is named by its closer, so "(" is
 * `{ closer: ")", opens: true }`.
 */
interface Role {
  readonly closer: string;
  readonly opens: boolean;
}

/**
 * An entry in the linked list of the brackets that were consumed and are still unmatched. An opener
 * is removed when its closer follows, and a closer that does not match the last opener is added.
 */
interface Bracket extends Role {
  readonly offset: number;
  /** How many tokens were consumed before this bracket. */
  readonly consumed: number;
  /**
   * The `below` of the state in which the bracket was scanned. It shows how deep that state was in
   * the stack.
   */
  readonly below: State | undefined;
  readonly previous: Bracket | undefined;
}

/**
 * What `recover` remembers of earlier errors. The object is replaced and never changed, so that a
 * mark can save it.
 */
interface History {
  /** Where the last error starts, whether or not it was collected. */
  readonly lastStart: number;
  /**
   * The number of earlier errors that may have left a block's brackets unbalanced, such as a
   * missing "{". For each, one later error about a stray or missing closer is left out, since it
   * may only follow from that earlier mistake.
   */
  readonly doubts: number;
}

/** Where a rule began. */
interface Origin {
  /** How many tokens were consumed before the rule. */
  readonly consumed: number;
  readonly state: State;
  /**
   * The column of the rule's first token. Without `atNewLine` it is 0, so no line is a place to
   * stop.
   */
  readonly column: number;
}

/**
 * For each scanner, the offsets of the openers that are known never to be closed. That is a fact
 * about the input and stays true after a `reset`, so marks do not save it.
 */
const unclosedIn = /* @__PURE__ */ onceEach((_: Scanner) => new Set<number>());

/**
 * Runs `parse`. If that throws a ParseError, this collects the error, skips to where reading can go
 * on, and gives `undefined`. A loop that calls `recover` always ends. For that, a second error at
 * the end of the input, where nothing is left to skip, is thrown and not collected. An error with
 * the code `LIMIT_EXCEEDED` is thrown too.
 *
 * Skipping stops only in the state where the rule began, and outside the `()`, `[]`, `{}`, `INDENT`
 * blocks and `brackets` that have opened since. To learn that an opener is never closed, it may
 * look ahead to the end of the input.
 *
 * An error is not collected if it is at the same place as the last one. And after a mistake that
 * may have unbalanced the brackets, one later error about a stray or missing closer is left out.
 */
export function recover<T extends TokenType, StateName extends string, Result, D = unknown>(
  t: Tokenizer<T, StateName, D>,
  parse: (t: Tokenizer<T, StateName, D>) => Result,
  options: RecoverOptions<T, TextOf<D>>,
): Result | undefined {
  const scanner = scannerOf(t);
  const { consumed, stateBefore: state, onAdvance } = scanner;
  const { brackets, atNewLine }: RecoverOptions = options;
  const column = atNewLine ? t.column : 0;
  scanner.onAdvance = (token) => noteBracket(token, brackets);
  try {
    return parse(t);
  } catch (error) {
    if (!(error instanceof ParseError) || error.code === "LIMIT_EXCEEDED") throw error;
    new Recovery(t, options, { consumed, state, column }).resumeAfter(error);
    return undefined;
  } finally {
    scanner.onAdvance = onAdvance;
    if (!onAdvance) scanner.brackets = undefined;
  }
}

/**
 * The role of the current token, if it is a bracket. A token that pushes a state is not counted as
 * a bracket, since the stack of states already shows whether it is still open.
 */
function roleOf(token: Scanner, more: Pairs): Role | undefined {
  const { text, start, end } = token;
  // Raw text has no kind. The scanner still holds that of an older token.
  const kind = token.found && token.kind;
  if (token.state.below === token.stateBefore || kind === "INVALID") return undefined;
  if (kind === "INDENT" || kind === "DEDENT") return { closer: "DEDENT", opens: kind === "INDENT" };
  const index = end - start === 1 ? "{[(}])".indexOf(text[start]) : -1;
  if (index >= 0) return { closer: "}])"[index % 3], opens: index < 3 };
  for (const opener in more) {
    const closer = more[opener] as string;
    const opens = token.spells(opener);
    if (opens || token.spells(closer)) return { closer, opens };
  }
  return undefined;
}

function noteBracket(token: Scanner, more: Pairs): void {
  const role = roleOf(token, more);
  if (!role) return;
  const { closer, opens } = role;
  const previous = token.brackets as Bracket | undefined;
  const { consumed, base, start } = token;
  const { below } = token.stateBefore;
  const closes =
    !opens && previous?.opens && previous.closer === closer && previous.below === below;
  token.brackets = closes
    ? previous.previous
    : ({ closer, opens, offset: base + start, consumed, below, previous } satisfies Bracket);
}

/** Handles one error of a rule: collects it, and skips to a place where parsing can go on. */
class Recovery {
  readonly #t: AnyTokenizer;
  readonly #errors: ParseError[];
  readonly #after: readonly Choice[];
  readonly #before: readonly Choice[];
  readonly #pairs: Pairs;
  readonly #origin: Origin;
  readonly #hasMoved: boolean;
  /**
   * Every state under the one in which the rule began, and `undefined` for the bottom of the stack.
   * A state whose `below` is in this set is no deeper than the rule's starting state, so it is
   * outside any state that the rule pushed, such as that of a template string.
   */
  readonly #outside = new Set<State | undefined>([undefined]);
  /**
   * The closers that `after` or `before` lists, and their openers. With `before: ["}"]`, they are
   * "}" and "{". Such a pair is taken to enclose a block of rules.
   */
  readonly #blockClosers: string[];
  readonly #blockOpeners: string[];
  /** Whether this error may have left the brackets of blocks unbalanced. See `History.doubts`. */
  #isDoubtful = false;

  constructor(t: AnyTokenizer, options: RecoverOptions, origin: Origin) {
    this.#t = t;
    this.#errors = options.errors;
    this.#after = options.after ?? [];
    this.#before = options.before ?? [];
    this.#pairs = options.brackets;
    this.#origin = origin;
    this.#hasMoved = scannerOf(t).consumed > origin.consumed;
    for (let { below } = origin.state; below; below = below.below) this.#outside.add(below);
    const stops = [...this.#after, ...this.#before];
    const names = stops.map((stop) => (typeof stop === "string" ? stop : stop.kind));
    const pairs = Object.entries({ ...PAIRS, INDENT: "DEDENT", ...options.brackets });
    const blocks = pairs.filter(([, closer]) => names.includes(closer));
    this.#blockOpeners = blocks.map(([opener]) => opener);
    this.#blockClosers = blocks.map(([, closer]) => closer);
  }

  resumeAfter(error: ParseError): void {
    const t = this.#t;
    const scanner = scannerOf(t);
    const history = (scanner.history as History | undefined) ?? { lastStart: -1, doubts: 0 };
    let { doubts } = history;
    const last = this.#errors.at(-1);
    const isRepeat = last !== undefined && [last.start, history.lastStart].includes(error.start);
    if (isRepeat && !this.#hasMoved && t.atEnd()) throw error;
    const tried = scanner.tried.texts();
    const wants = (marks: string[]): boolean => marks.some((mark) => tried.includes(mark));
    const isStray = !this.#hasMoved && this.#isBlockCloser(this.#role());
    const isMissing = t.atEnd() && wants(this.#blockClosers);
    const isUnbalanced = error.start === t.start && (isStray || isMissing);
    if (!isRepeat) {
      if (isUnbalanced && doubts > 0 && last) doubts--;
      else this.#errors.push(error);
    }
    this.#isDoubtful = wants(this.#blockOpeners) || !this.#isOutside(scanner.stateBefore);
    // If `#skip` finds that an opener is never closed, it has gone too far in search of the closer.
    // It has noted that opener, so go back and skip again without counting it.
    const here = t.mark();
    while (!this.#skip()) t.reset(here);
    if (this.#isDoubtful && !isUnbalanced && !isRepeat) doubts++;
    scanner.history = { lastStart: error.start, doubts } satisfies History;
  }

  /**
   * Skips to a place to stop that is outside all the brackets and states that the rule opened.
   * Gives false if the input or the enclosing block ends while brackets are open. Those openers are
   * then added to `unclosedIn`, and the caller must go back and try again.
   */
  #skip(): boolean {
    const t = this.#t;
    const scanner = scannerOf(t);
    const unclosed = unclosedIn(scanner);
    /** The offsets of the open brackets, by their closer. */
    const open = new Map<string, number[]>();
    const follow = ({ closer, opens }: Role, offset: number): void => {
      const offsets = open.get(closer) ?? [];
      if (!opens) offsets.pop();
      else if (!unclosed.has(offset)) offsets.push(offset);
      if (offsets.length > 0) open.set(closer, offsets);
      else open.delete(closer);
    };
    for (const bracket of this.#ownBrackets()) follow(bracket, bracket.offset);
    const blockMarks = [...this.#blockOpeners, ...this.#blockClosers];

    for (let mustMove = !this.#hasMoved; ; mustMove = false) {
      this.#popParserStates();
      if (t.atEnd()) break;
      const isOutside = this.#isOutside(scanner.stateBefore);
      const role = isOutside ? this.#role() : undefined;
      const endsBlock = this.#isBlockCloser(role) && !open.has((role as Role).closer);
      if (endsBlock && open.size > 0) break;
      this.#isDoubtful ||= blockMarks.some((mark) => t.text.includes(mark));
      if (isOutside && open.size === 0 && !mustMove && this.#isAtNextRule()) return true;
      if (role && !role.opens) follow(role, t.start);
      // If the rule failed on a stray closer, such as a "}" that closes nothing, that one token is
      // the whole mistake. So with `endsBlock`, skipping ends right after it.
      const isEnd =
        endsBlock || (open.size === 0 && (this.#isAtAny(this.#after) || this.#hidesStop()));
      const isLast = isEnd && this.#isOutside(scanner.state);
      if (role?.opens) follow(role, t.start);
      t.nextToken();
      if (isLast) return true;
    }
    for (const offset of [...open.values()].flat()) unclosed.add(offset);
    return open.size === 0;
  }

  #isAtNextRule(): boolean {
    const t = this.#t;
    if (this.#isAtAny(this.#before)) return true;
    // A line that starts with a bracket, such as a "{" on a line of its own, continues the rule
    // before it. The option `brackets` does not count here, since a word such as "if" does start a
    // rule.
    if (t.column > this.#origin.column || roleOf(scannerOf(t), undefined)) return false;
    return scannerOf(t).hasLineEnd(t.slice(t.previousEnd - 1, t.start), 0);
  }

  /**
   * The unmatched brackets that the rule consumed, in order. Those inside a state that the rule
   * pushed, such as in a template string, are left out.
   */
  #ownBrackets(): Bracket[] {
    const brackets: Bracket[] = [];
    let bracket = scannerOf(this.#t).brackets as Bracket | undefined;
    for (; bracket && bracket.consumed >= this.#origin.consumed; bracket = bracket.previous) {
      if (this.#outside.has(bracket.below)) brackets.push(bracket);
    }
    return brackets.reverse();
  }

  /**
   * Pops the states that the rule entered with `pushState`, and would have popped had it not
   * failed.
   */
  #popParserStates(): void {
    for (;;) {
      const state: ParserState = scannerOf(this.#t).stateBefore;
      if (!state.byParser || this.#isOutside(state)) return;
      this.#t.popState();
    }
  }

  /**
   * Whether the token is an unclosed string that has swallowed one of the `after` tokens at the end
   * of its line, as the string in `x = "abc;` has swallowed the ";".
   */
  #hidesStop(): boolean {
    const t = this.#t;
    if (t.kind !== "INVALID") return false;
    const tail = t.slice(t.end - 80, t.end).trimEnd();
    const hasStop = this.#after.some((stop) => typeof stop === "string" && tail.endsWith(stop));
    return hasStop && scannerOf(t).whyNone().code === "UNCLOSED_STRING";
  }

  #isOutside(state: State): boolean {
    return this.#outside.has(state.below);
  }

  #role(): Role | undefined {
    return roleOf(scannerOf(this.#t).current(), this.#pairs);
  }

  #isBlockCloser(role: Role | undefined): boolean {
    return role?.opens === false && this.#blockClosers.includes(role.closer);
  }

  #isAtAny(choices: readonly Choice[]): boolean {
    return choices.some((choice) => isAt(this.#t, choice));
  }
}
