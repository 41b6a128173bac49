import type { Input } from "../../core/source/source.js";
import type { Tokenizer } from "../../core/tokenizer/tokenizer.js";
import { type Grammar, grammarOf, State, Step } from "../text/grammar.js";
import type { ReadOptions } from "../text/options.js";
import { Explainer } from "../text/recovery/index.js";
import { skipSign } from "../text/terminals.js";
import { newlineOf, type WholeText, wholeText } from "../text/whole-text.js";
import { type Directives, readDirectives, rewrite, skipProtected } from "./directives.js";
import { type Gap, OFF, OneLine, readGap, Search, type Trailing } from "./lookahead.js";

/**
 * Lays out text format as txtpbfmt does, keeping every comment. Throws a ParseError if the text is
 * not valid, or has a file-wide directive that is not supported.
 *
 * Angle brackets become braces, quotes become double, separators go, and a run of blank lines
 * becomes one. CRLF stays, and CR alone becomes LF unless there is an `off` comment. That comment
 * must stand where a field could start, not directly below another comment, and the brackets
 * between it and `on` must balance. Unlike in txtpbfmt, a comment after a field's name is kept.
 */
export function format(input: Input, options: ReadOptions = {}): string {
  const whole = wholeText(input, options);
  const directives = readDirectives(whole.text, options);
  if (directives.isDisabled) return whole.text;

  function layOut(source: WholeText): string {
    const grammar = grammarOf(source.text, options);
    return new Explainer(grammar).run(() => new Formatter(grammar, source, directives).run());
  }
  const text = layOut(whole);
  if (!directives.sorts && !directives.wraps) return text;
  const { lineEnd } = wholeText(text, {});
  return layOut({ text: rewrite(text, lineEnd, directives), lineEnd });
}

/** What the gap being laid out follows. */
const enum After {
  FileStart,
  Opener,
  Scalar,
  Message,
  Protected,
}

/** The file, a message or a list. */
interface Level {
  readonly isList: boolean;
  readonly oneLine: boolean;
  /** The indentation of its fields or items. */
  readonly depth: number;
  readonly holdsMessages: boolean;
}

const NONE: readonly string[] = [];

/** Tokens keep their order, so formatting is deciding what stands in each gap between them. */
class Formatter {
  readonly #grammar: Grammar;
  readonly #t: Tokenizer;
  readonly #whole: WholeText;
  readonly #directives: Directives;
  readonly #out: Output;
  readonly #oneLine: OneLine;
  readonly #hashes: Search;
  readonly #offs: Search;
  /** A line end and the indentation, for each depth. */
  readonly #newlines: string[];
  readonly #outer: Level[] = [];
  #level: Level = { isList: false, oneLine: false, depth: 0, holdsMessages: false };
  #after = After.FileStart;
  /** Whether the gap so far holds the comma of a list. */
  #comma = false;
  /** The comments from inside a bracketed name, which go before its value. */
  #nameComments = NONE;

  constructor(grammar: Grammar, whole: WholeText, directives: Directives) {
    const { text } = whole;
    this.#directives = directives;
    this.#grammar = grammar;
    this.#t = grammar.tokenizer;
    this.#whole = whole;
    this.#out = new Output(text);
    this.#oneLine = new OneLine(this.#t, whole);
    this.#hashes = new Search(text, "#");
    this.#offs = new Search(text, OFF);
    // Lone CRs become LFs, unless protected text would then be left with the other kind.
    const newline = newlineOf(whole);
    this.#newlines = [newline === "\r" && !text.includes(OFF) ? "\n" : newline];
    if (text[0] === "\ufeff") this.#out.keep(1);
  }

  run(): string {
    for (;;) {
      while (this.#offs.next(this.#out.done) < this.#t.start && this.#passProtected());
      const step = this.#grammar.next();
      if (step === Step.Name) {
        this.#name();
      } else if (step === Step.Scalar) {
        this.#scalar();
      } else if (step === Step.MessageStart || step === Step.ListStart) {
        this.#open(step === Step.ListStart);
      } else if (step === Step.MessageEnd || step === Step.ListEnd) {
        this.#close();
      } else if (step === Step.Separator) {
        this.#comma = this.#level.isList;
      } else {
        break;
      }
    }
    this.#between(this.#whole.text.length, this.#newline(0), true);
    return this.#out.toString();
  }

  #name(): void {
    const { name, nameStart, nameEnd } = this.#grammar;
    this.#between(nameStart, this.#newline(this.#level.depth), false);
    if (nameEnd - nameStart === name.length) this.#out.keep(nameEnd);
    else {
      this.#nameComments = this.#commentsUpTo(nameEnd);
      this.#out.replace(nameEnd, name);
    }
  }

