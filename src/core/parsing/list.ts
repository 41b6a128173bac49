import { fixOf } from "../errors/fix.js";
import { ParseError } from "../errors/parse-error.js";
import type { TextOf, TokenType } from "../tokenizer/dialect.js";
import { type AnyTokenizer, scannerOf, type Tokenizer } from "../tokenizer/tokenizer.js";
import { type ByKind, type Choice, isAt, skipChoice } from "./choice.js";

/** The punctuation of a list. */
export interface ListOptions<T extends TokenType = TokenType, Text extends string = string> {
  /** What stands before the items. An error at a missing closer points back to it. */
  open?: Text | ByKind<T> | undefined;
  /** What stands after them. With a closer the list may be empty; with none it has an item. */
  close?: Text | ByKind<T> | undefined;
  /**
   * What stands between them, or several that may. Default: `","`. With `null` and no closer, the
   * list ends with the input.
   */
  separator?: Text | ByKind<T> | readonly (Text | ByKind<T>)[] | null | undefined;
  /** Whether a separator may also stand before the first item. */
  leading?: boolean | undefined;
  /** Whether a separator may also stand before the closer. */
  trailing?: boolean | undefined;
  /** Whether an item must stand before the closer. */
  nonEmpty?: boolean | undefined;
  /** Whether the whole list may be absent. Where its opener is missing, it has no items. */
  optional?: boolean | undefined;
}

type Separator = Choice | readonly Choice[];

const END: Choice = { kind: "END" };

/**
 * Consumes a list with all its punctuation, and returns what `item` gave for each of its items.
 *
 *     list = [ open ], [ [ separator ], item, { separator, item }, [ separator ] ], [ close ]
 */
export function consumeList<T extends TokenType, StateName extends string, Item, D = unknown>(
  t: Tokenizer<T, StateName, D>,
  item: (t: Tokenizer<T, StateName, D>) => Item,
  options?: ListOptions<T, TextOf<D>>,
): Item[];
export function consumeList<Item>(
  t: AnyTokenizer,
  item: (t: AnyTokenizer) => Item,
  options: ListOptions = {},
): Item[] {
  // This part is short, so that the engine can fold it into a caller whose list is mostly absent.
  const { open } = options;
  if (open === undefined || skipChoice(t, open)) return consumeItems(t, item, options);
  if (options.optional) return [];
  throw t.unexpected();
}

function consumeItems<Item>(
  t: AnyTokenizer,
  item: (t: AnyTokenizer) => Item,
  options: ListOptions,
): Item[] {
  const { open, close, separator = "," } = options;
  if (close === undefined && options.trailing) {
    throw new TypeError("a trailing separator needs a closer");
  }
  if (open === undefined && options.optional) {
    throw new TypeError("an optional list needs an opener");
  }
  // The page can give the opener's line later, even when chunked input has left it behind.
  const { pager, base, previousStart, previousEnd } = scannerOf(t);
  const { page } = pager.view;
  if (close !== undefined && !options.nonEmpty && skipChoice(t, close)) return [];
  if (separator !== null && options.leading) skipSeparator(t, separator);
  const items: Item[] = [];
  if (separator === null) {
    do {
      const { consumed } = scannerOf(t);
      items.push(item(t));
      if (skipChoice(t, close ?? END)) return items;
      // An item that takes nothing would be read for ever.
      if (scannerOf(t).consumed === consumed) break;
    } while (!t.atEnd());
  } else {
    const { trailing } = options;
    items.push(item(t));
    while (skipSeparator(t, separator)) {
      if (trailing && close !== undefined && skipChoice(t, close)) return items;
      const isAtCloser = close !== undefined && isAt(t, close);
      items.push(isAtCloser ? itemAtCloser(t, item, separator) : item(t));
    }
    if (close === undefined || skipChoice(t, close)) return items;
  }
  if (open === undefined) throw t.unexpected();
  const [start, end] = [base + previousStart, base + previousEnd];
  const opener = { start, end, ...page.positionAt(start), label: "opened here" };
  throw t.unexpected(undefined, { related: [opener] });
}

function skipSeparator(t: AnyTokenizer, separator: Separator): boolean {
  if (typeof separator === "string" || "kind" in separator) return skipChoice(t, separator);
  return separator.some((choice) => skipChoice(t, choice));
}

/** Reads the item between a separator and the closer, which fails unless items can be empty. */
function itemAtCloser<Item>(
  t: AnyTokenizer,
  item: (t: AnyTokenizer) => Item,
  separator: Separator,
): Item {
  const { base, previousStart, previousEnd } = scannerOf(t);
  try {
    return item(t);
  } catch (error) {
    const name = separator === "," ? "comma" : "separator";
    const hint = `remove the trailing ${name}`;
    const fix = fixOf(hint, { start: base + previousStart, end: base + previousEnd }, "");
    if (error instanceof ParseError && error.hint === undefined) error.advise({ hint, fix });
    throw error;
  }
}
