// What errors call the tokens of a table.
import { quote } from "../errors/printable.js";
import { Consumer } from "../tokenizer/dialect.js";
import { type Matcher, matchesWhole } from "./compile.js";
import { keywordsOf, literalsOf } from "./keywords.js";
import type { Rule } from "./rule.js";

/** What messages call each kind: a rule's label, or else the only text that the kind can have. */
export function labelsOf(rules: readonly Rule[]): Map<string, string | undefined> {
  const labels = new Map<string, string | undefined>();
  function offer(kind: string, texts: readonly string[]): void {
    const label = texts.length === 1 ? quote(texts[0]) : undefined;
    // Where two rules make one kind from different texts, neither text can stand for it.
    labels.set(kind, labels.has(kind) && labels.get(kind) !== label ? undefined : label);
  }
  const makers = rules.filter((rule) => !rule.skip && rule.error === undefined);
  for (const rule of makers) {
    offer(rule.kind, literalsOf(rule));
    for (const [kind, words] of keywordsOf(rule)) offer(kind, words);
  }
  if (makers.some((rule) => Array.isArray(rule.keywords))) labels.set("KEYWORD", "a keyword");
  for (const { kind, label } of makers.toReversed()) if (label) labels.set(kind, label);
  return labels;
}

/** For each typed consumer: texts that it reads, and texts that it does not read. */
const SAMPLES: Record<string, [read: string[], notRead: string[]]> = {
  [Consumer.Identifier]: [["x", "X", "$x"], ["("]],
  [Consumer.Integer]: [["7"], ["7.5", "x"]],
  [Consumer.Number]: [["7", "7.5"], ["x"]],
  [Consumer.String]: [['"x"', "'x'"], ["x"]],
};

/**
 * The kind of token that a typed consumer reads under these rules, so that its error can use that
 * kind's label. For example, `consumeIdentifier` says "expected a name" if the rule for `/\w+/` has
 * the label "a name".
 *
 * The kind is found by trying the patterns on `SAMPLES`. There is none if that kind also matches a
 * sample that the consumer does not read. A rule's `accept` and `value` are not called, since they
 * must never see a text that is not in the input.
 */
export function kindReadBy(consumer: Consumer, rules: readonly Matcher[]): string | undefined {
  const [read = [], notRead = []] = SAMPLES[consumer] ?? [];
  const ruleFor = (text: string) => rules.find((rule) => matchesWhole(rule, text)) ?? [];
  const makers = read.flatMap(ruleFor).filter((rule) => rule.found === "token" && !rule.error);
  const kind = makers[0]?.kind;
  // If "7" and "7.5" have different kinds, then neither kind's label describes all numbers.
  const isHalf = consumer === Consumer.Number && makers.some((rule) => rule.kind !== kind);
  return isHalf || notRead.flatMap(ruleFor).some((rule) => rule.kind === kind) ? undefined : kind;
}
