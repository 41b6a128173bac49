import { quote } from "../../errors/printable.js";
import type { Problem } from "../../errors/problem.js";
import { skip, textOf } from "../chars.js";
import type { Cursor } from "../dialect.js";
import { skipEscape } from "./escapes.js";

const ESCAPE_LIKE = /\\(?:u[\da-fA-F]{0,4}|U[\da-fA-F]{0,8}|[0-7]{3}|[^\r\n])?/uy;

/** What is wrong with a malformed string or number. */
export function problem(token: Cursor): Problem | undefined {
  if (token.kind !== "INVALID") return undefined;
  const text = textOf(token);
  if (/^["']/.test(text)) return stringProblem(token);
  if (!/^[\d.]/.test(text)) return undefined;
  const hint = /^0\d/.test(text) ? "a leading 0 makes a number octal" : undefined;
  return { code: "INVALID_NUMBER", reason: `${quote(text)} is not a valid number`, hint };
}

function stringProblem({ text, start, end }: Cursor): Problem {
  for (let i = start + 1; i < end; i++) {
    if (text[i] === "\0") {
      return {
        code: "INVALID_CHARACTER",
        reason: "a NUL must be written \\0",
        start: i,
        end: i + 1,
      };
    }
    if (text[i] !== "\\") continue;
    if (skipEscape(text, i) === i) {
      const stop = skip(ESCAPE_LIKE, text, i);
      const reason = `${quote(text.slice(i, stop))} is not a valid escape`;
      return { code: "INVALID_ESCAPE", reason, start: i, end: stop };
    }
    i++;
  }
  const reason = `expected ${text[start]} to close the string before the end of the line`;
  return { code: "UNCLOSED_STRING", reason };
}