  #scalar(): void {
    const t = this.#t;
    const { isList, oneLine, depth } = this.#level;
    const isString = t.kind === "STRING";
    const sign = t.lookingAt("-") ? "-" : "";
    if (!isString) skipSign(t);
    const { start, end } = t;
    t.nextToken();
    const hasPieces = isString && t.kind === "STRING";

    if (isList) this.#between(start, this.#newline(depth), false, sign);
    else {
      const comments = this.#commentsUpTo(start);
      if (comments.length === 0 && (oneLine || !hasPieces)) {
        this.#out.replace(start, sign ? ": -" : ": ");
      } else {
        const lines = this.#lines(comments, depth + 1) + this.#newline(depth + 1);
        this.#out.replace(start, `:${lines}${sign}`);
      }
    }
    this.#literal(start, end);
    for (; hasPieces && t.kind === "STRING"; t.nextToken()) {
      const { trailing, lines } = readGap(this.#whole, this.#out.done, t.start, "always");
      const pieceDepth = isList ? depth : depth + 1;
      const comments = this.#comments(trailing, lines.filter(Boolean), pieceDepth);
      this.#out.replace(t.start, oneLine ? " " : comments + this.#newline(pieceDepth));
      this.#literal(t.start, t.end);
    }
    this.#after = After.Scalar;
  }

  #literal(start: number, end: number): void {
    const { text } = this.#whole;
    if (text[start] !== "'") this.#out.keep(end);
    else {
      const body = text.slice(start + 1, end - 1);
      const escaped = body.includes('"')
        ? body.replace(/\\["\\]|"/g, (part) => part.padStart(2, "\\"))
        : body;
      this.#out.replace(end, `"${escaped}"`);
    }
  }

  #open(isList: boolean): void {
    const level = this.#level;
    const { expands, skipsColons } = this.#directives;
    const opener = this.#t.previousEnd - 1;
    if (level.isList) this.#between(opener, this.#newline(level.depth), false);
    else {
      // Comments before the bracket stay there: anywhere else they could become directives.
      const comments = this.#commentsUpTo(opener);
      const colon = this.#grammar.hasColon && (isList || !skipsColons) ? ":" : "";
      if (comments.length === 0) this.#out.replace(opener, colon ? ": " : " ");
      else {
        const lines = this.#comments(comments[0], comments.slice(1), level.depth);
        this.#out.replace(opener, colon + lines + this.#newline(level.depth));
      }
    }
    this.#out.replace(opener + 1, isList ? "[" : "{");
    const oneLine = level.oneLine || ((isList || !expands) && this.#oneLine.closes(opener));
    const holdsMessages = isList && (this.#t.lookingAt("{") || this.#t.lookingAt("<"));
    this.#outer.push(level);
    this.#level = { isList, oneLine, depth: oneLine ? 0 : level.depth + 1, holdsMessages };
    this.#after = After.Opener;
  }

  #close(): void {
    const { isList, depth, holdsMessages } = this.#level;
    const end = this.#t.previousEnd;
    this.#between(end - 1, this.#newline(Math.max(depth - 1, 0)), true);
    this.#out.replace(end, isList ? "]" : "}");
    this.#level = this.#outer.pop() as Level;
    this.#after = isList && !holdsMessages ? After.Scalar : After.Message;
  }

