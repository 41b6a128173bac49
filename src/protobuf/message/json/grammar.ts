import { type JsonToken, json } from "../../../core/dialects/json.js";
import type { Advice, ErrorDetails, ParseError } from "../../../core/errors/parse-error.js";
import { missingCloser } from "../../../core/errors/problem.js";
import type { Input } from "../../../core/source/source.js";
import { Tokenizer } from "../../../core/tokenizer/tokenizer.js";
import type { Resumption } from "../../diagnosis/bracket-recovery.js";
import { closerFix, trailingComma } from "../../diagnosis/hints.js";
import { atConflictMarker, Conflicts } from "../../diagnosis/noise.js";
import { stringLength, TYPOGRAPHIC } from "../../diagnosis/quotes.js";
import { inAscii, Site } from "../../diagnosis/site.js";
import type { MessageOptions } from "../reading.js";
import { colonAdvice, commaAdvice, commentAdvice, notJson, syntaxAdvice } from "./errors.js";

/** A tokenizer of the `json` dialect. */
export type JsonTokenizer = Tokenizer<JsonToken>;

/** An object or an array that is open. */
export interface Bracket {
  readonly closer: "}" | "]";
  /** The offset of its opener. */
  readonly start: number;
  hasItems: boolean;
}

/**
 * Matches a value that lacks its quotes and fills its line, as in `"a": one, two,⏎`. It is skipped
 * whole, so that its inner commas are not taken for separators.
 */
const UNQUOTED = /^: ([^"{}[\]\r\n]*[^"{}[\],\s]),?[\r\n]/;
const LONGEST_FOREIGN = 4000;

const JSON_LINES: Advice = {
  hint: "this looks like one message a line; read each line alone",
  hintCause: "JSON_LINES",
};

/** The reader that uses the grammar, which decides whether an error ends the reading. */
export interface ErrorListener {
  /** Throws an error, or records it and returns. */
  report(error: ParseError): void;
  /** Hears that the grammar has guessed at a bracket, and so may have lost or gained one. */
  noteGuess(): void;
}

/**
 * The grammar of JSON, for a reader that keeps its own stack. Each error goes to a listener. If that
 * returns, the grammar makes the likeliest repair and goes on.
 *
 *     Value  = STRING | NUMBER | "true" | "false" | "null" | Object | Array
 *     Object = "{", [ STRING, ":", Value, { ",", STRING, ":", Value } ], "}"
 *     Array  = "[", [ Value, { ",", Value } ], "]"
 */
export class JsonGrammar {
  readonly tokenizer: JsonTokenizer;
  readonly #listener: ErrorListener;
  /**
   * Where the text that was last skipped after an error ends. A token right there is not refused
   * again, since that would be the same mistake.
   */
  #repairedTo = -1;
  #conflicts: Conflicts | undefined;

  constructor(input: Input, options: MessageOptions, listener: ErrorListener) {
    // The options are written out, as in text/grammar.ts. Spreading a shared list of them here makes
    // a short message take a quarter longer to read.
    const { fileName, encoding, start, end, line, column } = options;
    const { strictUtf8, maxTokenLength, maxIntegerDigits } = options;
    this.tokenizer = new Tokenizer(input, {
      dialect: json,
      fileName,
      encoding,
      start,
      end,
      line,
      column,
      strictUtf8,
      maxTokenLength,
      maxIntegerDigits,
    });
    this.#listener = listener;
  }

  /** Throws if the input is some other kind of file, for which one error is enough. */
  start(): void {
    const advice = this.tokenizer.kind === "INVALID" && notJson(this.tokenizer);
    if (advice) throw this.tokenizer.unexpected("JSON", advice);
  }

