import { ParseError } from "../errors/parse-error.js";
import { quote } from "../errors/printable.js";
import { pastLimit } from "../errors/problem.js";
import type { Input } from "../source/source.js";
import { Tokenizer } from "../tokenizer/tokenizer.js";
import { consumeBracketedName } from "./bracketed-name.js";
import { Balance } from "./diagnosis/brackets.js";
import { atConflictMarker, conflictError, MISSING_VALUE, syntaxHint } from "./diagnosis/hints.js";
import { atField, atInnerField } from "./diagnosis/skipping.js";
import { RECURSION_LIMIT, type ReadOptions } from "./options.js";

/** What `Grammar.next` has come to. All but a scalar have been consumed. */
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

/** What the grammar wants next. */
export const enum Due {
  Field,
  Colon,
  Value,
  /** Like `Separator`, but the caller may have failed to read the scalar. */
  AfterScalar,
  Separator,
  FirstItem,
  Item,
  /** After an error: go on as if a bracket had been written. */
  AssumedOpener,
  AssumedCloser,
}

/** A message or list that is open. */
export interface Bracket {
  readonly closer: "}" | ">" | "]";
  /** The offset of its opener. */
  readonly start: number;
  /** What the items of a list are, once that is known. */
  items: Step.Scalar | Step.MessageStart | undefined;
}

/** How far back the text is sure to be in reach, to be read again. */
const NEAR = 2000;

const OPENERS = { "}": "{", ">": "<", "]": "[" };

/**
 * The grammar of text format, one step at a time. Every reader, the formatter and the document
 * are loops over `next`. It keeps its own stack, so no depth of nesting can overflow the real one.
 *
 *     Message = { Field }
 *     Field   = Name, ( ":", ( Scalar | Scalars ) | [ ":" ], ( Block | Blocks ) ), [ "," | ";" ]
 *     Block   = "{", Message, "}" | "<", Message, ">"
 *     Scalars = "[", [ Scalar, { ",", Scalar } ], "]"
 *     Blocks  = "[", [ Block, { ",", Block } ], "]"
 */
export class Grammar {
  readonly tokenizer: Tokenizer;
  readonly open: Bracket[] = [];
  readonly balance: Balance;
  /** The last of `open`. */
  innermost: Bracket | undefined = undefined;
  /** Whether that is a list. */
  inList = false;
  due = Due.Field;
  /** The last field name, with the brackets of an extension or an Any, and its offsets. */
  name = "";
  nameStart = 0;
  nameEnd = 0;
  /** Whether a colon followed that name. */
  hasColon = false;
  /** With `Due.AssumedCloser`, how many more brackets to close after the next. */
  moreClosers = 0;
  readonly #recursionLimit: number;
  readonly #hasLane: boolean;
  #depth = 0;

  constructor(input: Input, options: ReadOptions) {
    const { fileName, encoding, maxTokenLength, maxIntegerDigits } = options;
    this.tokenizer = new Tokenizer(input, { fileName, encoding, maxTokenLength, maxIntegerDigits });
    this.balance = new Balance(this.tokenizer, this.open);
    this.tokenizer.remember(() => this.offsets());
    this.#recursionLimit = options.recursionLimit ?? RECURSION_LIMIT;
    this.#hasLane = options.fastLane ?? true;
  }

  /** Moves on by one step. Throws a ParseError where the text does not follow the grammar. */
  next(): Step {
    switch (this.due) {
      case Due.Colon:
        this.hasColon = this.tokenizer.tryConsume(":");
        this.due = Due.Value;
        return this.#value();
      case Due.AfterScalar:
      case Due.Separator:
        return this.#separator();
      case Due.Field:
        return this.#field();
      case Due.Value:
        return this.#value();
      case Due.FirstItem:
      case Due.Item:
        return this.#item();
      case Due.AssumedOpener:
        return this.#open("}");
      case Due.AssumedCloser:
        return this.#assumeCloser();
    }
  }

  /** Whether it is between the fields of a message, where the fast lane can take over. */
  mayTakeLane(): boolean {
    const { due } = this;
    const isAfterValue = due === Due.AfterScalar || due === Due.Separator;
    return this.#hasLane && (due === Due.Field || (isAfterValue && !this.inList));
  }

  /** Whether as many messages are open as `recursionLimit` allows. */
  atDeepest(): boolean {
    return this.#depth >= this.#recursionLimit;
  }

