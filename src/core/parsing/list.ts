// Helpers for what stands between brackets: `consumeList` reads a list of items, and
// `consumeBetween` runs one function of the parser between an opener and a closer.
import { fixOf } from "../errors/fix.js";
import { ParseError } from "../errors/parse-error.js";
import type { Page, Range } from "../source/page.js";
import type { TextOf, TokenType } from "../tokenizer/dialect.js";
import { type AnyTokenizer, scannerOf, type Tokenizer } from "../tokenizer/tokenizer.js";
import type { Token } from "../tokenizer/types.js";
import { type ByKind, type Choice, isAt, skipChoice, tryConsumePrefix } from "./choice.js";

/** The punctuation of a list. */
export interface ListOptions<T extends TokenType = TokenType, Text extends string = string> {
  /**
   * The opener, which stands before the items. The error for a missing closer points back to it.
   * With no `open`, that error points to the matching bracket if it was consumed just before the
   * list, such as the `(` for `close: ")"`.
   */
  open?: Text | ByKind<T> | undefined;
  /**
   * The closer, which stands after the items. A list with a closer may be empty, but a list without
   * one must have at least one item.
   */
  close?: Text | ByKind<T> | undefined;
  /** Whether the closer, which must be a text, may be the start of a token, as `>` is of `>>`. */
  splitClose?: boolean | undefined;
  /**
   * The separator between the items, or an array of separators of which any will do. Default:
   * `","`. `null` means no separator; if there is no closer either, the list runs to the end of the
   * input.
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

/** The closer of each bracket and quote. */
const CLOSERS = /* @__PURE__ */ new Map<string, Choice>([
  ["(", ")"],
  ["[", "]"],
  ["{", "}"],
  ["<", ">"],
  ['"', '"'],
  ["'", "'"],
  ["`", "`"],
]);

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
  // The main work is in `consumeItems`, so that this function is short enough for V8 to inline.
  // That makes an optional list cheap where it is absent.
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
  if (options.splitClose && typeof close !== "string") {
    throw new TypeError("splitClose needs a closer that is a text");
  }
  const skipCloser = options.splitClose ? (tryConsumePrefix as typeof skipChoice) : skipChoice;
  // Keep the page (the part of the input) that holds the opener. An error at the closer needs the
  // opener's line and column, and chunked input may have dropped that text by then.
  const { pager, previousStart, previousEnd } = scannerOf(t);
  const { page } = pager.view;
  if (close !== undefined && !options.nonEmpty && skipCloser(t, close)) return [];
  if (separator !== null && options.leading) skipSeparator(t, separator);
  const items: Item[] = [];
  if (separator === null) {
    do {
      const { consumed } = scannerOf(t);
      items.push(item(t));
      if (skipCloser(t, close ?? END)) return items;
      // Stop if `item` consumed nothing, or this loop would never end.
      if (scannerOf(t).consumed === consumed) break;
    } while (!t.atEnd());
  } else {
    const { trailing } = options;
    items.push(item(t));
    while (skipSeparator(t, separator)) {
      if (trailing && close !== undefined && skipCloser(t, close)) return items;
      const isAtCloser = options.splitClose
        ? t.text.startsWith(close as string)
        : close !== undefined && isAt(t, close);
      items.push(isAtCloser ? itemAtCloser(t, item, separator) : item(t));
    }
    if (close === undefined || skipCloser(t, close)) return items;
  }
  // The list may have an opener even without the option `open`. In `f(a, b)`, `consumeExpression`
  // has already consumed the "(" as a postfix operator.
  const isOpened =
    open !== undefined ||
    (close !== undefined && CLOSERS.get(page.text[previousEnd - 1]) === close);
  throw isOpened ? unclosed(t, rangeOn(page, previousStart, previousEnd)) : t.unexpected();
}

function skipSeparator(t: AnyTokenizer, separator: Separator): boolean {
  if (typeof separator === "string" || "kind" in separator) return skipChoice(t, separator);
  return separator.some((choice) => skipChoice(t, choice));
}

/**
 * Reads an item where the closer follows a separator, as at the `]` of `[a, b,]`. That succeeds
 * only if an item can be empty. Otherwise the error gets a hint to remove the separator.
 */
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

/**
 * Consumes an opener, a rule and a closer, and gives what the rule gave. An error at the closer
 * points back to the opener. For an opener that has been consumed already, such as the `[` of a
 * postfix operator, pass its `Token`. Like `consumeList`, this function does not count towards the
 * `recursionLimit`, so a rule that calls itself through it needs `nested` too.
 */
export function consumeBetween<T extends TokenType, StateName extends string, Result, D = unknown>(
  t: Tokenizer<T, StateName, D>,
  open: TextOf<D> | ByKind<T> | Token<T>,
  close: TextOf<D> | ByKind<T>,
  rule: (t: Tokenizer<T, StateName, D>) => Result,
): Result;
export function consumeBetween<Result>(
  t: AnyTokenizer,
  open: Choice | Token<TokenType>,
  close: Choice,
  rule: (t: AnyTokenizer) => Result,
): Result {
  const isConsumed = typeof open !== "string" && "start" in open;
  if (!isConsumed && !skipChoice(t, open)) throw t.unexpected();
  const { pager, previousStart, previousEnd } = scannerOf(t);
  const { page } = pager.view;
  const result = rule(t);
  if (skipChoice(t, close)) return result;
  throw unclosed(t, isConsumed ? open : rangeOn(page, previousStart, previousEnd));
}

/** The offsets, line and column of `page.text.slice(from, to)` in the whole input. */
function rangeOn(page: Page, from: number, to: number): Range {
  return { start: page.base + from, end: page.base + to, ...page.positionAt(page.base + from) };
}

/** The error for a token that is not the closer of `opener`. */
function unclosed(t: AnyTokenizer, opener: Range): ParseError {
  return t.unexpected(undefined, { related: [{ ...opener, label: "opened here" }] });
}
