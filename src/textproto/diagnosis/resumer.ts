import type { ParseError } from "../../errors/parse-error.js";
import type { Tokenizer } from "../../tokenizer/tokenizer.js";
import { atField, type Bracket, type Grammar, State, Step } from "../grammar.js";
import type { Resumption } from "./brackets.js";
import {
  atCloser,
  atConflictMarker,
  atInnerField,
  beforeField,
  nameTail,
  skipForeign,
  skipGroup,
  skipLine,
  startsLine,
} from "./skipping.js";

/** What resuming needs of a reader. Only one with a schema can answer the questions. */
export interface ResumableReader {
  /** Takes a step of the grammar, or one for a bracket that is taken to have been written. */
  take(step: Step): void;
  /** Whether the field just named holds a message, if that is known. */
  wantsMessage?(): boolean | undefined;
  /** Whether the innermost message could have a field of this name. */
  hasField?(name: string): boolean;
}

/**
 * Moves the tokenizer and the grammar on from an error, to where reading makes sense again. Each
 * case shows an input that takes it, with ‸ before the current token and ⏎ for a line end.
 */
export class Resumer {
  /** Whether an error so far may have lost or gained a bracket. */
  bracketsInDoubt = false;
  readonly #grammar: Grammar;
  readonly #t: Tokenizer;
  readonly #reader: ResumableReader;
  /** The last list that held fields, and so may have been meant as a message. */
  #listOfFields: Bracket | undefined;

  constructor(grammar: Grammar, reader: ResumableReader) {
    this.#grammar = grammar;
    this.#t = grammar.tokenizer;
    this.#reader = reader;
  }

  /** Whether the innermost bracket is a list like that of `a [ b: 1 ]`. */
  inListOfFields(): boolean {
    return this.#listOfFields !== undefined && this.#grammar.innermost === this.#listOfFields;
  }

  /** Goes on after a mistake inside one field. */
  afterError(error: ParseError): void {
    const grammar = this.#grammar;
    const t = this.#t;
    grammar.retryScalar();
    // a: ‸/* why */ 1
    if (t.start === error.start && skipForeign(t)) return;
    const { state, hasColon, inList } = grammar;
    if (this.#lacksOpener()) {
      // a: ‸b: 1 }     a ‸( b: 1 )     a [ ‸b: 1 ]
      this.#assumeOpener();
    } else if (inList) {
      // a: [1, ‸? 2]
      this.#resumeInList(error);
    } else if (state === State.BeforeValue && hasColon && atField(t)) {
      // a: ‸b: 1
      grammar.expectEntry();
    } else if (state === State.BeforeField && t.start === error.start && atCloser(t)) {
      // a { b: 1 ‸]
      this.#passWrongCloser();
    } else {
      // a: ‸? b: 1
      this.#resumeInMessage(error);
    }
  }

  /** Goes on where the indentation has shown that brackets make sense again. */
  afterRepair({ offset, depth }: Resumption): void {
    const t = this.#t;
    // In `a {⏎  b: 1⏎c‸: 2`, a schema refused the name in the wrong message. It is read again.
    if (offset < t.start) t.moveTo(offset);
    while (t.start < offset && !t.atEnd()) t.nextToken();
    this.#closeDownTo(depth);
  }

  /** Skips the rest of a line whose quotes do not pair up, since its tokens mean nothing. */
  afterLine(line: number): void {
    const { open } = this.#grammar;
    const t = this.#t;
    const indent = t.line === line ? t.currentLine().search(/\S|$/) : 0;
    if (t.line === line) skipLine(t);
    // a: one"⏎  ‸"two"
    while (t.kind === "STRING") t.nextToken();
    const outer = open.findLastIndex(({ start }) => t.positionAt(start).line < line) + 1;
    this.bracketsInDoubt ||= outer < open.length;
    // `a { b: one" }⏎‸c: 1` closes what the line opened, but `a { b: one"⏎  ‸c: 1` goes on inside.
    this.#closeDownTo(t.column > indent + 1 ? outer + 1 : outer);
  }

  /** Skips the line of a conflict's marker, or with `toEnd` all up to that of its last marker. */
  afterMarker(toEnd: boolean): void {
    const grammar = this.#grammar;
    const t = this.#t;
    while (toEnd && !t.atEnd() && !(t.text === ">" && atConflictMarker(t))) t.nextToken();
    if (!t.atEnd()) skipLine(t);
    grammar.retryScalar();
    // a: "one"⏎<<<<<<< HEAD⏎  ‸"two"
    while (grammar.state === State.BeforeField && t.kind === "STRING") t.nextToken();
  }

