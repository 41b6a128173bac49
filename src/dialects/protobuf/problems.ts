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
    if (text[i] === "\0" || (text[i] === "\\" && skipEscape(text, i) === i)) return flawAt(text, i);
    if (text[i] === "\\") i++;
  }
  return unclosedOnLine(text[start]);
}

/** The problem of the NUL or the bad escape at an index in a string. */
export function flawAt(text: string, start: number): Problem {
  if (text[start] === "\\")
    return badEscape(text.slice(start, skip(ESCAPE_LIKE, text, start)), start);
  return { code: "INVALID_CHARACTER", reason: "a NUL must be written \\0", start, end: start + 1 };
}
