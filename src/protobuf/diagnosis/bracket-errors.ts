// The errors, with their fixes, for a bracket that the indentation shows to be missing or one too many.

import { fixOf, insertAt } from "../../core/errors/fix.js";
import {
  type ErrorDetails,
  type Fix,
  locateError,
  type ParseError,
} from "../../core/errors/parse-error.js";
import { missingCloser } from "../../core/errors/problem.js";
import type { Page } from "../../core/source/page.js";
import type { LayoutToken, Repair } from "./indentation.js";

/**
 * A token that a closer may be missing before, for a reason other than its indentation. For
 * example, it is a name that only the enclosing message has. The hint gives that reason.
 */
export interface Suspect {
  readonly start: number;
  readonly hint: string;
}

/**
 * The error for the bracket that a repair adds or removes. It is reported in place of the reader's
 * own error, which that bracket has caused. In the samples, ⏎ is a line end.
 */
export function errorFor(
  { action, at, bracket, around }: Repair,
  page: Page,
  { fileName, path, start: seenAt }: ParseError,
  suspect: Suspect | undefined,
): ParseError {
  const common = { code: "UNEXPECTED_TOKEN", start: at.start, end: at.start + 1, fileName, path };
  const error = (reason: string, details: ErrorDetails): ParseError =>
    locateError(reason, { ...common, ...details, start: details.start ?? at.start }, () => page);
  // a {⏎    b: 1⏎  }⏎}
  if (action === "open") {
    const hint =
      'the indentation shows that a block starts here; add its "{", or remove a "}" that ends it too early';
    return error("this line lies in a block that is not open", { hint });
  }
  // a {⏎  b: 1⏎  }⏎  c: 2⏎}
  if (action === "skip") {
    const hint =
      around || at.start < seenAt
        ? "its indentation matches no bracket that is open; remove it, or add the one that it closes"
        : "there is nothing open for it to close";
    return error(`this "${at.char}" is one too many`, { hint, fix: deletion(at, page) });
  }
  // a {⏎  b: 1⏎c: 2
  const [wanted, related] = missingCloser(
    bracket.char,
    bracket.start,
    page.positionAt(bracket.start),
  );
  // If comments or blank lines lie between the block's last token and the next one, the error is
  // put at the end of the block, where the closer belongs.
  const isFar = page.positionAt(at.start).line > page.positionAt(at.previousEnd).line + 2;
  const place = isFar && { start: at.previousEnd, end: at.previousEnd };
  const advice = {
    hint: suspect?.start === at.start ? suspect.hint : "the indentation shows that it ends here",
    fix: insertion(at, bracket, around, page),
  };
  return error(`expected ${wanted}`, { ...place, ...advice, code: "UNCLOSED_BRACKET", related });
}

/** Puts a closer on a line of its own, below the token before `at`, with the indentation of its opener. */
function insertion(at: LayoutToken, opener: LayoutToken, around: string, page: Page): Fix {
  const { text, base } = page;
  const closer = "}>]"["{<[".indexOf(opener.char)];
  const [indent] = /^[ \t]*/.exec(text.slice(...page.lineAround(opener.start - base))) as string[];
  const gap = text.slice(at.previousEnd - base, at.start - base);
  const { 0: newline, index } = /\r\n?|\n|$/.exec(gap) as RegExpExecArray;
  // If an item of a list or a key of JSON follows, a comma must come after the new closer. If the
  // last token is a comma, the closer goes before that one.
  const isItem = at.nesting >= 0 && at.char !== "," && (around === "[" || at.char === '"');
  const hasComma = isItem && text[at.previousEnd - base - 1] === ",";
  const start = hasComma ? at.previousEnd - 1 : at.previousEnd + index;
  const closing = isItem && !hasComma ? `${closer},` : closer;
  const added = newline ? newline + indent + closing : `${closing} `;
  return insertAt(`insert "${closer}"`, start, added);
}

/**
 * Deletes a closer. Its whole line goes if it has nothing else, or only a comma that repeats the
 * one before it, as the second line of `},⏎},` does.
 */
function deletion({ char, start, previousEnd }: LayoutToken, page: Page): Fix {
  const { text, base } = page;
  const [from, to] = page.lineAround(start - base);
  const line = text.slice(from, to).trim();
  const isAlone = line === char || (line === `${char},` && text[previousEnd - base - 1] === ",");
  const [newline] = /^\r?\n?/.exec(text.slice(to, to + 2)) as string[];
  const span = isAlone
    ? { start: base + from, end: base + to + newline.length }
    : { start, end: start + 1 };
  return fixOf(`delete "${char}"`, span, "");
}
