import { fixOf, insertAt } from "../../../core/errors/fix.js";
import { type Advice, ParseError } from "../../../core/errors/parse-error.js";
import { quote } from "../../../core/errors/printable.js";
import type { Tokenizer } from "../../../core/tokenizer/tokenizer.js";
import type { Suspect } from "../../diagnosis/bracket-errors.js";
import { BracketTracer } from "../../diagnosis/brackets.js";
import type { DraftReader } from "../../diagnosis/draft.js";
import { thrownBy } from "../../diagnosis/error-log.js";
import { MERGE_CONFLICT } from "../../diagnosis/hints.js";
import { KeptInput } from "../../diagnosis/kept-text.js";
import { atConflictMarker } from "../../diagnosis/noise.js";
import { markIfSafe } from "../../diagnosis/safe-fixes.js";
import { Site } from "../../diagnosis/site.js";
import { type Grammar, grammarOf, State, Step } from "../grammar.js";
import type { ReadOptions } from "../options.js";
import { skipScalar } from "../terminals.js";
import type { Holds } from "./fixes.js";
import { adviceByState, adviceOn } from "./hints.js";
import { atInnerField } from "./skipping.js";

/** What a reader with a schema can tell. */
export interface TypedReader {
  /**
   * The offsets that the reader's later errors may point back to, such as where a field was first
   * set.
   */
  offsets?(): Iterable<number>;
  /** The sort of value that the current field takes, which is the one whose name was read last. */
  holds?(): Holds;
  /** A hint that the enclosing message could take the current field, if it could. */
  fitsOutside?(): string | undefined;
}

/** How much is read again past an error's line, which is enough to see what follows its last token. */
const PAST_LINE = 200;

/** Passes over a scalar with no schema. In `["a" "b"]`, the joined strings may be meant as two items. */
export function checkScalar(grammar: Grammar, { onUnconfirmed }: ReadOptions): void {
  const t = grammar.tokenizer;
  const { end, kind } = t;
  skipScalar(t);
  if (grammar.inList && kind === "STRING" && t.previousEnd > end) {
    onUnconfirmed?.(grammar.nameStart, t.previousEnd);
  }
}

/** Reads a draft up to its first error of syntax. */
const SYNTAX_ALONE: DraftReader = {
  hasSchema: false,
  read(text, options) {
    const grammar = grammarOf(text, {});
    function readAll(): void {
      for (let step = Step.Name; step !== Step.End; step = grammar.next()) {
        if (step === Step.Scalar) checkScalar(grammar, options);
      }
    }
    return thrownBy(() => new Explainer(grammar, {}, null).run(readAll));
  },
};

/** Turns the plain errors of a grammar, and of a reader on it, into ones that name the mistake. */
export class Explainer {
  readonly #grammar: Grammar;
  readonly #t: Tokenizer;
  #brackets: BracketTracer | undefined;
  #input: KeptInput | undefined;
  readonly #reader: TypedReader;
  readonly #drafts: DraftReader | null;

