import type { ParseError } from "../../../core/errors/parse-error.js";
import type { Tokenizer } from "../../../core/tokenizer/tokenizer.js";
import type { LostBracket, Resumption } from "../../diagnosis/bracket-recovery.js";
import { skipForeign, skipLine, skipTypographic } from "../../diagnosis/noise.js";
import { CONTEXT, inAscii } from "../../diagnosis/site.js";
import type { Triage } from "../../diagnosis/triage.js";
import { atField, type Bracket, type Grammar, State, Step } from "../grammar.js";
import type { TypedReader } from "./explainer.js";
import {
  atCloser,
  atInnerField,
  beforeField,
  followsString,
  nameTail,
  skipGroup,
  skipStray,
  startsLine,
} from "./skipping.js";

const WANTS_VALUE = [State.BeforeValue, State.BeforeFirstItem, State.BeforeItem];

/** What resuming needs of a reader. Only one with a schema can answer the questions. */
export interface ResumableReader extends TypedReader {
  /** Handles a step of the grammar. Recovery also sends the step of each bracket that it assumes. */
  take(step: Step): void;
  /** Whether the innermost message could have a field of this name. */
  hasField?(name: string): boolean;
  /** Enters a message or a list that was closed too early, or never opened. */
  reopen?(bracket: LostBracket): void;
}

/**
 * Moves the tokenizer and the grammar on from an error, to where reading makes sense again. Each
 * case shows an input that takes it, with ‸ before the current token and ⏎ for a line end.
 */
export class Resumer {
  readonly #grammar: Grammar;
  readonly #t: Tokenizer;
  readonly #reader: ResumableReader;
  readonly #triage: Triage;
  /** The last list like that of `a [ b: 1 ]`, whose "[" may have been meant as a "{". */
  #listOfFields: Bracket | undefined;

  constructor(grammar: Grammar, reader: ResumableReader, triage: Triage) {
    this.#triage = triage;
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
    const { state, hasColon, inList, name } = grammar;
    if (t.start === error.start && !this.#inBracketedName() && this.#passSlip(error)) return;
    if (this.#lacksOpener()) {
      // a: ‸b: 1 }     a ‸( b: 1 )     a [ ‸b: 1 ]
      this.#assumeOpener();
    } else if (inList) {
      // a: [1, ‸? 2]
      this.#resumeInList(error);
    } else if (state === State.BeforeValue && (hasColon || /^\d/.test(name)) && atField(t)) {
      // a: ‸b: 1     a: 1,5 ‸b: 1
      grammar.expectEntry();
    } else if (state === State.BeforeValue && skipStray(t)) {
      // a ‸? { b: 1 }
      grammar.assumeColon();
    } else if (state === State.BeforeField && t.start === error.start && atCloser(t)) {
      // a { b: 1 ‸]
      this.#passWrongCloser();
    } else {
      // a: ‸? b: 1
      this.#resumeInMessage(error);
    }
  }

  /** Goes on where the indentation has shown that brackets make sense again. */
  afterRepair({ offset, depth, lost, followsValue }: Resumption): void {
    const grammar = this.#grammar;
    const t = this.#t;
    this.#closeDownTo(depth);
    for (const bracket of lost) {
      const { char, start } = bracket;
      grammar.enter(char === "[" ? "]" : char === "<" ? ">" : "}", start);
      grammar.expectItems(undefined);
      this.#reader.reopen?.(bracket);
    }
    // In `a {⏎  b: 1⏎c‸: 2`, a schema refused the name in the wrong message. It is read again.
    t.moveTo(offset);
    this.#expectLine(followsValue);
  }

  /** Skips the rest of a line whose quotes do not pair up, since its tokens mean nothing. */
  afterLine(line: number): void {
    const { open } = this.#grammar;
    const t = this.#t;
    const indent = t.line === line ? t.currentLine().search(/\S|$/) : 0;
    if (t.line === line) skipLine(t);
    const outer = open.findLastIndex(({ start }) => t.positionAt(start).line < line) + 1;
    if (outer < open.length) this.#triage.brackets.noteGuess();
    // `a { b: one" }⏎‸c: 1` closes what the line opened, but `a { b: one"⏎  ‸c: 1` goes on inside.
    this.#closeDownTo(t.column > indent + 1 ? outer + 1 : outer);
    this.#expectLine(false);
  }

  /** Goes on where a conflict's marker stood, which may be between a name and its value. */
  afterMarker(): void {
    this.#grammar.retryScalar();
    this.#skipRestOfString();
  }

  /** Goes on at the start of a line, which is between fields or items. */
  #expectLine(followsValue: boolean): void {
    this.#grammar.expectEntry();
    this.#skipRestOfString();
    if (followsValue || this.#t.isAt(",")) this.#grammar.expectSeparator();
  }

  // a: "one" /* why */⏎  ‸"two"
  #skipRestOfString(): void {
    const { state, inList } = this.#grammar;
    const t = this.#t;
    if (state !== State.AfterValue && (inList || state !== State.BeforeField)) return;
    while (t.kind === "STRING") t.nextToken();
  }

