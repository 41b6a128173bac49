import type { Page, Range } from "../source/page.js";
import { drawFrame, excerpt, type FrameLine } from "./frame.js";
import { printable } from "./printable.js";

/** What kind of mistake a `ParseError` reports. Codes are stable; docs/errors.md explains each. */
export type ErrorCode =
  | "UNEXPECTED_TOKEN"
  | "UNEXPECTED_END"
  | "INVALID_CHARACTER"
  | "INVALID_ENCODING"
  | "INVALID_NUMBER"
  | "INVALID_ESCAPE"
  | "INVALID_UTF8"
  | "INVALID_VALUE"
  | "INVALID_NAME"
  | "INVALID_DIRECTIVE"
  | "OUT_OF_RANGE"
  | "UNCLOSED_STRING"
  | "UNCLOSED_COMMENT"
  | "UNCLOSED_BRACKET"
  | "INVALID_INDENT"
  | "UNKNOWN_FIELD"
  | "UNKNOWN_EXTENSION"
  | "UNKNOWN_TYPE"
  | "UNKNOWN_ENUM_VALUE"
  | "DUPLICATE_FIELD"
  | "ONEOF_CONFLICT"
  | "MISSING_FIELD"
  | "DUPLICATE_NAME"
  | "DUPLICATE_NUMBER"
  | "RESERVED"
  | "IMPORT_NOT_FOUND"
  | "CIRCULAR_IMPORT"
  | "INVALID_SCHEMA"
  | "PATH_NOT_FOUND"
  | "AMBIGUOUS_PATH"
  | "LIMIT_EXCEEDED"
  | "CUSTOM"
  // A parser's own. Written so that editors still offer the codes above.
  | (string & Record<never, never>);

/** Another place that an error speaks of, such as the first of two definitions. */
export interface RelatedRange extends Range {
  /** What stands there, such as "first defined here". */
  readonly label: string;
  /** Its file, if that is not the error's own. */
  readonly fileName?: string | undefined;
}

/** A change to the input that mends an error. */
export interface Fix {
  /** What it does, such as `use "#" for a comment`. */
  label: string;
  /** The text to put between each pair of offsets, which are those of the error's own input. */
  edits: { start: number; end: number; text: string }[];
  /** Whether the text has no other reading, so that a tool may apply it unasked. */
  safe: boolean;
}

/** How to put an error right: in words, and as an edit where one is known. */
export type Advice = Pick<ErrorDetails, "hint" | "fix" | "hintCause" | "isSlip">;

/** What an error can say beside its reason. */
export interface ErrorDetails {
  /** One of ours or one of your own. Default: `CUSTOM`. */
  code?: ErrorCode | undefined;
  /** The offset where the mistake starts. */
  start?: number | undefined;
  /** The offset where it ends. */
  end?: number | undefined;
  /** The position of `start`, as a `Token` has it. Needed only if chunked input has moved far on. */
  line?: number | undefined;
  column?: number | undefined;
  /** Other places to show. `line` and `column` are needed as above, and in another file. */
  related?: readonly (Partial<RelatedRange> & { start: number; label: string })[] | undefined;
  /** How to put it right. */
  hint?: string | undefined;
  /** The edit that the hint stands for. */
  fix?: Fix | undefined;
  /** The field that it lies in, such as `layer[3].name`. */
  path?: string | undefined;
  /** @internal The option that the reason tells the user to set. */
  option?: NamedOption | undefined;
  /** @internal What the hint has found, so that other code need not go by its words. */
  hintCause?:
    | "BAD_QUOTES"
    | "NO_QUOTES"
    | "WRONG_FILE"
    | "NEAR_MISS"
    | "WINDOWS_ENCODING"
    | "PARTIAL_MESSAGE"
    | "JSON_LINES"
    | undefined;
  /**
   * @internal Whether the fix is most likely what was meant, as for `a = 1`. No other cause is then
   * looked for, and a check reads on as if the fix had been made. That does not make it safe.
   */
  isSlip?: boolean | undefined;
}

/** @internal An option that a reason names. A tool that has no options can put its own name there. */
export interface NamedOption {
  /** Such as `encoding`. */
  readonly name: string;
  /** The part of the reason that names it, such as `the encoding option`. */
  readonly words: string;
}

/** Everything that a `ParseError` is made from. */
interface ErrorData extends ErrorDetails {
  start: number;
  end: number;
  line: number;
  column: number;
  fileName?: string | undefined;
  related?: readonly RelatedRange[] | undefined;
  lines?: readonly FrameLine[] | undefined;
  /** The related ranges that `lines` cannot show. */
  unseen?: readonly RelatedRange[] | undefined;
}

const BRAND = /* @__PURE__ */ Symbol.for("lookingat.ParseError");

