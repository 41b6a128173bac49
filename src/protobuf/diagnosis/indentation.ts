// Counting brackets only shows that one is missing or is one too many. Indentation shows where:
//
//     a {
//       b {
//         c: 1
//       d: 2      <- out of line: no further in than `b {`, so a "}" may be missing before it
//     }           <- out of line too, for as long as it is taken to close `b {`
//
// A line that is out of line is either indented badly or needs a repair. Both readings are followed
// side by side, and the one that costs the least at the end of the text wins.
import { Tokenizer } from "../../core/tokenizer/tokenizer.js";
import { skipNoise, skipTypographic } from "./noise.js";

/** A token that matters to the layout: a bracket, the first of a line, or a suspect. */
export interface LayoutToken {
  /** Its first character, in ASCII if it is a full-width one. */
  readonly char: string;
  readonly start: number;
  /** The end of the token before it. */
  readonly previousEnd: number;
  /** 1 for an opener, -1 for a closer, 0 for anything else. */
  readonly nesting: number;
  /** The indentation of its line. */
  readonly indent: number;
  readonly startsLine: boolean;
  /** Whether something other than its indentation suggests that a closer is missing before it. */
  readonly isSuspect: boolean;
  /** Whether it is an opener that is not in the text. */
  readonly isLost?: boolean;
  /** For an opener, the first token of the next line. */
  below: LayoutToken | undefined;
}

/** To "close" or "open" `bracket` before the token `at`, or to "skip" the closer `at`. */
export interface Repair {
  readonly action: Action;
  readonly at: LayoutToken;
  readonly bracket: LayoutToken;
  /** The innermost opener after the repair, or "". */
  readonly around: string;
}

type Action = "close" | "open" | "skip";

/** A stack that shares its lower part with others. */
interface Stack<Item> {
  readonly top: Item;
  readonly rest: Stack<Item> | undefined;
}

/** One way to read the tokens so far. */
interface Reading {
  readonly open: Stack<LayoutToken>;
  readonly repairs: Stack<Repair> | undefined;
  readonly cost: number;
}

/**
 * What each thing adds to the cost of a reading. A `fault` is a line that is indented badly. It
 * costs more than one repair and less than two, since one wrong bracket is the likelier mistake,
 * but a pair of them is not.
 */
const COSTS = { skipInLine: 13, open: 14, close: 15, skip: 15, closeAtEnd: 16, fault: 20 };

/** A reading that costs this much more than the best is given up. */
const MARGIN = 60;

/** The start of a line that holds an item of a list, and not a field or a key. */
const LIST_ITEM = /^(?:[{\d-]|"(?:[^"\\]|\\.)*"(?!\s*:))/;

/** How many readings are followed, which keeps the time linear. */
const MOST_READINGS = 6;

/** The brackets and the indentation of a text that starts at the start of a line. */
export class Indentation {
  /**
   * Whether most blocks are indented. If not, a line that is no further in than its opener is no
   * sign of a missing closer.
   */
  readonly isIndented: boolean;
  readonly #text: string;
  readonly #base: number;
  readonly #tokens: LayoutToken[];
  /** The least that the indentation changes from one line to the next. */
  readonly #step: number;
  /** Stands for an opener around all of the text. */
  readonly #root: LayoutToken;
  /**
   * Two values for the token that is being read: `#margin` is the least indentation of all lines
   * before it, and `#mostCost` is the cost above which a reading gets no more closers.
   */
  #margin = Infinity;
  #mostCost = 0;

