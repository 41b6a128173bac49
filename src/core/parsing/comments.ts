import type { TokenType } from "../tokenizer/dialect.js";
import { scannerOf, type Tokenizer } from "../tokenizer/tokenizer.js";
import type { Token } from "../tokenizer/types.js";

/**
 * The comments that were passed over between the last consumed token and the current one. It scans
 * that gap again, so a parser that never asks pays nothing. It does not move.
 *
 * A comment at the end of the line before is among them, so look at each `line`. With `indented`,
 * those above a block's first line come before its `INDENT`. In chunked input, it reaches back over
 * at most 2^20 skipped characters, as raw reading and a change of state do.
 */
export function commentsBefore<T extends TokenType>(t: Tokenizer<T>): Token<T>[] {
  const scanner = scannerOf(t);
  const comments: Token<T>[] = [];
  if (scanner.keepComments) return comments;
  const here = scanner.current().save();
  scanner.rewind();
  scanner.keepComments = true;
  try {
    for (; t.lookingAtComment(); scanner.found = undefined) comments.push(t.peek(0));
    return comments;
  } finally {
    scanner.keepComments = false;
    scanner.restore(here);
  }
}
