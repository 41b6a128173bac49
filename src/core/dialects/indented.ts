import type { Problem } from "../errors/problem.js";
import { found, needMore, skip, textOf } from "../tokenizer/chars.js";
import type { Cursor, Dialect, Found, Literals, State, TokenType } from "../tokenizer/dialect.js";

/**
 * The tokens that `indented` adds. Their value is their text, which is empty for `INDENT` and
 * `DEDENT`.
 */
export type LayoutToken =
  TokenType<"NEWLINE", string> | TokenType<"INDENT", string> | TokenType<"DEDENT", string>;

/** The options of `indented`. */
export interface IndentedOptions {
  /** The closer of each bracket inside which line ends do not count. Default: `()`, `[]`, `{}`. */
  readonly brackets?: Readonly<Record<string, string>> | undefined;
}

/**
 * The inner dialect, which `indented` wraps, and the brackets inside which line ends do not count.
 */
interface Inner {
  readonly dialect: Dialect;
  readonly closerOf: ReadonlyMap<string, string>;
  readonly closers: ReadonlySet<string>;
}

/** An indented block that has not ended yet. */
interface IndentedBlock {
  /** The whitespace that its lines start with. */
  readonly indent: string;
  readonly outer: IndentedBlock | undefined;
}

/** An open bracket. */
interface Bracket {
  readonly closer: string;
  /**
   * The value of `LayoutContext.depth` just after the opener. Only a closer at that depth closes
   * the bracket.
   */
  readonly depth: number;
  readonly outer: Bracket | undefined;
}

/**
 * What `indented` carries from one token to the next, in place of the number in `Cursor.context`.
 * Each scan works on a new copy, so the object that a mark has saved never changes.
 */
interface LayoutContext {
  /** The `Cursor.context` of the inner dialect. */
  context: number;
  /** Whether `indented` made the token itself, and not the inner dialect. */
  isOwn: boolean;
  /**
   * The offset where the token ends. If the next scan starts at another offset, the parser has
   * moved by raw reading, and `resync` is needed.
   */
  end: number;
  /**
   * The offset up to which the inner dialect has scanned. It is past `end` when a `NEWLINE` was cut
   * out of a longer piece of skipped text, such as "\n\n ". The next scan passes over the rest.
   */
  scanned: number;
  /** The indentation of the current line, or `undefined` once the line has had a token. */
  indent: string | undefined;
  /**
   * Whether the next scan must give an empty `NEWLINE`, because the line end was part of the
   * comment that was just scanned.
   */
  isNewlinePending: boolean;
  /** The last indentation that fitted no block. */
  badIndent: string;
  block: IndentedBlock;
  bracket: Bracket | undefined;
  /** How many states the inner dialect has pushed and not popped. */
  depth: number;
  /**
   * Inside a comment that has pushed a state, such as a comment that can nest: the state before the
   * comment. Line ends do not count until the scanner is back in that state.
   */
  beforeComment: State | undefined;
}

const FIRST: LayoutContext = {
  context: 0,
  isOwn: false,
  end: -1,
  scanned: -1,
  indent: "",
  isNewlinePending: false,
  badIndent: "",
  block: { indent: "", outer: undefined },
  bracket: undefined,
  depth: 0,
  beforeComment: undefined,
};

const INDENT = /[ \t\f]*/y;
const LINE_FEED = /\r?\n/g;
const ANY_LINE_END = /\r\n?|\n/g;

const LABELS: ReadonlyMap<string, string> = /* @__PURE__ */ new Map([
  ["NEWLINE", "the end of the line"],
  ["INDENT", "an indented block"],
  ["DEDENT", "the end of the block"],
]);

/**
 * Adds Python's layout to a dialect: a `NEWLINE` after each line that has tokens, an `INDENT`
 * before a line that is indented further, and a `DEDENT` for each block that ends.
 *
 * Lines with only comments do not count, nor do line ends inside a token, a block comment or
 * brackets, or after a backslash that a rule skips. Indentation is compared as text, so a tab is
 * never equal to any number of spaces. The wrapped dialect must skip line ends, have no rule for
 * them, or call them `NEWLINE`.
 */
export function indented<
  T extends TokenType,
  StateName extends string = string,
  Text extends string = string,
