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
  /** The mistakes before the first of those, if the guess is right. */
  readonly warnings: ParseError[];
  /** Whether there are fields whose types are not at hand. */
  readonly isPartial: boolean;
}

/** Checks a text against a guessed type. It is read `again` only if something is wrong. */
export function checkAsGuessed(
  { desc, schema }: MessageType,
  [input, again]: readonly [Input, Input],
  options: MessageOptions & RecoveryOptions,
): GuessedFindings {
  // An unknown field is a warning either way, and this way it is among the others.
  const all = schema.check(desc, input, { ...options, allowUnknownFields: false });
  const errors = all.length > 0 ? checkSyntax(again, options) : [];
  const hasForeign = all.some(isForeign);
  const warnings = all
    .filter(({ end }) => end < (errors[0]?.start ?? Infinity))
    // The last says that there are too many errors, if there are, and it has counted the foreign ones.
    .filter((error) => !isForeign(error) && !(hasForeign && error.code === "LIMIT_EXCEEDED"));
  return { errors, warnings, isPartial: hasForeign || schema.isPartial };
}

/** An extension or the type in an Any may be another repository's, unless it is nearly one of ours. */
function isForeign({ code, hintCause }: ParseError): boolean {
  return (code === "UNKNOWN_EXTENSION" || code === "UNKNOWN_TYPE") && hintCause !== "NEAR_MISS";
}
