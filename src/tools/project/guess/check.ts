import type { ParseError } from "../../../core/errors/parse-error.js";
import type { Input } from "../../../core/source/source.js";
import type { RecoveryOptions } from "../../../protobuf/diagnosis/error-log.js";
import type { MessageOptions } from "../../../protobuf/message/reading.js";
import { checkSyntax } from "../../../protobuf/text/recovery/index.js";
import type { MessageType } from "../schema.js";

/** What a check against a guessed type finds. */
interface GuessedFindings {
  /** The errors of syntax, which hold whatever the type is. */
  readonly errors: ParseError[];
  /**
   * The mistakes that hold only if the guessed type is right. Those after the first syntax error
   * are left out.
   */
  readonly warnings: ParseError[];
  /** Whether some fields went unchecked, because their types are not in the repository. */
  readonly isPartial: boolean;
}

/**
 * Checks a text against a guessed type. `input` and `again` are the same text. If the first reading
 * finds anything, `again` is checked for syntax alone, to tell the certain errors from the rest.
 */
export function checkAsGuessed(
  { desc, schema }: MessageType,
  [input, again]: readonly [Input, Input],
  options: MessageOptions & RecoveryOptions,
): GuessedFindings {
  // `--allow-unknown-fields` would turn unknown fields into warnings, which they become here
  // anyway. With it off, they come in one list with the other findings.
  const all = schema.check(desc, input, { ...options, allowUnknownFields: false });
  const errors = all.length > 0 ? checkSyntax(again, options) : [];
  const hasForeign = all.some(isForeign);
  const warnings = all
    .filter(({ end }) => end < (errors[0]?.start ?? Infinity))
    // "More than 100 errors" is dropped too if foreign names were found, since they were among the
    // 100.
    .filter((error) => !isForeign(error) && !(hasForeign && error.code === "LIMIT_EXCEEDED"));
  return { errors, warnings, isPartial: hasForeign || schema.isPartial };
}

/**
 * Whether an error is for an unknown extension or Any type that another repository may define. A
 * name that is nearly that of a known one is taken for a misspelling instead.
 */
function isForeign({ code, hintCause }: ParseError): boolean {
  return (code === "UNKNOWN_EXTENSION" || code === "UNKNOWN_TYPE") && hintCause !== "NEAR_MISS";
}