>(
  dialect: Dialect<T, StateName, Text>,
  options?: IndentedOptions,
): Dialect<T | LayoutToken, StateName, Text>;
export function indented(dialect: Dialect, options: IndentedOptions = {}): Dialect {
  const { brackets = { "(": ")", "[": "]", "{": "}" } } = options;
  const closerOf = new Map(Object.entries(brackets));
  const inner: Inner = { dialect, closerOf, closers: new Set(closerOf.values()) };
  const problem = unlessOwn((token) => dialect.problem?.(token));
  const value = (token: Cursor) => dialect.value(token);
  return {
    ...dialect,
    scan: (cursor) => scan(cursor, inner),
    value: (token) => (isOwn(token) ? textOf(token) : inside(token, value)),
    literals: wrapLiterals(dialect.literals),
    problem: (token) =>
      isOwn(token) && token.kind === "INVALID" ? badIndent(token) : problem(token),
    label: (kind) => LABELS.get(kind) ?? dialect.label?.(kind),
    spells: (token, text) =>
      !isOwn(token) && inside(token, () => dialect.spells?.(token, text) ?? false),
    escapeAt: (token, index) =>
      inside(token, () => dialect.escapeAt?.(token, index) ?? [token.start, token.end]),
    enterState(name, outer) {
      const layout = layoutOf(outer);
      const context = dialect.enterState?.(name, layout.context) ?? layout.context;
      return contextOf({ ...layout, context });
    },
  };
}

function isOwn(token: Cursor): boolean {
  return layoutOf(token.context).isOwn;
}

/**
 * Wraps a function of the inner dialect, so that it gives `undefined` for the tokens that
 * `indented` made.
 */
function unlessOwn<Result>(read: (token: Cursor) => Result): (token: Cursor) => Result | undefined {
  return (token) => (isOwn(token) ? undefined : inside(token, read));
}

function wrapLiterals(literals: Literals): Literals {
  return {
    minus: literals.minus,
    joinsStrings: literals.joinsStrings,
    identifier: unlessOwn((token) => literals.identifier(token)),
    integer: unlessOwn((token) => literals.integer(token)),
    float: unlessOwn((token) => literals.float(token)),
    boolean: unlessOwn((token) => literals.boolean(token)),
    string: unlessOwn((token) => literals.string(token)),
    bytes: unlessOwn((token) => literals.bytes(token)),
  };
}

function badIndent({ context, text, start }: Cursor): Problem {
  const { badIndent: indent, block } = layoutOf(context);
  const isBetween = block.indent.startsWith(indent);
  const reason = isBetween
    ? "this indentation matches no enclosing block"
    : "this indentation mixes tabs and spaces differently from its block";
  // The error covers the indentation if that is right before the token. If a comment stands between
  // them, the error is at the token.
  const from = text.endsWith(indent, start) ? start - indent.length : start;
  return { code: "INVALID_INDENT", reason, start: from };
}

// A `LayoutContext` is stored in `Cursor.context`. That field has the type `number`, but the
// tokenizer only copies it, so the casts below are safe. `Cursor.state` would not do, since popping
// a state would bring back an old `LayoutContext` with it.

/** The `LayoutContext` that is stored in a `Cursor.context`, which is 0 before the first scan. */
function layoutOf(context: number): Readonly<LayoutContext> {
  return context === 0 ? FIRST : (context as unknown as LayoutContext);
}

/** Casts a `LayoutContext`, so that it can be stored in `Cursor.context`. */
function contextOf(layout: LayoutContext): number {
  return layout as unknown as number;
}

/**
 * Calls a function of the inner dialect, with `token.context` set to that dialect's own context.
 */
function inside<Result>(token: Cursor, read: (token: Cursor) => Result): Result {
  const { context } = token;
  token.context = layoutOf(context).context;
  try {
    return read(token);
  } finally {
    token.context = context;
  }
}

/**
 * Scans with the inner dialect, and inserts `NEWLINE`, `INDENT` and `DEDENT` between its tokens.
 */
function scan(cursor: Cursor, inner: Inner): Found {
  const from = cursor.end;
  const layout = { ...layoutOf(cursor.context), isOwn: false };
  const result = step(cursor, layout, inner);
  layout.end = cursor.base + cursor.end;
  cursor.context = contextOf(layout);
  if (result) return result;
  cursor.start = from;
  return needMore(cursor);
}

/**
 * Finds the next token, comment or skipped text, and updates `layout`. Gives `undefined` if more
 * text is needed to decide.
 */