  /** Whether the current token lies inside the name of an extension or an Any, as in `[a‸ .b]`. */
  #inBracketedName(): boolean {
    const { nameStart, nameEnd } = this.#grammar;
    if (nameEnd > nameStart) return false;
    const written = this.#t.slice(nameStart, Math.min(this.#t.start, nameStart + CONTEXT));
    return /^\[[^\]\r\n]*$/.test(written);
  }

  /**
   * If it is plain what the current token was meant as, goes on as if that had been written. Says
   * whether it was.
   */
  #passSlip({ isSlip, hintCause }: ParseError): boolean {
    const grammar = this.#grammar;
    const { state, hasColon, innermost, inList } = grammar;
    const t = this.#t;
    const sign = t.kind === "INVALID" ? inAscii(t.text) : "";
    const wantsValue = WANTS_VALUE.includes(state);

    if (hintCause !== "NO_QUOTES" && skipForeign(t)) {
      // a: ‸/* why */ 1
    } else if ((wantsValue || followsString(t)) && skipTypographic(t)) {
      // a: ‸“b”     a: "b" ‸“c”
      grammar.expectSeparator();
    } else if (wantsValue && (sign === "{" || (sign === "[" && !inList))) {
      // a ‸｛ b: 1 }
      t.nextToken();
      this.#reader.take(grammar.enter(sign === "{" ? "}" : "]", t.previousEnd - 1));
    } else if (sign === innermost?.closer) {
      // a { b: 1 ‸｝
      t.nextToken();
      this.#assumeCloser();
    } else if (!wantsValue && (sign === "," || sign === ";")) {
      // a: [1‸， 2]
      t.nextToken();
      grammar.expectEntry();
    } else if (state === State.BeforeValue && !hasColon && isSlip) {
      // a ‸= 1     a ‸1
      if (t.kind === "INVALID" || t.isAt("=")) t.nextToken();
      grammar.assumeColon();
    } else return false;
    this.#skipRestOfString();
    return true;
  }

  /** Whether the fields of a message come where a value should. Consumes a "(" before them. */
  #lacksOpener(): boolean {
    const { state, nameStart } = this.#grammar;
    const t = this.#t;
    const holds = this.#reader.holds?.();
    if (holds === "scalar" || !WANTS_VALUE.includes(state)) return false;
    const wantsMessage = holds === "message";
    // a ‸( b: 1 )
    const opensBlock = wantsMessage || beforeField(t) || /^[[}]$/.test(t.peek().text);
    if (t.isAt("(") && opensBlock) return t.tryConsume("(");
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
    this.#triage.brackets.noteGuess();
    this.#reader.take(grammar.enter("}", this.#t.previousEnd - 1));
  }

  #assumeCloser(): void {
    this.#reader.take(this.#grammar.leave());
  }

  #closeDownTo(depth: number): void {
    while (this.#grammar.open.length > depth) this.#assumeCloser();
  }

  #passWrongCloser(): void {
    const { open, innermost } = this.#grammar;
    const t = this.#t;
    if (innermost) this.#triage.brackets.noteGuess();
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
      if (t.lookingAt("{") || t.lookingAt("<")) this.#triage.brackets.noteGuess();
      // a {‸{ b: 1 }
      if (t.slice(t.start - 1, t.end) === "{{" && beforeField(t)) t.nextToken();
    } else if (state === State.BeforeValue && !hasColon) {
      // a ‸b: 1     The name may be one whose opener is missing.
      if (atField(t)) this.#triage.brackets.noteGuess();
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
    // a: ? ‸b: 1     On the error's own line, a word starts the next field only if a colon or an
    // opener follows it, and the schema, if any, has that field.
    if (t.line <= error.line && !(inField && startsLine(t))) {
      const isApart = /[\s,;"']/.test(t.slice(t.start - 1, t.start));
      return (
        t.start > error.start && isApart && this.#reader.hasField?.(t.text) !== false && atField(t)
      );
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
    // a: [{} ‸{}]     a: [{} ‸; {}]
    const mayBeBlock =
      skipStray(t) || (state === State.AfterValue && innermost?.items === Step.MessageStart);
    if (mayBeBlock && (t.isAt("{") || t.isAt("<"))) return void grammar.expectEntry();
    // a [‸1, 2]     Scalars with no colon before their list are one mistake, not one each.
    if (state === State.BeforeFirstItem) grammar.expectItems(undefined);
    // a: [1, ‸b: 2]     The refused item is skipped even if it looks like a field. Only a later
    // field shows that the list lacks its closer.
    let mustMove = state !== State.AfterValue && t.line === error.line;
    for (; !t.lookingAt(",") && !t.lookingAt("]"); mustMove = false) {
      // a: [1, 2 ‸b: 3
      if (t.atEnd() || atCloser(t) || (!mustMove && atField(t))) return void this.#assumeCloser();
      this.#skipGroup();
    }
    grammar.expectSeparator();
  }

  #skipGroup(): void {
    if (!skipGroup(this.#t)) this.#triage.brackets.noteGuess();
  }
}
