import type { State, TextOf, TokenType } from "../dialects/dialect.js";
import { ParseError } from "../errors/parse-error.js";
import type { Scanner } from "../tokenizer/scanner.js";
import type { ParserState } from "../tokenizer/token-stream.js";
import type { AnyTokenizer, Tokenizer } from "../tokenizer/tokenizer.js";
import { type ByKind, type Choice, isAt } from "./choice.js";

/** Where to collect errors, and where to go on after one. */
export interface RecoverOptions<T extends TokenType = TokenType, Text extends string = string> {
  /** Gets each error, unless it only follows from an earlier one. */
  errors: ParseError[];
  /** Tokens that end a rule, such as `";"`. Skipping stops after one. */
  after?: readonly (Text | ByKind<T>)[] | undefined;
  /** Tokens that belong to what follows, such as `"}"`. Skipping stops before one. */
  before?: readonly (Text | ByKind<T>)[] | undefined;
}

/** Each opener and then its closer. */
const BRACKETS = ["{", "}", "[", "]", "(", ")", "INDENT", "DEDENT"];

/** A bracket that was consumed, and has not simply been closed. */
interface Bracket {
  /** Its index in `BRACKETS`. */
  readonly index: number;
  readonly offset: number;
  /** The number of its token. */
  readonly consumed: number;
  /** The states under the one that it was scanned in. */
  readonly below: State | undefined;
  readonly previous: Bracket | undefined;
}

/** What the errors of one input have shown so far. */
interface History {
  /** Where the last error starts, whether or not it was collected. */
  lastStart: number;
  /** The offsets of the openers that are never closed. */
  readonly unclosed: Set<number>;
  /** How many mistakes may each have left the blocks one bracket out. */
  doubts: number;
}

const histories = /* @__PURE__ */ new WeakMap<Scanner, History>();

/**
 * Runs `parse`. If that throws a ParseError, collects it, skips to where reading can go on, and
 * gives `undefined`. It always moves, so a loop over it ends: where it cannot, at a second error at
 * the end of the input, it throws. So it does past a limit.
 */
export function recover<T extends TokenType, StateName extends string, Result, D = unknown>(
  t: Tokenizer<T, StateName, D>,
  parse: (t: Tokenizer<T, StateName, D>) => Result,
  options: RecoverOptions<T, TextOf<D>>,
): Result | undefined {
  const { scanner } = t;
  const { consumed, stateBefore, onAdvance } = scanner;
  scanner.onAdvance = noteBracket;
  try {
    return parse(t);
  } catch (error) {
    if (!(error instanceof ParseError) || error.code === "LIMIT_EXCEEDED") throw error;
    new Recovery(t, options, consumed, stateBefore).resumeAfter(error);
    return undefined;
  } finally {
    scanner.onAdvance = onAdvance;
    if (!onAdvance) scanner.brackets = undefined;
  }
}

/** The index in `BRACKETS` of the current token, or -1. One that pushes a state counts as that. */
function bracketAt({ text, start, end, kind, state, stateBefore }: Scanner): number {
  if (state.below === stateBefore || kind === "INVALID") return -1;
  if (kind === "INDENT" || kind === "DEDENT") return BRACKETS.indexOf(kind);
  return end - start === 1 ? "{}[]()".indexOf(text[start]) : -1;
}

function noteBracket(token: Scanner): void {
  const index = bracketAt(token);
  if (index < 0) return;
  const previous = token.brackets as Bracket | undefined;
  const { consumed, base, start } = token;
  const { below } = token.stateBefore;
  const closes = index % 2 === 1 && previous?.index === index - 1 && previous.below === below;
  token.brackets = closes
    ? previous.previous
    : ({ index, offset: base + start, consumed, below, previous } satisfies Bracket);
}

/** The way on from one failure of a rule. */
class Recovery {
  readonly #t: AnyTokenizer;
  readonly #errors: ParseError[];
  readonly #after: readonly Choice[];
  readonly #before: readonly Choice[];
  /** The number of the rule's first token. */
  readonly #first: number;
  readonly #hasMoved: boolean;
  readonly #history: History;
  /** What can lie under a state that is no deeper than the rule's first. */
  readonly #outside = new Set<State | undefined>([undefined]);
  /** The brackets of blocks: the closers that are places to stop, and their openers. */
  readonly #blockMarks: string[];
  /** Whether the mistake may have gained or lost one of those. */
  #isDoubtful = false;

