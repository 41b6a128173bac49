import type { State, TokenType } from "../tokenizer/dialect.js";
import { scannerOf, type Tokenizer } from "../tokenizer/tokenizer.js";
import type { Token } from "../tokenizer/types.js";

/** What one step of the scanner has passed over, and the states before and after it. */
interface Piece<T extends TokenType> {
  /** The token, if it is a comment and not skipped text. */
  readonly comment: Token<T> | undefined;
  readonly end: number;
  readonly before: State;
  readonly after: State;
}

/**
 * The comments that were passed over between the last consumed token and the current one. It scans
 * that gap again, so a parser that never asks pays nothing. It does not move. A comment that has a
 * state of its own, as one that can nest does, is given whole.
 *
 * A comment at the end of the line before is among them, so look at each `line`. With `indented`,
 * those above a block's first line come before its `INDENT`. In chunked input, it reaches back over
 * at most 2^20 skipped characters, as raw reading and a change of state do.
 */
export function commentsBefore<T extends TokenType>(t: Tokenizer<T>): Token<T>[] {
  const pieces = scannerOf(t).keepComments ? [] : piecesBefore(t);
  const comments: Token<T>[] = [];
  for (let first = 0; first < pieces.length; first++) {
    const { comment } = pieces[first];
    if (!comment) continue;
    const last = lastPieceOf(pieces, first);
    const { end } = pieces[last];
    const text = t.slice(comment.start, end);
    comments.push(last === first ? comment : { ...comment, text, value: text, end });
    first = last;
  }
  return comments;
}

function piecesBefore<T extends TokenType>(t: Tokenizer<T>): Piece<T>[] {
  const scanner = scannerOf(t);
  const pieces: Piece<T>[] = [];
  const here = scanner.current().save();
  scanner.rewind();
  try {
    for (;;) {
      const before = scanner.state;
      scanner.found = scanner.scanStep();
      if (scanner.found === "token") return pieces;
      const comment = scanner.found === "comment" ? t.peek(0) : undefined;
      pieces.push({ comment, end: scanner.base + scanner.end, before, after: scanner.state });
    }
  } finally {
    scanner.restore(here);
  }
}

/** The index of the piece that ends a comment: the first one that is back in the state before it. */
function lastPieceOf<T extends TokenType>(pieces: readonly Piece<T>[], first: number): number {
  const { before, after: inside } = pieces[first];
  const hasPushed = inside.below === before;
  for (let i = first; i < pieces.length; i++) {
    const { after, comment } = pieces[i];
    // A line comment may `set` a state that the spaces after it leave. They are no part of it.
    if (after.name === before.name && after.below === before.below)
      return hasPushed || comment ? i : first;
  }
  return hasPushed ? pieces.length - 1 : first;
}
