import { ParseError } from "../errors/parse-error.js";
import { pastLimit } from "../errors/problem.js";
import type { Tokenizer } from "../tokenizer/tokenizer.js";
import { type Bracket, Due, type Grammar, Step } from "./grammar.js";
import { WRONG_FILE } from "./hints.js";

/** The option of the readers that go on after an error. */
export interface RecoveryOptions {
  /** How many errors to report. If there are more, one last error says so. Default: 100. */
  maxErrors?: number | undefined;
}

/** What a reader with a schema can tell recovery about the place of an error. */
interface Guide {
  /** Hears of each error that was thrown, before anything moves. */
  failed(error: ParseError): void;
  /** Whether the field just named holds a message. */
  wantsMessage(): boolean;
}

const TYPOGRAPHIC_CLOSER = /^[“”’»"']/;

/** Collects errors, and moves the grammar on from each to where reading makes sense again. */
export class Recovery {
  /** Whether an error so far may have lost or gained a bracket, which is then not reported again. */
  bracketsInDoubt = false;
  readonly #errors: ParseError[] = [];
  readonly #grammar: Grammar;
  readonly #t: Tokenizer;
  readonly #maxErrors: number;

  constructor(grammar: Grammar, options: RecoveryOptions) {
    this.#grammar = grammar;
    this.#t = grammar.tokenizer;
    this.#maxErrors = options.maxErrors ?? 100;
  }

  /** Calls `read` again after each error until it gets to the end. Returns the errors in order. */
  run(read: () => void, guide?: Guide): ParseError[] {
    try {
      while (!this.#attempt(read, guide));
    } catch (error) {
      if (!(error instanceof ParseError)) throw error;
      return [...this.#sorted(), error];
    } finally {
      this.#t.close();
    }
    return this.#sorted();
  }

  /** Records an error. Throws one that ends the run: a limit, or a file of the wrong kind. */
  add(error: ParseError): void {
    if (error.code === "LIMIT_EXCEEDED") throw error;
    this.#grammar.explain(error);
    if (this.#errors.at(-1)?.start === error.start) return;
    if (this.#errors.length >= this.#maxErrors) {
      const { code, reason } = pastLimit("errors", this.#maxErrors, "maxErrors");
      throw this.#t.parseError(reason, { code, start: error.start, end: error.end });
    }
    this.#errors.push(error);
  }

  #sorted(): ParseError[] {
    return this.#errors.toSorted((a, b) => a.start - b.start);
  }

  /** Says whether reading is over. */
  #attempt(read: () => void, guide: Guide | undefined): boolean {
    const isWrongFile = (): boolean =>
      Object.values(WRONG_FILE).includes(this.#errors.at(-1)?.hint ?? "");
    try {
      read();
      return true;
    } catch (error) {
      if (!(error instanceof ParseError) || error.code === "LIMIT_EXCEEDED") throw error;
      const t = this.#t;
      const atCloser = t.start === error.start && this.#atCloser();
      const unbalanced = this.#grammar.innermost ? error.code === "UNCLOSED_BRACKET" : atCloser;
      guide?.failed(error);
      if (unbalanced && this.bracketsInDoubt) this.bracketsInDoubt = !!this.#grammar.innermost;
      else if (!this.#followsFromLast(error)) this.add(error);
      if (t.atEnd() || isWrongFile()) return true;
      this.#resume(error, guide);
      return false;
    }
  }

  /** Whether an error only says that what was just refused does not go on well either. */
  #followsFromLast({ code }: ParseError): boolean {
    const t = this.#t;
    // What was refused as a value may have been the next field's name.
    const inSameField = this.#grammar.due !== Due.Field || /^[:{<]$/.test(t.text);
    return (
      code.startsWith("UNEXPECTED") && t.previousEnd === this.#errors.at(-1)?.end && inSameField
    );
  }

  #resume(error: ParseError, guide: Guide | undefined): void {
    const grammar = this.#grammar;
    const t = this.#t;
    if (grammar.due === Due.AfterScalar) grammar.due = grammar.inList ? Due.Item : Due.Value;
    const wantsValue = [Due.Value, Due.FirstItem, Due.Item].includes(grammar.due);
    if (t.start === error.start && this.#skipForeign()) {
      if (grammar.due === Due.Value && !grammar.hasColon) grammar.due = Due.Colon;
    } else if (wantsValue && guide?.wantsMessage() && this.#atField()) {
      if (grammar.inList) (grammar.innermost as Bracket).items = Step.MessageStart;
      this.bracketsInDoubt = true;
      grammar.due = Due.AssumedOpener;
    } else if (grammar.inList) {
      this.#resumeInList(error);
    } else {
      this.#resumeInMessage(error);
    }
  }

  /** Skips what would be harmless in another language: its comments, and invisible characters. */
  #skipForeign(): boolean {
    const t = this.#t;
    const opening = t.slice(t.start, t.start + 2);
    if (opening === "//") this.#skipLine();
    else if (opening === "/*") {
      t.nextToken();
      t.nextToken();
      t.readUntil("*/", { allowEnd: true });
    } else if (/^[\s\p{Cf}\p{Cc}]$/u.test(t.text))
      while (/^[\s\p{Cf}\p{Cc}]$/u.test(t.text)) t.nextToken();
    else return false;
    return true;
  }

  #skipLine(): void {
    const t = this.#t;
    const { line } = t;
    while (!t.atEnd() && t.line === line) t.nextToken();
  }

  #resumeInMessage(error: ParseError): void {
    const grammar = this.#grammar;
    const t = this.#t;
    const wantedField = grammar.due === Due.Field;
    // A name with nothing after it may be one whose opening bracket is missing.
    if (!wantedField && !grammar.hasColon && this.#atField()) this.bracketsInDoubt = true;
    // A bracket with no name before it may be one too many.
    if (wantedField && (t.lookingAt("{") || t.lookingAt("<"))) this.bracketsInDoubt = true;
    grammar.due = Due.Field;
    if (wantedField && t.start === error.start && this.#atCloser()) {
      this.#resumeAtWrongCloser();
      return;
    }
    // The lines after an unclosed string are likely to be the rest of it.
    const trustLines = error.code !== "UNCLOSED_STRING";
    while (!t.atEnd() && !t.lookingAt(grammar.innermost?.closer ?? "")) {
      const startsLine =
        t.line > error.line || (!wantedField && /[\r\n]/.test(t.slice(t.previousEnd, t.start)));
      if (startsLine && (this.#atCloser() || (trustLines && this.#atName()))) return;
      if (this.#atField() && (startsLine || t.start > error.start)) return;
      this.#skipGroup();
    }
  }

  #resumeAtWrongCloser(): void {
    const grammar = this.#grammar;
    const t = this.#t;
    const closesOuter = grammar.open.some((bracket) => t.lookingAt(bracket.closer));
    if (grammar.innermost) this.bracketsInDoubt = true;
    if (grammar.innermost && (closesOuter || !t.lookingAt("]"))) grammar.due = Due.AssumedCloser;
    if (!closesOuter) t.nextToken();
  }

  #resumeInList(error: ParseError): void {
    const grammar = this.#grammar;
    const t = this.#t;
    // A "}" before more of the list is one too many.
    if (t.lookingAt("}") && /^[,\]]$/.test(t.peek().text)) t.nextToken();
    const atMessage = t.lookingAt("{") || t.lookingAt("<");
    if (
      grammar.due === Due.Separator &&
      atMessage &&
      grammar.innermost?.items === Step.MessageStart
    ) {
      grammar.due = Due.Item;
      return;
    }
    // Scalars with no colon before their list are one mistake, not one each.
    if (grammar.due === Due.FirstItem && grammar.innermost) grammar.innermost.items = undefined;
    let mustMove = grammar.due !== Due.Separator && t.line === error.line;
    for (; !t.atEnd() && !t.lookingAt(",") && !t.lookingAt("]"); mustMove = false) {
      if (this.#atCloser() || (!mustMove && this.#atField())) break;
      this.#skipGroup();
    }
    const staysInList = t.lookingAt(",") || t.lookingAt("]");
    // A "[" with no item before a "}" may have been meant as a "{".
    if (!staysInList && grammar.due === Due.FirstItem) this.bracketsInDoubt = true;
    grammar.due = staysInList ? Due.Separator : Due.AssumedCloser;
  }

  /** Skips a token, or all of what it opens. */
  #skipGroup(): void {
    const t = this.#t;
    if (/^[“„«‘]/.test(t.text)) {
      const { line } = t;
      do t.nextToken();
      while (!t.atEnd() && t.line === line && !TYPOGRAPHIC_CLOSER.test(t.text));
      if (t.line !== line) return;
    }
    const closers: string[] = [];
    do {
      if (t.lookingAt(closers.at(-1) ?? "")) closers.pop();
      else if (t.lookingAt("{")) closers.push("}");
      else if (t.lookingAt("[")) closers.push("]");
      else if (t.lookingAt("<") && this.#opensFields()) closers.push(">");
      else if (/[{}<>[\]]/.test(t.text) && t.kind !== "STRING") {
        this.bracketsInDoubt = true;
        if (t.lookingAt("}") || t.lookingAt("]")) closers.pop();
      }
      t.nextToken();
    } while (closers.length > 0 && !t.atEnd());
    if (closers.length > 0) this.bracketsInDoubt = true;
  }

  #atCloser(): boolean {
    return this.#t.lookingAt("}") || this.#t.lookingAt(">") || this.#t.lookingAt("]");
  }

  /** Whether a field follows the current token. A "<" before anything else is not a bracket. */
  #opensFields(): boolean {
    const t = this.#t;
    const mark = t.mark();
    t.nextToken();
    const opens = this.#atField();
    t.reset(mark);
    return opens;
  }

  #atName(): boolean {
    return this.#t.lookingAtIdentifier() || this.#t.lookingAt("[");
  }

  /** Whether a name comes next, and after it what only a name can have. */
  #atField(): boolean {
    const t = this.#t;
    if (!t.lookingAtIdentifier()) return false;
    const mark = t.mark();
    t.nextToken();
    const isUrlOrDrive =
      t.tryConsume(":") && (t.lookingAt("/") || t.lookingAt("\\")) && t.start === t.previousEnd;
    t.reset(mark);
    t.nextToken();
    const isField = t.lookingAt(":") || t.lookingAt("{") || t.lookingAt("<");
    t.reset(mark);
    return isField && !isUrlOrDrive;
  }
}