  /** The text starts at the offset `base`. If it is not `isTop`, brackets may be open before it. */
  constructor(
    text: string,
    base: number,
    lineEnd: string,
    isTop: boolean,
    suspects: ReadonlySet<number>,
  ) {
    const tokens = layoutTokens(text, base, lineEnd, suspects);
    this.#text = text;
    this.#base = base;
    this.#tokens = tokens;
    let [step, indented] = [Infinity, 0];
    for (const [i, { startsLine, nesting, indent }] of tokens.entries()) {
      const previous = tokens[i - 1];
      if (!startsLine || !previous) continue;
      const shift = indent - previous.indent;
      if (shift !== 0) step = Math.min(step, Math.abs(shift));
      if (previous.nesting > 0 && nesting >= 0) indented += shift > 0 ? 1 : -1;
    }
    this.isIndented = step < Infinity && indented >= 0;
    this.#step = step < Infinity ? step : 1;
    this.#root = {
      ...tokens[0],
      char: "",
      indent: -this.#step,
      below: isTop ? tokens[0] : undefined,
    };
  }

  /**
   * The repairs of the cheapest reading of the text. `isWhole` says that the input ends with it, so
   * that each bracket which is left open has a cost too.
   */
  explain(isWhole: boolean): { repairs: Repair[]; isTidy: boolean } {
    const open = { top: this.#root, rest: undefined };
    let readings: Reading[] = [{ open, repairs: undefined, cost: 0 }];
    let previous: LayoutToken | undefined;
    for (const token of this.#tokens) {
      // A line is not judged if it is indented just like the one before, with no bracket between.
      // So a run of lines that are all too far out costs one fault, and not one each.
      const isJudged =
        token.startsLine &&
        (token.nesting < 0 || previous?.nesting !== 0 || previous.indent !== token.indent);
      const next: Reading[] = [];
      this.#mostCost = readings[0].cost + MARGIN;
      for (const reading of readings) this.#read(reading, token, isJudged, next);
      readings = next.length > 1 ? cheapest(next) : next;
      previous = token;
      this.#margin = Math.min(this.#margin, token.indent);
    }
    const total = ({ open, cost }: Reading): number =>
      cost + (isWhole ? COSTS.closeAtEnd * itemsOf(open.rest).length : 0);
    const [best] = readings.sort((a, b) => total(a) - total(b));
    return { repairs: itemsOf(best.repairs), isTidy: best.cost === 0 };
  }

  /** The first token of the last line that starts at or before an offset. */
  lineAt(offset: number): LayoutToken {
    return (
      this.#tokens.findLast(({ start, startsLine }) => startsLine && start <= offset) ?? this.#root
    );
  }

  /** The brackets that are open at an offset, after some repairs. */
  openAt(offset: number, repairs: readonly Repair[]): LayoutToken[] {
    const open: LayoutToken[] = [];
    let done = 0;
    for (const token of this.#tokens) {
      let { nesting } = token;
      for (; token.start <= offset && repairs[done]?.at === token; done++) {
        const { action, bracket } = repairs[done];
        if (action === "open") open.push(bracket);
        else if (action === "close") open.pop();
        else nesting = 0;
      }
      if (token.start >= offset) break;
      if (nesting > 0) open.push(token);
      else if (nesting < 0) open.pop();
    }
    return open;
  }

  /** Adds each way in which a reading can go on past a token. */
  #read(reading: Reading, at: LayoutToken, isJudged: boolean, next: Reading[]): void {
    const { open, repairs, cost } = reading;
    const { top: opener, rest: outer } = open;
    function after(action: Action, bracket: LayoutToken, open: Stack<LayoutToken>): Reading {
      const repair = { action, at, bracket, around: open.top.char };
      const price = COSTS[action === "skip" && !at.startsLine ? "skipInLine" : action];
      return { open, repairs: { top: repair, rest: repairs }, cost: cost + price };
    }
    const drift = isJudged ? this.#drift(at, opener) : 0;
    const mayClose = (drift < 0 || at.isSuspect) && !opener.isLost && cost <= this.#mostCost;
    if (mayClose && outer) this.#read(after("close", opener, outer), at, isJudged, next);

    if (at.nesting >= 0) {
      const lost = this.#lostBefore(at, opener, drift);
      if (lost) this.#read(after("open", lost, { top: lost, rest: open }), at, false, next);
      const inner = at.nesting > 0 ? { top: at, rest: open } : open;
      next.push({ open: inner, repairs, cost: cost + (drift === 0 ? 0 : COSTS.fault) });
    } else if (outer) {
      const isFault = drift !== 0 || (opener.char === "[") !== (at.char === "]");
      next.push({ open: outer, repairs, cost: cost + (isFault ? COSTS.fault : 0) });
      // a {⏎  b { c: 1 } ‸}
      const trails =
        this.isIndented && !at.startsLine && at.start > (opener.below?.start ?? Infinity);
      if (isFault || trails) next.push(after("skip", at, open));
    } else {
      // No bracket of the studied text is open. If that text starts inside a block, and the closer
      // is further out than all lines so far, it closes that block. Otherwise it is one too many.
      const isOuter = !opener.below && (!at.startsLine || at.indent < this.#margin);
      next.push(isOuter ? reading : after("skip", at, open));
    }
  }

  /**
   * If a line is too far in, the opener that may be missing before it, as before `b` in
   * `a⏎  b: 1⏎}`.
   */
  #lostBefore(at: LayoutToken, opener: LayoutToken, drift: number): LayoutToken | undefined {
    const { below, isLost } = opener;
    const isFarBelow = at === below && !isLost && at.indent >= opener.indent + 2 * this.#step;
    if (!this.isIndented || !below || !(drift > 0 || isFarBelow)) return undefined;
    const indent = isFarBelow ? (opener.char ? (opener.indent + at.indent) / 2 : 0) : below.indent;
    const char = LIST_ITEM.test(this.#text.substr(at.start - this.#base, 200)) ? "[" : "{";
    return {
      ...at,
      char,
      start: Math.max(at.previousEnd - 1, this.#base),
      indent,
      below: at,
      isLost: true,
    };
  }

  /**
   * Whether the first token of a line is too far out (-1) or in (1). A closer stands below its
   * opener's line, and anything else further in, like the first line of its block.
   */
  #drift(at: LayoutToken, { start, indent, below }: LayoutToken): number {
    if (!below) return 0;
    if (at.nesting < 0) return Math.sign(at.indent - indent);
    if (below.indent > indent) return at.indent <= indent ? -1 : +(at.indent > below.indent);
    // The block is not indented, as in `a {⏎b: 1⏎c: 2⏎}`. Only its first line counts as too far
    // out, so that it costs one fault however long it is.
    const isFault = at === below && (this.isIndented || at.previousEnd > start + 1);
    return isFault || at.indent < below.indent ? -1 : 0;
  }
}