  /** Enters a message or a list, whose opener is at an offset. */
  push(closer: Bracket["closer"], start: number): Step {
    const isList = closer === "]";
    this.innermost = { closer, start, items: this.hasColon ? undefined : Step.MessageStart };
    this.open.push(this.innermost);
    this.inList = isList;
    if (!isList) this.#depth++;
    this.due = isList ? Due.FirstItem : Due.Field;
    return isList ? Step.ListStart : Step.MessageStart;
  }

  /** Leaves the innermost message or list. */
  pop(): Step {
    const { open, inList } = this;
    open.pop();
    this.innermost = open.length > 0 ? open[open.length - 1] : undefined;
    this.inList = this.innermost !== undefined && this.innermost.closer === "]";
    if (!inList) this.#depth--;
    this.due = Due.Separator;
    return inList ? Step.ListEnd : Step.MessageEnd;
  }

  /** Runs a reader on this grammar, adds a hint to its error, and closes the input. */
  run<Result>(read: () => Result): Result {
    try {
      return read();
    } catch (error) {
      throw this.explain(error);
    } finally {
      this.tokenizer.close();
    }
  }

  /** Gives a ParseError the hint that the text around it suggests, or gives its cause instead. */
  explain<Thrown>(error: Thrown): Thrown | ParseError {
    if (!(error instanceof ParseError) || error.code === "LIMIT_EXCEEDED") return error;
    const t = this.tokenizer;
    if (error.start === t.start && atConflictMarker(t)) return conflictError(t);
    const inField =
      this.due === Due.Colon || this.due === Due.Value || this.due === Due.AfterScalar;
    const unread = inField && t.start - this.nameStart < NEAR ? this.nameStart : t.start;
    const cause = /^(?:INVALID|UNCLOSED_STRING)/.test(error.code)
      ? undefined
      : this.balance.causeOf(error, unread);
    const hint = cause ? undefined : syntaxHint(error, t);
    const hintWithFlag =
      error.code === "INVALID_ENCODING" && hint?.endsWith("}")
        ? "for a file from an older Windows program, try --encoding windows-1252"
        : undefined;
    if (hint !== undefined && hint !== error.hint) error.advise({ hint, hintWithFlag });
    return cause ?? error;
  }

  /** After an error, takes the last name to lie outside the innermost message, and its list. */
  assumeClosed(): void {
    do this.pop();
    while (this.inList);
    this.due = Due.Colon;
  }

  /** Readies a page to be dropped, and gives the offsets that a later error may point back to. */
  offsets(): number[] {
    this.balance.hold();
    return this.open.map((bracket) => bracket.start).concat(this.nameStart);
  }

  /** The position of an offset in words, for a reason to point back to. */
  where(offset: number): string {
    const { line, column } = this.tokenizer.positionAt(offset);
    return `line ${line}, column ${column}`;
  }

