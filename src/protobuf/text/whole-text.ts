// An input as one string, for the readers that give text back or point into it later.
import { ParseError } from "../../core/errors/parse-error.js";
import { FIRST, type LineEnd } from "../../core/source/page.js";
import { type Input, type InputOptions, Source } from "../../core/source/source.js";

/** The most characters that are read into one string. V8 allows a few more. */
const LONGEST_TEXT = 500_000_000;

/** An input as one string, its byte order mark included. */
export interface WholeText {
  readonly text: string;
  readonly lineEnd: LineEnd;
}

/** Reads all of an input. Throws a ParseError if that is too long for one string. */
export function wholeText(input: Input, { encoding, fileName }: InputOptions): WholeText {
  const source = new Source(input, { encoding });
  const pieces: string[] = [];
  let length = 0;
  for (let piece = source.read(); piece !== ""; piece = source.read()) {
    length += piece.length;
    if (length > LONGEST_TEXT) {
      source.close();
      const reason = `more than ${LONGEST_TEXT} characters, which is too long for one string`;
      throw new ParseError(reason, {
        code: "LIMIT_EXCEEDED",
        start: 0,
        end: 0,
        ...FIRST,
        fileName,
      });
    }
    pieces.push(piece);
  }
  if (source.start > 0) pieces.unshift("\ufeff");
  const text = typeof input === "string" ? input : pieces.join("");
  return { text, lineEnd: source.lineEnd as LineEnd };
}

/** The line end that new lines of a text should have: that of its first line. */
export function newlineOf({ text, lineEnd }: WholeText): string {
  return lineEnd === "\n" && text[text.indexOf("\n") - 1] === "\r" ? "\r\n" : lineEnd;
}
