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
 * The comments that were passed over between the last consumed token and the current one. This
 * scans the text between the two again, so a parser that never calls it pays nothing. The tokenizer
 * does not move. A comment that is scanned in several pieces in a state of its own, such as a
 * comment that can nest, is given as one token.
 *
 * The result includes a comment at the end of the previous token's line, so check each `line` if
 * you want only the comments above. With `indented`, the comments above a block's first line come
 * before its `INDENT`. In chunked input, this may throw if more than 2^20 characters were skipped
 * between the two tokens, as raw reading and a change of state may.
 */
export function commentsBefore<T extends TokenType>(t: Tokenizer<T>): Token<T>[] {
  const pieces = scannerOf(t).keepComments ? [] : piecesBefore(t);
  const comments: Token<T>[] = [];
  for (let first = 0; first < pieces.length; first++) {
    const { comment } = pieces[first];
    if (!comment) continue;
    const last = lastPieceOf(pieces, first);
    if (last === first) comments.push(comment);
    else {
      const { end } = pieces[last];
      const text = t.slice(comment.start, end);
      comments.push({ ...comment, text, value: text, end });
    }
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

/**
 * The index of the last piece of the comment that starts at `pieces[first]`. That is the first
 * piece after which the scanner is back in the state that it had before the comment.
 */
function lastPieceOf<T extends TokenType>(pieces: readonly Piece<T>[], first: number): number {
  const { before, after: inside } = pieces[first];
  const hasPushed = inside.below === before;
  for (let i = first; i < pieces.length; i++) {
    const { after, comment } = pieces[i];
    // If the comment entered its state with `set` and not `push`, the piece that leaves the state
    // may be skipped text, such as the line end after a line comment. That is not part of the
    // comment.
    if (after.name === before.name && after.below === before.below) {
      return hasPushed || comment ? i : first;
    }
  }
  return hasPushed ? pieces.length - 1 : first;
}
