import { codeAt, skipChar, textOf } from "../dialects/chars.js";
import type { Cursor, Dialect } from "../dialects/dialect.js";
import { hex, quote } from "../errors/printable.js";
import type { Problem } from "../errors/problem.js";
import { BAD_BYTE } from "../source/decoder.js";
import { LONE_SURROGATE } from "../source/utf8.js";

/** Why a token is not what was wanted. A malformed token has a reason of its own. */
export function whyNot(wanted: string | undefined, token: Cursor, dialect: Dialect): Problem {
  const lead = wanted === undefined ? "did not expect" : `expected ${wanted}, found`;
  // A rule table can stop before the end of the text.
  const stopped = token.kind === "END" && token.start < token.text.length;
  if (token.kind === "END" && !stopped) {
    return { code: "UNEXPECTED_END", reason: `${lead} the end of the input` };
  }
  const text = stopped
    ? token.text.slice(token.start, skipChar(token.text, token.start))
    : textOf(token);
  const invalid = stopped || token.kind === "INVALID";
  const problem =
    (invalid ? badEncoding(text, token.start) : undefined) ?? dialect.problem?.(token);
  if (problem) return problem;
  // A token with no text to show, such as an INDENT, goes by its kind.
  const found = (!invalid && !text.trim() && dialect.label?.(token.kind)) || quote(text);
  const reason = `${lead} ${found}`;
  if (!invalid) return { code: "UNEXPECTED_TOKEN", reason };
  const [odd] = /[^ -~]/u.exec(text) ?? [];
  const name = odd ? ` (U+${hex(odd.codePointAt(0) as number, 4)})` : "";
  return { code: "INVALID_CHARACTER", reason: reason + name };
}

/** The problem of the first bad byte or lone surrogate in a text that starts at index `from`. */
export function badEncoding(text: string, from: number): Problem | undefined {
  const index = text.search(LONE_SURROGATE);
  if (index < 0) return undefined;
  const byte = codeAt(text, index) - BAD_BYTE;
  const what =
    byte >> 7 === 1 ? `byte 0x${hex(byte, 2)} is not UTF-8` : "not a character that can be decoded";
  const reason = (option: string): string =>
    `${what}; if the file has another encoding, set ${option}`;
  return {
    code: "INVALID_ENCODING",
    reason: reason("the encoding option"),
    reasonWithFlag: reason("--encoding"),
    start: from + index,
    end: from + index + 1,
  };
}
