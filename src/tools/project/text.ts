import type { Advice, ParseError } from "../../core/errors/parse-error.js";
import type { Problem } from "../../core/errors/problem.js";
import type { InputOptions } from "../../core/source/source.js";
import { Tokenizer } from "../../core/tokenizer/tokenizer.js";

/** A text whose schema is wanted. */
export interface Text extends InputOptions {
  /** Its path, or `undefined` if it is no file. */
  readonly path: string | undefined;
  /** Whether it is ProtoJSON, and not text format. */
  readonly isJson?: boolean;
  /** The folder that stands for its repository, if it is in no clone or project. Default: the working one. */
  readonly start?: string | undefined;
  /** Enough of its start to hold its header. */
  readonly head: Uint8Array | string;
}

/** The error for a problem at a range of a text's head, by default its start. */
export function errorIn(
  { head, encoding, fileName }: Text,
  { reason, code, hint, fix }: Problem & Advice,
  { start, end } = { start: 0, end: 0 },
): ParseError {
  const t = new Tokenizer(head, { encoding, fileName });
  return t.parseError(reason, { code, hint, fix, start, end });
}