  /** Moves to the next item of a bracket. If there is none, it moves past the closer. */
  nextItem(bracket: Bracket, outer: Bracket | undefined): boolean {
    const t = this.tokenizer;
    for (let needsComma = bracket.hasItems; ; ) {
      if (needsComma && t.isAt(",")) {
        t.nextToken();
        needsComma = false;
      }
      if (t.isAt(bracket.closer)) {
        if (bracket.hasItems && !needsComma) this.#trailingComma();
        t.nextToken();
        return false;
      }
      if (!needsComma && this.#startsValue()) break;
      if (this.#skipForeign()) continue;
      if (this.#atAnyEnd()) return this.#wrongCloser(bracket, outer);
      if (this.#passLookAlike(bracket.closer)) return false;
      if (needsComma && this.#passLookAlike(",")) needsComma = false;
      else if (!needsComma || this.#missingComma(bracket)) break;
    }
    bracket.hasItems = true;
    return true;
  }

  /** Consumes a key. If there is none, it skips the member. */
  key(): string | undefined {
    const t = this.tokenizer;
    const key = t.tryConsumeString();
    if (key !== undefined) return key;
    this.#unexpected("a key in double quotes");
    const foreign = this.#consumeForeign();
    if (foreign !== undefined && /^[=:]$/.test(inAscii(t.text))) return foreign;
    this.#skipJunk();
    return undefined;
  }

  /** Moves past the colon after a key, and says whether a value is to be expected. */
  colon(): boolean {
    const t = this.tokenizer;
    do if (t.tryConsume(":")) return true;
    while (this.#skipForeign());
    this.#unexpected('":"', colonAdvice(t));
    if (/^[=:]$/.test(inAscii(t.text))) t.nextToken();
    this.#repairedTo = t.previousEnd;
    return !t.isAt(",") && !this.#atAnyEnd();
  }

  /** Whether the current token starts a value. If not, what stands for one is skipped. */
  atValue(): boolean {
    do if (this.#startsValue()) return true;
    while (this.#skipForeign());
    this.#unexpected("a value");
    const t = this.tokenizer;
    const words =
      t.kind === "INVALID" && UNQUOTED.exec(t.slice(t.start - 2, t.start + LONGEST_FOREIGN));
    if (words) t.moveTo(t.start + words[1].length);
    const isQuoted = t.kind === "INVALID" && this.#consumeForeign() !== undefined;
    if (!isQuoted || !/^[,}\]]$/.test(inAscii(t.text))) this.#skipJunk();
    return false;
  }

  /** After an error, goes on from an offset between the items of a bracket, with or without a comma. */
  resume({ offset, followsValue }: Resumption, bracket: Bracket | undefined): void {
    this.tokenizer.moveTo(offset);
    this.#repairedTo = -1;
    if (bracket) bracket.hasItems = followsValue || this.tokenizer.isAt(",");
  }

  /** Sees that nothing follows the top-level value. */
  end(): void {
    const t = this.tokenizer;
    while (this.#skipForeign());
    if (t.atEnd()) return;
    const isNextLine = t.isAt("{") && t.column === 1;
    this.#unexpected("the end of the input", isNextLine ? JSON_LINES : {});
  }

  #startsValue(): boolean {
    const t = this.tokenizer;
    const { kind } = t;
    return kind === "SYMBOL" ? t.isAt("{") || t.isAt("[") : kind !== "INVALID" && kind !== "END";
  }

  #atAnyEnd(): boolean {
    return nestingOf(this.tokenizer) < 0 || this.tokenizer.atEnd();
  }

  // The rest reports errors, and moves on from them.

  /** Reports the current token. A hint in `details` comes before any that its text suggests. */
  #unexpected(wanted: string, details: ErrorDetails = {}): void {
    const t = this.tokenizer;
    if (t.previousEnd === this.#repairedTo && t.kind !== "INVALID") return;
    const error = t.unexpected(wanted, details);
    error.advise(syntaxAdvice(error, t, details.hint || details.fix ? details : undefined));
    this.#listener.report(error);
  }

  // [1, ]
  #trailingComma(): void {
    const t = this.tokenizer;
    const reason = `expected another item after this ",", found "${t.text}"`;
    const advice = trailingComma(new Site(t, t.previousEnd));
    this.#listener.report(
      t.parseErrorPreviousToken(reason, { code: "UNEXPECTED_TOKEN", ...advice }),
    );
  }

  /** Reports and passes a full-width sign or a special space that stands for an ordinary one. */
  #passLookAlike(sign: string): boolean {
    const t = this.tokenizer;
    if (t.kind !== "INVALID" || inAscii(t.text) !== sign) return false;
    this.#unexpected(sign === " " ? "JSON" : `"${sign}"`);
    t.nextToken();
    return true;
  }

  /**
   * Reports a missing comma. It returns true if the next item starts here, as in `[1 2]`, and else
   * skips what does stand here.
   */
  #missingComma({ closer }: Bracket): boolean {
    const t = this.tokenizer;
    this.#unexpected(`"," or "${closer}"`, commaAdvice(t));
    const isKey = atKey(t);
    if (closer === "}" ? isKey : this.#startsValue() && !isKey) return true;
    // In `{"a": [1 "b": 2}`, the key is of the object around the array.
    if (isKey) this.#listener.noteGuess();
    if (nestingOf(t) <= 0) t.nextToken();
    this.#skipJunk();
    return false;
  }

  /** Takes the bracket as closed. In `{"a": [1}`, the closer is left for the outer one. */
  #wrongCloser({ closer, start }: Bracket, outer: Bracket | undefined): false {
    const t = this.tokenizer;
    const [wanted, related] = missingCloser(closer === "}" ? "{" : "[", start, t.positionAt(start));
    const isOuter = outer !== undefined && t.isAt(outer.closer);
    const fix = closerFix(closer, new Site(t, t.start), isOuter);
    this.#unexpected(wanted, { code: "UNCLOSED_BRACKET", related, fix });
    this.#listener.noteGuess();
    if (!isOuter) t.nextToken();
    return false;
  }

  /** Reports and skips a comment, a special space or the marker of a conflict, if one comes next. */
  #skipForeign(): boolean {
    const t = this.tokenizer;
    if (t.kind !== "INVALID") return false;
    if (atConflictMarker(t)) return this.#skipMarker();
    if (this.#passLookAlike(" ")) return true;
    const [opener] = /^(?:#|\/[/*])/.exec(t.slice(t.start, t.start + 2)) ?? [];
    if (!opener) return false;
    const error = t.unexpected("JSON", commentAdvice(new Site(t, t.start)));
    t.moveTo(t.start + opener.length);
    t.readUntil(opener === "/*" ? "*/" : t.lineEnd, { allowEnd: true });
    this.#listener.report(error);
    return true;
  }

  #skipMarker(): true {
    this.#conflicts ??= new Conflicts();
    this.#conflicts.pass(this.tokenizer, () => this.#unexpected("JSON"));
    return true;
  }

  /** Consumes a word, or a string in the wrong quotes, and gives what it says. */
  #consumeForeign(): string | undefined {
    const t = this.tokenizer;
    const text = t.slice(t.start, t.start + LONGEST_FOREIGN);
    const isQuoted = text.startsWith("'") || TYPOGRAPHIC.test(text);
    const length = isQuoted ? stringLength(text) : /^[\w.+-]+/.exec(text)?.[0].length;
    if (length === undefined) return undefined;
    t.moveTo(Math.max(t.start + length, t.end));
    return isQuoted ? text.slice(1, length - 1) : text.slice(0, length);
  }

  /** Skips to where a member or an item ends, or the next member starts. */
  #skipJunk(): void {
    const t = this.tokenizer;
    for (let depth = 0; !t.atEnd(); t.nextToken()) {
      if (depth === 0 && (nestingOf(t) < 0 || t.isAt(",") || atKey(t))) break;
      depth += nestingOf(t);
    }
    this.#repairedTo = t.previousEnd;
  }
}

/** 1 at an opener, -1 at a closer, and 0 at any other token. */
export function nestingOf(t: JsonTokenizer): number {
  if (t.kind !== "SYMBOL") return 0;
  return t.isAt("{") || t.isAt("[") ? 1 : t.isAt("}") || t.isAt("]") ? -1 : 0;
}

/** Whether a key comes next, or a "[" and then a key. It does not move. */
export function atMembers(t: JsonTokenizer): boolean {
  const mark = t.mark();
  if (t.isAt("[")) t.nextToken();
  const result = atKey(t);
  t.reset(mark);
  return result;
}

function atKey(t: JsonTokenizer): boolean {
  return t.kind === "STRING" && t.peek().text === ":";
}