/** A mistake in the input, with its place. `message` is `file:line:column: reason`. */
export class ParseError extends SyntaxError {
  override name = "ParseError";
  readonly code: ErrorCode;
  /** What was wanted and what was found. */
  readonly reason: string;
  readonly fileName: string | undefined;
  readonly line: number;
  readonly column: number;
  readonly start: number;
  readonly end: number;
  /** Other places that it speaks of. */
  readonly related: readonly RelatedRange[];
  /** How to put it right, where that is known. */
  hint: string | undefined;
  /** The edit that the hint stands for, where there is one. */
  fix: Fix | undefined;
  /** The field that the mistake lies in, where that is known. */
  path: string | undefined;
  readonly #lines: readonly FrameLine[];
  readonly #unseen: readonly RelatedRange[];
  readonly #option: NamedOption | undefined;
  #hintCause: Advice["hintCause"];
  #isSlip = false;

  /** Parsers get their errors from `Tokenizer.parseError`, which fills in the place. */
  constructor(reason: string, data: ErrorData) {
    const { fileName, line, column } = data;
    super(atPlace(data, reason));
    this.code = data.code ?? "CUSTOM";
    this.reason = reason;
    this.fileName = fileName;
    this.line = line;
    this.column = column;
    this.start = data.start;
    this.end = data.end;
    this.related = data.related ?? [];
    this.advise(data);
    this.path = data.path;
    this.#lines = data.lines ?? [];
    this.#unseen = data.unseen ?? [];
    this.#option = data.option;
    Object.defineProperty(this, BRAND, { value: true });
  }

  /** Makes `instanceof` hold in a program that loads both the ESM and the CommonJS build. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    // biome-ignore lint/complexity/noThisInStatic: a subclass must keep the ordinary test
    return this === ParseError ? BRAND in Object(value) : super[Symbol.hasInstance](value);
  }

  /** The source lines, numbered, with the ranges underlined. Long lines are clipped. */
  frame(): string {
    const notes = this.#unseen.map((range) => atPlace(range, printable(range.label)));
    return [...drawFrame(this.#lines), ...notes].join("\n");
  }

  /** @internal Replaces the hint, and all that goes with it. */
  advise({ hint, fix, hintCause, isSlip = false }: Advice): void {
    this.hint = hint;
    this.fix = fix;
    this.#hintCause = hintCause;
    this.#isSlip = isSlip;
  }

  /** @internal Makes the fix unsafe, for an error that may not be one. */
  doubtFix(): this {
    this.fix &&= { ...this.fix, safe: false };
    return this;
  }

  /** @internal Adds some words in brackets to the reason. */
  remark(words: string): this {
    const reason = `${this.reason} (${words})`;
    return Object.assign(this, { reason, message: atPlace(this, reason) });
  }

  /** @internal */
  get hintCause(): Advice["hintCause"] {
    return this.#hintCause;
  }

  /** @internal */
  get isSlip(): boolean {
    return this.#isSlip;
  }

  /** @internal */
  get option(): NamedOption | undefined {
    return this.#option;
  }
}

/** Whether an error says that a well-formed token, or the end, stands where another was wanted. */
export function isUnexpected({ code }: ParseError): boolean {
  return code === "UNEXPECTED_TOKEN" || code === "UNEXPECTED_END";
}

/** A text with a place before it, as in `file:1:2: text`. */
export function atPlace(
  { fileName, line, column }: ErrorData | RelatedRange,
  text: string,
): string {
  return `${fileName ? `${printable(fileName)}:` : ""}${line}:${column}: ${text}`;
}

/**
 * Makes the error for a range of offsets. `pageAt` gives the page of an offset, if that is still in
 * reach. If it is not, the range must bring its own position, and is not shown in the frame.
 */
export function locateError(
  reason: string,
  details: ErrorDetails & { start: number; fileName: string | undefined },
  pageAt: (offset: number) => Page | undefined,
): ParseError {
  const { fileName } = details;
  const lines: FrameLine[] = [];
  const related: RelatedRange[] = [];
  const unseen: RelatedRange[] = [];

  function locate(range: Partial<RelatedRange> & { start: number }, page: Page | undefined) {
    const { start, label } = range;
    const end = Math.max(range.end ?? start, start);
    const { line, column } = page?.positionAt(start) ?? range;
    if (page) lines.push(...excerpt(page, page.indexOf(start), page.indexOf(end), label));
    return line === undefined || column === undefined ? undefined : { start, end, line, column };
  }

  const { start, end, line, column } = details;
  const place = locate({ start, end, line, column }, pageAt(start));
  if (!place) throw new RangeError(`offset ${start} is out of reach`);
  for (const range of details.related ?? []) {
    const file = range.fileName ?? fileName;
    const page = file === fileName ? pageAt(range.start) : undefined;
    const found = locate(range, page);
    // The error matters more than a related range that can no longer be placed.
    if (!found) continue;
    const labelled = { ...found, label: range.label, fileName: file };
    related.push(labelled);
    if (!page) unseen.push(labelled);
  }
  return new ParseError(reason, { ...details, ...place, related, lines, unseen });
}
