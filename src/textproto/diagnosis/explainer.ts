import { MERGE_CONFLICT } from "../../errors/hints.js";
import { type Advice, type ErrorCode, ParseError } from "../../errors/parse-error.js";
import { quote } from "../../errors/printable.js";
import { fixOf } from "../../errors/site.js";
import type { Tokenizer } from "../../tokenizer/tokenizer.js";
import { type Grammar, State } from "../grammar.js";
import { BracketTracer, type Resumption } from "./brackets.js";
import { adviceByState, adviceOn } from "./hints.js";
import { atConflictMarker, atInnerField } from "./skipping.js";

/** How far back the text is sure to be in reach, to be read again. */
const NEAR = 2000;

/** The errors of a token or a name that is wrong wherever it stands, so that no bracket is to blame. */
// biome-ignore format: a list of words
const MALFORMED: readonly ErrorCode[] = [
  "INVALID_CHARACTER", "INVALID_ENCODING", "INVALID_NUMBER", "INVALID_ESCAPE", "INVALID_UTF8",
  "INVALID_VALUE", "INVALID_NAME", "INVALID_DIRECTIVE", "UNCLOSED_STRING",
];

/** The error to report, and for a bracket too few or too many, where reading makes sense again. */
export interface Explanation {
  readonly error: ParseError;
  readonly resumption?: Resumption;
}

/** What a reader with a schema can tell. */
interface TypedReader {
  /** The offsets that its own errors may point back to. */
  offsets?(): Iterable<number>;
  /** Whether the field just named holds a message, if that is known. */
  wantsMessage?(): boolean | undefined;
}

/** Turns the plain errors of a grammar, and of a reader on it, into ones that name the mistake. */
export class Explainer {
  readonly #grammar: Grammar;
  readonly #t: Tokenizer;
  readonly #brackets: BracketTracer;
  readonly #reader: TypedReader;

  constructor(grammar: Grammar, reader: TypedReader = {}) {
    this.#grammar = grammar;
    this.#reader = reader;
    this.#t = grammar.tokenizer;
    this.#brackets = new BracketTracer(grammar);
    this.#t.remember((held) => {
      this.#brackets.keep(held);
      const openers = grammar.open.map(({ start }) => start);
      return [...openers, grammar.nameStart, ...(reader.offsets?.() ?? [])];
    });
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
    return isExplainable(thrown) ? this.findCause(this.refine(thrown)).error : thrown;
  }

  /** The same in a text of another language, whose brackets and indentation tell nothing. */
  explainEmbedded(thrown: unknown): unknown {
    if (!isExplainable(thrown)) return thrown;
    return this.#advised(this.refine(thrown));
  }

  /** The first step, for an error that was thrown: adds what the grammar's state tells. */
  refine(error: ParseError): ParseError {
    if (this.#grammar.state === State.BeforeValue) return this.#lacksValue();
    const isRefusal = error.start >= this.#t.start && error.code !== "UNCLOSED_BRACKET";
    const advice = isRefusal && adviceByState(this.#grammar, this.#isKnown());
    if (advice) error.advise(advice);
    return error;
  }

  /** The second step: looks at the text for another cause, or else for a hint. */
  findCause(error: ParseError): Explanation {
    const t = this.#t;
    if (error.start === t.start && atConflictMarker(t)) return { error: conflictError(t) };
    // A mistake with only one reading is its own cause.
    if (this.#advised(error).fix?.safe || MALFORMED.includes(error.code)) return { error };
    return this.#brackets.causeOf(error, this.#firstUnread()) ?? { error };
  }

  #advised(error: ParseError): ParseError {
    const advice = adviceOn(error, this.#grammar, this.#isKnown());
    if (advice) error.advise(advice);
    return error;
  }

  #isKnown(): boolean {
    return this.#reader.wantsMessage?.() !== undefined;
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

    // The token is on a later line and may be right, so the name is blamed.
    const place = { start: nameStart, end: hasColon ? t.previousEnd : nameEnd };
    const advice = adviceOn(error, this.#grammar, this.#isKnown()) ?? byState;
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
    return isMessage ? { fix: fixOf('add the "{"', { start: end, end }, " {") } : {};
  }

  /** Where the field starts that has not been read whole, since it may have to be read again. */
  #firstUnread(): number {
    const { state, nameStart } = this.#grammar;
    const inField =
      state === State.AfterName || state === State.BeforeValue || state === State.AtScalar;
    return inField && this.#t.start - nameStart < NEAR ? nameStart : this.#t.start;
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
