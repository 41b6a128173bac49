import type { WordsToken } from "../dialects/words/words.js";
import type { Tokenizer } from "../tokenizer/tokenizer.js";

/** Words, with a list for each tokenized container. */
export type NestedWords = (string | NestedWords)[];

/** Consumes the rest of a `words` tokenizer, or of the container that it is in, as nested lists. */
export function consumeWords(t: Tokenizer<WordsToken>): NestedWords {
  const outer: NestedWords[] = [];
  let list: NestedWords = [];
  for (; !t.atEnd(); t.nextToken()) {
    const { kind, value } = t;
    if (kind === "INVALID") throw t.unexpected("a word");
    if (kind === "CLOSE" && outer.length === 0) break;
    if (kind === "OPEN") {
      const inner: NestedWords = [];
      list.push(inner);
      outer.push(list);
      list = inner;
    }
    if (value !== "" || kind === "CONTAINER") list.push(value);
    if (kind === "CLOSE") list = outer.pop() as NestedWords;
  }
  return outer[0] ?? list;
}
