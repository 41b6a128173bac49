import type { Problem } from "../errors/problem.js";
import { found, needMore, skip, textOf } from "../tokenizer/chars.js";
import type { Cursor, Dialect, Found, Literals, State, TokenType } from "../tokenizer/dialect.js";

/** The tokens that `indented` adds. Their value is their text, and only a `NEWLINE` has any. */
export type LayoutToken =
  TokenType<"NEWLINE", string> | TokenType<"INDENT", string> | TokenType<"DEDENT", string>;

/** The options of `indented`. */
export interface IndentedOptions {
  /** The closer of each bracket inside which line ends do not count. Default: `()`, `[]`, `{}`. */
  readonly brackets?: Readonly<Record<string, string>> | undefined;
}

/** The dialect inside, and its brackets. */
interface Inner {
  readonly dialect: Dialect;
  readonly closerOf: ReadonlyMap<string, string>;
  readonly closers: ReadonlySet<string>;
}

/** An open block. */
interface Block {
  /** The whitespace that its lines start with. */
  readonly indent: string;
  readonly outer: Block | undefined;
}

/** An open bracket. */
interface Bracket {
  readonly closer: string;
  /** The layout's `depth` just after it. */
  readonly depth: number;
  readonly outer: Bracket | undefined;
}

/** All that `indented` knows after a token. Once that is scanned it never changes, for marks. */
interface Layout {
  /** The `context` of the dialect inside. */
  context: number;
  /** Whether the token is one that `indented` made. */
  isOwn: boolean;
  /** The offset where the token ends. Scanning starts elsewhere only after raw reading. */
  end: number;
  /** The offset up to which the dialect inside has scanned. A `NEWLINE` can end before it. */
  scanned: number;
  /** The line's indentation, until its first token has come. */
  indent: string | undefined;
  /** Whether a comment has taken the line end that a `NEWLINE` must still stand for. */
  isNewlinePending: boolean;
  /** The last indentation that fitted no block. */
  badIndent: string;
  block: Block;
  bracket: Bracket | undefined;
  /** How many states the dialect inside has pushed and not popped. */
  depth: number;
  /** While skipped text has pushed a state, as a comment that nests does: the state before. */
  beforeComment: State | undefined;
}

const FIRST: Layout = {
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
 * Adds Python's layout to a dialect: `NEWLINE` after each line that has tokens, `INDENT` before one
 * that is further in, and a `DEDENT` for each block that ends.
 *
 * Lines with only comments do not count, nor do line ends inside a token, a block comment or
 * brackets, or after a backslash that a rule skips. Indentation is compared as text, so a tab has
 * no width. The dialect inside must skip line ends, have no rule for them, or call them `NEWLINE`.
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

/** Keeps a function of the dialect inside from the tokens that it did not make. */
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
  // A comment may stand between the indentation and the token.
  const from = text.endsWith(indent, start) ? start - indent.length : start;
  return { code: "INVALID_INDENT", reason, start: from };
}

// The layout takes the place of the context, which a tokenizer only ever copies. In the state it
// would not last, since to pop a state is to go back to an old one.

/** The layout that a context stands for. */
function layoutOf(context: number): Readonly<Layout> {
  return context === 0 ? FIRST : (context as unknown as Layout);
}

/** The context that stands for a layout. */
function contextOf(layout: Layout): number {
  return layout as unknown as number;
}

/** Calls a function of the dialect inside, with the context that it left. */
function inside<Result>(token: Cursor, read: (token: Cursor) => Result): Result {
  const { context } = token;
  token.context = layoutOf(context).context;
  try {
    return read(token);
  } finally {
    token.context = context;
  }
}

/** Scans with a dialect, and puts the tokens of layout between its own. */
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

