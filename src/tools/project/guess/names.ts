import { Tokenizer } from "../../../core/tokenizer/tokenizer.js";
import { RECURSION_LIMIT } from "../../../core/tokenizer/types.js";
import { unlessFailed } from "../failure.js";
import type { Text } from "../text.js";

/** The different field names of a message, each with the names that occur inside that field. */
export type Names = Map<string, Names>;

/**
 * The field names that a text uses. It only follows brackets and does not parse, since the text may
 * be cut short or half typed.
 */
export function namesIn({ head, encoding }: Text): Names {
  const top: Names = new Map();
  const open = [top];
  /** Where the names inside the next "{" go: the map of the field whose name came last. */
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
      // In `a [{ x: 1 }, { y: 2 }]` no name comes before the second "{", so after a "}" `inner` is
      // that of `a` again.
      else if ((text === "}" || text === ">") && open.length > 1) inner = open.pop() as Names;
      // The names inside `[app.ext] { ... }` say nothing of the text's type, so they go into a map
      // that is thrown away.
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

/**
 * Whether the current token starts a value, so that the word before it is a field name. In `a: B
 * [c.d]: 1` the "[" does not: `B` follows a colon and is a value, and "[" starts the next name.
 */
function startsValue({ kind, text }: Tokenizer, beforeName: string): boolean {
  return kind === "SYMBOL" && (":{<".includes(text) || (text === "[" && beforeName !== ":"));
}
