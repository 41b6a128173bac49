import type { TokenType } from "../dialects/dialect.js";
import { ParseError, type RelatedRange } from "../errors/parse-error.js";
import type { AnyTokenizer, Tokenizer } from "../tokenizer/tokenizer.js";
import { type Choice, isAt, lookingAtChoice } from "./choice.js";

/** The punctuation of a list. */
export interface ListOptions<T extends TokenType = TokenType> {
  /** What stands before the items. An error at a missing closer points back to it. */
  open?: Choice<T> | undefined;
  /** What stands after them. With a closer the list may be empty; with none it has an item. */
  close?: Choice<T> | undefined;
  /** What stands between them. Default: `","`. */
  separator?: Choice<T> | undefined;
  /** Whether a separator may also stand before the closer. */
  trailing?: boolean | undefined;
}

/**
 * Consumes a list with all its punctuation, and returns what `item` gave for each of its items.
 *
 *     list = [ open ], [ item, { separator, item }, [ separator ] ], [ close ]
 */
export function consumeList<T extends TokenType, StateName extends string, Item>(
  t: Tokenizer<T, StateName>,
  item: (t: Tokenizer<T, StateName>) => Item,
  { open, close, separator = ",", trailing }: ListOptions<T> = {},
): Item[] {
  if (trailing && close === undefined) throw new TypeError("a trailing separator needs a closer");
  const related = open === undefined ? [] : [consumeOpener(t, open)];
  const items: Item[] = [];
  if (close !== undefined && skip(t, close)) return items;
  do {
    if (trailing && close !== undefined && skip(t, close)) return items;
    const mayBeTrailing = close !== undefined && isAt(t, close);
    try {
      items.push(item(t));
    } catch (error) {
      if (mayBeTrailing && error instanceof ParseError) error.hint ??= trailingHint(separator);
      throw error;
    }
  } while (skip(t, separator));
  if (close === undefined || skip(t, close)) return items;
  throw t.unexpected(undefined, { related });
}

function consumeOpener(t: AnyTokenizer, open: Choice): RelatedRange {
  const { start, end, line, column } = t;
  if (!skip(t, open)) throw t.unexpected();
  return { start, end, line, column, label: "opened here" };
}

function skip(t: AnyTokenizer, choice: Choice): boolean {
  if (!lookingAtChoice(t, choice)) return false;
  t.nextToken();
  return true;
}

function trailingHint(separator: Choice): string {
  return `remove the trailing ${separator === "," ? "comma" : "separator"}`;
}
