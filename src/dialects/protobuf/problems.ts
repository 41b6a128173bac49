import type { Problem } from "../../errors/problem.js";
import { skip, textOf } from "../chars.js";
import type { Cursor } from "../dialect.js";
import { badEscape, badNumber, unclosedOnLine } from "../problems.js";
import { skipEscape } from "./escapes.js";

const ESCAPE_LIKE = /\\(?:u[\da-fA-F]{0,4}|U[\da-fA-F]{0,8}|[0-7]{3}|[^\r\n])?/uy;

/** What is wrong with a malformed string or number. */
export function problem(token: Cursor): Problem | undefined {
  if (token.kind !== "INVALID") return undefined;
  const text = textOf(token);
  if (/^["']/.test(text)) return stringProblem(token);
  if (!/^[\d.]/.test(text)) return undefined;
  const hint = /^0\d/.test(text) ? "a leading 0 makes a number octal" : undefined;
  return badNumber(text, hint);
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
    if (skipEscape(text, i) === i) return badEscape(text.slice(i, skip(ESCAPE_LIKE, text, i)), i);
    i++;
  }
  return unclosedOnLine(text[start]);
}
