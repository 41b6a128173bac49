import { BEFORE_DOLLAR, BEFORE_PARENTHESIS, CONSTRUCTORS, kindIn, TWO_WORDS } from "./kinds.js";
import { skipGap, skipName } from "./lexemes.js";

/** What a name turns out to be, where that token ends, and how far the text was read to tell. */
type Merged = [kind: string, end: number, reach: number];

/** Joins the name that ends at `end` to what follows it, as in `count(` or `instance of`. */
export function merge(text: string, name: string, end: number, takesBrace: boolean): Merged {
  const next = skipGap(text, end);
  if (text[next] === "(" && text[next + 1] !== "#") {
    return [kindIn(BEFORE_PARENTHESIS, name) ?? "FUNCTION", next + 1, next];
  }
  if (text.startsWith("::", next)) return ["AXIS", next + 2, next];
  if (text[next] === "{" && takesBrace) return ["KEYWORD_CURLY", next + 1, next];
  if (text[next] === "$") return [kindIn(BEFORE_DOLLAR, name) ?? "NAME", end, next];

  const secondEnd = skipName(text, next);
  if (secondEnd === next) return ["NAME", end, next];
  const constructed = takesBrace && kindIn(CONSTRUCTORS, name);
  if (constructed) {
    const brace = skipGap(text, secondEnd);
    return text[brace] === "{" ? [constructed, brace + 1, brace] : ["NAME", end, brace];
  }
  const keyword = kindIn(TWO_WORDS, `${name} ${text.slice(next, secondEnd)}`);
  if (keyword !== "REPLACE_VALUE") return [keyword ?? "NAME", keyword ? secondEnd : end, secondEnd];

  let reach = secondEnd;
  for (const word of ["of", "node"]) {
    const start = skipGap(text, reach);
    reach = skipName(text, start);
    if (text.slice(start, reach) !== word) return ["INVALID", secondEnd, reach];
  }
  return [keyword, reach, reach];
}