  constructor(t: AnyTokenizer, options: RecoverOptions, first: number, state: State) {
    this.#t = t;
    this.#errors = options.errors;
    this.#after = options.after ?? [];
    this.#before = options.before ?? [];
    this.#first = first;
    this.#hasMoved = t.scanner.consumed > first;
    this.#history = histories.get(t.scanner) ?? { lastStart: -1, unclosed: new Set(), doubts: 0 };
    histories.set(t.scanner, this.#history);
    for (let { below } = state; below; below = below.below) this.#outside.add(below);
    const stops = [...this.#after, ...this.#before];
    const names = stops.map((stop) => (typeof stop === "string" ? stop : stop.kind));
    this.#blockMarks = BRACKETS.filter((_, index) => names.includes(BRACKETS[index | 1]));
  }

  resumeAfter(error: ParseError): void {
    const t = this.#t;
    const history = this.#history;
    const last = this.#errors.at(-1);
    const isRepeat = last !== undefined && [last.start, history.lastStart].includes(error.start);
    if (isRepeat && !this.#hasMoved && t.atEnd()) throw error;
    history.lastStart = error.start;
    const wanted = t.scanner.tried.texts().filter((text) => this.#blockMarks.includes(text));
    const wantsOpener = wanted.some((text) => BRACKETS.indexOf(text) % 2 === 0);
    const isStray = !this.#hasMoved && this.#isAtBlockCloser();
    const isUnbalanced = error.start === t.start && (isStray || (t.atEnd() && wanted.length > 0));
    if (!isRepeat) {
      if (isUnbalanced && history.doubts > 0 && last) history.doubts--;
      else this.#errors.push(error);
    }
    this.#isDoubtful = wantsOpener || !this.#isOutside(t.scanner.stateBefore);
    // An opener is known to be unclosed only when its closer has been looked for in vain.
    const here = t.mark();
    while (!this.#skip()) t.reset(here);
    if (this.#isDoubtful && !isUnbalanced && !isRepeat) history.doubts++;
  }

  /** Skips to a stop that is outside all that the rule opened. Gives false if it has to try again. */
  #skip(): boolean {
    const t = this.#t;
    const { scanner } = t;
    const { unclosed } = this.#history;
    const open: number[][] = [[], [], [], []];
    const isClear = (): boolean => open.every((offsets) => offsets.length === 0);
    const follow = (index: number, offset: number): void => {
      if (index % 2 === 1) open[index >> 1].pop();
      else if (index >= 0 && !unclosed.has(offset)) open[index >> 1].push(offset);
    };
    for (const { index, offset } of this.#ownBrackets()) follow(index, offset);

    for (let mustMove = !this.#hasMoved; ; mustMove = false) {
      this.#popParserStates();
      if (t.atEnd()) break;
      this.#isDoubtful ||= this.#blockMarks.some((mark) => t.text.includes(mark));
      const isOutside = this.#isOutside(scanner.stateBefore);
      const index = isOutside ? bracketAt(scanner) : -1;
      const endsBlock = isOutside && this.#isAtBlockCloser() && open[index >> 1].length === 0;
      if (endsBlock && !isClear()) break;
      const isAtNext = isOutside && isClear() && this.#isAtAny(this.#before);
      if (isAtNext && !mustMove) return true;
      if (index % 2 === 1) follow(index, t.start);
      // A stray closer is a mistake by itself.
      const isEnd = endsBlock || (isClear() && (this.#isAtAny(this.#after) || this.#hidesStop()));
      const isLast = isEnd && this.#isOutside(scanner.state);
      if (index % 2 === 0) follow(index, t.start);
      t.nextToken();
      if (isLast) return true;
    }
    for (const offset of open.flat()) unclosed.add(offset);
    return isClear();
  }

  /** The brackets that the rule consumed at its own depth, in order. */
  #ownBrackets(): Bracket[] {
    const brackets: Bracket[] = [];
    let bracket = this.#t.scanner.brackets as Bracket | undefined;
    for (; bracket && bracket.consumed >= this.#first; bracket = bracket.previous) {
      if (this.#outside.has(bracket.below)) brackets.push(bracket);
    }
    return brackets.reverse();
  }

  /** Leaves the states that the rule pushed by hand, and would have popped had it not failed. */
  #popParserStates(): void {
    for (;;) {
      const state: ParserState = this.#t.scanner.stateBefore;
      if (!state.byParser || this.#isOutside(state)) return;
      this.#t.popState();
    }
  }

  /** Whether the token ends a string that was left open, and has taken a stop at the end of its line. */
  #hidesStop(): boolean {
    const t = this.#t;
    if (t.kind !== "INVALID") return false;
    const tail = t.slice(t.end - 80, t.end).trimEnd();
    const hasStop = this.#after.some((stop) => typeof stop === "string" && tail.endsWith(stop));
    return hasStop && t.scanner.whyNone().code === "UNCLOSED_STRING";
  }

  #isOutside(state: State): boolean {
    return this.#outside.has(state.below);
  }

  #isAtBlockCloser(): boolean {
    const index = bracketAt(this.#t.scanner.current());
    return index % 2 === 1 && this.#blockMarks.includes(BRACKETS[index]);
  }

  #isAtAny(choices: readonly Choice[]): boolean {
    return choices.some((choice) => isAt(this.#t, choice));
  }
}