  /** Whether the fields of a message come where a value should. Consumes a "(" before them. */
  #lacksOpener(): boolean {
    const { state, nameStart } = this.#grammar;
    const t = this.#t;
    const wantsMessage = this.#reader.wantsMessage?.();
    const wantsValue = [State.BeforeValue, State.BeforeFirstItem, State.BeforeItem].includes(state);
    if (wantsMessage === false || !wantsValue) return false;
    // a ‸( b: 1 )
    if (t.lookingAt("(") && (wantsMessage || beforeField(t))) return t.tryConsume("(");
    // a [ ‸b: 1 ], or any field where the schema wants a message
    if (wantsMessage || state === State.BeforeFirstItem) return atField(t);
    // a:⏎  ‸b: 1
    return atInnerField(t, nameStart);
  }

  #assumeOpener(): void {
    const grammar = this.#grammar;
    if (grammar.inList) {
      grammar.expectItems(Step.MessageStart);
      this.#listOfFields = grammar.innermost;
    }
    this.bracketsInDoubt = true;
    this.#reader.take(grammar.enter("}", this.#t.previousEnd - 1));
  }

  #assumeCloser(): void {
    this.#reader.take(this.#grammar.leave());
  }

  #closeDownTo(depth: number): void {
    while (this.#grammar.open.length > depth) this.#assumeCloser();
    this.#grammar.expectSeparator();
  }

  #passWrongCloser(): void {
    const { open, innermost } = this.#grammar;
    const t = this.#t;
    if (innermost) this.bracketsInDoubt = true;
    // a: [{ b: 1 ‸]     It is an outer bracket's, so the inner one lacks its own.
    if (open.some(({ closer }) => t.lookingAt(closer))) return void this.#assumeCloser();
    // a { b: 1 ‸>     It is mistyped. But in the middle of a line, "]" and ")" are likelier stray.
    const isMistyped = innermost && (!/[\])]/.test(t.text) || startsLine(t));
    t.nextToken();
    if (isMistyped) this.#assumeCloser();
  }

  /** Skips to the next field, or to the closer of the message. */
  #resumeInMessage(error: ParseError): void {
    const { state, hasColon, innermost } = this.#grammar;
    const t = this.#t;
    if (state === State.BeforeField) {
      // a: 1 ‸{ b: 2 }     A bracket with no name before it may be one too many.
      if (t.lookingAt("{") || t.lookingAt("<")) this.bracketsInDoubt = true;
      // a {‸{ b: 1 }
      if (t.slice(t.start - 1, t.end) === "{{" && beforeField(t)) t.nextToken();
    } else if (state === State.BeforeValue && !hasColon) {
      // a ‸b: 1     The name may be one whose opener is missing.
      if (atField(t)) this.bracketsInDoubt = true;
      // lr‸-mult: 1     The rest of the name is no field of its own.
      const end = t.previousEnd + nameTail(t).length;
      while (t.start < end) t.nextToken();
    }
    while (!t.atEnd() && !t.lookingAt(innermost?.closer ?? "") && !this.#atNextField(error)) {
      this.#skipGroup();
    }
    this.#grammar.expectEntry();
  }

  #atNextField(error: ParseError): boolean {
    const t = this.#t;
    const inField = this.#grammar.state !== State.BeforeField;
    // a: ? ‸b: 1     On the error's line, it takes a name and its colon, and a field that may be there.
    if (t.line <= error.line && !(inField && startsLine(t))) {
      return t.start > error.start && this.#reader.hasField?.(t.text) !== false && atField(t);
    }
    // a: "one⏎‸two"     The lines after an unclosed string are likely to be the rest of it.
    if (error.code === "UNCLOSED_STRING") return atCloser(t) || atField(t);
    // a: ?⏎‸b     On a later line, a name is enough.
    return atCloser(t) || t.lookingAtIdentifier() || t.lookingAt("[");
  }

  /** Skips to the next item, or ends the list if what follows cannot be in it. */
  #resumeInList(error: ParseError): void {
    const grammar = this.#grammar;
    const { state, innermost } = grammar;
    const t = this.#t;
    // a [ b: 1 }⏎‸c: 2
    if (this.inListOfFields() && !t.lookingAt(",")) return void this.#assumeCloser();
    // a: [{} ‸}, {}]
    if (t.lookingAt("}") && /^[,\]]$/.test(t.peek().text)) t.nextToken();
    // a: [{} ‸{}]
    const lacksComma = state === State.AfterValue && innermost?.items === Step.MessageStart;
    if (lacksComma && (t.lookingAt("{") || t.lookingAt("<"))) return void grammar.expectEntry();
    // a [‸1, 2]     Scalars with no colon before their list are one mistake, not one each.
    if (state === State.BeforeFirstItem) grammar.expectItems(undefined);
    // a: [1, ‸b: 2]     What a schema has refused as an item is skipped, though it looks like a field.
    let mustMove = state !== State.AfterValue && t.line === error.line;
    for (; !t.lookingAt(",") && !t.lookingAt("]"); mustMove = false) {
      // a: [1, 2 ‸b: 3
      if (t.atEnd() || atCloser(t) || (!mustMove && atField(t))) return void this.#assumeCloser();
      this.#skipGroup();
    }
    grammar.expectSeparator();
  }

  #skipGroup(): void {
    if (!skipGroup(this.#t)) this.bracketsInDoubt = true;
  }
}
