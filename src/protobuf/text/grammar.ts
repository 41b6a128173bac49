import type { ParseError } from "../../core/errors/parse-error.js";
import { missingCloser, pastLimit } from "../../core/errors/problem.js";
import type { Input } from "../../core/source/source.js";
import { Tokenizer } from "../../core/tokenizer/tokenizer.js";
import { RECURSION_LIMIT } from "../../core/tokenizer/types.js";
import type { PartOptions } from "./options.js";
import { consumeBracketedName } from "./terminals.js";

/** What `Grammar.next` has found. It has consumed the tokens of each, except those of a scalar. */
export const enum Step {
  Name,
  /** The current token should start a scalar, which the caller must consume. */
  Scalar,
  MessageStart,
  MessageEnd,
  ListStart,
  ListEnd,
  Separator,
  End,
}

/** Where the grammar stands in its rules. */
export const enum State {
  BeforeField,
  AfterName,
  /** Past the name and any colon. `next` leaves the grammar in this state only when it throws. */
  BeforeValue,
  /**
   * A scalar has been left to the caller. The grammar goes on as from `AfterValue`, but if the
   * caller has thrown, the scalar is still to be read.
   */
  AtScalar,
  AfterValue,
  BeforeFirstItem,
  BeforeItem,
}

/** A message or list that is open. */
export interface Bracket {
  readonly closer: "}" | ">" | "]";
  /** The offset of its opener. */
  readonly start: number;
  /** What the items of a list are, once that is known. */
  items: Step.Scalar | Step.MessageStart | undefined;
}

const OPENERS = { "}": "{", ">": "<", "]": "[" };

/**
 * The grammar of text format, one step at a time. Every reader, the formatter and the document
 * are loops over `next`. It keeps its own stack, so no depth of nesting can overflow the real one.
 * Its errors are plain: diagnosis/ explains them, and moves it on from them.
 *
 *     Message = { Field }
 *     Field   = Name, ( ":", ( Scalar | Scalars ) | [ ":" ], ( Block | Blocks ) ), [ "," | ";" ]
 *     Block   = "{", Message, "}" | "<", Message, ">"
 *     Scalars = "[", [ Scalar, { ",", Scalar } ], "]"
 *     Blocks  = "[", [ Block, { ",", Block } ], "]"
 */
class TextGrammar {
  readonly tokenizer: Tokenizer;
  state = State.BeforeField;
  /** The last of `open`, and whether that is a list. */
  innermost: Bracket | undefined = undefined;
  inList = false;
  /** The last field name, with the brackets of an extension or an Any, and its offsets. */
  name = "";
  nameStart = 0;
  nameEnd = 0;
  /** Whether a colon followed that name. */
  hasColon = false;
  /** Whether the fast lane may be used. */
  readonly hasLane: boolean;
  readonly #open: Bracket[] = [];
  readonly #recursionLimit: number;
  #depth = 0;
  #atFirstItem = false;

  constructor(input: Input | Tokenizer, options: PartOptions) {
    const { fileName, encoding, start, end, line, column, maxTokenLength, maxIntegerDigits } =
      options;
    this.tokenizer =
      input instanceof Tokenizer
        ? input
        : new Tokenizer(input, {
            fileName,
            encoding,
            start,
            end,
            line,
            column,
            maxTokenLength,
            maxIntegerDigits,
          });
    this.hasLane = options.fastLane ?? true;
    this.#recursionLimit = options.recursionLimit ?? RECURSION_LIMIT;
  }

  /** The messages and lists that are open, from the outside in. */
  get open(): readonly Readonly<Bracket>[] {
    return this.#open;
  }

  /** Moves on by one step. Throws a ParseError where the text does not follow the grammar. */
  next(): Step {
    switch (this.state) {
      case State.BeforeField:
        return this.#field();
      case State.AfterName:
      case State.BeforeValue:
        return this.#value();
      case State.BeforeFirstItem:
      case State.BeforeItem:
        return this.#item();
      case State.AtScalar:
      case State.AfterValue:
        return this.inList ? this.#afterItem() : this.#afterField();
    }
  }

