// Once a program has kept many objects from one literal, as `[...tokenize(text)]` does, V8 puts all
// later ones straight into its old generation. That makes `tokenize` three times as slow from then
// on. It keeps no such score for a constructor.
import type { Token } from "./types.js";

function construct(
  this: Record<keyof Token, unknown>,
  kind: string,
  text: string,
  value: unknown,
  start: number,
  end: number,
  line: number,
  column: number,
): void {
  this.kind = kind;
  this.text = text;
  this.value = value;
  this.start = start;
  this.end = end;
  this.line = line;
  this.column = column;
}
construct.prototype = Object.prototype;

/** Makes a token that is a plain object, like one from a literal. */
export const PlainToken = construct as unknown as new (
  ...fields: Parameters<typeof construct>
) => Token;