  #field(): Step {
    const t = this.tokenizer;
    const { kind } = t;
    if (kind !== "IDENTIFIER") {
      if (this.innermost ? t.tryConsume(this.innermost.closer) : kind === "END") {
        return this.innermost ? this.pop() : Step.End;
      }
      // `protoc --decode_raw` prints numbers for names.
      const isNumber = kind === "INTEGER" && /^[1-9]\d*$|^0$/.test(t.text);
      if (!isNumber && !t.lookingAt("[")) throw this.#unexpected("a field name");
    }
    this.nameStart = t.start;
    if (kind === "IDENTIFIER") this.name = t.consumeIdentifier();
    else this.name = kind === "INTEGER" ? t.consumeIdentifierOrNumber() : consumeBracketedName(t);
    this.nameEnd = t.previousEnd;
    this.due = Due.Colon;
    return Step.Name;
  }

  #value(): Step {
    const t = this.tokenizer;
    if (t.kind === "SYMBOL") {
      if (t.tryConsume("{")) return this.#open("}");
      if (!atConflictMarker(t) && t.tryConsume("<")) return this.#open(">");
      if (t.tryConsume("[")) return this.#open("]");
    }
    if (!this.hasColon || this.#lacksValue()) throw this.#afterName();
    this.due = Due.AfterScalar;
    return Step.Scalar;
  }

  /** Whether the message ends, or the next field starts, where a value is due. */
  #lacksValue(): boolean {
    const t = this.tokenizer;
    const { kind } = t;
    if (kind === "SYMBOL") return t.text === this.innermost?.closer;
    if (kind !== "IDENTIFIER") return kind === "END";
    // Looking at one character first spares nearly every name a look at the next token.
    const isApart = t.start > t.previousEnd + 1 || /[\r\n]/.test(t.slice(t.start - 1, t.start));
    return (isApart || t.slice(t.end, t.end + 1) === ":") && atField(t);
  }

  /** The error for a name that lacks what must follow it. Across lines, it is the name's fault. */
  #afterName(): ParseError {
    const t = this.tokenizer;
    const name = quote(this.name);
    const place = t.positionAt(this.nameStart);
    const opensBlock = atInnerField(t, this.nameStart);
    const wanted = !this.hasColon ? '":" or "{"' : opensBlock ? '"{"' : "a value";
    const hint = this.hasColon && !opensBlock ? MISSING_VALUE : undefined;
    const error = t.unexpected(`${wanted} after ${name}`, { hint });
    if (t.line === place.line || t.kind === "INVALID" || atConflictMarker(t)) return error;
    return t.parseError(error.reason, {
      code: error.code,
      hint: syntaxHint(error, t) ?? hint,
      start: this.nameStart,
      end: this.hasColon ? t.previousEnd : this.nameEnd,
    });
  }

  #assumeCloser(): Step {
    const step = this.pop();
    if (this.moreClosers === 0) return step;
    this.moreClosers--;
    this.due = Due.AssumedCloser;
    return step;
  }

  #item(): Step {
    const t = this.tokenizer;
    const list = this.innermost as Bracket;
    if (t.lookingAt("]")) {
      if (this.due === Due.FirstItem && t.tryConsume("]")) return this.pop();
      throw t.unexpected("a value", { hint: "remove the trailing comma" });
    }
    const closer = t.lookingAt("{")
      ? "}"
      : t.lookingAt("<") && !atConflictMarker(t)
        ? ">"
        : undefined;
    const step = closer ? Step.MessageStart : Step.Scalar;
    if (t.atEnd() || t.lookingAt("}")) throw this.#unexpected("a value");
    list.items ??= step;
    if (list.items !== step) {
      const error = t.unexpected(closer ? "a scalar like the items before" : "a message");
      error.hint =
        this.due === Due.FirstItem && !this.hasColon
          ? 'a list of scalars needs ":" before it'
          : undefined;
      throw error;
    }
    if (closer && t.tryConsume(OPENERS[closer])) return this.#open(closer);
    this.due = Due.AfterScalar;
    return step;
  }

  #separator(): Step {
    const t = this.tokenizer;
    if (!this.inList) {
      const separated = t.kind === "SYMBOL" && (t.tryConsume(",") || t.tryConsume(";"));
      this.due = Due.Field;
      return separated ? Step.Separator : this.#field();
    }
    this.due = Due.Separator;
    if (t.tryConsume("]")) return this.pop();
    if (!t.tryConsume(",")) throw this.#unexpected('","');
    this.due = Due.Item;
    return Step.Separator;
  }

  #open(closer: Bracket["closer"]): Step {
    if (closer !== "]" && this.atDeepest()) {
      const limit = pastLimit("levels of nesting", this.#recursionLimit, "recursionLimit");
      throw this.tokenizer.parseErrorPreviousToken(limit.reason, limit);
    }
    return this.push(closer, this.tokenizer.previousEnd - 1);
  }

  /** The error where either `wanted` or the innermost closer could stand. */
  #unexpected(wanted: string): ParseError {
    const t = this.tokenizer;
    const isCloser = Object.hasOwn(OPENERS, t.text);
    if (!this.innermost) {
      const hint = isCloser ? "there is nothing open for it to close" : undefined;
      return t.unexpected(wanted, { hint });
    }
    const { closer, start } = this.innermost;
    const closing = `"${closer}" to close the "${OPENERS[closer]}" at ${this.where(start)}`;
    const related = [{ start, end: start + 1, label: "opened here" }];
    if (isCloser || t.atEnd()) return t.unexpected(closing, { code: "UNCLOSED_BRACKET", related });
    if (this.inList) return t.unexpected(`${wanted} or ${closing}`, { related });
    return t.unexpected(`${wanted} or "${closer}"`);
  }
}
