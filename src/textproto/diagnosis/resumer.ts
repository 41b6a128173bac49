import type { ParseError } from "../../errors/parse-error.js";
import type { Tokenizer } from "../../tokenizer/tokenizer.js";
import { type Bracket, Due, type Grammar, Step } from "../grammar.js";
import type { Resumption } from "./brackets.js";
import { atConflictMarker } from "./hints.js";
import {
  atCloser,
  atField,
  atInnerField,
  beforeField,
  skipForeign,
  skipGroup,
  skipLine,
  skipNameTail,
  startsLine,
} from "./skipping.js";

/** What a reader with a schema can tell about the place of an error. */
export interface Guide {
  /** Hears of each error that was thrown, before anything moves. */
  failed(error: ParseError): void;
  /** Hears that fields of any open message are about to be skipped. */
  lost(): void;
  /** Whether the field just named holds a message, if that is known. */
  wantsMessage(): boolean | undefined;
  /** Whether the innermost message could have a field of this name. */
  hasField(name: string): boolean;
}

/** Moves the grammar on from an error to where reading makes sense again. */
export class Resumer {
  /** Whether an error so far may have lost or gained a bracket. */
  bracketsInDoubt = false;
  /** The last list that held fields, and so may have been meant as a message. */
  listForMessage: Bracket | undefined;
  readonly #grammar: Grammar;
  readonly #t: Tokenizer;

  constructor(grammar: Grammar) {
    this.#grammar = grammar;
    this.#t = grammar.tokenizer;
  }

  /** Goes on after a mistake inside one field, by setting what the grammar wants next. */
  resume(error: ParseError, guide: Guide | undefined): void {
    const grammar = this.#grammar;
    const list = grammar.inList ? grammar.innermost : undefined;
    // The scalar could not be read, so one is still due.
    if (grammar.due === Due.AfterScalar) grammar.due = list ? Due.Item : Due.Value;
    if (this.#t.start === error.start && skipForeign(this.#t)) {
      // `a /* why */ : 1` is right apart from the comment.
      if (grammar.due === Due.Value && !grammar.hasColon) grammar.due = Due.Colon;
    } else if (this.#lacksOpener(guide?.wantsMessage())) {
      // `a: b: 1 }`, `a ( b: 1 )` and `a [ b: 1 ]` are read as if they had a "{".
      if (list) list.items = Step.MessageStart;
      this.listForMessage = list ?? this.listForMessage;
      this.bracketsInDoubt = true;
      grammar.due = Due.AssumedOpener;
    } else if (!list && grammar.due === Due.Value && atField(this.#t) && grammar.hasColon) {
      // In `a: b: 1`, the value is missing and the next field has begun.
      grammar.due = Due.Field;
    } else if (list) {
      grammar.due = this.#resumeInList(error, list);
    } else {
      grammar.due = this.#resumeInMessage(error, guide);
    }
  }

  /** Goes on where the indentation has shown that brackets make sense again. */
  resumeAfterSlip(): void {
    const grammar = this.#grammar;
    const t = this.#t;
    const { offset, depth } = grammar.balance.resumption as Resumption;
    grammar.balance.resumption = undefined;
    // A name that was read in the wrong message is read again.
    if (offset < t.start) {
      t.scanner.previousEnd = offset - t.scanner.base;
      t.scanner.rewind();
    }
    while (t.start < offset && !t.atEnd()) t.nextToken();
    this.#closeDownTo(depth);
  }

  /** Skips the rest of a line. Its brackets are closed, unless the next line is indented further. */
  resumeAfterLine(line: number): void {
    const { open } = this.#grammar;
    const t = this.#t;
    const indent = /^\s*/.exec(t.line === line ? t.currentLine() : "")?.[0].length ?? Infinity;
    if (t.line === line) skipLine(t);
    while (t.kind === "STRING") t.nextToken();
    const outer = open.findLastIndex(({ start }) => t.positionAt(start).line < line) + 1;
    this.bracketsInDoubt ||= outer < open.length;
    this.#closeDownTo(t.column > indent + 1 ? Math.min(outer + 1, open.length) : outer);
  }

  /** Skips the line of a conflict's marker, or with `toEnd` all up to that of its last marker. */
  resumeAfterMarker(toEnd: boolean): void {
    const grammar = this.#grammar;
    const t = this.#t;
    while (toEnd && !t.atEnd() && !(t.text === ">" && atConflictMarker(t))) t.nextToken();
    if (!t.atEnd()) skipLine(t);
    if (grammar.due === Due.AfterScalar) grammar.due = grammar.inList ? Due.Item : Due.Value;
    // The marker may stand between the pieces of a string.
    while (grammar.due === Due.Field && t.kind === "STRING") t.nextToken();
  }

  #closeDownTo(depth: number): void {
    const grammar = this.#grammar;
    const surplus = grammar.open.length - depth;
    grammar.moreClosers = Math.max(surplus - 1, 0);
    grammar.due = surplus > 0 ? Due.AssumedCloser : Due.Separator;
  }

