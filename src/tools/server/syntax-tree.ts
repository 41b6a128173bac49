// A syntax tree for completion, hover and the outline, which any half-typed text has. The checker's
// error recovery cannot give it: that skips tokens that the cursor may be in, and does not go back
// to where a bracket is missing.

import type { Span } from "../../core/source/page.js";
import { skip } from "../../core/tokenizer/chars.js";
import { Tokenizer } from "../../core/tokenizer/tokenizer.js";
import { type Repair, repairsOf } from "../../protobuf/diagnosis/indentation.js";

/** A list or a message. If its closer is missing, it ends with its last token. */
export interface Bracketed extends Span {
  end: number;
  /** The last offset at which a cursor is inside it. */
  lastInside: number;
}

/** A message, or the whole text. */
export interface MessageNode extends Bracketed {
  readonly owner: FieldNode | undefined;
  readonly fields: FieldNode[];
}

/** A field as far as it has been typed: its name, and perhaps a colon and values. */
export interface FieldNode extends Span {
  end: number;
  readonly parent: MessageNode;
  /**
   * Its name. That of an extension or an Any has its brackets and no spaces, as in `[app.more]`.
   */
  readonly name: string;
  readonly nameEnd: number;
  colonEnd: number | undefined;
  list: Bracketed | undefined;
  values: (Span | MessageNode)[];
}

/** The fields and comments of a text. */
export interface SyntaxTree {
  readonly top: MessageNode;
  readonly comments: readonly Span[];
  /**
   * The offset at which the parser stopped, if the text has more than `MOST_TOKENS` or
   * `MOST_LEVELS`.
   */
  readonly stoppedAt: number | undefined;
}

/**
 * Whether a field's name, a value or a comment belongs at a cursor. The span is the word that is
 * there now, and is empty if there is none.
 */
export type CursorContext = Span &
  (
    | { readonly kind: "name"; readonly block: MessageNode; readonly field?: FieldNode }
    | { readonly kind: "value"; readonly field: FieldNode }
    | { readonly kind: "comment" }
  );

/**
 * The parser stops at these limits. A larger tree would take seconds to build, and could exhaust
 * the memory.
 */
const MOST_TOKENS = 1_500_000;
const MOST_LEVELS = 1000;

/** The value of `lastInside` for a block or a list whose closer has not been found. */
const OPEN = Infinity;