/** Gives `undefined` if it needs more text. */
function step(cursor: Cursor, layout: Layout, inner: Inner): Found | undefined {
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
    // Whitespace that the dialect passes over in silence is made a step of its own.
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

/** Picks up at the start of the input, or after raw reading, which may have taken a line end. */
function resync(cursor: Cursor, layout: Layout): boolean {
  const { text, end, lineEnd } = cursor;
  const startsLine = (layout.end < 0 && end === 0) || [lineEnd, "\n"].includes(text[end - 1]);
  layout.scanned = -1;
  layout.isNewlinePending = false;
  layout.indent = undefined;
  return !startsLine || layout.bracket !== undefined || startLine(cursor, layout, end);
}

/** Notes the indentation of the line at an index. Returns false if it needs more text. */
function startLine({ text, final }: Cursor, layout: Layout, index: number): boolean {
  const end = skip(INDENT, text, index);
  const indent = text.slice(index, end);
  // As in Python, a form feed starts the count again.
  layout.indent = indent.slice(indent.lastIndexOf("\f") + 1);
  return final || end < text.length;
}

/** Whether a token is a line end, for which the dialect has a kind of its own or no rule. */
function isLineEnd(token: Cursor): boolean {
  const { kind } = token;
  return (kind === "NEWLINE" || kind === "INVALID") && /^[ \t]*[\r\n]\s*$/.test(textOf(token));
}

/** Passes over a comment or skipped text, unless it ends a line that has tokens. */
function passOver(cursor: Cursor, layout: Layout, result: Found, before: State): Found | undefined {
  layout.context = cursor.context;
  if (cursor.state === layout.beforeComment) layout.beforeComment = undefined;
  const ends = layout.bracket || layout.beforeComment ? undefined : lineEndsIn(cursor);
  if (cursor.state.below === before) layout.beforeComment ??= before;
  if (!ends) return result;
  const hasTokens = layout.indent === undefined;
  if (!startLine(cursor, layout, ends.nextLine)) return undefined;
  // A comment may be kept, so the NEWLINE must wait for the next step.
  layout.isNewlinePending = hasTokens && result === "comment";
  if (!hasTokens || layout.isNewlinePending) return result;
  layout.scanned = cursor.base + cursor.end;
  return own(cursor, layout, "NEWLINE", ends.start, ends.end);
}

/** The kind of the next token of layout that must come before the token just scanned, if any. */
function layoutKindBefore({ kind }: Cursor, layout: Layout): string | undefined {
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

function undo(cursor: Cursor, layout: Layout, state: State): void {
  cursor.state = state;
  cursor.context = layout.context;
}

function own(cursor: Cursor, layout: Layout, kind: string, start: number, end: number): Found {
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
  /** The range of the first. */
  readonly start: number;
  readonly end: number;
  /** The start of the line after the last. */
  readonly nextLine: number;
}

/**
 * The line ends in a comment or in skipped text. Those in its middle belong to a block comment, and
 * one after a lone backslash joins two lines, so neither counts.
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
function followBrackets(token: Cursor, layout: Layout, before: State, inner: Inner): void {
  const { depth } = layout;
  const pushed = token.state.below === before;
  if (pushed) layout.depth++;
  else if (before.below && token.state.below === before.below.below && depth > 0) layout.depth--;
  for (const text of possibleBrackets(token, pushed, inner)) {
    const outer = layout.bracket;
    const closer = inner.closerOf.get(text);
    // Any closer will do, so that one wrong bracket does not hide all later line ends.
    const closes = closer === undefined ? inner.closers.has(text) : text === outer?.closer;
    if (closes && outer?.depth === depth) layout.bracket = outer.outer;
    else if (closer !== undefined) layout.bracket = { closer, depth: layout.depth, outer };
  }
  // A bracket in a template string's text goes with the string's state.
  while (layout.bracket && layout.bracket.depth > layout.depth) {
    layout.bracket = layout.bracket.outer;
  }
}

/** The texts in a token that may be brackets. */
function possibleBrackets(token: Cursor, pushed: boolean, inner: Inner): Iterable<string> {
  if (token.kind === "INVALID") return [];
  const text = textOf(token);
  if (inner.closerOf.has(text) || inner.closers.has(text)) return [text];
  // In prose, a run such as ")." is one token.
  if (token.kind === "PUNCTUATION") return text;
  // A template's "${" enters a state, and XPath's "count(" has the value "count".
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