  /** Whether the fields of a message come where a value is due. Consumes a "(" before them. */
  #lacksOpener(wantsMessage: boolean | undefined): boolean {
    const { due, nameStart } = this.#grammar;
    const t = this.#t;
    if (wantsMessage === false || ![Due.Value, Due.FirstItem, Due.Item].includes(due)) return false;
    if (t.lookingAt("(") && (wantsMessage || beforeField(t))) return t.tryConsume("(");
    return wantsMessage || due === Due.FirstItem ? atField(t) : atInnerField(t, nameStart);
  }

  /** Skips to the next field, or to the closer of the message. */
  #resumeInMessage(error: ParseError, guide: Guide | undefined): Due {
    const { due, hasColon, innermost } = this.#grammar;
    const t = this.#t;
    if (due === Due.Field) {
      if (t.start === error.start && atCloser(t)) return this.#resumeAtWrongCloser();
      // A bracket with no name before it may be one too many.
      if (t.lookingAt("{") || t.lookingAt("<")) this.bracketsInDoubt = true;
      if (t.slice(t.start - 1, t.end) === "{{" && beforeField(t)) t.nextToken();
    } else if (due === Due.Value && !hasColon) {
      // A name with nothing after it may be one whose opening bracket is missing.
      if (atField(t)) this.bracketsInDoubt = true;
      skipNameTail(t);
    }
    // The lines after an unclosed string are likely to be the rest of it.
    const trustsLines = error.code !== "UNCLOSED_STRING";
    // On a later line a name is enough to stop at. On the same one it takes a field that may be there.
    for (; !t.atEnd() && !t.lookingAt(innermost?.closer ?? ""); this.#skipGroup()) {
      if (t.line > error.line || (due !== Due.Field && startsLine(t))) {
        const atName = trustsLines && (t.lookingAtIdentifier() || t.lookingAt("["));
        if (atName || atCloser(t) || atField(t)) break;
      } else if (t.start > error.start && guide?.hasField(t.text) !== false && atField(t)) break;
    }
    return Due.Field;
  }

  /** The closer belongs to an outer bracket, or is mistyped, or is stray. */
  #resumeAtWrongCloser(): Due {
    const { open, innermost } = this.#grammar;
    const t = this.#t;
    const closesOuter = open.some((bracket) => t.lookingAt(bracket.closer));
    // In the middle of a line, "]" and ")" are more likely to be stray than to stand for "}".
    const closes = closesOuter || !/[\])]/.test(t.text) || startsLine(t);
    if (!closesOuter) t.nextToken();
    if (innermost) this.bracketsInDoubt = true;
    return innermost && closes ? Due.AssumedCloser : Due.Field;
  }

  /** Skips to the next item, or ends the list if what follows cannot be in it. */
  #resumeInList(error: ParseError, list: Bracket): Due {
    const { due } = this.#grammar;
    const t = this.#t;
    if (list === this.listForMessage && !t.lookingAt(",")) return Due.AssumedCloser;
    // A "}" before more of the list is one too many.
    if (t.lookingAt("}") && /^[,\]]$/.test(t.peek().text)) t.nextToken();
    const atMessage = t.lookingAt("{") || t.lookingAt("<");
    if (due === Due.Separator && atMessage && list.items === Step.MessageStart) return Due.Item;
    // Scalars with no colon before their list are one mistake, not one each.
    if (due === Due.FirstItem) list.items = undefined;
    let mustMove = due !== Due.Separator && t.line === error.line;
    for (; !t.lookingAt(",") && !t.lookingAt("]"); mustMove = false) {
      if (t.atEnd() || atCloser(t) || (!mustMove && atField(t))) return Due.AssumedCloser;
      this.#skipGroup();
    }
    return Due.Separator;
  }

  #skipGroup(): void {
    if (!skipGroup(this.#t)) this.bracketsInDoubt = true;
  }
}
