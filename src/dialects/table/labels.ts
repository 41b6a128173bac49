import { quote } from "../../errors/printable.js";
import { keywordsOf } from "./keywords.js";
import type { Rule } from "./rule.js";

/** What messages call each kind: a rule's label, or else the only text that the kind can have. */
export function labelsOf(rules: readonly Rule[]): Map<string, string | undefined> {
  const labels = new Map<string, string | undefined>();
  function offer(kind: string, texts: readonly string[]): void {
    const label = texts.length === 1 ? quote(texts[0]) : undefined;
    labels.set(kind, labels.has(kind) && labels.get(kind) !== label ? undefined : label);
  }
  const makers = rules.filter((rule) => !rule.skip && rule.error === undefined);
  for (const rule of makers) {
    offer(
      rule.kind,
      [rule.match].flat().filter((text) => typeof text === "string"),
    );
    for (const [kind, words] of keywordsOf(rule)) offer(kind, words);
  }
  if (makers.some((rule) => Array.isArray(rule.keywords))) labels.set("KEYWORD", "a keyword");
  for (const { kind, label } of makers.toReversed()) if (label) labels.set(kind, label);
  return labels;
}
