import { mayReachEnd } from "../table/partial.js";
import { type AnyTokenizer, scannerOf } from "../tokenizer/tokenizer.js";

const stickies = /* @__PURE__ */ new WeakMap<RegExp, RegExp>();

/**
 * Reads raw text from the end of the last consumed token, if a pattern matches right there, and
 * gives the match. The pattern sees nothing before that place.
 */
export function readMatch(t: AnyTokenizer, pattern: RegExp): RegExpExecArray | undefined {
  const sticky =
    stickies.get(pattern) ?? new RegExp(pattern, `${pattern.flags.replace(/[gy]/g, "")}y`);
  stickies.set(pattern, sticky);
  const scanner = scannerOf(t);
  const rest = (): string => scanner.text.slice(scanner.end);
  scanner.rewind();
  while (!scanner.final && mayReachEnd(sticky, rest(), 0)) {
    scanner.checkLength(t.previousEnd, scanner.text.length - scanner.end - 1);
    scanner.readMore();
  }

  let match: RegExpExecArray | null;
  try {
    sticky.lastIndex = 0;
    match = sticky.exec(rest());
  } catch {
    const reason = "the pattern ran out of stack: the text is too long for it";
    throw scanner.errorFor({ code: "LIMIT_EXCEEDED", reason });
  }
  if (!match) return undefined;
  const { length } = match[0];
  scanner.checkLength(t.previousEnd, length);
  scanner.takeRaw(scanner.end + length, scanner.end + length);
  return match;
}
