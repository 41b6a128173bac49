import { Tokenizer } from "../../../core/tokenizer/tokenizer.js";
import { RECURSION_LIMIT } from "../../../core/tokenizer/types.js";
import { unlessFailed } from "../failure.js";
import type { Text } from "../text.js";

/** The different field names of a message, each with the names that occur inside that field. */
export type Names = Map<string, Names>;

/** The names that a text uses. It goes by brackets alone, since the text may be cut short or half typed. */
export function namesIn({ head, encoding }: Text): Names {
  const top: Names = new Map();
  const open = [top];
  /** What the next "{" opens. */
  let inner: Names = new Map();
  let previous = "";
  const t = new Tokenizer(head, { encoding });
  unlessFailed(() => {
    while (!t.atEnd() && open.length <= RECURSION_LIMIT) {
      const { kind, text } = t;
      t.nextToken();
      if (kind === "IDENTIFIER" && startsValue(t, previous)) {
        const names = open[open.length - 1];
        inner = names.get(text) ?? new Map();
        names.set(text, inner);
      } else if (text === "{" || text === "<") open.push(inner);
      // The next message of a list belongs to the same field.
      else if ((text === "}" || text === ">") && open.length > 1) inner = open.pop() as Names;
      // What an extension or an Any holds says nothing of the message around it.
      else if (text === "]") inner = new Map();
      previous = text;
    }
  });
  return top;
}

/** How many names there are, at all levels. */
export function countOf(names: Names): number {
  return [...names.values()].reduce((sum, inner) => sum + countOf(inner), names.size);
}

// In `a: B [c.d]: 1`, the "[" starts the next name.
function startsValue({ kind, text }: Tokenizer, beforeName: string): boolean {
  return kind === "SYMBOL" && (":{<".includes(text) || (text === "[" && beforeName !== ":"));
}
