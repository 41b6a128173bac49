import type { LineEnd } from "./line-ends.js";
import { type Input, type InputOptions, Source } from "./source.js";

/** The most characters that are read into one string. V8 allows a few more. */
export const LONGEST_TEXT = 500_000_000;

/** An input as one string, its byte order mark included. */
export interface WholeText {
  readonly text: string;
  readonly lineEnd: LineEnd;
}

/** Reads all of an input, or gives `undefined` if that is longer than `LONGEST_TEXT`. */
export function readWhole(input: Input, { encoding }: InputOptions): WholeText | undefined {
  const source = new Source(input, { encoding });
  const pieces: string[] = [];
  let length = 0;
  for (let piece = source.read(); piece !== ""; piece = source.read()) {
    length += piece.length;
    if (length > LONGEST_TEXT) return void source.close();
    pieces.push(piece);
  }
  if (source.start > 0) pieces.unshift("\ufeff");
  return { text: typeof input === "string" ? input : pieces.join(""), lineEnd: source.lineEnd };
}

/** The line end that new lines of a text should have: that of its first line. */
export function newlineOf({ text, lineEnd }: WholeText): string {
  return lineEnd === "\n" && text[text.indexOf("\n") - 1] === "\r" ? "\r\n" : lineEnd;
}
