import type { Input } from "../../core/source/source.js";
import type { Tokenizer } from "../../core/tokenizer/tokenizer.js";
import { type Grammar, grammarOf, State, Step } from "../text/grammar.js";
import { type ReadOptions, WHOLE } from "../text/options.js";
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
    const grammar = grammarOf(source.text, { ...options, ...WHOLE });
    return new Explainer(grammar).run(() => new Formatter(grammar, source, directives).run());
  }
  const text = layOut(whole);
  if (!directives.sorts && !directives.wraps) return text;
  const { lineEnd } = wholeText(text, {});
  return layOut({ text: rewrite(text, lineEnd, directives), lineEnd });
}

/** What comes before the gap that is being laid out. `Protected` is text between `off` and `on`. */
const enum After {
  FileStart,
  Opener,
  Scalar,
  Message,
  Protected,
}

/** The file, a message or a list whose contents are being laid out. */
interface OpenBlock {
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
  readonly #outer: OpenBlock[] = [];
  #block: OpenBlock = { isList: false, oneLine: false, depth: 0, holdsMessages: false };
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
    // Lines that end in CR alone get LF. But text between `off` and `on` is copied as it is, so a
    // file with such text keeps CR, and does not end up with both kinds.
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
        this.#comma = this.#block.isList;
      } else {
        break;
      }
    }
    this.#between(this.#whole.text.length, this.#newline(0), true);
    return this.#out.toString();
  }

  #name(): void {
    const { name, nameStart, nameEnd } = this.#grammar;
    this.#between(nameStart, this.#newline(this.#block.depth), false);
    if (nameEnd - nameStart === name.length) this.#out.keep(nameEnd);
    else {
      this.#nameComments = this.#commentsUpTo(nameEnd);
      this.#out.replace(nameEnd, name);
    }
  }

  #scalar(): void {
    const t = this.#t;
    const { isList, oneLine, depth } = this.#block;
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
    const block = this.#block;
    const { expands, skipsColons } = this.#directives;
    const opener = this.#t.previousEnd - 1;
    if (block.isList) this.#between(opener, this.#newline(block.depth), false);
    else {
      // A comment between the name and the bracket stays there. If it moved above the name or into
      // the brackets, a comment such as `# txtpbfmt: off` would become a directive.
      const comments = this.#commentsUpTo(opener);
      const colon = this.#grammar.hasColon && (isList || !skipsColons) ? ":" : "";
      if (comments.length === 0) this.#out.replace(opener, colon ? ": " : " ");
      else {
        const lines = this.#comments(comments[0], comments.slice(1), block.depth);
        this.#out.replace(opener, colon + lines + this.#newline(block.depth));
      }
    }
    this.#out.replace(opener + 1, isList ? "[" : "{");
    const oneLine = block.oneLine || ((isList || !expands) && this.#oneLine.closes(opener));
    const holdsMessages = isList && (this.#t.lookingAt("{") || this.#t.lookingAt("<"));
    this.#outer.push(block);
    this.#block = { isList, oneLine, depth: oneLine ? 0 : block.depth + 1, holdsMessages };
    this.#after = After.Opener;
  }

  #close(): void {
    const { isList, depth, holdsMessages } = this.#block;
    const end = this.#t.previousEnd;
    this.#between(end - 1, this.#newline(Math.max(depth - 1, 0)), true);
    this.#out.replace(end, isList ? "]" : "}");
    this.#block = this.#outer.pop() as OpenBlock;
    this.#after = isList && !holdsMessages ? After.Scalar : After.Message;
  }

  /** Lays out the gap before a field, an item or (if `closing`) the end of the block. */
  #between(end: number, newline: string, closing: boolean, sign = ""): void {
    const { isList, oneLine, holdsMessages } = this.#block;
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
    return this.#after === After.Scalar && !this.#block.isList ? "before a separator" : "always";
  }

  #layOut(gap: Gap, closing: boolean, newline: string): string {
    const { isList, holdsMessages, depth } = this.#block;
    if (isList && !holdsMessages) gap.lines = gap.lines.filter(Boolean);
    else if (isList && this.#after === After.Opener) {
      if (gap.lines[0] === "") gap.lines.shift();
      // A blank line before an `off` comment is kept. Directly below another comment, `off` would
      // no longer count as a directive.
      if (gap.lines.at(-1) === "" && !closing && gap.off < 0) gap.lines.pop();
    }
    // After protected text the line ends in a comment, so a comma needs a line of its own.
    const beforeComma = this.#after === After.Protected ? this.#newline(depth) : "";
    const comma = this.#comma ? `${beforeComma},` : "";
    const text = comma + this.#comments(gap.trailing, gap.lines, depth) + newline;
    return this.#after === After.FileStart ? text.slice(this.#newline(0).length) : text;
  }

  /**
   * If the gap before the current token has an `off` comment, copies the text from there to the
   * `on` comment unchanged, and returns true.
   */
  #passProtected(): boolean {
    const grammar = this.#grammar;
    const t = this.#t;
    const { isList, holdsMessages, depth } = this.#block;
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
    // The protected text may or may not end in a separator, so one is allowed here but not needed.
    this.#comma = (t.tryConsume(",") || (!isList && t.tryConsume(";"))) && isList;
    grammar.expectEntry();
    return true;
  }

  /** The comments between a field's name and the offset `end`, after any from inside the name. */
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
  /** The offset in the source of the text that is kept, but is not yet copied to `#parts`. */
  #keptFrom = 0;

  constructor(source: string) {
    this.#source = source;
  }

  /** Keeps the source up to an offset. */
  keep(end: number): void {
    this.done = end;
  }

  /**
   * Puts `text` in place of the source from `done` up to `end`. Usually the source has that very
   * text already, and then nothing is copied.
   */
  replace(end: number, text: string): void {
    if (end - this.done !== text.length || !this.#source.startsWith(text, this.done)) {
      this.#parts.push(this.#source.slice(this.#keptFrom, this.done), text);
      this.#keptFrom = end;
      // Joining the parts in batches lets the garbage collector free the many small strings early,
      // while that is still cheap.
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
