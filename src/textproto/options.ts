import { ParseError } from "../errors/parse-error.js";
import {
  type Input,
  type InputOptions,
  LONGEST_TEXT,
  readWhole,
  type WholeText,
} from "../source/source.js";
import type { TokenLimits } from "../tokenizer/types.js";

/** The options that everything which reads text format takes. */
export interface ReadOptions extends InputOptions, TokenLimits {
  /** How deeply messages may nest below the top level. Default: 100. */
  recursionLimit?: number | undefined;
  /** @internal For a message that is cut out of a stream: the line that it starts at. */
  line?: number | undefined;
  /** @internal The tests turn it off, to hold it to the grammar. */
  fastLane?: boolean | undefined;
}

/** All of an input as one string, for the readers that give text back. */
export function wholeText(input: Input, options: ReadOptions): WholeText {
  const whole = readWhole(input, options);
  if (whole) return whole;
  const place = { start: 0, end: 0, line: 1, column: 1, fileName: options.fileName };
  const reason = `more than ${LONGEST_TEXT} characters, which is too long for one string`;
  throw new ParseError(reason, { ...place, code: "LIMIT_EXCEEDED" });
}
