import { isUnexpected, type ParseError } from "../../../core/errors/parse-error.js";
import type { Input } from "../../../core/source/source.js";
import type { AnyTokenizer } from "../../../core/tokenizer/tokenizer.js";
import type { Resumption } from "../../diagnosis/bracket-recovery.js";
import { draftReader } from "../../diagnosis/draft.js";
import type { RecoveryOptions } from "../../diagnosis/error-log.js";
import { markSafe } from "../../diagnosis/safe-fixes.js";
import { lineOf } from "../../diagnosis/site.js";
import { Triage } from "../../diagnosis/triage.js";
import { Frame } from "../frame.js";
import type { MessagePlan, Resolver } from "../plan.js";
import { type JsonOptions, JsonReader } from "./reader.js";
import { Container, isRepeated, Shape } from "./values.js";

/** Every independent mistake in ProtoJSON, against the plan of a message type. It builds nothing. */
export function checkJsonAs(
  plan: MessagePlan,
  input: Input,
  resolver: Resolver,
  options: JsonOptions & RecoveryOptions,
): ParseError[] {
  return new JsonChecker(input, resolver, options).run(plan);
}

/**
 * Thrown when an error has been traced to a bracket. It abandons the item that is being read, so
 * that `#readToEnd` can go on from the right place.
 */
class Resuming {
  readonly resumption: Resumption;

  constructor(resumption: Resumption) {
    this.resumption = resumption;
  }
}

/** A reader that goes on after its errors. The grammar makes the small repairs by itself. */
class JsonChecker extends JsonReader {
  readonly #triage: Triage;

  constructor(input: Input, resolver: Resolver, options: JsonOptions & RecoveryOptions) {
    super(input, resolver, options);
    this.#triage = new Triage(this.grammar.tokenizer, () => this.brackets, options);
    this.reading.collect = (error) => this.#report(error);
  }

  run(plan: MessagePlan): ParseError[] {
    const top = new Frame(plan, undefined, undefined, 0);
    const { options, resolver, t } = this.reading;
    try {
      const errors = this.#triage.log.during(() => this.#readToEnd(top));
      const drafts = draftReader(options, true, (text, own) =>
        checkJsonAs(plan, text, resolver, own),
      );
      const text = drafts && errors.some(({ fix }) => fix) && this.input.upTo();
      if (text) markSafe(errors, text, drafts);
      return errors;
    } finally {
      t.close();
    }
  }

  protected override noteGuess(): void {
    this.#triage.brackets.noteGuess();
  }

  #readToEnd(top: Frame): void {
    for (let resumption: Resumption | undefined; ; ) {
      try {
        if (resumption) this.#resume(resumption, top);
        else if (!this.begin(top)) return;
        return void this.readItems(top);
      } catch (thrown) {
        if (!(thrown instanceof Resuming)) throw thrown;
        ({ resumption } = thrown);
      }
    }
  }

  #report(error: ParseError): void {
    const followsTop = !this.values.innermost && isUnexpected(error);
    const mayBeUnbalanced = error.code === "UNCLOSED_BRACKET" || followsTop;
    this.#triage.report(error, { mayBeUnbalanced, isFollowOn: this.#followsFromLast(error) });
    const resumption = this.#triage.takeResumption();
    if (resumption) throw new Resuming(resumption);
  }

  /** Whether an error is on the line of the last, and either at the very next token or among bad quotes. */
  #followsFromLast(error: ParseError): boolean {
    const t = this.grammar.tokenizer;
    if (error.line !== this.#triage.log.last?.line) return false;
    const isNext = error.start === t.start && this.#triage.isRightAfterLast(error);
    return isNext || hasLoneQuote(t, error);
  }

  /** Goes on where the indentation has shown that brackets make sense again. */
  #resume(resumption: Resumption, top: Frame): void {
    const { offset, depth, lost } = resumption;
    let container = this.values.innermost?.withOuter()[depth - 1];
    this.reading.frame.noteAllSkipped();
    container?.frame.endValue(isRepeated(container.shape));
    for (const { char, opener, start } of lost) {
      const isEnded = this.ended?.start === opener && this.ended.outer === container;
      const ended = isEnded ? this.ended : undefined;
      const shape = ended?.shape ?? (char === "[" ? Shape.SkippedList : Shape.SkippedObject);
      const frame = (container?.frame ?? top).reopen(ended?.frame.plan, offset);
      container = new Container(shape, start, frame, ended?.field, container);
      container.hasItems = true;
    }
    this.values.innermost = container;
    this.reading.frame = container?.frame ?? top;
    this.grammar.resume(resumption, container);
  }
}

/** Whether the quotes on an error's line do not pair up, so that its tokens mean nothing. */
function hasLoneQuote(t: AnyTokenizer, error: ParseError): boolean {
  const line = lineOf(t, error);
  return !!line && !line.isCut && line.rest.replace(/\\./g, "").split('"').length % 2 === 0;
}