function step(cursor: Cursor, layout: LayoutContext, inner: Inner): Found | undefined {
  const { base, end: from, state } = cursor;
  if (base + from !== layout.end) {
    if (!resync(cursor, layout)) return undefined;
  } else if (layout.isNewlinePending) {
    layout.isNewlinePending = false;
    return own(cursor, layout, "NEWLINE", from, from);
  } else if (layout.scanned > layout.end) {
    return skipped(cursor, from, layout.scanned - base);
  }

  cursor.context = layout.context;
  let result = inner.dialect.scan(cursor);
  if (cursor.start > from) {
    // The inner dialect has passed over whitespace on the way to what it found. Give that
    // whitespace alone as skipped text, so that its line ends are seen. The rest is scanned again
    // next time.
    undo(cursor, layout, state);
    result = skipped(cursor, from, cursor.start);
  }
  const readTo = cursor.end + (inner.dialect.lookahead ?? 1);
  if (!cursor.final && readTo > cursor.text.length) return undefined;
  if (result === "token" && isLineEnd(cursor)) result = "skip";
  if (result !== "token") return passOver(cursor, layout, result, state);

  const kind = layoutKindBefore(cursor, layout);
  if (kind) {
    undo(cursor, layout, state);
    return own(cursor, layout, kind, from, from);
  }
  followBrackets(cursor, layout, state, inner);
  layout.context = cursor.context;
  layout.beforeComment = undefined;
  return result;
}

/**
 * Works out whether the cursor is at the start of a line, when the last scan did not end here. That
 * is so at the start of the input, and after raw reading, which may have consumed a line end.
 * Returns false if more text is needed.
 */
function resync(cursor: Cursor, layout: LayoutContext): boolean {
  const { text, end, lineEnd } = cursor;
  const startsLine = (layout.end < 0 && end === 0) || [lineEnd, "\n"].includes(text[end - 1]);
  layout.scanned = -1;
  layout.isNewlinePending = false;
  layout.indent = undefined;
  return !startsLine || layout.bracket !== undefined || startLine(cursor, layout, end);
}

/** Notes the indentation of the line at an index. Returns false if it needs more text. */
function startLine({ text, final }: Cursor, layout: LayoutContext, index: number): boolean {
  const end = skip(INDENT, text, index);
  const indent = text.slice(index, end);
  // As in Python, only the whitespace after the last form feed counts as indentation.
  layout.indent = indent.slice(indent.lastIndexOf("\f") + 1);
  return final || end < text.length;
}

/**
 * Whether a token of the inner dialect is a line end. Its kind is `NEWLINE`, or `INVALID` if that
 * dialect has no rule for line ends.
 */
function isLineEnd(token: Cursor): boolean {
  const { kind } = token;
  return (kind === "NEWLINE" || kind === "INVALID") && /^[ \t]*[\r\n]\s*$/.test(textOf(token));
}

/**
 * Handles a comment or skipped text that the inner dialect found in the state `before`. If skipped
 * text ends a line that has tokens, the result is a `NEWLINE` instead. Gives `undefined` if more
 * text is needed.
 */
function passOver(
  cursor: Cursor,
  layout: LayoutContext,
  result: Found,
  before: State,
): Found | undefined {
  layout.context = cursor.context;
  if (cursor.state === layout.beforeComment) layout.beforeComment = undefined;
  const ends = layout.bracket || layout.beforeComment ? undefined : lineEndsIn(cursor);
  if (cursor.state.below === before) layout.beforeComment ??= before;
  if (!ends) return result;
  const hasTokens = layout.indent === undefined;
  if (!startLine(cursor, layout, ends.nextLine)) return undefined;
  // A comment that includes its line end must still be given as a comment, since the parser may
  // want it. So the NEWLINE is left for the next scan.
  layout.isNewlinePending = hasTokens && result === "comment";
  if (!hasTokens || layout.isNewlinePending) return result;
  layout.scanned = cursor.base + cursor.end;
  return own(cursor, layout, "NEWLINE", ends.start, ends.end);
}

/**
 * The kind of the token that `indented` must insert before the token just scanned, if any:
 * `NEWLINE`, `INDENT`, `DEDENT`, or `INVALID` for bad indentation.
 */