  // Message = { Field }, up to the closer of its Block or the end of the input
  #field(): Step {
    const t = this.tokenizer;
    const { kind } = t;
    if (kind !== "IDENTIFIER") {
      if (!this.innermost && kind === "END") return Step.End;
      if (this.innermost && t.tryConsume(this.innermost.closer)) return this.leave();
      // `protoc --decode_raw` prints numbers for names.
      const isNumber = kind === "INTEGER" && /^[1-9]\d*$|^0$/.test(t.text);
      if (!isNumber && !t.lookingAt("[")) throw this.#unexpected("a field name");
    }
    this.nameStart = t.start;
    if (kind === "IDENTIFIER") this.name = t.consumeIdentifier();
    else this.name = kind === "INTEGER" ? t.consumeIdentifierOrNumber() : consumeBracketedName(t);
    this.nameEnd = t.previousEnd;
    this.hasColon = false;
    this.state = State.AfterName;
    return Step.Name;
  }

  // ":", ( Scalar | Scalars ) | [ ":" ], ( Block | Blocks )
  #value(): Step {
    const t = this.tokenizer;
    this.hasColon ||= t.tryConsume(":");
    this.state = State.BeforeValue;
    const closer = t.kind === "SYMBOL" && (t.isAt("[") ? "]" : closerOfBlock(t));
    if (closer) return this.#consumeOpener(closer);
    if (!this.hasColon || this.#fieldHasEnded()) {
      throw t.unexpected(this.hasColon ? "a value" : '":" or "{"');
    }
    this.state = State.AtScalar;
    return Step.Scalar;
  }

  // [ "," | ";" ]
  #afterField(): Step {
    const t = this.tokenizer;
    const isSeparated = t.kind === "SYMBOL" && (t.tryConsume(",") || t.tryConsume(";"));
    this.state = State.BeforeField;
    return isSeparated ? Step.Separator : this.#field();
  }

  // Scalar | Block, whichever the list began with; or the "]" of an empty list
  #item(): Step {
    const t = this.tokenizer;
    const list = this.innermost as Bracket;
    this.#atFirstItem = this.state === State.BeforeFirstItem;
    if (t.isAt("]")) {
      if (!this.#atFirstItem) throw t.unexpected("a value");
      t.nextToken();
      return this.leave();
    }
    const closer = closerOfBlock(t);
    if (t.atEnd() || t.isAt("}")) throw this.#unexpected("a value");
    if (this.#atFirstItem && atField(t)) throw t.unexpected('"{"');
    const step = closer ? Step.MessageStart : Step.Scalar;
    list.items ??= step;
    if (list.items !== step) {
      throw t.unexpected(closer ? "a scalar like the items before" : "a message");
    }
    if (closer) return this.#consumeOpener(closer);
    this.state = State.AtScalar;
    return step;
  }

  // "," | "]"
  #afterItem(): Step {
    const t = this.tokenizer;
    this.state = State.AfterValue;
    if (t.tryConsume("]")) return this.leave();
    if (!t.tryConsume(",")) throw this.#unexpected('","');
    this.state = State.BeforeItem;
    return Step.Separator;
  }

  #consumeOpener(closer: Bracket["closer"]): Step {
    this.tokenizer.nextToken();
    return this.enter(closer, this.tokenizer.previousEnd - 1);
  }

  /** Whether the message ends, or the next field starts, as in `a: }` and `a: b: 1`. */
  #fieldHasEnded(): boolean {
    const t = this.tokenizer;
    const { kind } = t;
    if (kind === "SYMBOL") return t.text === this.innermost?.closer;
    if (kind !== "IDENTIFIER") return kind === "END";
    // A look at the next token is slow, so it is taken only for a word that may be a name: one that
    // is set off by a line end or several spaces, or that a colon touches. `a: FAST` needs none.
    const isApart = t.start > t.previousEnd + 1 || /[\r\n]/.test(t.slice(t.start - 1, t.start));
    return (isApart || t.slice(t.end, t.end + 1) === ":") && atField(t);
  }

  /** The error where either `wanted` or the innermost closer could stand. */
  #unexpected(wanted: string): ParseError {
    const t = this.tokenizer;
    if (!this.innermost) return t.unexpected(wanted);
    const { closer, start } = this.innermost;
    const [closing, related] = missingCloser(OPENERS[closer], start, t.positionAt(start));
    if (Object.hasOwn(OPENERS, t.text) || t.atEnd()) {
      return t.unexpected(closing, { code: "UNCLOSED_BRACKET", related });
    }
    if (this.inList) return t.unexpected(`${wanted} or ${closing}`, { related });
    return t.unexpected(`${wanted} or "${closer}"`);
  }

  // The rest is for code that knows what the grammar cannot: the fast lane, a reader with a schema,
  // the formatter in a protected region, a stream that has run out, and diagnosis after an error.

  /** Whether as many messages are open as `recursionLimit` allows. */
  atDeepest(): boolean {
    return this.#depth >= this.#recursionLimit;
  }

  /** Enters a message or a list, whose opener is at an offset. */
  enter(closer: Bracket["closer"], start: number): Step {
    const isList = closer === "]";
    if (!isList && this.atDeepest()) {
      const limit = pastLimit("levels of nesting", this.#recursionLimit, "recursionLimit");
      throw this.tokenizer.parseErrorPreviousToken(limit.reason, limit);
    }
    this.innermost = { closer, start, items: this.hasColon ? undefined : Step.MessageStart };
    this.#open.push(this.innermost);
    this.inList = isList;
    if (!isList) this.#depth++;
    this.expectEntry();
    return isList ? Step.ListStart : Step.MessageStart;
  }

  /** Leaves the innermost message or list. */
  leave(): Step {
    const open = this.#open;
    const wasList = this.inList;
    open.pop();
    this.innermost = open.length > 0 ? open[open.length - 1] : undefined;
    this.inList = this.innermost !== undefined && this.innermost.closer === "]";
    if (!wasList) this.#depth--;
    this.expectSeparator();
    return wasList ? Step.ListEnd : Step.MessageEnd;
  }

  /**
   * Closes the innermost message, and any list that it is in, as if that had come before the name
   * that has just been read.
   */
  leaveBeforeName(): void {
    do this.leave();
    while (this.inList);
    this.state = State.AfterName;
  }

  /** Goes on as after an opener: at a field, an item or the closer. */
  expectEntry(): void {
    this.state = this.inList ? State.BeforeFirstItem : State.BeforeField;
  }

  /** Goes on as after a value. */
  expectSeparator(): void {
    this.state = State.AfterValue;
  }

  /** If the last step was a scalar that could not be read, wants a value again. */
  retryScalar(): void {
    if (this.state !== State.AtScalar) return;
    if (!this.inList) this.state = State.BeforeValue;
    else this.state = this.#atFirstItem ? State.BeforeFirstItem : State.BeforeItem;
    if (this.state === State.BeforeFirstItem) this.expectItems(undefined);
  }

  /** Goes on as if a colon had followed the last name, unless one comes next. */
  assumeColon(): void {
    this.hasColon = !this.tokenizer.isAt(":");
  }

  /** Says what the innermost list holds, or leaves that to its next item. */
  expectItems(items: Bracket["items"]): void {
    (this.innermost as Bracket).items = items;
  }

  /**
   * Gives a function that undoes the next step, for a stream that runs out of text in it. It
   * restores the state and the tokenizer, but not the open brackets.
   */
  checkpoint(): () => void {
    const { state, hasColon } = this;
    const mark = this.tokenizer.mark();
    return () => {
      this.tokenizer.reset(mark);
      this.state = state;
      this.hasColon = hasColon;
    };
  }
}

/** The grammar as all other code sees it, which may read its fields but not write them. */
export type Grammar = Readonly<TextGrammar>;

/** The grammar at the start of an input, or at the current token of a tokenizer. */
export function grammarOf(input: Input | Tokenizer, options: PartOptions): Grammar {
  return new TextGrammar(input, options);
}

/** The closer of the Block that starts at the current token, if one does. None starts with `<<`. */
function closerOfBlock(t: Tokenizer): "}" | ">" | undefined {
  if (t.isAt("{")) return "}";
  return t.isAt("<") && t.slice(t.end, t.end + 1) !== "<" ? ">" : undefined;
}

/** Whether a name comes next, and after it what only a name can have. It does not move. */
export function atField(t: Tokenizer): boolean {
  if (!t.lookingAtIdentifier()) return false;
  const mark = t.mark();
  t.nextToken();
  // In a URL or after a drive letter, a slash touches the colon.
  const isField = /^[:{<]$/.test(t.text) && !/^:[/\\]/.test(t.slice(t.start, t.end + 1));
  t.reset(mark);
  return isField;
}