  /** Lays out the gap before a field, an item or (if `closing`) the end of the level. */
  #between(end: number, newline: string, closing: boolean, sign = ""): void {
    const { isList, oneLine, holdsMessages } = this.#level;
    const { done } = this.#out;
    let text: string;
    if (oneLine) {
      const atEdge = closing || this.#after === After.Opener;
      const isTight = isList && !holdsMessages ? atEdge : closing && this.#after === After.Opener;
      text = this.#comma ? ", " : isTight ? "" : " ";
    } else if (this.#isPlain(done, end)) {
      text = this.#comma ? `,${newline}` : newline;
    } else {
      text = this.#layOut(readGap(this.#whole, done, end, this.#trailing()), closing, newline);
    }
    this.#out.replace(end, text + sign);
    this.#comma = false;
  }

  /** Whether a gap has no comment and no blank line, as nearly all do. */
  #isPlain(from: number, to: number): boolean {
    const { text, lineEnd } = this.#whole;
    if (this.#after === After.FileStart || this.#after === After.Protected) return false;
    if (to === text.length || this.#hashes.next(from) < to) return false;
    let lineEnds = 0;
    for (let i = from; i < to; i++) if (text[i] === lineEnd) lineEnds++;
    return lineEnds < 2;
  }

  #trailing(): Trailing {
    if (this.#after === After.FileStart || this.#after === After.Opener) return "never";
    return this.#after === After.Scalar && !this.#level.isList ? "before a separator" : "always";
  }

  #layOut(gap: Gap, closing: boolean, newline: string): string {
    const { isList, holdsMessages, depth } = this.#level;
    if (isList && !holdsMessages) gap.lines = gap.lines.filter(Boolean);
    else if (isList && this.#after === After.Opener) {
      if (gap.lines[0] === "") gap.lines.shift();
      // Directly below a comment, `off` would be an ordinary one.
      if (gap.lines.at(-1) === "" && !closing && gap.off < 0) gap.lines.pop();
    }
    // After protected text the line ends in a comment, so a comma needs a line of its own.
    const beforeComma = this.#after === After.Protected ? this.#newline(depth) : "";
    const comma = this.#comma ? `${beforeComma},` : "";
    const text = comma + this.#comments(gap.trailing, gap.lines, depth) + newline;
    return this.#after === After.FileStart ? text.slice(this.#newline(0).length) : text;
  }

  /** Copies the text between `off` and `on`, if the gap before the current token starts any. */
  #passProtected(): boolean {
    const grammar = this.#grammar;
    const t = this.#t;
    const { isList, holdsMessages, depth } = this.#level;
    if (grammar.state === State.AfterName || (isList && !holdsMessages)) return false;
    const gap = readGap(this.#whole, this.#out.done, t.start, this.#trailing(), true);
    if (gap.off < 0) return false;
    const { text, lineEnd } = this.#whole;
    const indent = text
      .slice(text.lastIndexOf(lineEnd, gap.off) + 1, gap.off)
      .replace(/^\ufeff/, "");
    const newline = indent.trim() === "" ? this.#newline(0) + indent : this.#newline(depth);
    this.#out.replace(gap.off, this.#layOut(gap, false, newline));
    this.#out.keep(skipProtected(t, text, gap.off));
    this.#after = After.Protected;
    // What the protected text ends with is not known, so a separator is allowed but not needed.
    this.#comma = (t.tryConsume(",") || (!isList && t.tryConsume(";"))) && isList;
    grammar.expectEntry();
    return true;
  }

  /** The comments between the name and an offset. */
  #commentsUpTo(end: number): readonly string[] {
    const inName = this.#nameComments;
    this.#nameComments = NONE;
    if (this.#hashes.next(this.#out.done) >= end) return inName;
    return inName.concat(readGap(this.#whole, this.#out.done, end, "never").lines.filter(Boolean));
  }

  #comments(trailing: string | undefined, lines: readonly string[], depth: number): string {
    return (trailing === undefined ? "" : `  ${trailing}`) + this.#lines(lines, depth);
  }

  #lines(lines: readonly string[], depth: number): string {
    return lines.map((line) => this.#newline(line ? depth : 0) + line).join("");
  }

  #newline(depth: number): string {
    const newlines = this.#newlines;
    while (newlines.length <= depth) newlines.push(newlines[0] + "  ".repeat(newlines.length));
    return newlines[depth];
  }
}

/** The formatted text, made by going through the source and keeping or replacing each stretch. */
class Output {
  /** The offset in the source up to which the output is settled. */
  done = 0;
  readonly #source: string;
  readonly #blocks: string[] = [];
  #parts: string[] = [];
  /** Where the stretch starts that has been kept but not yet copied. */
  #keptFrom = 0;

  constructor(source: string) {
    this.#source = source;
  }

  /** Keeps the source up to an offset. */
  keep(end: number): void {
    this.done = end;
  }

  /** Puts a text in place of the source up to an offset. Most are the same, and cost no copy. */
  replace(end: number, text: string): void {
    if (end - this.done !== text.length || !this.#source.startsWith(text, this.done)) {
      this.#parts.push(this.#source.slice(this.#keptFrom, this.done), text);
      this.#keptFrom = end;
      // Joined early, so that the many small parts die young.
      if (this.#parts.length > 2048) {
        this.#blocks.push(this.#parts.join(""));
        this.#parts = [];
      }
    }
    this.done = end;
  }

  toString(): string {
    const kept = this.#source.slice(this.#keptFrom, this.done);
    return [...this.#blocks, ...this.#parts, kept].join("");
  }
}