  /** `drafts` reads the text again with a fix made. With `null`, no fix is found to be safe. */
  constructor(
    grammar: Grammar,
    reader: TypedReader = {},
    drafts: DraftReader | null = SYNTAX_ALONE,
  ) {
    this.#drafts = drafts;
    this.#grammar = grammar;
    this.#reader = reader;
    this.#t = grammar.tokenizer;
    this.#t.remember((held) => {
      this.brackets.keep(held);
      if (drafts) this.input.keep(held);
      const openers = grammar.open.map(({ start }) => start);
      return [...openers, grammar.nameStart, ...(reader.offsets?.() ?? [])];
    });
  }

  /** Made only when it is needed, since that takes a third as long as reading a short text. */
  get brackets(): BracketTracer {
    this.#brackets ??= new BracketTracer(this.#t, () => this.#grammar.open);
    return this.#brackets;
  }

  /** The input so far, for reading it again. Like `brackets`, it is made only when it is needed. */
  get input(): KeptInput {
    this.#input ??= new KeptInput(this.#t);
    return this.#input;
  }

  /** Runs a reader that stops at its first error, explains that, and closes the input. */
  run<Result>(read: () => Result): Result {
    try {
      return read();
    } catch (thrown) {
      throw this.explain(thrown);
    } finally {
      this.#t.close();
    }
  }

  /** What to throw in place of what a reader has thrown. */
  explain(thrown: unknown): unknown {
    if (!isExplainable(thrown)) return thrown;
    const t = this.#t;
    const error = this.refine(thrown);
    if (error.start === t.start && atConflictMarker(t)) return conflictError(t);
    const blamed = this.brackets.blame(this.advised(error), this.suspectAt(error));
    const drafts = this.#drafts;
    if (!drafts || !blamed.fix) return blamed;
    // Only a schema needs more than the error's line, and a stream should not wait for more.
    const end = drafts.hasSchema ? Infinity : t.start + new Site(t, t.start).restOfLine().length;
    const text = this.input.upTo(end + PAST_LINE);
    if (text) markIfSafe(blamed, text, drafts);
    return blamed;
  }

  /** The first step in explaining a thrown error: adds what the grammar's state tells of it. */
  refine(error: ParseError): ParseError {
    if (this.#grammar.state === State.BeforeValue) return this.#lacksValue();
    const isRefusal = error.start >= this.#t.start && error.code !== "UNCLOSED_BRACKET";
    const advice = isRefusal && adviceByState(this.#grammar, this.#reader.holds?.());
    if (advice) error.advise(advice);
    return error;
  }

  /**
   * Where a closer seems to be missing before an error, and why, judged by the grammar and the schema
   * and not by indentation. In `a { b: 1 c: 2`, that is at `c` if only the outer message has that field.
   */
  suspectAt(error: ParseError): Suspect | undefined {
    const { state, nameStart, open } = this.#grammar;
    const t = this.#t;
    // a: [{ b: 1, ‸{ b: 2 }]
    const atItem = state === State.BeforeField && t.isAt("{") && open.at(-2)?.closer === "]";
    const atName = state === State.AfterName && error.start === nameStart;
    const hint = atItem
      ? "the next item of the list starts here"
      : atName && this.#reader.fitsOutside?.();
    return hint ? { start: error.start, hint } : undefined;
  }

  /** The second step: adds the hint that the text around an error gives. */
  advised(error: ParseError): ParseError {
    const advice = adviceOn(error, this.#grammar, this.#reader.holds?.());
    if (advice) error.advise(advice);
    return error;
  }

  /** The error for a name that lacks what must follow it. */
  #lacksValue(): ParseError {
    const t = this.#t;
    const { name, nameStart, nameEnd, hasColon } = this.#grammar;
    // `a b` lacks a colon, `a: b: 1 }` an opener, and `a: b: 1` a value.
    const lacksOpener = hasColon && atInnerField(t, nameStart);
    const wanted = !hasColon ? '":" or "{"' : lacksOpener ? '"{"' : "a value";
    const byState = this.#adviceOnValue(lacksOpener);
    const error = t.unexpected(`${wanted} after ${quote(name)}`, byState);
    const isOnLineOfName = t.line === t.positionAt(nameStart).line;
    if (isOnLineOfName || t.kind === "INVALID" || atConflictMarker(t)) return error;

    // In `a:⏎b: 1`, the refused token is on a later line, where it may well be right. So the error
    // is put at the name `a`.
    const place = { start: nameStart, end: hasColon ? t.previousEnd : nameEnd };
    const advice = adviceOn(error, this.#grammar, this.#reader.holds?.()) ?? byState;
    return t.parseError(error.reason, { code: error.code, ...place, ...advice });
  }

  #adviceOnValue(lacksOpener: boolean): Advice {
    const t = this.#t;
    const { nameStart, hasColon } = this.#grammar;
    const end = t.previousEnd;
    if (hasColon && !lacksOpener) {
      const hint = "the value is missing; give one, or remove the field";
      return { hint, fix: fixOf("remove the field", { start: nameStart, end }, "") };
    }
    const isMessage = lacksOpener || atInnerField(t, nameStart);
    return isMessage ? { fix: insertAt('add the "{"', end, " {") } : {};
  }
}

/** Whether something thrown is a mistake in the text. Past a limit, the text cannot be studied. */
export function isExplainable(thrown: unknown): thrown is ParseError {
  return thrown instanceof ParseError && thrown.code !== "LIMIT_EXCEEDED";
}

/** The error for the marker of a merge conflict that starts at the current token. */
export function conflictError(t: Tokenizer): ParseError {
  const { start, text } = t;
  const details = { start, end: start + 7, code: "UNEXPECTED_TOKEN", hint: MERGE_CONFLICT };
  return t.parseError(`expected text format, found "${text.repeat(7)}"`, details);
}