/**
 * Takes out each pair of repairs that cancel out, such as a closer added and a later one skipped,
 * the closest pair first. The lines between such a pair are only indented badly.
 */
export function withoutPairs(repairs: readonly Repair[]): Repair[] {
  const rest = [...repairs];
  for (;;) {
    const gaps = rest
      .slice(1)
      .map(({ action, at }, i) =>
        (action === "close") === (rest[i].action === "close")
          ? Infinity
          : at.start - rest[i].at.start,
      );
    const least = Math.min(...gaps);
    if (least === Infinity) return rest;
    rest.splice(gaps.indexOf(least), 2);
  }
}

/** The repairs that make the brackets of a whole text agree with its indentation. */
export function repairsOf(text: string): Repair[] {
  const layout = new Indentation(text, 0, text.includes("\n") ? "\n" : "\r", true, new Set());
  return layout.explain(true).repairs;
}

function layoutTokens(
  text: string,
  base: number,
  lineEnd: string,
  suspects: ReadonlySet<number>,
): LayoutToken[] {
  const tokens: LayoutToken[] = [];
  const openers: LayoutToken[] = [];
  let indent = 0;
  for (const t = new Tokenizer(text); ; skipTypographic(t) || t.nextToken()) {
    const previousEnd = Math.max(t.previousEnd, 0);
    while (skipNoise(t));
    if (t.atEnd()) return tokens;
    const { start } = t;
    const gap = text.slice(previousEnd, start);
    const startsLine = previousEnd === 0 || gap.includes(lineEnd);
    if (startsLine) indent = gap.length - gap.lastIndexOf(lineEnd) - 1;
    const char = t.kind === "INVALID" ? text[start].normalize("NFKC") : text[start];
    const nesting = nestingOf(char, startsLine);
    const isSuspect = suspects.has(base + start);
    if (nesting === 0 && !startsLine && !isSuspect) continue;
    const token = {
      char,
      start: base + start,
      previousEnd: base + previousEnd,
      nesting,
      indent,
      startsLine,
      isSuspect,
      below: undefined,
    };
    while (startsLine && openers.length > 0) (openers.pop() as LayoutToken).below = token;
    if (nesting > 0) openers.push(token);
    tokens.push(token);
  }
}

/** A ")" is taken for a mistyped closer only at the start of a line. */
function nestingOf(char: string, startsLine: boolean): number {
  if ("{<[".includes(char)) return 1;
  return "}>]".includes(char) || (char === ")" && startsLine) ? -1 : 0;
}

/**
 * The cheapest few readings. If two have the same brackets open, all that follows costs them the
 * same, so only the cheaper is kept.
 */
function cheapest(readings: Reading[]): Reading[] {
  const kept: Reading[] = [];
  for (const reading of readings.sort((a, b) => a.cost - b.cost)) {
    if (kept.length === MOST_READINGS || reading.cost > readings[0].cost + MARGIN) break;
    if (kept.every(({ open }) => open !== reading.open)) kept.push(reading);
  }
  return kept;
}

/** The items of a stack, from the bottom up. */
function itemsOf<Item>(stack: Stack<Item> | undefined): Item[] {
  const items: Item[] = [];
  for (let rest = stack; rest; rest = rest.rest) items.push(rest.top);
  return items.reverse();
}
