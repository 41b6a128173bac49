import { found, needMore, skip, textOf } from "../chars.js";
import type { Cursor, Dialect, Found, State } from "../dialect.js";
import type { Brackets } from "./brackets.js";
import { contextOf, type Layout, layoutOf } from "./layout.js";
import { lineEndsIn } from "./line-ends.js";

const INDENT = /[ \t\f]*/y;

/** Scans with a dialect, and puts the tokens of layout between its own. */
export class LayoutScanner {
  readonly #dialect: Dialect;
  readonly #brackets: Brackets;

  constructor(dialect: Dialect, brackets: Brackets) {
    this.#dialect = dialect;
    this.#brackets = brackets;
  }

  scan(cursor: Cursor): Found {
    const from = cursor.end;
    const layout = { ...layoutOf(cursor.context), isOwn: false };
    const result = this.#step(cursor, layout);
    layout.end = cursor.base + cursor.end;
    cursor.context = contextOf(layout);
    if (result) return result;
    cursor.start = from;
    return needMore(cursor);
  }

  /** Gives `undefined` if it needs more text. */
  #step(cursor: Cursor, layout: Layout): Found | undefined {
    const { base, end: from, state } = cursor;
    if (base + from !== layout.end) {
      if (!resync(cursor, layout)) return undefined;
    } else if (layout.owesNewline) {
      layout.owesNewline = false;
      return own(cursor, layout, "NEWLINE", from, from);
    } else if (layout.scanned > layout.end) {
      return skipped(cursor, from, layout.scanned - base);
    }

    cursor.context = layout.context;
    let result = this.#dialect.scan(cursor);
    if (cursor.start > from) {
      // Whitespace that the dialect passes over in silence is made a step of its own.
      undo(cursor, layout, state);
      result = skipped(cursor, from, cursor.start);
    }
    const reach = cursor.end + (this.#dialect.lookahead ?? 1);
    if (!cursor.final && reach > cursor.text.length) return undefined;
    if (result === "token" && isLineEnd(cursor)) result = "skip";
    if (result !== "token") return passOver(cursor, layout, result, state);

    const kind = dueBefore(cursor, layout);
    if (kind) {
      undo(cursor, layout, state);
      return own(cursor, layout, kind, from, from);
    }
    this.#brackets.follow(layout, cursor, state);
    layout.context = cursor.context;
    layout.beforeComment = undefined;
    return result;
  }
}

/** Picks up at the start of the input, or after raw reading, which may have taken a line end. */
function resync(cursor: Cursor, layout: Layout): boolean {
  const { text, end, lineEnd } = cursor;
  const startsLine = (layout.end < 0 && end === 0) || text[end - 1] === lineEnd;
  layout.scanned = -1;
  layout.owesNewline = false;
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
  layout.owesNewline = hasTokens && result === "comment";
  if (!hasTokens || layout.owesNewline) return result;
  layout.scanned = cursor.base + cursor.end;
  return own(cursor, layout, "NEWLINE", ends.start, ends.end);
}

/** The kind of the next token of layout that must come before the token just scanned, if any. */
function dueBefore({ kind }: Cursor, layout: Layout): string | undefined {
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