function layoutKindBefore({ kind }: Cursor, layout: LayoutContext): string | undefined {
  if (layout.bracket) return undefined;
  if (kind === "END") {
    const hasTokens = layout.indent === undefined;
    layout.indent = "";
    if (hasTokens) return "NEWLINE";
  }
  const { indent, block } = layout;
  if (indent === undefined) return undefined;
  if (block.outer?.indent.startsWith(indent)) {
    layout.block = block.outer;
    return "DEDENT";
  }
  if (kind !== "END") layout.indent = undefined;
  if (indent === block.indent) return undefined;
  if (!indent.startsWith(block.indent)) {
    layout.badIndent = indent;
    return "INVALID";
  }
  layout.block = { indent, outer: block };
  return "INDENT";
}

function undo(cursor: Cursor, layout: LayoutContext, state: State): void {
  cursor.state = state;
  cursor.context = layout.context;
}

function own(
  cursor: Cursor,
  layout: LayoutContext,
  kind: string,
  start: number,
  end: number,
): Found {
  layout.isOwn = true;
  cursor.start = start;
  return found(cursor, kind, end);
}

function skipped(cursor: Cursor, start: number, end: number): Found {
  cursor.start = start;
  cursor.end = end;
  return "skip";
}

/** Where line ends lie in the cursor's text. */
interface LineEnds {
  /** The range of the first line end. */
  readonly start: number;
  readonly end: number;
  /** The start of the line after the last line end. */
  readonly nextLine: number;
}

/**
 * The line ends that count in a comment or in skipped text. Two sorts do not count: a line end in
 * the middle of a block comment, and one after a lone backslash, which joins two lines.
 */
function lineEndsIn(piece: Cursor): LineEnds | undefined {
  const text = textOf(piece);
  if (!/[\r\n]/.test(text)) return undefined;
  const [middleStart, middleEnd] = [text.length - text.trimStart().length, text.trimEnd().length];
  let ends: LineEnds | undefined;
  let line = 0;
  for (const match of text.matchAll(piece.lineEnd === "\n" ? LINE_FEED : ANY_LINE_END)) {
    const { index } = match;
    const joins = text.slice(line, index).trim() === "\\";
    line = index + match[0].length;
    if (joins || (index >= middleStart && index < middleEnd)) continue;
    const nextLine = piece.start + line;
    ends = { start: piece.start + index, end: nextLine, ...ends, nextLine };
  }
  return ends;
}

/** Notes the brackets that a token opens and closes. It was scanned in the state `before`. */
function followBrackets(token: Cursor, layout: LayoutContext, before: State, inner: Inner): void {
  const { depth } = layout;
  const pushed = token.state.below === before;
  if (pushed) layout.depth++;
  else if (before.below && token.state.below === before.below.below && depth > 0) layout.depth--;
  for (const text of possibleBrackets(token, pushed, inner)) {
    const outer = layout.bracket;
    const closer = inner.closerOf.get(text);
    // Any closer closes the innermost bracket, even the "]" of `(a]`. Otherwise that one mistake
    // would leave the bracket open, and no later line end would count.
    const closes = closer === undefined ? inner.closers.has(text) : text === outer?.closer;
    if (closes && outer?.depth === depth) layout.bracket = outer.outer;
    else if (closer !== undefined) layout.bracket = { closer, depth: layout.depth, outer };
  }
  // When a state is popped, forget the brackets that were opened in it. So a "(" in the text of a
  // template string does not stay open after the string.
  while (layout.bracket && layout.bracket.depth > layout.depth) {
    layout.bracket = layout.bracket.outer;
  }
}

/** The texts in a token that may be brackets. */
function possibleBrackets(token: Cursor, pushed: boolean, inner: Inner): Iterable<string> {
  if (token.kind === "INVALID") return [];
  const text = textOf(token);
  if (inner.closerOf.has(text) || inner.closers.has(text)) return [text];
  // In the `prose` dialect, a run such as ")." is one token, so each of its characters is looked
  // at.
  if (token.kind === "PUNCTUATION") return text;
  // A longer token that ends with an opener counts as that opener in two cases. Either it pushes a
  // state, as the "${" of a template string does, or its value leaves the opener out, as with
  // XPath's "count(", whose value is "count".
  const last = text.slice(-1);
  return inner.closerOf.has(last) && (pushed || valueDrops(token, last, inner)) ? [last] : [];
}

function valueDrops(token: Cursor, opener: string, inner: Inner): boolean {
  try {
    const value = inner.dialect.value(token);
    return typeof value === "string" && !value.includes(opener);
  } catch {
    return false;
  }
}
