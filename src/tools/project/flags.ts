// The library's errors tell a programmer which option to set. A user of the command or the server
// has flags in their place.
import { atPlace, type ParseError } from "../../core/errors/parse-error.js";

/** The hints that a user of the command gets in place of the library's. */
const HINTS: Partial<Record<NonNullable<ParseError["hintCause"]>, string>> = {
  WINDOWS_ENCODING: "for a file from an older Windows program, try --encoding windows-1252",
  PARTIAL_MESSAGE: "add it, or use --allow-partial",
  JSON_LINES: "this looks like one message a line, which convert reads with --from jsonl",
};

/** The words of an error, with a flag such as `--max-errors` for an option such as `maxErrors`. */
export function withFlags(error: ParseError): Pick<ParseError, "message" | "reason" | "hint"> {
  const { option, hintCause } = error;
  const flag = `--${option?.name.replace(/[A-Z]/g, "-$&").toLowerCase()}`;
  const reason = option ? error.reason.replace(option.words, flag) : error.reason;
  const hint = (hintCause && HINTS[hintCause]) ?? error.hint;
  return { message: atPlace(error, reason), reason, hint };
}
