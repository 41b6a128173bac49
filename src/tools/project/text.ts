import type { Advice, ParseError } from "../../core/errors/parse-error.js";
import type { Problem } from "../../core/errors/problem.js";
import type { InputOptions } from "../../core/source/source.js";
import { Tokenizer } from "../../core/tokenizer/tokenizer.js";

/** A file, an editor's buffer or standard input, with all that is needed to find its schema. */
export interface Text extends InputOptions {
  /** Its path, or `undefined` for standard input and for a buffer that has never been saved. */
  readonly path: string | undefined;
  /** Whether it is ProtoJSON, and not text format. */
  readonly isJson?: boolean;
  /**
   * The folder to search for schemas if the text is in no git clone and has no project file.
   * Default: the working folder.
   */
  readonly start?: string | undefined;
  /** Enough of its start to hold its header. */
  readonly head: Uint8Array | string;
}

/**
 * Makes a ParseError at a range of a text's head, such as a header line. With no range, it is at
 * the text's start.
 */
export function errorIn(
  { head, encoding, fileName }: Text,
  { reason, code, hint, fix }: Problem & Advice,
  { start, end } = { start: 0, end: 0 },
): ParseError {
  const t = new Tokenizer(head, { encoding, fileName });
  return t.parseError(reason, { code, hint, fix, start, end });
}