const BRACKETED_NAME = /\[(?:[\w\s\-.~!$&()*+,;=%/]*\]|[\w\-./]*)/y;
const AFTER_NAME = /\s*[:{<]/y;
const BLOCK_IN_LIST = /\s*[{<]/y;

/**
 * Parses any text, and never fails. If the braces do not balance, it parses the text again, with
 * those added or skipped that the indentation calls for.
 */
export function parseTolerantly(text: string): SyntaxTree {
  const plain = new TolerantParser(text, new Map()).run();
  if (plain.isBalanced || plain.stoppedAt !== undefined) return plain;
  const repairs = repairsOf(text).filter(({ bracket }) => bracket.char !== "[");
  if (repairs.length === 0) return plain;
  const actions = repairs.map(({ at, action }) => [at.start, action] as const);
  return new TolerantParser(text, new Map(actions)).run();
}

/** Whether a value is a message. */
export function isMessageNode(value: Span): value is MessageNode {
  return "fields" in value;
}

/**
 * The context at an offset, or `undefined` past `stoppedAt`. Completion passes "cursor": the offset
 * lies between two characters, and belongs to the word before it. Hover passes "pointer": the
 * offset is on the character after it.
 */
export function contextAt(
  { top, comments, stoppedAt = Infinity }: SyntaxTree,
  text: string,
  offset: number,
  use: "cursor" | "pointer",
): CursorContext | undefined {
  if (offset >= stoppedAt) return undefined;
  const startsInTime = ({ start }: Span): boolean =>
    use === "cursor" ? start < offset : start <= offset;
  const comment = comments.findLast(startsInTime);
  if (comment && offset <= comment.end) return { kind: "comment", ...comment };

  const nothing = { start: offset, end: offset };
  for (let block = top; ; ) {
    const field = block.fields.findLast(startsInTime);
    if (!field) return { kind: "name", block, ...nothing };
    if (offset <= field.nameEnd) {
      return { kind: "name", block, field, start: field.start, end: field.nameEnd };
    }
    const value = field.values.findLast(startsInTime);
    if (value && isMessageNode(value) && offset <= value.lastInside) block = value;
    else if (value && !isMessageNode(value) && offset <= value.end) {
      return { kind: "value", field, ...value };
    } else if (awaitsValue(field, value, text, offset)) return { kind: "value", field, ...nothing };
    else return { kind: "name", block, ...nothing };
  }
}

function awaitsValue(
  field: FieldNode,
  before: Span | undefined,
  text: string,
  offset: number,
): boolean {
  if (field.list) return offset <= field.list.lastInside;
  if (before) return false;
  // After `port:` a value is due, even on the next line. After a bare `port`, the next line starts
  // a new field.
  return field.colonEnd !== undefined || !/[\r\n]/.test(text.slice(field.nameEnd, offset));
}

class TolerantParser implements SyntaxTree {
  readonly top: MessageNode;
  readonly comments: Span[] = [];
  stoppedAt: number | undefined;
  isBalanced = true;
  readonly #text: string;
  readonly #t: Tokenizer;
  /**
   * By the offset of a token: close a block before it, open one before it, or skip it because it is
   * a stray bracket.
   */
  readonly #repairs: ReadonlyMap<number, Repair["action"]>;
  #block: MessageNode;
  #level = 0;
  /** The last field of `#block` so far. */
  #field: FieldNode | undefined;

  constructor(text: string, repairs: ReadonlyMap<number, Repair["action"]>) {
    this.#text = text;
    this.#t = new Tokenizer(text, { comments: "keep" });
    this.#repairs = repairs;
    this.top = { start: 0, end: text.length, lastInside: OPEN, owner: undefined, fields: [] };
    this.#block = this.top;
  }

  run(): this {
    const t = this.#t;
    for (let count = 0; !t.atEnd(); t.nextToken()) {
      const { kind, start, end } = t;
      if (++count > MOST_TOKENS || this.#level > MOST_LEVELS) {
        this.stoppedAt = start;
        break;
      }
      const repair = this.#repairs.get(start);
      if (repair === "skip") continue;
      if (repair === "close") this.#close(start - 1);
      if (repair === "open") this.#symbol("{", start - 1);
      if (kind === "COMMENT") this.comments.push({ start, end });
      else if (kind === "SYMBOL") this.#symbol(this.#text[start], start);
      else if (this.#isName(kind, end)) this.#name(t.text, start, end);
      else this.#value({ start, end });
    }
    if (this.#block !== this.top) this.isBalanced = false;
    while (this.#block !== this.top) this.#close(OPEN);
    return this;
  }

  #symbol(symbol: string, start: number): void {
    const field = this.#field;
    const end = start + 1;
    if (symbol === ":" && field && field.end === field.nameEnd) {
      field.end = field.colonEnd = end;
    } else if (symbol === "{" || (symbol === "<" && this.#takesValue())) {
      this.#open(start);
    } else if (symbol === "}" || (symbol === ">" && this.#text[this.#block.start] === "<")) {
      this.#close(start, end);
    } else if (symbol === "[") {
      this.#listOrName(start);
    } else if (symbol === "]" && field?.list?.lastInside === OPEN) {
      field.list.lastInside = start;
      field.end = field.list.end = end;
    }
  }

  #isName(kind: string, end: number): boolean {
    if (kind !== "IDENTIFIER") return kind === "INTEGER" && this.#has(AFTER_NAME, end);
    const mayBeValue = this.#takesValue() && this.#field?.colonEnd !== undefined;
    return !mayBeValue || this.#has(AFTER_NAME, end);
  }

  #listOrName(start: number): void {
    const field = this.#field;
    const end = skip(BRACKETED_NAME, this.#text, start);
    if (field && !field.list && field.values.length === 0 && this.#opensList(field, start, end)) {
      field.list = { start, end: start + 1, lastInside: OPEN };
      field.end = start + 1;
      return;
    }
    this.#name(this.#text.slice(start, end).replace(/\s+/g, ""), start, end);
    while (this.#t.end < end) this.#t.nextToken();
  }

  /**
   * Whether a "[" after a field with no value starts its list, as in `ids: [1]`. It may instead
   * start the name of the next field, as in `ids: [app.more]: 1`.
   */
  #opensList(field: FieldNode, start: number, nameEnd: number): boolean {
    if (this.#has(BLOCK_IN_LIST, start + 1)) return true;
    if (this.#has(AFTER_NAME, nameEnd)) return false;
    return field.colonEnd !== undefined || !/[\r\n]/.test(this.#text.slice(field.end, start));
  }

  #name(name: string, start: number, end: number): FieldNode {
    const parent = this.#block;
    this.#endList(start - 1);
    const field = {
      parent,
      name,
      start,
      end,
      nameEnd: end,
      colonEnd: undefined,
      list: undefined,
      values: [],
    };
    parent.fields.push(field);
    this.#field = field;
    return field;
  }

  #value(value: Span): void {
    const field = this.#field;
    if (!field) return;
    // Most fields have one value. V8 would make room for 17 on the first `push` to an empty array.
    if (field.values.length === 0) field.values = [value];
    else field.values.push(value);
    field.end = value.end;
  }

  #open(start: number): void {
    const owner = this.#takesValue() ? this.#field : this.#name("", start, start);
    this.#block = { start, end: start + 1, lastInside: OPEN, owner, fields: [] };
    this.#level++;
    this.#value(this.#block);
    this.#field = undefined;
  }

  #close(lastInside: number, end = this.#field?.end ?? this.#block.end): void {
    const block = this.#block;
    this.#endList(lastInside);
    if (!block.owner) {
      this.isBalanced = false;
      return;
    }
    block.lastInside = lastInside;
    block.owner.end = block.end = end;
    this.#field = block.owner;
    this.#block = block.owner.parent;
    this.#level--;
  }

  /** Ends the last field's list, if its closer is missing. */
  #endList(lastInside: number): void {
    const field = this.#field;
    if (field?.list?.lastInside !== OPEN) return;
    field.list.lastInside = lastInside;
    field.list.end = field.end;
  }

  #takesValue(): boolean {
    const field = this.#field;
    return !!field && (field.list ? field.list.lastInside === OPEN : field.values.length === 0);
  }

  #has(pattern: RegExp, offset: number): boolean {
    return skip(pattern, this.#text, offset) > offset;
  }
}
