import { grammar } from "../dialects/grammar.js";
import type { WordsToken } from "../dialects/words.js";
import type { Input, InputOptions } from "../source/source.js";
import { Tokenizer } from "../tokenizer/tokenizer.js";

/**
 * Reads a grammar file, and gives an array of symbols for each rule. The symbols keep their
 * prefixes, and the one being defined is first: `%a := ~b %c` gives `["%a", "~b", "%c"]`.
 */
export function parseGrammar(input: Input, options: InputOptions = {}): string[][] {
  const t = new Tokenizer(input, { ...options, dialect: grammar });
  const rules: string[][] = [];
  try {
    while (!t.atEnd()) {
      if (t.tryConsumeKind("NEWLINE")) continue;
      // rule = NONTERMINAL, ":=", { NONTERMINAL | TERMINAL }
      if (!t.lookingAtKind("NONTERMINAL")) throw t.unexpected("a %nonterminal to define");
      const symbols = [t.consumeKind("NONTERMINAL").text];
      t.consume(":=");
      while (!t.atEnd() && !t.lookingAtKind("NEWLINE")) {
        const symbol = t.tryConsumeKind("NONTERMINAL") ?? t.tryConsumeKind("TERMINAL");
        if (!symbol) throw t.unexpected("a %nonterminal or a ~terminal");
        symbols.push(symbol.text);
      }
      rules.push(symbols);
    }
  } finally {
    t.close();
  }
  return rules;
}

/** Writes rules as a grammar file, one a line. A rule that would not read back is a TypeError. */
export function printGrammar(rules: readonly (readonly string[])[]): string {
  const lines = rules.map((rule) => {
    if (!rule[0]?.startsWith("%") || !rule.every(isSymbol)) {
      throw new TypeError(`${JSON.stringify(rule)} is not a rule`);
    }
    return `${[rule[0], ":=", ...rule.slice(1)].join(" ")}\n`;
  });
  return lines.join("");
}

function isSymbol(text: string): boolean {
  const t = new Tokenizer(text, { dialect: grammar });
  return (t.tryConsumeKind("NONTERMINAL") ?? t.tryConsumeKind("TERMINAL"))?.text === text;
}

/** Words, with a nested list for each container that has the option `tokenize`. */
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
